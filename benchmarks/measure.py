"""Timing, and the lines that report it."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
NO_CACHE = {"FLOODLINE_NO_CACHE": "1"}
_UNFAIR = ("NUMBA_DISABLE_JIT", "PYTHONDONTWRITEBYTECODE", *NO_CACHE)
_NAME_WIDTH = 66


@dataclass(frozen=True)
class Usage:
    seconds: float
    processor_seconds: float
    megabytes: float
    output: bytes


def cache_in(folder: Path) -> dict[str, str]:
    """The environment that keeps geometry in this folder, and so away from the user's own cache."""
    return {"FLOODLINE_CACHE_DIR": str(folder)}


def process(arguments: Sequence[object], *, tree: Path = ROOT, environment: Mapping[str, str] = NO_CACHE) -> Usage:
    """What one Python process takes, with the Floodline of a source tree and compiled kernels."""
    inherited = {name: value for name, value in os.environ.items() if name not in _UNFAIR}
    words = [str(argument) for argument in arguments]
    with tempfile.NamedTemporaryFile() as taken:
        child = subprocess.run(
            [sys.executable, "-P", ROOT / "benchmarks/launch.py", taken.name, sys.executable, "-P", *words],
            capture_output=True,
            env={**inherited, "PYTHONPATH": str(tree), **environment},
            check=False,
        )
        if child.returncode:
            sys.exit(f"{' '.join(words)} failed with {tree}:\n{child.stderr.decode(errors='replace')}")
        seconds, processor_seconds, megabytes = map(float, taken.read().split())
    return Usage(seconds, processor_seconds, megabytes, child.stdout)


def in_turn(runs: Mapping[str, Callable[[], Usage]], repeats: int) -> dict[str, list[Usage]]:
    """Every run once in each round, so that a busy spell falls on all of them alike."""
    rounds = [{name: run() for name, run in runs.items()} for _ in range(repeats)]
    return {name: [one[name] for one in rounds] for name in runs}


def quickest(usages: Sequence[Usage]) -> Usage:
    return min(usages, key=lambda usage: usage.seconds)


def command(*arguments: object, repeats: int) -> Usage:
    """The quickest of several runs of a floodline command, with no geometry kept between them."""
    return quickest([process(["-m", "pds", *arguments]) for _ in range(repeats)])


def heading(text: str) -> None:
    print(f"\n{text:<{_NAME_WIDTH}}{'Today':>9}{'Released':>15}{'Ratio':>7}   Target", flush=True)


def report(
    work: str,
    value: float,
    unit: str,
    target: float | None = None,
    *,
    at_least: bool = False,
    released: float | None = None,
    basis: str = "",
) -> None:
    """One row. `basis` says how a target follows from a figure of the released commit."""
    beside = f"{'':19}" if released is None else f"{released:>9.4g} {unit:<2}{value / released:>7.2f}"
    verdict = f"{basis}: not known" if basis else ""
    if target is not None:
        met = value >= target if at_least else value <= target
        goal = f"{'≥' if at_least else '≤'} {target:.4g} {unit}".rstrip() + (f" ({basis})" if basis else "")
        verdict = f"{'met' if met else 'MISSED':<7}{goal}"
    print(f"{work:<{_NAME_WIDTH}}{value:>9.4g} {unit:<2}{beside}   {verdict}".rstrip(), flush=True)


def confirm(claim: str, holds: bool) -> None:
    print(f"{claim:<{_NAME_WIDTH + 31}}   {'met' if holds else 'MISSED'}", flush=True)
