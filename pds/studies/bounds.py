"""The positions that an optimisation may give a bulkhead or deck."""

import math
from collections.abc import Iterable
from typing import Any

from scipy.optimize import brentq

from hydro.errors import InputError, errors_in
from pds.studies.axes import Axis, axis_of
from pds.studies.handles import GivenShip, Handle
from pds.studies.planes import SAME_PLANE
from pds.values.expressions import FrameTable
from pds.values.frames import ListedFrames
from pds.values.ranges import steps

DEFAULT_STEP = 0.1  # m
DEFAULT_REACH = 1 / 3  # of the way to the next bulkhead, so that a room keeps a third of its length
_FARTHEST_FRAME = 1e13


def _frames_between(frames: FrameTable | ListedFrames, low: float, high: float) -> list[str]:
    if isinstance(frames, ListedFrames):
        return [f"#{name}" for name in frames.between(low, high)]

    def frame_at(x: float) -> float:
        return brentq(lambda frame: frames.position(frame) - x, -_FARTHEST_FRAME, _FARTHEST_FRAME, maxiter=500)

    first, last = math.ceil(frame_at(low) - 1e-6), math.floor(frame_at(high) + 1e-6)
    return [f"#{frame:g}" for frame in steps(first, last, 1)] if first <= last else []


def _snapped(handle: Handle, ends: list[str], given: GivenShip) -> list[Any]:
    low, high = sorted(map(given.number, ends))
    if given.scope.frames and (any("#" in end for end in ends) or given.moves_bulkhead(handle)):
        if frames := _frames_between(given.scope.frames, low, high):
            return frames
        raise InputError(f"no frame lies from {low:g} to {high:g}. Widen the bounds, or give LOW:HIGH:STEP.")
    return steps(low, high, DEFAULT_STEP)


def free_axis(name: str, bounds: str | Iterable[Any], given: GivenShip) -> Axis:
    """From LOW:HIGH, which snaps a bulkhead to the frames, or from any values that a sweep takes. They come rising."""
    handle = given.handle(name)
    place = f"{given.path}: the bounds of {name:.200}"
    if isinstance(bounds, str) and bounds.count(":") == 1 and "," not in bounds:
        with errors_in(place):
            bounds = _snapped(handle, bounds.split(":"), given)
    settings = axis_of(handle, bounds, given).settings
    with errors_in(place):
        by_value = dict(sorted({given.number(setting): setting for setting in settings}.items()))
    return Axis(handle, tuple(by_value.values()), tuple(by_value))


def _round_step(length: float) -> float:
    """About a two-hundredth of the length.

    >>> _round_step(120), _round_step(27)
    (0.5, 0.1)
    """
    unit = 10.0 ** math.floor(math.log10(length / 200))
    return max(unit * size for size in (1, 2, 5) if unit * size <= length / 200 + 1e-12)


def transverse_bulkheads(given: GivenShip) -> tuple[list[Axis], str]:
    """What moves if nothing is asked for, and the same in words."""
    aft, forward = given.ship.dimensions.terminals
    inside = [one for one in given.limits if one.axis == "x" and aft + SAME_PLANE < one.position < forward - SAME_PLANE]
    planes = [aft]
    for position in sorted({limit.position for limit in inside}):
        if position - planes[-1] > 2 * SAME_PLANE:
            planes.append(position)
    planes.append(forward)
    frames, step, axes = given.scope.frames, _round_step(forward - aft), []
    for before, x, after in zip(planes, planes[1:], planes[2:], strict=False):
        walls = [limit for limit in inside if limit.is_wall and abs(limit.position - x) <= SAME_PLANE]
        # A limit of one room alone borders on a gap or on a mesh, which would not move with it.
        if len(walls) < 2 and not any(wall.is_drawn for wall in walls):
            continue
        low, high = x - DEFAULT_REACH * (x - before), x + DEFAULT_REACH * (after - x)
        choices: list[Any] = (
            _frames_between(frames, low, high) if frames else [*steps(x, low, step), *steps(x, high, step)]
        )
        on_frame = frames and _frames_between(frames, x, x)
        axis = free_axis(f"x@{on_frame[0] if on_frame else format(x, '.10g')}", choices or [x], given)
        if axis.values != (x,):
            axes.append(axis)
    if not axes:
        raise InputError(
            f"{given.path}: no transverse bulkhead between two typed rooms, or flat in [structure], can move. "
            "Say what may, with --free KEY=LOW:HIGH."
        )
    return axes, (
        f"Nothing was set free, so the {len(axes)} transverse bulkheads are: each may move a third of the way to its "
        f"neighbours, {'from frame to frame' if frames else f'in steps of {step:g} m'}. --free chooses otherwise."
    )
