"""How high each room's underside lies above the keel, on a grid in plan, so that a bottom breach is looked up."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from damage.rooms.arrangement import Arrangement
from damage.rooms.films import shell_reach
from hydro.flotation import Waterplane
from hydro.geometry.slicing import area_vectors, clip_below
from hydro.solid import Solid
from pds.subdivision.pieces import Piece, boundaries, distinct

# Cells along and across the hull, before the rooms' walls add their lines. The shell is steepest across.
GRID = (200, 400)
_SQUARE = 0.99  # a wall that faces this squarely along an axis gets a line


class BottomDraw(NamedTuple):
    """Breaches, in metres. `penetration` is the height of the top above the lowest point of the hull at each x."""

    aft: np.ndarray
    forward: np.ndarray
    starboard: np.ndarray
    port: np.ndarray
    penetration: np.ndarray


def keel_level(hull: Solid) -> float:
    """z of the baseline, unless the hull lies wholly above it or dips below it amidships. A bow dome does not count."""
    middle = hull.bounds[:, 0].mean()
    aft, _ = clip_below(hull.triangles, hull.triangles[:, :, 0] - middle)
    section = aft[np.isclose(aft[:, :, 0], middle)]
    return float(section[:, 2].min(initial=max(0.0, hull.bounds[0, 2])))


def _ceiling(hull: Solid, waterline: Waterplane, highest: float) -> Waterplane:
    """The waterline, raised if need be to clear the highest breach over a level keel, so that MARPOL's PB holds."""
    top = keel_level(hull) + highest
    clearance = waterline.height_of(np.array([[x, 0.0, top] for x in hull.bounds[:, 0]])).max()
    return replace(waterline, level=waterline.level + max(0.0, float(clearance)))


def _lines(rooms: Sequence[Piece], axis: int, ends: np.ndarray, plane: float) -> np.ndarray:
    """Even lines, and one at each wall, so that a box-shaped room fills its cells exactly."""
    starts, stops = boundaries(rooms, axis, _SQUARE)
    walls = np.array(distinct([*ends, *starts, *stops, *(x for room in rooms for x in room.bounds[:, axis])], plane))
    even, step = np.linspace(ends[0], ends[1], GRID[axis] + 1, retstep=True)
    return np.union1d(walls, even[np.abs(even[:, None] - walls).min(axis=1) > 0.25 * step])


def _cells(lines: np.ndarray, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first cell that each stretch reaches into, and the one after its last."""
    return np.maximum(lines.searchsorted(low, "right") - 1, 0), np.minimum(lines.searchsorted(high), len(lines) - 1)


def _cut(triangles: np.ndarray, axis: int, lines: np.ndarray, plane: float) -> tuple[np.ndarray, ...]:
    """The parts between the lines, with the row that each came from and its cell. A wall near a line lies on it."""
    first, stop = _cells(lines, triangles[:, :, axis].min(axis=1), triangles[:, :, axis].max(axis=1))
    counts = np.maximum(stop - first, 0)
    rows = np.repeat(np.arange(len(triangles)), counts)
    cells = np.arange(len(rows)) + (first - counts.cumsum() + counts)[rows]
    parts, margin = triangles[rows], np.minimum(plane, 0.25 * np.diff(lines))
    for sign, limits in ((1.0, lines[1:] - margin), (-1.0, lines[:-1] + margin)):
        parts, kept = clip_below(parts, sign * (parts[:, :, axis] - limits[cells, None]))
        rows, cells = rows[kept], cells[kept]
    return parts, rows, cells


class _Underside(NamedTuple):
    """The faces of a solid that look down and lie under a plane, cut at the lines along the ship."""

    triangles: np.ndarray
    strips: np.ndarray

    @staticmethod
    def of(solid: Solid, waterline: Waterplane, lines: np.ndarray, plane: float) -> "_Underside":
        down = area_vectors(solid.triangles)[:, 2] < 0.0
        wet, _ = clip_below(solid.triangles[down], waterline.height_of(solid.vertices)[solid.faces[down]] + plane)
        triangles, _, strips = _cut(wet, 0, lines, plane)
        return _Underside(triangles, strips)

    def keel(self, count: int) -> np.ndarray:
        """For each strip: z at x = 0 and the slope of the line between the lowest points of its two ends."""
        x, z, strips = self.triangles[:, :, 0].ravel(), self.triangles[:, :, 2].ravel(), self.strips.repeat(3)
        ends = []
        for way in (1.0, -1.0):
            order = np.lexsort((z, (way * x).round(6), strips))
            filled, firsts = np.unique(strips[order], return_index=True)
            ends.append((x[order[firsts]], z[order[firsts]]))
        (aft, aft_z), (forward, forward_z) = ends
        slope, keel = (forward_z - aft_z) / np.maximum(forward - aft, 1e-6), np.zeros((2, count))
        keel[:, filled] = aft_z - slope * aft, slope
        return keel

    def heights(self, keel: np.ndarray, lines: np.ndarray, plane: float) -> np.ndarray:
        """The least height above the keel in each cell, or infinity. `lines` are those across the ship."""
        parts, rows, across = _cut(self.triangles, 1, lines, plane)
        level, slope = keel[:, self.strips[rows], None]
        above = parts[:, :, 2] - level - slope * parts[:, :, 0]
        lowest = np.full((keel.shape[1], len(lines) - 1), np.inf)
        np.minimum.at(lowest, (self.strips[rows], across), above.min(axis=1))
        return lowest


def _runs(values: np.ndarray) -> np.ndarray:
    """Along a new first axis: the least of 1, 2, 4 and so on rows, from each row on."""
    levels, step = [values], 1
    while 2 * step <= len(values):
        levels.append(np.concatenate([np.minimum(levels[-1][:-step], levels[-1][step:]), levels[-1][-step:]]))
        step *= 2
    return np.array(levels)


class _Floor:
    """Gives the least height within any block of cells from four overlapping blocks that are worked out beforehand."""

    def __init__(self, heights: np.ndarray) -> None:
        cells = np.argwhere(np.isfinite(heights))
        self._first, self._stop, self._lowest = cells.min(axis=0), cells.max(axis=0) + 1, heights.min()
        own = heights[self._first[0] : self._stop[0], self._first[1] : self._stop[1]].astype(np.float32)
        self._least = _runs(_runs(own).transpose(2, 0, 1))  # by level across, cell across, level along, cell along

    def reached(self, first: np.ndarray, stop: np.ndarray, penetration: np.ndarray) -> np.ndarray:
        """The rows of the breaches that reach it. `first` and `stop` have a row for each axis."""
        near = (first < self._stop[:, None]) & (stop > self._first[:, None]) & (stop > first)
        rows = np.flatnonzero(near[0] & near[1] & (penetration > self._lowest))
        low = np.maximum(first[:, rows], self._first[:, None]) - self._first[:, None]
        high = np.minimum(stop[:, rows], self._stop[:, None]) - self._first[:, None]
        level = np.frexp(high - low)[1] - 1
        along, across = np.stack([low, high - (1 << level)], axis=1)
        least = self._least[level[1], across[:, None], level[0], along].min(axis=(0, 1))
        return rows[least < penetration[rows]]


class Floors:
    """The hull and the rooms as a bottom breach meets them. It enters only by shell that is under water."""

    def __init__(self, arrangement: Arrangement, waterline: Waterplane, highest: float) -> None:
        hull, plane = arrangement.hull, arrangement.tolerance
        solids = [room.solid for room in arrangement.rooms]
        ceiling = _ceiling(hull, waterline, highest)
        low = {number: one for number, one in enumerate(solids) if ceiling.height_of(one.vertices).min() < -plane}
        pieces = [Piece(one.triangles, one.on_shell, plane) for one in low.values()]
        self._lines = [_lines(pieces, axis, hull.bounds[:, axis], plane) for axis in (0, 1)]
        along, across = self._lines
        bottom = _Underside.of(hull, waterline, along, plane)
        keel = bottom.keel(len(along) - 1)
        shell = bottom.heights(keel, across, plane)
        self._hull, self._rooms = _Floor(shell), {}
        for number, solid in low.items():
            own = _Underside.of(solid, ceiling, along, plane).heights(keel, across, plane)
            # A separately meshed tank may stop just short of the shell.
            heights = np.where(own < shell + shell_reach(hull.bounds), shell, own)
            if (heights < highest).any():
                self._rooms[number] = _Floor(np.where(heights < highest, heights, np.inf))

    def struck(self, breaches: BottomDraw) -> Iterator[tuple[int | None, np.ndarray]]:
        """The rows of the breaches that reach the hull, under None, and then those that reach each room."""
        along = _cells(self._lines[0], breaches.aft, breaches.forward)
        across = _cells(self._lines[1], breaches.starboard, breaches.port)
        first, stop = np.stack([along, across], axis=1)
        for number, floor in ((None, self._hull), *self._rooms.items()):
            yield number, floor.reached(first, stop, breaches.penetration)
