"""SOLAS II-1 regulation 8: damages that a passenger ship must survive whatever its index. Lengths are metres."""

from dataclasses import dataclass

from pds.rules.editions import Edition, carries_passengers

BOW_SHARE = 0.08  # of L, from the forward perpendicular (8.1)
BOW_S = 1.0
SIDE_S = 0.9  # (8.2)

_FEW, _MANY = 36, 400
_SPECIAL_PURPOSE_FROM = 240


@dataclass(frozen=True)
class SideExtent:
    length: float
    depth: float
    across_bulkheads: bool


def covers(ship_type: str, persons: int) -> bool:
    return carries_passengers(ship_type) and (ship_type != "sps" or persons >= _SPECIAL_PURPOSE_FROM)


def bow_damage_applies(ship_type: str, persons: int) -> bool:
    """SOLAS II-1/8.1."""
    return covers(ship_type, persons) and persons >= _MANY


def minor_side_extent(count: float, length: float, breadth: float) -> SideExtent:
    """The damage of SOLAS II-1/8.3 for a number of persons, between its values at 36 and at 400.

    >>> minor_side_extent(218, 200.0, 30.0)
    SideExtent(length=4.5, depth=2.25, across_bulkheads=False)
    """
    share = min(1.0, (count - _FEW) / (_MANY - _FEW))
    few = max(0.015 * length, 3.0), max(0.05 * breadth, 0.75)
    many = max(0.03 * length, 3.0), max(0.1 * breadth, 0.75)
    return SideExtent(few[0] + share * (many[0] - few[0]), few[1] + share * (many[1] - few[1]), count >= _MANY)


def side_damage(
    edition: Edition,
    ship_type: str,
    *,
    persons: int,
    persons_in_lifeboats: int,
    ls: float,
    length: float,
    breadth: float,
) -> SideExtent | None:
    """The side damage that a ship must survive, if any (SOLAS II-1/8.2). A yacht keeps the 2009 form."""
    if not covers(ship_type, persons) or persons < _FEW:
        return None
    if edition.side_damage_on_ls or ship_type == "yacht":
        return minor_side_extent(2 * persons - min(persons_in_lifeboats, persons), ls, breadth)
    return minor_side_extent(persons, length, breadth)
