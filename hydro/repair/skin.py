"""Tell the shell from the bulkheads and decks drawn with it, by what lies on the two sides of each surface."""

from typing import NamedTuple

import numpy as np

from hydro.errors import InputError
from hydro.geometry.welding import weld
from hydro.repair.mesh import Mesh, components, groups, units
from hydro.repair.rays import hits, sample
from hydro.solid import Solid

MOST_SURFACES = 5000
_SAMPLES = 40
_BESIDE = 2e-4  # of the length: how far from a surface its two sides are looked at
_OVERSHOOT = 0.15  # a half model has less than this of its sides' area across the centreline
_HIGH = 0.75  # of the height of the sides: a deck above this, and under the sky, is a weather deck
_UNTRIMMED = 0.1  # of a flat surface: with more outside the shell it cannot be sewn to it
_PASSING = 0.1  # of a surface's area on the hull: so much must lie inside
# A little askew, so that no ray runs along an edge.
_ACROSS, _UP = np.array([0.0013, 1.0, 0.0007]), np.array([0.0011, 0.0017, 1.0])


class _Probes(NamedTuple):
    """`surfaces` numbers the surface of each triangle. The others have a row for each surface."""

    surfaces: np.ndarray
    points: np.ndarray  # (surfaces, samples, 2 sides, 3)
    normals: np.ndarray  # (surfaces, samples, 3)


def _probes(triangles: np.ndarray, length: float, samples: int = _SAMPLES) -> _Probes:
    corners, numbers = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    mesh, step = Mesh(corners, numbers.reshape(-1, 3)), _BESIDE * length
    # In a half model a centreline bulkhead continues the shell's free edges, but is no part of it.
    central = np.abs(triangles[..., 1]).max(axis=1) < 0.1 * step
    one, other = (sides // 3 for sides in mesh.joints)
    alike = central[one] == central[other]
    surfaces = components(len(triangles), one[alike], other[alike])
    if surfaces.max() >= MOST_SURFACES:
        raise InputError(
            f"it holds over {MOST_SURFACES:,} loose surfaces, too many to sort by shape. "
            "Put the shell and the structure on layers, or in files, of their own."
        )
    points, faces = map(np.array, zip(*(sample(mesh, rows, samples) for rows in groups(surfaces)), strict=True))
    normals = units(mesh.vectors)[faces]
    return _Probes(surfaces, points[:, :, None] + step * normals[:, :, None] * [[1.0], [-1.0]], normals)


def _without_repeats(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct triangles, and the row among them of each that was given."""
    numbers = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    _, first, rows = np.unique(np.sort(numbers, axis=1), axis=0, return_index=True, return_inverse=True)
    return triangles[first], rows.ravel()


def _blocked(mesh: Mesh, points: np.ndarray, way: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whether a surface lies ahead of each point, and whether one lies behind."""
    rows, _, distances = hits(mesh, points.reshape(-1, 3), way)
    ahead, behind = (np.bincount(rows[side * distances > 0.0], minlength=points.size // 3) > 0 for side in (1, -1))
    return ahead.reshape(points.shape[:-1]), behind.reshape(points.shape[:-1])


def _enclosed(mesh: Mesh, probes: _Probes, half: bool | None) -> np.ndarray:
    """A point is in the ship if it has a surface below it and to either side, for the deck may not be drawn."""
    across, points = mesh.triangles[..., 1].mean(axis=1), probes.points.copy()
    port, starboard = (np.abs(mesh.vectors[side * across > 0.05 * np.ptp(across), 1]).sum() for side in (1, -1))
    if is_half := half or (half is None and min(port, starboard) < _OVERSHOOT * max(port, starboard)):
        points[..., 1] = np.copysign(points[..., 1], port - starboard)
    to_port, to_starboard = _blocked(mesh, points, _ACROSS)
    if is_half:
        to_port = to_starboard = to_port if port >= starboard else to_starboard
    above, below = _blocked(mesh, points, _UP)
    heights = mesh.triangles[..., 2]
    top = np.quantile(heights.max(axis=1), 0.9, weights=np.abs(mesh.vectors[:, 1]) + 1e-300, method="inverted_cdf")
    is_high = probes.points[..., 2] > heights.min() + _HIGH * (top - heights.min())
    within_bulwarks = ~above & is_high & (np.abs(probes.normals[..., 2:]) > 0.9)
    return np.asarray(to_port & to_starboard & below & ~within_bulwarks)


def outer_and_inner(triangles: np.ndarray, half: bool | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Which triangles are of surfaces with the ship on one side only, and which of those with the ship on both."""
    distinct, rows = _without_repeats(triangles)
    mesh = Mesh(*weld(distinct))
    probes = _probes(distinct, float(np.ptp(mesh.bounds, axis=0).max()))
    sides = _enclosed(mesh, probes, half).sum(axis=2)
    outside, skin, inside = ((sides == count).mean(axis=1) for count in range(3))
    first = probes.normals[:, :1]
    is_flat = (np.abs((probes.normals * first).sum(axis=2)) > 0.99).all(axis=1) & (np.abs(first[:, 0, 1]) < 0.5)
    outer = (skin > inside) & (skin > 0.5 * outside) & ~(is_flat & (outside > _UNTRIMMED))
    return outer[probes.surfaces][rows], (inside > skin)[probes.surfaces][rows]


def within(hull: Solid, triangles: np.ndarray) -> np.ndarray:
    """Which triangles are of surfaces that pass through the hull, and do not just lie on it or outside it."""
    distinct, rows = _without_repeats(triangles)
    probes = _probes(distinct, float(np.ptp(hull.bounds[:, 0])), 10 * _SAMPLES)
    held = np.reshape(hull.manifold.winding_number(probes.points.reshape(-1, 3)), probes.points.shape[:-1]) != 0
    inside, skin = held.all(axis=2).sum(axis=1), (held.sum(axis=2) == 1).sum(axis=1)
    # A weather deck is kept for the least part under a deckhouse, which would otherwise join the rooms below it.
    is_covered = (held.all(axis=2) & (np.abs(probes.normals[..., 2]) > 0.9)).any(axis=1)
    is_deck = (np.abs(probes.normals[..., 2]) > 0.9).mean(axis=1) > 0.25
    return np.asarray((inside > _PASSING * skin) | (is_deck & is_covered))[probes.surfaces][rows]
