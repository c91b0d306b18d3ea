"""A smooth part of a bulkhead or deck, and the thin solid that stands for it in a boolean."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from manifold3d import Manifold, triangulate

from damage.rooms.films import union
from hydro.repair.mesh import Mesh, dots, units
from hydro.solid import Solid

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

THICKNESS = 2e-7  # m: far above the booleans' rounding, and far below what a volume or a wall's place can show
_LONGEST_MITRE = 3.0  # of the reach


class Source(NamedTuple):
    """One connected surface of a file."""

    name: str
    number: int


class Edges(NamedTuple):
    """The free edges of a plate, a row for each."""

    ends: np.ndarray  # (n, 2, 3)
    outward: np.ndarray
    normals: np.ndarray


def _between(lower: np.ndarray, upper: np.ndarray, faces: np.ndarray) -> Manifold:
    """The solid between two copies of a surface whose normals point to the upper one."""
    mesh, count = Mesh(lower, faces), len(lower)
    tail, head = mesh.tails[mesh.open_sides], mesh.heads[mesh.open_sides]
    rim = np.column_stack([tail, head, head + count, tail, head + count, tail + count]).reshape(-1, 3)
    return Solid(np.concatenate([lower, upper]), np.concatenate([faces[:, ::-1], faces + count, rim])).manifold


def axes_of(normal: np.ndarray) -> np.ndarray:
    """Two unit vectors in a plane, which turn anticlockwise about its normal."""
    first = units(np.cross(np.eye(3)[np.abs(normal).argmin()], normal))
    return np.array([first, np.cross(normal, first)])


@dataclass(frozen=True, eq=False)
class FlatPlate:
    """An outline in the plane `normal . r = offset`, in the coordinates of `axes_of`."""

    sources: tuple[Source, ...]
    normal: np.ndarray
    offset: float
    outline: "BaseGeometry"

    def lifted(self, points: np.ndarray) -> np.ndarray:
        return points @ axes_of(self.normal) + self.offset * self.normal

    @cached_property
    def corners(self) -> np.ndarray:
        import shapely

        return self.lifted(shapely.get_coordinates(self.outline))

    @property
    def area(self) -> float:
        return float(self.outline.area)

    @property
    def edges(self) -> Edges:
        loops = [loop for polygon in _loops(self.outline) for loop in polygon]
        ends = self.lifted(np.concatenate([np.stack([loop, np.roll(loop, -1, 0)], 1) for loop in loops]))
        outward = units(np.cross(ends[:, 1] - ends[:, 0], self.normal))
        return Edges(ends, outward, np.broadcast_to(self.normal, outward.shape))

    def slab(self, reach: float) -> Manifold:
        """Its edges are carried on by `reach`."""
        grown = self.outline.buffer(reach, join_style="mitre", mitre_limit=_LONGEST_MITRE)
        step, slabs = 0.5 * THICKNESS * self.normal, []
        for loops in _loops(grown):
            middle = self.lifted(np.concatenate(loops))
            slabs.append(_between(middle - step, middle + step, np.array(triangulate(loops), dtype=np.int64)))
        return union(slabs)


def _loops(outline: "BaseGeometry") -> list[list[np.ndarray]]:
    """For each polygon, its outside anticlockwise and its holes clockwise."""
    import shapely

    polygons = shapely.get_parts(shapely.orient_polygons(outline))
    return [[shapely.get_coordinates(ring)[:-1].copy() for ring in shapely.get_rings(one)] for one in polygons]


@dataclass(frozen=True, eq=False)
class BentPlate:
    """A curved or gently knuckled mesh, whose faces all look the same way."""

    sources: tuple[Source, ...]
    mesh: Mesh

    @property
    def corners(self) -> np.ndarray:
        return self.mesh.vertices

    @property
    def area(self) -> float:
        return float(self.mesh.areas.sum())

    @cached_property
    def normals(self) -> np.ndarray:
        """At the vertices."""
        sums = np.zeros_like(self.mesh.vertices)
        np.add.at(sums, self.mesh.faces, units(self.mesh.vectors)[:, None])
        return units(sums)

    @property
    def edges(self) -> Edges:
        mesh, sides = self.mesh, self.mesh.open_sides
        ends = mesh.vertices[np.column_stack([mesh.tails[sides], mesh.heads[sides]])]
        return Edges(ends, -mesh.inward(sides), units(mesh.vectors[sides // 3]))

    def slab(self, reach: float) -> Manifold:
        """Its edges are carried on by `reach`, along the surface."""
        mesh, sides = self.mesh, self.mesh.open_sides
        rim, ends = np.unique(np.column_stack([mesh.tails[sides], mesh.heads[sides]]), return_inverse=True)
        ends, steps = ends.reshape(-1, 2), np.zeros((len(rim), 3))
        np.add.at(steps, ends, -0.5 * mesh.inward(sides)[:, None])
        steps *= reach / np.maximum(dots(steps, steps), _LONGEST_MITRE**-2)[:, None]
        (tail, head), (beyond_tail, beyond_head) = rim[ends].T, (ends + len(mesh.vertices)).T
        skirt = np.column_stack([head, tail, beyond_tail, head, beyond_tail, beyond_head]).reshape(-1, 3)
        middle = np.concatenate([mesh.vertices, mesh.vertices[rim] + steps])
        step = 0.5 * THICKNESS * np.concatenate([self.normals, self.normals[rim]])
        return _between(middle - step, middle + step, np.concatenate([mesh.faces, skirt]))


Plate = FlatPlate | BentPlate


def label(*plates: Plate) -> str:
    """Their names, and where they lie: by the plane of one that is square to an axis, or else by their middle."""
    names = list(dict.fromkeys(source.name for plate in plates for source in plate.sources))
    named = " and ".join(f"'{name}'" for name in names[:2]) + " and others" * (len(names) > 2)
    if len(plates) == 1 and isinstance(plate := plates[0], FlatPlate) and plate.normal.max() == 1.0:
        return f"{named} at {'xyz'[int(plate.normal.argmax())]} = {plate.offset:z.3f}"
    corners = np.concatenate([plate.corners for plate in plates])
    return "{} about ({:z.1f}, {:z.1f}, {:z.1f})".format(named, *0.5 * (corners.min(axis=0) + corners.max(axis=0)))
