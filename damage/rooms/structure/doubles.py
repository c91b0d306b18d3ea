"""Make one plate of those that stand for one wall: copies, the two faces of a plate, and pieces that just miss."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from damage.rooms.structure.plates import BentPlate, FlatPlate, Plate, Source, axes_of, label
from damage.rooms.structure.sheets import FLAT, smooth_parts, welded
from hydro.repair.log import Log, millimetres
from hydro.repair.mesh import Mesh, MeshTolerances, components, groups, units
from hydro.repair.rays import sample
from hydro.repair.sewing import sew
from hydro.solid import Solid

_PARALLEL = math.cos(math.radians(1.0))
_PROBES, _COVERED = 64, 0.9
_FARTHER = 1.001  # so that what lies exactly a gap away counts


def _sources(plates: Sequence[Plate]) -> tuple[Source, ...]:
    return tuple(dict.fromkeys(source for plate in plates for source in plate.sources))


def _seen_in(plate: FlatPlate, normal: np.ndarray) -> FlatPlate:
    """Its projection on the planes with another normal."""
    import shapely

    outline = shapely.transform(plate.outline, lambda points: plate.lifted(points) @ axes_of(normal).T)
    return FlatPlate(plate.sources, normal, float((plate.corners @ normal).mean()), outline)


def _near_pairs(plates: Sequence[Plate], gap: float) -> Iterator[tuple[int, int]]:
    """Those whose bounds come within a gap."""
    lows, highs = (np.array([end(plate.corners, axis=0) for plate in plates]) for end in (np.min, np.max))
    for one in range(len(plates)):
        apart = np.maximum(lows[one] - highs[one + 1 :], lows[one + 1 :] - highs[one])
        yield from ((one, one + 1 + other) for other in np.flatnonzero((apart <= 2.0 * gap).all(axis=1)).tolist())


def _in_one_plane(one: FlatPlate, other: FlatPlate, gap: float) -> bool:
    if abs(one.normal @ other.normal) < _PARALLEL:
        return False
    small, large = sorted((one, other), key=lambda plate: plate.area)
    return bool(
        np.abs(small.corners @ large.normal - large.offset).max() <= _FARTHER * gap
        and _seen_in(small, large.normal).outline.distance(large.outline) <= 2.0 * gap
    )


def _one_flat(plates: Sequence[FlatPlate], gap: float, notes: list[str]) -> FlatPlate:
    """In their middle plane, with the cracks between them filled."""
    import shapely

    seen = [_seen_in(plate, max(plates, key=lambda one: one.area).normal) for plate in plates]
    offsets, areas = np.array([(plate.offset, plate.area) for plate in seen]).T
    drawn = shapely.union_all([plate.outline for plate in seen])
    outline = drawn.buffer(0.5 * gap, join_style="mitre").buffer(-0.5 * gap, join_style="mitre").simplify(0.1 * FLAT)
    is_doubled = areas.sum() > 1.2 * drawn.area
    # A third copy must not draw the wall out of the middle of its plate.
    offset = 0.5 * (offsets.min() + offsets.max()) if drawn.area < 1.05 * areas.min() else offsets @ areas / areas.sum()
    whole = FlatPlate(_sources(plates), seen[0].normal, round(float(offset), 6), outline)
    if (spread := float(np.ptp(offsets))) > 0.1 * FLAT:
        notes.append(f"Took {len(plates)} surfaces up to {millimetres(spread)} apart as one wall, {label(whole)}.")
    elif is_doubled:
        notes.append(f"Took {label(whole)} once, for it is drawn more than once.")
    if len(shapely.get_rings(shapely.get_parts(outline))) < len(shapely.get_rings(shapely.get_parts(drawn))) and (
        outline.area - drawn.area > 1e-4
    ):
        notes.append(f"Closed {outline.area - drawn.area:.2g} m² of cracks in {label(whole)}.")
    return whole


def _onto_shell(plate: FlatPlate, square: Sequence[np.ndarray], gap: float) -> FlatPlate:
    """A deck just under the hull's own is that deck. `square` holds the hull's faces that are square to each axis."""
    axis, corners = int(plate.normal.argmax()), plate.corners
    if plate.normal[axis] != 1.0 or not len(faces := square[axis]):
        return plate
    shared = np.minimum(faces.max(axis=1), corners.max(axis=0)) - np.maximum(faces.min(axis=1), corners.min(axis=0))
    near = (shared[:, axis] >= -gap) & (np.delete(shared, axis, axis=1) > -gap).all(axis=1)
    return replace(plate, offset=float(np.median(faces[near, :, axis]))) if near.any() else plate


def _flats(plates: Sequence[FlatPlate], hull: Solid, gap: float, notes: list[str]) -> list[FlatPlate]:
    if not plates:
        return []
    pairs = [pair for pair in _near_pairs(plates, gap) if _in_one_plane(plates[pair[0]], plates[pair[1]], gap)]
    walls = groups(components(len(plates), *np.array(pairs, dtype=int).reshape(-1, 2).T))
    extents, large = np.ptp(hull.triangles, axis=1), Mesh(hull.vertices, hull.faces).areas > gap**2
    square = [hull.triangles[large & (extents[:, axis] < 1e-5)] for axis in range(3)]
    joined = (_one_flat([plates[row] for row in rows], gap, notes) for rows in walls)
    return [_onto_shell(plate, square, gap) for plate in joined if not plate.outline.is_empty]


def _off_shell(plate: BentPlate, hull: Solid, gap: float) -> np.ndarray:
    """Its triangles, but for those that only line the shell, as a cambered deck may."""
    triangles = plate.mesh.triangles
    middles, steps = triangles.mean(axis=1, keepdims=True), gap * units(plate.mesh.vectors)[:, None]
    probes = np.concatenate([middles, 0.5 * (triangles + middles)], axis=1)
    above, below = (
        np.reshape(hull.manifold.winding_number((probes + sign * steps).reshape(-1, 3)), (-1, 4)) for sign in (1, -1)
    )
    return triangles[~((above != below).any(axis=1) & ~(above * below).any(axis=1))]


def _distances(plate: BentPlate, points: np.ndarray, normals: np.ndarray, gap: float) -> np.ndarray:
    """From each point along its normal to the plate, or NaN where that is more than a gap."""
    slab, found = plate.slab(gap), np.full(len(points), np.nan)
    for row, (point, normal) in enumerate(zip(points, _FARTHER * gap * normals, strict=True)):
        if hits := slab.ray_cast(point - normal, point + normal):
            found[row] = (np.array(hits[0].position) - point) @ normals[row]
    return found


def _covers(large: BentPlate, small: BentPlate, gap: float) -> bool:
    points, faces = sample(small.mesh, np.arange(len(small.mesh.faces)), _PROBES)
    return bool(np.isfinite(_distances(large, points, units(small.mesh.vectors[faces]), gap)).mean() >= _COVERED)


def _midway(large: BentPlate, small: BentPlate, gap: float, notes: list[str]) -> BentPlate:
    apart = _distances(small, large.mesh.vertices, large.normals, gap)
    # Two meshes of one surface differ by their chords, so the plate moves as a whole.
    points, faces = sample(large.mesh, np.arange(len(large.mesh.faces)), 8 * _PROBES)
    over = _distances(small, points, units(large.mesh.vectors[faces]), gap)
    mean = float(np.nanmean(over)) if np.isfinite(over).any() else 0.0
    steps = 0.5 * mean * np.isfinite(apart)[:, None] * large.normals
    whole = BentPlate(_sources([large, small]), Mesh(large.mesh.vertices + steps, large.mesh.faces))
    notes.append(f"Took 2 curved surfaces about {millimetres(abs(mean))} apart as one wall, {label(whole)}.")
    return whole


def _sewn(plates: Sequence[BentPlate], gap: float, notes: list[str]) -> Iterator[BentPlate]:
    """Pieces that carry on from one another would slide past each other if they were only extended."""
    from scipy.spatial import KDTree

    log = Log(notes)
    pairs = np.array(list(_near_pairs(plates, gap)), dtype=int).reshape(-1, 2)
    for rows in groups(components(len(plates), *pairs.T)):
        own = [plates[row] for row in rows]
        mesh = welded(np.concatenate([plate.mesh.triangles for plate in own]))
        size = float(np.ptp(mesh.bounds, axis=0).max())
        owners = np.repeat(np.arange(len(own)), [len(plate.corners) for plate in own])
        corners = KDTree(np.concatenate([plate.corners for plate in own]))
        for _, part in smooth_parts(sew(mesh, MeshTolerances(size, min(FLAT, gap), gap), log)):
            nearest = np.bincount(owners[corners.query(part.vertices)[1]], minlength=len(own))
            yield BentPlate(_sources([own[row] for row in np.flatnonzero(nearest > 0.3 * nearest.max())]), part)


def _bents(plates: Sequence[BentPlate], hull: Solid, gap: float, notes: list[str]) -> list[BentPlate]:
    inner = [
        BentPlate(plate.sources, part)
        for plate in plates
        if len(triangles := _off_shell(plate, hull, gap))
        for _, part in smooth_parts(welded(triangles))
    ]
    left = dict(enumerate(sorted(inner, key=lambda plate: -plate.area)))
    for one, other in _near_pairs(list(left.values()), gap) if left else ():
        if one in left and other in left and _covers(left[one], left[other], gap):
            left[one] = _midway(left[one], left.pop(other), gap, notes)
    return list(_sewn(list(left.values()), gap, notes)) if left else []


def single_plates(plates: Sequence[Plate], hull: Solid, gap: float, notes: list[str]) -> list[Plate]:
    """What was done is appended to `notes`."""
    flats = _flats([plate for plate in plates if isinstance(plate, FlatPlate)], hull, gap, notes)
    return [*flats, *_bents([plate for plate in plates if isinstance(plate, BentPlate)], hull, gap, notes)]
