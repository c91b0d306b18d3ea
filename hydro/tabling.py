"""Room for the tables of `hydro.kernels.table`, shared by every arrangement that is built on one hull."""

import math
import mmap
import sys
import threading
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from hydro.kernels.table import HEELS, Table
from hydro.kernels.tree import COUNT, Trees

TOLERANCE = 1e-5
_FEWEST_POINTS, _MOST_NODES = 12_000_000, 600_000  # 48 MB each, of which only what is used takes memory
_LEVELS_IN_DEPTH, _MOST_LEVELS, _MOST_PITCHES = 100, 150, 100  # the last two each way
# How many level steps the ends move in one pitch step. The hull's disagreement matters most.
_HULL_ENDS, _ROOM_ENDS = 1.2, 2.0
_LARGEST_PITCH, _LARGEST_PITCH_STEP = 0.25, 0.04
_FEWEST_LEAVES = 8  # a room with fewer is clipped as quickly as it is looked up

NO_TABLE = Table(np.zeros((0, 5)), np.zeros(0, np.int32), np.zeros((1, 10)), np.ones(1, np.int64), 0.0)


def _untouched(count: int) -> np.ndarray:
    """Zeros that take memory page by page. On Linux numpy would ask for huge pages, and so take all of it."""
    if sys.platform != "linux":
        return np.zeros(count, np.int32)
    return np.frombuffer(mmap.mmap(-1, 4 * count, access=mmap.ACCESS_COPY), np.int32)


def _lattice(half_extent: np.ndarray, level_step: float, ends: float) -> tuple[int, int, float, float]:
    """The numbers of levels and pitches, and their steps."""
    length, breadth, depth = half_extent.tolist()
    pitch_step = min(_LARGEST_PITCH_STEP, ends * level_step / length)
    reach = min(math.hypot(breadth, depth) + 0.5 * _LARGEST_PITCH * length, _MOST_LEVELS * level_step)
    levels, pitches = math.ceil(reach / level_step), min(_MOST_PITCHES, math.ceil(_LARGEST_PITCH / pitch_step))
    return 2 * levels + 2, 2 * pitches + 2, level_step, pitch_step


class Tables:
    """A solid keeps its table from one arrangement to the next, until the space runs out and all begin again."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._store, self._end = NO_TABLE, 0
        self._starts: WeakKeyDictionary[object, int] = WeakKeyDictionary()

    def __reduce__(self) -> tuple[type["Tables"], tuple[()]]:
        """A copy is empty."""
        return Tables, ()

    def of(self, others: Sequence[object], trees: Trees) -> Table:
        """The table for the hull and some other solids, whose trees these are."""
        solids = [self, *others]  # there is one hull, so its tables can stand for it
        extents = trees.boxes[trees.roots, 3:]
        large = np.flatnonzero((trees.links[trees.roots, COUNT] >= _FEWEST_LEAVES) | (trees.roots == 0)).tolist()
        # Masts can make a hull far higher than she is deep.
        level_step = 2.0 * float(extents[0, 1:].min()) / _LEVELS_IN_DEPTH
        shapes = {n: _lattice(extents[n], level_step, _ROOM_ENDS if n else _HULL_ENDS) for n in large}
        sizes = {n: HEELS * levels * pitches for n, (levels, pitches, *_) in shapes.items()}
        lattices = np.zeros((len(solids), 5))
        with self._lock:
            wanted = sum(size for n, size in sizes.items() if solids[n] not in self._starts)
            if self._end + wanted > len(self._store.places) or self._store.used[0] > _MOST_NODES:
                places = _untouched(max(_FEWEST_POINTS, 2 * sum(sizes.values())))
                self._store = Table(lattices, places, np.zeros((_MOST_NODES, 10)), np.ones(1, np.int64), TOLERANCE)
                self._end, self._starts = 0, WeakKeyDictionary()
            for number, size in sizes.items():
                if solids[number] not in self._starts:
                    self._starts[solids[number]], self._end = self._end, self._end + size
                lattices[number] = self._starts[solids[number]], *shapes[number]
            return self._store._replace(lattices=lattices)
