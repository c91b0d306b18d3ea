"""A closed triangle mesh and its plain geometric measures."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hydro.errors import InputError

if TYPE_CHECKING:
    from manifold3d import Manifold

    from hydro.flotation import Flotation
    from hydro.kernels.tree import Trees


@dataclass(frozen=True, eq=False)
class Solid:
    """A closed mesh with outward normals, in metres: x forward, y to port, z up."""

    vertices: np.ndarray
    faces: np.ndarray

    @cached_property
    def triangles(self) -> np.ndarray:
        """The (n, 3, 3) corners."""
        return self.vertices.take(self.faces, axis=0)

    @cached_property
    def bounds(self) -> np.ndarray:
        """The least and the greatest x, y and z, as two rows."""
        axes = np.ascontiguousarray(self.vertices.T)
        return np.array([axes.min(axis=1), axes.max(axis=1)])

    @cached_property
    def centre(self) -> np.ndarray:
        """The middle of the bounds. Sums are taken about it, so a distant origin costs no digits."""
        return self.bounds.mean(axis=0)

    @cached_property
    def _tetrahedra(self) -> tuple[np.ndarray, np.ndarray]:
        corners = np.ascontiguousarray((self.vertices - self.centre).T).take(self.faces.T, axis=1)
        (ax, bx, cx), (ay, by, cy), (az, bz, cz) = corners
        triple = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)
        return triple / 6.0, corners.sum(axis=1).T / 4.0

    @cached_property
    def volume(self) -> float:
        return float(self._tetrahedra[0].sum())

    @cached_property
    def centroid(self) -> np.ndarray:
        volumes, centroids = self._tetrahedra
        return self.centre + np.einsum("i,ij->j", volumes, centroids) / self.volume

    @cached_property
    def _trees(self) -> "dict[bytes, Trees]":
        return {}

    def tree_about(self, origin: np.ndarray) -> "Trees":
        """The kernels' tree of this solid, with coordinates taken from a point."""
        from hydro.kernels.tree import build_tree

        key = origin.tobytes()
        if key not in self._trees:
            self._trees[key] = build_tree(self.triangles - origin)
        return self._trees[key]

    @cached_property
    def flotation(self) -> "Flotation":
        """This solid alone in water."""
        from hydro.flotation import Flotation

        return Flotation([self])

    @cached_property
    def manifold(self) -> "Manifold":
        """This solid as an operand of boolean operations."""
        from manifold3d import Manifold, ManifoldError, Mesh64

        try:
            return Manifold(Mesh64(np.array(self.vertices, np.float64, order="C"), self.faces.astype(np.uint64, "C")))
        except ManifoldError as error:
            raise InputError(f"The mesh is not a closed solid ({error}). Export it as a closed mesh.") from error

    @staticmethod
    def from_boolean(solid: "Manifold") -> "Solid":
        """With its faces in an order that does not depend on which of the operands was made first."""
        return Solid.from_manifold(solid.as_original())

    @staticmethod
    def from_manifold(solid: "Manifold") -> "Solid":
        mesh = solid.to_mesh64()
        return Solid(np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts, dtype=np.int64))
