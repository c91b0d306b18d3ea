"""The booklet's chapter on the single cases: how to read them, the list of damages, and the cases themselves."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from pds.documents import Document
from pds.report.booklet.case_list import Case, distinct_cases, shows_lost_cases
from pds.report.booklet.case_pages import case_sheets, list_sheets
from pds.report.booklet.case_text import short_label
from pds.report.booklet.required import missing, why_absent
from pds.report.pdf.blocks import Block, Cell, facts, heading, page_of, paragraph, table
from pds.rules.editions import carries_passengers
from pds.rules.reg7_2_survival import MOMENT_MARGIN, heel_limits, intermediate_heel_limit

_LIST, _SHEETS = "list of damages", "case sheets"


def _scope(document: Document, shown: Sequence[Case]) -> Iterator[Block]:
    total, led = len(document["damages"]), sum(len(case.damages) for case in shown)
    prescribed, share = len(document["prescribed_damages"]), "all" if led == total else f"{led:,} of the"
    yield paragraph(
        "Damages that flood the same rooms in the same stages have one result, which is shown once, as a numbered "
        f"case. There are {len(shown):,} cases, for {share} {total:,} damages of the index"
        + (f" and all {prescribed:,} of regulations 8 and 9" if prescribed else "")
        + ". The list that comes first gives each damage's case, and adds up p·r·v·s."
    )
    yield paragraph(
        "The cases with s = 0 are among them, since the ship carries passengers or has a ro-ro space."
        if shows_lost_cases(document)
        else "A damage with s = 0 adds nothing to A. In a cargo ship with no ro-ro space it is only listed."
    )
    if not document.get("floodwater"):
        yield missing(why_absent(document, "floodwater"))
        yield paragraph(
            "It lacks each room's floodwater and its centroid, and the heights of the critical openings. Of the "
            "immersion angles it has only the first few on each curve."
        )
    if document["method"] == "sampled":
        yield paragraph(
            "The damages are sampled, so p, r and v are counted shares and do not follow from the regulation's "
            "formulas. A submission needs the zonal method."
        )


def _sums(document: Document) -> Iterator[str]:
    for index in (document, *document["further_trims"]):
        terms = " + ".join(f"{row['weight']:g} × {row['A']:.6f}" for row in index["conditions"].values())
        yield f"{terms} = {index['A']:.6f}"


def _key(document: Document) -> Iterator[tuple[str, str]]:
    passenger = carries_passengers(document["ship_type"])
    least, most = heel_limits(passenger)
    yield (
        "Units",
        "Metres, degrees and m³, in the ship's axes, with y to port. Heel is positive to starboard, and trim by the "
        "head. Rooms and openings are numbered as among the inputs.",
    )
    yield (
        "Damage",
        "In DS/SDSP2-3.1.2-1, DS is the condition, SDSP means port and SDSS starboard, 2-3 are the zones, .1 is the "
        "barrier and .2 the deck; -1 is the deck at which a governing lesser extent starts. It reaches b in from the "
        "shell, and from “z from” up to H. The rooms breached are named where they are not simply those flooded."
        + " A merged damage has a line for each span of barriers and decks, with its own r and v."
        * any("spans" in damage for damage in document["damages"]),
    )
    yield (
        "Stage",
        "F marks a stage that is judged as final, and i an intermediate one. The stage that governs s is bold. The "
        "targets are TGZmax and TRange. θv and the working under the table are of the worst final stage.",
    )
    yield (
        "s",
        f"A final stage has s_final · s_mom. s_final = K · (GZmax / TGZmax · Range / TRange)^¼, with each ratio capped "
        f"at 1. K is 1 up to {least:g}° of heel, 0 from {most:g}°, and √(({most:g} − θe) / {most - least:g}) between. "
        + (
            f"s_mom = (GZmax − {MOMENT_MARGIN:g}) · Δ / M_heel, within 0 to 1. "
            if passenger
            else "s_mom is 1 for a cargo ship. "
        )
        + "Where the rules judge intermediate stages, these have the same root, and K is 1 up to "
        f"{intermediate_heel_limit(passenger):g}° and 0 beyond. A stage has s = 0 with no equilibrium, or if an "
        "opening that must then be dry is under water. The case has the least s of its stages.",
    )
    yield (
        "A",
        "A partial index is the mean of Σ p·r·v·s to port and to starboard. "
        f"A = {', and at further trims '.join(_sums(document))}.",
    )
    if water := document.get("floodwater"):
        yield (
            "Critical opening",
            "Of each kind, the first to go under as the ship heels on from equilibrium, with its height above the "
            "water at equilibrium and its immersion angle. “Under” means that it is under water already. If all stay "
            f"dry to {water['last_heel']:g}°, or for as long as she floats, the lowest is given as “dry”. A greater "
            "angle is given where the stage's curve runs on that far. Openings into rooms that are open to the sea do "
            "not count. A number in brackets is the stage.",
        )
        yield (
            "Room",
            "Its permeability, and the volume and centroid of its floodwater at the stage's equilibrium. A star marks "
            "a room that is still filling, and so holds a fixed volume. The others are open to the sea, and “dry” if "
            "they lie above it. A tank is taken as full where that is worse. With no equilibrium there are no figures.",
        )
    yield (
        "Drawings",
        "The profile and the plan, each scaled to fit, show the rooms flooded at the end in blue and the most probable "
        "damage in red. The governing stage has the heavy GZ curve and its range shaded. A red line there is the "
        "opening that ends the range.",
    )


def _shortened_names(document: Document) -> Iterator[Block]:
    rows = [
        [f"{noun} {place + 1}", one["name"]]
        for noun, key in (("Room", "rooms"), ("Opening", "openings"))
        for place, one in enumerate(document[key])
        if short_label(place, one["name"]).endswith("…")
    ]
    if rows:
        yield heading("Names that the cases shorten", level=3)
        yield table(["<Number", "*Whole name"], rows)


def cases(document: Document) -> Iterator[Block]:
    shown = distinct_cases(document)
    yield from _scope(document, shown)
    pages, starts = case_sheets(document, shown, _SHEETS)
    has_damages = bool(document["damages"] or document["prescribed_damages"])
    parts: list[list[Cell]] = [["List of damages", page_of(_LIST)]] if has_damages else []
    for condition, own in groupby(shown, lambda case: case.record["condition"]):
        numbers = [case.number for case in own]
        parts.append([f"Cases {numbers[0]} to {numbers[-1]}, at {condition}", page_of(_SHEETS, starts[numbers[0]])])
    yield table(["*Part", "From page"], parts)
    yield heading("How to read a case", level=3)
    yield facts(_key(document))
    yield from _shortened_names(document)
    if has_damages:
        yield list_sheets(document, shown, _LIST)
    if shown:
        yield pages
