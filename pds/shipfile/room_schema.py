"""The keys of rooms, openings and connections."""

import math
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from damage.rooms.arrangement import OPENING_KINDS
from damage.rooms.connections import CONNECTION_KINDS, CROSS_FLOODING, OPEN, PIPE
from damage.rooms.regions import UNLIMITED, Box
from hydro.checks import METRES_PER_UNIT
from pds.rules.reg7_3_permeability import PERMEABILITY
from pds.shipfile.surface_schema import BesideTable
from pds.values.fields import Count, Fraction, Name, NotNegative, Pair, Point, Positive, Span, Table, as_list, one_of

MOST_SHAPES = 200
MOST_STEPS = 100
MOST_PATTERNS = 3000
MOST_CORNERS = 1000
MOST_DEDUCTED = 0.5
WIDEST_OPENING = HIGHEST_HEAD = 100.0  # m: more is a size in millimetres


def _simple_loop(corners: list[tuple[float, float]]) -> list[tuple[float, float]]:
    import shapely

    loop = [corner for corner, before in zip(corners, corners[-1:] + corners, strict=False) if corner != before]
    if len(loop) < 3 or not shapely.Polygon(loop).is_valid:
        raise ValueError("the corners do not make a simple loop with an area. List them in order, once round.")
    return loop


Polygon = Annotated[list[Pair], Field(max_length=MOST_CORNERS), AfterValidator(_simple_loop)]


class EndTable(Table):
    y: Span | None = None
    z: Span | None = None


def _end_or_axis(value: Any, info: ValidationInfo) -> EndTable | str:
    return value if isinstance(value, str) else EndTable.model_validate(value, context=info.context)


class ShapeTable(Table):
    """The space within all of the limits, polygons and mesh that are given."""

    x: Span = UNLIMITED
    y: Span = UNLIMITED
    z: Span = UNLIMITED
    aft: EndTable | None = None
    forward: Annotated[EndTable | str | None, PlainValidator(_end_or_axis)] = None  # a taper's end, or a mesh's axis
    plan: Polygon | None = None
    section: Polygon | None = None
    profile: Polygon | None = None
    beside: Annotated[list[BesideTable], Field(max_length=MOST_SHAPES)] = []
    mesh: str | None = None
    solid: Name | None = None
    layers: Annotated[tuple[Name, ...], BeforeValidator(as_list)] = ()
    units: Annotated[str, one_of(METRES_PER_UNIT)] | None = None
    scale: Positive | None = None
    up: str | None = None
    origin: Point | None = None

    @property
    def ends(self) -> tuple[Box, Box]:
        """The y and z limits at the aft end and at the forward one."""
        aft, forward = (
            Box(y=end.y or self.y, z=end.z or self.z) if isinstance(end, EndTable) else Box(y=self.y, z=self.z)
            for end in (self.aft, self.forward)
        )
        return aft, forward

    @property
    def placement(self) -> dict[str, Any]:
        """The mesh's own units and axes, as far as they are given."""
        keys = {key: getattr(self, key) for key in ("units", "scale", "forward", "up", "origin")}
        return {key: value for key, value in keys.items() if not isinstance(value, EndTable | None)}

    @model_validator(mode="after")
    def _reads_a_mesh(self) -> Self:
        reading = [*self.placement, *(key for key in ("solid", "layers") if getattr(self, key))]
        if reading and not self.model_fields_set & {"mesh", "meshes"}:
            raise ValueError(
                f"{reading[0]} says how a mesh is read, and there is no mesh here. Remove it: limits are always in "
                "metres and the ship's axes."
            )
        return self

    @model_validator(mode="after")
    def _taper_has_ends(self) -> Self:
        aft, forward = self.ends
        if aft != forward and not all(map(math.isfinite, self.x)):
            raise ValueError('a tapered shape needs to know where its ends are. Give numbers, not "hull", for x.')
        limits = zip(aft.y + aft.z, forward.y + forward.z, strict=True)
        if any(math.isfinite(one) != math.isfinite(other) for one, other in limits):
            raise ValueError('a limit is "hull" at one end and a number at the other. Give the same kind at both.')
        return self


class SubtractedTable(ShapeTable):
    room: Name | None = None


def _by_draught(value: Any) -> Any:
    if isinstance(value, list):
        if len(value) != 3:
            raise ValueError("give one number, or three: at ds, dp and dl.")
        return dict(zip(("ds", "dp", "dl"), value, strict=True))
    return value if isinstance(value, dict) else dict.fromkeys(("ds", "dp", "dl"), value)


class PermeabilityTable(Table):
    ds: Fraction
    dp: Fraction
    dl: Fraction


Purpose = Annotated[str, one_of(PERMEABILITY)]
Permeability = Annotated[PermeabilityTable, BeforeValidator(_by_draught)]
Shapes = Annotated[list[ShapeTable], Field(max_length=MOST_SHAPES)]
Subtracted = Annotated[list[SubtractedTable], Field(max_length=MOST_SHAPES)]


class StepTable(Table):
    """Shapes added to the room so far, and shapes then taken from it."""

    add: Shapes = []
    subtract: Subtracted = []


class UnnamedRoomTable(ShapeTable):
    purpose: Purpose | None = None
    permeability: Permeability | None = None
    deduction: Fraction | None = None
    capacity: Positive | None = None
    add: Shapes = []
    subtract: Subtracted = []
    then: Annotated[list[StepTable], Field(max_length=MOST_STEPS)] = []
    mirror: bool = False
    symmetric: bool = False
    remainder: bool = False


def as_points(value: Any) -> Any:
    """One point stands for a list of one."""
    return value if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple) else [value]


class RoomTable(UnnamedRoomTable):
    name: Name
    at: Annotated[list[Point], BeforeValidator(as_points), Field(max_length=MOST_SHAPES)] = []

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.purpose is None and self.permeability is None:
            raise ValueError(f"give a purpose ({', '.join(PERMEABILITY)}) or a permeability.")
        if self.mirror and self.symmetric:
            raise ValueError("give mirror (two rooms) or symmetric (one room on both sides), not both.")
        if self.deduction is not None and self.capacity is not None:
            raise ValueError("give deduction (a share of the moulded volume) or capacity (m³), not both.")
        if (self.deduction or 0.0) > MOST_DEDUCTED:
            raise ValueError(f"deduction is {self.deduction:g}. Give the share that structure takes, such as 0.02.")
        return self


class OpeningTable(Table):
    name: Name
    kind: Annotated[str, one_of(OPENING_KINDS)] = "unprotected"
    at: Point
    room: Name | None = None
    from_room: Name | None = None
    mirror: bool = False
    width: Annotated[Positive, Field(le=WIDEST_OPENING)] | None = None
    height: Annotated[Positive, Field(le=WIDEST_OPENING)] | None = None
    area: Annotated[Positive, Field(le=WIDEST_OPENING**2)] | None = None
    discharge: Annotated[Positive, Field(le=1.0)] | None = None
    leak_head: Annotated[NotNegative, Field(le=HIGHEST_HEAD)] | None = None
    leak_ratio: Fraction | None = None
    collapse_head: NotNegative | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if self.area is not None and (self.width or self.height):
            raise ValueError("give either width and height, or the area of a small hole, and not both.")
        if (self.width is None) != (self.height is None):
            raise ValueError("a size needs both width and height. Give both, or give area alone.")
        if self.collapse_head is not None and self.collapse_head < (self.leak_head or 0.0):
            raise ValueError("collapse_head is below leak_head. A door leaks before it collapses, so check both.")
        return self

    @model_validator(mode="after")
    def _joins_two_rooms(self) -> Self:
        if self.from_room is not None and self.room in (None, self.from_room):
            raise ValueError("an internal opening joins from_room to another room. Give that one as room.")
        return self


class FlowSectionTable(Table):
    """One stretch of a cross-flooding device."""

    area: Positive | None = None
    diameter: Positive | None = None
    perimeter: Positive | None = None
    length: NotNegative = 0.0
    k: Annotated[list[NotNegative], BeforeValidator(as_list), Field(max_length=MOST_SHAPES)] | None = None
    bays: Annotated[list[Positive], BeforeValidator(as_list), Field(max_length=MOST_SHAPES)] = []
    manholes: Count = 1

    def check_flow(self) -> Self:
        if (self.area is None) == (self.diameter is None):
            raise ValueError("a cross-flooding device needs its size. Give either area or diameter, in m² or m.")
        if self.k is None and not self.bays:
            raise ValueError(
                "a cross-flooding device needs its losses. Give k, the loss coefficients of its inlet and fittings, "
                "or the bays of a structural duct."
            )
        if self.perimeter is not None and (self.area is None or self.perimeter**2 < 12.5 * self.area):
            raise ValueError("perimeter goes with an area, and cannot be shorter than a circle's. Check both.")
        if self.manholes not in (1, 2):
            raise ValueError(f"manholes is {self.manholes}. Give 1 or 2, or give the duct's k instead.")
        return self


class ConnectionTable(FlowSectionTable):
    name: Name | None = None
    rooms: Annotated[list[Name], Field(max_length=MOST_SHAPES)]
    kind: Annotated[str, one_of(CONNECTION_KINDS)]
    series: Annotated[
        list[Annotated[FlowSectionTable, AfterValidator(FlowSectionTable.check_flow)]], Field(max_length=MOST_SHAPES)
    ] = []
    air_pipe_area: Positive | None = None
    air_pipe_k: NotNegative | None = None
    valve: bool = False
    at: Point | None = None
    mirror: bool = False

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if len(set(self.rooms)) != len(self.rooms) or len(self.rooms) < 2:
            raise ValueError("rooms must name two different rooms.")
        if len(self.rooms) > 2 and self.kind != OPEN:
            raise ValueError("only an open connection can join more than two rooms. Give one for each pair.")
        if self.kind != CROSS_FLOODING:
            sizes = {"area", "diameter"} if self.kind == PIPE else set()
            if self.area and self.diameter and sizes:
                raise ValueError("give either the pipe's area or its diameter, and not both.")
            stray = sorted(self.model_fields_set - {"name", "rooms", "kind", "mirror"} - sizes)
            if stray:
                raise ValueError(f"{stray[0]} has no effect here. Leave it out, or make the kind cross_flooding.")
            return self
        if (self.air_pipe_area is None) != (self.air_pipe_k is None):
            raise ValueError("back-pressure needs both air_pipe_area and air_pipe_k. Give both, or neither.")
        return self.check_flow()
