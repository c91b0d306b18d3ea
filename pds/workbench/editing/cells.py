"""What is typed in a table's cells, as changes to the ship file."""

import math
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from hydro.errors import InputError
from hydro.io.sheets import readings_of, shown
from pds.shipfile.overrides import parse_assignment
from pds.shipfile.rewriting import toml_value
from pds.studies.inputs import TABLES, leaves
from pds.workbench.editing.changes import free_name, rename_room, typed_rows
from pds.workbench.editing.draft import Content
from pds.workbench.editing.sheets import BY_ROOM_NAME, ENDS, NAME, OTHER, Column, Sheet, other_keys

LONGEST_CELL = 20_000
_FLAGS = dict.fromkeys(("true", "yes", "x", "1"), True) | dict.fromkeys(("false", "no", "0"), False)


def value_of(text: str, kind: str) -> Any:
    """None for an empty cell. What is no number stays text, for the ship file's own check to judge.

    >>> value_of("1,5", "value"), value_of("#38", "value"), value_of("Yes", "flag"), value_of("12", "text")
    (1.5, '#38', True, '12')
    """
    if len(text) > LONGEST_CELL:
        raise InputError(f"a cell has over {LONGEST_CELL:,} characters. Give less.")
    if not (text := shown(text.encode(errors="replace").decode())) or kind == "text":
        return text or None
    if kind == "flag":
        return _FLAGS.get(text.casefold(), text)
    if readings := readings_of(text):
        # A lone mark, as in 1,250, is a decimal mark: a ship has few values in the thousands.
        mark = "," if "," in readings and ("," in text or "." not in readings) else "."
        number = readings[mark]
        if math.isfinite(number):
            return int(number) if number.is_integer() and mark not in text and abs(number) < 1e15 else number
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
    old = other_keys(sheet, item)
    if _files_in(new) - _files_in(old):
        raise InputError("the workbench reads only the files that the ship names. Name a new one in a text editor.")
    for key in old.keys() - new.keys():
        del item[key]
    item.update(new)


def _set_key(item: dict[str, Any], column: Column, value: Any) -> None:
    key = str(column.path[0])
    if column.path[1:]:
        blank, count = "hull" if key in ENDS else "", 3 if key == "at" else 2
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
        if column.path not in BY_ROOM_NAME:
            raise InputError(f"the shape of {room} comes from a mesh. Edit it in the CAD model, and the page follows.")
        _set_key(by_name := item.setdefault(BY_ROOM_NAME[column.path], {}), Column("", (room,)), value)
        if not by_name:
            del item[BY_ROOM_NAME[column.path]]
    elif column.path == OTHER:
        _set_others(sheet, item, text)
    else:
        _set_key(item, column, value)


def _set_parameter(content: Content, name: str, column: Column, value: Any) -> None:
    parameters = content.setdefault("parameters", {})
    if column is not NAME:
        parameters[name] = "" if value is None else value
    elif value != name:
        if not value or value in parameters:
            raise InputError("each parameter needs a name of its own. Give another, or remove the row.")
        content["parameters"] = {value if key == name else key: own for key, own in parameters.items()}


def fill_cell(sheet: Sheet, content: Content, key: str, column: Column, text: str) -> None:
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
        if head and not table:
            del content[head]


@contextmanager
def following_names(content: Content) -> Iterator[None]:
    """What names a room follows it to a new name. A name that only moves to another row takes its uses along."""
    rooms = content["rooms"] if isinstance(content.get("rooms"), list) else []
    before = [room.get("name") for room in rooms]
    yield
    after = [room.get("name") for room in rooms]
    for old, new in zip(before, after, strict=False):
        if old is not None and new is not None and old not in after and new not in before:
            rename_room(content, str(old), new)


def set_cell(sheet: Sheet, content: Content, key: str, column: Column, text: str) -> None:
    with following_names(content):
        fill_cell(sheet, content, key, column, text)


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
    else:
        rows = typed_rows(content, sheet.head)
        if any(":" in key for key in keys):
            raise InputError("that room comes from a mesh. Remove it from the CAD model, and the page follows.")
        rows[:] = [row for number, row in enumerate(rows) if str(number) not in keys]
    if not content[sheet.head]:
        del content[sheet.head]
