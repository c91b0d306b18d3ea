"""A headless browser, for the HTML report and the workbench."""

import pytest

from benchmarks.driving import OFFLINE, SOFTWARE_WEBGL, chromium


@pytest.fixture(scope="module")
def browser():
    driver = pytest.importorskip("playwright.sync_api", reason="playwright, of the test extra, is not installed")
    if not (program := chromium()):
        pytest.skip("no Chromium or Chrome is on the PATH")
    with driver.sync_playwright() as playwright:
        # Only the 3D view needs the emulated graphics card, which would take both cores to paint the page.
        flags = [*OFFLINE, *SOFTWARE_WEBGL, "--disable-gpu-compositing"]
        yield playwright.chromium.launch(executable_path=program, args=flags)
