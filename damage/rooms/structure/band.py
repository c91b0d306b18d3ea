"""The band of the hull that a moving wall sweeps, cut into cells, and the space to which each cell then belongs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from damage.rooms.cutting import bounds_of
from damage.rooms.films import union
from damage.rooms.regions import box_solid
from damage.rooms.structure.plates import FlatPlate, Plate, axes_of
from damage.rooms.structure.spaces import CRUMB, holders_of
from hydro.errors import InputError
from hydro.repair.log import place
from hydro.repair.mesh import Mesh, lengths, units
from hydro.solid import Solid

ON_PLANE = 0.002  # m, as for the walls of rooms
_BEHIND = 0.001  # m: the band starts so far behind the wall, clear of its rounding
_PROBE = 3e-4  # m
_SPECK = 1e-3  # m2
_SQUARE, _FACING = 0.999, 0.9
# Where the shell falls away from a wall, transverse bulkheads run on through decks, and decks through longitudinals.
_RANKS = np.array([2, 0, 1])


class Move(NamedTuple):
    """The walls on one plane, square to an axis, go to another."""

    axis: int
    start: float
    end: float

    @property
    def way(self) -> float:
        return 1.0 if self.end > self.start else -1.0

    @property
    def span(self) -> list[float]:
        return sorted((self.start - self.way * _BEHIND, self.end))

    def band(self, hull: Solid) -> Manifold:
        bounds = hull.bounds + np.array([[-1.0], [1.0]])
        bounds[:, self.axis] = self.span
        return box_solid(bounds)

    def takes(self, plate: Plate) -> bool:
        is_square = isinstance(plate, FlatPlate) and plate.normal[self.axis] == 1.0
        return is_square and abs(plate.corners[0, self.axis] - self.start) <= ON_PLANE


def carried_on(plate: Plate, move: Move, hull: Solid, gap: float) -> Plate:
    """A flat plate that reaches the wall from behind, carried across the band in its own plane."""
    import shapely

    if not isinstance(plate, FlatPlate) or abs(plate.normal[move.axis]) > _SQUARE:
        return plate
    heights = move.way * (plate.corners[:, move.axis] - move.start)
    if heights.max() < -gap or heights.min() > -gap:
        return plate
    slope, size = move.way * axes_of(plate.normal)[:, move.axis], float(np.ptp(hull.bounds, axis=0).sum())
    rise, along = slope / (slope @ slope), units(np.array([-slope[1], slope[0]]))
    foot = rise * (move.way * (move.start - plate.offset * plate.normal[move.axis]) - 1.01 * gap)
    middle = foot + along * (np.array(plate.outline.centroid.coords[0]) @ along)
    trace = plate.outline & shapely.LineString([middle - size * along, middle + size * along])
    across, strips = rise * (abs(move.end - move.start) + 2.0 * gap), []
    for line in shapely.get_parts(trace):
        if line.length > 0.0:
            ends = foot + np.sort(shapely.get_coordinates(line) @ along)[[0, -1], None] * along
            outward = np.array([-along, along])
            within = np.array(hull.manifold.winding_number(plate.lifted(ends + 3.0 * gap * outward)), dtype=bool)
            # The shell, or a sloping neighbour, may fall away from its ends.
            ends += outward * np.where(within, min(0.4 * line.length, 3.0 * np.hypot(*across)), size)[:, None]
            strips.append(shapely.Polygon([*ends, *(ends + across)[::-1]]))
    return replace(plate, outline=shapely.union_all([plate.outline, *strips]))


@dataclass
class Cell:
    """`old` is the space that it lies in. The arrays have a row for each face."""

    solid: Manifold
    mesh: Solid
    middles: np.ndarray
    normals: np.ndarray
    areas: np.ndarray
    old: int = -1
    new: int | None = None

    @property
    def is_swept(self) -> bool:
        return self.new not in (None, self.old)


def _cell(solid: Manifold) -> Cell:
    mesh = Solid.from_manifold(solid)
    vectors = Mesh(mesh.vertices, mesh.faces).vectors
    # The middle of a sliver may lie beyond the next wall.
    sides = lengths((mesh.triangles - np.roll(mesh.triangles, 1, axis=1)).reshape(-1, 3)).reshape(-1, 3).max(axis=1)
    areas = Mesh(mesh.vertices, mesh.faces).areas
    broad = areas > _PROBE * sides
    return Cell(solid, mesh, mesh.triangles[broad].mean(axis=1), units(vectors[broad]), areas[broad])


def _shares(numbers: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """The area for each number from 0."""
    return np.bincount(numbers + 1, areas, 2)[1:]


def _settle_at_wall(cell: Cell, move: Move, spaces: Sequence[Solid]) -> None:
    """A cell that starts at the plane goes to the space behind it."""
    heights = move.way * (cell.middles[:, move.axis] - move.start)
    ahead, is_foot = heights > _BEHIND, heights < -0.99 * _BEHIND
    found = holders_of(spaces, cell.middles - _PROBE * cell.normals)
    rows = ahead if ahead.any() else ~ahead
    if (within := _shares(found[rows], cell.areas[rows])).any():
        cell.old = int(within.argmax())
    if (behind := _shares(found[is_foot], cell.areas[is_foot])).any():
        cell.new = int(behind.argmax())
    if behind.sum() - behind.max() > max(_SPECK, 1e-3 * behind.sum()):
        raise InputError(
            f"a curved or corrugated surface that ends on it cannot follow, within {place(cell.mesh.bounds)}. "
            "Draw that surface on past the new place, or move the wall in the CAD file."
        )


def _neighbours(cell: Cell, cells: Sequence[Cell]) -> np.ndarray:
    return holders_of([other.mesh for other in cells], cell.middles + _PROBE * cell.normals)


def _settle_rest(cells: Sequence[Cell], move: Move) -> None:
    """A cell that does not start at the plane, as where the hull widens, goes with a neighbour."""
    links = []
    for number, cell in enumerate(cells):
        if cell.new is None:
            for other, normal, area in zip(_neighbours(cell, cells), np.abs(cell.normals), cell.areas, strict=True):
                rank = -1 if normal[move.axis] > _SQUARE else int(_RANKS[normal.argmax()])
                is_wall = cells[other].old != cell.old
                if other >= 0 and (not is_wall or 0 <= rank < _RANKS[move.axis]):
                    links.append((is_wall, rank, -area, number, other))
    pairs = [(cells[one], cells[other]) for one, other in dict.fromkeys(link[-2:] for link in sorted(links))]
    while pair := next(((one, other) for one, other in pairs if one.new is None and other.new is not None), None):
        pair[0].new = pair[1].new if pair[1].is_swept else pair[0].old


def _refuse_passing(cell: Cell, move: Move, spaces: Sequence[Solid]) -> None:
    facing, heights = move.way * cell.normals[:, move.axis], move.way * (cell.middles[:, move.axis] - move.start)
    rows = np.flatnonzero(((facing > _FACING) | (facing < -_SQUARE)) & (heights > _BEHIND))
    beyond = holders_of(spaces, cell.middles[rows] + _PROBE * cell.normals[rows])
    walls = rows[(beyond >= 0) & (beyond != cell.old)]
    if cell.areas[walls].sum() > _SPECK:
        met = cell.middles[walls[heights[walls].argmin()], move.axis]
        raise InputError(
            f"it would reach or pass the next wall, at {'xyz'[move.axis]} = {met:z.3f}. "
            "Stop short of that wall, or move it too."
        )


def cells_of(move: Move, hull: Solid, plates: Sequence[Plate], spaces: Sequence[Solid], gap: float) -> list[Cell]:
    """`plates` must cover the walls of `spaces`, and be carried on. Where they run on further they do no harm."""
    stock = hull.manifold ^ move.band(hull)
    low, high = bounds_of(stock) + np.array([[-gap], [gap]])
    near = [one for one in plates if (one.corners.max(axis=0) > low).all() and (one.corners.min(axis=0) < high).all()]
    parts = (stock - union(plate.slab(gap) for plate in near)).decompose()
    cells = [_cell(part) for part in parts if part.volume() > CRUMB]
    for cell in cells:
        _settle_at_wall(cell, move, spaces)
    cells = [cell for cell in cells if cell.old >= 0]
    _settle_rest(cells, move)
    for cell in cells:
        if cell.is_swept:
            _refuse_passing(cell, move, spaces)
    return cells
