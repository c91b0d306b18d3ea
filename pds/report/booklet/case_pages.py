"""The cases, several to a page, and the list of all damages that leads to them."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from pds.documents import Document
from pds.documents.lookup import conditions_of, probability
from pds.report.booklet import case_drawings
from pds.report.booklet.case_list import Case
from pds.report.booklet.case_text import FAILED, HEADING, PLAIN, STRONG, TITLE, CaseText, Line, fitted
from pds.report.booklet.sheet_writer import (
    ADVANCE,
    COLUMNS,
    LEADING,
    LEFT,
    ROWS,
    SIZE,
    TOP,
    WIDTH,
    SheetWriter,
    colour,
    font,
    string,
)
from pds.report.pdf.blocks import Block, sheets
from pds.report.style import CLASSES, INK, MISSING, MUTED

_BODY = ROWS - 2  # under the page's own title
_STYLES = {
    TITLE: f"{font(bold=True)} {colour(INK)} rg",
    HEADING: f"{font(bold=True)} {colour(MUTED)} rg",
    PLAIN: f"{font()} {colour(INK)} rg",
    STRONG: f"{font(bold=True)} {colour(INK)} rg",
    FAILED: f"{font(bold=True)} {colour(CLASSES['lost'].colour)} rg",
}
_SHADE, _PALE = colour("#cfd9e4"), colour("#f1f4f7")


def _typed(lines: Sequence[Line], column: float = 0.0) -> Iterator[str]:
    """From the top of the page, as one text object."""
    left = LEFT + column * SIZE * ADVANCE
    for row, line in enumerate(lines, start=1):
        if line.style == TITLE:
            yield f"{_SHADE} rg {LEFT:.1f} {TOP - row * LEADING:.1f} {WIDTH:.1f} {LEADING} re f"
        elif line.style == HEADING:
            width = len(line.text) * SIZE * ADVANCE
            yield f"{_PALE} rg {left:.1f} {TOP - row * LEADING:.1f} {width:.1f} {LEADING} re f"
    yield f"BT {LEADING} TL {left:.1f} {TOP + 1.5:.1f} Td"
    style = None
    for line in lines:
        if line.style != style:
            yield _STYLES[style := line.style]
        yield f"T* {string(line.text)} Tj"
    yield "ET"


Page = tuple[list[Line], list[tuple[Case, int | None]]]  # each case, with the row of its drawings unless it runs on


def _pages(cases: Sequence[Case], text: CaseText) -> Iterator[Page]:
    """A case is divided only if it is longer than a page."""
    lines: list[Line] = []
    placed: list[tuple[Case, int | None]] = []
    for case in cases:
        own = text.lines(case)
        if lines and len(lines) + len(own) > _BODY:
            yield lines, placed
            lines, placed = [], []
        placed.append((case, len(lines) + next(row for row, line in enumerate(own) if line.style != TITLE)))
        while len(own) > _BODY:
            end = _BODY - (own[_BODY - 1].style == HEADING)
            yield own[:end], placed
            headings = [line for line in own[: end + 1] if line.style == HEADING][-1:] * (own[end].style != HEADING)
            own, placed = [Line(f"Case {case.number}, continued", TITLE), *headings, *own[end:]], [(case, None)]
        lines += [*own, Line("")]
    yield lines, placed


def case_sheets(document: Document, cases: Sequence[Case], name: str) -> tuple[Block, dict[int, int]]:
    """The pages, and by each case's number the page on which it starts, from 0."""
    writer, text, conditions = SheetWriter(), CaseText(document), conditions_of(document)
    drawings, starts, bookmarks = case_drawings.CaseDrawings(document, writer), {}, []
    for condition, own in groupby(cases, lambda case: case.record["condition"]):
        row = conditions[condition]
        moment = max(row["moments"][cause] for cause in ("passengers", "wind", "survival_craft"))
        intact = (
            f"at {condition}: draught {row['draught']:.3f} m, trim {row['trim']:z.3f} m, GM {row['gm']:.3f} m, "
            f"KG {row['kg']:.3f} m, Δ {row['displacement']:.1f} t{f', M_heel {moment:.1f} t·m' if moment else ''}"
        )
        for count, (lines, placed) in enumerate(_pages(list(own), text)):
            first, last = placed[0][0].number, placed[-1][0].number
            if count % 20 == 0:
                bookmarks.append((len(writer), f"{condition}, from case {first}"))
            span = f"Case {first}" if first == last else f"Cases {first} to {last}"
            operators = list(_typed([*fitted([Line(f"{span}, {intact}", STRONG), Line("")], COLUMNS)[:2], *lines]))
            for case, start in placed:
                if start is not None:
                    starts[case.number] = len(writer)
                    corner = LEFT + WIDTH - case_drawings.WIDTH, TOP - (start + 2) * LEADING
                    operators.append(drawings.operators(case, *corner))
            writer.add_page(operators)
    return sheets(writer.content(), len(writer), name, bookmarks), starts


def _lists(document: Document, cases: Sequence[Case]) -> Iterator[tuple[str, list[Line]]]:
    """The title and the lines of each condition and side, then of the prescribed damages."""
    numbers = {id(damage): case.number for case in cases for damage in (*case.damages, *case.prescribed)}
    width = max(len(damage["name"]) for key in ("damages", "prescribed_damages") for damage in document[key])

    def line(name: str, s: str, share: str, case: object = "", style: int = PLAIN) -> Line:
        return Line(f"{name:<{width}} {s:>6} {share:>9} {case:>5}", style)

    for condition, row in conditions_of(document).items():
        lines = [line("Damage", "s", "p·r·v·s", "Case", HEADING)]
        for side in ("port", "starboard"):
            lines += [
                line(
                    one["name"], f"{one['s']:.4f}", f"{probability(one) * one['s']:z.7f}", numbers.get(id(one), MISSING)
                )
                for one in document["damages"]
                if one["condition"] == condition and one["side"] == side
            ]
            lines += [line(f"Σ {side}", "", f"{row[side]:.7f}", style=STRONG), Line("")]
        yield f"Damages at {condition}", [*lines, line("Mean", "", f"{row['A']:.7f}", style=STRONG)]
    if prescribed := document["prescribed_damages"]:
        lines = [
            line(
                one["name"],
                f"{one['s']:.4f}",
                f"{one['required']:g}",
                numbers[id(one)],
                PLAIN if one["met"] else FAILED,
            )
            for one in sorted(prescribed, key=_name_order)
        ]
        yield "Damages of regulations 8 and 9", [line("Damage", "s", "Least s", "Case", HEADING), *lines]


def _name_order(damage: Document) -> tuple[str, int, str]:
    """So that DS/REG8.3.9 comes before DS/REG8.3.10."""
    stem, _, count = damage["name"].rpartition(".")
    return stem, len(count), count


def list_sheets(document: Document, cases: Sequence[Case], name: str) -> Block:
    writer, bookmarks = SheetWriter(), []
    for title, (head, *lines) in _lists(document, cases):
        bookmarks.append((len(writer), title))
        abreast, depth = max((COLUMNS + 3) // (len(head.text) + 3), 1), _BODY - 1
        lines = fitted(lines, COLUMNS)
        columns = [lines[first : first + depth] for first in range(0, len(lines), depth)]
        for first in range(0, len(columns), abreast):
            operators = list(_typed([Line(title, STRONG)]))
            for place, column in enumerate(columns[first : first + abreast]):
                operators += _typed([Line(""), Line(""), head, *column], place * (COLUMNS + 3) // abreast)
            writer.add_page(operators)
    return sheets(writer.content(), len(writer), name, bookmarks)
