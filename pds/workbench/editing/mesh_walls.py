"""A mesh does not follow a dragged wall. Finds where that would leave a gap or an overlap."""

from collections.abc import Collection, Iterator

import numpy as np

from hydro.geometry.slicing import area_vectors
from hydro.solid import Solid
from pds.shipfile.room_entries import names_of
from pds.studies.handles import GivenShip

_NEAR = 0.02  # m
_LEAST_AREA = 0.01  # m²


def _faces_passed(solid: Solid, axis: int, at: float, to: float) -> Iterator[tuple[np.ndarray, np.ndarray, bool]]:
    """For each face that the wall leaves or meets: a point outside it, one inside it, and whether it is left."""
    corners = solid.triangles
    areas = area_vectors(corners)[:, axis]
    is_flat = (np.ptp(corners[:, :, axis], axis=1) < _NEAR / 4) & (np.abs(areas) > _LEAST_AREA)
    for centre, area in zip(corners[is_flat].mean(axis=1), areas[is_flat], strict=True):
        side = np.sign(centre[1]) if axis == 1 else 1.0
        way, outward = np.sign(to - at), _NEAR * np.sign(area) * np.eye(3)[axis]
        if -_NEAR / 2 < way * (side * centre[axis] - at) < abs(to - at) - _NEAR / 2:
            yield centre + outward, centre - outward, bool(way * side * area > 0)


def _is_within(bounds: np.ndarray, point: np.ndarray) -> bool:
    return bool(((bounds[0] < point) & (point < bounds[1])).all())


def mesh_in_the_way(given: GivenShip, moved: Collection[str], axis: int, at: float, to: float) -> str | None:
    """A room from a mesh that shares the wall with one of the `moved` rooms, unless a remainder makes up for it."""
    solids = {room.name: room.solid for room in given.ship.arrangement.rooms}
    rooms = [(name, table) for table in given.file.rooms for name in names_of(table) if name in solids]
    for name in (name for name, table in rooms if table.mesh):
        own = [(solids[other], table) for other, table in rooms if table.name in moved and other != name]
        for outside, inside, is_left in _faces_passed(solids[name], axis, at, to):
            if is_left and any(table.remainder and _is_within(solid.bounds, inside) for solid, table in own):
                continue
            for solid, table in own:
                gives_way = not is_left and (table.remainder or table.subtract)
                if (
                    not gives_way
                    and _is_within(solid.bounds, outside)
                    and solid.manifold.winding_number(outside[None])[0]
                ):
                    return name
    return None
