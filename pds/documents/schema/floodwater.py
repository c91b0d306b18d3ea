"""The types of a stored result's `floodwater`."""

from typing import Annotated

from pydantic import FailFast, Field, Strict

from pds.documents.schema.basics import StoredPart

_Position = Annotated[int, Field(ge=0)]
_Figure = Annotated[float, Field(ge=-1e12, le=1e12)]
_Heel = Annotated[float, Field(ge=0.0, le=180.0)]
_Stages = Annotated[list[list[_Position | None]], FailFast()]


class _State(StoredPart):
    """JSON has only lists, which a strict tuple would refuse."""

    rooms: list[Annotated[tuple[_Position, _Figure, _Figure, _Figure, _Figure], Strict(False)]]
    openings: list[Annotated[tuple[_Position, _Figure, _Heel | None], Strict(False)]]


class StoredFloodwater(StoredPart):
    last_heel: _Heel
    states: Annotated[list[_State], FailFast()]
    damages: _Stages
    prescribed_damages: _Stages
