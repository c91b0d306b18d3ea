"""Storing the result of a large ship, and making its reports."""

from pathlib import Path

from benchmarks import ships
from benchmarks.bench import Bench
from benchmarks.measure import command, report


def measure(bench: Bench) -> None:
    ship, out = ships.large_ship(bench.folder()), bench.folder() / "out"
    usage = command("run", ship, "--out", out, repeats=bench.repeats)
    report("floodline run --out, cruise ship, whole process", usage.seconds, "s", 20)
    report("  its peak memory", usage.megabytes, "MB", 1000)
    report("  its report.html", (out / "report.html").stat().st_size / 1e6, "MB", 15)
    report("floodline report, from the stored result", command("report", out, repeats=bench.repeats).seconds, "s", 20)
    for form in ("xlsx", "pdf"):
        print(f"  with --format {form}: {command('report', out, '--format', form, repeats=1).seconds:.1f} s")


def _booklet(bench: Bench, name: str, ship: Path, seconds: float, megabytes: float | None = None) -> None:
    out = bench.folder()
    usage = command("run", ship, "--out", out, "--format", "booklet", repeats=bench.repeats)
    report(f"run --out --format booklet, {name}, whole process", usage.seconds, "s", seconds)
    report("  its peak memory", usage.megabytes, "MB", megabytes)
    report("  its booklet.pdf", (out / "booklet.pdf").stat().st_size / 1e6, "MB")


def ropax_booklet(bench: Bench) -> None:
    _booklet(bench, "the ro-pax example", ships.example("ropax"), 30)


def real_booklet(bench: Bench) -> None:
    _booklet(bench, *ships.ship_from_cad(stand_in=bench.stand_in), 90, 1500)
