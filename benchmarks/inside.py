"""Measurements within one process, printed as JSON: `python benchmarks/inside.py NAME ARGUMENT...`.

The released commit runs this file too, so it uses only public functions and imports nothing from `benchmarks`.
"""

import json
import resource
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import hulls
import hydro
import pds

WFSV = Path(hulls.__file__).parent / "wfsv"


def _seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - start


def solving(path: str, jobs: str = "0") -> dict[str, Any]:
    """Load a ship and find her index, then find it at three other sets of GM."""
    # Another ship loads the kernels, and leaves nothing that this one could reuse.
    pds.attained_index(pds.load_ship(WFSV / "ship.toml", {"subdivision.max_zones": 1}))
    start, threads = time.perf_counter(), int(jobs) or None
    ship = pds.load_ship(path)
    loaded = time.perf_counter()
    result = pds.attained_index(ship, jobs=threads)
    found = {
        "loading": loaded - start,
        "seconds": time.perf_counter() - loaded,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3),
        "rooms": len(ship.arrangement.rooms),
        "floodings": sum(index.floodings for index in result.conditions.values()),
    }

    def at(change: float) -> None:
        gms = {name: condition.loading.gm + change for name, condition in ship.conditions.items()}
        pds.attained_index(ship.with_gm(gms), jobs=threads)

    return found | {"again": statistics.median(_seconds(at, change) for change in (0.2, -0.2, 0.4))}


def stages(path: str) -> dict[str, Any]:
    """The seconds of each part of a run, from after the imports."""
    made: list[Any] = []
    return {
        "loading": _seconds(lambda: made.append(pds.load_ship(path))),
        "the index": _seconds(lambda: made.append(pds.attained_index(made[0]))),
        "weighing the findings": _seconds(lambda: made[1].findings),
    }


def bulkhead() -> dict[str, Any]:
    """Load the service vessel and find her index, with the bulkhead at frame 50 moved to three other frames."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copytree(WFSV, folder, dirs_exist_ok=True)) / "ship.toml"
        text, times, indices = path.read_text("utf-8"), [], []
        for frame in (50, 51, 49, 52):
            path.write_text(text.replace('"#50"', f'"#{frame}"'), "utf-8")
            times.append(_seconds(lambda: indices.append(pds.attained_index(pds.load_ship(path)).attained)))
    return {"again": statistics.median(times[1:]), "A": indices}


def race(path: str) -> dict[str, Any]:
    """`gz_curve` and navaltoolbox's: the best of each called back to back, and the median of each called in turn."""
    hull, heels = hydro.load_hull(path), [float(heel) for heel in range(0, 61, 2)]
    upright = hydro.hydrostatics(hull, 6.15)
    gravity = (upright.lcb, 0.0, upright.kmt - 1.93)
    ours = (hydro.gz_curve, hull, upright.displacement, gravity, heels)
    best = min(_seconds(*ours) for _ in range(200))
    try:
        import navaltoolbox
    except ImportError:
        return {"back to back": [best, None]}
    peer = navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(navaltoolbox.Hull(path)), 1025.0)
    theirs = (peer.gz_curve, upright.displacement * 1e3, gravity, heels)
    their_best = min(_seconds(*theirs) for _ in range(5))
    turns = [(_seconds(*ours), _seconds(*theirs)) for _ in range(11)]
    return {"in turn": list(map(statistics.median, zip(*turns, strict=True))), "back to back": [best, their_best]}


def flooding(path: str, damage: str) -> dict[str, Any]:
    """One damage in time and its document, of a ship that is loaded. The released commit has no such thing."""
    from pds.documents.simulations import simulation_document

    other = pds.load_ship(WFSV.parent / "ropax" / "ship.toml")
    simulation_document(pds.simulate(other, damage="DS/SDSP1.1.1"))  # loads the kernels
    ship, start = pds.load_ship(path), time.perf_counter()
    outcome = simulation_document(pds.simulate(ship, damage=damage))["outcome"]
    return {"seconds": time.perf_counter() - start, "outcome": outcome}


if __name__ == "__main__":
    measurements: dict[str, Callable[..., Any]] = {
        "solving": solving,
        "stages": stages,
        "bulkhead": bulkhead,
        "race": race,
        "flooding": flooding,
    }
    print(json.dumps(measurements[sys.argv[1]](*sys.argv[2:])))
