"""Cut the hull into spaces.

Each plate is taken from the hull as a very thin solid, and the spaces are the parts that are left. Where a plate has
one space on both sides it leaves a slit, which is filled again, so that every wall of a space really divides.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from damage.rooms.films import face_sources, film_thickness, union
from damage.rooms.regions import Space
from damage.rooms.structure.doubles import single_plates
from damage.rooms.structure.leaks import Leak, Reach, at_rim, beyond_edges, closed_gaps, leaks_among, way_through
from damage.rooms.structure.plates import THICKNESS, Plate, label
from damage.rooms.structure.sheets import Sheet, drawn_side, larger_side, near_hull, plates_of, with_mirror_image
from hydro.cache import kept
from hydro.errors import InputError, listed
from hydro.repair.log import counted, figure, millimetres, place
from hydro.repair.mesh import Mesh, units
from hydro.repair.rays import spread
from hydro.solid import Solid

MOST_SPACES = 5000
_PAST_A_SLIT = 10.0 * THICKNESS
_ACROSS_SLITS = _PAST_A_SLIT * np.array([1.0, 1.37, 1.93])  # a way in which no wall is likely to lie
CRUMB = 1e-6  # m3
_OVERSHOOT = 15.0  # film thicknesses
_THIN = 5.0  # likewise
_TRIALS = 60
_AXES = np.concatenate([np.eye(3), -np.eye(3)])


@dataclass(frozen=True, eq=False)
class Division:
    """The spaces, from aft to forward. `repairs` are routine, and `warnings` can change a result."""

    spaces: list[Space]
    leaks: list[Leak]
    gap: float
    repairs: list[str]
    warnings: list[str]

    def numbers_at(self, points: np.ndarray) -> np.ndarray:
        """The space that holds each point, or -1."""
        return holders_of([space.mesh for space in self.spaces], points)

    def numbers_round(self, point: Sequence[float], reach: float = 0.001) -> list[int]:
        """The spaces within reach of a point: none outside the hull, and several on a wall."""
        found = self.numbers_at(
            np.asarray(point) + reach * np.vstack([np.zeros(3), _AXES + 0.1 * np.roll(_AXES, 1, 1)])
        )
        return [number for number in dict.fromkeys(found.tolist()) if number >= 0]


def holders_of(solids: Sequence[Solid], points: np.ndarray) -> np.ndarray:
    found = np.full(len(points), -1)
    bounds = np.reshape([solid.bounds for solid in solids], (-1, 2, 3))
    low, high = points.min(axis=0, initial=np.inf), points.max(axis=0, initial=-np.inf)
    for number in np.flatnonzero(((bounds[:, 0] <= high) & (bounds[:, 1] >= low)).all(axis=1)).tolist():
        solid = solids[number]
        if len(rows := np.flatnonzero(((points >= solid.bounds[0]) & (points <= solid.bounds[1])).all(axis=1))):
            found[rows[np.array(solid.manifold.winding_number(points[rows])) != 0]] = number
    return found


class _Faces(NamedTuple):
    """A solid's mesh, and the faces in it that are walls, each with its source, its area and a point just beyond."""

    mesh: Solid
    walls: np.ndarray
    sources: np.ndarray
    areas: np.ndarray
    beyond: np.ndarray


def faces_of(solid: Manifold, hull: Solid) -> _Faces:
    found, sources = face_sources(solid)
    mesh = Mesh(found.vertices, found.faces)
    beyond = mesh.triangles.mean(axis=1) + 5.0 * _PAST_A_SLIT * units(mesh.vectors)
    walls = np.array(hull.manifold.winding_number(beyond)) != 0
    return _Faces(found, walls, sources[walls], mesh.areas[walls], beyond[walls])


def without_slits(part: Manifold) -> Manifold:
    return part + (part.translate(_ACROSS_SLITS) ^ part.translate(-_ACROSS_SLITS))


def as_space(solid: Manifold, hull: Solid) -> Space:
    # Filling a slit leaves a groove, and specks where two cross.
    parts = solid.as_original().simplify(5.0 * _PAST_A_SLIT).decompose()
    faces = faces_of(union(part for part in parts if part.volume() > CRUMB), hull)
    return Space(faces.mesh, faces.walls)


@kept(recent=1000)
def joined(hull: Solid, spaces: Sequence[Space]) -> Space:
    """Several spaces as one, without the walls between them."""
    return as_space(without_slits(union(space.mesh.manifold for space in spaces)), hull)


def single_walls(hull: Solid, sheets: Sequence[Sheet], gap: float, half: bool | None, found: Division) -> list[Plate]:
    near = [near_hull(sheet, hull.bounds) for sheet in sheets]
    if not any(len(sheet.triangles) for sheet in near):
        corners = np.concatenate([sheet.triangles for sheet in sheets]).reshape(-1, 3)
        raise InputError(
            f"its surfaces lie at {place(corners)}, away from the hull at {place(hull.bounds)}. Check units and axes."
        )
    if astray := [f"'{sheet.name}'" for sheet in near if not len(sheet.triangles)]:
        found.warnings.append(f"These surfaces of the structure lie away from the hull: {listed(astray)}.")
    side = 0 if half is False else drawn_side(near, hull.bounds)
    if half and not side:
        side = larger_side(near)
    if side:
        note = f"The structure is drawn to {'port' if side > 0 else 'starboard'} only, and was mirrored."
        (found.repairs if half else found.warnings).append(note + " If it is whole, give half = false." * (not half))
        drawn, near = near, [with_mirror_image(sheet, side, gap) for sheet in near]
        pairs = zip(drawn, near, strict=True)
        if lost := [f"'{one.name}'" for one, both in pairs if len(one.triangles) and not len(both.triangles)]:
            found.warnings.append(
                f"These surfaces lie on the side that the mirror image replaces, and were left out: {listed(lost)}. "
                "Draw both sides and give half = false."
            )
    return single_plates(plates_of(near, gap), hull, gap, found.repairs)


def _cut(hull: Solid, plates: Sequence[Plate], gap: float) -> tuple[Manifold, list[int]]:
    """The hull less the slabs, and the id of each."""
    whole = hull.manifold  # before the slabs, for the faces of a cut are listed by the age of their operands
    slabs = [plate.slab(gap).as_original() for plate in plates]
    return whole - union(slabs), [slab.original_id() for slab in slabs]


def _with_films(parts: list[Manifold], hull: Solid, gap: float, found: Division) -> list[Manifold]:
    """The parts that are more than films, each with the films that lie against it."""
    is_thick = [part.volume() > max(0.5 * gap * part.surface_area(), CRUMB) for part in parts]
    thick = [part for part, kept in zip(parts, is_thick, strict=True) if kept]
    films = [part for part, kept in zip(parts, is_thick, strict=True) if not kept and part.volume() > CRUMB]
    if len(thick) > MOST_SPACES:
        raise InputError(f"it makes {len(thick):,} spaces, over the limit of {MOST_SPACES:,}. Give fewer layers.")
    solids, given = [Solid.from_manifold(part) for part in thick] if films else [], 0.0
    for film in films:
        faces = faces_of(film, hull)
        contact = np.bincount(holders_of(solids, faces.beyond) + 1, faces.areas, len(thick) + 1)[1:]
        if contact.any():
            thick[int(contact.argmax())] += film
            given += film.volume()
    if given > 1e-3:
        found.repairs.append(f"Gave {figure(given)} m³ of slivers between the surfaces to the spaces beside them.")
    return thick


def _reaches(
    plates: Sequence[Plate], ids: list[int], parts: Sequence[_Faces], cut: Manifold, found: Division
) -> Iterator[Reach]:
    dividing, idle = dict.fromkeys(ids, 0.0), {source: dict[int, float]() for source in ids}
    for number, (faces, space) in enumerate(zip(parts, found.spaces, strict=True)):
        is_idle = np.array(space.mesh.manifold.winding_number(faces.beyond), dtype=bool)
        for source in idle.keys() & faces.sources.tolist():
            own = faces.sources == source
            dividing[source] += 0.5 * float(faces.areas[own & ~is_idle].sum())
            if (own & is_idle).any():
                idle[source][number] = 0.5 * float(faces.areas[own & is_idle].sum())
    edges = [beyond_edges(plate, cut, found.gap, found.numbers_at) for plate in plates]
    found.repairs.extend(closed_gaps(plates, [closed for closed, _ in edges]))
    openings = [own for _, own in edges]
    holders = found.numbers_at(np.concatenate([np.empty((0, 3)), *(one.middles for one in openings)]))
    by_plate = np.split(holders, np.cumsum([len(one.spans) for one in openings]))
    for plate, source, one, spaces in zip(plates, ids, openings, by_plate, strict=False):
        rims = {
            number: at_rim(_rim_of(parts[number], source), idle[source][number], cut, found.gap)
            for number in idle[source].keys() - spaces.tolist()
        }
        yield Reach(plate, dividing[source], idle[source], one, spaces, rims)


def _rim_of(faces: _Faces, source: int) -> np.ndarray:
    """The triangles of a slab's edge, which are as narrow as it is thin."""
    own = faces.sources == source
    triangles = faces.mesh.triangles[faces.walls][own]
    sides = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2)
    heights = 2.0 * faces.areas[own] / np.maximum(sides.max(axis=1), THICKNESS)
    return triangles[(heights < 1.5 * THICKNESS) & (heights > 0.5 * THICKNESS) & (sides.max(axis=1) > _PAST_A_SLIT)]


def _note_unused(reaches: Sequence[Reach], drawn: Sequence[Sheet], found: Division) -> None:
    used = {source.name for one in reaches if one.dividing or one.idle for source in one.plate.sources}
    outside = [label(one.plate) for one in reaches if not (one.dividing or one.idle) and one.plate.area > 1.0]
    known = used | {source.name for one in reaches for source in one.plate.sources}
    if unused := [*outside, *(f"'{name}'" for name in dict.fromkeys(s.name for s in drawn) if name not in known)]:
        found.warnings.append(
            f"The structure has {counted(len(unused), 'surface')} on the shell or outside it, or too narrow to "
            f"divide anything: {listed(unused)}."
        )


def _note_thin(found: Division, least: float) -> None:
    """The inside of a plate that is thicker than the gap is a space, and hides any leak round the plate."""
    thin = []
    for space in found.spaces:
        areas = Mesh(space.mesh.vertices, space.mesh.faces).areas
        if areas @ space.walls > 0.9 * areas.sum() and (thickness := 2.0 * space.mesh.volume / areas.sum()) < least:
            thin.append((float(f"{thickness:.2g}"), place(space.mesh.bounds)))
    if thin:
        thickness, where = max(thin)
        found.warnings.append(
            f"The structure makes {counted(len(thin), 'space')} no more than about {millimetres(thickness)} thick, "
            f"as at {where}. If that is the inside of a plate, raise `gap` above its thickness: "
            "until then a leak round it is not seen."
        )


def _order(part: Manifold) -> tuple[float, ...]:
    aft, starboard, bottom, forward, port, top = np.round(part.bounding_box(), 3).tolist()
    return aft, forward, bottom, top, -port, -starboard


@kept(recent=4)
def divide(hull: Solid, sheets: Sequence[Sheet], gap: float | None = None, half: bool | None = None) -> Division:
    """`gap` is the widest that is closed, by default a film's thickness. `half` says if one side alone is drawn."""
    found = Division([], [], gap or film_thickness(hull.bounds), [], [])
    plates = single_walls(hull, sheets, found.gap, half, found)
    cut, ids = _cut(hull, plates, found.gap)
    parts = sorted(_with_films(cut.decompose(), hull, found.gap, found), key=_order)
    found.spaces.extend(as_space(without_slits(part), hull) for part in parts)
    reaches = list(_reaches(plates, ids, [faces_of(part, hull) for part in parts], cut, found))
    found.leaks.extend(leaks_among(reaches, _OVERSHOOT * film_thickness(hull.bounds)))
    _note_unused(reaches, sheets, found)
    _note_thin(found, _THIN * film_thickness(hull.bounds))
    return found


def way_between(
    hull: Solid, sheets: Sequence[Sheet], gap: float | None, half: bool | None, points: Sequence[Sequence[float]]
) -> np.ndarray:
    """The turning points of a way by which water goes between two points of one space. It is empty if none is found."""
    found = Division([], [], gap or film_thickness(hull.bounds), [], [])
    plates = single_walls(hull, sheets, found.gap, half, found)
    cut, (start, end) = _cut(hull, plates, found.gap)[0], np.array(points, dtype=float) + _ACROSS_SLITS
    openings = [np.empty((0, 3)), *(beyond_edges(plate, cut, found.gap)[1].middles for plate in plates)]
    space = next((part for part in cut.decompose() if part.winding_number(start[None])[0]), cut)
    return way_through(space, start, end, np.concatenate(openings))


def inner_point(space: Space) -> tuple[float, float, float]:
    """A point well inside, in round figures: the centroid, unless another is much further from the walls."""
    solid, (low, high) = space.mesh.manifold, space.mesh.bounds
    walls = Mesh(space.mesh.vertices, space.mesh.faces)
    largest = np.argsort(-walls.areas, kind="stable")[:_TRIALS]
    behind = [walls.triangles[largest].mean(axis=1) - depth * units(walls.vectors[largest]) for depth in (0.5, 0.02)]
    points = np.vstack([space.mesh.centroid, low + spread(_TRIALS) * (high - low), *behind]).round(2) + 0.0
    held = np.array(solid.winding_number(points)) != 0

    def clearance(row: int) -> float:
        ends = points[row] + (high - low + 1.0) * _AXES
        hits = [hit.position for end in ends for hit in solid.ray_cast(points[row], end)[:1]]
        return float(np.linalg.norm(np.subtract(hits, points[row]), axis=1).min()) * (1.0 if row else 3.0)

    x, y, z = points[max(np.flatnonzero(held).tolist() or [0], key=clearance)].tolist()
    return x, y, z
