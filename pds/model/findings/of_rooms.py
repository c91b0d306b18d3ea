"""Doubts about the shapes of the hull and the rooms."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from manifold3d import Manifold

from damage.rooms.arrangement import Room
from damage.rooms.connections import OPEN, Connection
from damage.rooms.cutting import RoomSolid, bounds_of, cut_rooms, room_of
from damage.rooms.films import thick_parts
from damage.rooms.gaps import spaces_in_no_room
from damage.rooms.hull_cuts import cut_hull
from damage.rooms.regions import Box, Region, Shape, Space
from hydro.cache import kept
from hydro.flotation import Waterplane
from hydro.repair.bodies import is_one_surface
from hydro.repair.log import counted, figure, place
from hydro.solid import Solid
from pds.model.findings.changes import divided, rearranged, room_named, with_connections
from pds.model.findings.kinds import Doubt
from pds.model.ship import Ship
from pds.rules.reg7_3_permeability import TANK_PURPOSES, permeability_of

_SPECK = 1e-3  # of a room's volume
_HEADROOM = 0.3  # m: what rises less above the bulkhead deck is its camber
# Of the waterplane at ds: the least that the uppermost deck has, and the most that a thin part above it has.
_DECK, _THIN = 0.3, 0.01
_TALL = 2.0  # m
_LEVELS = 40


def _as_voids(ship: Ship, spaces: Sequence[Solid]) -> Ship:
    voids = (
        Room(f"Space {number} in no room", "void", permeability_of("void"), room_of(space, ship.hull))
        for number, space in enumerate(spaces, start=1)
    )
    return replace(rearranged(ship, rooms=(*ship.arrangement.rooms, *voids)), unassigned_volume=0.0)


def no_room(ship: Ship) -> Iterator[Doubt]:
    if (volume := ship.unassigned_volume) and (spaces := spaces_in_no_room(ship.arrangement)):
        where = "It lies" if len(spaces) == 1 else f"The largest of {len(spaces)} such spaces lies"
        fact = (
            f"{volume:.1f} m³ of the hull ({volume / ship.hull.volume:.1%}) is within reach of a damage but in no "
            f"room, so it stays buoyant. {where} at {place(spaces[0].bounds)}."
        )
        yield Doubt(
            "no-room", f"{volume:.1f} m3", fact, partial(_as_voids, spaces=spaces), [one.bounds for one in spaces]
        )


def _parts(solid: RoomSolid) -> list[Manifold]:
    return [part for part in thick_parts(solid.manifold, solid.tolerance) if part.volume() > _SPECK * solid.volume]


@kept(recent=3000)
def _bounds_of_parts(solid: RoomSolid) -> list[np.ndarray]:
    return [solid.bounds] if is_one_surface(solid) else list(map(bounds_of, _parts(solid)))


def _apart(ship: Ship, name: str) -> Ship:
    return divided(ship, name, _parts(room_named(ship, name).solid))[0]


def parted_rooms(ship: Ship) -> Iterator[Doubt]:
    for room in ship.arrangement.rooms:
        if len(parts := _bounds_of_parts(room.solid)) > 1:
            fact = (
                f"Room '{room.name}' is in {len(parts)} separate parts, which flood together at once. The largest two "
                f"lie at {place(parts[0])} and at {place(parts[1])}."
            )
            yield Doubt("parted-room", room.name, fact, partial(_apart, name=room.name))


@kept(recent=3000)
def _bounds_above(solid: Solid, height: float) -> np.ndarray:
    return bounds_of(solid.manifold.trim_by_plane((0.0, 0.0, 1.0), height))


def _above_deck(ship: Ship) -> dict[str, np.ndarray]:
    """The bounds of each room's part above the bulkhead deck. A tank is tight wherever it is."""
    deck = ship.dimensions.bulkhead_deck
    return {
        room.name: _bounds_above(room.solid, deck + _HEADROOM)
        for room in ship.arrangement.rooms
        if room.solid.bounds[1, 2] > deck + 2.0 * _HEADROOM and room.purpose not in TANK_PURPOSES
    }


def _divided_by_bulkheads(ship: Ship) -> list[tuple[str, str]]:
    """The pairs of rooms that a transverse bulkhead keeps apart above the bulkhead deck."""
    arrangement, pairs = ship.arrangement, []
    for (one, own), (other, theirs) in itertools.combinations(_above_deck(ship).items(), 2):
        along, across, upward = np.minimum(own[1], theirs[1]) - np.maximum(own[0], theirs[0])
        is_open = arrangement.network.spread(arrangement.room_set([one])) & arrangement.room_set([other])
        if along > -2.0 * arrangement.tolerance and min(across, upward) > _HEADROOM and not is_open:
            pairs.append((one, other))
    return pairs


def _open_above_deck(ship: Ship) -> Ship:
    deck, pairs, upper = ship.dimensions.bulkhead_deck, _divided_by_bulkheads(ship), {}
    for name in dict.fromkeys(itertools.chain(*pairs)):
        solid, upper[name] = room_named(ship, name).solid, name
        if solid.bounds[0, 2] < deck - _HEADROOM:
            ship, (_, upper[name]) = divided(ship, name, solid.manifold.split_by_plane((0.0, 0.0, 1.0), deck)[::-1])
    return with_connections(ship, (Connection("Open deck", OPEN, (upper[one], upper[other])) for one, other in pairs))


def above_bulkhead_deck(ship: Ship) -> Iterator[Doubt]:
    if ship.bulkhead_deck_given and (pairs := _divided_by_bulkheads(ship)):
        names, deck = list(dict.fromkeys(itertools.chain(*pairs))), ship.dimensions.bulkhead_deck
        fact = (
            f"Above the bulkhead deck at z = {deck:g} m, the bulkheads between {len(names)} rooms are still taken as "
            f"watertight, as between '{pairs[0][0]}' and '{pairs[0][1]}'."
        )
        yield Doubt("above-bulkhead-deck", counted(len(names), "room"), fact, _open_above_deck, rooms=names)


def _fittings(hull: Solid, draught: float) -> list[Manifold]:
    """The parts of the hull that hang in the air, or that stand thin and tall above its uppermost deck."""
    bodies = [] if is_one_surface(hull) else hull.manifold.decompose()
    loose = [body for body in bodies if bounds_of(body)[0, 2] > draught]
    heights = np.linspace(draught, hull.bounds[1, 2], _LEVELS, endpoint=False) + 1e-4
    areas = np.array([hull.flotation.immerse(Waterplane.upright(z)).waterplane_area for z in heights.tolist()])
    narrow = heights[np.maximum.accumulate(areas[::-1])[::-1] < _DECK * areas[0]]
    if not len(narrow) or hull.bounds[1, 2] - narrow[0] < _TALL:
        return loose
    thin: list[Manifold] = []
    # A mast may stand on a deckhouse, so every level is tried.
    for height in narrow[narrow < hull.bounds[1, 2] - _TALL].tolist():
        for part in hull.manifold.trim_by_plane((0.0, 0.0, 1.0), height).decompose():
            low, high = bounds = bounds_of(part)
            is_known = any(((bounds_of(one)[0] <= high) & (bounds_of(one)[1] >= low)).all() for one in (*loose, *thin))
            rise = float(np.ptp(bounds[:, 2]))
            if not is_known and rise >= _TALL and 0.0 < part.volume() / rise < _THIN * areas[0]:
                thin.append(part)
    return [*loose, *thin]


@kept(recent=4)
def _measured_fittings(hull: Solid, draught: float) -> tuple[float, list[np.ndarray]]:
    """Their volume, and the bounds of each, the largest first."""
    fittings = sorted(_fittings(hull, draught), key=Manifold.volume, reverse=True)
    return sum(part.volume() for part in fittings), list(map(bounds_of, fittings))


def _to_cut(solid: RoomSolid, fittings: Sequence[np.ndarray]) -> Shape:
    """A bare space would stay as it is, whatever the hull."""
    reaches = any(((solid.bounds[0] < high) & (solid.bounds[1] > low)).all() for low, high in fittings)
    return Region((solid.shape,)) if reaches and isinstance(solid.shape, Space) else solid.shape


def _without(ship: Ship, fittings: Sequence[np.ndarray]) -> Ship:
    hull = cut_hull(
        ship.hull, [Box(*map(tuple, (bounds + np.array([[-1e-3], [1e-3]])).T.tolist())) for bounds in fittings]
    )
    rooms = ship.arrangement.rooms
    solids = cut_rooms(hull, [_to_cut(room.solid, fittings) for room in rooms])
    # A room that lay wholly in such a part must keep its number, but can lose no buoyancy.
    kept = (
        replace(room, permeability=dict.fromkeys(room.permeability, 0.0))
        if solid.is_empty
        else replace(room, solid=solid)
        for room, solid in zip(rooms, solids, strict=True)
    )
    return rearranged(ship, hull=hull, rooms=tuple(kept))


def buoyant_fittings(ship: Ship) -> Iterator[Doubt]:
    volume, bounds = _measured_fittings(ship.hull, ship.conditions["ds"].loading.draught)
    if bounds:
        fact = (
            f"The hull has {counted(len(bounds), 'thin or detached part')} high above the water, like a crane or a "
            f"mast, which count as {figure(volume)} m³ of buoyancy. The largest lies at {place(bounds[0])}."
        )
        yield Doubt("buoyant-fitting", f"{volume:.1f} m3", fact, partial(_without, fittings=bounds), bounds)
