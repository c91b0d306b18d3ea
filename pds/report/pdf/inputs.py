"""What the calculation was given."""

import json
from collections.abc import Iterator

from pds.documents import Document
from pds.documents.lookup import conditions_of
from pds.report.pdf.blocks import Block, facts, heading, numbers, paragraph, table
from pds.report.style import MISSING, in_words, number, purpose_name
from pds.rules.editions import carries_passengers

UNITS = (
    "Units are metres, tonnes and degrees. x runs forward, y to port and z up from the baseline. "
    "Heel is positive to starboard, and trim by the bow."
)


def inputs(document: Document) -> Iterator[Block]:
    yield paragraph(UNITS)
    parts = {
        "Program and files": program,
        "Particulars": particulars,
        "Conditions": conditions,
        "Heeling moments": heeling_moments,
        "Subdivision": subdivision,
        "Rooms": rooms,
        "Openings": openings,
        "Cross-flooding and other connections": connections,
    }
    for title, part in parts.items():
        yield heading(title)
        yield from part(document)
    yield from repairs(document)


def program(document: Document) -> Iterator[Block]:
    overrides = [("Changed by --set", f"{key} = {value}") for key, value in document["overrides"].items()]
    yield facts([("Program", f"Floodline {document['version']}, result format {document['format']}"), *overrides])
    yield table(["*File", "<SHA-256"], ([file["name"], file["sha256"]] for file in document["inputs"]))


def repairs(document: Document) -> Iterator[Block]:
    if texts := document.get("repairs"):
        yield heading("Repairs to the meshes")
        yield from (paragraph(text, small=True) for text in texts)


def particulars(document: Document) -> Iterator[Block]:
    hull, deck = document["hull"], document["bulkhead_deck"]
    persons = f"{document['persons']} aboard, {document['passengers']} passengers"
    yield facts(
        [
            ("Rules", f"{document['edition']}, ship type {document['ship_type']}"),
            ("Subdivision length Ls", f"{document['ls']:.3f} m, from x = {number(document['aft_terminal'])}"),
            ("Length L", f"{document['length']:.3f} m"),
            ("Perpendiculars", f"x = {number(document['ap'])} and {number(document['fp'])}"),
            ("Breadth B", f"{document['breadth']:.3f} m"),
            ("Bulkhead deck", f"z = {number(deck)}"),
            ("Persons", f"{persons}, {document['persons_in_lifeboats']} with places in lifeboats"),
            ("Water density", f"{document['density']:g} t/m³"),
            ("Hull", f"{hull['volume']:.1f} m³, {hull['triangles']:,} triangles"),
            ("In no room", f"{number(document['unassigned_volume'], 1)} m³ within reach of a damage, kept buoyant"),
        ]
    )


def conditions(document: Document) -> Iterator[Block]:
    rows = conditions_of(document)
    yield table(
        ["<Condition", "Displ. t", "Draught m", "Trim m", "KMt m", "KG m", "GM m", "LCG m", "TCG m"],
        (
            [
                name,
                number(row["displacement"], 1),
                *(number(row[key]) for key in ("draught", "trim", "kmt", "kg", "gm", "lcg", "tcg")),
            ]
            for name, row in rows.items()
        ),
    )


def heeling_moments(document: Document) -> Iterator[Block]:
    rows = conditions_of(document)
    if not carries_passengers(document["ship_type"]):
        yield paragraph("None applies, for the ship's type carries no passengers.")
        return
    decimals = {"passengers": 1, "survival_craft": 1, "wind": 1, "wind_area": 1, "wind_lever": 3}
    yield table(
        ["<Condition", "Passengers t m", "Survival craft t m", "Wind t m", "Wind area m²", "Wind lever m"],
        ([name, *(number(row["moments"][key], n) for key, n in decimals.items())] for name, row in rows.items()),
    )
    yield wind_corners(document)


def wind_corners(document: Document) -> Block:
    corners = "; ".join(f"({x:g}, {z:g})" for x, z in document["drawing"]["wind_profile"])
    return paragraph(f"Wind profile (x, z): {corners or 'none is given'}.")


def subdivision(document: Document) -> Iterator[Block]:
    yield paragraph("b is a barrier's distance from the shell, and H a deck's height above the baseline.", small=True)
    yield table(
        ["<Zone", "Aft m", "Forward m", "*b, port m", "*b, starboard m", "*H, upper limits m", "*H, lower limits m"],
        (
            [
                str(zone["zone"]),
                number(zone["aft"]),
                number(zone["forward"]),
                *(numbers(zone[key]) for key in ("b_port", "b_starboard", "upper_decks", "lower_decks")),
            ]
            for zone in document["zones"]
        ),
    )


def rooms(document: Document) -> Iterator[Block]:
    yield paragraph(
        "Moulded volumes and their centroids; μ is the permeability. "
        "A liquid tank with no permeability of its own is also tried at 0.",
        small=True,
    )
    yield table(
        ["No.", "*Room", "<Purpose", "Volume m³", "x m", "y m", "z m", "μ ds", "μ dp", "μ dl"],
        (
            [
                str(place),
                room["name"],
                purpose_name(room["purpose"]) or MISSING,
                number(room["volume"], 2),
                *map(number, room["centroid"]),
                *(number(room["permeability"][draught]) for draught in ("ds", "dp", "dl")),
            ]
            for place, room in enumerate(document["rooms"], start=1)
        ),
    )


def openings(document: Document) -> Iterator[Block]:
    rows = [
        [
            f"O{place}",
            opening["name"],
            in_words(opening["kind"]),
            *map(number, opening["at"]),
            opening["from_room"] or "outside",
            opening["room"] or MISSING,
        ]
        for place, opening in enumerate(document["openings"], start=1)
    ]
    headings = ["<No.", "*Opening", "<Kind", "x m", "y m", "z m", "*From", "*To"]
    yield table(headings, rows) if rows else paragraph("The ship file gives none.")


def connections(document: Document) -> Iterator[Block]:
    if not document["connections"]:
        yield paragraph("The ship file gives none.")
        return
    yield paragraph("S·F is a device's flow area times its velocity reduction factor.", small=True)
    yield table(
        ["*Connection", "<Kind", "*Rooms", "S·F m²", "<Valve", "<Highest point m"],
        (
            [
                link["name"] or MISSING,
                in_words(link["kind"]),
                "; ".join(link["rooms"]),
                number(link["conductance"] if link["kind"] == "cross_flooding" else None, 4),
                "yes" if link["has_valve"] else "no",
                numbers(link["at"] or (), 2),
            ]
            for link in document["connections"]
        ),
    )
    if document["devices"]:
        yield paragraph("The devices as given. Their times are in the stages of each case.", small=True)
        rows = [
            [device["name"], ", ".join(f"{key} = {json.dumps(value)}" for key, value in device["given"].items())]
            for device in document["devices"]
        ]
        yield table(["*Device", "*Given"], rows)
