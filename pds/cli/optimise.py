"""floodline optimise"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from pds.cli.console import number, progress_bar, show, table
from pds.cli.findings import finding_lines
from pds.cli.options import AsJson, Settings, ShipPath, Strict, overrides
from pds.cli.sweep import Cores, Scheduler, finish, ranges, resumable
from pds.report.sweep_words import shown, verdict


def _comparison(document: dict[str, Any]) -> Iterator[list[str]]:
    given, best = document["given"], document["best"]
    for name, values in document["axes"].items():
        before, after = given["values"][name], best["values"][name]
        remark = "unchanged" if before == after else "at a bound" if after in (values[0], values[-1]) else ""
        yield [name, shown(before), shown(after), f"{values[0]:g} to {values[-1]:g}", remark]
    for key in ("A", "R", "As", "Ap", "Al"):
        yield [key, number(given[key], 5), number(best[key], 5), "", ""]
    if best["discount"]:
        yield ["A, less the findings' growth", number(given["A"], 5), number(best["A"] - best["discount"], 5), "", ""]
    for name, gm in best["least_gm"].items():
        yield [f"Least GM at {name}", number(given["least_gm"].get(name)), number(gm), "", ""]
    if best["least_gm"]:
        yield ["Required GM, weighted", number(given["required_gm"]), number(best["required_gm"]), "", ""]
    for text, measured in best["constraints"].items():
        yield [text, number(given["constraints"].get(text), 2), number(measured, 2), "", ""]


def _describe(announced: list[str], document: dict[str, Any]) -> Iterator[str]:
    rows, given, best = document["rows"], document["given"], document["best"]
    refused = [row["error"] or row["rejected"] for row in rows if row["error"] or row["rejected"]]
    aim = "the least required GM" if document["objective"] == "gm" else "the highest A"
    yield f"{document['name']}: {len(rows)} layouts tried for {aim}, with seed {document['seed']}."
    if refused:
        yield f"{len(refused)} were invalid or not allowed. The first: {refused[0].splitlines()[0]}"
    if flattered := sum(row["discount"] > 0.0 for row in rows):
        yield f"In {flattered} layouts a finding is worth more than in the given one. That does not count as gain."
    if not document["settled"]:
        yield "The evaluations ran out before the search settled. More --evaluations may find a better layout."
    if given["rejected"]:
        yield f"The given layout is not allowed: {given['rejected']}"
    if best is None:
        yield "NO LAYOUT that was tried is allowed, so no ship file was written. Widen the bounds or ease a constraint."
        return
    yield from table(["<", "Given", "Best", "<Bounds", "<"], _comparison(document))
    if not document["changes"]:
        yield "Nothing changed: no layout that was tried beats the given one."
    yield f"The best layout, at the ship file's GMs: {verdict(best, document)}."
    yield "The arrangement rules, such as the position of the collision bulkhead, are not checked."
    yield from (note for note in document["notes"] if note not in announced)
    yield f"Wrote {document['file']}"
    yield from finding_lines(best)


def optimise(
    ship: ShipPath,
    free: Annotated[
        list[str] | None,
        typer.Option(
            "--free",
            metavar="KEY=LOW:HIGH[:STEP]",
            help="A parameter, a dotted key or a plane (x@30) that may move. Repeat it. "
            "[default: the file's [optimise] table, else the transverse bulkheads]",
        ),
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(metavar="CONSTRAINT", help='Such as "volume(liquid) >= 95%" or "each length(Hold*) >= 12".'),
    ] = None,
    objective: Annotated[
        str | None, typer.Option(metavar="A|gm", help="Maximise A, or minimise the required GM. [default: A]")
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, metavar="S", help="Of the search. [default: 0]")] = None,
    evaluations: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="The most layouts to try. [default: 500]")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="A folder for the best ship file, the tables and a plot, or a new file's name ending in .toml. "
            "[default: the best ship file alone, beside SHIP]",
        ),
    ] = None,
    jobs: Cores = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    strict: Strict = False,
    as_json: AsJson = False,
) -> None:
    """Move bulkheads and decks to raise A or lower the required GM."""
    from pds.studies import optimising
    from pds.studies.best_file import is_file_name
    from pds.studies.documents import optimum_document

    announced: list[str] = []

    def announce(note: str) -> None:
        typer.echo(note, err=True)
        announced.append(note)

    with resumable(), progress_bar("Layouts") as progress:
        optimum = optimising.optimise(
            ship,
            ranges("--free", free or []),
            overrides(settings),
            keep=keep or (),
            objective=objective,
            seed=seed,
            evaluations=evaluations,
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            announce=announce,
        )
    document = optimum_document(optimum)
    finish(document, None if out is None or is_file_name(out) else out, "optimise")
    show(document, as_json, partial(_describe, announced))
    if strict and not (optimum.best and optimum.best.compliant):
        raise typer.Exit(1)
