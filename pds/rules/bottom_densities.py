"""How bottom breaches are distributed, by IMO's statistics of tankers (MEPC.110(49), 5.2.3) or by the user's own."""

from dataclasses import dataclass

import numpy as np

# Points (fraction, density) joined by straight lines. A fraction that comes twice is a step.
Density = tuple[tuple[float, float], ...]
# Each one in words, and what it is a fraction of.
VARIABLES = {
    "along": ("location along", "Lpp"),
    "length": ("length", "Lpp"),
    "across": ("location across", "B"),
    "width": ("width", "B"),
    "penetration": ("penetration", "D"),
}


@dataclass(frozen=True)
class BottomDensities:
    """Five independent variables. A location is that of the breach's centre."""

    along: Density = ((0.0, 0.2), (0.5, 0.6), (1.0, 2.6))  # of Lpp, from the aft perpendicular
    length: Density = ((0.0, 4.5), (0.3, 0.501), (0.3, 0.5), (0.8, 0.5))  # of Lpp
    across: Density = ((0.0, 1.0), (1.0, 1.0))  # of B, from starboard
    width: Density = ((0.0, 4.0), (0.3, 0.4), (0.9, 0.4), (1.0, 1.6))  # of B
    penetration: Density = ((0.0, 14.5), (0.1, 1.1), (0.3, 1.1))  # of D
    depth: float | None = None  # D in metres, if it is not the height of the bulkhead deck
    own: tuple[str, ...] = ()  # the variables that the ship file gives


def areas(density: Density) -> np.ndarray:
    """Under each straight piece."""
    at, height = np.array(density).T
    return 0.5 * np.diff(at) * (height[:-1] + height[1:])


def quantiles(density: Density, shares: np.ndarray) -> np.ndarray:
    """The inverse of the distribution, with the density scaled to an area of 1.

    >>> quantiles(((0.0, 0.0), (1.0, 5.0)), np.array([0.0, 0.25, 1.0])).tolist()
    [0.0, 0.5, 1.0]
    """
    (at, height), pieces = np.array(density).T, areas(density)
    filled = np.flatnonzero(pieces > 0.0)
    before = (np.cumsum(pieces) - pieces)[filled] / pieces.sum()
    place = np.searchsorted(before, shares, "right") - 1
    piece = filled[place]
    within = (shares - before[place]) * pieces.sum() / pieces[piece]
    start = height[piece] / (height[piece] + height[piece + 1])
    # This form of the quadratic's root holds for a level piece too.
    divisor = start + np.sqrt(np.maximum(start**2 + (1.0 - 2.0 * start) * within, 0.0))
    return at[piece] + np.diff(at)[piece] * within / np.maximum(divisor, 1e-300)
