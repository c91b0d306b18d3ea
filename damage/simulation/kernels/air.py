"""Trapped air: an isothermal ideal gas. It leaves by any part of a passage that the basin's water has not covered.

Its amount is its volume at the pressure of the atmosphere, and its pressure is a head of sea water above that.
"""

import math
from typing import Any

import numpy as np

from damage.simulation.kernels.flow import LINEAR_HEAD, share_below
from damage.simulation.kernels.records import Network
from hydro.kernels.integrals import Vector
from hydro.kernels.jit import step

_GULP = 0.005  # of the ship's depth
CUSHION = 1e-5  # of the capacity: air that never leaves, so that a full basin's pressure stays defined


@step
def free_space(basin: Any, water: float) -> float:
    return max(basin.capacity - water, 0.0) + CUSHION * basin.capacity


@step
def press(basin: Any, water: float, span: float, atmosphere: float) -> None:
    """Set the pressure over some water, after the air has been escaping for `span` seconds."""
    space = free_space(basin, water)
    surplus, escape = atmosphere * (basin.air_start - space), atmosphere * span * basin.vent
    basin.pressure, basin.pressure_rate, basin.air_reached = 0.0, 0.0, space
    if surplus > 0.0:
        # The root of the pressure solves: space x root^2 + escape x root = surplus.
        root = 2.0 * surplus / (escape + math.sqrt(escape**2 + 4.0 * space * surplus))
        basin.pressure = root**2
        basin.pressure_rate = 2.0 * root * (atmosphere + basin.pressure) / (2.0 * space * root + escape)
        basin.air_reached = space * (1.0 + basin.pressure / atmosphere)


@step
def _covered(passage: Any, triangles: np.ndarray, up: Vector, level: float, before: float, scale: float) -> float:
    """Once covered, a passage stays so until the water is well below its top. The air then leaves in one gulp."""
    margin = _GULP if before == 1.0 else LINEAR_HEAD
    share = share_below(passage, triangles, up, level + margin * scale)
    return 1.0 if share > 1.0 - 1e-9 else share


@step
def find_vents(network: Network, up: Vector, scale: float, air_speed: float) -> None:
    """`air_speed` is how many times faster than water air runs under the same pressure."""
    for basin in network.basins:
        basin.vent = 0.0
    for passage in network.passages:
        open_share = passage.leak_ratio if passage.is_shut else 1.0
        for end in range(2):
            basin = network.basins[passage.b if end else passage.a]
            if basin.traps_air:
                before = passage.covered_b if end else passage.covered_a
                covered = _covered(passage, network.triangles, up, basin.head, before, scale)
                basin.vent += air_speed * passage.factor * passage.area * open_share * (1.0 - covered)
                if end:
                    passage.covered_b = covered
                else:
                    passage.covered_a = covered
