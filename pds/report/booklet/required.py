"""What a submission must hold, by appendix 1 of the Explanatory Notes, and where the booklet has it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pds.documents import Document
from pds.report.booklet.case_list import shows_lost_cases
from pds.report.pdf.blocks import Block, Cell, anchor, banner, page_of, paragraph, table
from pds.report.style import MISSING, sentence, without_backticks


class Lack(NamedTuple):
    reason: str
    remedy: str


_NOT_STORED = Lack(
    "The result was stored without the booklet's data.", "Run “floodline run SHIP --out DIR --format booklet”."
)
NO_WIND_PROFILE = Lack("The ship file gives no wind profile.", "Give wind.profile, and run again.")
NO_LIMIT = Lack("No GM meets the rules.", "Change the subdivision, the openings or the draughts.")


class Item(NamedTuple):
    """`place` is the title of a heading."""

    name: str
    place: str
    lack: Lack | None = None
    not_applicable: str = ""


def why_absent(document: Document, key: str) -> Lack:
    """Of a part that is stored only for a booklet."""
    if (error := document.get("not_calculated", {}).get(key)) is None:
        return _NOT_STORED
    return Lack(sentence(f"Its calculation failed: {without_backticks(error)}"), "Run again once that is mended.")


def items(document: Document) -> list[Item]:
    def stored(key: str) -> Lack | None:
        return None if document.get(key) else why_absent(document, key)

    def none_given(found: object) -> str:
        return "" if found else "the ship file gives none"

    openings = {opening["kind"] for opening in document["openings"]}
    links = {link["kind"] for link in document["connections"]}
    staged = any(damage["stages"] for key in ("damages", "prescribed_damages") for damage in document[key])
    return [
        Item("Main dimensions", "Main dimensions"),
        Item("Lines plan", "Lines plan", stored("lines")),
        Item("Drawing of the buoyant hull", "Buoyant hull"),
        Item("Hydrostatics", "Hydrostatics", stored("hydrostatics")),
        Item("Cross curves", "Cross curves", stored("cross_curves")),
        Item("Rooms: moulded volume, centroid and permeability", "Rooms"),
        Item("Plan of the watertight boundaries", "Watertight boundaries"),
        Item("Subdivision limits", "Subdivision limits"),
        Item("Openings: coordinates, tightness and rooms", "Openings", None, none_given(openings)),
        Item("Light and deepest loadings", "Loading conditions"),
        Item("Watertight doors and their pressures", "Watertight doors", None, none_given("watertight" in openings)),
        Item("Wind profile", "Wind profile", None if document["drawing"]["wind_profile"] else NO_WIND_PROFILE),
        Item(
            "Cross- and down-flooding devices, with their calculation",
            "Cross- and down-flooding",
            stored("cross_flooding") if document["devices"] else None,
            none_given(links - {"pipe"}),
        ),
        Item("Pipes that can spread flooding", "Pipes", None, none_given("pipe" in openings | links)),
        Item("The damage cases", "The cases"),
        Item("Summary: Ls, draughts, GMs, R and A", "Summary"),
        Item("Contributions to A by zone", "Contributions by zone"),
        Item(
            "Limiting curve", "Limiting curve", stored("limit") or (None if document["limit"]["feasible"] else NO_LIMIT)
        ),
        Item("Contributing cases: extent, factors, position and GZ", "The cases"),
        Item("Each case's critical openings, and each room's floodwater", "The cases", stored("floodwater")),
        Item(
            "Cases with s = 0", "The cases", None, "" if shows_lost_cases(document) else "no passengers or ro-ro space"
        ),
        Item(
            "Stages before cross-flooding and progressive flooding", "The cases", None, "" if staged else "none occur"
        ),
    ]


def missing(lack: Lack) -> Block:
    return banner("MISSING", " ".join(lack), "bad")


def _lacking(document: Document) -> Iterator[tuple[str, Lack]]:
    """The items that are missing for one reason are named together."""
    listed = items(document)
    for lack in dict.fromkeys(item.lack for item in listed):
        if lack:
            yield "; ".join(item.name for item in listed if item.lack == lack), lack


def booklet_warnings(document: Document) -> list[str]:
    return [f"The booklet lacks: {names}. {lack.reason} {lack.remedy}" for names, lack in _lacking(document)]


def incomplete(document: Document) -> Iterator[Block]:
    """For the first page."""
    if texts := [f"Missing: {names}. {lack.reason} {lack.remedy}" for names, lack in _lacking(document)]:
        yield banner("THIS BOOKLET IS INCOMPLETE", " ".join(texts), "bad")


def _row(item: Item) -> list[Cell]:
    if item.lack:
        return [item.name, f"MISSING. {item.lack.reason}", MISSING]
    if item.not_applicable:
        return [item.name, f"Not applicable: {item.not_applicable}", MISSING]
    return [item.name, "Included", page_of(item.place)]


def required_items(document: Document) -> Iterator[Block]:
    listed = items(document)
    yield paragraph(
        "Appendix 1 of the Explanatory Notes to SOLAS chapter II-1 lists what a submission holds. This list follows "
        "a class society's transposition of it. Where an item is not applicable because the ship file gives none, "
        "check that the ship has none."
    )
    flagged = [place for place, item in enumerate(listed) if item.lack]
    yield table(["*Required item", "*Status", "Page"], map(_row, listed), flagged=flagged)


def anchored(blocks: Iterable[Block], document: Document) -> Iterator[Block]:
    """The blocks, with an anchor at each heading to which the table refers."""
    places = {item.place for item in items(document)}
    for block in blocks:
        yield block
        if block["kind"] == "heading" and block["text"] in places:
            yield anchor(block["text"])
