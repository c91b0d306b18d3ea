"""Heel one state to a chosen side, whichever way it lists."""

import itertools
import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from damage.flooding.curves import LAST_HEEL, Curve
from damage.flooding.solver import Flooder
from damage.rooms.states import State
from hydro.flotation import Waterplane
from hydro.kernels.curve_features import ENDS_RANGE
from hydro.kernels.table import HEEL_STEP

BEAM_ENDS = 90.0
_STEP = 0.5
_TABLE_STEP = round(math.degrees(HEEL_STEP))
_MEAN_LEVER_TOLERANCE = 2e-4  # m, over one step of the table: the solver's tolerance on GZ


class Downflooding(NamedTuple):
    angle: float  # degrees toward the side
    opening: str


def levers(flooder: Flooder, state: State, side: int, heels: np.ndarray) -> np.ndarray:
    """The levers that right the ship from heels toward one side."""
    return side * flooder.sweep(state, side * heels).gz


def tabled_area(flooder: Flooder, state: State, curve: Curve, start: float, stop: float) -> float:
    """`curve.area`, from cubics through the levers at the heels of the hull's table.

    The work under each cubic must match the rise in potential energy. Where it does not, the exact area is given.
    """
    side = curve.residual.side
    low, high = (
        angle / _TABLE_STEP for angle in (max(start, side * (curve.residual.heel or 0.0), 0.0), min(stop, LAST_HEEL))
    )
    if low >= high:
        return 0.0
    steps = range(math.floor(low), math.ceil(high) + 1)
    sweep = flooder.sweep(state, np.array([float(side * _TABLE_STEP * step) for step in steps]), tabled=True)
    columns = (side * sweep.gz, HEEL_STEP * sweep.gz_rate, np.cos(sweep.pitch), sweep.energy / HEEL_STEP)
    points = zip(*(column.tolist() for column in columns), strict=True)
    area = 0.0
    for step, (before, after) in enumerate(itertools.pairwise(points), start=steps[0]):
        (gz, rate, cosine, energy), (next_gz, next_rate, next_cosine, next_energy) = before, after
        work = 0.5 * (cosine * gz + next_cosine * next_gz) + (cosine * rate - next_cosine * next_rate) / 12.0
        if not abs(work - (next_energy - energy)) <= _MEAN_LEVER_TOLERANCE:
            return curve.area(start, stop)
        square, cube = 3.0 * (next_gz - gz) - 2.0 * rate - next_rate, rate + next_rate - 2.0 * (next_gz - gz)
        for u, sign in ((min(high - step, 1.0), 1.0), (max(low - step, 0.0), -1.0)):
            area += sign * u * (gz + u * (rate / 2.0 + u * (square / 3.0 + u * cube / 4.0)))
    return HEEL_STEP * area


def _first_zero(heels: np.ndarray, values: np.ndarray) -> float | None:
    """Where sampled values first fall to zero."""
    down = np.flatnonzero(values <= 0.0)
    if not len(down):
        return None
    pair = [down[0], max(down[0] - 1, 0)]
    return float(np.interp(0.0, values[pair], heels[pair]))


def downflooding(flooder: Flooder, state: State, side: int) -> Downflooding | None:
    """The first unprotected opening to go under between upright and beam ends, whatever GZ does."""
    vents = np.flatnonzero(flooder.roles([state])[0] == ENDS_RANGE)
    if not len(vents):
        return None
    heels, points = np.arange(0.0, BEAM_ENDS + _STEP, _STEP), flooder.arrangement.opening_points[vents]
    sweep = flooder.sweep(state, side * heels)
    planes = map(Waterplane, np.radians(side * heels), sweep.pitch, sweep.level)
    heights = np.array([plane.height_of(points) for plane in planes])
    found = (
        Downflooding(angle, flooder.arrangement.openings[vent].name)
        for vent, column in zip(vents, heights.T, strict=True)
        if (angle := _first_zero(heels, column)) is not None
    )
    return min(found, default=None)


def against_the_list(flooder: Flooder, state: State, curve: Curve) -> Curve:
    """The high side of a listing ship, from upright. Its levers are greater, but its openings may be lower."""
    side = -curve.residual.side
    heels = np.arange(0.0, LAST_HEEL + _STEP, _STEP)
    found, vent = np.nan_to_num(levers(flooder, state, side, heels)), downflooding(flooder, state, side)
    vanishing = _first_zero(heels, found)
    end, cause = (LAST_HEEL, "heel_limit") if vanishing is None else (vanishing, "vanishing")
    if vent and vent.angle < end:
        end, cause = vent.angle, "opening"
    heels = np.append(heels[heels < end], end)
    found = levers(flooder, state, side, heels)
    peak = int(np.nan_to_num(found).argmax())
    residual = replace(
        curve.residual,
        side=side,
        gz_max=float(found[peak]),
        gz_max_heel=side * float(heels[peak]),
        range=end + abs(curve.residual.heel or 0.0),
        range_end=side * end,
        range_ended_by=cause,
        flooding_opening=vent.opening if vent and cause == "opening" else None,
    )
    return Curve(residual, curve.upright_gm, True, partial(levers, flooder, state, side), curve.step)
