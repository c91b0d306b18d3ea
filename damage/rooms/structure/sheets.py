"""From surfaces as drawn to plates: mirrored, parted at their creases, and flat where they are meant to be."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from damage.rooms.structure.plates import BentPlate, FlatPlate, Plate, Source, axes_of
from hydro.errors import InputError
from hydro.geometry.slicing import area_vectors, clip_below, clip_between
from hydro.geometry.welding import weld
from hydro.repair.mesh import Mesh, components, dots, groups, lengths, units

MOST_PLATES = 20_000
FLAT = 0.002  # m: a surface that strays no further from a plane is flat
_SAME_VERTEX = 1e-4  # m
_CREASE = math.cos(math.radians(25.0))
_BEYOND_HULL = 1.0  # m: what lies further outside its bounds is cut away
_OVERSHOOT = 0.15  # of the breadth: how far the surfaces of a half model may run past the centreline


class Sheet(NamedTuple):
    """A named object of a file, as (n, 3, 3) triangles in metres and the ship's axes. It may hold many surfaces."""

    name: str
    triangles: np.ndarray


def near_hull(sheet: Sheet, hull_bounds: np.ndarray) -> Sheet:
    triangles = sheet.triangles
    for axis, (low, high) in enumerate(hull_bounds.T.tolist()):
        triangles = clip_between(triangles, axis, low - _BEYOND_HULL, high + _BEYOND_HULL)[0]
    return Sheet(sheet.name, triangles)


def drawn_side(sheets: Sequence[Sheet], hull_bounds: np.ndarray) -> int:
    """1 or -1 if the bulkheads and decks run out from the centreline to port only, or to starboard only. Else 0."""
    triangles = np.concatenate([sheet.triangles for sheet in sheets])
    vectors, slack = area_vectors(triangles), _OVERSHOOT * float(np.ptp(hull_bounds[:, 1]))
    athwartships = triangles[np.abs(vectors[:, 1]) < 0.5 * lengths(vectors), :, 1]
    for side in (1, -1) if len(athwartships) else ():
        inner, outer = (side * athwartships).min(), (side * athwartships).max()
        if (side * triangles[..., 1]).min() > -slack and inner < 0.1 * slack and outer > 2.0 * slack:
            return side
    return 0


def larger_side(sheets: Sequence[Sheet]) -> int:
    """1 if the surfaces lie mostly to port, and otherwise -1."""
    triangles = np.concatenate([sheet.triangles for sheet in sheets])
    return 1 if lengths(area_vectors(triangles)) @ triangles[..., 1].mean(axis=1) >= 0.0 else -1


def with_mirror_image(sheet: Sheet, side: int, gap: float = FLAT) -> Sheet:
    """What lies to one side, and its image. A surface within a gap of the centreplane is put in it."""
    across, vectors = side * sheet.triangles[..., 1], area_vectors(sheet.triangles)
    central = (np.abs(across).max(axis=1) < gap) & (np.abs(vectors[:, 1]) > 0.99 * lengths(vectors))
    half = clip_below(sheet.triangles[~central], -across[~central])[0]
    image, middle = half[:, ::-1] * (1.0, -1.0, 1.0), sheet.triangles[central] * (1.0, 0.0, 1.0)
    return Sheet(sheet.name, np.concatenate([half, image, middle]))


def welded(triangles: np.ndarray) -> Mesh:
    """Without repeated faces, or faces of no area."""
    from scipy.spatial import KDTree

    mesh = Mesh(*weld(triangles))
    if len(pairs := KDTree(mesh.vertices).query_pairs(_SAME_VERTEX, output_type="ndarray")):
        mesh = mesh.merged(components(len(mesh.vertices), *pairs.T))
    return mesh.without(mesh.repeats() | (mesh.areas < 1e-12))


def smooth_parts(mesh: Mesh) -> Iterator[tuple[np.ndarray, Mesh]]:
    """The rows and the mesh of each part between creases and branches, its faces turned to look the same way."""
    (one, other), count, normals = mesh.joints, len(mesh.faces), units(mesh.vectors)
    opposed = mesh.tails[one] == mesh.tails[other]
    smooth = np.where(opposed, -1.0, 1.0) * dots(normals[one // 3], normals[other // 3]) > _CREASE
    one, other, opposed = one[smooth] // 3, other[smooth] // 3, opposed[smooth]
    # Each face stands twice, as it is and turned over.
    ways = components(2 * count, np.r_[one, one + count], np.r_[other + count * opposed, other + count * ~opposed])
    faces = np.where((ways[:count] > ways[count:])[:, None], mesh.faces[:, ::-1], mesh.faces)
    parts = groups(np.unique(np.minimum(ways[:count], ways[count:]), return_inverse=True)[1])
    if len(parts) > 10 * MOST_PLATES:
        raise too_many()
    turned = Mesh(mesh.vertices, faces)
    return ((rows, turned.part(rows)) for rows in parts)


def too_many() -> InputError:
    return InputError(
        f"its surfaces have more than {MOST_PLATES:,} faces. Give the layers of the watertight bulkheads and decks "
        "alone, without stiffeners or outfit."
    )


def _plane_of(mesh: Mesh) -> tuple[np.ndarray, float] | None:
    """Square to an axis wherever that fits."""
    fitted = units(mesh.vectors.sum(axis=0))
    axis = int(np.abs(fitted).argmax())
    for normal in (np.eye(3)[axis], fitted * np.sign(fitted[axis])):
        heights = mesh.vertices @ normal
        if np.ptp(heights) <= 2.0 * FLAT and abs(normal @ fitted) > 0.999:
            offset = float(heights[mesh.faces].mean(axis=1) @ mesh.areas / mesh.areas.sum())
            return normal, round(offset, 4) if normal[axis] == 1.0 else offset
    return None


def _plate(source: Source, mesh: Mesh) -> Plate:
    import shapely

    if (plane := _plane_of(mesh)) is None:
        return BentPlate((source,), mesh)
    flat = shapely.polygons((mesh.vertices @ axes_of(plane[0]).T)[mesh.faces])
    outline = shapely.union_all(flat[shapely.area(flat) > 0.0])
    return FlatPlate((source,), *plane, outline.simplify(0.1 * FLAT))


def _is_rim(mesh: Mesh, gap: float) -> bool:
    """Whether it is no wider than a gap, as the edge of a plate with thickness is."""
    return bool(2.0 * mesh.areas.sum() <= gap * lengths(mesh.spans(mesh.open_sides)).sum())


def plates_of(sheets: Sequence[Sheet], gap: float) -> list[Plate]:
    plates: list[Plate] = []
    first = 0
    for name, triangles in sheets:
        if not len(triangles) or not len((mesh := welded(triangles)).faces):
            continue
        surfaces = components(len(mesh.vertices), mesh.tails, mesh.heads)[mesh.faces[:, 0]] + first
        first = int(surfaces.max()) + 1
        parts = list(smooth_parts(mesh))
        broad = [(rows, part) for rows, part in parts if not _is_rim(part, gap)]
        if len(plates) + len(broad) > MOST_PLATES:
            raise too_many()
        plates += [_plate(Source(name, int(surfaces[rows[0]])), part) for rows, part in broad]
    return plates
