"""The steps that are worth keeping, and each as a flooded state whose stability can be judged."""

import numpy as np

from damage.rooms.states import State
from damage.simulation.course import Course
from damage.simulation.kernels.records import SEA
from damage.simulation.passages import OPENING, RESTRICTED

_LEVEL_WITH_THE_SEA, _TRACE = 1e-3, 1e-7  # of a basin's capacity
_LEAST_ANGLE = 0.02  # radians: the scale of heel and of pitch, if they stay smaller
_FEWEST_STEPS = 40


def telling_steps(course: Course, tolerance: float) -> np.ndarray:
    """Straight lines between these miss no volume or angle by more than the tolerance, as a share of its greatest."""
    angles = np.column_stack([course.heel, course.pitch])
    sizes = np.r_[np.abs(angles).max(axis=0).clip(_LEAST_ANGLE), course.volumes.max(axis=0).clip(1e-3)]
    values, times = np.column_stack([angles, course.volumes]) / sizes, course.seconds
    kept, spans = {0, len(times) - 1}, [(0, len(times) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first > 1:
            shares = (times[first:last, None] - times[first]) / (times[last] - times[first])
            missed = np.abs(values[first:last] - values[first] - shares * (values[last] - values[first])).max(axis=1)
            # s can change while the water runs steadily, so no span is left long.
            is_long = _FEWEST_STEPS * (times[last] - times[first]) > times[-1]
            if missed.max() > tolerance or is_long:
                middle = first + int(missed.argmax()) if missed.max() > tolerance else (first + last) // 2
                kept.add(middle)
                spans += [(first, middle), (middle, last)]
    return np.array(sorted(kept))


def _open_to_the_sea(course: Course, steps: np.ndarray) -> np.ndarray:
    """For each step and basin: whether it holds just what lies below the sea, and the sea has a way to it."""
    layout, times = course.layout, course.seconds[steps]
    is_open, is_level = np.zeros((2, len(steps), len(layout.basins)), dtype=bool)
    is_open[:, SEA] = True
    ways = [
        (ends, times >= wetted if passage.kind in (OPENING, RESTRICTED) else True)
        for passage, ends, wetted in zip(layout.passages, layout.ends, course.passages["wetted_at"], strict=True)
        if passage.kind not in (OPENING, RESTRICTED) or not np.isnan(wetted)
    ]
    for basin in {basin for ends, _ in ways for basin in ends} - {SEA}:
        capacity = layout.basin_capacity(basin)
        missing = course.below(layout.basins[basin], SEA, steps) - course.volumes[steps, basin]
        is_level[:, basin] = np.abs(missing) <= _LEVEL_WITH_THE_SEA * capacity
    count = 0
    while count != (count := int(is_open.sum())):
        for (a, b), is_wet in ways:
            is_open[:, b] |= is_open[:, a] & is_level[:, b] & is_wet
            is_open[:, a] |= is_open[:, b] & is_level[:, a] & is_wet
    return is_open


def states_at(course: Course, steps: np.ndarray) -> list[State]:
    """Rooms that stand level with the sea are lost buoyancy, as in the index. Other water is a weight that shifts."""
    layout, states = course.layout, []
    traces = _TRACE * np.array([layout.basin_capacity(basin) for basin in range(len(layout.basins))])
    # A tank that the sea has not yet changed keeps its own liquid.
    is_wet = np.abs(course.volumes[steps] - course.volumes[0]) > traces
    for volumes, opened, wet in zip(course.volumes[steps], _open_to_the_sea(course, steps), is_wet, strict=True):
        rooms = sum(layout.basins[basin] for basin in np.flatnonzero(opened).tolist())
        pools = tuple((layout.basins[n], max(float(volumes[n]), traces[n])) for n in np.flatnonzero(wet & ~opened))
        states.append(layout.arrangement.state(rooms | layout.full_tanks, layout.full_tanks)._replace(pools=pools))
    return states
