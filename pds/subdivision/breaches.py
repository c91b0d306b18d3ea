"""Every damage of the zonal method: its probability and the rooms it opens."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, count, pairwise, product
from typing import NamedTuple

import numpy as np

from damage.rooms.states import as_strings
from pds.rules.reg7_1_probability import group_probability
from pds.rules.reg7_2_survival import v_factor
from pds.subdivision.dimensions import Dimensions
from pds.subdivision.groups import (
    MOST_BEFORE_MERGING,
    MOST_EXTENTS,
    Tolerances,
    ZoneGroup,
    counted,
    limits_along,
    too_many,
    zone_groups,
)
from pds.subdivision.merging import MergedSpan, Scale, merged
from pds.subdivision.zones import SIDES, Subdivision, Zone


class Breach(NamedTuple):
    """One damage. Zones, barrier and deck count from 1.

    A merged damage has the barrier, deck, b and height of its deepest part, and the r and v of all its `spans`.
    """

    side: str
    first_zone: int
    last_zone: int
    barrier: int
    deck: int
    b: float
    height: float
    p: float  # of the zone group
    r: float  # of this depth interval within the group
    v: float
    bottoms: tuple[float, ...]  # the full extent, from minus infinity, then each lesser extent
    floodings: tuple[int, ...]  # the rooms opened from each bottom
    spans: tuple[MergedSpan, ...] = ()  # empty unless the damages are merged

    @property
    def places(self) -> list[tuple[int, int]]:
        """The barrier and deck of each unmerged damage that this one stands for."""
        return [place for span in self.spans for place in span.places] or [(self.barrier, self.deck)]


class BreachTable(ABC):
    """All damages at one draught. Each array has a row for each damage, and its distinct floodings are numbered."""

    probabilities: np.ndarray  # p r v
    to_port: np.ndarray
    zones: np.ndarray  # the first and the last
    floodings: list[int]
    extents: np.ndarray  # the number of the flooding from each bottom, padded with the full extent

    @property
    @abstractmethod
    def breaches(self) -> list[Breach]: ...

    def breach(self, row: int) -> Breach:
        return self.breaches[row]

    @cached_property
    def merged_count(self) -> int:
        """How many damages merging would leave."""
        return len(set(as_strings(np.column_stack([self.zones, self.to_port, self.extents]))))


class _Cells(NamedTuple):
    """The parts of the rooms in every zone, as columns. A room is a row of 64-bit words with its own bit set."""

    starts: list[int]  # of each zone
    room: np.ndarray
    bottom: np.ndarray
    top: np.ndarray
    depth: dict[str, np.ndarray]

    @staticmethod
    def of(zones: Sequence[Zone]) -> "_Cells":
        cells = [cell for zone in zones for cell in zone.cells]
        numbers = np.array([cell.room for cell in cells], dtype=int)
        words = np.zeros((len(cells), numbers.max(initial=0) // 64 + 1), dtype="<u8")
        words[np.arange(len(cells)), numbers // 64] = np.uint64(1) << (numbers % 64).astype(np.uint64)
        bottom, top = np.array([cell.bottom for cell in cells]), np.array([cell.top for cell in cells])
        depth = {side: np.array([cell.depth[side] for cell in cells]) for side in SIDES}
        return _Cells([0, *accumulate(len(zone.cells) for zone in zones)], words, bottom, top, depth)

    def opened(self, group: ZoneGroup, side: str, depths: Scale, same: Tolerances) -> np.ndarray:
        """The words of the rooms opened, for each barrier with each deck, and from each bottom."""
        own, reaches = slice(self.starts[group.first], self.starts[group.last + 1]), depths.limits[1:]
        least = (
            np.subtract(reaches, same.depth).searchsorted(self.depth[side][own], "right"),
            np.subtract(group.tops, same.plane).searchsorted(self.bottom[own], "right"),
            -np.add(group.bottoms, same.plane).searchsorted(self.top[own], "left"),
        )
        # Each cell is entered at the least breach that opens it, and passed on to every greater one.
        rooms = np.zeros((len(reaches) + 1, len(group.tops) + 1, len(group.bottoms), self.room.shape[1]), dtype="<u8")
        np.bitwise_or.at(rooms, least, self.room[own])
        rooms = rooms[:-1, :-1]
        for axis in range(3):
            rooms = np.bitwise_or.accumulate(rooms, axis)
        return rooms[:, :, ::-1].reshape(-1, *rooms.shape[2:])


@lru_cache(maxsize=4096)  # they are the same at every draught, and for most groups of a variant
def _depths(limits: tuple[float, ...], barriers: tuple[float, ...], p: float, ls: float, breadth: float) -> Scale:
    shares = (group_probability(limits, 0, len(limits) - 2, b, ls, breadth) / p for b in barriers)
    return Scale([0.0, *barriers, 0.5 * breadth], [0.0, *shares, 1.0])


class _Block(NamedTuple):
    """The damages of one zone group and side. A place is a barrier with a deck, counted by barrier and then by deck."""

    group: ZoneGroup
    side: str
    depths: Scale
    heights: Scale
    damages: np.ndarray | None  # if they are merged: the damage of each place
    extents: np.ndarray

    @property
    def probabilities(self) -> np.ndarray:
        r, v = (np.subtract(scale.shares[1:], scale.shares[:-1]) for scale in (self.depths, self.heights))
        each = np.multiply.outer(self.group.p * r, v).ravel()
        return each if self.damages is None else np.bincount(self.damages, each)

    def breaches(self, floodings: Sequence[int]) -> Iterator[Breach]:
        group, side, depths, heights, damages, extents = self
        owned: list[list[tuple[int, int]]] = [[] for _ in extents]
        places = product(range(1, len(depths.limits)), range(1, len(heights.limits)))
        for damage, place in zip(range(len(owned)) if damages is None else damages.tolist(), places, strict=True):
            owned[damage].append(place)
        zonal = side, group.first + 1, group.last + 1
        for own, numbers in zip(owned, extents.tolist(), strict=True):
            barrier, deck = own[-1]
            r, v = depths.shares[barrier] - depths.shares[barrier - 1], heights.shares[deck] - heights.shares[deck - 1]
            r, v, spans = (r, v, ()) if damages is None else merged(own, depths, heights)
            size, opened = (depths.limits[barrier], heights.limits[deck]), tuple(map(floodings.__getitem__, numbers))
            yield Breach(*zonal, barrier, deck, *size, group.p, r, v, group.bottoms, opened, spans)


def _alike(opened: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The last of all places that open the same rooms, and which of these stands for each place.

    Each lesser extent must agree too, for any of them may govern.
    """
    keys = as_strings(opened.reshape(len(opened), -1))
    last = dict(zip(keys, range(len(keys)), strict=True))
    kept = np.array(sorted(last.values()))
    return kept, kept.searchsorted(list(map(last.__getitem__, keys)))


def _blocks(
    subdivision: Subdivision, dimensions: Dimensions, draught: float, numbers: dict[bytes, int]
) -> Iterator[_Block]:
    """`numbers` gives the number of a flooding."""
    zones, same, merge = subdivision.zones, subdivision.tolerances, subdivision.merge
    limits, cells, extents = tuple(limits_along(zones, dimensions)), _Cells.of(zones), 0
    groups = zone_groups(zones, subdivision.max_zones, same, dimensions, draught)
    for group in counted(groups, MOST_BEFORE_MERGING if merge else MOST_EXTENTS, merge):
        heights = Scale([draught, *group.tops], [0.0, *(v_factor(top, draught) for top in group.tops[:-1]), 1.0])
        for side in SIDES:
            own = limits[group.first : group.last + 2], tuple(group.barriers[side])
            depths = _depths(*own, group.p, dimensions.ls, dimensions.breadth)
            opened, damages = cells.opened(group, side, depths, same), None
            if merge:
                kept, damages = _alike(opened)
                opened = opened[kept]
            if (extents := extents + opened.shape[0] * opened.shape[1]) > MOST_EXTENTS:
                raise too_many(merge)
            found = list(map(numbers.__getitem__, as_strings(opened.reshape(-1, opened.shape[2]))))
            yield _Block(group, side, depths, heights, damages, np.array(found).reshape(opened.shape[:2]))


class _ZonalTable(BreachTable):
    """The damages are kept as arrays, and a `Breach` is made only for those that are asked for."""

    def __init__(self, subdivision: Subdivision, dimensions: Dimensions, draught: float) -> None:
        numbers: dict[bytes, int] = defaultdict(count().__next__)
        self._blocks = blocks = list(_blocks(subdivision, dimensions, draught, numbers))
        sizes = [len(block.extents) for block in blocks]
        self._starts = [0, *accumulate(sizes)]
        self._listed: dict[int, list[Breach]] = {}
        self.probabilities = np.concatenate([block.probabilities for block in blocks])
        self.to_port = np.repeat([block.side == "port" for block in blocks], sizes)
        self.zones = np.repeat([(block.group.first + 1, block.group.last + 1) for block in blocks], sizes, axis=0)
        self.floodings = [int.from_bytes(words, "little") for words in numbers]
        self.extents = np.empty((sum(sizes), max(block.extents.shape[1] for block in blocks)), dtype=int)
        for (start, stop), block in zip(pairwise(self._starts), blocks, strict=True):
            self.extents[start:stop] = block.extents[:, :1]
            self.extents[start:stop, : block.extents.shape[1]] = block.extents

    def _of_block(self, number: int) -> list[Breach]:
        if number not in self._listed:
            self._listed[number] = list(self._blocks[number].breaches(self.floodings))
        return self._listed[number]

    @cached_property
    def breaches(self) -> list[Breach]:
        return [breach for number in range(len(self._blocks)) for breach in self._of_block(number)]

    def breach(self, row: int) -> Breach:
        row = range(self._starts[-1])[row]
        number = bisect_right(self._starts, row) - 1
        return self._of_block(number)[row - self._starts[number]]


def breach_table(subdivision: Subdivision, dimensions: Dimensions, draught: float) -> BreachTable:
    return subdivision.recent.get(
        (dimensions, draught, subdivision.merge), lambda: _ZonalTable(subdivision, dimensions, draught)
    )
