"""The damage stability booklet for a class society, made from a stored result alone."""

from pds.documents import Document
from pds.report.pdf import inputs, render, summary
from pds.report.pdf.blocks import Section, section_blocks

# The pages of the single cases come last, as a Section that yields `sheets` and, for the table of required items,
# `anchor`s named "cases", "lost cases" and "stages".
SECTIONS = [
    Section("Inputs", inputs.inputs),
    Section("Summary", summary.verdict),
]


def render_booklet(document: Document) -> bytes:
    """It needs the extra `pdf`."""
    return render(document, "Damage stability booklet", summary.cover(document), section_blocks(SECTIONS, document))
