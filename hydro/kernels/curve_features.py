"""Read equilibrium, range and GZmax off a sampled GZ curve, or say which heel must be sampled next.

Between samples every quantity is the cubic through its values and exact rates. The work done in heeling
must equal the change in potential energy, and the mismatch measures how far the cubic can be trusted.
Angles here are radians toward the side being read.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro.kernels import cubic
from hydro.kernels.cubic import Cubic
from hydro.kernels.floating import (
    AFLOAT,
    CAPSIZES,
    ENERGY,
    GZ,
    GZ_RATE,
    HEEL,
    HEELED_TOO_FAR,
    LAST_STEP,
    LEVEL,
    LEVEL_RATE,
    PITCH,
    PITCH_RATE,
    PLUNGES,
    UP,
    UP_RATE,
    hermite,
)
from hydro.kernels.jit import inlined, step

DONE = -1.0

IGNORED, DRY_AT_REST, ENDS_RANGE = range(3)  # what an opening does
VANISHES, OPENING, HEEL_LIMIT, LOSES_TRIM, ENOUGH = range(5)  # what ends a range

# A summary is a row of these.
(
    OUTCOME,
    SIDE,
    UPRIGHT_GM,
    REST_HEEL,
    REST_LEVEL,
    REST_PITCH,
    GM,
    LOWEST_OPENING,
    FREEBOARD,
    GZ_MAX,
    GZ_MAX_HEEL,
    END_HEEL,
    END_CAUSE,
    END_OPENING,
    REST_HEEL_ERROR,
    END_HEEL_ERROR,
    GZ_MAX_ERROR,
    FREEBOARD_ERROR,
) = range(18)
SUMMARY_SIZE = 18

SHORTEST_SPAN = 5e-4
_AT_A_SAMPLE = 1e-4
_AS_GOOD_AS_ZERO = 1e-5  # m: a ship from CAD files is never quite symmetric, so her GZ upright is never quite zero


class Search(NamedTuple):
    """How closely and how far to follow a curve."""

    heel_step: float
    gz_tolerance: float  # an interval whose cubic may be further off is halved
    position_tolerance: float
    polish: bool  # evaluate at every root and peak
    enough_gz: float  # stop once both this and enough_range are reached
    enough_range: float
    hopeless_heel: float  # stop once equilibrium is known to lie beyond this
    symmetric: bool  # one side tells all
    last_heel: float  # where every curve ends
    table_tolerance: float


@step
def _lever(start: np.ndarray, end: np.ndarray, side: float) -> tuple[Cubic, float]:
    """The righting lever over an interval, and an estimate of its greatest error."""
    span = side * (end[HEEL] - start[HEEL])
    curve = cubic.through(side * start[GZ], span * start[GZ_RATE], side * end[GZ], span * end[GZ_RATE])
    work = 0.0
    for position, sign in ((start, 1.0), (end, -1.0)):
        cos_pitch, sin_pitch = math.sqrt(1.0 - position[UP] ** 2), -position[UP]
        rate = cos_pitch * position[GZ_RATE] - sin_pitch * position[PITCH_RATE] * position[GZ]
        work += 0.5 * side * cos_pitch * position[GZ] + sign * span * rate / 12.0
    mismatch = abs(work - (end[ENERGY] - start[ENERGY]) / span)
    # An error that is odd about the middle does no work, so the cubic term stands in for it.
    return curve, 3.0 * mismatch + 0.01 * abs(curve[3])


@step
def _error_at(u: float, greatest: float) -> float:
    return greatest * min(1.0, 6.0 * u * (1.0 - u))


@inlined
def _height(position: np.ndarray, vertical: int, level: int, point: np.ndarray) -> float:
    x, y, z = position[vertical], position[vertical + 1], position[vertical + 2]
    return x * point[0] + y * point[1] + z * point[2] - position[level]


@inlined
def _freeboard(start: np.ndarray, end: np.ndarray, opening: np.ndarray) -> Cubic:
    """An opening's height above the water over an interval."""
    span = end[HEEL] - start[HEEL]
    return cubic.through(
        _height(start, UP, LEVEL, opening),
        span * _height(start, UP_RATE, LEVEL_RATE, opening),
        _height(end, UP, LEVEL, opening),
        span * _height(end, UP_RATE, LEVEL_RATE, opening),
    )


@step
def _freeboard_error(curve: Cubic, u: float, lever_error: float, last_step: float) -> float:
    return _error_at(u, 3.0 * lever_error + 0.03 * abs(curve[3])) + 0.05 * last_step


@step
def _doubtful_sign(curve: Cubic, error: float, start: float) -> float:
    """Where the curve comes so near zero, without crossing it, that it might; 2 if nowhere."""
    breaks = cubic.monotone_breaks(curve)
    first, last = cubic.value(curve, 0.0), cubic.value(curve, 1.0)
    one_sign = first * last > 0.0 or min(abs(first), abs(last)) < _AS_GOOD_AS_ZERO
    for u in (breaks[1], breaks[2], 0.25 if one_sign else 1.0, 0.75 if one_sign else 1.0):
        if start < u < 1.0 and abs(cubic.value(curve, u)) < 2.0 * _error_at(u, error) - 1e-9:
            return min(0.9, max(0.1, u))
    return 2.0


@step
def _needs_sample(u: float, span: float, search: Search) -> bool:
    return search.polish and min(u, 1.0 - u) * span > _AT_A_SAMPLE


@step
def _first_rest(curve: Cubic) -> float:
    """The first u at which the lever is rising and not negative; 2 if there is none."""
    breaks = cubic.monotone_breaks(curve)
    for piece in range(3):
        low, high = cubic.value(curve, breaks[piece]), cubic.value(curve, breaks[piece + 1])
        if high > low and high >= 0.0:
            return cubic.root(curve, breaks[piece], breaks[piece + 1]) if low < -1e-12 else breaks[piece]
    return 2.0


@step
def read_curve(
    samples: np.ndarray,
    side: float,
    limit: float,
    openings: np.ndarray,
    roles: np.ndarray,
    search: Search,
    summary: np.ndarray,
) -> float:
    """Fill `summary` and return DONE, or return the heel to sample next.

    `samples` run outward from upright. No floating position is known to exist at `limit` or beyond.
    """
    at_rest = False
    rest = peak = peak_heel = peak_error = 0.0
    peak_request = DONE
    cause = -1
    for i in range(len(samples) - 1):
        start, end = samples[i], samples[i + 1]
        first, span = side * start[HEEL], side * (end[HEEL] - start[HEEL])
        curve, error = _lever(start, end, side)
        last_step = max(start[LAST_STEP], end[LAST_STEP])
        solver_error = 0.005 * last_step
        if span > SHORTEST_SPAN:
            doubt = _doubtful_sign(curve, error, 0.0)
            if error > search.gz_tolerance or doubt < 1.0:
                return first + span * (doubt if doubt < 1.0 else 0.5)

        begin = 0.0
        if not at_rest:
            begin = _first_rest(curve)
            if begin > 1.0:
                continue
            at_rest, rest = True, first + begin * span
            if _needs_sample(begin, span, search):
                return rest
            gm = cubic.slope(curve, begin) / span
            upright = i == 0 and begin == 0.0
            summary[REST_HEEL], summary[GM] = rest, gm
            summary[REST_LEVEL] = hermite(start, end, LEVEL, LEVEL_RATE, side * rest)
            summary[REST_PITCH] = hermite(start, end, PITCH, PITCH_RATE, side * rest)
            rest_error = 0.0 if upright else (_error_at(begin, error) + solver_error) / max(gm, 1e-6)
            summary[REST_HEEL_ERROR] = rest_error
            summary[LOWEST_OPENING], summary[FREEBOARD], summary[FREEBOARD_ERROR] = -1.0, np.inf, 0.0
            for k in range(len(openings)):
                if roles[k] != IGNORED:
                    height = _freeboard(start, end, openings[k])
                    if cubic.value(height, begin) < summary[FREEBOARD]:
                        summary[LOWEST_OPENING], summary[FREEBOARD] = k, cubic.value(height, begin)
                        summary[FREEBOARD_ERROR] = (
                            _freeboard_error(height, begin, error, last_step)
                            + abs(cubic.slope(height, begin)) / span * rest_error
                        )

        finish = cubic.first_descent(curve, begin + 1e-9)
        end_error = 0.0
        if finish <= 1.0:
            cause = VANISHES
            end_error = (_error_at(finish, error) + solver_error) / max(abs(cubic.slope(curve, finish)), 1e-9)
        for k in range(len(openings)):
            if roles[k] == ENDS_RANGE:
                height = _freeboard(start, end, openings[k])
                if height[0] > abs(height[1]) + abs(height[2]) + 2.0 * abs(height[3]) + 10.0 * error:
                    continue
                immersion = begin if cubic.value(height, begin) <= 0.0 else cubic.first_descent(height, begin)
                if immersion < finish:
                    finish, cause, summary[END_OPENING] = immersion, OPENING, k
                    end_error = _freeboard_error(height, finish, error, last_step) / max(
                        abs(cubic.slope(height, finish)), 1e-9
                    )
                elif span > SHORTEST_SPAN and finish > 1.0:
                    doubt = _doubtful_sign(height, _freeboard_error(height, 0.5, error, 0.0), begin)
                    if doubt < 1.0:
                        return first + span * doubt
        if cause >= 0 and _needs_sample(finish, span, search):
            return first + finish * span

        finish = min(finish, 1.0)
        breaks = cubic.monotone_breaks(curve)
        for u in (breaks[1], breaks[2], finish):
            if begin <= u <= finish and cubic.value(curve, u) > peak:
                peak, peak_heel = cubic.value(curve, u), first + u * span
                peak_request = peak_heel if _needs_sample(u, span, search) else DONE
                peak_error = error + solver_error
                if u == finish:
                    peak_error = _error_at(u, error) + solver_error + abs(cubic.slope(curve, u)) * end_error
        summary[END_HEEL], summary[END_HEEL_ERROR] = first + finish * span, end_error * span
        if cause < 0 and (
            rest > search.hopeless_heel or (peak >= search.enough_gz and first + span - rest >= search.enough_range)
        ):
            cause = ENOUGH
        if cause >= 0:
            break

    reached = side * samples[len(samples) - 1, HEEL]
    walled = limit <= search.last_heel
    if cause < 0:
        if not at_rest and reached > search.hopeless_heel:
            summary[OUTCOME] = HEELED_TOO_FAR
            return DONE
        if reached < search.last_heel - 1e-9 and limit - reached > _AT_A_SAMPLE:
            ahead = min(search.last_heel, (math.floor(reached / search.heel_step + 1e-6) + 1.0) * search.heel_step)
            return ahead if ahead < limit - 1e-9 else 0.5 * (reached + limit)
        if not at_rest:
            summary[OUTCOME] = PLUNGES if walled else CAPSIZES
            return DONE
        cause = LOSES_TRIM if walled else HEEL_LIMIT
    if peak_request != DONE:
        return peak_request
    summary[OUTCOME], summary[END_CAUSE] = AFLOAT, cause
    summary[GZ_MAX], summary[GZ_MAX_HEEL], summary[GZ_MAX_ERROR] = peak, max(peak_heel, rest), peak_error
    return DONE
