"""Cut rooms out of the hull, and find where they overlap."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from manifold3d import Manifold

from damage.rooms import films
from damage.rooms.films import thick_parts
from damage.rooms.regions import Box, Drawn, Remainder, Shape, Space, box_solid, is_drawn, meshes_in
from hydro.cache import kept
from hydro.geometry.slicing import area_vectors
from hydro.solid import Solid

# Walls this close (m) are one wall: limits typed to the millimetre do not always meet, and meshes less so.
_TYPED_TOLERANCE, _DRAWN_TOLERANCE = 0.002, 0.02


@dataclass(frozen=True, eq=False)
class RoomSolid(Solid):
    """A room's moulded volume. `on_shell` marks the faces that are no wall: the hull's, and where a film was cut."""

    on_shell: np.ndarray
    shape: Shape  # what it was cut with
    film: float = 0.0  # m: if films were dropped from it, the most that their thickness can be
    film_volume: float = 0.0

    @cached_property
    def tolerance(self) -> float:
        return max(self.film, _DRAWN_TOLERANCE if is_drawn(self.shape) else _TYPED_TOLERANCE)

    @cached_property
    def is_empty(self) -> bool:
        return not len(self.faces) or self.volume < 1e-6 or float(np.ptp(self.bounds, axis=0).min()) < 1e-4


def bounds_of(solid: Manifold) -> np.ndarray:
    return np.array(solid.bounding_box()).reshape(2, 3)


@kept(recent=3000)
def shape_bounds(shape: Shape, hull: Solid) -> np.ndarray:
    return bounds_of(shape.solid(hull.bounds))


def _stock_for(
    stock: Manifold, bounds: np.ndarray, rows: np.ndarray, own_ids: set[int]
) -> Iterator[tuple[int, Manifold]]:
    """For each row, a part of `stock` around its bounds. Halving keeps every boolean small."""
    around = np.array([bounds[rows, 0].min(axis=0) - 0.01, bounds[rows, 1].max(axis=0) + 0.01])
    if len(rows) > 1 and stock.num_tri() > 2000 and np.ptp(around[:, 0]) < 0.8 * np.ptp(bounds_of(stock)[:, 0]):
        knife = box_solid(around).as_original()
        own_ids.add(knife.original_id())
        stock = stock ^ knife
    middles = bounds[rows, :, 0].mean(axis=1)
    aft = middles < 0.5 * (middles.min() + middles.max())
    if aft.any() and stock.num_tri() > 2000:
        yield from _stock_for(stock, bounds, rows[aft], own_ids)
        yield from _stock_for(stock, bounds, rows[~aft], own_ids)
    else:
        yield from ((row, stock) for row in rows.tolist())


def _with_drawn_shell(room: RoomSolid, hull: Solid) -> RoomSolid:
    """Count as shell the faces that stop just short of it, as those of a separately meshed tank do."""
    reach = films.shell_reach(hull.bounds)
    vectors = area_vectors(room.triangles)
    normals = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)
    beyond = np.array(hull.manifold.winding_number(room.triangles.mean(axis=1) + reach * normals))
    return replace(room, on_shell=room.on_shell | (beyond == 0))


@kept()
def room_of(mesh: Solid, hull: Solid) -> RoomSolid:
    """A space that already lies within the hull."""
    return _with_drawn_shell(RoomSolid(mesh.vertices, mesh.faces, np.zeros(len(mesh.faces), bool), Drawn(mesh)), hull)


def _around(solid: Manifold) -> Manifold:
    return box_solid(bounds_of(solid) + np.array([[-0.01], [0.01]]))


def _cut_room(shape: Shape, tool: Manifold, stock: Manifold, chords: Manifold, hull: Solid, own: set[int]) -> RoomSolid:
    """`own` are the ids of the tools and knives, whose faces are walls."""
    film, whole = films.film_thickness(hull.bounds), stock ^ tool
    space = whole if chords.is_empty() else whole - chords
    mesh, walls = films.faces_from(space, own)
    # Films beside a subtracted mesh can be too small for the quick look, and yet reach the shell.
    lines_mesh = not all(added for _, added in meshes_in(shape))
    kept = space
    if len(mesh.faces) and (lines_mesh or films.shows_film(space, mesh, walls, film)):
        kept = films.without_films(space, stock ^ _around(space), tool - chords, film)
        if kept.is_empty() and not isinstance(shape, Remainder):
            kept = space  # the room is meant to be this thin
    elif is_drawn(shape) and len(parts := space.decompose()) > 1:
        # The shell shaves crumbs off a mesh that it crosses.
        thick = thick_parts(space, film)
        kept = films.union(thick) if 0 < len(thick) < len(parts) else space
    if kept is not space:
        mesh, walls = films.faces_from(kept, own)
    room = RoomSolid(mesh.vertices, mesh.faces, ~walls, shape)
    if kept is not whole:
        room = replace(room, film=film, film_volume=whole.volume() - kept.volume())
    return _with_drawn_shell(room, hull) if is_drawn(shape) and len(room.faces) else room


def cut_rooms(hull: Solid, shapes: Sequence[Shape]) -> list[RoomSolid]:
    """The part of the hull within each shape, less any films."""
    tools = [shape for shape in shapes if not isinstance(shape, Space)]
    cut = iter(_cut_rooms(hull, tools) if tools else ())
    return [
        RoomSolid(shape.mesh.vertices, shape.mesh.faces, ~shape.walls, shape)
        if isinstance(shape, Space)
        else replace(next(cut), shape=shape)
        for shape in shapes
    ]


@kept()
def _cut_rooms(hull: Solid, shapes: Sequence[Shape]) -> list[RoomSolid]:
    """The rooms lack their shapes, whose meshes need not be kept twice."""
    whole = hull.manifold  # before the tools, for the faces of a cut are listed by the age of their operands
    tools = [shape.solid(hull.bounds).as_original() for shape in shapes]
    tool_ids = {tool.original_id() for tool in tools}
    nothing = np.empty((0, 3)), np.empty((0, 3), dtype=np.int64), np.empty(0, dtype=bool)
    rooms = [RoomSolid(*nothing, Box())] * len(shapes)
    rows = np.flatnonzero([not tool.is_empty() for tool in tools])
    if not len(rows):
        return rooms
    behind = cache(lambda mesh: films.behind_chords(mesh, hull))
    for row, stock in _stock_for(whole, np.array([bounds_of(tool) for tool in tools]), rows, tool_ids):
        chords = films.union(behind(mesh) for mesh, added in meshes_in(shapes[row], with_spaces=False) if not added)
        rooms[row] = replace(_cut_room(shapes[row], tools[row], stock, chords, hull, tool_ids), shape=Box())
    return rooms


def claimed_by(shapes: Iterable[Shape], hull: Solid) -> Manifold:
    """The space that some rooms' shapes take between them. Unlike the rooms, it runs on through the shell."""
    return films.union((shape.own if isinstance(shape, Remainder) else shape).solid(hull.bounds) for shape in shapes)


@dataclass(frozen=True)
class Overlap:
    first: int
    second: int
    volume: float
    bounds: np.ndarray | None  # of its largest thick part; None for a mere film


@kept(recent=20_000)
def shared_by(one: RoomSolid, other: RoomSolid) -> tuple[float, np.ndarray | None] | None:
    """The volume that two rooms share, if any, and the bounds of its largest part that is more than a film."""
    common = one.manifold ^ other.manifold
    if common.volume() <= 1e-6:
        return None
    thick = thick_parts(common, max(one.tolerance, other.tolerance))
    return common.volume(), bounds_of(thick[0]) if thick else None


@kept()
def find_overlaps(rooms: Sequence[RoomSolid]) -> list[Overlap]:
    """Pairs of rooms that share some volume. No room may be empty, and no two may be the same space of a structure."""
    bounds = np.array([room.bounds for room in rooms])
    overlaps = []
    for first, room in enumerate(rooms):
        later = bounds[first + 1 :]
        shared = np.minimum(later[:, 1], bounds[first, 1]) - np.maximum(later[:, 0], bounds[first, 0])
        for second in (first + 1 + np.flatnonzero((shared > _TYPED_TOLERANCE).all(axis=1))).tolist():
            are_spaces = isinstance(room.shape, Space) and isinstance(rooms[second].shape, Space)
            if not are_spaces and (common := shared_by(room, rooms[second])):
                overlaps.append(Overlap(first, second, *common))
    return overlaps
