"""A table of cells from a CSV file or a workbook, however it was saved.

Errors name the place but not the file: wrap calls in `errors_in(path)`.
"""

import csv
import io
import math
import re
import unicodedata
from _csv import Reader
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import islice, product
from pathlib import Path

from hydro.errors import InputError, listed
from hydro.io.text import decode, read_bytes
from hydro.io.workbooks import CellValue, Merge, Unusable, column_letters, is_workbook, read_worksheets, refuse_extent

LARGEST_FILE = 20_000_000

_LENGTH_NAMES = {  # the singular, the plural, and other spellings
    "m": "metre metres meter meters м",
    "cm": "centimetre centimetres centimeter centimeters см",
    "mm": "millimetre millimetres millimeter millimeters мм",
    "ft": "foot feet",
    "in": "inch inches",
}
LENGTH_UNITS = tuple(_LENGTH_NAMES)  # in the order in which a message offers them
_OTHER_NAMES = {"%": "percent pct", **{f"{unit}2": f"{unit}^2 sq{unit}" for unit in LENGTH_UNITS}}
_UNIT_NAMES = {name: unit for unit, names in (_LENGTH_NAMES | _OTHER_NAMES).items() for name in (unit, *names.split())}
_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 200
_LONGEST_NUMBER = 60
_PLAIN_SIGNS = str.maketrans("−–‐‑’", "----'")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^\s()\[\]]*[)\]])?)')


def readings_of(text: str) -> dict[str, float]:
    """The text's value under each decimal mark that can read it."""
    if len(text) > _LONGEST_NUMBER:
        return {}
    text = unicodedata.normalize("NFKC", text).translate(_PLAIN_SIGNS)
    return {
        mark: float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
        for mark, pattern in _NUMBER.items()
        if pattern.fullmatch(text)
    }


def is_number(text: str) -> bool:
    return bool(readings_of(text))


def unit_named(text: str) -> str | None:
    """A unit's short name (m, cm, mm, ft, in, their squares such as m2, or %), or None if it is not one."""
    return _UNIT_NAMES.get(re.sub(r"[\s.]", "", unicodedata.normalize("NFKC", text).casefold()))


def unit_in_words(unit: str) -> str:
    """
    >>> unit_in_words("ft")
    'feet'
    """
    return _LENGTH_NAMES[unit].split()[1]


def split_header(header: str) -> tuple[str, str | None]:
    """A header's name in lower case, and its unit. Brackets that hold no known unit are returned as they read.

    >>> [split_header(text) for text in ("Aft (m)", "x [MM]", "z_ft", "Perm.%", "Aft (frame)", "Top")]
    [('aft', 'm'), ('x', 'mm'), ('z', 'ft'), ('perm.', '%'), ('aft', 'frame'), ('top', None)]
    """
    text = " ".join(unicodedata.normalize("NFKC", header[:200]).casefold().split())
    if found := re.fullmatch(r"(.*?) ?[(\[{] ?([^()\[\]{}]*?) ?[)\]}]", text):
        return found[1], unit_named(found[2].removeprefix("in ")) or found[2] or None
    if text.endswith("%"):
        return text[:-1].rstrip(" ,/_").removesuffix(" in"), "%"
    if (found := re.fullmatch(r"(.+?)(?: in |[ ,/_]+)([^ ,/_]+)", text)) and unit_named(found[2]):
        return found[1], unit_named(found[2])
    return text, None


@dataclass
class Sheet:
    """Trimmed cells in a rectangle, without the empty rows and columns. `row` and `column` index `rows`."""

    rows: list[list[str]]
    row_numbers: list[int]  # as the user's program shows them, from 1
    column_numbers: list[int]
    name: str | None = None  # of the sheet in a workbook
    notes: list[str] = field(default_factory=list)  # assumptions; reading a number may add one
    separator: str | None = None
    decimal: str | None = None  # as the user declared it
    stored: dict[tuple[int, int], float | Unusable] = field(default_factory=dict)  # workbook cells that are not text
    merges: list[Merge] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # of a workbook's comments and text boxes

    def spread_merged(self, first_row: int) -> None:
        """From this row on, a merged cell holds for each of its rows, and a number for each of its columns too."""

        def within(numbers: list[int], span: range) -> range:
            return range(bisect_left(numbers, span.start), bisect_left(numbers, span.stop))

        spread, covered = [], 0
        for row_span, column_span in self.merges:
            rows, columns = within(self.row_numbers, row_span), within(self.column_numbers, column_span)
            if not (rows and columns and rows[0] >= first_row and (text := self.rows[rows[0]][columns[0]])):
                continue
            is_caption = not any(self.rows[rows[0]][: columns.start] + self.rows[rows[0]][columns.stop :])
            if is_caption or not is_number(text.removesuffix("%")):
                columns = columns[:1]
            if (covered := covered + len(rows) * len(columns)) > len(self.rows) * len(self.rows[0]):
                raise InputError(f"{self.place(rows[0], columns[0])}: merged cells overlap. Unmerge them.")
            first, *others = product(rows, columns)
            for row, column in others:
                self.rows[row][column] = text
                self.stored.pop((row, column), None)
                if first in self.stored:
                    self.stored[row, column] = self.stored[first]
            if others:
                spread.append(f"{column_letters(column_span.start)}{row_span.start}")
        if spread:
            self.notes.append(f"merged cells ({listed(spread)}) were read as the value of each cell that they cover.")

    def place(self, row: int, column: int | None = None) -> str:
        """Words for a message, such as "sheet 'Rooms', row 7, column C"."""
        words = [f"sheet '{self.name}'"] if self.name else []
        words.append(f"row {self.row_numbers[row]}")
        if column is not None:
            words.append(f"column {column_letters(self.column_numbers[column])}")
        return ", ".join(words)

    def text(self, row: int, column: int) -> str:
        """The cell, refused if it holds an error, a date or a formula without a value."""
        stored = self.stored.get((row, column))
        if isinstance(stored, Unusable):
            raise InputError(f"{self.place(row, column)}: {stored.reason}")
        return self.rows[row][column]

    def is_number(self, row: int, column: int) -> bool:
        return is_number(self.rows[row][column])

    def number(self, row: int, column: int, *, thousands: bool = True, part: str | None = None) -> float:
        """The value of the cell, or of a `part` of its text, less any per cent sign.

        Without `thousands`, 1,234 is never taken for 1234.
        """
        text = part or self.text(row, column)
        stored = self.stored.get((row, column))
        readings = {".": stored} if isinstance(stored, float) else readings_of(text.removesuffix("%").rstrip())
        values = set(readings.values())
        if not values or not all(map(math.isfinite, values)):
            raise InputError(f"{self.place(row, column)}: {text!r:.60} is not a number. Give one, such as 12.5.")
        if len(values) == 1:
            return values.pop()
        written = "," if "," in text else "."
        mark = self.decimal or (min(self._marks_seen) if len(self._marks_seen) == 1 else None)
        if mark is None and written == "." and self.separator != ";" and "," not in self._marks_seen:
            mark = "."
        if mark is None or (mark != written and not thousands and not self.decimal):
            small, large = sorted(values, key=abs)
            raise InputError(
                f"{self.place(row, column)}: '{text}' is ambiguous: it may mean {small:g} or {large:g}. "
                f"Write {text.rstrip('% ')}0 for the first or {large:g} for the second."
            )
        if mark != written and not self.decimal and not any("thousands" in note for note in self.notes):
            self.notes.append(
                f"{self.place(row, column)}: '{text}' and its like were read with '{written}' between thousands, "
                f"because other numbers have '{mark}' as their decimal mark."
            )
        return readings[mark]

    @cached_property
    def _marks_seen(self) -> set[str]:
        """The decimal marks of the typed numbers that can be read in only one way."""
        typed = {
            cell
            for row, cells in enumerate(self.rows)
            for column, cell in enumerate(cells)
            if ("." in cell or "," in cell) and (row, column) not in self.stored
        }
        readings = (readings_of(cell.removesuffix("%").rstrip()) for cell in typed if not cell.endswith((".", ",")))
        return {mark for reading in readings if len(reading) == 1 for mark in reading}


def csv_rows(text: str, separator: str) -> Reader:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator == " ":
        return ([quoted or word for quoted, word in _WORD.findall(line)] for line in io.StringIO(text))
    return csv_rows(text, separator)


def best_separator(score: Callable[[str], float]) -> str | None:
    """The first of the separators that score highest, unless all score -1. Infinity ends the search."""
    best, highest = None, -1.0
    for separator in _SEPARATORS:
        if highest < math.inf and (points := score(separator)) > highest:
            best, highest = separator, points
    return best


def _has_semicolons_in_cells(sample: str) -> bool:
    """Whether commas make rows that fit a header without semicolons, as with points written 10.5; 0; 5."""
    header, *rows = (row for row in csv_rows(sample, ",") if row)
    is_header = len(header) > 1 and not any(re.search(r"[\t;|]", cell) or is_number(cell) for cell in header)
    # A title with a comma may stand over a table with semicolons, whose own header is then the next row.
    return is_header and all(1 < len(row) <= len(header) for row in rows) and not any(";" in row[0] for row in rows[:1])


def _separator(text: str) -> str:
    """The separator that leaves the most cells whole: numbers, or words with no other separator in them."""
    sample = "\n".join(islice((line[:5000] for line in io.StringIO(text) if line.strip()), _SAMPLE_LINES))[:100_000]

    @cache
    def whole(separator: str) -> list[str]:
        cells = (cell.strip() for row in _split(sample, separator) if len(row) > 1 for cell in row)
        return [cell for cell in cells if cell and (is_number(cell) or not re.search(r'[\t;|,"]|\d +-?\d', cell))]

    if ";" in sample and _has_semicolons_in_cells(sample):
        return ","
    best = best_separator(lambda separator: len(whole(separator)) if separator in sample else -1) or " "
    # Spaces also stand within names and titles, so they must earn their place with numbers.
    spaced = sum(map(is_number, whole(" "))) > len(whole(best))
    return " " if spaced and not (best == "\t" and 2 * len(whole(best)) > len(whole(" "))) else best


def _text_rows(text: str, separator: str, first: int) -> Iterator[tuple[int, list[CellValue]]]:
    number = first
    try:
        for cells in _split(text, separator):
            if any("\n" in cell and cell.count(separator) > 1 and cell.count("\n") > 1 for cell in cells) or (
                cells and cells[-1].endswith("\n") and separator in cells[-1]
            ):
                raise csv.Error
            yield number, list(cells)
            number += 1
    except csv.Error:
        raise InputError(f"row {number}: a quotation mark is not closed, or a cell is far too long. Mend it.") from None


def shown(cell: CellValue) -> str:
    if isinstance(cell, Unusable):
        return cell.shown
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return (cell if cell.isascii() and "\x1a" not in cell else cell.translate(_INVISIBLE)).strip()


def _tidy(rows: Iterable[tuple[int, list[CellValue]]]) -> Sheet:
    kept = []
    width = 0
    for number, cells in rows:
        filled = {column: (text, cell) for column, cell in enumerate(cells) if cell != "" and (text := shown(cell))}
        if filled:
            kept.append((number, filled))
            width = max(width, max(filled) + 1)
            refuse_extent(len(kept), width)
    if not kept:
        raise InputError("it is empty. Give a table with a header row.")
    columns = {column: index for index, column in enumerate(sorted({key for _, filled in kept for key in filled}))}
    return Sheet(
        [[filled[column][0] if column in filled else "" for column in columns] for _, filled in kept],
        [number for number, _ in kept],
        [column + 1 for column in columns],
        stored={
            (row, columns[column]): cell
            for row, (_, filled) in enumerate(kept)
            for column, (_, cell) in filled.items()
            if not isinstance(cell, str)
        },
    )


def plain_text(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """As `decode`, but a binary file, a PDF or a web page is refused."""
    text, note = decode(content, encoding)
    text = text.rstrip("\0")
    if "\0" in text or re.match(r"\s*(<(\?xml|html|!doctype|table)|%PDF-|\{\\rtf)", text, re.IGNORECASE):
        raise InputError("it is not a table of plain text or a workbook. Save it as CSV or XLSX.")
    return text, note


def _text_sheet(content: bytes, encoding: str | None) -> Sheet:
    text, note = plain_text(content, encoding)
    if declared := re.match(r'"?sep=([^\w\n"])"?[^\w\n]*\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    sheet = _tidy(_text_rows(text, separator, 2 if declared else 1))
    sheet.separator = separator
    sheet.notes += [f"{note.removesuffix('.')}, or give its code page as `encoding`."] if note else []
    return sheet


def read_sheet(
    path: Path,
    sheet: str | None = None,
    encoding: str | None = None,
    *,
    decimal: str | None = None,
    prefer: Iterable[str] = (),
    skip: int = 0,
) -> Sheet:
    """Read a table. The file's content, not its suffix, tells a workbook from text.

    Without `sheet`, a workbook gives the sheet whose name holds a word of `prefer`, or else its first with cells.
    `skip` passes over so many of those, such as a cover page.
    """
    content = read_bytes(path, LARGEST_FILE)
    if is_workbook(content):
        (page,) = read_worksheets(content, sheet, tuple(prefer), skip)
        table = _tidy(enumerate(page.rows, 1))
        table.name, table.notes, table.merges, table.remarks = page.name, page.notes, page.merges, page.remarks
    else:
        table = _text_sheet(content, encoding)
    table.decimal = decimal
    return table
