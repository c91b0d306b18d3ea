"""Hull volume that belongs to no room."""

from dataclasses import dataclass

import numpy as np

from damage.rooms import films
from damage.rooms.arrangement import Arrangement
from damage.rooms.cutting import claimed_by
from damage.rooms.regions import Box, Shape, has_space, meshes_in
from hydro.cache import kept
from hydro.flotation import Waterplane
from hydro.solid import Solid

_ROUNDING = 1e-6  # of the hull's volume
_IN_WALLS = 1e-4  # likewise: the most that the walls of a structure hold


@dataclass(frozen=True)
class Gap:
    volume: float
    bounds: np.ndarray


def _left_below(arrangement: Arrangement, height: float) -> float:
    weights = {0: 1.0} | dict.fromkeys(range(1, len(arrangement.rooms) + 1), -1.0)
    volume = arrangement.flotation.immerse(Waterplane.upright(height), weights).volume
    return volume if volume > _ROUNDING * arrangement.hull.volume else 0.0


def _may_have_films(arrangement: Arrangement) -> bool:
    return any(room.solid.film or any(meshes_in(room.solid.shape)) for room in arrangement.rooms)


def _is_filled(arrangement: Arrangement) -> bool:
    """Whether the rooms come from a structure, and leave nothing but its walls."""
    whole, solids = arrangement.hull.volume, [room.solid for room in arrangement.rooms]
    left = whole - sum(solid.volume for solid in solids)
    return abs(left) < _IN_WALLS * whole and any(has_space(solid.shape) for solid in solids)


@kept(recent=4)
def _spaces(hull: Solid, shapes: list[Shape], tolerance: float, *, has_films: bool) -> list[Solid]:
    meshes = dict.fromkeys(mesh for shape in shapes for mesh, added in meshes_in(shape, with_spaces=False) if added)
    claimed = films.union([claimed_by(shapes, hull), *(films.behind_chords(mesh, hull) for mesh in meshes)])
    if has_films:
        unclaimed = Box().solid(hull.bounds) - claimed
        left = films.roomy_space(hull.manifold, unclaimed, films.film_thickness(hull.bounds))
    else:
        left = hull.manifold - claimed
    parts = films.thick_parts(left, tolerance)
    return [Solid.from_boolean(part) for part in parts if part.volume() > _ROUNDING * hull.volume]


def spaces_in_no_room(arrangement: Arrangement) -> list[Solid]:
    """The solids of `find_gaps`."""
    if _is_filled(arrangement):
        return []
    shapes = [room.solid.shape for room in arrangement.rooms]
    return _spaces(arrangement.hull, shapes, arrangement.tolerance, has_films=_may_have_films(arrangement))


@kept(recent=4)
def _volume_below(spaces: list[Solid], height: float) -> float:
    return sum(space.manifold.trim_by_plane((0.0, 0.0, -1.0), -height).volume() for space in spaces)


def unassigned_below(arrangement: Arrangement, height: float) -> tuple[float, float]:
    """The volumes of the spaces in no room below a height, and of the films there."""
    if _is_filled(arrangement):
        return 0.0, 0.0
    left = _left_below(arrangement, height)
    if not _may_have_films(arrangement):
        return left, 0.0
    spaces = _volume_below(spaces_in_no_room(arrangement), height)
    return spaces, max(left - spaces, 0.0)


def find_gaps(arrangement: Arrangement) -> list[Gap]:
    """The separate spaces in no room that are more than films, largest first."""
    if not _may_have_films(arrangement) and not _left_below(arrangement, arrangement.hull.bounds[1, 2] + 1.0):
        return []
    return [Gap(part.volume, part.bounds) for part in spaces_in_no_room(arrangement)]
