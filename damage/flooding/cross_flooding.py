"""Cross-flooding times by resolution MSC.362(92). Areas are m2, volumes m3, heads m and times s."""

import math
from collections.abc import Iterable

GRAVITY = 9.81
DISCHARGE = 0.6  # F of a plain hole
AIR_OVER_WATER = 1.222 / 1025.0
_AMPLE_AIR_PIPES = 0.1  # of the flow area


def pipe_friction(length: float, diameter: float) -> float:
    """The loss coefficient of a straight pipe.

    >>> round(pipe_friction(21.0, 0.39), 2)
    1.08
    """
    return 0.02 * length / diameter


def equivalent_diameter(area: float, perimeter: float) -> float:
    """Of the round pipe that stands for a pipe of another section."""
    return 4.0 * area / perimeter


def duct_bay_loss(length: float, manholes: int) -> float:
    """The loss coefficient of one bay of a structural duct, between girders with one or two manholes.

    >>> round(duct_bay_loss(12.0, 1), 3), round(duct_bay_loss(2.0, 2), 3)
    (0.903, 1.765)
    """
    if manholes == 1:
        return 0.6718 * length**0.119 if length < 12.0 else 0.903
    return 1.7968 * length**-0.026 if length < 12.0 else 1.684


def series_loss(sections: Iterable[tuple[float, float]]) -> float:
    """The loss coefficient of (area, k) sections in series, referred to the first one's area.

    >>> series_loss([(0.2, 1.0), (0.1, 0.5)])
    3.0
    """
    listed = list(sections)
    return sum(loss * (listed[0][0] / area) ** 2 for area, loss in listed)


def in_series(first: float, second: float) -> float:
    """The conductance of two devices through which the same water passes, each with its own outlet.

    >>> round(in_series(3.0, 4.0), 9)
    2.4
    """
    return first * second / math.hypot(first, second)


def air_loss(flow_area: float, air_pipe_area: float, air_pipe_loss: float) -> float:
    """What the back-pressure of escaping air adds to the loss coefficient."""
    if air_pipe_area >= _AMPLE_AIR_PIPES * flow_area:
        return 0.0
    return air_pipe_loss * AIR_OVER_WATER * (flow_area / air_pipe_area) ** 2


def speed_factor(loss: float) -> float:
    """F, from the sum of the loss coefficients without the outlet's.

    >>> round(speed_factor(2.39), 2)
    0.54
    """
    return 1.0 / math.sqrt(loss + 1.0)


def equalisation_time(volume: float, conductance: float, head: float, final_head: float = 0.0) -> float:
    """The time for `volume` to cross. `conductance` is S F, summed over devices in parallel.

    >>> round(equalisation_time(365.0, 0.12 * 0.54, 5.3, 1.5))
    721
    """
    return 2.0 * volume / conductance / math.sqrt(2.0 * GRAVITY * head) / (1.0 + math.sqrt(final_head / head))
