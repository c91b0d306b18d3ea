"""The keys and types of a stored grounding result."""

from typing import Annotated, Literal

from pydantic import FailFast, Field

from pds.documents.schema.basics import Angle, Count, Length, Number, Pair, Reviewed, Share, Size, StoredPart
from pds.documents.schema.result import StoredShip

_Variable = Literal["along", "length", "across", "width", "penetration"]


class Loss(StoredPart):
    probability: Share
    loss: Share


class Band(Loss):
    low: Length
    high: Length


class RoomLoss(Loss):
    room: str


_Bands = Annotated[list[Band], Field(min_length=1, max_length=100)]


class Losses(StoredPart):
    by_position: _Bands
    by_length: _Bands
    by_penetration: _Bands
    by_room: list[RoomLoss]


class BottomDamage(StoredPart):
    name: str
    probability: Share
    cost: Share
    aft: Length
    forward: Length
    penetration: Length
    s_ds: Share
    s_dp: Share
    s_dl: Share
    rooms: list[str]


class CostlyBottomDamage(BottomDamage):
    condition: Literal["ds", "dp", "dl"]
    heel: Angle | None
    limited_by: str
    limiting_opening: str | None


class Draught(StoredPart):
    draught: Number
    trim: Number
    displacement: Number
    kg: Number
    gm: Number
    weight: Share
    A: Share


class StoredGrounding(StoredShip, Reviewed):
    ap: Length
    fp: Length
    breaches: Annotated[Count, Field(ge=1)]
    struck: Count
    seed: Annotated[int, Field(ge=0)]
    A: Share
    A_interval: Annotated[list[Share], Field(min_length=2, max_length=2)]
    note: Annotated[str, Field(pattern="^No rule judges")]
    depth: Size
    densities: Annotated[dict[_Variable, list[Pair]], Field(min_length=5)]
    own_densities: list[_Variable]
    conditions: Annotated[dict[Literal["ds", "dp", "dl"], Draught], Field(min_length=3)]
    damage_count: Count
    losses: Losses
    costliest: Annotated[list[CostlyBottomDamage], FailFast()]
    damages: Annotated[list[BottomDamage], FailFast(), Field(min_length=1)]
