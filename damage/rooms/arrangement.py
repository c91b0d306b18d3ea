"""A hull with its rooms and openings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damage.rooms.connections import Connection, Network
from damage.rooms.cutting import RoomSolid
from damage.rooms.states import State, numbers_in
from damage.rooms.symmetry import Mirror
from hydro.errors import InputError, suggest
from hydro.flotation import Flotation
from hydro.hull import Hull
from hydro.recent import Recent
from hydro.solid import Solid

DOWNFLOODING_KINDS = ("unprotected", "weathertight")
OPENING_KINDS = (*DOWNFLOODING_KINDS, "watertight", "escape_route", "escape_hatch", "control_station", "pipe")


@dataclass(frozen=True)
class Room:
    """A watertight space. `permeability` is keyed by draught: ds, dp and dl."""

    name: str
    purpose: str
    permeability: Mapping[str, float]
    solid: RoomSolid
    may_be_full: bool = False  # a liquid tank, whose permeability may also be zero
    own_permeability: bool = False  # given for this room; a standard keeps it only where it is the higher
    net_share: float = 1.0  # of the moulded volume: what is left for liquid once structure is deducted

    @property
    def capacity(self) -> float:
        return self.net_share * self.solid.volume


@dataclass(frozen=True)
class OpeningSize:
    """What flooding in time needs of an opening, in m and m2. None stands for what the ship file does not give."""

    width: float | None = None
    height: float | None = None
    area: float | None = None
    discharge: float | None = None
    leak_head: float | None = None
    leak_ratio: float | None = None
    collapse_head: float | None = None


@dataclass(frozen=True)
class Opening:
    """The lowest point at which water can enter `room`, or some space that is not modelled.

    The water comes from the sea, or for an internal opening from `from_room`, and then passes either way.
    """

    name: str
    kind: str
    at: tuple[float, float, float]
    room: str | None = None
    from_room: str | None = None
    size: OpeningSize = OpeningSize()


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A set of rooms is an int whose bit i stands for `rooms[i]`."""

    hull: Hull
    rooms: tuple[Room, ...]
    openings: tuple[Opening, ...] = ()
    connections: tuple[Connection, ...] = ()

    @property
    def solids(self) -> list[Solid]:
        """The hull as solid 0 and room i as solid i + 1."""
        return [self.hull, *(room.solid for room in self.rooms)]

    @cached_property
    def flotation(self) -> Flotation:
        return Flotation(self.solids)

    @cached_property
    def tolerance(self) -> float:
        """How close two walls must be to count as one, in metres."""
        return max(room.solid.tolerance for room in self.rooms)

    @cached_property
    def room_numbers(self) -> dict[str, int]:
        return {room.name: number for number, room in enumerate(self.rooms)}

    @property
    def memories(self) -> Recent:
        """The `Memory` of the hull's last few loadings."""
        return self.flotation.memories

    @cached_property
    def fillings(self) -> dict[tuple[int, int], tuple[list[int], list[int]]]:
        """What `damage.flooding.tanks` has worked out for each set of tanks."""
        return {}

    @cached_property
    def places(self) -> list[tuple[float, float]]:
        """Of each room's centroid: the offset to port as a share of the breadth, and the height."""
        middle, breadth = float(self.hull.centre[1]), float(np.ptp(self.hull.bounds[:, 1]))
        return [((y - middle) / breadth, z) for _, y, z in (room.solid.centroid.tolist() for room in self.rooms)]

    @cached_property
    def mirror(self) -> Mirror:
        return Mirror(self)

    @cached_property
    def network(self) -> Network:
        return Network(self.connections, self.room_numbers)

    @cached_property
    def opening_points(self) -> np.ndarray:
        return np.array([opening.at for opening in self.openings]).reshape(-1, 3)

    @cached_property
    def opened_into(self) -> int:
        """The rooms that an opening names."""
        return self.room_set(name for opening in self.openings for name in (opening.room, opening.from_room) if name)

    @cached_property
    def tanks(self) -> int:
        """The rooms that may be full."""
        return self.room_set(room.name for room in self.rooms if room.may_be_full)

    def room_set(self, names: Iterable[str]) -> int:
        members = 0
        for name in names:
            if name not in self.room_numbers:
                raise InputError(f"there is no room '{name}'. {suggest(name, self.room_numbers)}")
            members |= 1 << self.room_numbers[name]
        return members

    def state(self, wet: int, full_tanks: int) -> State:
        """Rooms that the sea has reached, some of them full tanks. A full tank matters only to its openings."""
        return State(wet & ~full_tanks, wet & full_tanks & self.opened_into)

    def room_names(self, members: int) -> tuple[str, ...]:
        return tuple(self.rooms[number].name for number in numbers_in(members))
