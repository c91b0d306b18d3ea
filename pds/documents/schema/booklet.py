"""The types of the parts that are stored for a booklet, and whether they fit the rest. Each may be absent."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from pds.documents import Document
from pds.documents.schema.basics import (
    Angle,
    Count,
    Length,
    Number,
    Pair,
    Share,
    Size,
    StoredPart,
)
from pds.documents.schema.result import StoredResult

_ABSENT: Any = None  # a default that is not checked, so that null is refused


class HullCut(StoredPart):
    at: Length
    lines: list[Annotated[list[Pair], Field(min_length=2)]]


class Station(HullCut):
    station: Length


class Lines(StoredPart):
    stations: Annotated[list[Station], Field(max_length=100)]
    buttocks: Annotated[list[HullCut], Field(max_length=100)]
    waterlines: Annotated[list[HullCut], Field(max_length=100)]


class StoredHydrostatics(StoredPart):
    draught: Length
    trim: Length
    volume: Number
    displacement: Number
    lcb: Length
    tcb: Length
    kb: Length
    waterplane_area: Number
    lcf: Length
    kmt: Length
    kml: Length
    bmt: Length
    bml: Length
    tpc: Number
    mct: Number
    wetted_area: Number
    lwl: Length
    bwl: Length
    section_area: Number
    section_draught: Length
    cb: Number | None
    cp: Number | None
    cm: Number | None
    cw: Number | None


class Levers(StoredPart):
    draught: Length
    displacement: Size
    lcg: Length
    kn: list[Length | None]


class StoredCrossCurves(StoredPart):
    heels: Annotated[list[Angle], Field(min_length=1, max_length=100)]
    rows: Annotated[list[Levers], Field(min_length=1)]


class Stretch(StoredPart):
    area: Number
    k: Number


class DeviceLosses(StoredPart):
    name: str
    stretches: Annotated[list[Stretch], Field(min_length=1)]
    k: Number
    k_air: Number
    F: Share


class DeviceTime(StoredPart):
    connection: Count
    condition: str
    breached: str
    volume: Number
    head: Length
    final_head: Length
    seconds: Number


class CrossFlooding(StoredPart):
    instantaneous: Number
    longest: Number
    losses: list[DeviceLosses]
    times: list[DeviceTime]


class DoorHead(StoredPart):
    opening: Count
    depth: Length
    damage: str
    lower_limit: Length | None
    heel: Angle


class BookletResult(StoredResult):
    lines: Lines = _ABSENT
    hydrostatics: Annotated[list[StoredHydrostatics], Field(min_length=1)] = _ABSENT
    cross_curves: StoredCrossCurves = _ABSENT
    cross_flooding: CrossFlooding = _ABSENT
    door_heads: list[DoorHead] = _ABSENT
    not_calculated: dict[str, str] = _ABSENT


def _checks(document: Document) -> Iterator[tuple[str, bool]]:
    if curves := document.get("cross_curves"):
        yield "cross_curves", all(len(row["kn"]) == len(curves["heels"]) for row in curves["rows"])
    if devices := document.get("cross_flooding"):
        yield "cross_flooding", all(time["connection"] < len(document["connections"]) for time in devices["times"])
    yield "door_heads", all(head["opening"] < len(document["openings"]) for head in document.get("door_heads", ()))


def booklet_disagreement(document: Document) -> str | None:
    return next((place for place, holds in _checks(document) if not holds), None)
