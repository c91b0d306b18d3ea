"""The time axis that the plot and the page of a flooding share."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pds.documents import Document

_ROUND = (1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 432_000)
_STEPS = (*(factor * 10.0**power for power in range(-4, 0) for factor in (1, 2, 5)), *_ROUND)
_DECADES = (0.001, 0.01, 0.1, 1, 10, 60, 600, 3600, 21_600)
_TICK_GAP = 0.07  # of the axis


class TimeAxis(NamedTuple):
    """With a knee it is half linear and half logarithmic, which shows both the first rush and a late capsize."""

    end: float
    knee: float | None
    ticks: list[tuple[float, str]]

    def shares(self, seconds: ArrayLike) -> np.ndarray:
        """Where times lie, from 0 to 1."""
        linear = np.asarray(seconds, dtype=float) / self.end
        if not self.knee:
            return linear
        return 0.5 * (linear + np.log1p(linear * self.end / self.knee) / math.log1p(self.end / self.knee))


def _tick(seconds: float) -> tuple[float, str]:
    size, unit = next(((n, unit) for n, unit in ((3600, "h"), (60, "min")) if seconds % n == 0), (1, "s"))
    return seconds, f"{seconds / size:g} {unit}" if seconds else "0"


def time_axis(document: Document) -> TimeAxis:
    """Its start is stretched if a quarter of the water, or of the change of heel, comes in the first 3 % of the time.

    >>> time_axis({"times": [0, 60, 120], "taken_in": [0, 5, 9], "heel": [0, 0, 0]}).knee is None
    True
    >>> [text for _, text in time_axis({"times": [0, 2, 900], "taken_in": [0, 5, 9], "heel": [0, 0, 0]}).ticks]
    ['0', '10 s', '1 min', '5 min', '10 min', '15 min']
    """
    times, end = document["times"], document["times"][-1] or 1.0
    early = end
    for key, least in (("taken_in", 0.0), ("heel", 0.5)):
        changes = [abs(value - document[key][0]) for value in document[key]]
        enough = max(0.25 * max(changes), least)
        early = min([early, *(time for time, change in zip(times, changes, strict=True) if time and change > enough)])
    knee = max(10.0 ** math.floor(math.log10(early)), _DECADES[0]) if early < 0.03 * end else None
    axis = TimeAxis(end, knee, [])
    step = next((step for step in _STEPS if end / step <= (5 if knee else 7)), _STEPS[-1])
    ticks = [number * step for number in range(int(end / step) + 1)]
    for time in reversed(_DECADES if knee else ()):
        if time < step and np.abs(axis.shares(ticks) - axis.shares(time)).min() > _TICK_GAP:
            ticks.append(time)
    return axis._replace(ticks=list(map(_tick, sorted(ticks))))
