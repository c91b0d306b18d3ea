"""The report as a PDF for submission, made from a stored result alone."""

from collections.abc import Iterable

from pds.documents import Document
from pds.report.figures.canvas import shortened
from pds.report.pdf import costliest, criteria, diagrams, inputs, listings, summary, systems
from pds.report.pdf.blocks import Block, Section, section_blocks
from pds.report.pdf.typesetting import require_typst, typeset

__all__ = ["render", "render_pdf", "require_typst"]

SECTIONS = [
    Section("Verdict", summary.verdict),
    Section("Arrangement", diagrams.arrangement),
    Section("Where the index is lost", diagrams.losses),
    Section("SFAC diagrams", diagrams.sfac),
    Section("The costliest damages", costliest.costliest),
    Section(None, criteria.standards),
    Section("Inputs", inputs.inputs),
    Section("Regulations 8 and 9", listings.prescribed, new_page=False),
    Section("Systems after flooding", systems.systems, new_page=False),
    Section("Index by zone group", listings.zone_groups, new_page=False),
    Section("Every damage", listings.damages),
]


def render(document: Document, title: str, cover: Iterable[Block], blocks: Iterable[Block]) -> bytes:
    require_typst()
    return typeset(
        title=title,
        name=document["name"],
        header=shortened(document["name"], 60),
        footer=f"Floodline {document['version']}, not approved by any class society",
        cover=list(cover),
        blocks=list(blocks),
    )


def render_pdf(document: Document) -> bytes:
    """The A4 report of a result document. It needs the extra `pdf`."""
    return render(document, "Damage stability report", summary.cover(document), section_blocks(SECTIONS, document))
