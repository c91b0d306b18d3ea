"""Which liquid tanks to try full, when each may be full or empty."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from damage.rooms.arrangement import Arrangement
from damage.rooms.states import as_array, numbers_in

MOST_TRIED_IN_FULL = 4
MOST_ROUNDS = 3  # of changing one tank at a time


def tank_groups(arrangement: Arrangement, rooms: int) -> list[int]:
    """The tanks among some rooms. Tanks with an open connection are full or empty together."""
    tanks = rooms & arrangement.tanks
    if not arrangement.connections:
        return [1 << room for room in numbers_in(tanks)]
    return sorted({arrangement.network.spread(1 << room) & tanks for room in numbers_in(tanks)})


def _place(arrangement: Arrangement, group: int) -> tuple[float, float]:
    places = [arrangement.places[room] for room in numbers_in(group)]
    return places[0] if len(places) == 1 else tuple(np.mean(places, axis=0).tolist())


def first_trials(arrangement: Arrangement, groups: list[int]) -> Iterator[int]:
    """Sets of full tanks, none first: every set if there are few, else those on one side of a plane."""
    if len(groups) <= MOST_TRIED_IN_FULL:
        sets = [0]
        for group in groups:
            sets += [full | group for full in sets]
        yield from sets
        return
    places = [_place(arrangement, group) for group in groups]
    middle = sum(height for _, height in places) / len(places)
    every = port = starboard = low = 0
    for group, (across, height) in zip(groups, places, strict=True):
        every, low = every | group, low | group * (height < middle)
        port, starboard = port | group * (across > 0.01), starboard | group * (across < -0.01)
    yield from (0, every, port, starboard, every ^ starboard, every ^ port, low)


def one_changed(full: int, groups: list[int]) -> list[int]:
    """The sets of full tanks that differ from one by a single tank.

    >>> one_changed(0b001, [0b001, 0b110])
    [0, 7]
    """
    return [full ^ group for group in groups]


class Tried(NamedTuple):
    """An entry for each filling. `heel` is the greatest at any stage, rounded so that upright ships tie."""

    full: np.ndarray
    merit: np.ndarray
    heel: np.ndarray


Attempt = Callable[[np.ndarray, np.ndarray], Tried]  # is given a flooding's number and the full tanks, for each filling


def _firsts(owners: np.ndarray, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The owners of some chosen rows, and the first such row of each."""
    rows = np.flatnonzero(chosen)
    rows = rows[np.diff(owners[rows], prepend=-1) > 0]
    return owners[rows], rows


class _Search:
    """For many floodings at once: the worst filling so far, and the one that heels most among those as bad."""

    def __init__(self, empty: Tried, attempt: Attempt, alike: float) -> None:
        self.worst, self.merit = empty.full.copy(), empty.merit.copy()
        self.most_heeled, self._heel = empty.full.copy(), empty.heel.copy()
        self._attempt, self._alike = attempt, alike

    def vary(self, floodings: np.ndarray, starts: np.ndarray, changes: Sequence[Sequence[int]]) -> None:
        """Try each flooding's start with each of its changes."""
        counts = np.array([len(changes[row]) for row in floodings.tolist()], dtype=int)
        if not counts.any():
            return
        owners = np.repeat(floodings, counts)
        every = as_array(itertools.chain.from_iterable(changes[row] for row in floodings.tolist()))
        full, merit, heel = self._attempt(owners, starts[owners] ^ every)
        least = self.merit.copy()
        np.minimum.at(least, owners, merit)
        as_bad, is_lower = merit <= least[owners] + self._alike, least < self.merit - self._alike
        lowered, rows = _firsts(owners, as_bad & is_lower[owners])
        self.worst[lowered], self.merit[lowered], self._heel[lowered] = full[rows], merit[rows], -1.0
        greatest = self._heel.copy()
        np.maximum.at(greatest, owners[as_bad], heel[as_bad])
        heeled, rows = _firsts(owners, as_bad & (heel == greatest[owners]) & (heel > self._heel[owners]))
        self.most_heeled[heeled], self._heel[heeled] = full[rows], heel[rows]


def worst_fillings(
    arrangement: Arrangement, reaches: np.ndarray, empty: Tried, attempt: Attempt, alike: float
) -> tuple[np.ndarray, np.ndarray]:
    """The full tanks and the merit of the worst filling that is found, for each flooding and the rooms that it reaches.

    Merits within `alike` are the same, and nothing need be lower than 0.
    """
    known, keys = (
        arrangement.fillings,
        [(tanks, MOST_TRIED_IN_FULL) for tanks in (reaches & arrangement.tanks).tolist()],
    )
    for key in set(keys) - known.keys():
        own = tank_groups(arrangement, key[0])
        known[key] = own if len(own) > MOST_TRIED_IN_FULL else [], [*dict.fromkeys(first_trials(arrangement, own))][1:]
    groups, trials = ([known[key][column] for key in keys] for column in range(2))
    search = _Search(empty, attempt, alike)
    search.vary(np.flatnonzero(search.merit > 0.0), empty.full, trials)
    varied = as_array([-1] * len(keys))
    # Where the merit is level, as s is at 1, it shows no way down. The heel does.
    for starts in (search.worst, search.most_heeled):
        for _ in range(MOST_ROUNDS):
            floodings = np.flatnonzero((search.merit > 0.0) & (starts != varied))
            varied[floodings] = starts[floodings]
            search.vary(floodings, starts, groups)
    return search.worst, search.merit
