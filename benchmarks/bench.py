"""What the rows of one run share: the options, a scratch folder, and the released commit."""

import io
import json
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from benchmarks.measure import NO_CACHE, ROOT, Usage, cache_in, in_turn, process, quickest, report

RELEASED_COMMIT = "cb4bcf2"
RELEASED, TODAY, COLD, WARM = "released", "today", "cold", "warm"
Runs = dict[str, Callable[[], Usage]]
Usages = dict[str, list[Usage]]


def example(name: str, tree: Path = ROOT) -> Path:
    return tree / "hulls" / name / "ship.toml"


def answers(usages: Sequence[Usage]) -> list[Any]:
    """The JSON that each run printed."""
    return [json.loads(usage.output) for usage in usages]


@dataclass
class Bench:
    scratch: Path
    repeats: int = 3
    stand_in: bool = False  # the cargo example takes Sofia's place even where she is at hand
    remembered: dict[str, Any] = field(default_factory=dict)  # by one row for another

    def folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def _compile(self, tree: Path) -> Path:
        process(["-m", "pds", "run", example("coaster", tree), "--out", self.folder()], tree=tree)
        return tree

    @cached_property
    def today(self) -> Path:
        """This source tree, with its kernels compiled."""
        return self._compile(ROOT)

    @cached_property
    def released(self) -> Path | None:
        """The released commit's source tree, with its kernels compiled, or None if git cannot give it."""
        try:
            archive = subprocess.run(["git", "archive", RELEASED_COMMIT], cwd=ROOT, capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            print(
                f"COMMIT {RELEASED_COMMIT} IS NOT IN THIS CLONE, or git is absent. Its figures, and the targets that "
                "rest on them, are left out. In a shallow clone, run `git fetch --unshallow`."
            )
            return None
        tree = self.folder()
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(tree, filter="data")
        return self._compile(tree)

    def of_released(self, arguments: Callable[[Path], Sequence[object]]) -> Runs:
        """A run of the released commit, if it is at hand. `arguments` is given its tree, anew for each run."""
        tree = self.released
        return {RELEASED: lambda: process(arguments(tree), tree=tree)} if tree else {}

    def cold_and_warm(self, arguments: Callable[[], Sequence[object]]) -> Runs:
        """Two runs of today's: one with an empty geometry cache, and the next with what that one left in it."""
        tree, caches = self.today, []

        def run(*, emptied: bool) -> Usage:
            caches.extend([self.folder()] if emptied else [])
            return process(arguments(), tree=tree, environment=cache_in(caches[-1]))

        return {COLD: partial(run, emptied=True), WARM: partial(run, emptied=False)}

    def inside(self, *arguments: object, tree: Path | None = None) -> Usage:
        """A measurement of `inside.py`. Today's has an empty geometry cache of its own."""
        environment = NO_CACHE if tree else cache_in(self.folder())
        return process([ROOT / "benchmarks/inside.py", *arguments], tree=tree or self.today, environment=environment)

    def inside_released(self, *arguments: object) -> Runs:
        return {RELEASED: partial(self.inside, *arguments, tree=self.released)} if self.released else {}

    def in_turn(self, runs: Runs) -> Usages:
        return in_turn(runs, self.repeats)


def released_figure(found: Usages, figure: Callable[[list[Usage]], float]) -> float | None:
    return figure(found[RELEASED]) if RELEASED in found else None


def seconds(usages: list[Usage]) -> float:
    return quickest(usages).seconds


def report_share(work: str, found: Usages, run: str, share: float, figure: Callable[..., float] = seconds) -> None:
    """A time whose target is a share of the released commit's."""
    released = released_figure(found, figure)
    target = released and share * released
    report(work, figure(found[run]), "s", target, released=released, basis=f"{share:.2g} of released")
