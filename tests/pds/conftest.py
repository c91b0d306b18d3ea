"""A headless browser, for the HTML report and the workbench."""

import pytest

from benchmarks.driving import OFFLINE, SOFTWARE_WEBGL, chromium


@pytest.fixture(scope="module")
def browser():
    driver = pytest.importorskip("playwright.sync_api", reason="playwright, of the test extra, is not installed")
    if not (program := chromium()):
        pytest.skip("no Chromium or Chrome is on the PATH")
    with driver.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE + SOFTWARE_WEBGL)
