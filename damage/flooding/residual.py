"""What is left of a flooded ship's stability, in words and degrees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from damage.flooding.loading import Loading
from damage.rooms.arrangement import Arrangement
from hydro.flotation import OUTCOMES, Outcome, Waterplane
from hydro.kernels import curve_features

_RANGE_ENDS = {
    curve_features.VANISHES: "vanishing",
    curve_features.OPENING: "opening",
    curve_features.HEEL_LIMIT: "heel_limit",
    curve_features.LOSES_TRIM: "plunging",
}
MOST_OPENINGS = 3


class Summary(NamedTuple):
    """The columns of the kernels' summaries, in their order. Angles are radians toward `side`."""

    outcome: Any
    side: Any
    upright_gm: Any
    rest_heel: Any
    rest_level: Any
    rest_pitch: Any
    gm: Any
    lowest_opening: Any
    freeboard: Any
    gz_max: Any
    gz_max_heel: Any
    end_heel: Any
    end_cause: Any
    end_opening: Any
    rest_heel_error: Any
    end_heel_error: Any
    gz_max_error: Any
    freeboard_error: Any

    @staticmethod
    def of(summaries: np.ndarray) -> "Summary":
        """Each field is a view with a row for each state and a column for each side."""
        return Summary(*summaries.transpose(2, 0, 1))


@dataclass(frozen=True)
class Residual:
    """A damaged equilibrium and the curve beyond it. Angles are degrees, positive to starboard.

    A ship with no equilibrium has only its `outcome`, and a range and GZmax of zero.
    """

    outcome: Outcome
    side: int = 1  # the way the curve runs: 1 to starboard, -1 to port
    gz_max: float = 0.0
    range: float = 0.0
    heel: float | None = None  # theta_e
    range_end: float | None = None  # theta_v
    gz_max_heel: float | None = None
    draught: float | None = None
    trim: float | None = None
    gm: float | None = None
    range_ended_by: str | None = None  # vanishing, opening, heel_limit or plunging
    flooding_opening: str | None = None  # the unprotected opening that ends the range
    lowest_opening: str | None = None  # at equilibrium
    opening_freeboard: float | None = None  # of that opening; negative under water
    waterplane: Waterplane | None = None


def is_listing(pair: np.ndarray) -> bool:
    """A state with a list has the same side in both of its summaries."""
    return bool(pair[0, curve_features.SIDE] == pair[1, curve_features.SIDE])


def describe(arrangement: Arrangement, loading: Loading, pair: np.ndarray, turn: int) -> Residual:
    """The record of one of a state's two summaries. Its curve must have been followed to its end."""
    row = Summary(*pair[turn].tolist())
    outcome, side = OUTCOMES[int(row.outcome)], int(row.side)
    if outcome is not Outcome.AFLOAT:
        return Residual(outcome, side)
    rest, end = row.rest_heel, row.end_heel
    heel, pitch = side * rest + 0.0, row.rest_pitch
    plane = Waterplane(heel, pitch, float(row.rest_level + arrangement.flotation.origin_height(heel, pitch)))
    draught, trim = plane.draught_and_trim(loading.marks)
    lowest, cause = int(row.lowest_opening), int(row.end_cause)
    return Residual(
        outcome=Outcome.LOLLS if row.upright_gm < 0.0 and not is_listing(pair) else outcome,
        side=side,
        gz_max=row.gz_max,
        range=math.degrees(end - rest),
        heel=math.degrees(heel),
        range_end=math.degrees(side * end),
        gz_max_heel=math.degrees(side * row.gz_max_heel),
        draught=float(draught),
        trim=float(trim),
        gm=row.gm,
        range_ended_by=_RANGE_ENDS[cause],
        flooding_opening=arrangement.openings[int(row.end_opening)].name if cause == curve_features.OPENING else None,
        lowest_opening=arrangement.openings[lowest].name if lowest >= 0 else None,
        opening_freeboard=row.freeboard if lowest >= 0 else None,
        waterplane=plane,
    )


class Sweeps(NamedTuple):
    """Sweeps that run outward from upright, a row for each. Heels are degrees, and NaN pads the shorter rows."""

    heels: np.ndarray
    gz: np.ndarray
    pitch: np.ndarray
    level: np.ndarray


def _heights(points: np.ndarray, heel: np.ndarray, pitch: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Above each of a row's waterplanes, of each of its points: (rows, points, waterplanes)."""
    up = np.stack([-np.sin(pitch), np.sin(heel) * np.cos(pitch), np.cos(heel) * np.cos(pitch)], axis=1)
    return points @ up - level[:, None]


def _endings(arrangement: Arrangement, residuals: Sequence[Residual]) -> dict[int, int]:
    """By row, the number of the opening that ends the range."""
    numbers = {opening.name: number for number, opening in enumerate(arrangement.openings)}
    return {row: numbers[one.flooding_opening] for row, one in enumerate(residuals) if one.flooding_opening}


def _heels_and_heights(
    arrangement: Arrangement, residuals: Sequence[Residual], sweeps: Sweeps
) -> tuple[np.ndarray, np.ndarray]:
    """For each opening: the unsigned heel at which it goes under, infinite if it does not, and its height at rest."""
    nowhere = Waterplane(math.nan, math.nan, math.nan)
    planes = (residual.waterplane or nowhere for residual in residuals)
    heel, pitch, level = np.array([(plane.heel, plane.pitch, plane.level) for plane in planes]).T[:, :, None]
    points = np.tile(arrangement.opening_points, (len(residuals), 1, 1))
    rest, at_rest = np.degrees(np.abs(heel)), _heights(points, heel, pitch, level)
    mirrored = sweeps.heels[:, 1] * [residual.side for residual in residuals] < 0.0
    points[mirrored, :, 1] = 2.0 * arrangement.hull.centre[1] - points[mirrored, :, 1]
    # The equilibrium stands in for every heel short of it, and so always for upright.
    angles = np.maximum(np.abs(sweeps.heels), rest)
    swept = _heights(points, np.radians(sweeps.heels), sweeps.pitch, sweeps.level)
    heights = np.where((angles == rest)[:, None], at_rest, swept)
    is_wet = (heights <= 0.0) & ~np.isnan(at_rest)
    row, opening = np.nonzero(is_wet.any(axis=2))
    wet = is_wet.argmax(axis=2)[row, opening]
    dry = np.maximum(wet - 1, 0)
    under, over = heights[row, opening, wet], heights[row, opening, dry]
    share = np.divide(under, under - over, out=np.zeros(len(row)), where=over > 0.0)
    found = np.full(heights.shape[:2], np.inf)
    found[row, opening] = angles[row, wet] - share * (angles[row, wet] - angles[row, dry])
    # The opening that ends the range has the solver's heel.
    for state, ending in _endings(arrangement, residuals).items():
        found[state, ending] = abs(residuals[state].range_end or 0.0)
    return found, at_rest[:, :, 0]


def immersions(
    arrangement: Arrangement, roles: np.ndarray, residuals: Sequence[Residual], sweeps: Sweeps
) -> list[list[tuple[int, float]]]:
    """For each state, the number and the unsigned heel of the first openings to go under, from the equilibrium on.

    A sweep that runs against its residual's side is of the mirror image.
    """
    if not arrangement.openings:
        return [[] for _ in residuals]
    heels = np.where(roles == curve_features.IGNORED, np.inf, _heels_and_heights(arrangement, residuals, sweeps)[0])
    first = np.argsort(heels, axis=1, kind="stable")[:, :MOST_OPENINGS]
    found = [
        [pair for pair in zip(*row, strict=True) if pair[1] < math.inf]
        for row in zip(first.tolist(), np.take_along_axis(heels, first, axis=1).tolist(), strict=True)
    ]
    # The opening that ends the range is never left out.
    for row, ending in _endings(arrangement, residuals).items():
        if (pair := (ending, float(heels[row, ending]))) not in found[row]:
            found[row].append(pair)
    return found


def critical_openings(
    arrangement: Arrangement, roles: np.ndarray, residuals: Sequence[Residual], sweeps: Sweeps
) -> list[list[tuple[int, float, float]]]:
    """For each state with an equilibrium, the first opening of each kind to go under, or else the lowest.

    Each has its number, its height above the water at rest, and its unsigned heel, which is infinite if it stays dry.
    """
    heels, heights = _heels_and_heights(arrangement, residuals, sweeps)
    kinds, rows = np.array([opening.kind for opening in arrangement.openings]), np.arange(len(residuals))
    found: list[list[tuple[int, float, float]]] = [[] for _ in residuals]
    # Of a pair that are equally high, the one toward which she heels comes first.
    away = np.outer([residual.side for residual in residuals], arrangement.opening_points[:, 1])
    for kind in np.unique(kinds):
        idle = (roles == curve_features.IGNORED) | (kinds != kind)
        first = np.lexsort((away, heights.round(3), heels.round(6), idle))[:, 0]
        chosen = zip(first.tolist(), heights[rows, first].tolist(), heels[rows, first].tolist(), strict=True)
        for own, opening, is_idle in zip(found, chosen, idle[rows, first].tolist(), strict=True):
            if not is_idle:
                own.append(opening)
    return found
