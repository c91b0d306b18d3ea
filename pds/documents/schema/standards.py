"""The intact criteria and the deterministic standards."""

from typing import Annotated, Literal

from pydantic import FailFast, Field

from pds.documents.schema.basics import (
    Angle,
    Count,
    Floating,
    Length,
    Number,
    Point,
    Reviewed,
    Side,
    Size,
    StoredPart,
)


class StoredCheck(StoredPart):
    name: str
    condition: str
    case: str
    stage: str
    relation: Literal["at_least", "at_most"]
    required: float | None
    actual: float | None
    margin: float | None
    unit: str
    met: bool
    status: Literal["pass", "fail"]


class Tank(StoredPart):
    room: str
    volume: Number
    fill: Number
    mass: Number
    centroid: Point


class StoredLoading(StoredPart):
    draught: Length
    trim: Length
    displacement: Size
    kg: Length
    gm: Length
    lcg: Length
    tcg: Length
    free_surface: Length
    heeling_moment: Number
    tanks: Annotated[list[Tank], FailFast()]


class StoredWeather(StoredPart):
    side: Side
    wind_area: Number
    wind_height: Length
    lw1: Length
    lw2: Length
    period: Number | None
    k: Number
    x1: Number
    x2: Number
    r: Number
    s: Number
    phi0: Angle | None
    phi1: Number
    rolled_to: Number
    crossing: Angle | None
    phi2: Angle
    deck_edge_angle: Angle
    area_a: Number
    area_b: Number
    heels: Annotated[list[Number], Field(max_length=1000)] = []
    gz: Annotated[list[Length], Field(max_length=1000)] = []


class StandardCase(Floating):
    name: str
    condition: str
    side: str
    aft: Length
    forward: Length
    compartments: Count
    rooms: list[str]
    full_tanks: list[str]
    outflow: Number
    water_on_deck: Number | None
    downflooding_angle: Angle | None
    downflooding_opening: str | None
    met: bool
    governing: str
    weather: StoredWeather | None = None
    heels: Annotated[list[Angle], Field(max_length=1000)] = []
    gz: Annotated[list[Length], Field(max_length=1000)] = []
    criteria: Annotated[list[StoredCheck], Field(min_length=1), FailFast()]


class Standard(Reviewed):
    standard: str
    title: str
    type: str | None
    criteria: Annotated[list[StoredCheck], Field(min_length=1), FailFast()]
    conditions: dict[str, StoredLoading]
    extents: list[str]
    notes: list[str]
    unchecked: list[str]
    not_checked: list[str]
    lacking: list[str] = []
    cases: Annotated[list[StandardCase], Field(min_length=1), FailFast()]
