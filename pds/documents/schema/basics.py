"""The numbers and records that several parts of a stored result share."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, FailFast, Field

Number = Annotated[float, Field(ge=-1e15, le=1e15)]
Length = Annotated[float, Field(ge=-1e8, le=1e8)]
Size = Annotated[float, Field(ge=1e-6, le=1e15)]
Share = Annotated[float, Field(ge=-1e-6, le=1.0 + 1e-6)]
Angle = Annotated[float, Field(ge=-180.0, le=180.0)]
Count = Annotated[int, Field(ge=0, le=10**12)]
Ordinal = Annotated[int, Field(ge=1, le=10**6)]
Side = Literal["port", "starboard"]
Pair = Annotated[list[Length], Field(min_length=2, max_length=2)]
Point = Annotated[list[Length], Field(min_length=3, max_length=3)]
Line = Annotated[list[Pair], Field(min_length=2, max_length=2)]
Bounds = Annotated[list[Point], Field(min_length=2, max_length=2)]
Shape = list[Annotated[list[Pair], Field(min_length=3)]]
Setting = Number | bool | list[Number] | None


class StoredPart(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class Floating(StoredPart):
    outcome: str
    heel: Angle | None
    draught: Number | None
    trim: Number | None
    gm: Number | None
    gz_max: Length
    range: Angle
    range_end: Angle | None


class StoredFinding(StoredPart):
    name: str
    code: str
    place: str
    message: str
    remedy: str
    worth: Number | None
    withholds: bool
    accepted: bool


class Reviewed(StoredPart):
    compliant: bool
    verdict: Literal["complies", "fails", "withheld"] | None = None
    findings: Annotated[list[StoredFinding], FailFast()] = []
