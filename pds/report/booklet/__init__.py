"""The damage stability booklet for a class society, made from a stored result alone."""

from collections.abc import Iterator

from pds.documents import Document
from pds.report.booklet import cases, doors, hull, limit, passages, required, ship
from pds.report.booklet.required import booklet_warnings
from pds.report.pdf import criteria, inputs, listings, render, summary, systems
from pds.report.pdf.blocks import Block, Section, facts, heading, paragraph, section_blocks

__all__ = ["booklet_warnings", "render_booklet"]


def _cover(document: Document) -> Iterator[Block]:
    yield from required.incomplete(document)
    yield from summary.cover(document)
    yield from inputs.program(document)


def _summary(document: Document) -> Iterator[Block]:
    yield facts([("Subdivision length Ls", f"{document['ls']:.3f} m")])
    yield from summary.verdict(document)
    yield heading("Contributions by zone")
    yield from listings.zone_groups(document)


def _prescribed(document: Document) -> Iterator[Block]:
    """Every case has its own entry later, so only those that could decide the verdict are listed."""
    if document["prescribed_damages"]:
        yield paragraph("Any cases with s below 1 are listed here. The last chapter has every case in full.")
    short = [row for row in document["prescribed_damages"] if row["s"] < 1.0 or not row["met"]]
    yield from listings.prescribed(document | {"prescribed_damages": short})


SECTIONS = [
    Section("Required items", required.required_items),
    Section("Main dimensions", ship.dimensions, new_page=False),
    Section("Lines plan", hull.lines_plan),
    Section("Hydrostatics and cross curves", hull.hydrostatics),
    Section("Rooms", inputs.rooms),
    Section("Watertight boundaries", ship.boundaries),
    Section("Openings", inputs.openings, new_page=False),
    Section("Loading conditions", ship.loadings, new_page=False),
    Section("Watertight doors", doors.doors, new_page=False),
    Section("Wind profile", ship.wind, new_page=False),
    Section("Cross- and down-flooding", passages.devices, new_page=False),
    Section("Pipes", passages.pipes, new_page=False),
    Section("Summary", _summary),
    Section("Limiting curve", limit.limiting_curve),
    Section("Regulations 8 and 9", _prescribed, new_page=False),
    Section("Systems after flooding", systems.systems),
    Section(None, criteria.standards),
    Section("The cases", cases.cases),
]


def render_booklet(document: Document) -> bytes:
    """It needs the extra `pdf`."""
    blocks = required.anchored(section_blocks(SECTIONS, document), document)
    return render(document, "Damage stability booklet", _cover(document), blocks)
