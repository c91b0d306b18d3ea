"""Turn each `meshes` of the ship file into its rooms, as if they had been typed one by one."""

from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path, PurePosixPath
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from hydro.errors import InputError, errors_in, listed
from hydro.readers import stem_of
from hydro.readers.solids import solid_names
from pds.shipfile.parsing import validate_table
from pds.shipfile.room_files import files_of, is_many_files
from pds.shipfile.room_schema import MOST_PATTERNS, Permeability, Purpose, UnnamedRoomTable
from pds.shipfile.schema import MOST_ROOMS
from pds.shipfile.tables.source import assign
from pds.values.expressions import Scope
from pds.values.fields import Fraction, Positive, as_list

_BY_NAME = {
    "purposes": "purpose",
    "permeabilities": "permeability",
    "deductions": "deduction",
    "capacities": "capacity",
}
_EXCLUDES = {"deduction": "capacity", "capacity": "deduction"}


class MeshesTable(UnnamedRoomTable):
    meshes: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1, max_length=MOST_ROOMS)]
    purposes: Annotated[dict[str, Purpose], Field(max_length=MOST_PATTERNS)] = {}
    permeabilities: Annotated[dict[str, Permeability], Field(max_length=MOST_PATTERNS)] = {}
    deductions: Annotated[dict[str, Fraction], Field(max_length=MOST_PATTERNS)] = {}
    capacities: Annotated[dict[str, Positive], Field(max_length=MOST_PATTERNS)] = {}


class MeshRoom(dict[str, Any]):
    """The keys of one room. `source` is the table that it came from, and `given` what that table made of it."""

    source: dict[str, Any]
    given: dict[str, Any]


def _rooms_in(folder: Path, table: MeshesTable, hull_files: set[Path], notes: list[str]) -> Iterator[dict[str, str]]:
    for pattern in (pattern.replace("\\", "/") for pattern in table.meshes):
        if not is_many_files(folder, pattern):
            yield from (
                {"name": name, "mesh": pattern, "solid": name} for name in solid_names(folder / pattern, table.layers)
            )
            continue
        for path in files_of(folder, pattern, notes):
            if path.resolve() in hull_files:
                notes.append(f"'{pattern}' also matches {path.name}, which is the hull and makes no room.")
            else:
                seen = path.relative_to(folder) if path.is_relative_to(folder) else path
                yield {"name": stem_of(path).strip(), "mesh": str(PurePosixPath(*seen.parts))}


def _expanded(typed: dict[str, Any], found: list[dict[str, str]]) -> list[MeshRoom]:
    common = {key: value for key, value in typed.items() if key not in ("meshes", *_BY_NAME)}
    rooms = [MeshRoom(deepcopy(common) | room) for room in found]
    for option, key in _BY_NAME.items():
        with errors_in(option):
            # As typed and not as validated, so that they follow a parameter that is set later.
            given = assign(rooms, key, typed.get(option, {}), classes=False)
        for room in given:
            # What is said of a room by name beats what is said of them all.
            if key in _EXCLUDES and _EXCLUDES[key] in common:
                room.pop(_EXCLUDES[key], None)
    if bare := [f"'{room['name']}'" for room in rooms if not {"purpose", "permeability"} & room.keys()]:
        raise InputError(f"nothing gives a purpose to {listed(bare)}. Add `purpose`, or name them in `purposes`.")
    for room in rooms:
        room.source, room.given = typed, deepcopy(dict(room))
    return rooms


def _hull_files(content: dict[str, Any], folder: Path) -> set[Path]:
    hull = content.get("hull")
    files = (
        item.get("file") if isinstance(item, dict) else item
        for item in as_list(isinstance(hull, dict) and hull.get("file"))
    )
    return {
        (folder / name.replace("\\", "/")).resolve() for name in files if isinstance(name, str) and name.isprintable()
    }


def has_meshes(table: Any) -> bool:
    return isinstance(table, dict) and "meshes" in table


def expand_meshes(content: dict[str, Any], folder: Path, scope: Scope, notes: list[str]) -> None:
    """Put the rooms of each table that has `meshes` in that table's place."""
    tables = content.get("rooms")
    if not isinstance(tables, list) or not any(map(has_meshes, tables)):
        return
    content["rooms"] = rooms = []
    for number, typed in enumerate(tables, start=1):
        if not has_meshes(typed):
            rooms.append(typed)
            continue
        place = f"rooms (item {number})"
        if stray := next((key for key in ("name", "mesh", "solid") if key in typed), None):
            raise InputError(
                f"{place}: `meshes` makes many rooms, each named after its file or solid. Remove `{stray}`, "
                "or give `mesh` for one room."
            )
        table = validate_table(MeshesTable, typed, scope, place)
        with errors_in(f"{place}, meshes"):
            found = list(_rooms_in(folder, table, _hull_files(content, folder), notes))
            if len(rooms) + len(found) > MOST_ROOMS:
                raise InputError(f"it makes {len(found):,} rooms, and a ship may have {MOST_ROOMS:,}. Give fewer.")
        with errors_in(place):
            rooms += _expanded(typed, found)
