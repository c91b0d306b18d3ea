"""A case as lines of fixed-width text, which leave room at the upper right for its drawings."""

import textwrap
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from pds.documents import Document
from pds.documents.lookup import conditions_of, probability, spans_in_words
from pds.report.booklet.case_list import Case
from pds.report.booklet.sheet_writer import COLUMNS, can_set
from pds.report.pdf.working import survival_working
from pds.report.style import MISSING, RANGE_ENDS, in_words, limit_words, number, stage_words

NARROW, DRAWING_ROWS = 103, 12  # the columns beside the drawings, and the rows that these take
_LONGEST_LABEL, _SHORTEST_LABEL, _CELL, _STAGE = 37, 24, 28, 34
_OPENING_KEYS = ("limiting_opening", "flooding_opening", "lowest_opening")
_POSITION = {"draught": 3, "trim": 3, "heel": 2, "gm": 3, "gz_max": 4, "range": 2}
TITLE, HEADING, PLAIN, STRONG, FAILED = range(5)


class Line(NamedTuple):
    text: str
    style: int = PLAIN


def short_label(place: int, name: str) -> str:
    """A room's or opening's number and name, or as much of the name as fits and can be set, with an ellipsis.

    >>> short_label(0, "Трюм"), short_label(11, "No 2 货舱")
    ('1: Трюм', '12: No 2 …')
    """
    whole = f"{place + 1}: {unicodedata.normalize('NFC', name)}"
    kept = next((count for count, letter in enumerate(whole) if not can_set(letter)), len(whole))
    return whole if kept == len(whole) <= _LONGEST_LABEL else f"{whole[: min(kept, _LONGEST_LABEL - 1)]}…"


def fitted(lines: Iterable[Line], width: int) -> list[Line]:
    """What is too long runs on in further lines."""
    found = []
    for line in lines:
        if len(line.text) <= width:
            found.append(line)
        else:
            found += [Line(part, line.style) for part in textwrap.wrap(line.text, width, subsequent_indent="  ")]
    return found


def _packed(phrases: Iterable[str], width: int) -> list[Line]:
    texts: list[str] = []
    for phrase in phrases:
        if texts and len(texts[-1]) + len(phrase) + 3 <= width:
            texts[-1] += f";  {phrase}"
        else:
            texts.append(phrase)
    return [Line(text) for text in texts]


def _prescribed(damage: Document) -> Line:
    side = "both sides" if damage["side"] == "both" else damage["side"]
    return Line(
        f"{damage['name']:<20} regulation {damage['regulation']}, {side}, within x = {damage['aft']:z.2f} to "
        f"{damage['forward']:z.2f}, needs s ≥ {damage['required']:g}: {'met' if damage['met'] else 'NOT MET'}",
        PLAIN if damage["met"] else FAILED,
    )


def _damage(damage: Document) -> Iterator[Line]:
    lower, share = "keel" if damage["lower_limit"] is None else number(damage["lower_limit"], 2), probability(damage)
    yield Line(
        f"{damage['name']:<20} {damage['aft']:z6.2f} {damage['forward']:z6.2f} {damage['b']:z6.2f} {lower:>6} "
        f"{damage['height']:z6.2f} {damage['p']:z8.6f} {damage['r']:z8.6f} {damage['v']:z8.6f} {share:z9.7f} "
        f"{share * damage['s']:z9.7f}"
    )
    spans = damage.get("spans", ())
    if len(spans) > 1 or any(span[run][0] < span[run][1] for span in spans for run in ("barriers", "decks")):
        for span, words in zip(spans, spans_in_words(damage), strict=True):
            (outer, inner), (low, high), r, v = span["b"], span["height"], span["r"], span["v"]
            top = f"{high:.2f}" if v[1] < 1.0 else "top"
            limits = f"  {words}: b {outer:z.2f} to {inner:.2f}, H {low:.2f} to {top}"
            yield Line(f"{limits:<64} {r[1] - r[0]:z8.6f} {v[1] - v[0]:z8.6f}")


_DAMAGE_HEADING = Line(
    f"{'Damage':<20}{'x aft':>7}{'x fwd':>7}{'b':>7}{'z from':>7}{'H':>7}"
    f"{'p':>9}{'r':>9}{'v':>9}{'p·r·v':>10}{'p·r·v·s':>10}",
    HEADING,
)
_STAGE_HEADING = Line(
    f"{'Stage':<{_STAGE}}{'Draught':>7}{'Trim':>8}{'Heel':>8}{'GM':>8}{'GZmax':>8}{'Range':>8}"
    f"{'Targets':>8}{'K':>7}{'s':>7}",
    HEADING,
)


def _stage(place: int, stage: Document, style: int) -> Iterator[Line]:
    name = f"{place + 1}{'F' if stage['final'] else 'i'} {stage_words(stage['name'])}"
    if stage["seconds"] and not name.endswith(" s"):
        name += f", {stage['seconds']:.0f} s"
    if len(name) >= _STAGE:
        yield Line(name, style)
        name = ""
    if stage["heel"] is None:
        figures = f"no equilibrium: {in_words(stage['outcome'])}"
    else:
        position = " ".join(f"{stage[key]:z7.{places}f}" for key, places in _POSITION.items())
        figures = f"{position} {stage['target_gz']:4.2f}/{stage['target_range']:<2g} {stage['k']:6.4f}"
    yield Line(f"{name:<{_STAGE}}{figures:<62} {stage['s']:6.4f}", style)


def _grid(titles: tuple[str, str], labels: dict[int, str], columns: list[dict[int, str]]) -> Iterator[Line]:
    """A row for each label and a column for each stage, in as many bands as the stages need."""
    width = max([COLUMNS - 4 * _CELL, *map(len, labels.values())])
    abreast = (COLUMNS - width) // _CELL
    for first in range(0, len(columns), abreast):
        band = columns[first : first + abreast]
        marks = [f"  [{first + n + 1}]" if len(columns) > 1 else "" for n in range(len(band))]
        if rows := [row for row in labels if any(row in column for column in band)]:
            yield Line(titles[0].ljust(width) + "".join(mark + titles[1][len(mark) :] for mark in marks), HEADING)
        for row in rows:
            cells = "".join([column.get(row, "").ljust(_CELL) for column in band])
            yield Line(f"{labels[row]:<{width}}{cells}".rstrip())


class CaseText:
    """Writes the cases of one stored result."""

    def __init__(self, document: Document) -> None:
        self._document, self._conditions = document, conditions_of(document)
        self._room_numbers = {room["name"]: place for place, room in enumerate(document["rooms"])}
        self._opening_numbers = {opening["name"]: place for place, opening in enumerate(document["openings"])}
        self._rooms, self._openings = (
            [short_label(place, one["name"]) for place, one in enumerate(document[key])]
            for key in ("rooms", "openings")
        )

    def _labelled(self, state: Document) -> Document:
        return state | {key: self._openings[self._opening_numbers[state[key]]] for key in _OPENING_KEYS if state[key]}

    def _numbers(self, names: Iterable[str]) -> list[int]:
        return sorted(self._room_numbers[name] for name in names)

    def _damages(self, case: Case) -> Iterator[Line]:
        """Those that breach the same rooms stand together."""
        groups = defaultdict(list)
        for damage in (*case.damages, *case.prescribed):
            groups[tuple(damage["rooms"])].append(damage)
        if case.damages:
            yield _DAMAGE_HEADING
        wet = {*case.record["flooded"], *case.record["full_tanks"]}
        for rooms, damages in groups.items():
            for damage in damages:
                yield from [_prescribed(damage)] if "regulation" in damage else _damage(damage)
            if len(groups) > 1 or wet != set(rooms):
                yield Line(f"  rooms breached: {', '.join(str(n + 1) for n in self._numbers(rooms)) or 'none'}")

    def _working(self, record: Document) -> list[Line]:
        condition = self._conditions[record["condition"]]
        idle = {"s intermediate": not record["stages"], "s mom": not any(condition["moments"].values())}
        idle |= {"K": record["k"] == 1.0, "s": idle["s intermediate"] and idle["s mom"]}
        steps = survival_working(self._document, record, condition)
        phrases = [f"{symbol.replace(' ', '_')} = {words}" for symbol, words in steps if not idle.get(symbol)]
        if record["heel"] is not None:
            opening = record["flooding_opening"]
            cause = f"opening {opening} goes under" if opening else RANGE_ENDS[record["range_ended_by"]]
            phrases.insert(0, f"θv = {abs(record['range_end']):.2f}°, where {cause}")
        return _packed(phrases, NARROW)

    def _opening_cells(self, stage: Document, water: Document | None) -> dict[int, str]:
        if stage["heel"] is None:
            return {}
        on_curve = {} if stage["curve"] is None else dict(self._document["curves"][stage["curve"]]["openings"])
        rows = water["openings"] if water else [(opening, None, heel) for opening, heel in on_curve.items()]
        cells = {}
        for opening, height, heel in rows:
            heel = on_curve.get(opening, heel)  # as the other reports give it, from closer steps
            angle = "dry" if heel is None else "under" if height is not None and height <= 0.0 else f"{heel:.1f}"
            kind = in_words(self._document["openings"][opening]["kind"]).removesuffix(" station")  # to fit the cell
            cells[opening] = f"  {kind} {number(height):>{max(19 - len(kind), 0)}} {angle:>5}"
        return cells

    def _room_cells(self, stage: Document, water: Document | None) -> dict[int, str]:
        idle = "dry" if water else MISSING
        cells = dict.fromkeys(self._numbers(stage["rooms"]), f"{idle:>8}")
        pooled = {room: pool for pool in stage["filling"] for room in self._numbers(pool["rooms"])}
        for room, pool in pooled.items():
            shared = f" in {len(pool['rooms'])} rooms" if len(pool["rooms"]) > 1 else ""
            cells[room] = f"{'dry':>8}*" if water else f" {pool['volume']:7.1f}*{shared}"
        for room, volume, x, y, z in water["rooms"] if water else ():
            cells[room] = f" {volume:7.1f}{'*' if room in pooled else ' '}{x:z6.2f} {y:z6.2f} {z:z5.2f}"
        return cells

    def _opening_table(self, stages: Sequence[Document], case: Case) -> list[Line]:
        columns = [self._opening_cells(*pair) for pair in zip(stages, case.water, strict=True)]
        labels = {row: self._openings[row] for row in sorted(set().union(*columns))}
        return list(_grid(("Critical opening", f"{'Height':>22}{'Angle':>6}"), labels, columns))

    def _room_table(self, stages: Sequence[Document], case: Case, rows_beside: int) -> list[Line]:
        """The rooms of a single stage stand two abreast, under the drawings, if the case is then shorter."""
        full, basis = self._numbers(case.record["full_tanks"]), case.record["condition"].partition("@")[0]
        columns = [
            self._room_cells(*pair) | dict.fromkeys(full, "  full tank, no floodwater")
            for pair in zip(stages, case.water, strict=True)
        ]
        rooms, rows = self._document["rooms"], sorted(set().union(*columns))
        width = max([_SHORTEST_LABEL, *(len(self._rooms[row]) for row in rows)])
        labels = {
            row: f"{self._rooms[row]:<{width}} {0.0 if row in full else rooms[row]['permeability'][basis]:4.2f}"
            for row in rows
        }
        lines = list(_grid((f"{'Room':<{width}} Perm", f"{'m³':>8}{'x':>7}{'y':>7}{'z':>6}"), labels, columns))
        half = 1 + len(lines) // 2
        if len(stages) > 1 or len(lines) <= max(rows_beside, 0) + half + 1:
            return lines
        pairs = zip_longest(lines[:half], [lines[0], *lines[half:]], fillvalue=Line(""))
        return [Line(f"{left.text:<{COLUMNS // 2}} {right.text}".rstrip(), left.style) for left, right in pairs]

    def lines(self, case: Case) -> list[Line]:
        record, stages = self._labelled(case.record), case.stages
        record["stages"] = [self._labelled(stage) | {"name": stage_words(stage["name"])} for stage in record["stages"]]
        title = f"Case {case.number}, at {record['condition']}:  s = {record['s']:.4f}"
        if record["limited_by"] != "none":
            title += f".  Limited by: {limit_words(record)}"
        lines, governing = fitted([Line(title, TITLE)], COLUMNS), case.governing if len(stages) > 1 else None
        drawings_end = len(lines) + DRAWING_ROWS
        upper = [*self._damages(case), _STAGE_HEADING]
        for place, stage in enumerate(stages):
            upper += _stage(place, stage, STRONG if place == governing else PLAIN)
        lines += fitted([*upper, *self._working(record)], NARROW)

        def add(table: list[Line]) -> None:
            if any(len(line.text) > NARROW for line in table):
                lines.extend([Line("")] * (drawings_end - len(lines)))
            lines.extend(fitted(table, COLUMNS))

        add(self._opening_table(stages, case))
        add(self._room_table(stages, case, drawings_end - len(lines)))
        return lines + [Line("")] * (drawings_end - len(lines))
