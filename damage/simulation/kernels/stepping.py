"""The loop in time: backward differences of second order, with steps that adapt to the tolerance.

A step is of first order after a jolt, and where the second would carry a basin past full or dry.
"""

import math
from typing import Any

import numpy as np

from damage.simulation.kernels.air import find_vents, free_space
from damage.simulation.kernels.balance import BALANCED, TRACE, UNSTABLE, UPRIGHT, balance, would_stay
from damage.simulation.kernels.flow import LINEAR_HEAD
from damage.simulation.kernels.lurch import lurch
from damage.simulation.kernels.records import (
    GOING_ON,
    HEEL,
    PITCH,
    SEA,
    SECONDS,
    SETTLES,
    TAKEN_IN,
    TIME_IS_UP,
    TRACE_START,
    Flag,
    Network,
)
from hydro.kernels.floating import AFLOAT, CAPSIZES, FAILED, PLUNGE_PITCH, PLUNGES
from hydro.kernels.integrals import earth_axes
from hydro.kernels.jit import kernel, step
from hydro.kernels.tree import Trees

_LARGEST_TURN = math.radians(1.0)  # in one step; twice this is refused
_OF_THE_WATER = 0.05  # a step's error is measured against what it moves, and this share of what is there
_LEAST_WATER = 0.02  # of the capacity, in place of less
# In linear heads. The exponential tail passes the first just when the square root would have reached zero.
# Water that spills over a sill never quite stops.
_AT_REST, _SPILL_AT_REST = math.exp(-2.0), 10.0
_NUDGE, _NUDGED_HEEL = 1e-5, 0.01  # a lever as a share of the depth, and the heel up to which it acts
_TOGETHER = 1e-3  # of a step
_SHORTEST_STEP, _FOR_EVER = 1e-9, 1e7  # s


@step
def _begin(network: Network, progress: Any, is_held: Flag) -> float:
    """Predict the end of the step and set each basin's base. Returns the share of the last gain that is in the base."""
    ratio = progress.step / progress.step_before if progress.is_smooth and not is_held else 0.0
    memory = ratio**2 / (1.0 + 2.0 * ratio)
    for basin in network.basins[1:]:
        trace, base = TRACE * basin.capacity, basin.volume + memory * basin.gain
        if not min(0.0, basin.volume) - trace <= base <= max(basin.capacity, basin.volume) + trace:
            memory = 0.0
    progress.heel = progress.heel_before + ratio * progress.heel_gain
    progress.pitch = progress.pitch_before + ratio * progress.pitch_gain
    for basin in network.basins:
        basin.head = max(-progress.reach, basin.head_before + ratio * basin.head_gain)
        basin.start, basin.air_start = basin.volume + memory * basin.gain, basin.air + memory * basin.air_gain
    return memory


@step
def _errors(network: Network, progress: Any, memory: float) -> tuple[float, float]:
    """The factors by which the step could grow: by its error, and for straight lines to join the results."""
    error = bend = 1e-12
    for basin in network.basins[1:]:
        gain, water = basin.reached - basin.volume, max(basin.reached, _LEAST_WATER * basin.capacity)
        if not progress.is_smooth:
            error = max(error, (abs(gain) / (progress.tolerance * _OF_THE_WATER * basin.capacity)) ** 2)
            continue
        curve = gain - progress.step * basin.inflow
        missed = 0.5 * curve
        if memory > 0.0:
            foreseen = (basin.inflow * progress.step_before - basin.gain) * (progress.step / progress.step_before) ** 2
            missed = 0.4 * (curve - foreseen)
        error = max(error, abs(missed) / (progress.tolerance * (abs(gain) + _OF_THE_WATER * water)))
        bend = max(bend, abs(curve) / (4.0 * progress.tolerance * water))
    return error ** (-0.4 if memory > 0.0 else -0.5), bend**-0.5


@step
def _is_at_rest(network: Network, linear: float) -> bool:
    for passage in network.passages:
        is_ebbing = passage.is_weir and passage.excess <= min(passage.excess_before, _SPILL_AT_REST * linear)
        if passage.excess > _AT_REST * linear and not is_ebbing:
            return False
    escaping = 0.0
    for basin in network.basins:
        escaping = max(escaping, basin.pressure if basin.vent > 0.0 else 0.0)
    return escaping <= linear


@step
def _giving_way(passage: Any) -> float:
    """The share of the step after which a door's head passed that of its collapse, or infinity."""
    if not (passage.is_shut and passage.head >= passage.collapse_head and passage.head > 0.0):
        return np.inf
    return max(0.0, passage.collapse_head - passage.head_before) / max(passage.head - passage.head_before, 1e-12)


@step
def _first_to_give_way(network: Network) -> float:
    first = np.inf
    for passage in network.passages:
        first = min(first, _giving_way(passage))
    return first


@step
def _accept(network: Network, progress: Any, memory: float, span: float) -> None:
    """Book the step's water, and let the first door collapse. That may relieve the others."""
    first = _first_to_give_way(network)
    progress.seconds = min(progress.seconds + progress.step, progress.until)
    progress.step_before, progress.is_smooth, progress.traffic = progress.step, 1, 0.0
    for passage in network.passages:
        passage.gain, passage.excess_before = memory * passage.gain + span * passage.flow, passage.excess
        passage.carried += abs(passage.gain)
        progress.traffic += abs(passage.flow)
        progress.taken_in += passage.gain if passage.a == SEA else 0.0
        if _giving_way(passage) < first + _TOGETHER:
            passage.is_shut, passage.collapsed_at, progress.is_smooth = 0, progress.seconds, 0
        passage.head_before = passage.head
        if passage.flow != 0.0 and math.isnan(passage.wetted_at):
            passage.wetted_at = progress.seconds
    for basin in network.basins[1:]:
        basin.gain, basin.inflow = basin.reached - basin.volume, (basin.reached - basin.start) / span
        basin.volume = basin.reached
        air = basin.air_reached if basin.pressure > 0.0 else free_space(basin, basin.volume)
        basin.air_gain, basin.air = air - basin.air, air
        if basin.vent == 0.0:
            basin.air, basin.air_gain = max(basin.air - basin.air_gain, free_space(basin, basin.volume)), 0.0


@step
def _record(network: Network, progress: Any, air_speed: float, row: np.ndarray) -> None:
    """Write the present state to a row of the trace, and make it the start of the next step."""
    progress.heel_gain, progress.heel_before = progress.heel - progress.heel_before, progress.heel
    progress.pitch_gain, progress.pitch_before = progress.pitch - progress.pitch_before, progress.pitch
    row[SECONDS], row[HEEL], row[PITCH] = progress.seconds, progress.heel, progress.pitch
    row[TAKEN_IN], count = progress.taken_in, len(network.basins)
    for number in range(count):
        basin = network.basins[number]
        basin.head_gain = basin.head - basin.head_before if basin.head_before > -progress.reach else 0.0
        basin.head_before = basin.head
        row[TRACE_START + number], row[TRACE_START + count + number] = basin.volume, basin.head
        row[TRACE_START + 2 * count + number] = basin.pressure
    if air_speed > 0.0:
        find_vents(network, earth_axes(progress.heel, progress.pitch)[2], progress.scale, air_speed)
    progress.steps += 1


@step
def _nudge(progress: Any) -> None:
    """A ship that is poised upright is given a hair of a heeling lever, as any real one has."""
    if abs(progress.heel_before) < _NUDGED_HEEL and progress.nudge == 0.0:
        way = progress.lean if abs(progress.heel_before) < UPRIGHT else math.copysign(1.0, progress.heel_before)
        progress.nudge = way * _NUDGE * progress.scale


@step
def _advance(trees: Trees, network: Network, progress: Any, atmosphere: float, little: float) -> int:
    """Take one step, as long as the tolerance allows. `little` is water that may enter while the ship is held still."""
    is_held: Flag = np.bool_(False)
    linear = LINEAR_HEAD * progress.scale
    while progress.step >= _SHORTEST_STEP * max(1.0, 1e-3 * progress.seconds):
        sharp = 0.25 * progress.tolerance * progress.seconds + _SHORTEST_STEP * 1e3  # how closely events are timed
        ahead = progress.horizon - progress.seconds
        progress.step = min(progress.step, max(0.5 * ahead, sharp), progress.until - progress.seconds)
        memory = _begin(network, progress, is_held)
        span, foreseen = progress.step - memory * progress.step_before, progress.heel
        found = balance(trees, network, progress, span, atmosphere, is_held)
        turn = max(abs(progress.heel - progress.heel_before), abs(progress.pitch - progress.pitch_before))
        # With a loll there is a stable position on either side, and she must keep to her own.
        has_crossed = max(progress.heel * foreseen, progress.heel * progress.heel_before) < -((10.0 * UPRIGHT) ** 2)
        if found != BALANCED or has_crossed or turn > 2.0 * _LARGEST_TURN:
            if found == UNSTABLE:
                _nudge(progress)
            if not is_held and progress.step * progress.traffic <= little:
                is_held = np.bool_(True)
            else:
                progress.step *= 0.3
            continue
        by_error, by_bend = _errors(network, progress, memory)
        if by_error < 1.0 and progress.step > 0.01 * sharp:
            progress.step *= max(0.1 if progress.is_smooth else 1e-3, 0.8 * by_error)
            continue
        is_at_rest = not is_held and _is_at_rest(network, linear)
        if progress.step > sharp and progress.traffic > 0.0 and (is_at_rest or _first_to_give_way(network) < np.inf):
            if progress.horizon > progress.seconds + progress.step:
                progress.horizon = progress.seconds + progress.step
            progress.step = max(0.5 * progress.step, sharp)
            continue

        traffic = progress.traffic
        _accept(network, progress, memory, span)
        growth = min(2.0, max(0.5, min(0.85 * by_error, by_bend)), _LARGEST_TURN / max(turn, 1e-12))
        if progress.traffic < traffic:
            # As the flow dies away the error in volume says little about the time.
            ebb = 6.0 * math.sqrt(progress.tolerance) * progress.traffic / (traffic - progress.traffic)
            growth = min(growth, max(0.5, ebb))
        progress.step = max(growth * progress.step, 0.01 * sharp)
        if progress.seconds >= progress.horizon or not progress.is_smooth:
            progress.horizon = np.inf
        if is_held:
            progress.is_smooth = 0
            return lurch(trees, network, progress)
        if is_at_rest and progress.is_smooth:
            if not would_stay(network, progress, _FOR_EVER, atmosphere):
                _nudge(progress)
            elif progress.nudge == 0.0:
                return SETTLES
            else:
                progress.nudge = 0.0
        if abs(progress.heel) > _NUDGED_HEEL:
            progress.nudge = 0.0
        if abs(progress.pitch) > PLUNGE_PITCH:
            return PLUNGES
        return CAPSIZES if abs(progress.heel) > progress.last_heel else AFLOAT
    return FAILED


@kernel
def follow(
    trees: Trees, network: Network, state: np.ndarray, air: tuple[float, float], little: float, trace: np.ndarray
) -> tuple[int, int]:
    """Go on until the flooding ends or as many steps are tried as `trace` has rows. Returns how, and the rows written.

    `air` is the pressure of the atmosphere as a head, and the `air_speed` of `find_vents`, or 0 if no air is trapped.
    """
    progress = state[0]
    enough = progress.trials + len(trace)
    for row in range(len(trace)):
        ending = (
            _advance(trees, network, progress, air[0], little) if progress.steps else lurch(trees, network, progress)
        )
        if ending == FAILED and progress.steps:
            return FAILED, row
        _record(network, progress, air[1], trace[row])
        if ending != AFLOAT:
            return ending, row + 1
        if progress.seconds >= progress.until * (1.0 - 1e-9):
            return TIME_IS_UP, row + 1
        if progress.trials >= enough:
            return GOING_ON, row + 1
    return GOING_ON, len(trace)
