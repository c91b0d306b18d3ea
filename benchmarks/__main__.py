import argparse
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.bench import RELEASED_COMMIT, Bench
from benchmarks.measure import NO_CACHE, SHARED, cache_in, heading

# Each group is a module. Its rows have a name on the command line, and a function there.
GROUPS = {
    "real": {
        "real-run": "run",
        "real-stages": "stages",
        "real-out": "run_out",
        "real-limit-gm": "limit_gm",
        "real-gm": "another_gm",
    },
    "reference": {
        "cruise-run": "cruise_run",
        "wfsv-run": "wfsv_run",
        "bulkhead": "bulkhead",
        "solas-90": "solas_90",
        "gz-curve": "gz_curve",
    },
    "scaling": {"triangles": "triangles", "floodings": "floodings", "rooms": "rooms"},
    "index": {"first-run": "first_run", "cruise": "cruise", "threads": "threads", "help": "help_text"},
    "report": {"report": "measure", "ropax-booklet": "ropax_booklet", "real-booklet": "real_booklet"},
    "flooding_in_time": {"simulate": "one_damage", "simulate-all": "every_damage"},
    "workbench": {"drag-wfsv": "drag_wfsv", "drag-cruise": "drag_cruise", "real-open": "open_real"},
    **{group: {group: "measure"} for group in ("meshes", "structure", "closing", "studies")},
}


def _options() -> argparse.Namespace:
    listing = (f"  {group}: {', '.join(rows)}".removesuffix(f": {group}") for group, rows in GROUPS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=f"Measure speed and memory. The groups real and reference stand beside commit {RELEASED_COMMIT}.",
        epilog="\n".join(["groups and their rows:", *listing, "  validation, which is given first and alone"]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="a group or a row; by default all")
    parser.add_argument("--repeats", type=int, default=3, metavar="N", help="runs, of which the best counts (3)")
    parser.add_argument("--stand-in", action="store_true", help="take the cargo example even if Sofia is at hand")
    options = parser.parse_intermixed_args()
    for name in sorted(set(options.names).difference(GROUPS, *GROUPS.values())):
        parser.error(f"there is no group or row '{name}'. --help lists them.")
    if options.repeats < 1:
        parser.error("--repeats: give 1 or more.")
    return options


def main() -> None:
    options = _options()
    if not SHARED.is_dir():
        print("The reference ships are absent, so ships of the same size are made here.")
    print(f"Times are by the clock, and the best of {options.repeats}. Released is commit {RELEASED_COMMIT}.")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.repeats, options.stand_in)
        os.environ.update(NO_CACHE | cache_in(bench.folder()))
        for group, rows in GROUPS.items():
            if chosen := [rows[row] for row in rows if not options.names or {group, row} & set(options.names)]:
                heading(group)
            for function in chosen:
                getattr(import_module(f"benchmarks.{group}"), function)(bench)


# It rewrites a page and has options, so it runs only when named, and alone.
if sys.argv[1:2] == ["validation"]:
    sys.exit(import_module("benchmarks.validation.command").main(sys.argv[2:]))
main()
