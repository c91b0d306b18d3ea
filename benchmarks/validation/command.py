"""Recalculate the tables of the validation page, and rewrite it or say whether it is current."""

import argparse
import difflib
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import SHARED
from benchmarks.validation import (
    boxes,
    dtmb,
    factors,
    flooding,
    grounding,
    maxsurf,
    reference_ships,
    sofia,
    trends,
    weather,
)
from benchmarks.validation.page import part, with_part
from hydro.errors import FloodlineError, errors_in
from hydro.io.files import write_atomically

PAGE = Path(__file__).resolve().parents[2] / "docs/method/validation.md"


class Part(NamedTuple):
    """`calculate` is given the paths of `files`, which lie in the shared folder."""

    calculate: Callable[..., str]
    files: Sequence[str] = ()
    library: str | None = None

    def lacks(self, shared: Path) -> str | None:
        if absent := [name for name in self.files if not (shared / name).is_file()]:
            return f"{shared / absent[0]} is absent"
        return f"{self.library} is not installed" if self.library and not find_spec(self.library) else None


PARTS = {
    "indices": Part(factors.index_table),
    "napa": Part(factors.napa_table),
    "udeck": Part(trends.udeck_tables),
    "gm": Part(trends.gm_tables),
    "boxes": Part(boxes.box_table),
    "closed forms": Part(flooding.closed_form_table),
    "barge": Part(flooding.barge_table),
    "grounding": Part(grounding.tank_table),
    "dtmb": Part(dtmb.dtmb_tables, dtmb.FILES),
    "maxsurf": Part(maxsurf.maxsurf_tables, maxsurf.FILES, "cascadio"),
    "sofia": Part(sofia.sofia_tables, sofia.FILES, "cascadio"),
    "weather box": Part(weather.box_table),
    "weather sofia": Part(weather.sofia_table, weather.FILES, "cascadio"),
    "reference ships": Part(reference_ships.reference_table, reference_ships.FILES),
}


def _calculate(parts: Mapping[str, Part], shared: Path) -> dict[str, str]:
    tables = {}
    for name, one in parts.items():
        if reason := one.lacks(shared):
            print(f"{name}: not recalculated, and left as it is: {reason}.")
        else:
            tables[name] = one.calculate(*(shared / file for file in one.files))
    return tables


def _refresh(page: Path, parts: Mapping[str, Part], shared: Path, check: bool) -> int:
    tables = _calculate(parts, shared)
    # Read only now, so that prose edited during the calculation is kept.
    text = page.read_text(encoding="utf-8")
    with errors_in(page):
        old = {name: part(text, name) for name in tables}
    stale = [name for name in tables if old[name] != tables[name]]
    for name in stale:
        lines = old[name].splitlines(), tables[name].splitlines()
        print(*difflib.unified_diff(*lines, f"{name}, on the page", f"{name}, calculated", n=0, lineterm=""), sep="\n")
        text = with_part(text, name, tables[name])
    done = f"{len(tables)} of {len(parts)} parts recalculated"
    if not stale:
        print(f"{page.name}: {done}, and those are current.")
    elif check:
        print(f"{page.name}: {done}; stale: {', '.join(stale)}. Run `python -m benchmarks validation`.")
        return 1
    else:
        write_atomically(page, text.encode())
        print(f"{page.name}: {done}; rewritten: {', '.join(stale)}. Check that the words around them still hold.")
    return 0


def main(arguments: Sequence[str], page: Path = PAGE, parts: Mapping[str, Part] = PARTS) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks validation", description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing, and exit with 1 if the page is stale")
    parser.add_argument(
        "--shared", type=Path, default=SHARED, metavar="DIR", help="has hulls/, ships/, sofia/ (default: ../shared)"
    )
    options = parser.parse_args(arguments)
    try:
        return _refresh(page, parts, options.shared, options.check)
    except (FloodlineError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
