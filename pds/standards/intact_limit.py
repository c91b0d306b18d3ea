"""The least GM that meets the intact criteria."""

from typing import NamedTuple

from pds.model.ship import Ship
from pds.standards.catalogue import INTACT
from pds.standards.standard_limit import StandardLimit


class IntactLimit(NamedTuple):
    gm: float | None  # None if no GM suffices
    criterion: str


def intact_limit(ship: Ship, draught: float, trim: float) -> IntactLimit:
    """To the millimetre. The search ends with G at the baseline."""
    least = StandardLimit(ship, INTACT).at(draught, [trim], ship.conditions["ds"].loading.gm).least
    return IntactLimit(least.gm, least.criterion)
