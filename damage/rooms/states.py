"""Sets of rooms, and a moment in their flooding. A set is an integer whose bit i stands for room i, or opening i."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np


def numbers_in(members: int) -> list[int]:
    """The numbers in a set, ascending.

    >>> numbers_in(0b1010)
    [1, 3]
    """
    numbers = []
    while members:
        lowest = members & -members
        numbers.append(lowest.bit_length() - 1)
        members ^= lowest
    return numbers


def holds(members: int, number: int) -> bool:
    """
    >>> holds(0b1010, 3), holds(0b1010, 2)
    (True, False)
    """
    return members >> number & 1 == 1


def membership(sets: Iterable[int], size: int) -> np.ndarray:
    """A row of `size` booleans for each set."""
    width = size // 8 + 1
    packed = np.frombuffer(b"".join([members.to_bytes(width, "little") for members in sets]), dtype=np.uint8)
    return np.unpackbits(packed.reshape(-1, width), axis=1, count=size, bitorder="little").view(bool)


def as_strings(rows: np.ndarray) -> list[bytes]:
    """Each row as a key. Trailing zeros are dropped, so a key stays the same as empty columns are added."""
    return list(np.ascontiguousarray(rows).view(f"S{rows.shape[1] * rows.itemsize}").ravel().tolist())


def as_array(sets: Iterable[int]) -> np.ndarray:
    """Sets of any size, for `&`, `|` and `^` on all of them at once."""
    return np.fromiter(sets, dtype=object)


class State(NamedTuple):
    """Which rooms hold water, and how. A set of rooms or openings is an integer, with a bit for each."""

    rooms: int  # open to the sea: lost buoyancy
    full: int = 0  # tanks that the sea has reached but that were full, so have no permeability
    pools: tuple[tuple[int, float], ...] = ()  # rooms that share a fixed volume of water under one free surface
    ignored: int = 0  # openings that do not count
    final: bool = True  # judged as a final equilibrium, not as an intermediate one

    @property
    def wet(self) -> int:
        return self.rooms | self.full | sum(rooms for rooms, _ in self.pools)


Key = int | State


def key_of(state: State, size: int) -> Key:
    """A state of `size` rooms in short. Most need only their open rooms and, above those, their full tanks.

    >>> key_of(State(0b01, 0b10), 2) == 0b1001
    True
    """
    rooms, full, pools, ignored, final = state
    return rooms | full << size if final and not pools and not ignored else state


def state_of(key: Key, size: int) -> State:
    return key if isinstance(key, State) else State(key & ((1 << size) - 1), key >> size)


class States(Sequence[State]):
    """Many states, held as their keys. Each array has a row for each state, and a column for each room."""

    def __init__(self, keys: list[Key], size: int) -> None:
        self.keys, self._size = keys, size

    @staticmethod
    def of(states: Sequence[State], size: int) -> "States":
        return states if isinstance(states, States) else States([key_of(state, size) for state in states], size)

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, row: Any) -> Any:
        return States(self.keys[row], self._size) if isinstance(row, slice) else state_of(self.keys[row], self._size)

    def __iter__(self) -> Iterator[State]:
        return (state_of(key, self._size) for key in self.keys)

    def take(self, rows: np.ndarray) -> "States":
        return States([self.keys[row] for row in rows.tolist()], self._size)

    @cached_property
    def unusual(self) -> dict[int, State]:
        """By row, those that have pools or ignored openings, or are not final."""
        return {row: key for row, key in enumerate(self.keys) if type(key) is State}

    @cached_property
    def _members(self) -> np.ndarray:
        sets: list[Any] = self.keys.copy()
        for row, state in self.unusual.items():
            sets[row] = state.rooms | state.full << self._size
        return membership(sets, 2 * self._size)

    @property
    def open(self) -> np.ndarray:
        return self._members[:, : self._size]

    @property
    def full(self) -> np.ndarray:
        return self._members[:, self._size :]

    @cached_property
    def wet(self) -> np.ndarray:
        wet = self.open | self.full
        wet[list(self.unusual)] = membership((state.wet for state in self.unusual.values()), self._size)
        return wet

    @cached_property
    def final(self) -> np.ndarray:
        final = np.ones(len(self), dtype=bool)
        final[list(self.unusual)] = [state.final for state in self.unusual.values()]
        return final


class Step(NamedTuple):
    """A state in its place in a sequence. `seconds` is the time since cross-flooding began."""

    name: str
    state: State
    seconds: float | None = None
