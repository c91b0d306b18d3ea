"""floodline sweep"""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from hydro.errors import InputError
from pds.cli.console import after_result, calculating, progress_bar, show, table
from pds.cli.findings import finding_lines
from pds.cli.options import AsJson, Settings, ShipPath, overrides
from pds.report.sweep_words import COMMON_FINDINGS, best_in_words, best_row, common_findings, sweep_table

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


def _describe(document: dict[str, Any]) -> Iterator[str]:
    rows = document["rows"]
    yield f"{document['name']}: {len(rows)} variant{'s' * (len(rows) > 1)}"
    yield from table(*sweep_table(document))
    if best := best_row(document):
        yield best_in_words(best)
        if common := list(finding_lines(common_findings(best, document))):
            yield from common
            yield f"  {COMMON_FINDINGS}"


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
