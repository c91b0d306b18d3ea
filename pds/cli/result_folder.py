"""What `run`, `intact` and `deterministic` share to check standards and leave a folder of reports."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydro.errors import InputError, errors_in
from pds.cli.console import after_result, calculating, progress_bar, warn
from pds.cli.findings import weigh_findings
from pds.cli.report import stale_warnings

if TYPE_CHECKING:
    from pds.index.attained import Result
    from pds.index.grounding import GroundingResult
    from pds.model.ship import Ship
    from pds.standards.results import StandardResult

Folder = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write result.json, cases.csv and report.html to this folder.")
]


def formats_for(out: Path | None, formats: list[str] | None) -> list[str]:
    from pds.report.folder import chosen_formats

    if formats and out is None:
        raise InputError("--format: there is no folder to write to. Add --out DIR.")
    return chosen_formats(formats or ())


def refuse_bad_folder(out: Path | None, formats: list[str], ship: "Ship") -> None:
    """Before the long wait."""
    from pds.report.folder import result_paths

    if out is not None:
        result_paths(out, formats, ship.sources)


def standard_names(ship: "Ship", given: Sequence[str] = ()) -> list[str]:
    """The ship file's standards and then those given, each once and as it spells itself."""
    from pds.standards.catalogue import find_standard

    with errors_in("--standard"):
        names = [find_standard(name, ship.standards).name for name in (*ship.deterministic.standards, *given)]
    return list(dict.fromkeys(names))


def check_standards(
    ship: "Ship", names: Sequence[str], jobs: int | None, *, with_intact: bool, done: "StandardResult | None" = None
) -> list["StandardResult"]:
    """The intact criteria come first. `done` is not calculated again."""
    from pds.standards import assessment
    from pds.standards.catalogue import INTACT

    results = []
    for name in dict.fromkeys([*[INTACT] * with_intact, *names]):
        if name == INTACT:
            results.append(assessment.intact(ship))
        elif done is not None and name == done.standard:
            results.append(done)
        else:
            with progress_bar("Checking a standard") as progress:
                results.append(assessment.deterministic(ship, name, jobs=jobs, progress=progress))
    return results


def standard_line(summary: dict[str, Any], guessed: list[str]) -> str:
    from pds.report.verdict import standard_verdict

    verdict = standard_verdict(summary, guessed)
    kind = f", type {summary['type']}" if summary["type"] else "" if summary["extents"] else " (intact)"
    return f"{summary['standard']}{kind}: {verdict.status}. {verdict.reason} ({summary['title']})"


def write_folder(
    result: "Result | GroundingResult",
    out: Path,
    formats: list[str],
    standards: Sequence["StandardResult"],
    jobs: int | None,
) -> None:
    """Once the result has been printed."""
    from pds.report.folder import write_reports

    def write() -> None:
        bar = progress_bar("Making the booklet") if "booklet" in formats else nullcontext()
        with calculating(), bar as progress:
            written, lacking = write_reports(result, out, formats, standards, jobs, progress)
        typer.echo(f"Wrote {', '.join(map(str, written))}", err=True)
        warn([*lacking, *stale_warnings(written)])

    after_result(write)


def write_with_index(done: "StandardResult", out: Path, formats: list[str], jobs: int | None) -> None:
    """The folder of `run --out`, with this standard in it."""
    from pds.index.attained import attained_index

    ship = done.ship
    typer.echo("The reports hold the attained index and the intact criteria too; calculating them.", err=True)
    standards = check_standards(ship, standard_names(ship, [done.standard]), jobs, with_intact=True, done=done)
    with progress_bar("Flooding") as progress:
        result = attained_index(ship, jobs=jobs, progress=progress)
    weigh_findings(result, *standards)
    write_folder(result, out, formats, standards, jobs)
