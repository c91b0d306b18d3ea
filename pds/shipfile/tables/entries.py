"""From a table's rows to entries in the ship's own axes."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from hydro.errors import InputError, listed
from hydro.io.headings import TOTAL
from hydro.io.sheets import Sheet
from hydro.io.workbooks import column_letters
from pds.shipfile.tables.cells import TypedValue, is_blank
from pds.shipfile.tables.header import Column, Header
from pds.shipfile.tables.perpendiculars import Perpendiculars
from pds.shipfile.tables.source import Entry, KeyPath
from pds.values.frames import FRAME

_COMMENT = re.compile(r"#+(?!\s*[\d#])|//")
_Values = dict[Column, Any]


def data_rows(sheet: Sheet, header: Header, parameters: Collection[str]) -> list[int]:
    """The rows under the header, less repeated headers, comments, headings and totals."""
    repeats = [sheet.rows[row] for row in header.rows]
    rows, skipped = [], []
    for row in range(header.rows.stop, len(sheet.rows)):
        cells = sheet.rows[row]
        filled = [column for column in header.columns if not is_blank(cells[column.index])]
        if cells in repeats or not filled:
            continue
        lone_words = len(filled) == 1 and (filled[0].meaning.path == ("name",) or filled[0].index == 0)
        is_heading = lone_words and not sheet.is_number(row, filled[0].index)
        is_comment = _COMMENT.match(cells[0]) and not any(sheet.is_number(row, column.index) for column in filled)
        if (frame := FRAME.match(cells[0])) and f"#{frame[1].casefold()}" in parameters and len(filled) > 1:
            is_comment = None
        if is_heading or is_comment or TOTAL.fullmatch(cells[filled[0].index]):
            skipped.append(f"{sheet.row_numbers[row]} ({cells[filled[0].index]!r:.40})")
        else:
            rows.append(row)
    if skipped:
        header.notes.append(f"rows taken for headings, comments or totals and left out: {listed(skipped)}.")
    return rows


def _with_per_cent(sheet: Sheet, rows: list[int], column: Column, notes: list[str]) -> Column:
    """A column of permeabilities that are all above 1 can only be in per cent."""
    if column.meaning.kind != "fraction" or column.unit:
        return column
    numbers = [abs(sheet.number(row, column.index)) for row in rows if sheet.is_number(row, column.index)]
    if not any(numbers) or any(0.0 < number <= 2.0 for number in numbers):
        return column
    notes.append(f"'{column.title}' was read as per cent.")
    return replace(column, unit="%")


def read_values(
    sheet: Sheet, header: Header, rows: list[int], parameters: Collection[str], hull: Mapping[str, Any]
) -> dict[int, _Values]:
    columns = [_with_per_cent(sheet, rows, column, header.notes) for column in header.columns]
    table, perpendiculars = {}, Perpendiculars(hull, parameters)
    for row in rows:
        values = {column: TypedValue(sheet, row, column, parameters, perpendiculars).value() for column in columns}
        table[row] = {column: value for column, value in values.items() if value is not None}
    header.notes.extend(perpendiculars.notes())
    return table


def note_open_limits(sheet: Sheet, header: Header, table: dict[int, _Values]) -> None:
    """One limit of a pair left empty may be a slip."""
    rows = []
    for row, values in table.items():
        axes = [column.meaning.path[0] for column in values if column.meaning.of]
        if any(axes.count(axis) == 1 for axis in "xyz"):
            rows.append(str(sheet.row_numbers[row]))
    if rows:
        noun = "rows" if len(rows) > 1 else "row"
        header.notes.append(f"an empty limit beside a given one was read as hull in {noun} {listed(rows)}.")


def _port_signs(values: _Values) -> Iterator[str]:
    """The port limit lies to port of the starboard one, so a pair of numbers shows which way y runs."""
    sides = {column.meaning.path: value for column, value in values.items() if column.meaning.side}
    starboard, port = sides.get(("y", 0)), sides.get(("y", 1))
    if isinstance(starboard, float) and isinstance(port, float) and starboard != port:
        yield "+y" if port > starboard else "-y"


def port_direction(sheet: Sheet, header: Header, table: dict[int, _Values], declared: str | None) -> str:
    maxsurf = any(column.meaning.maxsurf and _is_across(column.meaning.path) for column in header.columns)
    shown = [(sign, row) for row, values in table.items() for sign in _port_signs(values)]
    port = declared or ("-y" if maxsurf else shown[0][0] if shown else "+y")
    for sign, row in shown:
        if sign != port:
            raise InputError(
                f"{sheet.place(row)}: the port limit lies to starboard of the starboard limit, for port is "
                f"{'negative' if port == '-y' else 'positive'} in this table. Swap the two, or if port is the other "
                f'way throughout, give port = "{sign}" beside the table\'s `file`.'
            )
    if not declared and port == "-y":
        reason = "in Maxsurf" if maxsurf else "its limits show"
        header.notes.append(f"port was read as negative, as {reason}. In the results, y is positive to port.")
    elif not declared and not shown and any(column.meaning.side for values in table.values() for column in values):
        header.notes.append('port was read as positive. If it is negative, give port = "-y" beside the `file`.')
    return port


def _is_across(path: KeyPath) -> bool:
    return "y" in path or path == ("at", 1)


def _negated(value: float | str) -> float | str:
    if isinstance(value, float):
        return 0.0 - value
    return value if value.casefold() == "hull" else f"-({value})"


def _turned(column: Column, value: Any) -> tuple[KeyPath, Any]:
    """Where a value goes, and what it becomes, when the table's y runs to starboard."""
    path = column.meaning.path
    if path[-1] == "y":
        return path, [_negated(limit) for limit in reversed(value)]
    if _is_across(path):
        swaps = "y" in path and not column.meaning.side
        return (*path[:-1], 1 - int(path[-1])) if swaps else path, _negated(value)
    if path == ("at",) and isinstance(value[0], list):
        return path, [[x, _negated(y), z] for x, y, z in value]
    if path == ("at",):
        return path, [value[0], _negated(value[1]), value[2]]
    if path == ("plan",):
        return path, [[x, _negated(y)] for x, y in value]
    if path == ("section",):
        return path, [[_negated(y), z] for y, z in value]
    return path, value


def _put(entry: Entry, path: KeyPath, value: Any, length: int) -> None:
    node: Any = entry
    for depth, key in enumerate(path[:-1], 2):
        node = node.setdefault(key, [None] * length if length and depth == len(path) else {})
    if type(node) not in ((list,) if length else (dict, Entry)) or (node is entry and path[0] in entry):
        raise InputError(f"{entry.place(path[0])}: {path[0]} is given both whole and in parts. Give it one way.")
    node[path[-1]] = value


def _fill_gaps(entry: Entry) -> None:
    """An empty limit is the hull; at one end of a taper it is the room's own."""
    for axis in "xyz":
        if axis in entry:
            entry[axis] = ["hull" if limit is None else limit for limit in entry[axis]]
    for end in [end for end in ("aft", "forward") if end in entry]:
        for axis, limits in list(entry[end].items()):
            own = entry.get(axis, ["hull", "hull"])
            entry[end][axis] = [mine if limit is None else limit for limit, mine in zip(limits, own, strict=True)]
            if entry[end][axis] == own:
                del entry[end][axis]
        if not entry[end]:
            del entry[end]
    for key, value in entry.items():
        if isinstance(value, list) and None in value:
            raise InputError(f"{entry.row}: {key} needs {len(value)} values, and a cell is empty. Fill it.")


def entry_of(sheet: Sheet, file: str, row: int, values: _Values, port: str) -> Entry:
    entry = Entry(file, sheet.place(row))
    for column, written in values.items():
        path, value = _turned(column, written) if port == "-y" else (column.meaning.path, written)
        entry.columns[path] = column_letters(sheet.column_numbers[column.index])
        _put(entry, path, value, column.meaning.of)
    _fill_gaps(entry)
    return entry
