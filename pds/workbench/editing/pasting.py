"""Cells from a spreadsheet's clipboard."""

import csv
import io
from collections.abc import Sequence

from hydro.errors import InputError
from hydro.io.sheets import split_header, unit_named
from pds.shipfile.tables.vocabulary import plain, vocabulary
from pds.studies.inputs import TABLES
from pds.workbench.editing.draft import Content
from pds.workbench.editing.sheets import Column, Sheet, add_row, set_cell

LONGEST_PASTE, MOST_ROWS = 500_000, 5000  # characters; rows


def _header(sheet: Sheet, cells: Sequence[str]) -> list[Column | None] | None:
    """The columns that a first row names, by their titles or as a table file may. None if it holds values."""
    by_path = {column.path: column for column in sheet.columns}
    words = vocabulary(sheet.head) if sheet.head in TABLES else {}
    known = {word: by_path[meaning.path] for word, meaning in words.items() if meaning.path in by_path}
    known |= {plain(column.title): column for column in sheet.columns}
    found = [known.get(plain(split_header(cell)[0])) for cell in cells]
    if sum(column is not None for column in found) < max(2, len(cells) / 2):
        return None
    for cell, column in zip(cells, found, strict=True):
        meaning, unit = words.get(plain(split_header(cell)[0])), split_header(cell)[1]
        if column is None and cell.strip():
            raise InputError(
                f"the pasted column '{cell:.60}' is not in this table. Leave it out, or correct its title."
            )
        is_odd = meaning and (meaning.unit or meaning.side or meaning.maxsurf)
        if is_odd or (unit and unit_named(unit) not in ("m", "m2")):
            raise InputError(
                f"the pasted column '{cell:.60}' needs converting. Paste metres under this table's own titles, "
                "or name the workbook in the ship file."
            )
    return found


def paste(sheet: Sheet, content: Content, keys: Sequence[str], first_column: int, text: str) -> int:
    """Fill the rows of `keys` from a column on, and add rows beyond them. Returns the number of rows.

    Under a row of titles, each column goes to its own place.
    """
    if len(text) > LONGEST_PASTE or text.count("\n") > MOST_ROWS:
        raise InputError(
            f"that is too much to paste. Give at most {MOST_ROWS:,} rows, or name the workbook in the file."
        )
    try:
        rows = [
            cells for cells in csv.reader(io.StringIO(text, newline=""), delimiter="\t") if any(map(str.strip, cells))
        ]
    except csv.Error as error:
        raise InputError(f"the pasted text cannot be read ({error}). Copy the cells again.") from None
    columns: Sequence[Column | None] = sheet.columns[first_column:]
    for place, cells in enumerate(rows[:5]):
        if header := _header(sheet, cells):
            columns, rows = header, rows[place + 1 :]
            break
    else:
        # In one column of values an empty cell keeps its place, or all below it would move up a row.
        lines = csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), delimiter="\t")
        rows = [cells or [""] for number, cells in enumerate(lines) if number < len(keys) or any(map(str.strip, cells))]
    for number, cells in enumerate(rows):
        if any(map(str.strip, cells[len(columns) :])):
            raise InputError(f"row {number + 1} of the paste has more cells than the table has room for. Paste fewer.")
        key = keys[number] if number < len(keys) else add_row(sheet, content)
        # A parameter goes by its name, so that changes last.
        for column, cell in sorted(zip(columns, cells, strict=False), key=lambda pair: pair[0] is sheet.columns[0]):
            if column:
                set_cell(sheet, content, key, column, cell)
    return len(rows)
