"""Start the workbench and work it in a browser, as a user does. The tests and the benchmarks share this."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from benchmarks.measure import ROOT

OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]

_IS_SETTLED = """() => {
  const text = (selector) => document.querySelector(selector)?.innerText ?? "";
  const { ship, shapes, drag } = window.floodline ?? {};
  return !["", "CALCULATING", "CHECKING"].includes(text("#verdict")) && /Ready|Cancelled/.test(text("#jobs"))
    && !drag && (!ship || shapes.every((shape) => shape?.ship === ship));
}"""
_POINT_ON_LINE = """(line) => {
  const corner = line.closest("svg").getBoundingClientRect();
  const points = Array.from({ length: 39 }, (_, n) => line.getPointAtLength((line.getTotalLength() * (n + 1)) / 40));
  return points.map(({ x, y }) => [corner.x + x, corner.y + y]).find((at) => document.elementFromPoint(...at) === line);
}"""
_POINT_IN_SHAPE = """(shape) => {
  const { x, y, width, height } = shape.getBoundingClientRect();
  const shares = [0.5, 0.35, 0.65, 0.2, 0.8];
  const points = shares.flatMap((across) => shares.map((down) => [x + across * width, y + down * height]));
  return points.find((at) => document.elementFromPoint(...at) === shape);
}"""
_PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def chromium() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@dataclass
class Server:
    process: subprocess.Popen[str]
    address: str  # with the token
    ship: Path | None
    folder: Path  # where it was started
    _errors: IO[bytes]

    @property
    def origin(self) -> str:
        return self.address.partition("/?")[0]

    @property
    def errors(self) -> str:
        """All that it has written to standard error."""
        return Path(self._errors.name).read_text(encoding="utf-8", errors="replace")


@contextmanager
def served(ship: Path | None, folder: Path) -> Iterator[Server]:
    """`floodline open` of this source tree, started in a folder."""
    command = [sys.executable, "-m", "pds", "open", *([str(ship)] if ship else []), "--no-browser"]
    # NiceGUI takes a process that has pytest's variable for one of its own tests.
    environment = {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}
    environment["PYTHONPATH"] = str(ROOT)
    with (
        tempfile.NamedTemporaryFile() as errors,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True) as run,
    ):
        try:
            server = Server(run, run.stdout.readline().strip(), ship, folder, errors)
            if not server.address.startswith("http://"):
                raise RuntimeError(f"the workbench printed no address:\n{server.errors}")
            yield server
        finally:
            run.kill()


@dataclass
class Workbench:
    """`page` is playwright's. A view is profile, plan or section; a wall is named as in "x@22.8"."""

    page: Any
    server: Server

    def wait(self, condition: str, argument: object = None) -> None:
        self.page.wait_for_function(condition, arg=argument, polling=20)

    def settle(self) -> None:
        """Wait until nothing is being calculated or drawn. After an edit, use `recalculating`."""
        self.wait(_IS_SETTLED)

    @contextmanager
    def recalculating(self) -> Iterator[None]:
        """Around an edit that gives a ship: afterwards she is drawn and judged."""
        before = self.page.evaluate("window.floodline?.ship?.scenery ?? 0")
        yield
        self.wait("(before) => (window.floodline?.ship?.scenery ?? before) !== before", before)
        self.settle()

    @property
    def attained(self) -> str:
        return self.page.text_content("#attained")

    @property
    def verdict(self) -> str:
        return self.page.text_content("#verdict")

    def button(self, name: str) -> Any:
        return self.page.get_by_role("button", name=name, exact=True)

    def wall(self, view: str, wall: str) -> Any:
        return self.page.locator(f'[data-view={view}] [data-wall="{wall}"]')

    def hold_wall(self, view: str, wall: str, to: float) -> None:
        """Drag a bulkhead forward or aft until it snaps to `to`, and keep the button down."""
        x, y = self.wall(view, wall).evaluate(_POINT_ON_LINE)
        hull = self.page.locator(f"[data-view={view}] .hull").bounding_box()
        aft, forward = self.page.evaluate("floodline.ship.bounds.map(([x]) => x)")
        at, scale = float(wall.partition("@")[2]), hull["width"] / (forward - aft)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + 10, y)
        for _ in range(6):  # the cut may be shorter than the hull, so the scale is only near
            self.page.mouse.move(x := x + (to - at) * scale, y)
            if abs((at := self.page.evaluate("floodline.drag.to")) - to) < 1e-6:
                return
        raise RuntimeError(f"the wall {wall} snaps to {at}, and not to {to}")

    def drag_wall(self, view: str, wall: str, to: float) -> None:
        self.hold_wall(view, wall, to)
        self.page.mouse.up()

    def click_room(self, view: str, name: str) -> None:
        self.page.mouse.click(*self.page.locator(f'[data-view={view}] [data-room="{name}"]').evaluate(_POINT_IN_SHAPE))

    def cell(self, table: str, key: object, column: int) -> Any:
        """A row's key is its number in the file, or the name of its condition or parameter."""
        return self.page.locator(f'[data-table={table}] [row-id="{key}"] [col-id="{column}"]')

    def type_in(self, table: str, key: object, column: int, text: str) -> None:
        self.cell(table, key, column).dblclick()
        self.cell(table, key, column).locator("input").fill(text)
        self.page.keyboard.press("Enter")

    def paste(self, text: str) -> None:
        self.page.evaluate(_PASTE, text)

    def save(self) -> None:
        self.button("Save").click()
        self.page.get_by_text("not saved").wait_for(state="hidden")
