"""Evaluations of a loading's states that serve again at another KG, with other openings, or beside a moved bulkhead."""

import itertools
import threading
from collections.abc import Hashable, Sequence

import numpy as np

from damage.rooms.states import as_strings
from hydro.kernels.recall import MEMORY_SHAPE
from hydro.kernels.residual import NOT_KEPT

MOST_STATES = 60_000  # 150 MB; further states are solved in the same way, but not kept
_FEW_STATES = 1500  # rows take memory only once they are used, so all are reserved when these are not enough


class Memory:
    """One row of `hydro.kernels.recall` for each set of open rooms. Hold `lock` while the rows are in use.

    A room is known by its solid and its permeability, so every arrangement on the hull can share the rows.
    """

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._forget()

    def _forget(self) -> None:
        self.rows = np.zeros((0, *MEMORY_SHAPE))
        self._columns: dict[Hashable, int] = {}
        self._numbers: dict[bytes, int] = {}

    def _keys(self, rooms: Sequence[Hashable], opened: np.ndarray) -> list[bytes]:
        columns = [self._columns.setdefault(room, len(self._columns)) for room in rooms]
        if columns != list(range(len(rooms))):
            own, opened = opened, np.zeros((len(opened), len(self._columns)), dtype=bool)
            opened[:, columns] = own
        return as_strings(np.packbits(opened, axis=1, bitorder="little"))

    def numbers(self, rooms: Sequence[Hashable], opened: np.ndarray) -> np.ndarray:
        """The row for each row of `opened`, which has a column for each of the rooms."""
        is_full = len(self._numbers) >= MOST_STATES
        if len(self._columns) > (len(rooms) if is_full else 8 * len(rooms)):
            self._forget()  # earlier arrangements are in the way
        known, keys = self._numbers, self._keys(rooms, opened)
        new = itertools.islice((key for key in dict.fromkeys(keys) if key not in known), MOST_STATES - len(known))
        known.update(zip(list(new), itertools.count(len(known)), strict=False))
        if len(known) > len(self.rows):
            grown = np.zeros((_FEW_STATES if len(known) <= _FEW_STATES else MOST_STATES, *MEMORY_SHAPE))
            grown[: len(self.rows)] = self.rows
            self.rows = grown
        found = np.fromiter(map(known.get, keys, itertools.repeat(NOT_KEPT)), dtype=np.int64, count=len(keys))
        # Two threads must not fill one row.
        firsts, numbers = np.unique(found, return_index=True)[1], np.full(len(keys), NOT_KEPT)
        numbers[firsts] = found[firsts]
        return numbers
