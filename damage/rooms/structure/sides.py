"""The part of a hull that lies on stated sides of some surfaces."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from damage.rooms.cutting import bounds_of
from damage.rooms.films import thick_parts, union
from damage.rooms.regions import Shape, Space
from damage.rooms.structure.doubles import single_plates
from damage.rooms.structure.leaks import beyond_edges
from damage.rooms.structure.plates import Plate
from damage.rooms.structure.sheets import Sheet, near_hull, plates_of
from damage.rooms.structure.spaces import as_space, faces_of, without_slits
from hydro.cache import kept
from hydro.errors import InputError
from hydro.repair.log import place
from hydro.repair.mesh import Mesh
from hydro.solid import Solid

_STRAY = 0.01  # of the area seen along the axis: so much may face the other way
_OVERSHOOTS = 0.3  # of a surface's faces on a part: so much may have that part on both sides, as at its knuckles
_EDGE_ON = 0.02  # of a surface's area: if less is seen along the axis, it has no side that way


class Side(NamedTuple):
    """What lies beyond a surface along an axis: towards greater values if `way` is 1, and lesser if it is -1."""

    sheet: Sheet
    axis: int
    way: int


class _Knife(NamedTuple):
    side: Side
    plates: list[Plate]
    slab: Manifold


def _knife(side: Side, hull: Solid, gap: float) -> _Knife:
    plates = single_plates(plates_of([near_hull(side.sheet, hull.bounds)], gap), hull, gap, [])
    return _Knife(side, plates, union(plate.slab(gap) for plate in plates).as_original())


def _does_not_span(knife: _Knife, part: Manifold, gap: float) -> InputError:
    openings = [beyond_edges(plate, part, gap)[1] for plate in knife.plates]
    points = np.concatenate([np.empty((0, 3)), *(ends for one in openings for ends in one[:2])])
    where = f"water passes round it at {place(points)}" if len(points) else f"it misses {place(bounds_of(part))}"
    return InputError(
        f"the surface '{knife.side.sheet.name}' does not span the room: {where}. "
        "Draw it on to the room's other limits, or bring those in to it."
    )


def _unclear(knife: _Knife) -> InputError:
    return InputError(
        f"the surface '{knife.side.sheet.name}' has no clear side in {'xyz'[knife.side.axis]}, for it runs along "
        "that axis or is met more than once. Give it as a limit on another axis, or give each part its own name."
    )


def _lies_within(part: Manifold, knife: _Knife, hull: Solid, gap: float) -> bool | InputError:
    """Whether a part is on the stated side, or why that cannot be told."""
    faces, (_, axis, way) = faces_of(part, hull), knife.side
    mesh, own = Mesh(faces.mesh.vertices, faces.mesh.faces), faces.sources == knife.slab.original_id()
    if not own.any():
        start = mesh.triangles[mesh.areas.argmax()].mean(axis=0)
        step = way * (np.ptp(hull.bounds[:, axis]) + 2.0) * np.eye(3)[axis]
        behind, ahead = (bool(knife.slab.ray_cast(start, start + sign * step)) for sign in (-1.0, 1.0))
        return behind if behind != ahead else _unclear(knife) if behind else _does_not_span(knife, part, gap)
    areas, is_idle = faces.areas[own], np.array(part.winding_number(faces.beyond[own]), dtype=bool)
    if areas[is_idle].sum() > _OVERSHOOTS * areas.sum():
        return _does_not_span(knife, part, gap)
    vectors = mesh.vectors[faces.walls][own][~is_idle]
    seen = way * vectors[:, axis] / np.linalg.norm(vectors, axis=1).sum()
    behind_it, ahead_of_it = -seen[seen < 0.0].sum(), seen[seen > 0.0].sum()
    if behind_it + ahead_of_it < _EDGE_ON or min(behind_it, ahead_of_it) > _STRAY * (behind_it + ahead_of_it):
        return _unclear(knife)
    return bool(behind_it > ahead_of_it)


@kept(recent=3000)
def space_beside(hull: Solid, limits: Shape, sides: Sequence[Side], gap: float) -> Space:
    """A surface need only span what the limits and the other surfaces leave. Gaps up to `gap` are closed."""
    stock = hull.manifold ^ limits.solid(hull.bounds)
    knives = [_knife(side, hull, gap) for side in sides]
    within = []
    for part in thick_parts(stock - union(knife.slab for knife in knives), gap):
        answers = [_lies_within(part, knife, hull, gap) for knife in knives]
        if False not in answers:
            if fault := next((answer for answer in answers if isinstance(answer, InputError)), None):
                raise fault
            within.append(part)
    if not within:
        names = " and ".join(f"'{side.sheet.name}'" for side in sides)
        raise InputError(
            f"no part of the hull within its limits lies on the stated side of {names}. "
            "Put the lower limit of each pair first, and check the other limits."
        )
    return as_space(without_slits(union(within)), hull)
