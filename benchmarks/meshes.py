"""A whole run of a ship whose rooms are meshes and remainders."""

from benchmarks import ships
from benchmarks.bench import Bench
from benchmarks.measure import command, report


def measure(bench: Bench) -> None:
    name, ship = ships.ship_from_cad(stand_in=bench.stand_in)
    usage = command("run", ship, repeats=bench.repeats)
    report(f"floodline run, rooms from meshes: {name}", usage.seconds, "s", 60)
    report("  its peak memory", usage.megabytes, "MB", 2000)
