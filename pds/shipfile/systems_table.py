"""The [[systems]] tables: what must stay dry for each essential system to work."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from hydro.errors import InputError, suggest
from pds.model.ship import System
from pds.values.fields import Name, Table
from pds.values.patterns import fitting

MOST_SYSTEMS, MOST_SETS, MOST_NAMES = 200, 100, 1000


def _lists_of_rooms(value: Any) -> Any:
    if not isinstance(value, list) or not value or not all(isinstance(rooms, list) and rooms for rooms in value):
        raise ValueError(
            'give a list of lists of rooms: [["A", "B"]] if the system needs both, or [["A"], ["B"]] if either will do.'
        )
    return value


class SystemTable(Table):
    name: Name
    sets: Annotated[
        list[Annotated[list[Name], Field(max_length=MOST_NAMES)]],
        BeforeValidator(_lists_of_rooms),
        Field(max_length=MOST_SETS),
    ]


def _rooms(name: str, rooms: Sequence[str], system: str) -> list[str]:
    """By a room's name, the name of a mirrored pair, or a pattern."""
    found = [name] if name in rooms else [room for room in (f"{name} P", f"{name} S") if room in rooms]
    if not (found := found or [rooms[row] for row in fitting(rooms, name)]):
        raise InputError(f"systems '{system}', sets: there is no room '{name}'. {suggest(name, rooms)}")
    return found


def systems_of(tables: Sequence[SystemTable], rooms: Sequence[str]) -> Iterator[System]:
    seen = set()
    for table in tables:
        if table.name in seen:
            raise InputError(f"systems '{table.name}': the name is used twice. Give one table, with all its sets.")
        seen.add(table.name)
        sets = ((room for name in names for room in _rooms(name, rooms, table.name)) for names in table.sets)
        yield System(table.name, tuple(tuple(dict.fromkeys(own)) for own in sets))
