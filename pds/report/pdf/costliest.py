"""The costliest damages in full, one to a page."""

from collections.abc import Iterator

from pds.documents import Document
from pds.documents.lookup import conditions_of, probability
from pds.report.figures.case import draw_case
from pds.report.pdf.blocks import Block, facts, heading, paragraph, picture, table
from pds.report.pdf.working import (
    Step,
    cost_working,
    flooding_facts,
    probability_working,
    stage_table,
    survival_working,
)
from pds.report.style import limit_words, number

_OVERVIEW, _IN_FULL, _WITH_EQUILIBRIUM = 30, 6, 4


def _distinct(rows: list[Document]) -> list[Document]:
    """The first of each damage: on the other side and at other draughts it mostly tells the same story."""
    firsts: dict[tuple[int, ...], Document] = {}
    for row in rows:
        firsts.setdefault(tuple(row[key] for key in ("first_zone", "last_zone", "barrier", "deck")), row)
    return list(firsts.values())


def _lines(document: Document, row: Document) -> Iterator[Step]:
    yield from flooding_facts(row)
    yield from probability_working(row)
    yield from survival_working(document, row, conditions_of(document)[row["condition"]])
    yield "Limited by", limit_words(row)
    yield cost_working(document, row)


def costliest(document: Document) -> Iterator[Block]:
    rows = [row for row in document["damages"] if row["cost"] > 0.0 and row["condition"] in document["conditions"]]
    if not rows:
        yield paragraph("Every damage has s = 1.")
        return
    rows.sort(key=lambda row: -round(row["cost"], 12))
    shown = _distinct(rows)[:_IN_FULL]
    afloat = _distinct([row for row in rows if row["heel"] is not None])
    shown += [row for row in afloat if row not in shown][:_WITH_EQUILIBRIUM]
    yield paragraph(
        f"These are the {len(rows[:_OVERVIEW])} costliest of the {len(rows):,} damages that take from A. The pages "
        f"that follow work out {len(shown)} in full: the costliest, then the costliest others that have an "
        "equilibrium, each at its worst side and draught. report.html shows every damage in this way."
    )
    yield table(
        ["<Damage", "p·r·v", "s", "Cost to A", "Heel °", "GZmax m", "Range °", "*Limited by"],
        (
            [
                row["name"],
                number(probability(row), 5),
                *(number(row[key], n) for key, n in (("s", 4), ("cost", 5), ("heel", 2), ("gz_max", 3), ("range", 1))),
                limit_words(row),
            ]
            for row in rows[:_OVERVIEW]
        ),
    )
    for row in shown:
        yield heading(row["name"], new_page=True)
        yield picture(draw_case(document, row), "The worst final stage. Profile and plan may be compressed in height.")
        yield facts(_lines(document, row))
        if row["stages"]:
            yield table(*stage_table(row))
