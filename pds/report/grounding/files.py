"""The page, the PDF and the workbook of a grounding index."""

import base64
from collections.abc import Iterator
from typing import Any

from pds.documents import Document
from pds.documents.records import records
from pds.report.figures.canvas import figure_bytes
from pds.report.figures.grounding import grounding_losses
from pds.report.findings import bearing_groups
from pds.report.grounding import content
from pds.report.html import render_plain_page
from pds.report.pdf import blocks, render
from pds.report.style import without_backticks
from pds.report.workbook import finding_rows, record_rows, workbook_of

_MOST_ROOMS, _MOST_NAMED = 20, 40
_CAPTION = "The ship at ds, and the breaches by their centre, penetration and length."


def _html(document: Document) -> bytes:
    return render_plain_page(
        "grounding.html",
        result=document,
        content=content,
        findings=bearing_groups(document),
        losses=list(content.losses(document, _MOST_ROOMS, _MOST_NAMED)),
        picture=base64.b64encode(figure_bytes(grounding_losses(document), "png")).decode(),
        caption=_CAPTION,
    )


def _table(table: content.Table) -> Iterator[blocks.Block]:
    yield blocks.heading(table.title)
    if table.note:
        yield blocks.paragraph(table.note, small=True)
    yield blocks.table(table.headings, table.rows)


def _chapters(document: Document) -> Iterator[blocks.Block]:
    yield blocks.heading("Where the index is lost", level=1, new_page=True)
    yield blocks.picture(grounding_losses(document), _CAPTION)
    for table in (content.conditions(document), *content.losses(document, _MOST_ROOMS, _MOST_NAMED)):
        yield from _table(table)
    yield blocks.heading("Inputs and assumptions", level=1)
    yield blocks.bullets([*map(without_backticks, document["warnings"]), *content.ASSUMPTIONS])
    for table in content.inputs(document):
        yield from _table(table)


def _pdf(document: Document) -> bytes:
    cover = [
        blocks.banner("NO VERDICT", f"{content.figures(document)} {document['note']}", "withheld"),
        blocks.paragraph(" ".join(content.basis(document))),
        *map(blocks.finding, bearing_groups(document)),
    ]
    return render(document, content.TITLE, cover, _chapters(document))


def _summary(document: Document) -> Iterator[tuple[str, Any]]:
    yield "Ship", document["name"]
    yield "Verdict", f"None. {document['note']}"
    yield content.TITLE, document["A"]
    yield from zip(("At least, at 95 % confidence", "At most"), document["A_interval"], strict=True)
    yield from ((f"Index at {name}", row["A"]) for name, row in document["conditions"].items())
    yield "Sample", " ".join(content.basis(document))
    yield from finding_rows(document, "Finding")
    yield from (("Warning", without_backticks(text)) for text in document["warnings"])
    yield from (("Assumption", text) for text in content.ASSUMPTIONS)
    yield from record_rows(document)


def _workbook(document: Document) -> bytes:
    return workbook_of(
        {
            "Summary": [{"item": item, "value": value} for item, value in _summary(document)],
            "Damages": records(document),
            **{f"Loss {key.replace('_', ' ')}": rows for key, rows in document["losses"].items()},
            "Rooms": records(document, "rooms"),
        }
    )


RENDERERS = {"html": _html, "pdf": _pdf, "xlsx": _workbook}
