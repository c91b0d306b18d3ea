"""The sections that are mostly pictures."""

from collections.abc import Iterator

from pds.documents import Document
from pds.documents.lookup import conditions_of
from pds.report.figures import plot_losses, plot_p1s, plot_sfac
from pds.report.figures.arrangement import SECTIONS_ACROSS, draw_sheet, row_heights
from pds.report.losses import loss_by_cause, loss_by_zone
from pds.report.pdf.blocks import Block, heading, paragraph, picture, table
from pds.report.style import MISSING, number

_SHEET = 8.1  # inches of views that fit a page, below a heading and above the legend


def arrangement(document: Document) -> Iterator[Block]:
    plans, sections = document["drawing"]["plans"][::-1], document["drawing"]["sections"]
    profile_height, plan_height, section_height = row_heights(document)
    first, later = (max(1, int(space / plan_height)) for space in (_SHEET - profile_height, _SHEET))
    caption = (
        "Rooms are numbered as in the table of rooms, where there is space. "
        "Openings are on the plan nearest their height, and barriers on the one nearest ds."
    )
    yield picture(draw_sheet(document, profile=True, plans=plans[:first], sections=()), caption)
    for start in range(first, len(plans), later):
        yield picture(draw_sheet(document, profile=False, plans=plans[start : start + later], sections=()), caption)
    per_sheet = SECTIONS_ACROSS * int(_SHEET / section_height)
    for start in range(0, len(sections), per_sheet):
        sheet = draw_sheet(document, profile=False, plans=(), sections=sections[start : start + per_sheet])
        yield picture(sheet, "Sections at the middle of each zone, looking forward: port is on the left.")


def losses(document: Document) -> Iterator[Block]:
    yield picture(plot_losses(document), "What A lacks of 1. Causes that are openings are hatched.")
    yield picture(plot_p1s(document), "The loss of each damage before weighting. The highest points cost most.")
    yield heading("By cause", new_page=True)
    yield paragraph(
        "A damage's whole loss goes to what takes most from its s, or to the opening that is to blame for that. "
        "Of two openings that go under together only one is named, and both must be raised. "
        "Raising an opening wins back at most this much, for another limit may follow.",
        small=True,
    )
    total = number(1.0 - document["A"], 5)
    causes = [
        [
            row.label,
            number(row.loss, 5),
            str(len(row.damages) or MISSING),
            document["damages"][row.damages[0]]["name"] if row.damages else MISSING,
        ]
        for row in loss_by_cause(document)
    ]
    yield table(["*Cause", "Lost index", "Damages", "<The costliest"], [*causes, ["1 − A", total, "", ""]])
    yield heading("By zone")
    yield paragraph("A damage's loss is shared equally among its zones.", small=True)
    conditions = document["conditions"]
    columns = [{row.zone: row.loss for row in loss_by_zone(document, name)} for name in conditions]
    zones = [
        [
            str(row.zone or "Left out by max_zones"),
            number(row.aft, 2),
            number(row.forward, 2),
            *(number(column.get(row.zone, 0.0), 5) for column in columns),
            number(row.loss, 5),
        ]
        for row in loss_by_zone(document)
    ]
    sums = ["Sum", "", "", *(number(1.0 - row["A"], 5) for row in conditions.values()), total]
    yield table(["<Zone", "Aft m", "Forward m", *(f"At {name}" for name in conditions), "From A"], [*zones, sums])


def sfac(document: Document) -> Iterator[Block]:
    yield paragraph(
        "A triangle is the damage to one zone, and a parallelogram that to a group of zones. Each is divided from "
        "the shell on the left to the centreline on the right, and by decks upward.",
        small=True,
    )
    for condition in conditions_of(document):
        for side in ("port", "starboard"):
            yield picture(plot_sfac(document, condition, side), f"s of every damage to {side} at {condition}.")
