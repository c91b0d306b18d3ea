"""floodline limit-gm"""

import textwrap
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from pds.cli.console import calculating, number, particulars, progress_bar, table
from pds.cli.findings import finding_lines, show_reviewed, weigh_findings
from pds.cli.options import AsJson, Jobs, Settings, ShipPath, Strict, open_ship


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
    if not document["feasible"]:
        return
    yield ""
    yield "Limiting curve, with the IS Code's general intact criteria (not its weather criterion):"
    keys = ("draught", "trim", "kmt", "damage_gm", "intact_gm", "gm", "kg")
    yield from table(
        ["Draught m", "Trim m", "KMt m", "Damage GM m", "Intact GM m", "Least GM m", "Greatest KG m", "<Governed by"],
        ([*(number(row[key]) for key in keys), row["governed_by"]] for row in document["curve"]),
    )


def limit_gm(
    ship: ShipPath,
    hold: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Keep the file's GM at ds, dp or dl, and find the others. Repeat it."),
    ] = None,
    bottom_damage: Annotated[bool, typer.Option("--bottom-damage", help="Also meet regulation 9.")] = False,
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
        with progress_bar("Searching") as progress:
            limit = limiting_gm(
                loaded, hold=hold or (), each_alone=True, bottom_damage=bottom_damage, jobs=jobs, progress=progress
            )
        weigh_findings(limit.result)
    show_reviewed(limit_document(limit), as_json, _describe)
    if strict and not (limit.feasible and limit.result.compliant):
        raise typer.Exit(1)
