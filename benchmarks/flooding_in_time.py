"""Flooding in time: one damage of the cruise ship, and every damage of the ro-pax example."""

import pds
from benchmarks import ships
from benchmarks.bench import Bench, answers, example
from benchmarks.measure import command, confirm, report
from pds.index.damages import case_name


def _severe_damage(ship: pds.Ship) -> str:
    """Of those over three zones at ds, the one with the lowest s that opens the most rooms."""
    index = pds.attained_index(ship).conditions["ds"]
    damages = [
        (s, -breach.floodings[0].bit_count(), case_name("ds", breach, 0))
        for breach, s in zip(index.breaches, index.s.tolist(), strict=True)
        if breach.last_zone - breach.first_zone == 2
    ]
    return min(damages)[2]


def one_damage(bench: Bench) -> None:
    path = ships.large_ship(bench.folder())
    name = _severe_damage(pds.load_ship(path))
    found = answers([bench.inside("flooding", path, name) for _ in range(bench.repeats)])
    best = min(found, key=lambda one: one["seconds"])
    report(f"simulate, cruise ship, {name}, loaded, with its document", best["seconds"], "s", 1)
    confirm(f"  it runs to the end: she {best['outcome']}", best["outcome"] not in ("running", "solver_failed"))
    whole = command("simulate", path, "--damage", name, "--json", repeats=bench.repeats)
    report("  the same as a whole process", whole.seconds, "s")


def every_damage(bench: Bench) -> None:
    bench.inside("flooding", example("ropax"), "DS/SDSP1.1.1")  # compiles the kernels
    usage = command("simulate", example("ropax"), "--all", "--json", repeats=bench.repeats)
    (found,) = answers([usage])
    report(f"simulate --all, ro-pax, {len(found['damages'])} damages and the ranking", usage.seconds, "s", 60)
    report("  processor time", usage.processor_seconds, "s")
    confirm("  the solver never fails", not any("SOLVER FAILED" in warning for warning in found["warnings"]))
