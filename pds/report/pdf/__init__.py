"""The report as a PDF for submission, made from a stored result alone."""

from pds.documents import Document
from pds.report.chapters import chapters
from pds.report.figures.canvas import shortened
from pds.report.pdf import costliest, criteria, diagrams, inputs, listings, summary, systems
from pds.report.pdf.blocks import Block, Section, heading
from pds.report.pdf.typesetting import require_typst, typeset

__all__ = ["render_pdf", "require_typst"]

SECTIONS = [
    Section("Verdict", summary.verdict),
    Section("Arrangement", diagrams.arrangement),
    Section("Where the index is lost", diagrams.losses),
    Section("SFAC diagrams", diagrams.sfac),
    Section("The costliest damages", costliest.costliest),
    Section("Inputs", inputs.inputs),
    Section("Regulations 8 and 9", listings.prescribed, new_page=False),
    Section("Systems after flooding", systems.systems, new_page=False),
    Section("Index by zone group", listings.zone_groups, new_page=False),
    Section("Every damage", listings.damages),
]


def render_pdf(document: Document) -> bytes:
    """The A4 report of a result document. It needs the extra `pdf`."""
    require_typst()
    blocks: list[Block] = []
    for section in SECTIONS:
        if content := list(section.blocks(document)):
            blocks += [heading(section.title, level=1, new_page=section.new_page), *content]
        if section.blocks is costliest.costliest:
            blocks += [block for chapter in chapters(document) for block in criteria.chapter_blocks(chapter)]
    return typeset(
        title="Damage stability report",
        name=document["name"],
        header=shortened(document["name"], 60),
        footer=f"Floodline {document['version']}, not approved by any class society",
        cover=list(summary.cover(document)),
        blocks=blocks,
    )
