"""The heads of water on watertight doors."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from damage.flooding.cross_flooding import GRAVITY
from pds.documents import Document
from pds.documents.lookup import probability
from pds.report.figures.views import water_level
from pds.report.pdf.blocks import Block, paragraph, table
from pds.report.style import MISSING, number, stage_words

_SAME_DEPTH = 0.005  # m: a stored case is solved more closely than the search solved it


class Head(NamedTuple):
    """The greatest depth of a point under water, which is negative if it stays dry, and where that arises."""

    depth: float
    case: Document
    stage: Document


def greatest_heads(document: Document, points: list[list[float]]) -> list[Head | None]:
    """Over every stage of the contributing and prescribed cases. None if not one of them floats."""
    contributing = [case for case in document["damages"] if probability(case) * case["s"] > 0.0]
    afloat = [
        (case, stage)
        for case in (*contributing, *document["prescribed_damages"])
        for stage in case["stages"] or [case]
        if stage["heel"] is not None
    ]
    if not afloat:
        return [None] * len(points)
    planes = {key: np.array([stage[key] for _, stage in afloat]) for key in ("draught", "trim", "heel")}
    aft, forward = document["drawing"]["marks"]
    slant = np.sqrt(1.0 + (planes["trim"] / (forward - aft)) ** 2 + np.tan(np.radians(planes["heel"])) ** 2)
    heads: list[Head | None] = []
    for x, y, z in points:
        depths = (water_level(document, planes, x, y) - z) / slant
        worst = int(depths.round(6).argmax())
        heads.append(Head(float(depths[worst]), *afloat[worst]))
    return heads


def _row(document: Document, place: int, door: Document, head: Head | None) -> list[str]:
    deck = document["bulkhead_deck"]
    to_deck = None if deck is None else max(0.0, deck - door["at"][2])
    depth, governing = None, MISSING
    if head is not None:
        depth, stage = max(0.0, head.depth), stage_words(head.stage["name"]) if head.case["stages"] else "final"
        governing = f"{head.case['name']}, {stage}, heel {head.stage['heel']:z.1f}°" if depth else "stays dry"
    tried = [one for one in document.get("door_heads", ()) if one["opening"] == place - 1]
    other = max(tried, key=lambda one: one["depth"], default=None)
    if other and other["depth"] > (depth or 0.0) + _SAME_DEPTH:
        depth, start = (
            other["depth"],
            "the keel" if other["lower_limit"] is None else f"z = {other['lower_limit']:z.2f}",
        )
        governing = f"{other['damage']}, but from {start} up, heel {other['heel']:z.1f}°"
    greater = max(depth or 0.0, to_deck or 0.0)
    figures = (number(depth), governing, number(to_deck), number(document["density"] * GRAVITY * greater, 1))
    return [f"O{place}", door["name"], *(number(value, 2) for value in door["at"]), *figures]


def doors(document: Document) -> Iterator[Block]:
    listed = {n: one for n, one in enumerate(document["openings"], start=1) if one["kind"] == "watertight"}
    if not listed:
        yield paragraph("The ship file gives no opening of the kind watertight.")
        return
    others = (
        "The full extent and every lesser extent of a contributing damage count, each with the tank filling that "
        "gives its s. Another filling may give a greater head."
        if "door_heads" in document
        else "Of a damage's lesser extents and tank fillings, only the one that gives its s is taken, and another "
        "may give a greater head."
    )
    yield paragraph(
        "The damage head is the greatest depth of the opening's given point, which should be its sill, below any "
        "final or intermediate waterplane of the cases that contribute to A and of those of regulations 8 and 9. "
        f"{others} "
        "The head is measured along the true vertical, whether or not a room beside the door is flooded. "
        f"The deck head is the height of the bulkhead deck, z = {number(document['bulkhead_deck'])} m, above the "
        f"point. The pressure is {document['density']:g} t/m³ × {GRAVITY} m/s² × the greater head. "
        "The strength of the doors is not checked."
    )
    heads = greatest_heads(document, [door["at"] for door in listed.values()])
    yield table(
        ["<No.", "*Door", "x m", "y m", "z m", "Damage\nhead m", "*Governing case", "Deck\nhead m", "Pressure\nkPa"],
        (_row(document, *pair, head) for pair, head in zip(listed.items(), heads, strict=True)),
    )
