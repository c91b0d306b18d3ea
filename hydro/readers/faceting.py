"""How much volume is lost between a curved surface and its triangles."""

import numpy as np

from hydro.geometry.slicing import area_vectors

# The share of the volume that faceting may lose by estimate, which leaves a margin below the 0.1 % promised.
PROMISED, TARGET = 1e-3, 7e-4
REFUSED = 1e-2
TRIAL = 8.0  # open surfaces are first meshed to so many times their tolerance


def area(triangles: np.ndarray) -> float:
    return float(np.linalg.norm(area_vectors(triangles), axis=1).sum())


def rough_volume(triangles: np.ndarray) -> float:
    """The volume within a surface that may be open and wound either way, erring low."""
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    along_axes = np.abs(area_vectors(triangles) * (triangles.mean(axis=1) - (low + high) / 2.0)).sum(axis=0)
    # Two bodies side by side swell the largest sum, and an open side shrinks the least.
    least, middle, _ = np.sort(along_axes).tolist()
    return max(least, 0.6 * middle, 1e-5 * float((high - low).max()) ** 3)


def open_tolerance(triangles: np.ndarray) -> float:
    """How far facets may lie from surfaces that enclose nothing: 1 mm in a drawing of 100 m."""
    return 1e-5 * float(np.ptp(triangles.reshape(-1, 3), axis=0).max())


def affordable(tolerance: float, on_trial: int, most: int) -> float:
    """The tolerance, eased if it would give over `most` triangles, as on a shell. Their count goes by its inverse."""
    return tolerance * min(max(TRIAL * on_trial / most, 1.0), TRIAL)


def sags(edges: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """How far the surface lies from the middle of each edge, from the change of the unit normal along it."""
    # Beyond this turn, a normal is that of a pole or a knuckle and says nothing of curvature.
    return np.where(np.linalg.norm(turns, axis=-1) > 0.8, 0.0, np.einsum("...k,...k->...", edges, turns) / 8.0)


def gap_volume(triangles: np.ndarray, normals: np.ndarray) -> float:
    """The volume between triangles and the quadratic patches that have these unit normals at their corners."""
    along_edges = sags(np.roll(triangles, 1, axis=1) - triangles, np.roll(normals, 1, axis=1) - normals)
    return float(np.abs(along_edges.mean(axis=1)) @ np.linalg.norm(area_vectors(triangles), axis=1))


def mean_sag(triangles: np.ndarray, normals: np.ndarray) -> float:
    return gap_volume(triangles, normals) / max(area(triangles), np.finfo(float).tiny)
