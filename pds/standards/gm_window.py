"""The range of GM that meets a set of criteria, in whole millimetres and in few trials.

No criterion is taken to gain from a higher GM. Margins only steer the search: each end of the range is a GM that
was tried and passed, next to one that was tried and failed.
"""

import itertools
import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import NamedTuple

Margins = Mapping[tuple[str, Hashable], float]  # by the criterion's name and its place; below 0 it fails

LEAST_SEARCHED = "least GM searched"
_FIRST_STEP = 16  # mm
_GRID_RATIO, _GRID_STEP = 1.4, 150
_ABOVE = (0.1, 0.25, 0.5, 1.0)  # of the way from the least GM to the top: where a failure is looked for


class End(NamedTuple):
    """One end of the range, and the criterion that fails beyond it. Without a GM, none meets that criterion."""

    millimetres: int | None
    criterion: str

    @property
    def gm(self) -> float | None:
        return None if self.millimetres is None else self.millimetres / 1000.0


def rising_grid(bottom: int, top: int) -> Iterator[int]:
    """
    >>> list(rising_grid(50, 800))
    [50, 200, 350, 500, 700, 800]
    """
    gm = bottom
    while gm < top:
        yield gm
        gm = max(gm + _GRID_STEP, round(gm * _GRID_RATIO))
    yield max(top, bottom)


class GMWindow:
    """Searches from `bottom` to `top`.

    >>> window = GMWindow(lambda gm: {("heel", 0): gm - 300, ("roll", 0): 320 - gm}, 1, 9000)
    >>> window.least(guess=5000), window.greatest(300)
    (End(millimetres=300, criterion='heel'), End(millimetres=320, criterion='roll'))
    """

    def __init__(self, trial: Callable[[int], Margins], bottom: int, top: int) -> None:
        self._trial, self._bottom, self._top = trial, bottom, max(top, bottom)
        self._tried: dict[int, Margins] = {}

    def _failed(self, gm: int) -> dict[tuple[str, Hashable], float]:
        if gm not in self._tried:
            self._tried[gm] = self._trial(gm)
        return {key: margin for key, margin in self._tried[gm].items() if margin < 0.0}

    def _worst(self, gm: int) -> str:
        failed = self._failed(gm)
        return min(failed, key=failed.__getitem__)[0]

    def _within(self, gm: float) -> int:
        return min(max(math.ceil(gm), self._bottom), self._top)

    def _roots(self, one: int, other: int) -> dict[tuple[str, Hashable], float]:
        """Where the straight line through each criterion's two margins reaches 0."""
        here, there = self._tried[one], self._tried[other]
        rises = {key: there[key] - here[key] for key in here.keys() & there.keys()}
        return {
            key: one - here[key] * (other - one) / rise for key, rise in rises.items() if rise and math.isfinite(rise)
        }

    def _walk(self, start: int) -> None:
        """From a GM that fails upward, or from one that passes downward, until that changes or nothing improves."""
        rising = bool(self._failed(start))
        last, gm = start, self._within(start + (_FIRST_STEP if rising else -_FIRST_STEP))
        for count in itertools.count():
            if gm == last or bool(self._failed(gm)) != rising:
                return
            step, roots = abs(gm - last), self._roots(last, gm)
            if rising:
                ahead = [roots[key] - gm for key in self._failed(gm) if key in roots]
                if min(ahead, default=0.0) < 0.0:
                    return
                reach = max(ahead, default=3.0 * step)
            else:
                reach = min((gm - root for root in roots.values() if root <= gm), default=3.0 * step)
            reach = max(reach + 1.0, 2.0**count)
            last, gm = gm, self._within(gm + reach if rising else gm - reach)

    def _lowest_pass(self) -> int | None:
        return next((gm for gm in sorted(self._tried) if not self._failed(gm)), None)

    def _look_everywhere(self) -> None:
        """On a grid, and then between neighbours that fail for wholly different reasons, where a range may hide."""
        if not all(self._failed(gm) for gm in rising_grid(self._bottom, self._top)):
            return
        while middles := [
            (low + high) // 2
            for low, high in itertools.pairwise(sorted(self._tried))
            if high - low > 1 and self._failed(low).keys().isdisjoint(self._failed(high))
        ]:
            if not all(map(self._failed, middles)):
                return

    def _narrow(self, passes: int, fails: int) -> End:
        for count in itertools.count(1):
            if abs(passes - fails) == 1:
                break
            roots = self._roots(fails, passes)
            # A margin of exactly 0 may have stopped rising, and then says nothing of where the root is.
            near = [roots[key] for key in self._failed(fails) if key in roots and self._tried[passes][key]]
            if not near or count % 4 == 0:
                gm = (passes + fails) // 2
            else:
                gm = math.ceil(max(near)) if passes > fails else math.floor(min(near))
            gm = min(max(gm, min(passes, fails) + 1), max(passes, fails) - 1)
            passes, fails = (passes, gm) if self._failed(gm) else (gm, fails)
        return End(passes, self._worst(fails))

    def least(self, guess: float) -> End:
        """The lower end of the range nearest the guess."""
        self._walk(self._within(guess))
        if self._lowest_pass() is None:
            self._look_everywhere()
        if (passes := self._lowest_pass()) is None:
            nearest = min(self._tried, key=lambda gm: (-min(self._failed(gm).values()), -gm))
            return End(None, self._worst(nearest))
        if passes == min(self._tried):
            self._walk(passes)
            passes = min(gm for gm in self._tried if not self._failed(gm))
        if passes == self._bottom:
            return End(passes, LEAST_SEARCHED)
        return self._narrow(passes, max(gm for gm in self._tried if gm < passes))

    def greatest(self, least: int) -> End | None:
        """The upper end of the range that begins at `least`, if a failure is found above it."""
        above = {self._within(least + share * (self._top - least)) for share in _ABOVE}
        passes = least
        for gm in sorted(gm for gm in {*above, *self._tried} if gm >= least):
            if self._failed(gm):
                return self._narrow(passes, gm)
            passes = gm
        return None
