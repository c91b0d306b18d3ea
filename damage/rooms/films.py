"""Films: the thin sheets of space that are left between two surfaces which were meant to be one."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from manifold3d import Manifold, OpType

from hydro.geometry.slicing import area_vectors
from hydro.repair.mesh import Mesh, lengths, units
from hydro.repair.rays import sample
from hydro.solid import Solid

_FILM, _FILM_SHARE = 0.03, 0.005  # m, and of the breadth: the lesser holds
_SHELL_REACH, _SHELL_SHARE = 0.25, 0.01  # likewise
_MARGIN = 1.0 / 30.0  # of the film's thickness: keeps a cut clear of the walls
_SHARPEST = 10.0  # degrees: the thin end of a sharper corner is a film
_PROBES = 128
_PARALLEL = 1.0  # degrees
_SQUARE = 1.0 - 1e-9
_NO_COFFERDAM = 1.8  # film thicknesses
# Weights of a face's corners: a probe just within each, and one in the middle.
_ON_FACE = np.vstack([0.02 + 0.94 * np.eye(3), np.full(3, 1.0 / 3.0)])
_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))


def film_thickness(hull_bounds: np.ndarray) -> float:
    """A space thinner than this is a film, in metres."""
    return min(_FILM, _FILM_SHARE * float(np.ptp(hull_bounds[:, 1])))


def shell_reach(hull_bounds: np.ndarray) -> float:
    """How far inside the shell a coarse mesh of it may lie, in metres."""
    return min(_SHELL_REACH, _SHELL_SHARE * float(np.ptp(hull_bounds[:, 1])))


def union(solids: Iterable[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(solids), OpType.Add)


def face_sources(solid: Manifold) -> tuple[Solid, np.ndarray]:
    """The solid's mesh, and the id of the operand that each of its faces comes from."""
    mesh = solid.to_mesh64()
    return (
        Solid(np.array(mesh.vert_properties)[:, :3], np.array(mesh.tri_verts, dtype=np.int64)),
        np.repeat(np.array(mesh.run_original_id, dtype=np.int64), np.diff(np.array(mesh.run_index, int)) // 3),
    )


def faces_from(solid: Manifold, sources: set[int]) -> tuple[Solid, np.ndarray]:
    """The solid's mesh, and which of its faces come from the operands with these ids."""
    mesh, own = face_sources(solid)
    return mesh, np.isin(own, list(sources))


def thick_parts(solid: Manifold, tolerance: float) -> list[Manifold]:
    """The separate parts of a solid that are more than films, largest first."""
    parts = [part for part in solid.decompose() if part.volume() > 0.5 * tolerance * part.surface_area()]
    return sorted(parts, key=Manifold.volume, reverse=True)


def _holds(solid: Manifold, points: np.ndarray) -> np.ndarray:
    return np.array(solid.winding_number(points.reshape(-1, 3))).reshape(points.shape[:-1]) != 0


def _is_sheet(solid: Manifold, point: np.ndarray, normal: np.ndarray, film: float, angle: float, mouth: int) -> bool:
    """Whether the face behind this point of the surface lies within an angle of parallel, and is no mouth."""
    crossed = solid.ray_cast(point + 1e-6 * normal, point - 2.0 * film * normal)
    # A sheet with no thickness at all may not be hit.
    behind = [hit for hit in crossed if normal @ hit.normal < 0.0][:1]
    return all(hit.original_id != mouth and -normal @ hit.normal > math.cos(math.radians(angle)) for hit in behind)


def shows_film(solid: Manifold, mesh: Solid, walls: np.ndarray, film: float) -> bool:
    """A quick look for a large film: whether one of the marked faces has a parallel one close behind it."""
    if not walls.any():
        return False
    surface = Mesh(mesh.vertices, mesh.faces[walls])
    points, faces = sample(surface, np.arange(len(surface.faces)), _PROBES)
    normals = units(surface.vectors[faces])
    thin = ~_holds(solid, points - film * normals)
    return any(_is_sheet(solid, *probe, film, _PARALLEL, -1) for probe in zip(points[thin], normals[thin], strict=True))


def _core(stock: Manifold, tool: Manifold, film: float) -> Manifold:
    """Where a cube of the film's size can have its middle within both. The stock goes first, which is quicker."""
    for step in 0.5 * film * np.eye(3):
        stock = stock.translate(step) ^ stock.translate(-step)
    for corner in (np.zeros(3), *(0.5 * film * _CORNERS)):
        stock ^= tool.translate(corner)
        stock.status()  # now, for a lazy boolean would take the tools together first, films and all
    return stock.as_original().simplify(0.1 * _MARGIN * film)


def _evened(solid: Manifold, size: float) -> Manifold:
    """With faces that nearly lie in one plane made one. A union with its own shifted copy would splinter them."""
    decimals = math.ceil(-math.log10(0.01 * _MARGIN * size) - 1e-6)
    return solid.warp_batch(lambda points: points.round(decimals)).as_original().simplify(0.05 * _MARGIN * size)


def _swept(core: Manifold, size: float) -> Manifold:
    """The core grown by a cube. Four places along each axis stand for the Minkowski sum, which is far slower."""
    for step in size / 3.0 * np.eye(3):
        for shift in (step, 2.0 * step):
            core = _evened(core, size)
            core += core.translate(shift)
    return core.translate(np.full(3, -0.5 * size))


def roomy_space(stock: Manifold, tool: Manifold, film: float) -> Manifold:
    """What two solids share, without its films and the tips of its sharp corners."""
    return _swept(_core(stock, tool, film), film)


def _corner_tip(part: Manifold, mouth: int, film: float) -> np.ndarray | None:
    """The vertices of a thin part if it is only the tip of a sharp corner, and None if it is a film."""
    mesh, at_mouth = faces_from(part, {mouth})
    vectors = area_vectors(mesh.triangles)
    sides = ~at_mouth & (lengths(vectors) > (_MARGIN * film) ** 2)
    probes = zip(mesh.triangles[sides].mean(axis=1), units(vectors[sides]), strict=True)
    is_film = not at_mouth.any() or any(_is_sheet(part, *probe, film, _SHARPEST, mouth) for probe in probes)
    return None if is_film else mesh.vertices


def without_films(space: Manifold, stock: Manifold, tool: Manifold, film: float) -> Manifold:
    """`space`, which is what `stock` and `tool` share, less its films. One that has none is returned itself.

    What stays is the space that a cube of the film's size can sweep, and the tips of the sharp corners that it cannot
    enter. A film is cut off at its mouth, so the walls stay exactly as they were.
    """
    core = _core(stock, tool, film)
    if core.is_empty():
        return core
    margin = _MARGIN * film
    roomy = _swept(core, film + 2.0 * margin).as_original()
    thin = [_corner_tip(part, roomy.original_id(), film) for part in (space - roomy).decompose() if not part.is_empty()]
    tips = [tip for tip in thin if tip is not None]
    if len(tips) == len(thin):
        return space
    around = (Manifold.hull_points((tip[:, None] + 0.5 * margin * _CORNERS).reshape(-1, 3)) for tip in tips)
    pieces = (space ^ union([roomy, *around])).decompose()
    within = Solid.from_manifold(core).vertices
    return union(piece for piece in pieces if piece.volume() > film**3 and _holds(piece, within).any())


def behind_chords(mesh: Solid, hull: Solid) -> Manifold:
    """The space between the shell and a coarse mesh of it, which touches it here and there and sags in between."""
    film, reach = film_thickness(hull.bounds), shell_reach(hull.bounds)
    normals = units(area_vectors(mesh.triangles))
    # Bulkheads and decks touch the shell too.
    rows = np.flatnonzero((np.abs(normals).max(axis=1) < _SQUARE) & normals.any(axis=1))
    triangles, normals = mesh.triangles[rows], normals[rows, None]

    def stands_off(distance: float) -> np.ndarray:
        """For each probe of each face, whether the shell is further away than this."""
        return _holds(hull.manifold, _ON_FACE @ triangles + distance * normals)

    sags = stands_off(0.6 * film).any(axis=1)
    triangles, normals = triangles[sags], normals[sags]
    # A face that keeps its distance from the shell bounds a real cofferdam.
    touches = ~stands_off(film).all(axis=1) | ~stands_off(_NO_COFFERDAM * film).any(axis=1)
    chords = touches & ~stands_off(reach).any(axis=1)
    triangles, normals = triangles[chords], normals[chords]
    # Straight out across the ship where it can be, so as not to pass the tank's own bulkheads.
    steps = np.where(np.abs(normals[..., :1]) < 0.8, normals * (0.0, 1.0, 1.0), normals)
    steps /= np.square(steps).sum(axis=2, keepdims=True)
    ends = [triangles + length * steps for length in (-_MARGIN * film, reach)]
    return union(map(Manifold.hull_points, np.concatenate(ends, axis=1)))


def across_slits(solids: Sequence[Manifold], film: float) -> Manifold:
    """The union of some solids, with the films between them filled."""
    steps = film * np.concatenate([np.eye(3), -np.eye(3)])
    near = (pair for pair in itertools.combinations(solids, 2) if pair[0].min_gap(pair[1], film) < film)
    return union([*solids, *(one.translate(step) ^ other.translate(-step) for one, other in near for step in steps)])
