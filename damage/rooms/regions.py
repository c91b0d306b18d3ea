"""The part of space that a room may fill, before the hull trims it."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol
from weakref import WeakKeyDictionary

import numpy as np
from manifold3d import Manifold, OpType, triangulate

from damage.rooms.films import across_slits, film_thickness, union
from hydro.solid import Solid

Span = tuple[float, float]
UNLIMITED: Span = (-math.inf, math.inf)
_BOX_FACES = np.array(
    [
        [[0, 1, 3], [0, 3, 2], [4, 6, 7], [4, 7, 5]],
        [[0, 4, 5], [0, 5, 1], [2, 3, 7], [2, 7, 6]],
        [[0, 2, 6], [0, 6, 4], [1, 5, 7], [1, 7, 3]],
    ]
).reshape(-1, 3)
# A limit this close to the hull's extreme means the hull: mesh files hold about seven digits.
_AT_THE_HULL = 1e-4
_ON_A_LIMIT = 1e-3  # m
# One image of each mesh, so that the rooms cut with it are known again.
_images: WeakKeyDictionary[Solid, Solid] = WeakKeyDictionary()


class Shape(Protocol):
    """One building block of a region. Shapes are hashable, so unchanged rooms need not be cut again."""

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        """The shape, ended a little beyond the hull's bounds where it has no limit of its own."""

    def __hash__(self) -> int: ...

    def mirrored(self) -> "Shape":
        """The mirror image about the centreline."""


def box_solid(bounds: np.ndarray) -> Manifold:
    """A box whose faces lie exactly on the given two rows of least and greatest coordinates."""
    return Solid(np.array(list(itertools.product(*bounds.T))), _BOX_FACES).manifold


@dataclass(frozen=True)
class Box:
    x: Span = UNLIMITED
    y: Span = UNLIMITED
    z: Span = UNLIMITED

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        low, high = np.array([self.x, self.y, self.z]).T
        low = np.where(low <= hull_bounds[0] + _AT_THE_HULL, hull_bounds[0] - 1.0, low)
        high = np.where(high >= hull_bounds[1] - _AT_THE_HULL, hull_bounds[1] + 1.0, high)
        return box_solid(np.array([low, high])) if (low < high).all() else Manifold()

    def mirrored(self) -> "Box":
        return replace(self, y=(-self.y[1], -self.y[0]))


@dataclass(frozen=True)
class Prism:
    """A simple polygon drawn along one axis. Its corners give the other two coordinates, in x, y, z order."""

    axis: int
    corners: tuple[tuple[float, float], ...]

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        loop = np.array(self.corners)
        (u, v), count = loop.T, len(loop)
        loop = loop if u @ np.roll(v, -1) > v @ np.roll(u, -1) else loop[::-1].copy()
        cap = np.array(triangulate([loop]), dtype=np.int64)
        here, beyond = np.arange(count), np.roll(np.arange(count), -1)
        sides = np.column_stack([here, beyond, beyond + count, here, beyond + count, here + count]).reshape(-1, 3)
        faces = np.concatenate([cap[:, ::-1], cap + count, sides])
        ends = hull_bounds[:, self.axis] + (-1.0, 1.0)
        vertices = np.concatenate([np.insert(loop, self.axis, end, axis=1) for end in ends])
        # x, z, y is a left-handed order.
        return Solid(vertices, faces[:, ::-1] if self.axis == 1 else faces).manifold

    def mirrored(self) -> "Prism":
        along, across = ((-1.0, 1.0), (1.0, 1.0), (1.0, -1.0))[self.axis]
        return Prism(self.axis, tuple((along * u, across * v) for u, v in self.corners))


@dataclass(frozen=True)
class Taper:
    """A box whose y and z limits run straight from those of `aft` to those of `forward`."""

    x: Span
    aft: Box
    forward: Box

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        corners = np.array(
            [(x, y, z) for x, end in zip(self.x, (self.aft, self.forward), strict=True) for y in end.y for z in end.z]
        )
        stated = np.where(np.isfinite(corners), corners, hull_bounds.mean(axis=0))
        low, high = np.minimum(stated.min(axis=0), hull_bounds[0]), np.maximum(stated.max(axis=0), hull_bounds[1])
        return Manifold.hull_points(corners.clip(low - 1.0, high + 1.0))

    def mirrored(self) -> "Taper":
        return Taper(self.x, self.aft.mirrored(), self.forward.mirrored())


@dataclass(frozen=True)
class Drawn:
    """A shape taken from a CAD mesh, which follows the shell and its neighbours only within a tolerance."""

    mesh: Solid

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        return self.mesh.manifold

    def mirrored(self) -> "Drawn":
        if self.mesh not in _images:
            _images[self.mesh] = Solid(self.mesh.vertices * (1.0, -1.0, 1.0), self.mesh.faces[:, ::-1])
        return Drawn(_images[self.mesh])


@dataclass(frozen=True, eq=False)
class Space:
    """A part of the hull between bulkheads and decks. It is a room as it stands, and like a CAD mesh within a shape."""

    mesh: Solid
    walls: np.ndarray  # which of its faces are not the shell

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        return self.mesh.manifold

    def mirrored(self) -> Drawn:
        return Drawn(self.mesh).mirrored()


@dataclass(frozen=True)
class Common:
    """The space that lies within all of some shapes."""

    shapes: tuple[Shape, ...]

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        return Manifold.batch_boolean([shape.solid(hull_bounds) for shape in self.shapes], OpType.Intersect)

    def mirrored(self) -> "Common":
        return Common(tuple(shape.mirrored() for shape in self.shapes))


@dataclass(frozen=True)
class Region:
    """The union of some shapes less the union of others. A region is a shape too."""

    added: tuple[Shape, ...]
    subtracted: tuple[Shape, ...] = ()

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        parts = [shape.solid(hull_bounds) for shape in self.added]
        # A mesh meets the rest of its room only within a tolerance, and a slit there would pass for a wall.
        whole = across_slits(parts, film_thickness(hull_bounds)) if any(map(is_drawn, self.added)) else union(parts)
        holes = [shape.solid(hull_bounds) for shape in self.subtracted]
        return Manifold.batch_boolean([whole, *holes], OpType.Subtract) if holes else whole

    def mirrored(self) -> "Region":
        return Region(
            tuple(shape.mirrored() for shape in self.added),
            tuple(shape.mirrored() for shape in self.subtracted),
        )


@dataclass(frozen=True)
class Remainder:
    """What other rooms leave of a shape."""

    own: Shape
    others: tuple[Shape, ...]

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        return Region((self.own,), self.others).solid(hull_bounds)

    def mirrored(self) -> "Remainder":
        return Remainder(self.own.mirrored(), self.others)


@dataclass(frozen=True)
class OtherRoom:
    """The shape of another room, which stays where it is when the room that names it is mirrored."""

    shape: Shape

    def solid(self, hull_bounds: np.ndarray) -> Manifold:
        return self.shape.solid(hull_bounds)

    def mirrored(self) -> "OtherRoom":
        return self


def meshes_in(shape: Shape, *, added: bool = True, with_spaces: bool = True) -> Iterator[tuple[Solid, bool]]:
    """Each CAD mesh that a shape is made of, and whether its space is added or taken away."""
    plus: tuple[Shape, ...] = ()
    minus: tuple[Shape, ...] = ()
    match shape:
        case Space() if not with_spaces:
            pass
        case Drawn(mesh) | Space(mesh):
            yield mesh, added
        case Region():
            plus, minus = shape.added, shape.subtracted
        case Common():
            plus = shape.shapes
        case Remainder(own, others):
            plus, minus = (own,), others
        case OtherRoom(inner):
            plus = (inner,)
    for parts, sign in ((plus, added), (minus, not added)):
        for part in parts:
            yield from meshes_in(part, added=sign, with_spaces=with_spaces)


def has_space(shape: Shape) -> bool:
    """Whether any part of the shape is a space of the structure."""
    return len(list(meshes_in(shape))) > len(list(meshes_in(shape, with_spaces=False)))


def is_block(shape: Shape) -> bool:
    """Whether the shape is all of the hull within one box."""
    if isinstance(shape, Space):
        off_limits = np.abs(shape.mesh.triangles[shape.walls, None] - shape.mesh.bounds[:, None]).max(axis=2)
        return bool((off_limits < _ON_A_LIMIT).any(axis=(1, 2)).all())
    return isinstance(shape, Region) and shape == Region(shape.added[:1]) and isinstance(shape.added[0], Box)


def is_drawn(shape: Shape) -> bool:
    """Whether any part of the shape comes from a CAD mesh."""
    return not isinstance(shape, Space) and any(meshes_in(shape))
