"""Findings in the terminal."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from pds.cli.console import progress_bar, show
from pds.report.findings import ACCEPTED, ASIDE, FindingGroup, finding_groups

if TYPE_CHECKING:
    from pds.index.attained import Result
    from pds.index.grounding import GroundingResult
    from pds.model.findings.kinds import Finding
    from pds.standards.results import StandardResult

WEIGHING = "Weighing the findings"
# The remarks that say what a finding of each code says.
_REPEATS = {
    "no-room": r"m³ .*of the hull.* in no room",
    "no-openings": r"^No unprotected opening is given",
    "stray-opening": r"lies away from the hull\.",
}


def weigh_findings(*results: "Result | GroundingResult | StandardResult") -> "list[Finding]":
    """A result calculates its findings when first asked, and that may take as long as it did itself."""
    with progress_bar(WEIGHING, measured=False):
        return [finding for result in results for finding in result.findings]


def group_lines(groups: Iterable[FindingGroup]) -> Iterator[str]:
    for group in groups:
        yield f"  {group.standing}:"
        yield from (f"    {name}" for name in group.names)
        yield f"      {group.message}"
        yield f"      Remedy: {group.remedy}"


def how_to_accept(name: str) -> str:
    entry = f"accept = [{json.dumps(name, ensure_ascii=False)}]"
    return f"  If the ship really is as modelled, accept a finding by its name under [rules]: {entry}"


def finding_lines(document: dict[str, Any]) -> Iterator[str]:
    """A blank line and the findings, or nothing."""
    groups = finding_groups(document)
    if not groups:
        return
    yield ""
    yield "Findings in the model:"
    opened = [group for group in groups if group.is_open]
    yield from group_lines(opened)
    for standing in (ACCEPTED, ASIDE):
        if names := [name for group in groups if group.standing == standing for name in group.names]:
            yield f"  {standing}: {'; '.join(names)}"
    if opened:
        yield how_to_accept(opened[0].names[0])


def show_reviewed(document: dict[str, Any], as_json: bool, describe: Callable[[dict[str, Any]], Iterable[str]]) -> None:
    """As `show`. In words, a remark that a finding repeats is left out."""
    if not as_json:
        said = [_REPEATS[code] for code in _REPEATS.keys() & {finding["code"] for finding in document["findings"]}]
        document = document | {
            key: [text for text in document[key] if not any(re.search(words, text) for words in said)]
            for key in document.keys() & {"warnings", "notes", "not_checked"}
        }
    show(document, as_json, describe)
