"""The least GM and the limiting curve, in words and tables."""

from collections.abc import Iterator

from pds.documents import Document
from pds.report.lines import Heading, Line, Paragraph, number, table


def limit_verdict(document: Document) -> Iterator[Line]:
    if not document["feasible"]:
        yield document["reason"]
        remedy = "Hold fewer conditions, or change" if document["held"] else "Change"
        yield f"{remedy} the subdivision, the openings or the draughts. `floodline run` shows the costliest damages."
    elif document["verdict"] != "withheld":
        yield f"At these GMs the ship {document['verdict']}."
    elif any(finding["withholds"] for finding in document["findings"]):
        yield "VERDICT WITHHELD at these GMs: they suffice as modelled, but not if the findings below are right."
        yield Paragraph(
            "A limit leaves no margin, so almost any finding that is worth something withholds its verdict. "
            "Mend or accept the findings before you load to it."
        )
    else:
        yield "VERDICT WITHHELD at these GMs, for the ship file holds guesses."


def least_gm_lines(document: Document) -> Iterator[Line]:
    if not document["feasible"]:
        return
    free = len(document["conditions"]) - len(document["held"])
    title = "Least GM for damage stability" if free else "The ship file's GMs suffice as modelled"
    yield f"{title}, confirmed by a full run: A = {document['A']:.5f}, R = {document['R']:.5f}"
    yield table(
        ["<Condition", "Draught m", "GM m", "KG m", "Index", "<Governed by"],
        (
            [name, *(number(row[key]) for key in ("draught", "gm", "kg")), number(row["A"], 5), row["governed_by"]]
            for name, row in document["conditions"].items()
        ),
    )
    if free > 1:
        yield Paragraph(document["sharing"])


def _each_alone(document: Document) -> Iterator[Line]:
    if len(alone := document["gm_alone"]) > 1:
        yield Heading(
            "Least GM of each draught as modelled, with the other two as in the file. Use only one at a time:"
        )
        rows = ([name, "none suffices" if gm is None else number(gm)] for name, gm in alone.items())
        yield table(["<Condition", "GM m"], rows)


def _envelope(document: Document) -> Iterator[Line]:
    points, titles = document["envelope"], document["components"]
    capped = ["greatest_gm"] * any(point["greatest_gm"] is not None for point in points)
    yield Heading("Limiting curve, after free surfaces. Between its draughts, interpolate the GM and not the KG:")
    yield table(
        [
            "Draught m",
            "Trim m",
            "KMt m",
            "Least GM m",
            "Greatest KG m",
            *["Greatest GM m"] * len(capped),
            "<Governed by",
        ],
        (
            [*(number(point[key]) for key in ("draught", "trim", "kmt", "gm", "kg", *capped)), point["governed_by"]]
            for point in points
        ),
    )
    if causes := dict.fromkeys(filter(None, (point["greatest_governed_by"] for point in points))):
        yield f"  The greatest GM is set by {'; '.join(causes)}."
    if any(point["gm"] is None for point in points):
        yield "  Where no limit is given, no GM meets every component. Do not interpolate toward such a draught."

    def own(limit: Document) -> str:
        return "none suffices" if limit["gm"] is None else number(limit["gm"])

    yield Heading("Least GM of each component, m:")
    yield table(
        ["Draught m", *titles.values()],
        ([number(point["draught"]), *(own(point["components"][name]) for name in titles)] for point in points),
    )


def _loadings(document: Document) -> Iterator[Line]:
    if not (loadings := document["loadings"]):
        return
    keys = ("draught", "trim", "gm", "least_gm", "kg", "greatest_kg", "margin")
    yield Heading("The loadings against the curve, after free surfaces:")
    yield table(
        [
            "<Loading",
            "Draught m",
            "Trim m",
            "GM m",
            "Least m",
            "KG m",
            "Greatest m",
            "Margin m",
            "<Status",
            "<Governed by",
        ],
        (
            [one["name"], *(number(one[key]) for key in keys), one["status"], one["governed_by"] or ""]
            for one in loadings
        ),
    )
    for one in loadings:
        if one["note"]:
            yield Paragraph(f"{one['name']} has no margin. {one['note']}")


def curve_lines(document: Document) -> Iterator[Line]:
    yield from _each_alone(document)
    if document["feasible"]:
        yield from _envelope(document)
    yield from _loadings(document)
    lacking = document["envelope_lacking"]
    if remarks := [
        *(f"NOT CHECKED: {item}." for item in lacking),
        *(f"Note: {note}" for note in document["envelope_notes"]),
        *(f"Not checked: {item}." for item in document["envelope_not_checked"] if item not in lacking),
    ]:
        yield ""
        yield from remarks


def limit_records(document: Document) -> list[Document]:
    """A row for each point of the curve, and then one for each loading."""
    points = [
        {"row": "curve", "name": None}
        | {key: value for key, value in point.items() if key != "components"}
        | {f"{name} {key}": own[key] for name, own in point["components"].items() for key in ("gm", "governed_by")}
        for point in document["envelope"]
    ]
    rows = [*points, *({"row": "loading", **loading} for loading in document["loadings"])]
    rows = [row | {"lacking": "; ".join(document["envelope_lacking"])} for row in rows]
    return rows or [{"row": "curve", "note": document["reason"]}]
