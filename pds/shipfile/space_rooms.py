"""Rooms that are spaces of the structure: those that hold a point, and those that nobody claims."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from damage.rooms.cutting import RoomSolid, shared_by
from damage.rooms.films import thick_parts
from damage.rooms.regions import Box, Common, Drawn, Region, Remainder, Shape, Space
from damage.rooms.structure.spaces import way_between
from hydro.cache import kept
from hydro.errors import InputError, errors_in, listed
from hydro.repair.log import place
from hydro.solid import Solid
from pds.shipfile.reuse import HullWork
from pds.shipfile.room_schema import RoomTable
from pds.shipfile.structure_table import Structure

_MOST_WAYS = 3  # each takes a cut of the whole hull
_MOST_LEAKS = 3
_ALL_OF_IT = 1.0 - 1e-4

Point = tuple[float, float, float]


class Claim(NamedTuple):
    """A room takes the whole of a space, by this point."""

    room: str
    space: int
    point: Point


def _within(region: Region, space: Space, steps: int) -> Shape:
    """The region with its own limits narrowed to a space. Each step of `then` has wrapped them once more."""
    first, *rest = region.added
    if steps and isinstance(first, Region):
        own = _within(first, space, steps - 1)
    else:
        own = space if first == Box() else Common((first, space))
    narrowed = replace(region, added=(own, *rest))
    return space if narrowed == Region((space,)) else narrowed


def _takes_all(shape: Shape) -> bool:
    return isinstance(shape, Space) or (
        isinstance(shape, Region) and not shape.subtracted and _takes_all(shape.added[0])
    )


def sides_at(table: RoomTable, region: Region, structure: Structure | None) -> list[tuple[Shape, dict[int, Point]]]:
    """The shape of each room of a table that has `at`, and the spaces that it takes whole, each with its point."""
    with errors_in(f"rooms '{table.name}', at"):
        if structure is None:
            raise InputError(
                "a point needs bulkheads and decks round it. Name their file in [structure], or give the room limits."
            )
        sides = [(region, {structure.number_at(point): point for point in table.at})]
        if table.mirror or table.symmetric:
            with errors_in("its mirror image"):
                images = [(x, 0.0 - y, z) for x, y, z in table.at]
                sides.append((region.mirrored(), {structure.number_at(point): point for point in images}))
    if table.symmetric and region == region.mirrored():
        sides = [(region, sides[1][1] | sides[0][1])]
    shapes = [(_within(own, structure.space_of(list(held)), len(table.then)), held) for own, held in sides]
    shapes = [(shape, held if _takes_all(shape) and not table.remainder else {}) for shape, held in shapes]
    if table.symmetric and len(shapes) > 1:
        return [(Region((shapes[0][0], shapes[1][0])), shapes[1][1] | shapes[0][1])]
    return shapes


def _shared_space(claims: Sequence[Claim], structure: Structure, *, with_way: bool) -> str:
    first, second, *_ = claims
    space, ends = structure.division.spaces[first.space], [first.point, second.point]
    names = [f"'{claim.room}'" for claim in claims]
    words = [
        f"rooms {listed(names) if names[2:] else ' and '.join(names)} lie in one space ({place(space.mesh.bounds)})."
    ]
    way = way_between(structure.hull, structure.sheets, structure.table.gap, structure.half, ends) if with_way else ()
    if len(way) > 2:
        turns = " to ".join("({:z.2f}, {:z.2f}, {:z.2f})".format(*turn) for turn in way)
        words.append(f"Water goes from {names[0]} to {names[1]} by the way from {turns}.")
    elif len(way):
        words.append(f"Nothing lies between the points of {names[0]} and {names[1]}.")
    leaks = [leak for leak in structure.division.leaks if leak.space == first.space]
    turns_at = np.array(way[1:-1] if len(way) > 2 else ends)
    leaks.sort(key=lambda leak: np.linalg.norm(turns_at.clip(*leak.bounds) - turns_at, axis=1).min())
    words += [leak.fact for leak in leaks[:_MOST_LEAKS]]
    mend = (
        "Close the gap in the drawing or raise structure.gap" if leaks else "Draw the wall between them or move a point"
    )
    return " ".join([*words, f"{mend}, or make them one room."])


def shared_spaces(claims: Sequence[Claim], structure: Structure) -> list[str]:
    """A fault for each space that several rooms take whole."""
    by_space: dict[int, list[Claim]] = {}
    for claim in claims:
        by_space.setdefault(claim.space, []).append(claim)
    shared = [own for own in by_space.values() if len(own) > 1]
    return [_shared_space(own, structure, with_way=row < _MOST_WAYS) for row, own in enumerate(shared)]


@kept(recent=1000)
def _separate_parts(solid: RoomSolid) -> list[Solid]:
    return [Solid.from_manifold(part) for part in thick_parts(solid.manifold, solid.tolerance)]


def _left_of(space: Space, rooms: Sequence[RoomSolid], work: HullWork) -> list[Shape]:
    """What some rooms leave of a space, in its separate parts."""
    (whole,) = work.cut([space])
    low, high = whole.bounds
    near = (room for room in rooms if (np.minimum(high, room.bounds[1]) > np.maximum(low, room.bounds[0])).all())
    inside = [(room, common[0]) for room in near if (common := shared_by(room, whole)) and common[1] is not None]
    if not inside:
        return [space]
    if sum(volume for _, volume in inside) > _ALL_OF_IT * whole.volume:
        return []
    others = (room.shape.own if isinstance(room.shape, Remainder) else room.shape for room, _ in inside)
    (left,) = work.cut([Remainder(space, tuple(others))])
    parts = [] if left.is_empty else _separate_parts(left)
    return [left.shape] if len(parts) == 1 else list(map(Drawn, parts))


def unclaimed_spaces(
    structure: Structure, claims: Sequence[Claim], rooms: Sequence[RoomSolid], work: HullWork
) -> Iterator[tuple[str, Shape]]:
    """What the rooms leave of each space, named by the space's place in the order from aft to forward."""
    taken = {claim.space for claim in claims}
    shaped = [room for room in rooms if not isinstance(room.shape, Space)]
    for number, space in enumerate(structure.division.spaces):
        parts = [] if number in taken else _left_of(space, shaped, work)
        for part, shape in enumerate(parts, start=1):
            yield f"Space {number + 1}" + f".{part}" * (len(parts) > 1), shape
