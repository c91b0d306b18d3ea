"""floodline limit-gm"""

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pds.cli.console import calculating, number, particulars, progress_bar, table
from pds.cli.findings import finding_lines, show_reviewed, weigh_findings
from pds.cli.options import AsJson, Jobs, Settings, ShipPath, Strict, open_ship
from pds.cli.table_files import Out, Plot, TableFiles

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _paragraph(text: str) -> list[str]:
    return textwrap.wrap(text, 100, initial_indent="  ", subsequent_indent="  ")


def _verdict(document: dict[str, Any]) -> Iterator[str]:
    if document["verdict"] != "withheld":
        yield f"At these GMs the ship {document['verdict']}."
    elif any(finding["withholds"] for finding in document["findings"]):
        yield "VERDICT WITHHELD at these GMs: they suffice as modelled, but not if the findings below are right."
        yield from _paragraph(
            "A limit leaves no margin, so almost any finding that is worth something withholds its verdict. "
            "Mend or accept the findings before you load to it."
        )
    else:
        yield "VERDICT WITHHELD at these GMs, for the ship file holds guesses."


def _limit(document: dict[str, Any]) -> Iterator[str]:
    free = len(document["conditions"]) - len(document["held"])
    title = "Least GM for damage stability" if free else "The ship file's GMs suffice as modelled"
    yield f"{title}, confirmed by a full run: A = {document['A']:.5f}, R = {document['R']:.5f}"
    yield from table(
        ["<Condition", "Draught m", "GM m", "KG m", "Index", "<Governed by"],
        (
            [name, *(number(row[key]) for key in ("draught", "gm", "kg")), number(row["A"], 5), row["governed_by"]]
            for name, row in document["conditions"].items()
        ),
    )
    if free > 1:
        yield from _paragraph(document["sharing"])
    yield from _verdict(document)


def _each_alone(document: dict[str, Any]) -> Iterator[str]:
    if len(alone := document["gm_alone"]) > 1:
        yield ""
        yield "Least GM of each draught as modelled, with the other two as in the file. Use only one at a time:"
        rows = ([name, "none suffices" if gm is None else number(gm)] for name, gm in alone.items())
        yield from table(["<Condition", "GM m"], rows)


def _envelope(document: dict[str, Any]) -> Iterator[str]:
    points, titles = document["envelope"], document["components"]
    capped = ["greatest_gm"] * any(point["greatest_gm"] is not None for point in points)
    yield ""
    yield "Limiting curve, after free surfaces. Between its draughts, interpolate the GM and not the KG:"
    yield from table(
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

    def own(limit: dict[str, Any]) -> str:
        return "none suffices" if limit["gm"] is None else number(limit["gm"])

    yield ""
    yield "Least GM of each component, m:"
    yield from table(
        ["Draught m", *titles.values()],
        ([number(point["draught"]), *(own(point["components"][name]) for name in titles)] for point in points),
    )


def _loadings(document: dict[str, Any]) -> Iterator[str]:
    if not (loadings := document["loadings"]):
        return
    keys = ("draught", "trim", "gm", "least_gm", "kg", "greatest_kg", "margin")
    yield ""
    yield "The loadings against the curve, after free surfaces:"
    yield from table(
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
            yield from _paragraph(f"{one['name']} has no margin. {one['note']}")


def _describe(document: dict[str, Any]) -> Iterator[str]:
    yield from particulars(document)
    yield ""
    if document["feasible"]:
        yield from _limit(document)
    else:
        yield document["reason"]
        remedy = "Hold fewer conditions, or change" if document["held"] else "Change"
        yield f"{remedy} the subdivision, the openings or the draughts. `floodline run` shows the costliest damages."
    yield from finding_lines(document)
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


def _records(document: dict[str, Any]) -> list[dict[str, Any]]:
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


def _figure(document: dict[str, Any]) -> "Figure":
    from pds.report.figures.limit import plot_limit

    return plot_limit(document)


def limit_gm(
    ship: ShipPath,
    hold: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Keep the file's GM at ds, dp or dl, and find the others. Repeat it."),
    ] = None,
    bottom_damage: Annotated[
        bool, typer.Option("--bottom-damage", help="Let the least GM for damage meet regulation 9 too.")
    ] = False,
    out: Out = None,
    plot: Plot = None,
    jobs: Jobs = None,
    settings: Settings = None,
    strict: Strict = False,
    as_json: AsJson = False,
) -> None:
    """Find the least GM that complies, and the limiting curve."""
    from pds.documents.limits import limit_document
    from pds.index.limit_gm import limiting_gm

    with calculating():
        loaded = open_ship(ship, settings)
        files = TableFiles(out, plot, loaded.sources)
        with progress_bar("Searching") as progress:
            limit = limiting_gm(
                loaded, hold=hold or (), each_alone=True, bottom_damage=bottom_damage, jobs=jobs, progress=progress
            )
        weigh_findings(limit.result)
        with progress_bar("Tracing the limiting curve", measured=False):
            document = limit_document(limit)
    files.write(_records(document), lambda: _figure(document))
    show_reviewed(document, as_json, _describe)
    if strict and not (limit.feasible and limit.result.compliant):
        raise typer.Exit(1)
