"""floodline run --hazard grounding"""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pds.cli import result_folder
from pds.cli.console import progress_bar, table
from pds.cli.findings import finding_lines, show_reviewed, weigh_findings
from pds.report.grounding import content

if TYPE_CHECKING:
    from pds.model.ship import Ship

_MOST_ROOMS, _MOST_NAMED = 10, 3


def _describe(document: dict[str, Any]) -> Iterator[str]:
    yield f"{document['name']} ({document['ship_type']})"
    yield ""
    yield f"{content.TITLE}: {content.figures(document)}"
    yield from textwrap.wrap(f"NO VERDICT. {document['note']}", 110)
    yield from (f"  {line}" for line in content.basis(document))
    yield from finding_lines(document)
    for part in (content.conditions(document), *content.losses(document, _MOST_ROOMS, _MOST_NAMED)):
        yield ""
        yield f"{part.title}:"
        yield from table([heading.replace("*", "<") for heading in part.headings], part.rows)
        if part.note:
            yield f"  {part.note}"
    if not document["costliest"]:
        yield ""
        yield "Every damage has s = 1."


def run_grounding(
    ship: "Ship", sample: dict[str, int], out: Path | None, formats: list[str], jobs: int | None, as_json: bool
) -> None:
    from pds.documents.grounding import grounding_summary
    from pds.index.grounding import grounding_index

    with progress_bar("Flooding") as progress:
        result = grounding_index(ship, **sample, jobs=jobs, progress=progress)
    weigh_findings(result)
    if out is not None:
        result_folder.write_folder(result, out, formats, (), jobs)
    show_reviewed(grounding_summary(result), as_json, _describe)
