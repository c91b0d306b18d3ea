"""The attained index of a large ship."""

import timeit
from functools import partial
from pathlib import Path

import pds
from benchmarks import ships
from benchmarks.bench import Bench, answers
from benchmarks.measure import NO_CACHE, command, process, report
from benchmarks.reference import again
from damage.flooding.solver import CLOSE, Enough
from damage.rooms.states import State
from pds.index.survival import SurvivalFactors
from pds.subdivision.breaches import breach_table


def _batch(path: Path, jobs: int) -> float:
    """Seconds to solve every flooding at ds, with no position remembered from before."""
    ship = pds.load_ship(path)
    condition = ship.conditions["ds"]
    states = list(map(State, breach_table(ship.subdivision, ship.dimensions, condition.loading.draught).floodings))
    flooder = SurvivalFactors(ship, condition, jobs).stages.flooder
    solve = partial(flooder.summarise, states, precision=CLOSE, enough=Enough(0.12, 16.0, 15.0))
    return min(timeit.repeat(solve, number=1, repeat=4))


def first_run(bench: Bench) -> None:
    environment = NO_CACHE | {"NUMBA_CACHE_DIR": str(bench.folder())}
    usage = process(["-m", "pds", "run", ships.large_ship(bench.folder())], environment=environment)
    report("First run, compiling included", usage.seconds, "s", 40)


def cruise(bench: Bench) -> None:
    ship = ships.large_ship(bench.folder())
    usages = [bench.inside("solving", ship, 2) for _ in range(bench.repeats)]
    usage = command("run", ship, repeats=bench.repeats)
    report("floodline run, cruise ship, whole process", usage.seconds, "s", 4)
    report("  its peak memory", usage.megabytes, "MB", 1000)
    report("The same ship at another GM (median of three)", again(usages), "s", 0.3)


def threads(bench: Bench) -> None:
    ship = ships.large_ship(bench.folder())
    found = bench.in_turn({str(jobs): partial(bench.inside, "solving", ship, jobs) for jobs in (1, 2)})
    one, two = (min(answer["seconds"] for answer in answers(usages)) for usages in found.values())
    gain = _batch(ship, 1) / _batch(ship, 2)
    report("Two threads against one: solving a batch of floodings", gain, "x", 1.8, at_least=True)
    report(f"  the whole of attained_index ({two:.2f} s against {one:.2f} s)", one / two, "x", 1.8, at_least=True)


def help_text(bench: Bench) -> None:
    report("floodline --help", command("--help", repeats=bench.repeats).seconds, "s", 0.3)
