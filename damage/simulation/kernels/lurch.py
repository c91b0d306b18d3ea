"""Float the ship with the water that she holds. Where her position has ceased to be stable, she goes to the next."""

import math
from typing import Any

import numpy as np

from damage.simulation.kernels.balance import TRACE
from damage.simulation.kernels.records import SEA, Network
from hydro.kernels.floating import (
    AFLOAT,
    CAPSIZES,
    EVALUATION_SIZE,
    FAILED,
    GZ,
    GZ_RATE,
    HEEL,
    LEVEL,
    PITCH,
    POSITION_SIZE,
    SINKS,
    can_float,
    predict,
    settle,
)
from hydro.kernels.jit import scratch, step
from hydro.kernels.tree import Trees

_FIRST_STEP, _LONGEST_STEP = 1e-4, math.radians(1.0)
_POISED = 1e-6  # of the depth: a lever so small does not decide which way she falls
_CLOSE = 1e-8  # radians, and a share of the depth


@step
def _load(network: Network) -> None:
    for basin in network.basins[1:]:
        is_wet = basin.volume > TRACE * basin.capacity
        for part in range(basin.first, basin.stop):
            network.body.weights[part] = network.weights[part] if is_wet else 0.0
            network.body.pool_volumes[part] = basin.volume if is_wet else 0.0
            network.body.pool_levels[part] = basin.head


@step
def _adopt(network: Network, progress: Any, position: np.ndarray) -> None:
    sinkage = position[LEVEL] - network.basins[SEA].head
    progress.heel, progress.pitch = position[HEEL], position[PITCH]
    for basin in network.basins:
        if basin.first == 0 or basin.volume >= (1.0 - TRACE) * basin.capacity:
            basin.head += sinkage
        else:
            is_wet = basin.volume > TRACE * basin.capacity
            basin.head = network.body.pool_levels[basin.first] if is_wet else -progress.reach


@step
def lurch(trees: Trees, network: Network, progress: Any) -> int:
    """Follow the heeling moment to the first stable position. A ship that is lost keeps her last one."""
    _load(network)
    if not can_float(trees, network.body):
        return SINKS
    position, evaluation = scratch(POSITION_SIZE), scratch(EVALUATION_SIZE)
    heel, level, pitch = progress.heel, network.basins[SEA].head, progress.pitch
    low, high, stride, close = -np.inf, np.inf, _FIRST_STEP, _CLOSE * progress.scale
    for _ in range(400):
        outcome = settle(trees, network.body, heel, level, pitch, 10.0 * close, position, evaluation, np.bool_(False))
        if outcome != AFLOAT:
            return outcome
        lever, rate = position[GZ] - progress.nudge, position[GZ_RATE]
        if (rate > 0.0 and abs(lever) <= _CLOSE * rate) or high - low < _CLOSE:
            _adopt(network, progress, position)
            return AFLOAT if abs(heel) <= progress.last_heel else CAPSIZES
        is_poised = rate <= 0.0 and abs(lever) <= _POISED * progress.scale and abs(heel) <= _FIRST_STEP
        way = progress.lean if is_poised else -math.copysign(1.0, lever)
        if way * heel > progress.last_heel:
            return CAPSIZES
        low, high = (heel, high) if way > 0.0 else (low, heel)
        heel += way * (min(abs(lever) / rate, _LONGEST_STEP) if rate > 0.0 else stride)
        stride = min(3.0 * stride, _LONGEST_STEP)
        if not low < heel < high:
            heel = 0.5 * (low + high)
        level, pitch = predict(position, position, heel)
    return FAILED
