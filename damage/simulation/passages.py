"""The ways by which water can pass, each with its place and size. What is not given is assumed, and said."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from damage.flooding.cross_flooding import DISCHARGE
from damage.rooms.arrangement import Arrangement, Opening, OpeningSize, Room
from damage.rooms.connections import CROSS_FLOODING, PIPE, RESTRICTED, Connection
from hydro.geometry.slicing import area_vectors

HOLE, BREACH, OPENING = "hole", "breach", "opening"  # the other kinds are those of connections
ASSUMED_DOOR = 0.9, 2.0  # m: the width and height of an internal opening
ASSUMED_AREA, ASSUMED_PIPE = 1.0, 0.01  # m2: of an outside opening, and of a pipe
_MARKS = ("escape_route", "control_station")  # places that must stay dry, and pass water only as a door or with a size
_STEEP = 0.5  # the most that a wall's normal points up or down

Point = tuple[float, float, float]


class Door(NamedTuple):
    """A shut door. Heads are m of water across it, at its sill."""

    leak_head: float = 0.0
    leak_ratio: float = 0.025
    collapse_head: float = 2.0


@dataclass(frozen=True, eq=False)
class Passage:
    """Water runs either way between `source`, which is None for the sea, and `room`. Rooms go by their numbers."""

    name: str
    kind: str
    source: int | None
    room: int
    at: Point | None  # None for a pipe or duct that runs full
    area: float
    discharge: float = DISCHARGE
    triangles: np.ndarray | None = None  # of a tall opening; a small one is a point
    is_in_deck: bool = False
    door: Door | None = None
    assumed: tuple[str, ...] = ()  # each completes "... is taken"

    @property
    def corners(self) -> np.ndarray:
        """The points of a passage that has a place."""
        return np.array([self.at]) if self.triangles is None else self.triangles.reshape(-1, 3)


def distances(triangles: np.ndarray, point: Sequence[float]) -> np.ndarray:
    """From a point to each triangle."""
    from trimesh.triangles import closest_point

    points = np.tile(point, (len(triangles), 1))
    with np.errstate(invalid="ignore", divide="ignore"):  # a sliver has no nearest point
        return np.nan_to_num(np.linalg.norm(closest_point(triangles, points) - points, axis=1), nan=np.inf)


def distance_to(room: Room, point: Sequence[float]) -> float:
    """0 within the room."""
    if room.solid.manifold.winding_number(np.array([point], dtype=float))[0]:
        return 0.0
    return float(distances(room.solid.triangles, point).min())


def _nearest_room(arrangement: Arrangement, point: Point) -> int:
    bounds = np.array([room.solid.bounds for room in arrangement.rooms])
    at_least = np.linalg.norm(np.clip(point, bounds[:, 0], bounds[:, 1]) - point, axis=1)
    best = math.inf, 0
    for number in np.argsort(at_least, kind="stable").tolist():
        if at_least[number] >= best[0]:
            break
        best = min(best, (distance_to(arrangement.rooms[number], point), number))
    return best[1]


def _nearest_faces(rooms: Sequence[Room], point: Point) -> tuple[np.ndarray, bool]:
    """The level direction along the nearest wall, and whether a deck is nearer than that wall."""
    triangles = np.concatenate([room.solid.triangles for room in rooms])
    normals, away = area_vectors(triangles), distances(triangles, point)
    is_wall = np.abs(normals[:, 2]) < _STEEP * np.linalg.norm(normals, axis=1)
    if not is_wall.any():
        return np.array([1.0, 0.0, 0.0]), True
    wall = int(np.where(is_wall, away, np.inf).argmin())
    along = np.array([-normals[wall, 1], normals[wall, 0], 0.0])
    return along / np.linalg.norm(along), bool(away.min() < away[wall] - 1e-6)


def _rectangle(sill: Point, along: np.ndarray, width: float, height: float) -> np.ndarray:
    corners = np.array([sill + side * width * along + (0.0, 0.0, z) for z in (0.0, height) for side in (-0.5, 0.5)])
    return corners[[[0, 1, 3], [0, 3, 2]]]


def _door(size: OpeningSize, is_watertight: bool) -> tuple[Door | None, list[str]]:
    given = {key: value for key in Door._fields if (value := getattr(size, key)) is not None}
    if not given:
        return None, []
    usual = Door()
    if is_watertight:
        # A head above which it leaks says that it does leak.
        usual = Door(0.0, usual.leak_ratio if size.leak_head else 0.0, math.inf)
    door = usual._replace(**given)
    door = door._replace(collapse_head=max(door.collapse_head, door.leak_head))
    left = [f"{key} = {value:g}" for key, value in door._asdict().items() if key not in given and value < math.inf]
    return door, [f"to have {' and '.join(left)}"] if left else []


def _of_opening(arrangement: Arrangement, opening: Opening) -> Passage | None:
    size, numbers = opening.size, arrangement.room_numbers
    door, assumed = _door(size, opening.kind == "watertight")
    is_sized = size.area is not None or size.width is not None
    if door is None and (opening.kind == "watertight" or (opening.kind in _MARKS and not is_sized)):
        return None
    source = None if opening.from_room is None else numbers[opening.from_room]
    room = _nearest_room(arrangement, opening.at) if opening.room is None else numbers[opening.room]
    if opening.room is None:
        assumed.append(f"to lead to the nearest room, {arrangement.rooms[room].name}")
    area, width, height = size.area, size.width, size.height
    if not is_sized and source is None:
        area = ASSUMED_AREA
        assumed.insert(0, f"as a hole of {area:g} m²")
    elif not is_sized:
        width, height = ASSUMED_DOOR
        assumed.insert(0, f"as {width:g} m wide and {height:g} m high")
    triangles, is_in_deck = None, False
    if width or source is not None:
        joined = [arrangement.rooms[number] for number in (source, room) if number is not None]
        along, is_in_deck = _nearest_faces(joined, opening.at)
        if width and height:
            area, triangles, is_in_deck = width * height, _rectangle(opening.at, along, width, height), False
    discharge = size.discharge or DISCHARGE
    return Passage(
        opening.name,
        OPENING,
        source,
        room,
        opening.at,
        area or 0.0,
        discharge,
        triangles,
        is_in_deck,
        door,
        (*assumed,),
    )


def _of_restriction(arrangement: Arrangement, link: Connection, first: int, second: int) -> Passage:
    """A shut door at the foot of the place where the two rooms meet."""
    rooms = arrangement.rooms[first], arrangement.rooms[second]
    low = np.maximum(rooms[0].solid.bounds[0], rooms[1].solid.bounds[0])
    high = np.minimum(rooms[0].solid.bounds[1], rooms[1].solid.bounds[1])
    at = (0.5 * float(low[0] + high[0]), 0.5 * float(low[1] + high[1]), float(low[2]))
    (width, height), door = ASSUMED_DOOR, Door()
    triangles = _rectangle(at, _nearest_faces(rooms, at)[0], width, height)
    assumed = (
        f"as a shut door {width:g} m wide and {height:g} m high where its rooms meet, with leak_ratio = "
        f"{door.leak_ratio:g} and collapse_head = {door.collapse_head:g}"
    )
    return Passage(
        link.name, RESTRICTED, first, second, at, width * height, DISCHARGE, triangles, False, door, (assumed,)
    )


def _of_connections(arrangement: Arrangement, described: set[frozenset[int | None]]) -> Iterator[Passage]:
    """An opening between the same two rooms describes a restriction. An open connection makes one basin."""
    for link in arrangement.connections:
        first, second = (arrangement.room_numbers[name] for name in link.rooms)
        if link.kind == CROSS_FLOODING:
            assumed = ("to have its valve open from the start",) if link.has_valve else ()
            yield Passage(link.name, link.kind, first, second, link.at, link.conductance, 1.0, assumed=assumed)
        elif link.kind == PIPE:
            area = link.conductance / DISCHARGE or ASSUMED_PIPE
            assumed = () if link.conductance else (f"as a pipe of {area:g} m²",)
            yield Passage(link.name, link.kind, first, second, None, area, assumed=assumed)
        elif link.kind == RESTRICTED and frozenset((first, second)) not in described:
            yield _of_restriction(arrangement, link, first, second)


def _standing_for_restrictions(arrangement: Arrangement, openings: Sequence[Passage]) -> Iterator[Passage]:
    """A vent or a scupper may not be meant to describe a restriction, so say where no door does."""
    doors = {frozenset((one.source, one.room)) for one in openings if one.door or one.triangles is not None}
    names = {
        frozenset[int | None](arrangement.room_numbers[name] for name in link.rooms): link.name
        for link in arrangement.connections
        if link.kind == RESTRICTED
    }
    for one in openings:
        if (rooms := frozenset((one.source, one.room))) in names and rooms not in doors:
            words = f"to describe the restricted connection {names[rooms]}, which passes no other water"
            yield replace(one, assumed=(*one.assumed, words))
        else:
            yield one


def passages_of(arrangement: Arrangement) -> tuple[Passage, ...]:
    """The ship's own, without any damage. A pipe is among them, but is open only if its first room is holed."""
    openings = [found for opening in arrangement.openings if (found := _of_opening(arrangement, opening))]
    described = {frozenset((one.source, one.room)) for one in openings}
    return (*_standing_for_restrictions(arrangement, openings), *_of_connections(arrangement, described))
