"""SOLAS II-1/8-1: the systems of a passenger ship must work on after any one watertight compartment floods."""

from pds.rules.reg8_passenger_ships import covers

LEAST_LENGTH, FEWEST_FIRE_ZONES = 120.0, 3

# Those of SOLAS II-2/21.4.
ESSENTIAL_SYSTEMS = (
    "propulsion",
    "steering",
    "navigation",
    "fuel transfer and service",
    "internal and external communication",
    "the fire main",
    "fixed fire extinguishing",
    "fire and smoke detection",
    "bilge and ballast",
    "powered watertight and semi-watertight doors",
    "support of the safe areas",
    "flooding detection",
)


def applies(ship_type: str, persons: int, length: float, main_vertical_zones: int | None) -> bool | None:
    """SOLAS II-1/8-1.1. None if it turns on the number of main vertical zones, and that is not known.

    >>> [applies("passenger", 500, *size) for size in ((120.0, None), (90.0, None), (90.0, 2), (90.0, 3))]
    [True, None, False, True]
    """
    if not covers(ship_type, persons):
        return False
    if length >= LEAST_LENGTH:
        return True
    return None if main_vertical_zones is None else main_vertical_zones >= FEWEST_FIRE_ZONES
