"""From the room tables to an arrangement."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from damage.rooms.arrangement import Arrangement, Room
from damage.rooms.connections import CROSS_FLOODING
from damage.rooms.cutting import RoomSolid, find_overlaps
from damage.rooms.films import film_thickness
from damage.rooms.regions import Drawn, Region, Remainder, Shape, is_drawn, meshes_in
from hydro.cache import kept
from hydro.errors import InputError, listed
from hydro.hull import Hull
from hydro.readers.faceting import area
from hydro.readers.misplacement import likely_cause
from hydro.solid import Solid
from pds.rules.reg7_3_permeability import permeability_of
from pds.shipfile import links
from pds.shipfile.mending import Mending
from pds.shipfile.point_rooms import rooms_at_points
from pds.shipfile.reuse import HullWork
from pds.shipfile.room_entries import RoomEntry, names_of, room_entries
from pds.shipfile.room_schema import MOST_DEDUCTED, RoomTable
from pds.shipfile.schema import ShipFile
from pds.shipfile.shapes import ShapeReader
from pds.shipfile.space_rooms import shared_spaces, unclaimed_spaces
from pds.shipfile.structure_table import Structure

_MOST_FAULTS = 20
_WORTH_SAYING = 1e-3  # m3
_CROSSING = 0.002  # m3 outside the hull for each m2 of a mesh: what tessellation alone can give
_USUAL_NET_SHARES = (0.85, 1.02)
_ASTRAY = 0.2  # of a mesh's volume, outside the hull
_ROUTINE_FILMS = 0.002  # of the hull's volume


class Arranged(NamedTuple):
    arrangement: Arrangement
    unclaimed: tuple[str, ...]  # the voids that were made of spaces with no room
    guessed_purposes: tuple[str, ...]


def extent(bounds: np.ndarray) -> str:
    return ", ".join(f"{axis} {low:.3f} to {high:.3f}" for axis, (low, high) in zip("xyz", bounds.T, strict=True))


def _permeability(table: RoomTable) -> dict[str, float]:
    if table.permeability is not None:
        return dict(table.permeability)
    return permeability_of(str(table.purpose))


def _may_be_full(table: RoomTable) -> bool:
    return table.purpose == "liquid" and table.permeability is None


def _net_share(table: RoomTable, solid: RoomSolid) -> float:
    return 1.0 - (table.deduction or 0.0) if table.capacity is None else table.capacity / solid.volume


def _note_capacities(rooms: list[tuple[RoomEntry, RoomSolid]], mending: Mending) -> None:
    def beyond(least: float, most: float) -> list[str]:
        return [
            f"'{name}' ({table.capacity:g} m³ for {solid.volume:.4g} moulded)"
            for (name, _, table), solid in rooms
            if table.capacity is not None and not least <= _net_share(table, solid) <= most
        ]

    if wrong := beyond(1.0 - MOST_DEDUCTED, 1.0 + MOST_DEDUCTED):
        raise InputError(
            f"rooms: a stated capacity is far from the room's volume in {listed(wrong)}. "
            "Give capacities in m³, and check the rooms' shapes."
        )
    if doubtful := beyond(*_USUAL_NET_SHARES):
        mending.warn(f"A stated capacity does not fit the room's shape in {listed(doubtful)}. Check both.")


def _refuse_repeats(kind: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"{kind} '{name}': the name is used twice. Give each its own name.")
        seen.add(name)


def _refuse_namesakes(tables: list[RoomTable]) -> None:
    seen: dict[str, RoomTable] = {}
    for table in tables:
        for name in names_of(table):
            if (first := seen.setdefault(name, table)) is not table:
                one, other = (room.mesh or "a room with no mesh" for room in (first, table))
                where = f", for {one} and for {other}" if first.mesh or table.mesh else ""
                raise InputError(f"rooms '{name}': the name is used twice{where}. Give each its own name.")


def _refuse(faults: list[str]) -> None:
    if faults:
        more = [f"and {len(faults) - _MOST_FAULTS} more."] if len(faults) > _MOST_FAULTS else []
        raise InputError("\n  ".join(faults[:_MOST_FAULTS] + more))


@kept(recent=3000)
def _volume_within(mesh: Solid, hull: Solid) -> float:
    return (mesh.manifold ^ hull.manifold).volume()


def _note_trimming(entries: list[RoomEntry], solids: list[RoomSolid], reader: ShapeReader) -> None:
    """Two meshes of one shell always cross a little. More than that may be a slip."""
    hull, outside, beyond = reader.hull, {}, {}
    for entry, solid in zip(entries, solids, strict=True):
        for mesh in (mesh for mesh, added in meshes_in(entry.shape, with_spaces=False) if added):
            is_whole_room = entry.shape == Region((Drawn(mesh),))
            volume = mesh.volume - (solid.volume if is_whole_room else _volume_within(mesh, hull))
            outside[entry.name, mesh] = volume
            if volume > _WORTH_SAYING and volume > _CROSSING * area(mesh.triangles):
                beyond[entry.name, mesh] = volume
    if sum(outside.values()) <= _WORTH_SAYING:
        return
    name, mesh = max(beyond or outside, key=outside.__getitem__)
    read = next((one for one in reader.meshes.values() if one.drawn.mesh is mesh), None)
    is_astray = outside[name, mesh] > _ASTRAY * mesh.volume
    cause = likely_cause(mesh, hull, read.placement) if read and is_astray else None
    reader.mending.mended(
        f"Room meshes reach {sum(outside.values()):.4g} m³ outside the hull, most of all '{name}' "
        f"({outside[name, mesh]:.4g} m³). They were trimmed to the shell. {cause or ''}".strip(),
        routine=not beyond,
    )


def _empty(entry: RoomEntry, hull: Hull) -> str:
    if isinstance(entry.shape, Remainder) and not (entry.shape.own.solid(hull.bounds) ^ hull.manifold).is_empty():
        return "it is empty, for the other rooms leave nothing of it but films. Remove the room."
    if entry.table.at:
        return (
            "it is empty, for its limits and what it subtracts leave nothing of the space at its point. Correct them."
        )
    return (
        f"it is empty, for no part of the hull ({extent(hull.bounds)}) lies within its limits. "
        "Correct the limits or remove the room."
    )


def _overlap_remedy(pair: list[tuple[RoomEntry, RoomSolid]]) -> str:
    (small, _), (large, _) = sorted(pair, key=lambda room: (not is_drawn(room[0].shape), room[1].volume))
    if small.table is large.table:
        return "A mirrored room must lie on one side of y = 0: limit its y, or leave out mirror."
    return (
        f"Move a limit, or subtract one from the other: give '{large.name}' "
        f"subtract = [{{ room = {json.dumps(small.name, ensure_ascii=False)} }}], "
        "or remainder = true for the space that all other rooms leave."
    )


def _voids(spaces: Iterable[tuple[str, Shape]], taken: set[str], work: HullWork) -> Iterator[Room]:
    for name, shape in spaces:
        own = name
        while own in taken:
            own += " (void)"
        yield Room(own, "void", permeability_of("void"), work.cut([shape])[0])


def _rooms(
    tables: list[RoomTable], reader: ShapeReader, work: HullWork, structure: Structure | None
) -> tuple[tuple[Room, ...], tuple[Room, ...]]:
    """The rooms of the tables, and the voids that they leave of the structure's spaces."""
    if not tables and not structure:
        raise InputError("rooms: there are none, so nothing can flood. Add a [[rooms]] table for each room.")
    _refuse_namesakes(tables)
    entries, claims = room_entries(tables, reader, structure)
    if structure:
        _refuse(shared_spaces(claims, structure))
    solids = work.cut([entry.shape for entry in entries])
    rooms = list(zip(entries, solids, strict=True))
    faults = [f"rooms '{entry.name}': {_empty(entry, work.hull)}" for entry, solid in rooms if solid.is_empty]
    filled = [room for room in rooms if not room[1].is_empty]
    overlaps = work.layouts.get(tuple(solids), lambda: find_overlaps([solid for _, solid in filled]))
    faults += [
        f"rooms '{filled[overlap.first][0].name}' and '{filled[overlap.second][0].name}' overlap by "
        f"{overlap.volume:.4g} m³ ({extent(overlap.bounds)}). "
        + _overlap_remedy([filled[overlap.first], filled[overlap.second]])
        for overlap in overlaps
        if overlap.bounds is not None
    ]
    _refuse(faults)
    _note_trimming(entries, solids, reader)
    _note_capacities(rooms, reader.mending)
    shared = sum(overlap.volume for overlap in overlaps)
    if shared > _WORTH_SAYING:
        reader.mending.mended(
            f"Neighbouring rooms share {shared:.4g} m³ in thin films along their walls. A film floods with both.",
            routine=shared < _ROUTINE_FILMS * work.hull.volume,
        )
    given = tuple(
        Room(
            name,
            table.purpose or "other",
            _permeability(table),
            solid,
            _may_be_full(table),
            table.permeability is not None,
            _net_share(table, solid),
        )
        for (name, _, table), solid in rooms
    )
    left = unclaimed_spaces(structure, claims, solids, work) if structure else ()
    return given, tuple(_voids(left, {room.name for room in given}, work))


def note_films(arrangement: Arrangement, left: float, mending: Mending) -> None:
    """`left` is the volume of all films in no room, those dropped from rooms included."""
    hull = arrangement.hull
    thin = f"thinner than {1000.0 * film_thickness(hull.bounds):.3g} mm"
    for room in arrangement.rooms:
        if room.solid.film:
            mending.mended(f"Dropped {room.solid.film_volume:.3g} m³ of films {thin} from '{room.name}'.", routine=True)
    if left > _WORTH_SAYING:
        matters = left > _ROUTINE_FILMS * hull.volume
        advice = ", which may make A too high. Export the rooms and the hull with finer meshes" if matters else ""
        mending.mended(
            f"Films between the rooms and along the shell hold {left:.3g} m³ ({left / hull.volume:.2%} of the hull). "
            f"They stay buoyant{advice}.",
            routine=not matters,
        )


def arrange(file: ShipFile, reader: ShapeReader, work: HullWork, structure: Structure | None) -> Arranged:
    typed = [name for table in file.rooms for name in (table.name, *names_of(table))]
    at_points, guessed = rooms_at_points(structure, typed, reader.mending) if structure else ([], [])
    given, voids = _rooms([*file.rooms, *at_points], reader, work, structure)
    rooms = (*given, *voids)
    names = {room.name for room in rooms}
    openings = tuple(opening for table in file.openings for opening in links.openings(table, names))
    _refuse_repeats("openings", (opening.name for opening in openings))
    connections = tuple(connection for table in file.connections for connection in links.connections(table, names))
    if any(table.kind == CROSS_FLOODING and table.air_pipe_area is None for table in file.connections):
        reader.mending.warn(
            "A cross-flooding device has no air_pipe_area: its air pipes are taken to be at least 10 % of its area."
        )
    spaces = tuple((*(vars(room) | {"permeability": None}).values(), *room.permeability.values()) for room in rooms)
    arrangement = work.layouts.get(
        (spaces, openings, connections), lambda: Arrangement(work.hull, rooms, openings, connections)
    )
    guesses = tuple(name for table in at_points if table.name in guessed for name in names_of(table))
    return Arranged(arrangement, tuple(room.name for room in voids), guesses)
