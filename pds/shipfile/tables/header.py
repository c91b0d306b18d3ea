"""Find a table's header, and what each column means."""

import difflib
import re
from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from itertools import combinations

from damage.rooms.arrangement import OpeningSize
from hydro.errors import InputError, suggest
from hydro.io.headings import FRAME_UNITS, NO_UNIT, NoHeaderError, split_datum, split_symbol, with_units_below
from hydro.io.sheets import LENGTH_UNITS, Sheet, split_header, unit_named
from pds.shipfile.tables.source import TableSource
from pds.shipfile.tables.vocabulary import REMARKS, RESULTS, Meaning, plain, vocabulary

MOST_TITLE_ROWS = 50
_UNITS = {
    "length": (*LENGTH_UNITS, "frame"),
    "polygon": LENGTH_UNITS,
    "area": tuple(f"{unit}2" for unit in LENGTH_UNITS),
    "volume": ("m3",),
    "fraction": ("%",),
}
# Words that add nothing to the symbol beside them, as in "Lower limit z1".
_GENERAL_WORDS = re.compile(
    r"(?:long(?:itudinal)?|trans(?:verse|v)?|vert(?:ical)?|lower|upper|pos(?:ition)?|coord(?:inate)?|location|"
    r"distance|limit|boundary|bulkhead)+"
)
_ALSO_UNITS = ("t", "l", "g")  # tonnes, litres and grams, which look like symbols
_TITLE_UNIT = re.compile(r"(?:\bin |\bunits? ?[:=]? ?|[(\[])(?=([^\W\d]+)\b)", re.IGNORECASE)
# Cells that show a column to be more than a remark.
_TELLING = re.compile(r"[-+−#(\[]*\s*[\d.,]+.{0,12}|p|s|ps|sb|port|stbd|starboard|yes|no|true|false|hull")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    meaning: Meaning
    unit: str | None


@dataclass(frozen=True)
class Header:
    columns: list[Column]
    rows: range
    notes: list[str]


def _axis(meaning: Meaning) -> str | None:
    if meaning.kind != "length":
        return None
    if meaning.path[0] == "at" and meaning.of:
        return "xyz"[int(meaning.path[1])]
    return next((str(step) for step in meaning.path if step in ("x", "y", "z")), None)


def _beside_symbol(name: str, known: dict[str, Meaning]) -> Meaning | None:
    """The meaning of words with a symbol, such as "Aft end x1", unless the two disagree."""
    words, symbol = split_symbol(name)
    by_words, by_symbol = known.get(plain(words)), known.get(plain(symbol))
    if by_words is None:
        return by_symbol if by_symbol and _axis(by_symbol) and _GENERAL_WORDS.fullmatch(plain(words)) else None
    if by_words.kind in ("text", "flag") or (by_words.kind != "length" and symbol in _ALSO_UNITS):
        return None
    if by_symbol and _axis(by_symbol):
        other_end = by_symbol.of and by_symbol.path[-1] != by_words.path[-1] and not by_words.side
        if other_end or _axis(by_symbol) != _axis(by_words):
            return None
        return replace(by_words, maxsurf=False)  # "Offset y" is not Maxsurf's heading
    return by_words


def _column(index: int, title: str, known: dict[str, Meaning]) -> Column | None:
    name, unit = split_header(title)
    if plain(name) in known and (unit is None or unit_named(unit) or plain(title) not in known):
        meaning: Meaning | None = known[plain(name)]
    else:
        meaning, unit = known.get(plain(title)), None
    rest, axis = split_datum(title)
    if meaning is None or (unit and not unit_named(unit) and unit not in (*FRAME_UNITS, *NO_UNIT)):
        name, bracket = split_header(rest)
        if bracket and (by_bracket := _beside_symbol(f"{name} {bracket}", known)) and not unit_named(bracket):
            meaning, unit = by_bracket, None
        elif (found := known.get(plain(name)) or _beside_symbol(name, known)) and axis in (None, _axis(found)):
            meaning, unit = found, bracket
    if meaning is None:
        return None
    if unit in FRAME_UNITS or title.endswith("#"):
        unit = "frame"
    return Column(index, title, meaning, None if unit in NO_UNIT else unit or meaning.unit)


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two header rows as one. A merged cell above covers the columns to its right."""
    titles, above = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        above = top or (above if bottom else "")
        name, unit = split_header(above)
        titles.append(f"{name} {bottom} ({unit})" if unit and bottom else f"{above} {bottom}".strip())
    return titles


def _titles(sheet: Sheet, known: dict[str, Meaning]) -> tuple[list[str], range]:
    """The row, or pair of rows, in which the most headers are known."""

    def score(titles: list[str]) -> int:
        return len({column.meaning for title in titles if title and (column := _column(0, title, known))})

    top = sheet.rows[:MOST_TITLE_ROWS]
    choices = [(cells, range(row, row + 1)) for row, cells in enumerate(top)]
    choices += [(_stacked(top[row], top[row + 1]), range(row, row + 2)) for row in range(len(top) - 1)]
    titles, rows = max(choices, key=lambda choice: score(choice[0]))
    if score(titles) < 2:
        raise NoHeaderError(
            f"no header row is found; {sheet.place(0)} reads {', '.join(filter(None, top[0]))!r:.100}. Head the "
            'columns with keys such as name and x1, or translate them with columns = { "Navn" = "name" }.'
        )
    titles, body = with_units_below(sheet, titles, rows.stop)
    return titles, range(rows.start, body)


def _known_headers(key: str, source: TableSource) -> dict[str, Meaning]:
    # A bare Capacity may be moulded, in tonnes or out of date, so it is read only if `columns` says so.
    known = {word: meaning for word, meaning in vocabulary(key).items() if word != "capacity"}
    for theirs, ours in source.columns.items():
        column = _column(0, ours, vocabulary(key))
        if column is None:
            raise InputError(f"columns: '{ours:.60}' is not a column of {key}. {suggest(plain(ours), known)}")
        known[plain(split_header(theirs)[0])] = replace(column.meaning, unit=column.unit)
    return known


def _may_matter(title: str, cells: list[str], known: Collection[str], words: Collection[str]) -> bool:
    if not title:
        return True
    resembles = difflib.get_close_matches(plain(title), known, n=1, cutoff=0.8)
    return bool(resembles) or any(_TELLING.fullmatch(cell.casefold()) or plain(cell) in words for cell in cells)


def units_in_title(sheet: Sheet, header_row: int) -> set[str]:
    title = " ".join(cell[:500] for cells in sheet.rows[:header_row] for cell in cells if cell)
    return {unit for word in _TITLE_UNIT.findall(title) if (unit := unit_named(word)) in LENGTH_UNITS}


def _with_units(
    sheet: Sheet, rows: range, columns: list[Column], default: str | None, notes: list[str]
) -> list[Column]:
    for column in columns:
        allowed = _UNITS.get(column.meaning.kind)
        if column.unit and (column.unit not in allowed if allowed else column.unit == "%"):
            raise InputError(
                f"{sheet.place(rows.start, column.index)}: '{column.title:.60}' cannot be in '{column.unit:.30}'. "
                f"Use {', '.join(allowed or ['a plain number'])}."
            )
    lengths = [column for column in columns if column.meaning.kind in ("length", "polygon")]
    bare = [column for column in lengths if column.unit is None]
    if bare and default is None:
        said = units_in_title(sheet, rows.start)
        others = {column.unit for column in lengths} - {None, "m", "frame"}
        if len(said) > 1 or (others and not said):
            raise InputError(
                f"{sheet.place(rows.start, bare[0].index)}: '{bare[0].title:.60}' has no unit, and the table "
                f"speaks of {' and '.join(sorted(map(str, said | others)))}. Add the unit to it, as in 'x1 (m)'."
            )
        default = next(iter(said), "m")
        if default != "m":
            notes.append(f"lengths without a unit were read in {default}, as the title says.")
    return [replace(column, unit=default) if column in bare else column for column in columns]


def _refuse_clashes(sheet: Sheet, row: int, columns: list[Column]) -> None:
    for first, second in combinations(columns, 2):
        one, other = first.meaning, second.meaning
        whole_and_part = any(part.of and part.path[:-1] == whole.path for whole, part in ((one, other), (other, one)))
        side_and_bound = one.path[:-1] == other.path[:-1] and one.side != other.side
        if one.path == other.path or whole_and_part or side_and_bound:
            raise InputError(
                f"{sheet.place(row, second.index)}: '{second.title:.60}' and '{first.title:.60}' do not go together, "
                "for both give the same key. Rename one, or list it under `ignore`."
            )
    paths = [column.meaning.path for column in columns]
    for column in columns:
        path, count = column.meaning.path, column.meaning.of
        if len(path) == 2 and any((path[0], index) not in paths for index in range(count)):
            raise InputError(
                f"{sheet.place(row, column.index)}: '{column.title:.60}' is one of {count} columns that go together, "
                "and another is missing. Add it, even if it stays empty."
            )


def _with_height_as_size(columns: list[Column], size: Meaning) -> list[Column]:
    """Height is where an opening is, as Maxsurf writes it. Beside another z, and with no datum, it is how tall."""
    doubtful = [column for column in columns if column.meaning.or_size and not split_datum(column.title)[1]]
    if not any(column.meaning.path in (("at",), ("at", 2)) and column not in doubtful for column in columns):
        return columns
    return [replace(column, meaning=size) if column in doubtful else column for column in columns]


def read_header(sheet: Sheet, key: str, source: TableSource, words: Collection[str]) -> Header:
    """An unknown column is refused if it holds numbers or any of `words`; otherwise it is left out with a note."""
    known = _known_headers(key, source)
    titles, rows = _titles(sheet, known)
    ignored = {plain(title) for title in source.ignore}
    columns, unused, notes = [], [], []
    sizes = {(size.name,) for size in fields(OpeningSize)} if key == "openings" else set()
    vital = [word for word, meaning in known.items() if meaning.path not in sizes]
    for index, title in enumerate(titles):
        names = {plain(title), plain(split_header(title)[0])}
        if names & ignored:
            continue
        filled = [row for row in range(rows.stop, len(sheet.rows)) if sheet.rows[row][index]]
        cells = [sheet.rows[row][index] for row in filled]
        column = _column(index, title, known)
        # Under Area or Discharge, a list of openings may have words and no size.
        if column and (column.meaning.path not in sizes or _may_matter(title, cells, (), words)):
            columns.append(column)
            continue
        names.add(plain(split_symbol(split_header(title)[0])[0]))
        counts_rows = index == 0 and not plain(title) and all(cell.isdecimal() for cell in cells)
        if not cells or counts_rows or names & set(REMARKS.split()):
            continue
        if names & set(RESULTS.split()) or not _may_matter(title, cells, vital, words):
            unused.append(f"'{title:.60}'")
        elif title:
            raise InputError(
                f"{sheet.place(rows.start, index)}: the column '{title:.60}' is not known. "
                f"{suggest(plain(split_header(title)[0]), known)} If it does not matter, write "
                f'{key} = {{ file = "{source.file}", ignore = ["{title:.60}"] }}.'
            )
        else:
            raise InputError(
                f"{sheet.place(filled[0], index)}: {cells[0]!r:.60} has no header above it. Give the column one, such "
                "as Notes, or look in this row for a stray separator or a decimal comma without quotes."
            )
    if unused:
        notes.append(f"columns not used: {', '.join(unused)}.")
    if from_ap := [f"'{column.title:.60}'" for column in columns if split_datum(column.title)[1] == "x"]:
        notes.append(f"{', '.join(from_ap)}: the AP was taken to be at x = 0.")
    if len(columns) > len(known):
        raise InputError(f"{sheet.place(rows.start)}: headers are repeated. Give each once.")
    if key == "openings":
        columns = _with_height_as_size(columns, vocabulary(key)["clearheight"])
    _refuse_clashes(sheet, rows.start, columns)
    sheet.spread_merged(rows.stop)
    return Header(_with_units(sheet, rows, columns, source.units, notes), rows, notes)
