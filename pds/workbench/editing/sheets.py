"""The ship file's tables as rows of text, and the other way round."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from damage.rooms.arrangement import OPENING_KINDS
from damage.rooms.connections import CONNECTION_KINDS
from hydro.errors import InputError
from pds.rules.editions import EDITIONS, SHIP_TYPES
from pds.rules.reg7_3_permeability import PERMEABILITY
from pds.shipfile.overrides import parse_assignment
from pds.shipfile.rewriting import toml_value
from pds.shipfile.room_meshes import MeshRoom
from pds.shipfile.tables.source import Entry, KeyPath
from pds.studies.inputs import TABLES, leaves
from pds.workbench.editing.changes import free_name, rename_room, typed_rows
from pds.workbench.editing.draft import Content

LONGEST_CELL = 20_000
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)")
_FLAGS = dict.fromkeys(("true", "yes", "x", "1"), True) | dict.fromkeys(("false", "no", "0"), False)
_BY_ROOM_NAME = {("purpose",): "purposes", ("permeability",): "permeabilities"}  # what a table of meshes can set
OTHER: KeyPath = ("*",)


class Column(NamedTuple):
    title: str
    path: KeyPath
    kind: str = "value"  # or text, or flag
    choices: tuple[str, ...] = ()


class Row(NamedTuple):
    """`key` finds the row again. `source` says where one that cannot be edited here comes from."""

    key: str
    values: dict[str, Any]
    source: str = ""
    open_paths: tuple[KeyPath, ...] | None = None  # None for all


def _keys(*keys: str) -> tuple[Column, ...]:
    return tuple(Column(key.replace("_", " ").capitalize(), (key,)) for key in keys)


_NAME, _MIRROR, _OTHER = (
    Column("Name", ("name",), "text"),
    Column("Mirror", ("mirror",), "flag"),
    Column("Other keys", OTHER),
)
_ENDS = {"x": ("Aft", "Forward"), "y": ("y from", "y to"), "z": ("Bottom", "Top")}
_PARTICULARS = {
    "name": (),
    "rules.edition": tuple(EDITIONS),
    "rules.ship_type": tuple(SHIP_TYPES),
    **dict.fromkeys(("rules.persons", "rules.passengers", "rules.persons_in_lifeboats", "hull.ap", "hull.fp"), ()),
    **dict.fromkeys(("hull.bulkhead_deck", "hull.density", "frames.spacing", "frames.origin"), ()),
    "subdivision.max_zones": (),
}


@dataclass(frozen=True)
class Sheet:
    title: str
    head: str  # the key of the ship file
    columns: tuple[Column, ...]
    new_row: dict[str, Any] | None = field(default=None, hash=False)  # None if its rows are fixed


SHEETS = {
    sheet.head: sheet
    for sheet in (
        Sheet(
            "Rooms",
            "rooms",
            (
                _NAME,
                Column("Purpose", ("purpose",), "text", tuple(PERMEABILITY)),
                *(Column(title, (axis, end)) for axis, titles in _ENDS.items() for end, title in enumerate(titles)),
                *_keys("permeability"),
                _MIRROR,
                _OTHER,
            ),
            {"purpose": "void"},
        ),
        Sheet(
            "Openings",
            "openings",
            (
                _NAME,
                Column("Kind", ("kind",), "text", OPENING_KINDS),
                *(Column(axis, ("at", place)) for place, axis in enumerate("xyz")),
                Column("Room", ("room",), "text"),
                Column("From room", ("from_room",), "text"),
                _MIRROR,
                *_keys("width", "height", "area", "leak_head", "leak_ratio", "collapse_head"),
                _OTHER,
            ),
            {"kind": "unprotected"},
        ),
        Sheet(
            "Connections",
            "connections",
            (
                _NAME,
                Column("Kind", ("kind",), "text", CONNECTION_KINDS),
                *(Column(f"Room {place + 1}", ("rooms", place), "text") for place in range(2)),
                *_keys("area", "diameter", "length"),
                Column("k", ("k",)),
                Column("Valve", ("valve",), "flag"),
                _MIRROR,
                _OTHER,
            ),
            {"kind": "open"},
        ),
        Sheet(
            "Conditions",
            "conditions",
            (_NAME, *_keys("draught", "trim"), Column("GM", ("gm",)), Column("KG", ("kg",))),
        ),
        Sheet("Parameters", "parameters", (_NAME, *_keys("value")), {"value": 0}),
        Sheet("Particulars", "particulars", (Column("Key", ("name",), "text"), *_keys("value"))),
    )
}


def _table(node: Any) -> dict[str, Any]:
    return node if isinstance(node, dict) else {}


def _listed_rows(head: str, content: Content, read: Content) -> Iterator[Row]:
    """`read` is the last content that could be read with its tables and meshes."""
    typed, entries = content.get(head, []), read.get(head, [])
    if not isinstance(typed, list):
        for number, entry in enumerate(entries):
            yield Row(f"table {number}", entry, f"{entry.file}, {entry.row}" if isinstance(entry, Entry) else "", ())
        return
    for number, item in enumerate(map(_table, typed)):
        meshed = [
            room for room in entries if isinstance(room, MeshRoom) and room.source["meshes"] == item.get("meshes")
        ]
        for room in meshed:
            own = {
                path[0]: item[key][room["name"]]
                for path, key in _BY_ROOM_NAME.items()
                if room["name"] in _table(item.get(key))
            }
            shown = {key: value for key, value in room.items() if key in ("name", "purpose", "permeability", "mirror")}
            yield Row(f"{number}:{room['name']}", shown | own, str(room["mesh"]), tuple(_BY_ROOM_NAME))
        if not meshed:
            yield Row(str(number), item)


def rows_of(sheet: Sheet, content: Content, read: Content) -> Iterator[Row]:
    if sheet.head in TABLES:
        yield from _listed_rows(sheet.head, content, read)
    elif sheet.head == "conditions":
        paths = tuple(column.path for column in sheet.columns[1:])
        for name in ("ds", "dp", "dl"):
            yield Row(name, _table(_table(content.get("conditions")).get(name)) | {"name": name}, "", paths)
    elif sheet.head == "parameters":
        yield from (
            Row(name, {"name": name, "value": value}) for name, value in _table(content.get("parameters")).items()
        )
    else:
        for key in _PARTICULARS:
            head, _, last = key.rpartition(".")
            value = (_table(content.get(head)) if head else content).get(last)
            yield Row(key, {"name": key, "value": value}, "", (("value",),))


def choices_of(sheet: Sheet, row: Row) -> tuple[str, ...]:
    return _PARTICULARS[row.key] if sheet.head == "particulars" else ()


def _others(sheet: Sheet, values: dict[str, Any]) -> dict[str, Any]:
    """The keys with no column. An open connection may name more rooms than there are columns for."""
    shown = {column.path[0] for column in sheet.columns}
    if isinstance(values.get("rooms"), list) and len(values["rooms"]) > 2:
        shown.discard("rooms")
    return {key: value for key, value in values.items() if key not in shown}


def cell_text(sheet: Sheet, row: Row, column: Column) -> str:
    if column.path == OTHER:
        return toml_value(_others(sheet, row.values))[2:-2]
    value = row.values.get(str(column.path[0]))
    if column.path[1:] and isinstance(value, list | tuple):
        value = value[int(column.path[1])] if int(column.path[1]) < len(value) else None
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else value if isinstance(value, str) else toml_value(value)


def value_of(text: str, kind: str) -> Any:
    """None for an empty cell. What is no number stays text, for the ship file's own check to judge.

    >>> value_of("1,5", "value"), value_of("#38", "value"), value_of("Yes", "flag"), value_of("12", "text")
    (1.5, '#38', True, '12')
    """
    if len(text) > LONGEST_CELL:
        raise InputError(f"a cell has over {LONGEST_CELL:,} characters. Give less.")
    if not (text := text.strip().encode(errors="replace").decode()) or kind == "text":
        return text or None
    if kind == "flag":
        return _FLAGS.get(text.casefold(), text)
    number = text.replace("−", "-")
    if _DECIMAL_COMMA.fullmatch(number):
        number = number.replace(",", ".")
    if _PLAIN_NUMBER.fullmatch(number) and len(number) < 18:
        return float(number) if "." in number else int(number)
    value = parse_assignment(f"value={text}")[1]
    return value if _reads_back(value) else text


def _reads_back(value: Any) -> bool:
    """Dates, infinities and NaN do not."""
    with suppress(ValueError, RecursionError):
        return bool(tomllib.loads(f"v = {toml_value(value)}")["v"] == value)
    return False


def _files_in(values: dict[str, Any]) -> set[str]:
    return {str(value) for key, value in leaves(values) if {"mesh", "meshes", "file"} & set(key.split("."))}


def _set_others(sheet: Sheet, item: dict[str, Any], text: str) -> None:
    try:
        new = tomllib.loads(f"v = {{ {text.strip().rstrip(',')} }}")["v"] if len(text) <= LONGEST_CELL else None
    except (ValueError, RecursionError):
        new = None
    if new is None or not _reads_back(new):
        raise InputError('the other keys cannot be read. Write them as in: symmetric = true, add = [{ x = ["#4", 9] }]')
    old = _others(sheet, item)
    if _files_in(new) - _files_in(old):
        raise InputError("the workbench reads only the files that the ship names. Name a new one in a text editor.")
    for key in old.keys() - new.keys():
        del item[key]
    item.update(new)


def _set_key(item: dict[str, Any], column: Column, value: Any) -> None:
    key = str(column.path[0])
    if column.path[1:]:
        blank, count = "hull" if key in _ENDS else "", 3 if key == "at" else 2
        items = [*(item[key] if isinstance(item.get(key), list) else ())]
        items += [blank] * (count - len(items))
        items[int(column.path[1])] = blank if value is None else value
        value = None if value is None and all(one == blank for one in items) else items
    if value is None or (value is False and key not in item):
        item.pop(key, None)
    else:
        item[key] = value


def _set_listed(sheet: Sheet, content: Content, key: str, column: Column, text: str) -> None:
    rows, (number, _, room) = typed_rows(content, sheet.head), key.partition(":")
    item, value = rows[int(number)], value_of(text, column.kind)
    if room:
        if column.path not in _BY_ROOM_NAME:
            raise InputError(f"the shape of {room} comes from a mesh. Edit it in the CAD model, and the page follows.")
        _set_key(item.setdefault(_BY_ROOM_NAME[column.path], {}), Column("", (room,)), value)
    elif column.path == OTHER:
        _set_others(sheet, item, text)
    else:
        is_new_name = column is _NAME and value and all(row.get("name") != value for row in rows)
        if sheet.head == "rooms" and is_new_name and "name" in item:
            rename_room(content, str(item["name"]), value)
        _set_key(item, column, value)


def _set_parameter(content: Content, name: str, column: Column, value: Any) -> None:
    parameters = content.setdefault("parameters", {})
    if column is not _NAME:
        parameters[name] = "" if value is None else value
    elif value != name:
        if not value or value in parameters:
            raise InputError("each parameter needs a name of its own. Give another, or remove the row.")
        content["parameters"] = {value if key == name else key: own for key, own in parameters.items()}


def set_cell(sheet: Sheet, content: Content, key: str, column: Column, text: str) -> None:
    if sheet.head in TABLES:
        _set_listed(sheet, content, key, column, text)
    elif sheet.head == "parameters":
        _set_parameter(content, key, column, value_of(text, column.kind))
    elif column.path == ("name",):
        return
    elif sheet.head == "conditions":
        condition, value = content.setdefault("conditions", {}).setdefault(key, {}), value_of(text, column.kind)
        if value is not None:
            condition.pop({"gm": "kg", "kg": "gm"}.get(str(column.path[0])), None)
        _set_key(condition, column, value)
    else:
        head, _, last = key.rpartition(".")
        table = content.setdefault(head, {}) if head else content
        _set_key(table, Column("", (last,)), value_of(text, "value" if head else "text"))
        if not table:
            del content[head]


def add_row(sheet: Sheet, content: Content) -> str:
    """Returns its key."""
    if sheet.new_row is None:
        raise InputError(f"the table of {sheet.head} has no further rows. Paste fewer.")
    if sheet.head == "parameters":
        parameters = content.setdefault("parameters", {})
        name = free_name("new", ({"name": name.replace("_", " ")} for name in parameters)).replace(" ", "_")
        parameters[name] = sheet.new_row["value"]
        return name
    rows = typed_rows(content, sheet.head)
    rows.append({"name": free_name(sheet.title[:-1], rows), **sheet.new_row})
    return str(len(rows) - 1)


def remove_rows(sheet: Sheet, content: Content, keys: Sequence[str]) -> None:
    if sheet.head == "parameters":
        content["parameters"] = {name: value for name, value in content["parameters"].items() if name not in keys}
        return
    rows = typed_rows(content, sheet.head)
    if any(":" in key for key in keys):
        raise InputError("that room comes from a mesh. Remove it from the CAD model, and the page follows.")
    rows[:] = [row for number, row in enumerate(rows) if str(number) not in keys]
