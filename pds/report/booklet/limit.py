"""The limiting curve, with what governs it and the margin of each named loading."""

from collections.abc import Iterator

from pds.documents import Document
from pds.report.booklet.required import missing, why_absent
from pds.report.figures.limit import plot_limit
from pds.report.findings import bearing_groups
from pds.report.pdf.blocks import Block, banner, bullets, finding, heading, paragraph, picture, table
from pds.report.style import MISSING, number, sentence, without_backticks


def _curve(limit: Document) -> Iterator[Block]:
    points = limit["envelope"]
    yield heading("The curve", level=3)
    yield paragraph("After free surfaces. Between its draughts, interpolate the GM and not the KG.", small=True)
    yield table(
        ["Draught m", "Trim m", "KMt m", "Least GM m", "Greatest KG m", "*Governed by", "Greatest GM m"],
        (
            [
                *(number(point[key]) for key in ("draught", "trim", "kmt", "gm", "kg")),
                point["governed_by"],
                number(point["greatest_gm"]),
            ]
            for point in points
        ),
        flagged=[place for place, point in enumerate(points) if point["gm"] is None],
    )
    yield heading("The least GM for each set of rules, m", level=3)
    titles = limit["components"]
    yield table(
        ["Draught m", *titles.values()],
        (
            [number(point["draught"]), *(number(point["components"].get(name, {}).get("gm")) for name in titles)]
            for point in points
        ),
    )


def _index(limit: Document) -> Iterator[Block]:
    yield heading("The index at its least GMs", level=3)
    yield paragraph(f"A = {limit['A']:.5f}, R = {limit['R']:.5f}. {limit['sharing']}", small=True)
    yield table(
        ["<Condition", "Draught m", "Trim m", "GM m", "KG m", "Index", "*Governed by"],
        (
            [
                name,
                *(number(row[key]) for key in ("draught", "trim", "gm", "kg")),
                number(row["A"], 5),
                row["governed_by"] or MISSING,
            ]
            for name, row in limit["conditions"].items()
        ),
    )


def _loadings(loadings: list[Document]) -> Iterator[Block]:
    yield heading("Named loadings", level=3)
    yield paragraph("GM and KG are corrected for free surfaces.", small=True)
    yield table(
        ["No.", "*Loading", "Draught m", "Trim m", "KG m", "GM m", "Least GM m", "Margin m", "<Status", "*Governed by"],
        (
            [
                str(place),
                row["name"],
                *(number(row[key]) for key in ("draught", "trim", "kg", "gm", "least_gm", "margin")),
                row["status"],
                row["governed_by"] or MISSING,
            ]
            for place, row in enumerate(loadings, start=1)
        ),
        flagged=[place for place, row in enumerate(loadings) if row["status"] != "within"],
    )
    if notes := [f"{row['name']} has no margin. {row['note']}" for row in loadings if row["note"]]:
        yield bullets(map(without_backticks, notes))


def limiting_curve(document: Document) -> Iterator[Block]:
    if not (limit := document.get("limit")):
        yield missing(why_absent(document, "limit"))
        return
    if not limit["feasible"]:
        yield banner("There is no limiting curve", without_backticks(limit["reason"] or ""), "bad")
    elif limit.get("verdict") == "withheld":
        yield banner(
            "The verdict at these GMs is withheld", "Do not load by this curve until that is settled.", "withheld"
        )
    yield from (finding(group) for group in bearing_groups(limit) if group.withholds)
    if document["method"] == "sampled":
        yield paragraph("The curve rests on the zonal index, not on the sampled one.")
    if limit["envelope"]:
        yield picture(plot_limit(limit), "The least GM and the greatest KG at each draught.")
        yield from _curve(limit)
        yield from _index(limit)
    if limit["loadings"]:
        yield from _loadings(limit["loadings"])
    remarks = {
        "Notes": [*limit["envelope_notes"], *(text for text in limit["warnings"] if text not in document["warnings"])],
        "Not checked for the curve": limit["envelope_not_checked"],
    }
    for title, texts in remarks.items():
        if texts:
            yield heading(title, level=3)
            yield bullets(sentence(without_backticks(text)) for text in texts)
