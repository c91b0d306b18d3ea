"""Join a table's rows into rooms, and turn Maxsurf's types into the ship file's keys."""

import unicodedata
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from hydro.errors import InputError, listed
from pds.rules.reg7_3_permeability import PERMEABILITY
from pds.shipfile.room_schema import ShapeTable, as_points
from pds.shipfile.tables.source import Entry
from pds.shipfile.tables.vocabulary import plain

OPERATIONS = dict.fromkeys(("add", "plus", "union", "+"), "add") | dict.fromkeys(
    ("subtract", "sub", "minus", "red", "reduce", "deduct", "remove", "cut"), "subtract"
)
_FIRST_ROW = ("lim", "base", "box", "main", "room", "new")
_ASSUMED_PERMEABILITY = PERMEABILITY["void"][0]


def _take_type(entry: Entry) -> str | None:
    """Set the purpose that the type and specific gravity imply, and return the operation that the type implies."""
    written, gravity = entry.pop("type", ""), entry.pop("gravity", 0.0)
    kind = plain(written)
    if not isinstance(gravity, float):
        raise InputError(f"{entry.place('gravity')}: {gravity!r:.60} is not a specific gravity. Give a number.")
    if kind.startswith("nonbuoyant"):
        raise InputError(
            f"{entry.place('type')}: a non-buoyant volume is open to the sea in the intact ship, which a room never "
            "is. Cut it out of the hull and delete the row."
        )
    if kind.startswith("linked"):
        return "subtract" if "neg" in kind else "add"
    if kind in OPERATIONS:
        return OPERATIONS[kind]
    if kind == "tank" or (gravity > 0.0 and not kind):
        entry.setdefault("purpose", "liquid")
    elif kind not in ("", "compartment", "compart", "room") and "purpose" not in entry:
        entry["purpose"], entry.columns["purpose",] = written, entry.columns["type",]
    return None


def _take_operation(entry: Entry) -> str | None:
    implied = _take_type(entry)
    permeability = entry.get("permeability")
    if implied and isinstance(permeability, float) and permeability < 0.0:
        entry["permeability"] = -permeability
        implied = "subtract"
    written = entry.pop("operation", None)
    if written is None or plain(written) in _FIRST_ROW:
        return implied
    if written.casefold() not in OPERATIONS:
        raise InputError(f"{entry.place('operation')}: {written!r:.60} is not known. Write add or subtract.")
    return OPERATIONS[written.casefold()]


def _same(one: Any, other: Any) -> bool:
    return plain(one) == plain(other) if isinstance(one, str) and isinstance(other, str) else one == other


def _join(room: Entry, part: Entry, operation: str) -> None:
    points = part.pop("at", None)
    if points and (operation == "subtract" or "at" not in room or part.keys() & ShapeTable.model_fields.keys()):
        raise InputError(
            f"{part.place('at')}: a further point of '{room['name']:.80}' can only join one more space to that of its "
            "first row. Give a point there and no limits here, or give the row a name of its own."
        )
    for key in [key for key in part if key not in ShapeTable.model_fields]:
        value = part.pop(key)
        if key == "name" or (operation == "subtract" and key in ("purpose", "permeability")):
            continue
        if not _same(room.get(key, False), value):
            raise InputError(
                f"{part.place(key)}: this row is part of '{room['name']:.80}' ({room.row}) but differs in {key}, "
                "which a room has once, in its first row. Make them agree, or give the row a name of its own."
            )
    if points:
        room["at"] = [*as_points(room["at"]), *as_points(points)]
        return
    if not part:
        raise InputError(f"{part.row}: this row is part of '{room['name']:.80}' but has no limits. Give some.")
    room.setdefault(operation, []).append(part)


def join_rows(entries: list[Entry], notes: list[str]) -> list[Entry]:
    """A row with an earlier row's name, or with none, is a further shape of that room."""
    rooms: dict[str, Entry] = {}
    doubts: dict[str, dict[str, None]] = {}

    def doubt(words: str) -> None:
        doubts.setdefault(words, {})[f"'{name:.80}'"] = None

    name = ""
    for entry in entries:
        name = unicodedata.normalize("NFC", entry.get("name", name))
        if plain(entry.pop("surfaces", "")) not in ("", "none", "0"):
            raise InputError(
                f"{entry.place('surfaces')}: the room is bounded by surfaces that the table does not hold. "
                "Export the room as a mesh, name that in a column `mesh`, and empty this cell."
            )
        intact = entry.pop("intact", None)
        if intact is not None and "permeability" not in entry and "purpose" not in entry:
            entry["permeability"], entry.columns["permeability",] = intact, entry.columns["intact",]
            doubt("the intact permeability stands for the damaged one in")
        if "mesh" in entry:
            entry["mesh"] = str(PurePosixPath(entry.file).parent / entry["mesh"].replace("\\", "/"))
        operation = _take_operation(entry)
        if name in rooms:
            if operation is None:
                doubt("rows with the same name or none were added together into")
            if operation != "subtract" and "subtract" in rooms[name]:
                doubt("what is subtracted is also taken from shapes added in later rows of")
            _join(rooms[name], entry, operation or "add")
        elif not name:
            raise InputError(f"{entry.row}: the room has no name. Give one in a column headed name.")
        elif operation == "subtract" or (operation and ("operation",) not in entry.columns):
            raise InputError(
                f"{entry.row}: this row is a part of '{name:.80}', but no row above has that name. "
                "Give it the name of the room that it belongs to."
            )
        else:
            rooms[name] = entry
    notes += [f"{words} {listed(list(names))}." for words, names in doubts.items()]
    return list(rooms.values())


def assume_permeabilities(rooms: Any) -> Iterator[str]:
    """Complete the rooms from a table that have neither purpose nor permeability, and say so."""
    bare = [
        room
        for room in (rooms if isinstance(rooms, list) else ())
        if isinstance(room, Entry) and not {"purpose", "permeability"} & room.keys()
    ]
    for room in bare:
        room["permeability"] = _ASSUMED_PERMEABILITY
    if bare:
        names = listed([f"{room['name']!r:.80}" for room in bare])
        yield (
            f"{bare[0].file}: a permeability of {_ASSUMED_PERMEABILITY} was assumed for {names}. "
            "Give them a purpose or a permeability, as by `purposes` beside the `file`."
        )
