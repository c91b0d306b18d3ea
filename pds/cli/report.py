"""floodline report"""

from pathlib import Path
from typing import Annotated

import typer

from pds.cli.console import show
from pds.cli.options import AsJson

Formats = Annotated[
    list[str] | None,
    typer.Option(
        "--format",
        metavar="pdf,xlsx,booklet",
        help="Also write report.pdf, cases.xlsx (all is both) or booklet.pdf. It may be repeated.",
    ),
]


def stale_warnings(written: list[Path]) -> list[str]:
    from pds.report.folder import FILES, left_behind

    forms = {name: form for form, name in FILES.items()}
    return [
        f"{path} was not replaced and may show another result. Add --format {forms[path.name]}, or delete it."
        for path in left_behind(written)
    ]


def report(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A result.json, or its folder.", show_default=False)],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to write to. [default: that of RESULT]")
    ] = None,
    formats: Formats = None,
    as_json: AsJson = False,
) -> None:
    """Rebuild the reports from a stored result, without calculating."""
    from pds.report.folder import FILES, write_reports

    source = result / FILES["json"] if result.is_dir() else result
    written, lacking = write_reports(source, source.parent if out is None else out, formats or ())
    document = {"files": list(map(str, written)), "warnings": [*lacking, *stale_warnings(written)]}
    show(document, as_json, lambda shown: [f"Wrote {', '.join(shown['files'])}"])
