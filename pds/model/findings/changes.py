"""The changes to a ship from which pessimistic readings are made."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from manifold3d import Manifold

from damage.flooding.weights import Filling, with_fillings
from damage.rooms.arrangement import Arrangement, Opening, Room
from damage.rooms.connections import CROSS_FLOODING, Connection
from damage.rooms.cutting import room_of
from hydro.solid import Solid
from pds.model.ship import Condition, Ship


def rearranged(ship: Ship, **parts: Any) -> Ship:
    """With another hull, or other rooms, openings or connections. Rooms keep their numbers."""
    arrangement = replace(ship.arrangement, **parts)
    has_devices = any(connection.kind == CROSS_FLOODING for connection in arrangement.connections)
    stages = ship.judges_stages or (has_devices and ship.edition.cargo_intermediate_stages)
    return replace(ship, arrangement=arrangement, judges_stages=stages)


def with_room(ship: Ship, name: str, **keys: Any) -> Ship:
    return rearranged(ship, rooms=tuple(replace(r, **keys) if r.name == name else r for r in ship.arrangement.rooms))


def with_openings(ship: Ship, openings: Iterable[Opening]) -> Ship:
    return rearranged(ship, openings=(*ship.arrangement.openings, *openings))


def with_connections(ship: Ship, connections: Iterable[Connection]) -> Ship:
    return rearranged(ship, connections=(*ship.arrangement.connections, *connections))


def with_conditions(ship: Ship, change: Callable[[Condition], Condition]) -> Ship:
    own, *further, named = (
        {name: change(condition) for name, condition in conditions.items()}
        for conditions in (*ship.condition_sets, ship.loadings)
    )
    return replace(ship, conditions=own, further_trims=tuple(further), loadings=named)


def room_named(ship: Ship, name: str) -> Room:
    return ship.arrangement.rooms[ship.arrangement.room_numbers[name]]


def _nearest(rooms: Sequence[Room], point: Any) -> str:
    return min(rooms, key=lambda room: np.linalg.norm(np.clip(point, *room.solid.bounds) - point)).name


def _refilled(condition: Condition, arrangement: Arrangement, old: Room, numbers: Sequence[int]) -> Condition:
    """The liquid of a room that was divided is shared among its parts."""
    loading = condition.loading
    if all(liquid.room != numbers[0] for liquid in loading.liquids):
        return condition
    water, fillings = loading.displacement / loading.volume, []
    for liquid in loading.liquids:
        shares = {n: arrangement.rooms[n].solid.volume / old.solid.volume for n in numbers}
        for room, share in (shares if liquid.room == numbers[0] else {liquid.room: 1.0}).items():
            fillings.append(
                Filling(room, share * liquid.net_volume, water * liquid.relative_density / liquid.net_share)
            )
    return replace(condition, loading=with_fillings(arrangement, loading, fillings))


def divided(ship: Ship, name: str, parts: Sequence[Manifold]) -> tuple[Ship, list[str]]:
    """With a room in several parts, and their names. Each opening and connection goes to the nearest part."""
    arrangement, old = ship.arrangement, room_named(ship, name)
    first = len(arrangement.rooms)
    names = [name, *(f"{name} (part {first + number})" for number in range(1, len(parts)))]
    solids = [room_of(Solid.from_manifold(part), ship.hull) for part in parts]
    new = [replace(old, name=own, solid=solid) for own, solid in zip(names, solids, strict=True)]

    def moved(opening: Opening) -> Opening:
        ends = {key: _nearest(new, opening.at) for key in ("room", "from_room") if getattr(opening, key) == name}
        return replace(opening, **ends)  # type: ignore[arg-type]

    def joined(connection: Connection) -> Connection:
        one, other = (
            _nearest(new, room_named(ship, far).solid.centroid) if near == name else near
            for near, far in (connection.rooms, connection.rooms[::-1])
        )
        return replace(connection, rooms=(one, other))

    changed = rearranged(
        ship,
        rooms=(*(new[0] if room is old else room for room in arrangement.rooms), *new[1:]),
        openings=tuple(map(moved, arrangement.openings)),
        connections=tuple(map(joined, arrangement.connections)),
    )
    numbers = [changed.arrangement.room_numbers[own] for own in names]
    return with_conditions(changed, lambda condition: _refilled(condition, changed.arrangement, old, numbers)), names
