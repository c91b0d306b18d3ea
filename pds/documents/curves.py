"""The GZ curves that a stored result carries, each kept once."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from damage.flooding.residual import Residual, Sweeps, immersions
from damage.flooding.solver import Flooder
from damage.rooms.states import State
from pds.documents import Document

_STEPS = (1.0, 2.0, 4.0)  # degrees; whole ones can use the tables
_MOST_POINTS = 20
_PAST_THE_END, _SHORTEST, _WITHOUT_EQUILIBRIUM = 4.0, 10.0, 40.0
_AT_A_TIME = 500  # curves, which bounds the array of every opening at every heel


class _Path(NamedTuple):
    """A state heeled from upright in equal steps."""

    state: State
    side: int
    step: float
    steps: int


def _path(state: State, side: int, residual: Residual) -> _Path:
    """To past the end of the range, more closely for a short curve."""
    end = _WITHOUT_EQUILIBRIUM if residual.range_end is None else abs(residual.range_end) + _PAST_THE_END
    end = max(round(end, 6), _SHORTEST)
    step = next((step for step in _STEPS if end / step < _MOST_POINTS), _STEPS[-1])
    return _Path(State(state.rooms, pools=state.pools), side, step, math.ceil(end / step))


def _swept(flooder: Flooder, paths: Sequence[_Path]) -> Sweeps:
    steps, counts = np.array([(path.side * path.step, path.steps) for path in paths]).T[:, :, None]
    numbers = np.arange(counts.max() + 1)
    return flooder.sweeps([path.state for path in paths], np.where(numbers <= counts, steps * numbers + 0.0, np.nan))


class _Curve(NamedTuple):
    side: int
    step: float
    gz: tuple[float | None, ...]
    openings: tuple[tuple[int, float], ...]


def _curves(flooder: Flooder, states: Sequence[State], residuals: Sequence[Residual]) -> Iterator[_Curve | None]:
    """None for a ship that floats at no heel."""
    # A state and its mirror image share one sweep.
    paths = [
        _path(image, -residual.side, residual) if image and image < state else _path(state, residual.side, residual)
        for state, residual, image in zip(states, residuals, flooder.arrangement.mirror.images(states), strict=True)
    ]
    rows = {path: row for row, path in enumerate(dict.fromkeys(paths))}
    every = _swept(flooder, list(rows))
    for first in range(0, len(states), _AT_A_TIME):
        part = slice(first, first + _AT_A_TIME)
        chosen = [rows[path] for path in paths[part]]
        sweeps = Sweeps(*(column[chosen] for column in every))
        wet = immersions(flooder.arrangement, flooder.roles(states[part]), residuals[part], sweeps)
        levers = (np.sign(sweeps.heels[:, 1:2]) * sweeps.gz).round(4) + 0.0
        points = np.where(np.isnan(levers), np.array(None), levers).tolist()
        floats = np.isfinite(levers).any(axis=1).tolist()
        for path, residual, gz, openings, afloat in zip(paths[part], residuals[part], points, wet, floats, strict=True):
            marks = tuple((number, round(heel, 2)) for number, heel in openings)
            yield _Curve(residual.side, path.step, tuple(gz[: path.steps + 1]), marks) if afloat else None


class CurveStore:
    """Collects curves, and numbers those that differ."""

    def __init__(self) -> None:
        self._numbers: dict[_Curve, int] = {}

    @property
    def curves(self) -> list[Document]:
        return [
            {"side": side, "step": step, "gz": list(gz), "openings": list(map(list, openings))}
            for side, step, gz, openings in self._numbers
        ]

    def enter(self, flooder: Flooder, residuals: Mapping[State, Residual]) -> dict[State, int | None]:
        """The number of each state's curve."""
        curves, numbers = _curves(flooder, list(residuals), list(residuals.values())), self._numbers
        return {
            state: None if curve is None else numbers.setdefault(curve, len(numbers))
            for state, curve in zip(residuals, curves, strict=True)
        }
