"""Shapes with a limit that is a named surface of [structure]."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from damage.rooms.regions import Shape, Space
from damage.rooms.structure.sheets import Sheet, drawn_side, larger_side, with_mirror_image
from damage.rooms.structure.sides import Side, space_beside
from hydro.errors import InputError, errors_in, suggest
from pds.shipfile.room_schema import RoomTable
from pds.shipfile.structure_table import Structure
from pds.shipfile.surface_schema import BesideTable


def _sides_of(room: RoomTable) -> Iterator[BesideTable]:
    steps = (shape for step in room.then for shape in (*step.add, *step.subtract))
    return (side for shape in (room, *room.add, *room.subtract, *steps) for side in shape.beside)


def names_surfaces(rooms: Sequence[RoomTable]) -> bool:
    return any(any(_sides_of(room)) for room in rooms)


def takes_spaces(rooms: Sequence[RoomTable]) -> bool:
    """Rooms that name surfaces and no points describe the ship themselves, so the structure need not divide it."""
    return any(room.at for room in rooms) or not names_surfaces(rooms)


def _word(name: str) -> str:
    """As NAPA's text can spell it.

    >>> _word("Hopper side-1")
    'hopper_side_1'
    """
    return re.sub(r"\W+", "_", name.strip().casefold())


def _triangles(name: str, structure: Structure) -> np.ndarray:
    objects = [sheet.name for sheet in structure.sheets]
    layers = [layer.rpartition("::")[2] for layer in structure.layers]
    for names in (objects, layers):
        if rows := [row for row, own in enumerate(names) if _word(own) == _word(name)]:
            return np.concatenate([structure.sheets[row].triangles for row in rows])
    raise InputError(
        f"the surface '{name:.60}' is not known. Give an object or a layer of [structure] this name or, if it is a "
        f"plane, give its place under [parameters]. {suggest(name[:80], filter(None, dict.fromkeys(objects + layers)))}"
    )


def _side(table: BesideTable, structure: Structure) -> Side:
    sheet, axis = Sheet(table.surface, _triangles(table.surface, structure)), "xyz".index(table.side[1])
    # The image of a limit in y is another limit, which has the minus.
    if axis != 1 and structure.half is not False:
        drawn = drawn_side(structure.sheets, structure.hull.bounds)
        if drawn or structure.half:
            sheet = with_mirror_image(sheet, drawn or larger_side([sheet]))
    if table.mirrored:
        sheet = Sheet(f"-{sheet.name}", sheet.triangles[:, ::-1] * (1.0, -1.0, 1.0))
    return Side(sheet, axis, 1 if table.side[0] == "+" else -1)


def beside(structure: Structure, limits: Shape, tables: Sequence[BesideTable]) -> Space:
    """The part of the hull within some limits and on the stated side of each surface."""
    with errors_in(tables[0].line or "beside"):
        if structure.table.moves:
            raise InputError(
                "a named surface does not follow structure.moves. Remove the moves, and give each plane that is to "
                "move under [parameters]."
            )
        sides = [_side(table, structure) for table in tables]
        return space_beside(structure.hull, limits, sides, structure.division.gap)
