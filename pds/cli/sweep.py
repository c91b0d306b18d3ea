"""floodline sweep"""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from hydro.errors import InputError
from pds.cli.console import after_result, calculating, number, progress_bar, show, table
from pds.cli.findings import finding_lines
from pds.cli.options import AsJson, Settings, ShipPath, overrides

Cores = Annotated[int | None, typer.Option(min=1, max=1024, metavar="N", help="Cores to use. [default: all]")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Calculate on this dask scheduler's workers: tcp://HOST:8786.")
]


def ranges(option: str, texts: list[str]) -> dict[str, str]:
    found = {}
    for text in texts:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not (key and equals and values):
            raise InputError(f"{option} {text:.200}: write KEY=FROM:TO:STEP, such as udeck=1.6:6.6:0.5.")
        if key in found:
            raise InputError(f"{option} {key}: it is given twice. Give all its values at once, separated by commas.")
        found[key] = values
    return found


@contextmanager
def quiet_dask() -> Iterator[None]:
    """Dask writes pages about a lost scheduler or other versions, which a study reports in one line."""
    from pds.studies.cluster import VERSION_TABLE

    logged = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", VERSION_TABLE)
            yield
    finally:
        logging.disable(logged)


@contextmanager
def resumable() -> Iterator[None]:
    try:
        with calculating(), quiet_dask():
            yield
    except KeyboardInterrupt:
        typer.echo("Interrupted. Run the same command to go on from the finished rows.", err=True)
        raise typer.Exit(130) from None


def finish(document: dict[str, Any], folder: Path | None, stem: str) -> None:
    if document["resumed"]:
        typer.echo(f"Resumed: {document['resumed']} finished rows were taken from an earlier run.", err=True)
    if folder is not None:
        from pds.studies.folder import write_study

        after_result(lambda: typer.echo(f"Wrote {', '.join(map(str, write_study(document, folder, stem)))}", err=True))


def shown(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else "-" if value is None else str(value)


def verdict(row: dict[str, Any], document: dict[str, Any]) -> str:
    if row["error"]:
        return f"INVALID: {row['error'].splitlines()[0]}"
    if row["unmet"]:
        return f"not met: {'; '.join(row['unmet'])}"
    if document["guessed"]:
        return "no verdict, for the file holds guesses"
    return "complies" if row["compliant"] else "WITHHELD"


def _own_findings(row: dict[str, Any], document: dict[str, Any]) -> str:
    own = [finding for finding in row["findings"] if finding["name"] not in document["common_findings"]]
    return f" [{'; '.join(one['name'] + ' (accepted)' * one['accepted'] for one in own)}]" if own else ""


def _describe(document: dict[str, Any]) -> Iterator[str]:
    rows, indices = document["rows"], ("A", "R", "As", "Ap", "Al")
    yield f"{document['name']}: {len(rows)} variant{'s' * (len(rows) > 1)}"
    yield from table(
        [*document["axes"], *indices, "<Verdict"],
        (
            [
                *map(shown, row["values"].values()),
                *(number(row[key], 5) for key in indices),
                verdict(row, document) + _own_findings(row, document) + (" (has warnings)" if row["warnings"] else ""),
            ]
            for row in rows
        ),
    )
    if valid := [row for row in rows if row["A"] is not None]:
        best = max(valid, key=lambda row: row["A"])
        place = ", ".join(f"{name} = {shown(value)}" for name, value in best["values"].items())
        gap = f", with {best['unassigned_volume']:.1f} m³ in no room" if best["unassigned_volume"] else ""
        withheld = ", but its verdict is withheld" if best["verdict"] == "withheld" else ""
        yield (
            f"Highest A: {best['A']:.5f} at {place}{gap}{withheld}. "
            "`floodline run` lists what a verdict does not check."
        )
        if common := [finding for finding in best["findings"] if finding["name"] in document["common_findings"]]:
            yield from finding_lines(best | {"findings": common})
            yield "  Every row has these findings. What they are worth is given for the row with the highest A."


def sweep(
    ship: ShipPath,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=FROM:TO:STEP",
            help="A parameter, a dotted key, a plane (x@30) or gm (all three), and a range or a list. "
            "Repeat it for a grid.",
        ),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write CSV, XLSX, JSON and a plot here, and resume from here.")
    ] = None,
    jobs: Cores = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Calculate A over a range or a grid of values."""
    from pds.studies import sweeping
    from pds.studies.documents import sweep_document

    axes = ranges("--vary", vary)
    with resumable(), progress_bar("Variants") as progress:
        result = sweeping.sweep(
            ship, axes, overrides(settings), folder=out, jobs=jobs, scheduler=scheduler, progress=progress
        )
    document = sweep_document(result)
    finish(document, out, "sweep")
    show(document, as_json, _describe)
