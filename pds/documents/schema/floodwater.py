"""The types of a stored result's `floodwater`, and whether it fits the rest."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import FailFast, Field, Strict

from pds.documents import Document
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


def floodwater_checks(document: Document) -> Iterator[tuple[str, bool]]:
    """Each place, and whether it agrees with the rest. Just the stages that have an equilibrium have a state."""
    if not (water := document.get("floodwater")):
        return
    states = water["states"]
    for key in ("rooms", "openings"):
        yield "floodwater.states", all(row[0] < len(document[key]) for state in states for row in state[key])
    for key in ("damages", "prescribed_damages"):
        yield f"floodwater.{key}", len(water[key]) == len(document[key])
        for place, (numbers, damage) in enumerate(zip(water[key], document[key], strict=False)):
            afloat = [stage["heel"] is not None for stage in damage["stages"] or [damage]]
            is_known = all(number is None or number < len(states) for number in numbers)
            yield f"floodwater.{key}[{place}]", is_known and afloat == [number is not None for number in numbers]
