"""What the loop works on. A name that ends in `_before` is of the last accepted step, and a `gain` is its change."""

from typing import Any, NamedTuple

import numpy as np

from hydro.kernels.floating import Body

Flag = bool | np.bool_  # numba would compile a function anew for a plain True or False

SEA = 0  # the first basin, whose solid is the hull
POINT, SURFACE, DROWNED = range(3)  # a passage is a small hole, some triangles, or a pipe that runs full
SETTLES, TIME_IS_UP, GOING_ON = range(-3, 0)  # the other endings are those of `hydro.kernels.floating`

# A row of the trace holds these, then each basin's volume, each one's head, and the pressure of each one's air.
SECONDS, HEEL, PITCH, TAKEN_IN, TRACE_START = range(5)


def _record(whole: str, real: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in whole.split()] + [(name, float) for name in real.split()])


# Rooms under one water surface, which is at `head`. In a full basin the head goes on rising, as in a standpipe.
BASIN = _record(
    "first stop traps_air row",
    "capacity head head_before head_gain volume gain start reached inflow conductance stride "
    "air air_gain air_start air_reached vent pressure pressure_rate",
)
# Water runs from basin `a` to basin `b`, or back. The flow is `factor` x area x the square root of the head.
PASSAGE = _record(
    "a b shape first stop is_shut is_weir direction",
    "x y z area factor rim leak_head leak_ratio collapse_head covered_a covered_b "
    "head head_before excess excess_before flow by_a by_b by_pitch by_heel gain carried wetted_at collapsed_at",
)
PROGRESS = _record(
    "steps trials is_smooth",
    "seconds until tolerance step step_before horizon heel heel_before heel_gain pitch pitch_before pitch_gain "
    "traffic taken_in nudge lean last_heel scale reach",
)


class Network(NamedTuple):
    """A ship's basins and the passages between them."""

    basins: np.ndarray
    passages: np.ndarray
    triangles: np.ndarray  # (n, 10): three corners and the area
    body: Body  # the hull, and a pool for each other basin
    weights: np.ndarray  # of the body's solids, whose own are set to zero for a dry basin
    sums: np.ndarray  # (basins, 10): the integrals below each head
    matrix: np.ndarray  # the linear system of a Newton step, with the right side as a further column


def records(count: int, kind: np.dtype[Any]) -> Any:
    return np.zeros(count, kind).view(np.recarray)
