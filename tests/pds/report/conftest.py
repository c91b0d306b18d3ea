"""The HTML report, open in the browser."""

import pytest

from pds.report.html import render_html


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a document's report. Every test that uses it fails on a console message or a request."""
    page, path, noise = browser.new_page(viewport={"width": 1280, "height": 900}), tmp_path / "report.html", []
    page.set_default_timeout(15_000)
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(error.stack))
    page.on("request", lambda request: request.url.startswith(path.as_uri()) or noise.append(request.url))

    def open_report(document, fragment="", render=render_html):
        path.write_bytes(render(document))
        page.goto(path.as_uri() + fragment)
        page.wait_for_selector("body[data-ready]")
        return page

    yield open_report
    page.close()
    assert noise == []
