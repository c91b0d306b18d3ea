"""Doubts about where water can get in."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from damage.rooms.arrangement import DOWNFLOODING_KINDS, Opening
from hydro.cache import kept
from hydro.solid import Solid
from pds.model.findings.changes import with_openings
from pds.model.findings.kinds import Doubt
from pds.model.ship import Ship

_COAMING = 0.76  # m, the least of a ventilator under the Load Line Convention
_STATIONS = 41
_NEAR = 0.25  # of L: an opening that leads to no room stands for so much of the deck to each side
_STEEP = 0.15  # of L: how far an end may sink
_ALOFT, _ASTRAY = 0.4, 1.5  # of B, above the deck: from where an opening says nothing of the deck, and is a slip
_DECKHOUSE = 5.0  # m: neither is less than this, however narrow the ship
_OFF_CENTRE = 0.1  # of B


@kept(recent=200)
def _tops(hull: Solid, places: list[tuple[float, float]]) -> list[float]:
    """The height of the hull's top at each x and y, or of its bottom where it has none."""
    bottom, top = hull.bounds[:, 2].tolist()
    found = (hull.manifold.ray_cast((x, y, top + 1.0), (x, y, bottom)) for x, y in places)
    return [hits[0].position[2] if hits else bottom for hits in found]


def _decks_at(ship: Ship, places: list[tuple[float, float]]) -> list[tuple[float, float, float] | None]:
    """The top of the hull at each place, unless that is a bulb or a skeg."""
    draught_at = ship.conditions["ds"].loading.waterplane.draught_at
    tops = zip(places, _tops(ship.hull, places), strict=True)
    return [(x, y, z) if z > draught_at(x) else None for (x, y), z in tops]


def _above_hull(ship: Ship, breadths: float) -> float:
    return float(ship.hull.bounds[1, 2]) + max(breadths * ship.dimensions.breadth, _DECKHOUSE)


def _near_deck(ship: Ship) -> list[Opening]:
    """The openings to the sea, but for those high in the air: a funnel does not show that the deck has none."""
    outer = (one for one in ship.arrangement.openings if one.kind in DOWNFLOODING_KINDS and one.from_room is None)
    return [opening for opening in outer if opening.at[2] <= _above_hull(ship, _ALOFT)]


def _room_under(ship: Ship, point: tuple[float, float, float]) -> str | None:
    within = np.array(point) - (0.0, 0.0, 0.05)
    near = (r for r in ship.arrangement.rooms if ((r.solid.bounds[0] <= within) & (within <= r.solid.bounds[1])).all())
    return next((room.name for room in near if room.solid.manifold.winding_number(within[None])[0]), None)


def _deck_points(ship: Ship) -> list[tuple[float, float, float]]:
    """Along the middle of the uppermost deck, but for where an opening already speaks for it."""
    (aft, _, _), (forward, port, _) = ship.hull.bounds.tolist()
    middle, reach = float(ship.hull.centre[1]), _NEAR * ship.dimensions.length
    given = [one.at[0] for one in _near_deck(ship) if one.room is None]
    stations = (aft + (forward - aft) * (np.arange(_STATIONS) + 0.5) / _STATIONS).tolist()
    stations = [x for x in stations if all(abs(x - known) > reach for known in given)]
    inner, outer = (_decks_at(ship, [(x, y) for x in stations]) for y in (middle + 1e-4, 0.2 * middle + 0.8 * port))
    return [point for one, other in zip(inner, outer, strict=True) if (point := one or other)]


def _heights(planes: np.ndarray, points: Sequence[tuple[float, float, float]]) -> np.ndarray:
    """Of each point above each waterplane, whose row holds heel, pitch and level."""
    heel, pitch, level = planes.T
    up = np.column_stack([-np.sin(pitch), np.sin(heel) * np.cos(pitch), np.cos(heel) * np.cos(pitch)])
    return np.einsum("ik,jk->ij", up, np.reshape(points, (-1, 3))) - level[:, None]


def deck_under_water(
    ship: Ship, planes: np.ndarray, flooded: np.ndarray, matters: Callable[[np.ndarray], object] = np.any
) -> Iterator[Doubt]:
    """`planes` are the equilibria that earn something, and `flooded` marks the wet rooms in each.

    `matters` says whether losing the ship in the marked rows could be noticed.
    """
    size, arrangement = ship.dimensions, ship.arrangement
    sunk = ship.conditions["ds"].loading.draught + _STEEP * size.length
    ends = [(x, float(ship.hull.centre[1]), sunk) for x in (size.ap, size.fp)]
    points = [*_deck_points(ship), *ends]
    wet, found, lost = _heights(planes, points) < 0.0, [], np.zeros(len(planes), dtype=bool)
    spoken_for = {one.room for one in _near_deck(ship)} - {None}
    for column in np.flatnonzero(wet.any(axis=0)).tolist():
        room = None if points[column] in ends else _room_under(ship, points[column])
        rows = wet[:, column] & ~flooded[:, arrangement.room_numbers[room]] if room else wet[:, column]
        if rows.any() and room not in spoken_for:
            found.append(Opening(f"the deck at x = {points[column][0]:.1f} m", "weathertight", points[column], room))
            lost |= rows
    if found and matters(lost):
        fact = (
            "Some damages are survived with the uppermost deck under water over dry rooms, or with an end sunk by "
            f"{_STEEP:g} L. The ship file gives no opening there, as at x = {found[0].at[0]:.1f} m."
        )
        boxes = [(opening.at, opening.at) for opening in found]
        yield Doubt("deck-under-water", "uppermost deck", fact, partial(with_openings, openings=found), boxes)


def _with_vents(ship: Ship) -> Ship:
    size, middle = ship.dimensions, float(ship.hull.centre[1])
    places = [
        (size.ap + share * (size.fp - size.ap), middle + side * 0.25 * size.breadth)
        for share in (0.25, 0.5, 0.75)
        for side in (1.0, -1.0)
    ]
    vents = ((x, y, z + _COAMING) for x, y, z in filter(None, _decks_at(ship, places)))
    return with_openings(ship, (Opening(f"vent {n}", "unprotected", at) for n, at in enumerate(vents, start=1)))


def _mirrored(ship: Ship, openings: Sequence[Opening]) -> Ship:
    def image(opening: Opening) -> Opening:
        (x, y, z), room = opening.at, opening.room or ""
        twin = room[:-2] + {" P": " S", " S": " P"}.get(room[-2:], room[-2:])
        known = twin in ship.arrangement.room_numbers
        return replace(opening, name=f"{opening.name}, mirrored", at=(x, -y, z), room=twin if known else opening.room)

    return with_openings(ship, map(image, openings))


def given_openings(ship: Ship) -> Iterator[Doubt]:
    outer = [one for one in ship.arrangement.openings if one.kind in DOWNFLOODING_KINDS and one.from_room is None]
    if all(opening.kind != "unprotected" for opening in _near_deck(ship)):
        where = " near the hull" if any(opening.kind == "unprotected" for opening in outer) else ""
        fact = f"No unprotected opening is given{where}, so downflooding never ends a range."
        yield Doubt("no-openings", "unprotected", fact, _with_vents)
    low, high = ship.hull.bounds
    margin = 0.05 * (high - low)
    for opening in outer:
        at = np.array(opening.at)
        if ((at < low - margin) | (at > high + margin))[:2].any() or at[2] > _above_hull(ship, _ASTRAY):
            fact = f"Opening '{opening.name}' at {list(opening.at)} lies away from the hull, so it may never go under."
            yield Doubt("stray-opening", opening.name, fact)
    for kind in DOWNFLOODING_KINDS:
        aside = [one for one in outer if one.kind == kind and abs(one.at[1]) > _OFF_CENTRE * ship.dimensions.breadth]
        if len({opening.at[1] > 0.0 for opening in aside}) == 1:
            side = "port" if aside[0].at[1] > 0.0 else "starboard"
            fact = f"Of the {kind} openings that lie off the centreline, all are to {side}."
            yield Doubt(
                "one-sided-openings",
                kind,
                fact,
                partial(_mirrored, openings=aside),
                [(one.at, one.at) for one in aside],
            )
