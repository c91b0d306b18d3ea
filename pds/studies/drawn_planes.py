"""The flat bulkheads and decks of [structure], as limits that a study can move."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from damage.rooms.structure.moves import walls_of
from hydro.hull import Hull
from pds.shipfile.mending import Mending
from pds.shipfile.named_surfaces import names_surfaces
from pds.shipfile.overrides import MOVES
from pds.shipfile.schema import ShipFile
from pds.shipfile.structure_table import read_structure
from pds.studies.planes import SAME_PLANE, Limit
from pds.values.expressions import Scope


def drawn_planes(file: ShipFile, hull: Hull, folder: Path) -> list[tuple[str, float]]:
    """Each axis and position as drawn. One move takes a plane in y and its mirror image, so they count once."""
    if file.structure is None or names_surfaces(file.rooms):
        return []
    structure = read_structure(file.structure, file.hull, hull, folder, Mending())
    planes: list[tuple[str, float]] = []
    for axis, at in walls_of(hull, structure.sheets, file.structure.gap, structure.half).planes:
        if not any(_is_same("xyz"[axis], at, *other) for other in planes):
            planes.append(("xyz"[axis], abs(at) if axis == 1 else at))
    return planes


def _is_same(axis: str, at: float, other_axis: str, other: float) -> bool:
    return axis == other_axis and abs(abs(at) - abs(other) if axis == "y" else at - other) <= SAME_PLANE


def drawn_limits(planes: Sequence[tuple[str, float]], document: dict[str, Any], scope: Scope) -> Iterator[Limit]:
    """Each plane where the document's moves have put it."""
    moves = document["structure"].get("moves", []) if planes else []
    for axis, at in planes:
        for row, move in enumerate(moves):
            if axis in move and _is_same(axis, at, axis, scope.evaluate(move[axis])):
                yield Limit(f"{MOVES}.{row}.to", axis, scope.evaluate(move["to"]), move["to"])
                break
        else:
            yield Limit(f"{MOVES}.{axis}@{at:.10g}", axis, at, at)
