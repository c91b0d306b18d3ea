"""Cells from a spreadsheet's clipboard."""

import re
from collections.abc import Iterator, Sequence

from hydro.errors import InputError
from hydro.io.sheets import is_number, shown, split_header, unit_named
from pds.shipfile.tables.vocabulary import plain, vocabulary
from pds.studies.inputs import TABLES
from pds.workbench.editing.cells import add_row, fill_cell, following_names
from pds.workbench.editing.draft import Content
from pds.workbench.editing.sheets import NAME, Column, Sheet, rows_of

LONGEST_PASTE, MOST_ROWS = 500_000, 5000  # characters; rows
_TITLE_ROWS = 5
_CELL = re.compile(r'(?:"((?:[^"]|"")*+)"|([^\t\r\n]*))(\t|\r\n?|\n|\Z)')


def _rows(text: str) -> Iterator[list[str]]:
    """Unlike in a CSV file, a cell that merely begins with a quotation mark is not quoted."""
    cells: list[str] = []
    for cell in _CELL.finditer(text.removeprefix("\ufeff").rstrip("\r\n\0")):
        cells.append(shown(cell[2] if cell[1] is None else cell[1].replace('""', '"')))
        if cell[3] != "\t":
            yield cells
            cells = []
        if not cell[3]:
            return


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
        if column and found.count(column) > 1:
            raise InputError(f"two pasted columns give {column.title}. Leave one out.")
        is_odd = meaning and (meaning.unit or meaning.side or meaning.maxsurf)
        if is_odd or (unit and unit_named(unit) not in ("m", "m2")):
            raise InputError(
                f"the pasted column '{cell:.60}' needs converting. Paste metres under this table's own titles, "
                "or name the workbook in the ship file."
            )
    return found


def _under_titles(sheet: Sheet, rows: list[list[str]]) -> tuple[list[Column | None], list[list[str]]] | None:
    """Only headings, which hold no numbers, may stand above the titles."""
    filled = list(filter(any, rows))
    for place, cells in enumerate(filled[:_TITLE_ROWS]):
        if header := _header(sheet, cells):
            return header, [row for row in filled[place + 1 :] if row != cells]
        if len(cells) == 1 and _header(sheet, re.split("[,;]", cells[0])):
            raise InputError("the pasted text is CSV. Open it in a spreadsheet, and copy its cells from there.")
        if any(map(is_number, cells)):
            break
    return None


def _fixed_row(sheet: Sheet, content: Content, name: str) -> str:
    keys = [row.key for row in rows_of(sheet, content, {})]
    if name.casefold() not in keys:
        raise InputError(f"the table of {sheet.head} has no row '{name:.60}'. Its rows are {', '.join(keys)}.")
    return name.casefold()


def paste(sheet: Sheet, content: Content, keys: Sequence[str], first_column: int, text: str) -> int:
    """Fill the rows of `keys` from a column on, and add rows beyond them. Returns the number of rows.

    Under a row of titles, each column goes to its own place. In a table whose rows are fixed, so does a named row.
    """
    if len(text) > LONGEST_PASTE or len(rows := list(_rows(text))) > MOST_ROWS:
        raise InputError(
            f"that is too much to paste. Give at most {MOST_ROWS:,} rows, or name the workbook in the file."
        )
    # Without titles an empty row keeps its place, or all below it would move up.
    columns, rows = _under_titles(sheet, rows) or (
        sheet.columns[first_column:],
        [cells for number, cells in enumerate(rows) if number < len(keys) or any(cells)],
    )
    with following_names(content):
        for number, cells in enumerate(rows):
            if any(cells[len(columns) :]):
                raise InputError(
                    f"row {number + 1} of the paste has more cells than the table has room for. Paste fewer."
                )
            values = {column: cell for column, cell in zip(columns, cells, strict=False) if column}
            if sheet.new_row is None and (name := values.get(sheet.columns[0])):
                key = _fixed_row(sheet, content, name)
            else:
                key = keys[number] if number < len(keys) else add_row(sheet, content)
            # A parameter goes by its name, so that changes last.
            for column in sorted(values, key=lambda column: column is NAME):
                fill_cell(sheet, content, key, column, values[column])
    return len(rows)
