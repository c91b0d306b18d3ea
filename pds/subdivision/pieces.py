"""What a room's real shape says about bulkheads, decks and barriers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydro.geometry.slicing import area_vectors, clip_between
from pds.subdivision.penetration import SideShell

SIDES = {"port": 1.0, "starboard": -1.0}
_SMALLEST_WALL = 1e-3  # m2
_LEANING = 0.02  # the share of a unit normal from which a face counts as facing that way


def distinct(values: Iterable[float], tolerance: float) -> list[float]:
    """Sorted, keeping the least of any that lie within the tolerance.

    >>> distinct([3.0, 1.0, 1.001], 0.002)
    [1.0, 3.0]
    """
    kept: list[float] = []
    for value in sorted(values):
        if not kept or value - kept[-1] > tolerance:
            kept.append(value)
    return kept


class _Wall(NamedTuple):
    """Faces that look the same way along an axis, and whose positions along it run on without a break."""

    least: float
    greatest: float
    mean: float
    skew: float  # how much of its area faces along x


@dataclass(frozen=True, eq=False)
class Piece:
    """The surface of a room, or of its part within a zone or between decks."""

    triangles: np.ndarray
    on_shell: np.ndarray
    tolerance: float  # walls closer than this are one, and a room must reach further than this into a breach

    @cached_property
    def bounds(self) -> np.ndarray:
        axes = np.ascontiguousarray(self.triangles.reshape(-1, 3).T)
        return np.array([axes.min(axis=1), axes.max(axis=1)])

    def within(self, axis: int, low: float, high: float) -> "Piece | None":
        """The part between two planes, if the room really reaches in there."""
        return parts_within([self], axis, low, high)[0]

    def boundaries(self, axis: int, squareness: float) -> tuple[list[float], list[float]]:
        return boundaries([self], axis, squareness)


# A ship's pieces are many and small, so each function below takes several at once. They share one tolerance.


def _together(pieces: Sequence[Piece]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The triangles, which of them are on the shell, and the number of each one's piece."""
    owners = np.repeat(np.arange(len(pieces)), [len(piece.triangles) for piece in pieces])
    return np.concatenate([p.triangles for p in pieces]), np.concatenate([p.on_shell for p in pieces]), owners


def parts_within(pieces: Sequence[Piece], axis: int, low: float, high: float) -> list[Piece | None]:
    """Each one's part between two planes, if it really reaches in there."""
    parts: list[Piece | None] = [None] * len(pieces)
    crossing = []
    for number, piece in enumerate(pieces):
        (least, greatest), tolerance = piece.bounds[:, axis].tolist(), piece.tolerance
        if greatest > low + tolerance and least < high - tolerance:
            if least >= low - tolerance and greatest <= high + tolerance:
                parts[number] = piece
            else:
                crossing.append(number)
    if crossing:
        triangles, on_shell, owners = _together([pieces[number] for number in crossing])
        triangles, rows = clip_between(triangles, axis, low + tolerance, high - tolerance)
        on_shell, owners = on_shell[rows], owners[rows]
        for owner, number in enumerate(crossing):
            if len(own := np.flatnonzero(owners == owner)):
                parts[number] = Piece(triangles[own], on_shell[own], tolerance)
    return parts


def _walls(pieces: Sequence[Piece], axis: int, squareness: float) -> list[dict[float, list[_Wall]]]:
    """Each one's walls that face along an axis, by the sign of their normal."""
    walls: list[dict[float, list[_Wall]]] = [{-1.0: [], 1.0: []} for _ in pieces]
    if not pieces:
        return walls
    (triangles, on_shell, owners), tolerance = _together(pieces), pieces[0].tolerance
    triangles, owners = triangles[~on_shell], owners[~on_shell]
    vectors = area_vectors(triangles)
    areas = np.sqrt(np.einsum("ij,ij->i", vectors, vectors)) + 1e-300
    widths = 2.0 * areas / np.abs(triangles - triangles[:, [1, 2, 0]]).max(axis=(1, 2), initial=1e-9)
    facing = np.abs(vectors[:, axis]) / areas
    # A face that shows less than this along the axis may owe its tilt to uneven vertices.
    rows = np.flatnonzero((facing > squareness) & (facing * widths > 0.5 * tolerance))
    if not len(rows):
        return walls
    groups = 2 * owners[rows] + (vectors[rows, axis] > 0.0)
    order = np.lexsort((triangles[rows, :, axis].min(axis=1), groups))
    rows, groups = rows[order], groups[order]
    positions, areas = triangles[rows, :, axis], areas[rows]
    # Complex numbers compare by their real part first, so the running maximum starts afresh in each group.
    least, reached = positions.min(axis=1), np.maximum.accumulate(groups + 1j * positions.max(axis=1)).imag
    firsts = np.flatnonzero(np.append(True, (groups[1:] != groups[:-1]) | (least[1:] > reached[:-1] + tolerance)))
    area, moment, skew = np.add.reduceat([areas, areas * positions.mean(axis=1), np.abs(vectors[rows, 0])], firsts, 1)
    table = np.column_stack([least[firsts], np.maximum.reduceat(reached, firsts), moment / area, skew / area]).round(9)
    large = area > _SMALLEST_WALL
    for group, row in zip(groups[firsts][large].tolist(), table[large].tolist(), strict=True):
        walls[group // 2][1.0 if group % 2 else -1.0].append(_Wall(*row))
    return walls


def boundaries(pieces: Sequence[Piece], axis: int, squareness: float) -> tuple[list[float], list[float]]:
    """Where the rooms start and end along an axis, at walls that face that way.

    A wall square to the axis counts in both lists. A sloped one counts by its extreme.
    """
    starts: list[float] = []
    ends: list[float] = []
    for piece, walls in zip(pieces, _walls(pieces, axis, squareness), strict=True):
        for sign, wall in ((way, one) for way, facing in walls.items() for one in facing):
            if wall.greatest - wall.least <= piece.tolerance:
                starts.append(wall.mean)
                ends.append(wall.mean)
            elif sign < 0.0:
                starts.append(wall.least)
            else:
                ends.append(wall.greatest)
    return starts, ends


def _barrier(piece: Piece, walls: list[_Wall], side: float, shell: SideShell) -> np.ndarray | None:
    (aft, starboard, _), (forward, port, _) = piece.bounds.tolist()
    outermost = max(side * starboard, side * port) + 0.0  # no negative zero
    if not any(max(side * wall.least, side * wall.greatest) >= outermost - piece.tolerance for wall in walls):
        if outermost > shell.inner_edge + piece.tolerance:
            return None
    elif any(wall.greatest - wall.least > piece.tolerance and wall.skew > 1e-4 for wall in walls):
        return _outer_chain(piece.triangles[:, :, :2].reshape(-1, 2) * (1.0, side))
    return np.array([[aft, outermost], [forward, outermost]])


def barriers_of(pieces: Sequence[Piece], shells: Mapping[str, SideShell]) -> list[dict[str, np.ndarray | None]]:
    """The (x, offset) line in plan that shields each piece from each side; None where it lies open to the shell."""
    return [
        {side: _barrier(piece, walls[SIDES[side]], SIDES[side], shell) for side, shell in shells.items()}
        for piece, walls in zip(pieces, _walls(pieces, 1, _LEANING), strict=True)
    ]


def _outer_chain(points: np.ndarray) -> np.ndarray:
    """The outboard side of the points' convex hull, from aft to forward."""
    import shapely

    ring = shapely.get_coordinates(shapely.orient_polygons(shapely.multipoints(points).convex_hull))
    leaving = np.flatnonzero(np.diff(ring[:, 0]) < -1e-9)
    return np.unique(ring[np.concatenate([leaving, leaving + 1])], axis=0)
