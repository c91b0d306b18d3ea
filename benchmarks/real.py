"""A ship from CAD files, beside the released commit. That commit reads only a workaround of her ship file."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from benchmarks import ships
from benchmarks.bench import COLD, RELEASED, TODAY, WARM, Bench, Usages, answers, released_figure, seconds
from benchmarks.measure import ROOT, Usage, confirm, process, quickest, report
from benchmarks.reference import again, confirm_same_index, confirm_same_output

WORKAROUND = "workaround"
_LABELS = {
    COLD: "ship.toml, cold geometry cache",
    WARM: "ship.toml, warm geometry cache",
    WORKAROUND: "workaround.toml, no geometry cache",
}


def _files(bench: Bench) -> tuple[Path, Path]:
    """The ship file and its workaround. The first use says which ship they describe."""
    if "real files" not in bench.remembered:
        name, path = ships.ship_from_cad(stand_in=bench.stand_in)
        if name == "Sofia":
            print("The ship is Sofia. The released commit runs workaround.toml in every row.")
            bench.remembered["real files"] = path, path.with_name("workaround.toml")
        else:
            print(
                "THE CARGO EXAMPLE STANDS IN FOR SOFIA, whose targets these are. The released commit cannot read\n"
                "her ship file, so in every row it runs a workaround.toml made here: her hull and rooms as today's\n"
                "program cuts them, one mesh each. It is spared that cutting, and it does not merge damages."
            )
            bench.remembered["real files"] = path, ships.workaround(path, bench.folder())
    ship, workaround = bench.remembered["real files"]
    return ship, workaround


def _time(bench: Bench, words: Callable[[Path], Sequence[object]]) -> Usages:
    """A command, whose `words` are given the ship file, in each of the four ways."""
    ship, workaround = _files(bench)

    def arguments(path: Path) -> list[object]:
        return ["-m", "pds", *words(path)]

    return bench.in_turn(
        bench.of_released(lambda _: arguments(workaround))
        | bench.cold_and_warm(partial(arguments, ship))
        | {WORKAROUND: lambda: process(arguments(workaround), tree=bench.today)}
    )


def _released_run(bench: Bench) -> float | None:
    """The seconds of the released commit's `run`, on which the targets rest."""
    if "released run" not in bench.remembered:
        runs = bench.of_released(lambda _: ["-m", "pds", "run", _files(bench)[1], "--json"])
        bench.remembered["released run"] = released_figure(bench.in_turn(runs), seconds)
    found: float | None = bench.remembered["released run"]
    return found


def _report_time(bench: Bench, work: str, found: Usages, way: str, share: float) -> None:
    base = None if way == WORKAROUND else _released_run(bench)
    basis = "" if way == WORKAROUND else f"{share:g} of released run"
    released = released_figure(found, seconds)
    report(f"{work}, {_LABELS[way]}", seconds(found[way]), "s", base and share * base, released=released, basis=basis)


def run(bench: Bench) -> None:
    found = _time(bench, lambda ship: ["run", ship, "--json"])
    bench.remembered["released run"] = released_figure(found, seconds)
    for way in _LABELS:
        _report_time(bench, "run", found, way, 0.2)
    if RELEASED in found:
        confirm_same_index(*([answers(found[way])[0]["A"]] for way in (WORKAROUND, RELEASED)))
    confirm_same_output(found[COLD], found[WARM])


def stages(bench: Bench) -> None:
    """Where the time of a run goes, with a warm cache. An accepted finding is not weighed."""
    ship = _files(bench)[0]
    runs = bench.cold_and_warm(lambda: [ROOT / "benchmarks/inside.py", "stages", ship])
    for stage, taken in answers([quickest(bench.in_turn(runs)[WARM])])[0].items():
        report(f"  of a warm run: {stage}", taken, "s")


def _peak(usages: list[Usage]) -> float:
    return quickest(usages).megabytes


def _files_in(folder: Path) -> dict[Path, Path]:
    return {path.relative_to(folder): path for path in folder.rglob("*") if path.is_file()}


def run_out(bench: Bench) -> None:
    folders: list[Path] = []

    def words(ship: Path) -> list[object]:
        folders.append(bench.folder())
        return ["run", ship, "--out", folders[-1]]

    found = _time(bench, words)
    files = dict(zip(found, map(_files_in, folders), strict=False))  # of the first round
    written = {way: sum(path.stat().st_size for path in own.values()) / 1e6 for way, own in files.items()}
    for way in _LABELS:
        memory, size = (None, None) if way == WORKAROUND else (800, 50)
        _report_time(bench, "run --out", found, way, 0.5)
        report("  its peak memory", _peak(found[way]), "MB", memory, released=released_figure(found, _peak))
        report("  what it writes", written[way], "MB", size, released=written.get(RELEASED))
    cold, warm = ({name: path.read_bytes() for name, path in files[way].items()} for way in (COLD, WARM))
    confirm(f"  cold and warm caches write the same bytes, in {len(cold)} files", cold == warm)


def limit_gm(bench: Bench) -> None:
    found = _time(bench, lambda ship: ["limit-gm", ship, "--json"])
    for way in _LABELS:
        _report_time(bench, "limit-gm", found, way, 0.6)
    confirm_same_output(found[COLD], found[WARM])


def another_gm(bench: Bench) -> None:
    ship, workaround = _files(bench)
    today = {TODAY: partial(bench.inside, "solving", ship), WORKAROUND: partial(bench.inside, "solving", workaround)}
    found = bench.in_turn(bench.inside_released("solving", workaround) | today)
    work, released = "Another GM in the same process (median of three)", released_figure(found, again)
    report(f"{work}, ship.toml", again(found[TODAY]), "s", 0.5, released=released)
    report(f"{work}, workaround.toml", again(found[WORKAROUND]), "s", released=released)
