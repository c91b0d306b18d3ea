"""The [structure] table, and the spaces into which its surfaces divide the hull."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, StrictBool

from damage.rooms.films import film_thickness
from damage.rooms.regions import Space
from damage.rooms.structure.band import Move
from damage.rooms.structure.moves import walls_of
from damage.rooms.structure.sheets import Sheet, drawn_side, larger_side, with_mirror_image
from damage.rooms.structure.spaces import Division, divide, joined
from hydro.errors import InputError, errors_in
from hydro.geometry.slicing import clip_below
from hydro.hull import Hull
from hydro.readers.drawing import Drawing, read_drawing
from hydro.readers.surface import Mark
from hydro.repair.log import counted, millimetres, place
from hydro.repair.skin import within
from pds.shipfile.hull_table import Files, HullFileTable, HullTable, Reading, is_same_file
from pds.shipfile.mending import Mending
from pds.shipfile.move_schema import MoveTable
from pds.shipfile.room_schema import MOST_PATTERNS, Permeability, Purpose
from pds.values.fields import Name, Number, as_list

NARROWEST_GAP, WIDEST_GAP = 0.001, 0.25  # m
_PLACING = ("units", "scale", "forward", "up", "origin")
_MOST_LEAKS = 5  # that are spelt out in the warnings


def _is_a_gap(gap: float) -> float:
    if not NARROWEST_GAP <= gap <= WIDEST_GAP:
        raise ValueError(f"it is {gap:g}. Give the widest gap to close in metres, {NARROWEST_GAP} to {WIDEST_GAP}.")
    return gap


def _layers_or_all(value: Any) -> Any:
    return None if value is False else [] if value is True else as_list(value)


class StructureTable(Reading):
    file: Files
    half: StrictBool | None = None
    inner: StrictBool = False
    gap: Annotated[Number, AfterValidator(_is_a_gap)] | None = None
    points: Annotated[tuple[Name, ...] | None, BeforeValidator(_layers_or_all)] = None  # empty for all that are shown
    purposes: Annotated[dict[str, Purpose], Field(max_length=MOST_PATTERNS)] = {}
    permeabilities: Annotated[dict[str, Permeability], Field(max_length=MOST_PATTERNS)] = {}
    moves: Annotated[list[MoveTable], Field(max_length=MOST_PATTERNS)] = []


def leaving_out(hull: HullTable, structure: StructureTable) -> HullTable:
    """The hull, without the layers that the structure takes from the same file."""

    def without(own: HullFileTable) -> HullFileTable:
        shared = [item for item in structure.file if is_same_file(item, own)]
        theirs = (layer for item in shared for layer in item.layers or structure.layers)
        skipped = (*(own.skip_layers or hull.skip_layers or ()), *(() if hull.outer else theirs))
        return own.model_copy(update={"skip_layers": skipped}) if shared else own

    return hull.model_copy(update={"file": tuple(map(without, hull.file))})


class NamedPoint(NamedTuple):
    mark: Mark
    twice: bool  # it was drawn in a demihull, and stands for a room in each


@dataclass(frozen=True, eq=False)
class Structure:
    """The surfaces and what they make of the hull. `hull`, `sheets`, `gap` and `half` are what `divide` was given."""

    table: StructureTable
    files: tuple[Path, ...]
    points: tuple[NamedPoint, ...]
    hull: Hull
    sheets: Sequence[Sheet]
    half: bool | None
    division: Division
    drawn: Division  # before the moves, which keep the spaces' numbers
    layers: Sequence[str]  # of the sheets

    def number_at(self, point: Sequence[float]) -> int:
        """The space that a room's point means. Every `at` is resolved here."""
        numbers, where = self.drawn.numbers_round(point), place(np.array(point))
        if not numbers:
            raise InputError(
                f"the point at {where} lies outside the hull ({place(self.hull.bounds)}). "
                "Give a point well inside the room, in metres and the ship's axes."
            )
        if len(numbers) > 1:
            raise InputError(f"the point at {where} lies on a bulkhead or a deck. Move it well inside the room.")
        return numbers[0]

    def space_of(self, numbers: Sequence[int]) -> Space:
        spaces = [self.division.spaces[number] for number in sorted(set(numbers))]
        return spaces[0] if len(spaces) == 1 else joined(self.hull, spaces)


def _given(*tables: Reading) -> dict[str, Any]:
    """The keys that place a file, each from the last table that has it."""
    return {key: getattr(one, key) for one in tables for key in _PLACING if key in one.model_fields_set}


def _read(
    path: Path, item: HullFileTable, table: StructureTable, shell: HullTable, hull: Hull, mending: Mending
) -> Drawing:
    layers, skipped = item.layers or table.layers, item.skip_layers or table.skip_layers or ()
    if own := next((one for one in shell.file if is_same_file(one, item)), None):
        keys, theirs = _given(shell, own, table, item), own.layers or shell.layers
        skipped = (*skipped, *(() if table.inner else theirs))
        if not (layers or skipped or (shell.outer and table.inner) or (theirs and table.inner)):
            mending.warn(
                f"The hull and the structure both read all of {path.name}, so each holds the other's surfaces. "
                "Give `layers` in [structure] or in [hull]."
            )
        elif not ((layers and theirs) or shell.outer or table.inner):
            whose, rest = ("structure", "hull") if layers else ("hull", "structure")
            mending.mended(f"{path.name}: The {rest} is what lies outside the layers of the {whose}.", routine=True)
    else:
        given = _given(table, item)
        placement = replace(hull.placement.in_units(given.get("units", hull.units)), **given)
        keys = vars(placement) | {"units": given.get("units"), "hull_units": hull.units}
    drawing = read_drawing(path, layers=layers, skip_layers=skipped, **keys)
    mending.add_file(path.name, drawing.notes, drawing.routine)
    return drawing


def _is_demihull(item: HullFileTable, sheets: Sequence[Sheet], shell: HullTable) -> bool:
    """As for the hull's files: by its key, or as the hull's first file, or by lying between the two centrelines."""
    if shell.demihull_spacing is None:
        return False
    said = [one.demihull for one in (item, *shell.file) if is_same_file(one, item) and one.demihull is not None]
    reach = max(np.abs(sheet.triangles[..., 1]).max() for sheet in sheets)
    return said[0] if said else is_same_file(item, shell.file[0]) or bool(reach < 0.5 * shell.demihull_spacing)


def _in_both_demihulls(sheets: Sequence[Sheet], hull: Hull, offset: float, table: StructureTable) -> Iterator[Sheet]:
    half, gap = table.half, table.gap or film_thickness(hull.bounds)
    bounds = hull.bounds.copy()
    bounds[:, 1] = np.array([-1.0, 1.0]) * (bounds[1, 1] - offset)
    side = 0 if half is False else drawn_side(sheets, bounds)
    if half and not side:
        side = larger_side(sheets)
    for sheet in sheets:
        moved = (with_mirror_image(sheet, side, gap) if side else sheet).triangles + np.array([0.0, offset, 0.0])
        yield with_mirror_image(Sheet(sheet.name, clip_below(moved, -moved[..., 1])[0]), 1)


def _inner(sheets: Sequence[Sheet], hull: Hull) -> list[Sheet]:
    inside = within(hull, np.concatenate([sheet.triangles for sheet in sheets]))
    if not inside.any():
        raise InputError("none of its surfaces passes through the hull. Check its layers, units and axes.")
    own = np.split(inside, np.cumsum([len(sheet.triangles) for sheet in sheets])[:-1])
    return [Sheet(name, triangles[rows]) for (name, triangles), rows in zip(sheets, own, strict=True) if rows.any()]


def _report(division: Division, mending: Mending) -> None:
    mending.mended(
        f"The structure divides the hull into {counted(len(division.spaces), 'space')}. "
        f"Gaps of up to {millimetres(division.gap)} count as closed.",
        routine=True,
    )
    for repair in division.repairs:
        mending.mended(repair, routine=True)
    for doubt in (*division.warnings, *(leak.fact for leak in division.leaks[:_MOST_LEAKS])):
        mending.mended(doubt, routine=False)
    if more := division.leaks[_MOST_LEAKS:]:
        mending.repairs += [leak.fact for leak in more]
        mending.warn(f"The structure has {counted(len(more), 'more leak')}. `floodline check` lists them.")


def read_structure(
    table: StructureTable, shell: HullTable, hull: Hull, folder: Path, mending: Mending, *, takes_spaces: bool = True
) -> Structure:
    """Unless rooms or points take its spaces, it only lends its surfaces, and has none."""
    files = tuple(folder / item.file.replace("\\", "/") for item in table.file)
    sheets: list[Sheet] = []
    layers: list[str] = []
    points: list[NamedPoint] = []
    offset, demihulls = 0.5 * (shell.demihull_spacing or 0.0), 0
    with errors_in("structure"):
        for path, item in zip(files, table.file, strict=True):
            drawing = _read(path, item, table, shell, hull, mending)
            own = [Sheet(one.name, one.triangles) for one in drawing.objects]
            if twice := _is_demihull(item, own, shell):
                own, demihulls = list(_in_both_demihulls(own, hull, offset, table)), demihulls + 1
                mending.mended(f"{path.name}: Placed its structure in both demihulls.", routine=True)
            sheets += own
            layers += [one.layer for one in drawing.objects]
            for mark in drawing.points:
                x, y, z = mark.at
                points.append(NamedPoint(mark._replace(at=(x, y + offset * twice, z)), twice))
        if table.inner:
            sheets = _inner(sheets, hull)
        # Here `sheets` holds every surface, in the ship's axes.
        half = False if demihulls == len(files) else table.half
        division = drawn = Division([], [], table.gap or film_thickness(hull.bounds), [], [])
        if takes_spaces or table.points is not None:
            division = drawn = divide(hull, sheets, table.gap, half)
            _report(division, mending)
    if table.moves and drawn.spaces:
        with errors_in("structure.moves"):
            moves = [Move(*move.planes[0], move.to) for move in table.moves]
            division = walls_of(hull, sheets, table.gap, half).moved(moves)
    return Structure(table, files, tuple(points), hull, sheets, half, division, drawn, layers)
