"""The workbench in a headless browser: a dragged bulkhead, and a real ship."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks import ships
from benchmarks.bench import Bench, example
from benchmarks.driving import OFFLINE, SOFTWARE_WEBGL, Workbench, chromium, served
from benchmarks.measure import cache_in, report

_HAS_INDEX = "/\\d/.test(document.querySelector('#attained')?.textContent ?? '')"
_IS_DRAWN = """window.floodline?.ship && !floodline.drag
  && floodline.shapes.every((cut) => cut?.ship === floodline.ship)
  && document.querySelector('[data-view="3d"]').dataset.shown == floodline.ship.scenery"""
# Each bulkhead in the profile that has room ahead of it, and the first stop that is a fiftieth of her length on.
_MOVES = """() => {
  const { walls, frames, bounds: [[aft], [forward]] } = floodline.ship;
  return walls.flatMap(({ axis, at, high }) => {
    const least = at + (forward - aft) / 50;
    const to = frames.length ? frames.find(([, x]) => x >= least)?.[1] : Math.ceil(least);
    const name = `${axis}@${at}`;
    const isShown = document.querySelector(`[data-view=profile] [data-wall="${name}"]`);
    return axis === "x" && isShown && to < (high ?? forward) - 0.01 ? [[name, to]] : [];
  });
}"""
_TIME_THE_DROP = """() => {
  const index = document.querySelector("#attained").closest(".index");
  const before = index.textContent;
  window.taken = null;
  const watch = ({ timeStamp }) => new MutationObserver((_, observer) => {
    if (index.classList.contains("stale") || index.textContent === before) return;
    observer.disconnect();
    requestAnimationFrame(() => (window.taken = (performance.now() - timeStamp) / 1000));
  }).observe(index, { attributes: true, characterData: true, childList: true, subtree: true });
  addEventListener("pointerup", watch, { once: true, capture: true });
}"""
# Reading a pixel makes the browser finish the frame.
_TURN = """async () => {
  const canvas = document.querySelector('[data-view="3d"] canvas');
  const gl = canvas.getContext("webgl2");
  const [times, steps] = [[], 40];
  let corners = 0;
  for (const [name, place] of [["drawElements", 1], ["drawArrays", 2]]) {
    const draw = gl[name].bind(gl);
    gl[name] = (...values) => ((corners += values[0] === gl.TRIANGLES ? values[place] : 0), draw(...values));
  }
  for (let step = 0; step < steps; step++) {
    const start = performance.now();
    canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
    await new Promise(requestAnimationFrame);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    times.push(performance.now() - start);
  }
  return [corners / 3 / steps, times];
}"""


@contextmanager
def _opened(bench: Bench, ship: Path) -> Iterator[tuple[Workbench, float]]:
    """With an empty geometry cache. Also gives the time at which the command was started. Nothing is saved."""
    if not (chromium() and find_spec("playwright") and find_spec("nicegui")):
        sys.exit('The workbench is timed in Chromium. Put that on the PATH, and run: pip install -e ".[test]"')
    from playwright.sync_api import sync_playwright

    bench.today  # noqa: B018  It compiles the kernels.
    with sync_playwright() as playwright, patch.dict(os.environ, cache_in(bench.folder())):
        os.environ.pop("FLOODLINE_NO_CACHE", None)
        browser = playwright.chromium.launch(executable_path=chromium(), args=OFFLINE + SOFTWARE_WEBGL)
        page, start = browser.new_page(viewport={"width": 1920, "height": 1080}), time.perf_counter()
        page.set_default_timeout(300_000)
        with served(ship, bench.folder()) as server:
            page.goto(server.address)
            yield Workbench(page, server), start


def _drags(bench: Bench, name: str, ship: Path, target: float) -> None:
    """Each drag follows as soon as the last is drawn, so it may interrupt the weighing of the findings."""
    times = []
    with _opened(bench, ship) as (workbench, _):
        workbench.wait(f"{_HAS_INDEX} && {_IS_DRAWN}")
        for quarter in (1, 2, 3):
            moves = workbench.page.evaluate(_MOVES)
            workbench.hold_wall("profile", *moves[quarter * len(moves) // 4])
            workbench.page.evaluate(_TIME_THE_DROP)
            workbench.page.mouse.up()
            workbench.wait(f"window.taken && {_IS_DRAWN}")
            times.append(workbench.page.evaluate("taken"))
    report(f"A bulkhead let go to the new A, {name} (median of three)", median(times), "s", target)
    report("  the slowest of them", max(times), "s")


def drag_wfsv(bench: Bench) -> None:
    _drags(bench, "wfsv", example("wfsv"), 1)


def drag_cruise(bench: Bench) -> None:
    _drags(bench, "cruise ship", ships.large_ship(bench.folder()), 3)


def open_real(bench: Bench) -> None:
    name, ship = ships.ship_from_cad(stand_in=bench.stand_in)
    with _opened(bench, ship) as (workbench, start):
        workbench.wait(_IS_DRAWN)
        report(f"floodline open, {name}, cold, to the first picture", time.perf_counter() - start, "s")
        workbench.wait(_HAS_INDEX)
        report("  to A", time.perf_counter() - start, "s")
        workbench.settle()
        report("  to the verdict, with its findings", time.perf_counter() - start, "s")
        triangles, times = workbench.page.evaluate(_TURN)
    report("  thousands of triangles drawn in a frame", triangles / 1000, "")
    report("  a frame as she turns, with software WebGL (median)", median(times), "ms")
