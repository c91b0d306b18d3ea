"""A running workbench, and its page in the browser. A file's tests share a worker, so they can share a server."""

import shutil
from contextlib import ExitStack

import pytest

from benchmarks.driving import Workbench, served
from benchmarks.measure import ROOT


@pytest.fixture(scope="module")
def copy_example(tmp_path_factory):
    """Gives the ship file of an example, in a new folder."""

    def copy(name):
        folder = tmp_path_factory.mktemp("ship") / name
        shutil.copytree(ROOT / "hulls" / name, folder, ignore=shutil.ignore_patterns("*.py", "__pycache__"))
        return folder / "ship.toml"

    return copy


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    """`serve(ship)`, or `serve()` in an empty folder, gives a `Server` that lasts until the file's last test."""
    pytest.importorskip("nicegui", reason="nicegui, of the workbench extra, is not installed")
    with ExitStack() as servers:

        def start(ship=None, folder=None):
            folder = folder or (ship.parent if ship else tmp_path_factory.mktemp("empty"))
            return servers.enter_context(served(ship, folder))

        yield start


@pytest.fixture(scope="module")
def watched_page(browser):
    """One page for a file's tests, since loading it takes a while, and the list of what went wrong in it."""
    context, noise = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(60_000)
    context.on("weberror", lambda event: noise.append(event.error.stack or event.error.message))
    # A request that fails, as for a drawing that is out of date, is logged by the browser and handled by the page.
    context.on(
        "console", lambda line: line.type == "error" and "Failed to load" not in line.text and noise.append(line.text)
    )
    yield context.new_page(), noise
    context.close()


@pytest.fixture
def visit(watched_page):
    """`visit(server)` gives a `Workbench`, whose page is loaded unless the test before left it on that server.

    The test fails on an error in the page, a request to anywhere else, or a traceback from the server.
    """
    (page, noise), requests, seen = watched_page, [], {}

    last = page.url.rpartition("/")[0]  # the server of the test before, whose page may still be fetching

    def note(request):
        requests.append(request.url)

    def open_page(server):
        seen.setdefault(server.origin, (server, len(server.errors)))
        if not page.url.startswith(f"{server.origin}/"):
            page.goto(server.address)
        page.wait_for_function("window.did_handshake")
        return Workbench(page, server)

    page.context.on("request", note)
    yield open_page
    page.context.remove_listener("request", note)
    own = ("data:", "blob:", *(f"{origin}/" for origin in (*seen, last)))
    faults = noise + [address for address in requests if not address.startswith(own)]
    faults += [errors for server, start in seen.values() if "Traceback" in (errors := server.errors[start:])]
    noise.clear()
    assert faults == []
