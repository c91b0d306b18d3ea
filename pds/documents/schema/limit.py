"""The limiting curve."""

from typing import Annotated, Literal

from pydantic import FailFast, Field

from pds.documents.schema.basics import (
    Length,
    Number,
    Reviewed,
    Share,
    StoredPart,
)


class StoredRange(StoredPart):
    gm: Length | None
    governed_by: str
    greatest_gm: Length | None
    greatest_governed_by: str | None


class StoredEnvelopePoint(StoredRange):
    draught: Length
    trim: Length
    kmt: Length
    kg: Length | None
    components: dict[str, StoredRange]


class StoredMargin(StoredPart):
    name: str
    draught: Length
    trim: Length
    kmt: Length
    free_surface: Length
    gm: Length
    kg: Length
    status: Literal["within", "fails", "not covered"]
    least_gm: Length | None
    greatest_gm: Length | None
    greatest_kg: Length | None
    margin: Length | None
    governed_by: str | None
    note: str | None


class StoredLeastGM(StoredPart):
    draught: Length
    trim: Length
    gm: Length | None
    kg: Length | None
    A: Share
    governed_by: str | None


class StoredLimit(Reviewed):
    name: str
    feasible: bool
    reason: str | None
    A: Share
    R: Number
    conditions: dict[Literal["ds", "dp", "dl"], StoredLeastGM]
    held: list[str]
    sharing: str
    components: Annotated[dict[str, str], Field(max_length=1000)]
    envelope: Annotated[list[StoredEnvelopePoint], Field(max_length=1000), FailFast()]
    envelope_notes: list[str]
    envelope_not_checked: list[str]
    envelope_lacking: list[str] = []
    loadings: Annotated[list[StoredMargin], FailFast()]
    not_checked: list[str]
    warnings: list[str]
