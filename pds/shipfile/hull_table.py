"""The [hull] table, and the hull that it describes."""

import posixpath
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

from pydantic import BeforeValidator, StrictBool, field_validator, model_validator

from damage.rooms.hull_cuts import cut_hull
from damage.rooms.regions import Shape
from hydro import checks
from hydro.checks import METRES_PER_UNIT
from hydro.errors import errors_in
from hydro.hull import SEA_WATER, Hull
from hydro.io.files import content_key
from hydro.readers.solids import load_hull
from hydro.repair.plausibility import restated
from pds.rules.intact_code import BILGES
from pds.shipfile.reuse import HullWork, hull_work
from pds.shipfile.room_schema import Subtracted
from pds.shipfile.shapes import ShapeReader
from pds.values.fields import Limit, Name, NotNegative, Number, Point, Positive, Table, as_list, one_of


def _files(value: object) -> list[object]:
    items = as_list(value)
    if not items or not all(isinstance(item, str | dict) for item in items):
        raise ValueError(f"{value!r:.60} is not a file. Give a path in quotes, or a list of paths.")
    return [{"file": item} if isinstance(item, str) else item for item in items]


class Reading(Table):
    """How to read a file: for a whole table, or for one of its files."""

    units: Annotated[str, one_of(METRES_PER_UNIT)] | None = None
    scale: Positive = 1.0
    forward: str | None = None
    up: str = "+z"
    origin: Point = (0.0, 0.0, 0.0)
    layers: Annotated[tuple[Name, ...], BeforeValidator(as_list)] = ()
    skip_layers: Annotated[tuple[Name, ...] | None, BeforeValidator(as_list)] = None
    sheet: Name | None = None
    station_spacing: Positive | None = None
    waterline_spacing: Positive | None = None
    buttock_spacing: Positive | None = None


class HullFileTable(Reading):
    file: str
    demihull: StrictBool | None = None


Files = Annotated[tuple[HullFileTable, ...], BeforeValidator(_files)]


def is_same_file(one: HullFileTable, other: HullFileTable) -> bool:
    return len({posixpath.normpath(item.file.replace("\\", "/")).casefold() for item in (one, other)}) == 1


class HullTable(Reading):
    file: Files
    ap: Number | None = None
    fp: Number | None = None
    half: StrictBool | None = None
    outer: StrictBool = False
    demihull_spacing: Positive | None = None
    density: Positive = SEA_WATER
    bulkhead_deck: Limit = None
    subtract: Subtracted = []
    bilge: Annotated[str, one_of(BILGES)] = "round"
    bilge_keel_area: NotNegative = 0.0

    @field_validator("density")
    @classmethod
    def _is_water(cls, density: float) -> float:
        return checks.water_density("it", density)

    @model_validator(mode="after")
    def _perpendiculars_in_order(self) -> Self:
        if self.ap is not None and self.fp is not None and self.fp <= self.ap:
            raise ValueError(f"fp ({self.fp:g} m) is not forward of ap ({self.ap:g} m). x runs forward: correct them.")
        return self


def _cut(whole: Hull, shapes: tuple[Shape, ...], reader: ShapeReader) -> Hull:
    cut, doubts = cut_hull(whole, shapes), tuple(reader.mending.warnings())
    notes = tuple(note for note in reader.mending.repairs if note not in doubts)
    return replace(
        cut,
        uncut=whole,
        sources=(*cut.sources, *reader.files),
        repairs=(*cut.repairs, *notes),
        routine=(*cut.routine, *notes),
        warnings=(*cut.warnings, *doubts),
    )


def hull_work_of(table: HullTable, path: Path) -> HullWork:
    files = [
        item.model_dump(exclude_unset=True) | {"file": path.parent / item.file.replace("\\", "/")}
        for item in table.file
    ]
    reading = {key: getattr(table, key) for key in Reading.model_fields}
    reading |= {"half": table.half, "demihull_spacing": table.demihull_spacing, "outer": table.outer}
    key = (repr((files, reading)), *(content_key(item["file"]) for item in files))
    with errors_in(f"{path}: hull"):
        whole = hull_work(key, lambda: load_hull(files, **reading))
    if not table.subtract:
        return whole
    with errors_in(f"{path}: hull.subtract"):
        reader = ShapeReader(path.parent, whole.hull, whole.meshes)
        shapes = reader.subtracted(table.subtract)
        return whole.layouts.get(shapes, lambda: HullWork(restated(_cut(whole.hull, shapes, reader)), whole.meshes))


def hull_of(table: HullTable, path: Path) -> Hull:
    return hull_work_of(table, path).hull
