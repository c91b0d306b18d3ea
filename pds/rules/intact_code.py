"""The heeling levers and the roll of the IS Code 2008, part A, 2.3 and 3.1. The limits are in the standard is-2008."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pds.rules._checks import require_finite, require_not_negative, require_positive

GRAVITY = 9.81
KNOT = 1852.0 / 3600.0  # m/s
WIND_PRESSURE = 504.0  # Pa
GUST = 1.5  # lw2 over lw1
LAST_WEATHER_HEEL = 50.0  # degrees: area b ends here at the latest
BILGES = ("round", "sharp")
CRITERIA_SETS = ("general", "supply", "wide", "timber")

_X1 = {
    2.4: 1.0, 2.5: 0.98, 2.6: 0.96, 2.7: 0.95, 2.8: 0.93, 2.9: 0.91,
    3.0: 0.9, 3.1: 0.88, 3.2: 0.86, 3.3: 0.84, 3.4: 0.82, 3.5: 0.8,
}  # fmt: skip
_X2 = {0.45: 0.75, 0.5: 0.82, 0.55: 0.89, 0.6: 0.95, 0.65: 0.97, 0.7: 1.0}
_K = {0.0: 1.0, 1.0: 0.98, 1.5: 0.95, 2.0: 0.88, 2.5: 0.79, 3.0: 0.74, 3.5: 0.72, 4.0: 0.7}
_S = {6.0: 0.1, 7.0: 0.098, 8.0: 0.093, 12.0: 0.065, 14.0: 0.053, 16.0: 0.044, 18.0: 0.038, 20.0: 0.035}
_SHARP_K = 0.7


class Roll(NamedTuple):
    """The roll to windward in degrees, and its factors. A ship with no positive GM has no period."""

    phi1: float
    period: float | None
    k: float
    x1: float
    x2: float
    r: float
    s: float


def _look_up(table: Mapping[float, float], value: float) -> float:
    return float(np.interp(value, list(table), list(table.values())))


def wind_lever(area: float, height: float, displacement: float, pressure: float = WIND_PRESSURE) -> float:
    """lw1 in metres, from the area A and its height Z (IS Code A/2.3.2).

    >>> round(wind_lever(1520.0, 11.736842, 12300.0), 6)
    0.074516
    """
    require_not_negative("the wind area", area)
    require_not_negative("the wind area's height", height)
    require_positive("the displacement", displacement)
    require_positive("the wind pressure", pressure)
    return pressure * area * height / (1000.0 * GRAVITY * displacement)


def roll_period(length: float, breadth: float, draught: float, gm: float) -> float:
    """T in seconds, from the waterline's length and the GM after free surfaces (IS Code A/2.3.4).

    >>> round(roll_period(100.0, 20.0, 6.0, 1.055556), 4)
    15.8328
    """
    for name, value in (("the length", length), ("the breadth", breadth), ("the draught", draught), ("GM", gm)):
        require_positive(name, value)
    return 2.0 * (0.373 + 0.023 * breadth / draught - 0.043 * length / 100.0) * breadth / math.sqrt(gm)


def roll(
    *,
    length: float,
    breadth: float,
    draught: float,
    volume: float,
    kg: float,
    gm: float,
    bilge: str = "round",
    keel_area: float = 0.0,
) -> Roll:
    """phi1 (IS Code A/2.3.4). `kg` and `gm` are after free surfaces. Beyond a table its end value holds.

    >>> round(roll(length=100, breadth=20, draught=6, volume=12000, kg=7.5, gm=1.055556, bilge="sharp").phi1, 4)
    12.6181
    """
    for name, value in (("length", length), ("breadth", breadth), ("draught", draught), ("volume", volume)):
        require_positive(f"the {name}", value)
    require_finite("KG", kg)
    require_finite("GM", gm)
    require_not_negative("the bilge keels' area", keel_area)
    if bilge not in BILGES:
        raise ValueError(f"the bilge must be round or sharp, not {bilge}")
    period = roll_period(length, breadth, draught, gm) if gm > 0.0 else None
    k = _SHARP_K if bilge == "sharp" else _look_up(_K, 100.0 * keel_area / (length * breadth))
    x1, x2 = _look_up(_X1, breadth / draught), _look_up(_X2, volume / (length * breadth * draught))
    r, s = max(0.73 + 0.6 * (kg - draught) / draught, 0.0), _look_up(_S, math.inf if period is None else period)
    return Roll(109.0 * k * x1 * x2 * math.sqrt(r * s), period, k, x1, x2, r, s)


def outside_validity(breadth: float, draught: float, kg: float, period: float | None) -> Iterator[str]:
    """How a ship differs from those on which the formula for phi1 rests (IS Code A/2.3.5).

    >>> list(outside_validity(20.0, 5.0, 7.0, 12.0))
    ['B/d is 4.00, not under 3.5']
    """
    if breadth / draught >= 3.5:
        yield f"B/d is {breadth / draught:.2f}, not under 3.5"
    if not -0.3 <= round(kg / draught - 1.0, 9) <= 0.5:
        yield f"KG/d - 1 is {kg / draught - 1.0:.2f}, not from -0.3 to 0.5"
    if period is None:
        yield "there is no roll period without a positive GM"
    elif period >= 20.0:
        yield f"T is {period:.1f} s, not under 20 s"


def turning_moment(knots: float, length: float, displacement: float, kg: float, draught: float) -> float:
    """MR in kN m, at the service speed and with the waterline's length (IS Code A/3.1.2).

    >>> round(turning_moment(20.0, 100.0, 12300.0, 7.5, 6.0), 1)
    11718.8
    """
    require_not_negative("the speed", knots)
    require_finite("KG", kg)
    for name, value in (("the length", length), ("the displacement", displacement), ("the draught", draught)):
        require_positive(name, value)
    return 0.2 * (knots * KNOT) ** 2 * displacement * (kg - 0.5 * draught) / length
