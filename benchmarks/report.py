"""Storing the result of a large ship, and making its reports."""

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
