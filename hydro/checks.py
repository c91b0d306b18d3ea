"""Checks on the numbers and units that callers pass in."""

import math
from collections.abc import Iterable

import numpy as np

from hydro.errors import InputError

MOST_HEELS = 10_000
METRES_PER_UNIT = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
# A CAD file may declare further units, which a user cannot give.
METRES_PER_CAD_UNIT = METRES_PER_UNIT | {"um": 1e-6, "dm": 0.1, "km": 1000.0, "yd": 0.9144, "survey ft": 1200 / 3937}


def positive(name: str, value: float) -> float:
    if not (math.isfinite(value) and value > 0.0):
        raise InputError(f"{name} is {value}. Give a number above zero.")
    return float(value)


def unit_name(text: str) -> str:
    """
    >>> unit_name("MM")
    'mm'
    """
    if text.strip().lower() not in METRES_PER_UNIT:
        raise InputError(f"units is '{text}'. Use one of: {', '.join(METRES_PER_UNIT)}.")
    return text.strip().lower()


def water_density(name: str, value: float) -> float:
    if not 0.5 <= value <= 2.0:
        raise InputError(f"{name} is {value:g}. Give tonnes per cubic metre, such as 1.025.")
    return float(value)


def point(name: str, values: Iterable[float]) -> tuple[float, float, float]:
    numbers = [float(value) for value in values]
    if len(numbers) != 3 or not all(map(math.isfinite, numbers)):
        raise InputError(f"{name} is {numbers}. Give three finite numbers: x, y and z.")
    return numbers[0], numbers[1], numbers[2]


def heel_angles(heels: Iterable[float], name: str = "heels") -> np.ndarray:
    angles = np.fromiter(heels, dtype=float)
    # For the usual few angles, a plain loop is quicker than numpy.
    if not 0 < len(angles) <= MOST_HEELS or not all(-180.0 <= angle <= 180.0 for angle in angles.tolist()):
        raise InputError(f"{name}: give 1 to {MOST_HEELS} angles, in degrees from -180 to 180.")
    return angles
