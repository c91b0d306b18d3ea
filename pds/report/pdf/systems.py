"""The chapter on regulation 8-1."""

from collections.abc import Iterator

from pds.documents import Document
from pds.report import systems as words
from pds.report.pdf.blocks import Block, bullets, heading, paragraph, table
from pds.report.style import sentence


def systems(document: Document) -> Iterator[Block]:
    if "systems" not in document:
        return
    yield paragraph(f"{words.scope(document)} {words.METHOD}")
    yield table(words.SYSTEM_HEADINGS, words.system_rows(document), flagged=words.failing(document, "systems"))
    yield heading("Each compartment", level=3)
    rows = words.compartment_rows(document)
    yield table(words.COMPARTMENT_HEADINGS, rows, flagged=words.failing(document, "compartments"))
    yield heading("Not checked", level=3)
    yield bullets(map(sentence, document["systems"]["not_checked"]))
