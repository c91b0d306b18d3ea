"""How the ship file names a table, gives its rooms purposes by name, and remembers each entry's cells."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from hydro.errors import InputError, suggest
from hydro.io.sheets import LENGTH_UNITS
from pds.shipfile.room_schema import MOST_PATTERNS, Permeability, Purpose
from pds.values.fields import Name, Table, one_of
from pds.values.patterns import fitting, folded

KeyPath = tuple[str | int, ...]


class SheetSource(Table):
    file: str
    sheet: Name | None = None
    encoding: str | None = None
    decimal: Annotated[str, one_of((".", ","))] | None = None
    units: Annotated[str, one_of(LENGTH_UNITS)] | None = None
    columns: dict[str, str] = {}


class TableSource(SheetSource):
    port: Annotated[Literal["+y", "-y"], BeforeValidator(lambda axis: str(axis).strip().lower())] | None = None
    ignore: list[str] = []


class RoomSource(TableSource):
    purposes: Annotated[dict[str, Purpose], Field(max_length=MOST_PATTERNS)] = {}
    permeabilities: Annotated[dict[str, Permeability], Field(max_length=MOST_PATTERNS)] = {}


class Entry(dict[str, Any]):
    """The keys of one room, shape, opening or connection, as its TOML table would hold them."""

    def __init__(self, file: str = "", row: str = "") -> None:
        super().__init__()
        self.file = file
        self.row = row
        self.columns: dict[KeyPath, str] = {}

    def place(self, *path: str | int) -> str:
        """The row, and the columns that gave the value at `path`."""
        letters = [
            column
            for key, column in self.columns.items()
            if path and all(mine == theirs for mine, theirs in zip(key, path, strict=False))
        ]
        if not letters:
            return self.row
        return f"{self.row}, column{'s' if len(letters) > 1 else ''} {' and '.join(letters)}"


def _folded(name: str) -> str:
    return folded(name).strip()


def assign(
    rooms: Sequence[dict[str, Any]], key: str, values: Mapping[str, Any], *, classes: bool = True
) -> list[dict[str, Any]]:
    """Set `key` in the rooms that `values` names, and return those.

    A room's own name beats a pattern, and a pattern those after it. `classes` is that of `fitting`.
    """
    names = [_folded(room["name"]) for room in rooms]
    exact = set(names)
    settled: set[int] = set()
    for written in sorted(values, key=lambda written: _folded(written) not in exact):
        wanted = _folded(written)
        rows = {row for row, name in enumerate(names) if name == wanted}
        rows = rows or set(fitting(names, wanted, classes=classes))
        if not rows:
            hint = suggest(written[:80], (room["name"] for room in rooms))
            raise InputError(f"'{written:.80}' matches no room. {hint}")
        if rows <= settled:
            raise InputError(
                f"'{written:.80}' has no effect, for other keys take all of its rooms. Put it first, or remove it."
            )
        for row in rows - settled:
            rooms[row][key] = deepcopy(values[written])
        settled |= rows
    return [rooms[row] for row in sorted(settled)]
