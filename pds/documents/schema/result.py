"""The index with its ship and its damages, and the result as a whole."""

from typing import Annotated, Literal

from pydantic import ConfigDict, FailFast, Field

from pds.documents.schema.basics import (
    Angle,
    Bounds,
    Count,
    Floating,
    Length,
    Line,
    Number,
    Ordinal,
    Pair,
    Point,
    Reviewed,
    Setting,
    Shape,
    Share,
    Side,
    Size,
    StoredPart,
)
from pds.documents.schema.floodwater import StoredFloodwater
from pds.documents.schema.limit import StoredLimit
from pds.documents.schema.standards import Standard


class Moments(StoredPart):
    passengers: Number
    wind: Number
    survival_craft: Number
    wind_area: Number
    wind_lever: Number


class StoredCondition(StoredPart):
    draught: Length
    trim: Length
    displacement: Size
    kg: Length
    gm: Length
    kmt: Length
    lcg: Length
    tcg: Length
    moments: Moments
    weight: Share
    A: Share
    port: Share
    starboard: Share
    probability_covered: Share
    damage_count: Count
    by_zones: dict[Annotated[str, Field(pattern=r"^[0-9]{1,6}-[0-9]{1,6}$")], Share]


class Conditions(StoredPart):
    model_config = ConfigDict(extra="forbid")
    ds: StoredCondition
    dp: StoredCondition
    dl: StoredCondition


class StoredIndex(StoredPart):
    A: Share
    conditions: Conditions


class StoredRequirement(StoredPart):
    regulation: str
    name: str
    actual: Number
    required: Number
    detail: str
    met: bool


class Judged(Floating):
    s: Share
    s_mom: Share
    k: Share
    target_gz: Size
    target_range: Size
    limited_by: str
    limiting_opening: str | None
    rooms: list[str]
    gz_max_heel: Angle | None
    range_ended_by: Literal["vanishing", "opening", "heel_limit", "plunging"] | None
    flooding_opening: str | None
    lowest_opening: str | None
    opening_freeboard: Number | None


class StoredPool(StoredPart):
    rooms: list[str]
    volume: Number


class StoredStage(Judged):
    name: str
    final: bool
    seconds: Annotated[float, Field(ge=0.0)] | None
    filling: list[StoredPool]
    s_curve: Share


class DrawnStage(StoredStage):
    curve: Count | None


class Flooding(Judged):
    name: str
    condition: str
    aft: Length
    forward: Length
    s_intermediate: Share
    s_final: Share
    full_tanks: list[str]
    flooded: list[str]
    governing_stage: str


class WithCurves(StoredPart):
    curve: Count | None
    stages: list[DrawnStage]


class StoredSpan(StoredPart):
    barriers: Annotated[list[Ordinal], Field(min_length=2, max_length=2)]
    decks: Annotated[list[Ordinal], Field(min_length=2, max_length=2)]
    b: Pair
    height: Pair
    r: Annotated[list[Number], Field(min_length=2, max_length=2)]
    v: Annotated[list[Share], Field(min_length=2, max_length=2)]


class StoredDamage(Flooding):
    side: Side
    first_zone: Ordinal
    last_zone: Ordinal
    barrier: Ordinal
    deck: Ordinal
    lesser_extent: Count
    b: Length
    height: Length
    lower_limit: Length | None
    p: Number
    r: Number
    v: Share
    cost: Number
    spans: list[StoredSpan] = []


class CostlyDamage(StoredDamage):
    stages: list[StoredStage]


class DrawnDamage(StoredDamage, WithCurves):
    pass


class StoredPrescribedDamage(Flooding, WithCurves):
    regulation: str
    side: str
    required: Share
    met: bool


class StoredHull(StoredPart):
    volume: Size
    bounds: Bounds
    triangles: Count


class Permeability(StoredPart):
    model_config = ConfigDict(extra="forbid")
    ds: Share
    dp: Share
    dl: Share


class StoredRoom(StoredPart):
    name: str
    purpose: str
    volume: Number
    capacity: Number | None = None
    centroid: Point
    bounds: Bounds
    permeability: Permeability


class StoredOpening(StoredPart):
    name: str
    kind: str
    at: Point
    room: str | None
    from_room: str | None


class StoredConnection(StoredPart):
    name: str
    kind: str
    rooms: Annotated[list[str], Field(min_length=2, max_length=2)]
    conductance: Number
    has_valve: bool
    at: Point | None


class StoredZone(StoredPart):
    zone: Ordinal
    aft: Length
    forward: Length
    b_port: list[Length]
    b_starboard: list[Length]
    upper_decks: list[Length]
    lower_decks: list[Length]


class StoredInputFile(StoredPart):
    name: str
    size: Count
    sha256: Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class Device(StoredPart):
    name: str
    rooms: list[str]
    given: dict[str, Setting | list[dict[str, Setting]]]


class StoredCurve(StoredPart):
    side: Annotated[int, Field(ge=-1, le=1)]
    step: Annotated[float, Field(ge=0.1, le=10.0)]
    gz: Annotated[list[Length | None], Field(min_length=2, max_length=1000)]
    openings: list[Pair]


class Outlines(StoredPart):
    profile: Shape
    plan: Shape


class CutRoom(StoredPart):
    room: Count
    shape: Shape


class Cut(StoredPart):
    hull: Shape
    rooms: list[CutRoom]


class Plan(Cut):
    z: Length


class StoredSection(Cut):
    zone: Ordinal
    x: Length


class Barrier(StoredPart):
    zone: Ordinal
    side: Side
    barrier: Ordinal
    b: Length
    line: Line


class Drawing(StoredPart):
    hull: Outlines
    rooms: list[Outlines]
    plans: Annotated[list[Plan], Field(max_length=100)]
    sections: list[StoredSection]
    wind_profile: list[Pair]
    barriers: list[Barrier]
    marks: Pair
    waterlines: dict[str, Line]


class StoredSystem(StoredPart):
    name: str
    sets: list[list[str]]
    lost_with: list[str]
    availability: Share
    availability_surviving: Share


class StoredCompartment(StoredPart):
    room: str
    wet: list[str]
    floats: bool
    lost: list[str]


class StoredSystems(StoredPart):
    applies: bool | None
    systems: Annotated[list[StoredSystem], FailFast()]
    compartments: Annotated[list[StoredCompartment], FailFast()]
    not_checked: list[str]


class StoredShip(StoredPart):
    """What a stored result holds, whatever the hazard."""

    version: str
    name: str
    edition: str
    ship_type: str
    persons: Count
    passengers: Count
    persons_in_lifeboats: Count
    density: Size
    ls: Size
    aft_terminal: Length
    breadth: Size
    length: Size
    ap: Length | None
    fp: Length | None
    bulkhead_deck: Length | None
    guessed: list[str]
    unassigned_volume: Number
    method: str
    solver_failures: Count
    warnings: list[str]
    repairs: list[str] = []
    hull: StoredHull
    rooms: Annotated[list[StoredRoom], Field(min_length=1)]
    openings: list[StoredOpening]
    connections: list[StoredConnection]
    zones: Annotated[list[StoredZone], Field(min_length=1)]
    inputs: list[StoredInputFile]
    overrides: dict[str, str]
    devices: list[Device]
    drawing: Drawing


class StoredResult(StoredShip, StoredIndex, Reviewed):
    R: Number
    R_formula: str
    R_working: str
    partial_floor: Number
    in_scope: bool
    A_interval: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None
    A_zonal: Number | None = None
    breaches: Count = 0
    index_compliant: bool
    requirements: Annotated[list[StoredRequirement], Field(min_length=1)]
    not_checked: list[str]
    further_trims: Annotated[list[StoredIndex], Field(max_length=100)]
    distinct_floodings: Count
    costliest: Annotated[list[CostlyDamage], FailFast()]
    damages: Annotated[list[DrawnDamage], FailFast()]
    prescribed_damages: Annotated[list[StoredPrescribedDamage], FailFast()]
    curves: Annotated[list[StoredCurve], FailFast()]
    floodwater: StoredFloodwater | None = None
    systems: StoredSystems = Field(default=None)  # type: ignore[assignment]  # it may be absent, but not null
    standards: Annotated[list[Standard], Field(max_length=1000), FailFast()] = []
    limit: StoredLimit | None = None
