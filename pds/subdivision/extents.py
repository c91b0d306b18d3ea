"""The floodings that a side or bottom damage of a given size can cause, wherever it falls."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pds.subdivision.penetration import SideShell
from pds.subdivision.pieces import Piece, distinct
from pds.subdivision.zones import RoomPart, Subdivision, Zone

Span = tuple[float, float]
_WALL = 0.3  # how squarely a wall must face sideways to divide a room into strips


@dataclass(frozen=True)
class ExtentCase:
    """A set of rooms that one damage opens, and the stretch of the ship in which that damage lies."""

    rooms: int
    side: str  # port, starboard, either or bottom
    aft: float
    forward: float


def windows(limits: Sequence[float], length: float, tolerance: float) -> Iterator[tuple[int, int]]:
    """Each run of intervals, first and last, that one damage no longer than `length` can reach into.

    >>> list(windows([0, 10, 12, 20], 3.0, 0.0))
    [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)]
    """
    for first in range(len(limits) - 1):
        for last in range(first, len(limits) - 1):
            if limits[last] - limits[first + 1] >= length - tolerance:
                break
            yield first, last


def bulkheads_breached(window: Span, bulkheads: Sequence[float], spacing: float, tolerance: float) -> int:
    """The fewest bulkheads that count within a window. Of two closer than the spacing, either may not.

    >>> [bulkheads_breached(window, [10, 12, 30], 3.0, 0.0) for window in ((0, 12), (10, 30), (0, 30), (0, 40))]
    [0, 0, 1, 2]
    """
    aft, forward, close = window[0] + tolerance, window[1] - tolerance, spacing - tolerance
    behind = max((x for x in bulkheads if x <= aft), default=-math.inf)
    ahead = min((x for x in bulkheads if x >= forward), default=math.inf)
    count, counted = 0, behind
    for x in bulkheads:
        if aft < x < forward and x - counted >= close and ahead - x >= close:
            count, counted = count + 1, x
    return count


def lies_between(window: Span, bulkheads: Sequence[float], length: float, tolerance: float) -> bool:
    """Whether a damage of this length stays between bulkheads that count."""
    return not bulkheads_breached(window, bulkheads, length, tolerance)


class _Exposure(NamedTuple):
    """A stretch over which a cell lies within the damage's depth, and its least distance from the shell there."""

    cell: RoomPart
    aft: float
    forward: float
    clearance: float


def _exposures(cell: RoomPart, side: str, shell: SideShell, depth: float) -> Iterator[_Exposure]:
    x, clearance = cell.clearance(side, shell)
    edges = np.flatnonzero(np.diff(np.concatenate([[0], clearance < depth, [0]])))

    def crossing(inside: int, outside: int) -> float:
        if not 0 <= outside < len(x):
            return float(x[inside])
        return float(np.interp(depth, clearance[[inside, outside]], x[[inside, outside]]))

    for first, stop in edges.reshape(-1, 2).tolist():
        least = max(0.0, float(clearance[first:stop].min()))
        yield _Exposure(cell, crossing(first, first - 1), crossing(stop - 1, stop), least)


@dataclass(frozen=True)
class SideStrip:
    """What lies within a depth of one side, from the keel up to a height."""

    side: str
    exposures: list[_Exposure]
    tolerance: float

    @staticmethod
    def of(subdivision: Subdivision, side: str, depth: float, height: float = math.inf) -> "SideStrip":
        same = subdivision.tolerances
        found = [
            exposure
            for zone in subdivision.zones
            for cell in zone.cells
            if cell.bottom < height - same.plane
            for exposure in _exposures(cell, side, zone.shells[side], depth - same.depth)
        ]
        # Cells are measured a tolerance inside their zone, at both ends.
        return SideStrip(side, found, 2.5 * same.plane)

    @property
    def limits(self) -> list[float]:
        return distinct((x for part in self.exposures for x in (part.aft, part.forward)), self.tolerance)

    def _within(self, aft: float, forward: float) -> list[_Exposure]:
        aft, forward = aft + self.tolerance, forward - self.tolerance
        return [part for part in self.exposures if part.aft < forward and part.forward > aft]

    def bulkheads(self, waterline: float) -> list[float]:
        """The limits that no room of the strip runs across below a waterline."""
        limits, reach = self.limits, 3.0 * self.tolerance

        def wet_rooms(aft: float, forward: float) -> set[int]:
            return {part.cell.room for part in self._within(aft, forward) if part.cell.bottom < waterline}

        beside = ((x, wet_rooms(x - reach, x), wet_rooms(x, x + reach)) for x in limits[1:-1])
        return [x for x, aft, forward in beside if (aft or forward) and not aft & forward]

    def bulkhead_top(self, waterline: float) -> float:
        """The height to which every bulkhead is carried: the lowest floor of a room that runs across one."""
        reach, floors = 3.0 * self.tolerance, [math.inf]
        for x in self.bulkheads(waterline):
            behind = {part.cell.room for part in self._within(x - reach, x)}
            floors += [part.cell.bottom for part in self._within(x, x + reach) if part.cell.room in behind]
        return min(floor for floor in floors if floor > waterline)

    def cases(self, length: float, allowed: Callable[[Span], bool] | None = None) -> Iterator[ExtentCase]:
        """Every flooding from a damage of this length, with its lesser lengths, depths and heights."""
        limits = self.limits
        for first, last in windows(limits, length, self.tolerance):
            aft, forward = limits[first], limits[last + 1]
            if allowed is None or allowed((aft, forward)):
                for rooms in self._lesser_extents(self._within(aft, forward)):
                    yield ExtentCase(rooms, self.side, aft, forward)

    hits = cases  # the name in a released manual

    def _lesser_extents(self, parts: list[_Exposure]) -> list[int]:
        """The sets of rooms for every depth, top and bottom, the full extent first."""
        near = self.tolerance
        found: dict[int, None] = {}
        for depth in reversed(distinct((part.clearance for part in parts), near)):
            cells = [part.cell for part in parts if part.clearance <= depth + near]
            for top in reversed(distinct((cell.bottom for cell in cells), near)):
                below = [cell for cell in cells if cell.bottom <= top + near]
                for bottom in distinct((cell.top for cell in below), near):
                    found[sum({1 << cell.room for cell in below if cell.top >= bottom})] = None
        return list(found)


def _blocks(zone: Zone, height: float, tolerance: float) -> list[tuple[int, Piece]]:
    """The rooms below the height, cut at every longitudinal wall so that a box fits each part closely."""
    low = [(cell.room, part) for cell in zone.cells if (part := cell.piece.within(2, -math.inf, height))]
    walls = distinct((y for _, part in low for ends in part.boundaries(1, _WALL) for y in ends), tolerance)
    strips = list(itertools.pairwise([-math.inf, *walls, math.inf]))
    return [(room, block) for room, part in low for strip in strips if (block := part.within(1, *strip))]


def _by_rising_top(struck: Sequence[tuple[float, int]], near: float) -> list[int]:
    """The rooms opened up to each distinct floor. `struck` holds the floors, ascending, each with its room's set."""
    opened, rooms, top = [], 0, -math.inf
    for floor, room in struck:
        rooms |= room
        if floor > top + near:
            top = floor
            opened.append(rooms)
        opened[-1] = rooms
    return opened


def bottom_cases(
    subdivision: Subdivision,
    length: float,
    width: Callable[[Span], float],
    height: float,
    allowed: Callable[[Span], bool],
) -> Iterator[ExtentCase]:
    """Every flooding from such a damage or a smaller one. `width` and `allowed` take its stretch of the ship."""
    plane = subdivision.tolerances.plane
    near = 2.5 * plane
    blocks = [
        (room, block.bounds.T.tolist()) for zone in subdivision.zones for room, block in _blocks(zone, height, plane)
    ]
    blocks.sort(key=lambda block: block[1][2][0])
    limits = [subdivision.zones[0].aft, *(zone.forward for zone in subdivision.zones)]
    for first, last in windows(limits, length, near):
        span = limits[first], limits[last + 1]
        if not allowed(span):
            continue
        within = (
            (1 << room, *y, z[0]) for room, (x, y, z) in blocks if x[0] < span[1] - near and x[1] > span[0] + near
        )
        here = list(dict.fromkeys(within))
        across, found = distinct((edge for block in here for edge in block[1:3]), near), dict[int, None]()
        for right, left in windows(across, width(span), near):
            port, starboard = across[left + 1] - near, across[right] + near
            struck = [(z, room) for room, low, high, z in here if low < port and high > starboard]
            found |= dict.fromkeys(reversed(_by_rising_top(struck, near)))
        yield from (ExtentCase(rooms, "bottom", *span) for rooms in found)
