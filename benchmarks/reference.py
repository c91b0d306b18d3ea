"""The reference and example ships, beside the released commit."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import ships
from benchmarks.bench import COLD, RELEASED, TODAY, WARM, Bench, answers, example, released_figure, report_share
from benchmarks.measure import Usage, confirm, process, report

MOST_CHANGE_OF_A = 1e-4


def confirm_same_index(today: list[float], released: list[float]) -> None:
    change = max(abs(one - other) for one, other in zip(today, released, strict=True))
    confirm(f"  A is {today[0]:.6f}, and moves by {change:.1e}: at most {MOST_CHANGE_OF_A}", change <= MOST_CHANGE_OF_A)


def confirm_same_output(cold: list[Usage], warm: list[Usage]) -> None:
    confirm("  cold and warm caches print the same bytes", len({usage.output for usage in cold + warm}) == 1)


def again(usages: list[Usage]) -> float:
    return float(min(answer["again"] for answer in answers(usages)))


def _run(bench: Bench, name: str, ship_of: Callable[[Path], Path]) -> None:
    def arguments(tree: Path) -> list[object]:
        return ["-m", "pds", "run", ship_of(tree), "--json"]

    found = bench.in_turn(bench.of_released(arguments) | bench.cold_and_warm(partial(arguments, bench.today)))
    for cache in (COLD, WARM):
        report_share(f"run, {name}, whole process, {cache} geometry cache", found, cache, 1 / 2)
    confirm_same_output(found[COLD], found[WARM])
    if RELEASED in found:
        confirm_same_index(*([answers(found[run])[0]["A"]] for run in (COLD, RELEASED)))


def cruise_run(bench: Bench) -> None:
    ship = ships.large_ship(bench.folder())
    _run(bench, "cruise ship", lambda _: ship)


def wfsv_run(bench: Bench) -> None:
    _run(bench, "wfsv", partial(example, "wfsv"))


def bulkhead(bench: Bench) -> None:
    found = bench.in_turn(bench.inside_released("bulkhead") | {TODAY: partial(bench.inside, "bulkhead")})
    report_share("One moved bulkhead, wfsv, in the same process (median of three)", found, TODAY, 1 / 3, again)
    report("  the same, against what the workbench needs", again(found[TODAY]), "s", 0.3)
    if RELEASED in found:
        confirm_same_index(*(answers(found[run])[0]["A"] for run in (TODAY, RELEASED)))


def solas_90(bench: Bench) -> None:
    arguments = ["-m", "pds", "deterministic", ships.large_ship(bench.folder()), "--standard", "solas-90"]
    found = bench.in_turn(
        bench.of_released(lambda _: arguments) | {TODAY: partial(process, arguments, tree=bench.today)}
    )
    report_share("solas-90, cruise ship, whole process", found, TODAY, 1 / 3)
    report_share("  its processor time", found, TODAY, 1 / 3, lambda runs: min(run.processor_seconds for run in runs))


def _lead(manner: str, usages: list[Usage]) -> float:
    """How many times as quick as navaltoolbox, with each at its best over the runs."""
    ours, theirs = zip(*(answer[manner] for answer in answers(usages)), strict=True)
    return float(min(theirs) / min(ours))


def gz_curve(bench: Bench) -> None:
    race = "race", ships.frigate_hull(bench.folder())
    found = bench.in_turn(bench.inside_released(*race) | {TODAY: partial(bench.inside, *race)})

    def milliseconds(manner: str, usages: list[Usage]) -> float:
        return float(1e3 * min(answer[manner][0] for answer in answers(usages)))

    for manner, (_, theirs) in answers(found[TODAY])[0].items():
        taken, lead = partial(milliseconds, manner), partial(_lead, manner)
        report(
            f"gz_curve, 31 heels, called {manner}", taken(found[TODAY]), "ms", released=released_figure(found, taken)
        )
        if theirs is None:
            print("  To race navaltoolbox, install the extra `bench`.")
        else:
            work = f"  against navaltoolbox ({theirs * 1e3:.0f} ms)"
            report(work, lead(found[TODAY]), "x", 500, at_least=True, released=released_figure(found, lead))
