"""The ship file's tables as rows of text."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from damage.rooms.arrangement import OPENING_KINDS
from damage.rooms.connections import CONNECTION_KINDS
from pds.rules.editions import EDITIONS, SHIP_TYPES
from pds.rules.reg7_3_permeability import PERMEABILITY
from pds.shipfile.rewriting import toml_value
from pds.shipfile.room_meshes import MeshRoom
from pds.shipfile.tables.source import Entry, KeyPath
from pds.studies.inputs import TABLES
from pds.workbench.editing.draft import Content

BY_ROOM_NAME = {("purpose",): "purposes", ("permeability",): "permeabilities"}  # what a table of meshes can set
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


NAME, _MIRROR, _OTHER = (
    Column("Name", ("name",), "text"),
    Column("Mirror", ("mirror",), "flag"),
    Column("Other keys", OTHER),
)
ENDS = {"x": ("Aft", "Forward"), "y": ("y from", "y to"), "z": ("Bottom", "Top")}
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
                NAME,
                Column("Purpose", ("purpose",), "text", tuple(PERMEABILITY)),
                *(Column(title, (axis, end)) for axis, titles in ENDS.items() for end, title in enumerate(titles)),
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
                NAME,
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
                NAME,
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
            (NAME, *_keys("draught", "trim"), Column("GM", ("gm",)), Column("KG", ("kg",))),
        ),
        Sheet("Parameters", "parameters", (NAME, *_keys("value")), {"value": 0}),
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
                for path, key in BY_ROOM_NAME.items()
                if room["name"] in _table(item.get(key))
            }
            shown = {key: value for key, value in room.items() if key in ("name", "purpose", "permeability", "mirror")}
            yield Row(f"{number}:{room['name']}", shown | own, str(room["mesh"]), tuple(BY_ROOM_NAME))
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


def other_keys(sheet: Sheet, values: dict[str, Any]) -> dict[str, Any]:
    """The keys with no column. An open connection may name more rooms than there are columns for."""
    shown = {column.path[0] for column in sheet.columns}
    if isinstance(values.get("rooms"), list) and len(values["rooms"]) > 2:
        shown.discard("rooms")
    return {key: value for key, value in values.items() if key not in shown}


def cell_text(sheet: Sheet, row: Row, column: Column) -> str:
    if column.path == OTHER:
        return toml_value(other_keys(sheet, row.values))[2:-2]
    value = row.values.get(str(column.path[0]))
    if column.path[1:] and isinstance(value, list | tuple):
        value = value[int(column.path[1])] if int(column.path[1]) < len(value) else None
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else value if isinstance(value, str) else toml_value(value)
