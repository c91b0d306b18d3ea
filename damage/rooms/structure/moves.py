"""Move flat bulkheads and decks. The spaces keep their numbers, and those that do not change stay the same objects."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from manifold3d import Manifold

from damage.rooms.films import thick_parts, union
from damage.rooms.regions import Space
from damage.rooms.structure.band import ON_PLANE, Cell, Move, carried_on, cells_of
from damage.rooms.structure.plates import FlatPlate, Plate, Source, axes_of
from damage.rooms.structure.sheets import Sheet
from damage.rooms.structure.spaces import Division, as_space, divide, single_walls, without_slits
from hydro.errors import InputError, errors_in
from hydro.recent import Recent
from hydro.repair.log import place
from hydro.repair.mesh import Mesh, units
from hydro.solid import Solid

_LEAST_WALL = 0.01  # m2
_WIDEST_FLANGE, _FEWEST_FLANGES = 2.5, 3  # m, and on one plane: what makes a surface corrugated
_LONGEST_OVERSHOOT = 1.0  # m

_drawings, _steps, _spaces = Recent(2), Recent(500), Recent(2000)


def _corrugated_planes(drawn: dict[tuple[int, float], list[Plate]]) -> Iterator[tuple[int, float]]:
    """Those that hold the flanges of corrugations. One of a surface's two may also hold flat plate, as in the wings."""
    for (axis, position), plates in drawn.items():
        widths = [np.delete(np.ptp(plate.corners, axis=0), axis).min() for plate in plates]
        if max(widths) >= _WIDEST_FLANGE or len(plates) < 2 * len({plate.sources for plate in plates}):
            continue
        surfaces = {source for plate in plates for source in plate.sources}
        opposite = [
            (axis, other)
            for (along, other), own in drawn.items()
            if along == axis and 0.0 < abs(other - position) < _WIDEST_FLANGE
            if any(surfaces & {*plate.sources} for plate in own)
        ]
        if opposite or len(plates) >= _FEWEST_FLANGES * len({plate.sources for plate in plates}):
            yield from [(axis, position), *opposite]


def _planes(division: Division, plates: Sequence[Plate]) -> Iterator[tuple[int, float]]:
    walls = [Mesh(space.mesh.vertices, space.mesh.faces[space.walls]) for space in division.spaces]
    normals = np.concatenate([np.abs(units(wall.vectors)) for wall in walls])
    middles = np.concatenate([wall.triangles.mean(axis=1) for wall in walls])
    areas = np.concatenate([wall.areas for wall in walls])
    drawn: dict[tuple[int, float], list[Plate]] = {}
    for plate in plates:
        if isinstance(plate, FlatPlate) and plate.normal.max() == 1.0:
            drawn.setdefault((int(plate.normal.argmax()), round(plate.offset, 6)), []).append(plate)
    for axis, position in sorted(drawn.keys() - _corrugated_planes(drawn)):
        on_plane = (normals[:, axis] > 0.999) & (np.abs(middles[:, axis] - position) <= ON_PLANE)
        if areas[on_plane].sum() > _LEAST_WALL:
            yield axis, position


def _in_order(moves: Sequence[Move]) -> list[Move]:
    """Of walls that go the same way, the foremost goes first."""
    return sorted(moves, key=lambda move: (move.axis, move.way, -move.way * move.start))


class Walls:
    """The plates of a structure, and the planes, each an axis and a position, on which they can be moved."""

    def __init__(self, hull: Solid, division: Division, plates: list[Plate]) -> None:
        self._hull, self._division, self.single_walls = hull, division, plates
        self.planes = list(_planes(division, plates))

    def _sides(self, move: Move) -> list[Move]:
        """The move from the plane as it is drawn, and in y its mirror image."""
        axis, name = move.axis, "xyz"[move.axis]
        own = [position for other, position in self.planes if other == axis]
        signs = (1.0, -1.0) if axis == 1 and abs(move.start) > ON_PLANE else (1.0,)
        found = [
            Move(axis, position, sign * move.end)
            for sign in signs
            for position in own
            if abs(position - sign * move.start) <= ON_PLANE
        ]
        if not found:
            nearest = ", ".join(f"{at:g}" for at in sorted(sorted(own, key=lambda at: abs(at - move.start))[:5]))
            remedy = f"The nearest are at {nearest}." if own else f"None is square to {name}, so remove the move."
            raise InputError(f"no flat bulkhead or deck divides the hull at {name} = {move.start:g}. {remedy}")
        return found

    def _refuse_new_wall(self, move: Move, cells: Sequence[Cell]) -> None:
        """A wall that is drawn on outside the shell may come into the hull."""
        import shapely

        for plate in self.single_walls:
            if isinstance(plate, FlatPlate) and move.takes(plate):
                drawn = plate.outline.buffer(-_LONGEST_OVERSHOOT)
                for cell in cells:
                    at_end = cell.middles[np.abs(cell.middles[:, move.axis] - move.end) < 1e-6]
                    starts_later = (move.way * (cell.mesh.bounds[:, move.axis] - move.start)).min() > 0.0
                    covered = shapely.contains_xy(drawn, *(at_end @ axes_of(plate.normal).T).T).any()
                    if starts_later and covered and not cell.is_swept:
                        raise InputError(
                            f"it would come into the hull at {place(cell.mesh.bounds)}, and divide a further space. "
                            "Move it less far, or draw it shorter."
                        )

    def _rebuilt(self, space: Space, move: Move, cells: Sequence[Manifold]) -> Space:
        hull, gap = self._hull, self._division.gap
        solid = without_slits(union([space.mesh.manifold - move.band(hull), *cells]))
        if (count := len(thick_parts(solid, gap))) != 1:
            raise InputError(
                f"the space at {place(space.mesh.bounds)} would {'fall into parts' if count else 'vanish'}, "
                "and a move cannot change which spaces there are. Move it less far."
            )
        return as_space(solid, hull)

    def _changes(self, move: Move, spaces: Sequence[Space], plates: Sequence[Plate]) -> dict[Space, Space]:
        cells = cells_of(move, self._hull, plates, [space.mesh for space in spaces], self._division.gap)
        self._refuse_new_wall(move, cells)
        changes = {}
        for number, space in enumerate(spaces):
            if any(cell.is_swept and number in (cell.old, cell.new) for cell in cells):
                own = [cell for cell in cells if (cell.new if cell.is_swept else cell.old) == number]
                # The space beyond is known again when only the far end of the one behind has moved.
                share = tuple((round(cell.mesh.volume, 6), *cell.mesh.centroid.round(6).tolist()) for cell in own)
                build = partial(self._rebuilt, space, move, [cell.solid for cell in own])
                changes[space] = _spaces.get((space, move, share), build)
        return changes

    def _wall_at_end(self, move: Move, spaces: Sequence[Space]) -> FlatPlate:
        import shapely

        normal = np.eye(3)[move.axis]
        corners = np.concatenate([space.mesh.bounds for space in spaces]) @ axes_of(normal).T
        outline = shapely.box(*corners.min(axis=0), *corners.max(axis=0))
        return FlatPlate((Source("moved", -1),), normal, move.end, outline)

    def moved(self, moves: Sequence[Move]) -> Division:
        """Each move names its wall by the place where it is drawn."""
        steps: dict[tuple[int, float], Move] = {}
        for step in (step for move in moves for step in self._sides(move)):
            if steps.setdefault(step[:2], step) is not step:
                raise InputError(f"the wall at {'xyz'[step.axis]} = {step.start:g} is moved twice. Remove one move.")
        hull, spaces, plates = self._hull, self._division.spaces, self.single_walls
        for move in _in_order([step for step in steps.values() if abs(step.end - step.start) > ON_PLANE]):
            axis, (low, high) = move.axis, move.span
            near = tuple(
                one for one in spaces if one.mesh.bounds[0, axis] < high + 1 and one.mesh.bounds[1, axis] > low
            )
            plates = [carried_on(plate, move, hull, self._division.gap) for plate in plates if not move.takes(plate)]
            with errors_in(f"the wall at {'xyz'[axis]} = {move.start:g} cannot move to {move.end:g}"):
                changes = _steps.get((move, near), partial(self._changes, move, near, plates))
            spaces = [changes.get(space, space) for space in spaces]
            plates += [self._wall_at_end(move, list(changes.values()))] if changes else []
        return replace(self._division, spaces=spaces)


def walls_of(hull: Solid, sheets: Sequence[Sheet], gap: float | None = None, half: bool | None = None) -> Walls:
    """The arguments are those of `divide`."""
    division = divide(hull, sheets, gap, half)
    unnoted = Division([], [], division.gap, [], [])
    return _drawings.get(
        division, lambda: Walls(hull, division, single_walls(hull, sheets, division.gap, half, unnoted))
    )
