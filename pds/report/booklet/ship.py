"""The chapters that put the report's inputs in the order of a submission."""

from collections.abc import Iterator

from pds.documents import Document
from pds.report.booklet.required import NO_WIND_PROFILE, missing
from pds.report.figures.hull import wind_profile
from pds.report.pdf import diagrams, inputs
from pds.report.pdf.blocks import Block, heading, paragraph, picture
from pds.rules.editions import carries_passengers


def dimensions(document: Document) -> Iterator[Block]:
    yield paragraph(inputs.UNITS)
    yield from inputs.particulars(document)
    yield from inputs.repairs(document)


def boundaries(document: Document) -> Iterator[Block]:
    yield from diagrams.arrangement(document)
    yield heading("Subdivision limits")
    yield from inputs.subdivision(document)


def loadings(document: Document) -> Iterator[Block]:
    yield paragraph(
        "ds is the deepest subdivision draught, dp the partial one and dl the light service draught. "
        "The draught is midway between the perpendiculars.",
        small=True,
    )
    yield from inputs.conditions(document)


def wind(document: Document) -> Iterator[Block]:
    corners = document["drawing"]["wind_profile"]
    if corners:
        yield picture(wind_profile(document), "The wind acts on what lies above the waterline.")
    else:
        yield missing(NO_WIND_PROFILE)
    if carries_passengers(document["ship_type"]):
        yield heading("Heeling moments of regulation 7-2", level=3)
        yield from inputs.heeling_moments(document)
    elif corners:
        yield inputs.wind_corners(document)
        yield paragraph("No heeling moment bears on the index, for the ship's type carries no passengers.")
