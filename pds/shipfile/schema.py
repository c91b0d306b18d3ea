"""The tables and keys of a ship file. Validation turns every expression into a number."""

from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hydro.errors import suggest
from pds.model.findings.kinds import KINDS
from pds.model.standard_schema import DeterministicTable, StandardTable
from pds.rules.editions import EDITIONS, SHIP_TYPES, carries_passengers
from pds.rules.intact_code import CRITERIA_SETS, WIND_PRESSURE
from pds.rules.reg6_required_index import FORMULAS
from pds.shipfile.grounding_table import GroundingTable
from pds.shipfile.hull_table import HullTable
from pds.shipfile.loadings import Corners, LoadingTable
from pds.shipfile.room_schema import ConnectionTable, OpeningTable, RoomTable
from pds.shipfile.structure_table import StructureTable, leaving_out
from pds.shipfile.systems_table import MOST_SYSTEMS, SystemTable
from pds.subdivision.penetration import BARRIER_LIMITS
from pds.values.expressions import FrameTable
from pds.values.fields import (
    Count,
    Limit,
    Name,
    NotNegative,
    Number,
    Positive,
    Table,
    above_zero,
    as_list,
    one_of,
)
from pds.values.frames import MOST_FRAMES, Frame, ListedFrames

FORMAT = 1
MOST_ROOMS = 3000
MOST_OPENINGS = 5000
MOST_ZONES = 200
MOST_PHASES = 20
MOST_TRIMS = 20
MOST_PARAMETERS = 1000
MOST_FREE_KEYS = 100
MOST_EVALUATIONS = 100_000


def _enough_phases(count: int) -> int:
    if not 2 <= count <= MOST_PHASES:
        raise ValueError(f"it is {count}. Give 2 to {MOST_PHASES}.")
    return count


def _names_a_finding(text: str) -> str:
    code = text.partition(":")[0].strip()
    if code.casefold() not in KINDS:
        raise ValueError(
            f"there is no finding '{code:.60}'. Write each as `check` prints it. {suggest(code[:60], KINDS)}"
        )
    return text.strip()


class RulesTable(Table):
    edition: Annotated[str, one_of(EDITIONS)]
    ship_type: Annotated[str, one_of(SHIP_TYPES)]
    persons: Count | None = None
    passengers: Count | None = None
    persons_in_lifeboats: Count = 0
    survival_craft_moment: NotNegative | None = None
    crowding_moment: Positive | None = None
    service_speed: Annotated[Positive, Field(le=100)] | None = None
    intact_criteria: Annotated[str, one_of(CRITERIA_SETS)] = "general"
    length: Positive | None = None
    ls: Positive | None = None
    aft_terminal: Number | None = None
    breadth: Positive | None = None
    required_index_formula: Annotated[str, one_of(FORMULAS)] | None = None
    bottom_damage: bool = True
    afterpeak_bulkhead: Number | None = None
    collision_bulkhead: Number | None = None
    accept: Annotated[
        list[Annotated[str, AfterValidator(_names_a_finding)]], BeforeValidator(as_list), Field(max_length=MOST_ROOMS)
    ] = []
    barrier_limit: Annotated[str, one_of(BARRIER_LIMITS)] = "regulation"
    main_vertical_zones: Annotated[Count, Field(ge=1)] | None = None
    progressive_flooding: bool = False
    intermediate_stages: bool = False
    phases: Annotated[Count, AfterValidator(_enough_phases)] = 2

    @model_validator(mode="after")
    def _persons_add_up(self) -> Self:
        if not self.persons:
            if carries_passengers(self.ship_type):
                raise ValueError(f"a ship of type '{self.ship_type}' needs persons. Give everyone aboard.")
            return self
        for key in ("passengers", "persons_in_lifeboats"):
            if (getattr(self, key) or 0) > self.persons:
                raise ValueError(
                    f"{key} ({getattr(self, key)}) is more than persons ({self.persons}), which counts "
                    "everyone aboard. Correct one of them."
                )
        return self


class FrameRange(Table):
    first: Number = Field(alias="from")
    to: Number | None = None
    spacing: Positive


@lru_cache(maxsize=2)
def _listed_frames(positions: tuple[tuple[str, float], ...]) -> ListedFrames:
    frames = (Frame(name.strip().removeprefix("#"), x) for name, x in positions)
    return ListedFrames(sorted(frames, key=lambda frame: frame.x))


class FramesTable(Table):
    spacing: Annotated[
        list[FrameRange],
        BeforeValidator(lambda value: value if isinstance(value, list) else [{"from": 0, "spacing": value}]),
        Field(min_length=1, max_length=MOST_ZONES),
    ] = []
    origin: Number = 0.0
    positions: Annotated[dict[str, Number], Field(max_length=MOST_FRAMES)] | None = None  # a file is read beforehand

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.positions is None and not self.spacing:
            raise ValueError("spacing is missing. Add it, or give positions.")
        if self.positions is not None:
            for key in sorted(self.model_fields_set - {"positions"}):
                raise ValueError(f"both `positions` and `{key}` are given. Remove one of them.")
            self.table()
        return self

    @model_validator(mode="after")
    def _ranges_follow_on(self) -> Self:
        for before, after in zip(self.spacing, self.spacing[1:], strict=False):
            if after.first <= before.first or before.to not in (None, after.first):
                raise ValueError(
                    f"the range from frame {after.first:g} does not start where the one before it ends. "
                    "List the ranges from aft to forward, without gaps."
                )
        if any(part.to is not None and part.to <= part.first for part in self.spacing):
            raise ValueError("a range ends at or before its start. Give `from` the lower frame and `to` the higher.")
        return self

    def table(self) -> FrameTable | ListedFrames:
        if self.positions is not None:
            return _listed_frames(tuple(self.positions.items()))
        return FrameTable(
            tuple(part.first for part in self.spacing),
            tuple(part.spacing for part in self.spacing),
            self.origin,
        )


class ConditionTable(Table):
    draught: Number | None = None
    gm: Number | None = None
    kg: Number | None = None
    trim: Number = 0.0

    @model_validator(mode="after")
    def _one_height(self) -> Self:
        if (self.gm is None) == (self.kg is None):
            raise ValueError("give either gm or kg, and not both.")
        return self


class TrimTable(Table):
    """The trim at each draught. One left out keeps that condition's own."""

    ds: Number | None = None
    dp: Number | None = None
    dl: Number | None = None


def _at_every_draught(value: Any) -> Any:
    return value if isinstance(value, dict) else dict.fromkeys(("ds", "dp", "dl"), value)


class ConditionsTable(Table):
    ds: ConditionTable
    dp: ConditionTable
    dl: ConditionTable
    further_trims: Annotated[
        list[Annotated[TrimTable, BeforeValidator(_at_every_draught)]], Field(max_length=MOST_TRIMS)
    ] = []


class WindTable(Table):
    profile: Corners | None = None
    pressure: Positive = WIND_PRESSURE


def _as_rows(value: Any) -> Any:
    nested = isinstance(value, list) and any(isinstance(row, list) for row in value)
    return value if nested else [value]


# One list for every zone, or a list per zone.
ByZone = Annotated[list[Annotated[list[Number], Field(max_length=MOST_ZONES)]], BeforeValidator(_as_rows)]


class SubdivisionTable(Table):
    zones: Annotated[list[Limit], Field(min_length=1, max_length=MOST_ZONES + 1)] | None = None
    max_zones: Annotated[Count, AfterValidator(above_zero)] | None = None
    merge: bool = False
    barriers: ByZone | None = None
    b: ByZone | None = None
    decks: ByZone | None = None
    file: str | None = None  # NAPA's subdivision table, in place of all the above but max_zones and merge
    sheet: Name | None = None
    columns: dict[str, str] = {}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        typed = [key for key in ("zones", "barriers", "b", "decks") if getattr(self, key) is not None]
        if self.file is not None and typed:
            raise ValueError(f"both `file` and `{typed[0]}` are given. Remove one of them.")
        if self.file is None and (self.sheet or self.columns):
            raise ValueError("`sheet` and `columns` describe a table. Name it with `file`.")
        return self


def _bounds_as_text(value: Any) -> str:
    if isinstance(value, list) and len(value) in (2, 3):
        return ":".join(map(str, value))
    if not isinstance(value, str):
        raise ValueError('write [low, high] or [low, high, step]. A key with dots or @ goes in "quotes".')
    return value


class OptimiseTable(Table):
    """What `optimise` does unless it is told otherwise. Nothing else reads it."""

    objective: Annotated[str, one_of(("A", "gm"))] = "A"
    free: dict[str, Annotated[str, BeforeValidator(_bounds_as_text)]] = {}
    keep: Annotated[list[str], Field(max_length=MOST_ROOMS)] = []
    seed: Count = 0
    evaluations: Annotated[Count, AfterValidator(above_zero), Field(le=MOST_EVALUATIONS)] = 500


class HullOnlyFile(Table):
    """As much of a ship file as hydrostatics need."""

    format: int = FORMAT
    name: Name | None = None
    hull: HullTable
    parameters: dict[str, Number] = {}
    frames: FramesTable | None = None
    structure: StructureTable | None = None

    @model_validator(mode="after")
    def _hull_without_structure(self) -> Self:
        return self.model_copy(update={"hull": leaving_out(self.hull, self.structure)}) if self.structure else self


class ShipFile(HullOnlyFile):
    guessed: Annotated[list[Name], Field(max_length=MOST_PARAMETERS)] = []
    rules: RulesTable
    conditions: ConditionsTable
    wind: WindTable = Field(default_factory=WindTable)
    subdivision: SubdivisionTable = Field(default_factory=SubdivisionTable)
    grounding: GroundingTable = Field(default_factory=GroundingTable)
    optimise: OptimiseTable | None = None
    rooms: Annotated[list[RoomTable], Field(max_length=MOST_ROOMS)] = []
    openings: Annotated[list[OpeningTable], Field(max_length=MOST_OPENINGS)] = []
    connections: Annotated[list[ConnectionTable], Field(max_length=MOST_OPENINGS)] = []
    systems: Annotated[list[SystemTable], Field(max_length=MOST_SYSTEMS)] = []
    loadings: Annotated[list[LoadingTable], Field(max_length=MOST_ZONES)] = []
    deterministic: DeterministicTable = Field(default_factory=DeterministicTable)
    standards: Annotated[list[StandardTable], Field(max_length=MOST_ZONES)] = []
