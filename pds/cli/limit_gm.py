"""floodline limit-gm"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pds.cli.console import calculating, particulars, printed, progress_bar
from pds.cli.findings import finding_lines, show_reviewed, weigh_findings
from pds.cli.options import AsJson, Jobs, Settings, ShipPath, Strict, open_ship
from pds.cli.table_files import Out, Plot, TableFiles
from pds.report.limit_words import curve_lines, least_gm_lines, limit_records, limit_verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _describe(document: dict[str, Any]) -> Iterator[str]:
    yield from particulars(document)
    yield ""
    yield from printed([*least_gm_lines(document), *limit_verdict(document)])
    yield from finding_lines(document)
    yield from printed(curve_lines(document))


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
    files.write(limit_records(document), lambda: _figure(document))
    show_reviewed(document, as_json, _describe)
    if strict and not (limit.feasible and limit.result.compliant):
        raise typer.Exit(1)
