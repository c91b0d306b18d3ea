"""How the cost of the index grows with the ship."""

from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import ships
from benchmarks.bench import Bench, answers
from benchmarks.measure import report


def _solved(bench: Bench, small: Path, large: Path) -> list[dict[str, Any]]:
    found = bench.in_turn({str(ship): partial(bench.inside, "solving", ship, 2) for ship in (small, large)})
    return [min(answers(usages), key=lambda answer: answer["seconds"]) for usages in found.values()]


def triangles(bench: Bench) -> None:
    base, fine = _solved(bench, *(ships.cruise_ship(bench.folder(), triangles=n) for n in (100_000, 1_000_000)))
    report("Ten times the triangles: solving time", fine["seconds"] / base["seconds"], "x", 4)


def floodings(bench: Bench) -> None:
    few, many = _solved(bench, *(ships.cruise_ship(bench.folder(), zones=zones) for zones in (19, 50)))
    growth = many["floodings"] / few["floodings"]
    for name, key in (("time", "seconds"), ("memory", "megabytes")):
        work = f"{growth:.1f} times the floodings ({many['floodings']:,}): {name}"
        report(work, many[key] / few[key], "x", round(1.1 * growth, 1))


def rooms(bench: Bench) -> None:
    """A damage spans as many zones in both ships, so the floodings grow about as the rooms do and hide nothing."""
    few, many = _solved(bench, *(ships.cruise_ship(bench.folder(), zones=zones, max_zones=4) for zones in (20, 200)))
    growth = many["floodings"] / few["floodings"]
    print(
        f"Ten times the rooms: {few['rooms']} to {many['rooms']:,}, with damages of up to four zones, "
        f"give {few['floodings']:,} to {many['floodings']:,} floodings"
    )
    small, large = (one["loading"] + one["seconds"] for one in (few, many))
    for work, ratio in (
        (f"  time to load and solve ({small:.2f} to {large:.2f} s)", large / small),
        (f"  time to solve ({few['seconds']:.2f} to {many['seconds']:.2f} s)", many["seconds"] / few["seconds"]),
        (f"  peak memory ({few['megabytes']:.0f} to {many['megabytes']:.0f} MB)", many["megabytes"] / few["megabytes"]),
    ):
        report(work, ratio, "x", growth, basis="the floodings' growth")
