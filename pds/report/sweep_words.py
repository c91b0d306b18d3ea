"""The rows of a study, in words and as a table."""

from typing import Any

from pds.documents import Document
from pds.report.lines import Table, number, table

COMMON_FINDINGS = "Every row has these findings. What they are worth is given for the row with the highest A."


def shown(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else "-" if value is None else str(value)


def verdict(row: Document, document: Document) -> str:
    if row["error"]:
        return f"INVALID: {row['error'].splitlines()[0]}"
    if row["unmet"]:
        return f"not met: {'; '.join(row['unmet'])}"
    if document["guessed"]:
        return "no verdict, for the file holds guesses"
    return "complies" if row["compliant"] else "WITHHELD"


def _own_findings(row: Document, document: Document) -> str:
    own = [finding for finding in row["findings"] if finding["name"] not in document["common_findings"]]
    return f" [{'; '.join(one['name'] + ' (accepted)' * one['accepted'] for one in own)}]" if own else ""


def sweep_table(document: Document) -> Table:
    rows, indices = document["rows"], ("A", "R", "As", "Ap", "Al")
    return table(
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


def best_row(document: Document) -> Document | None:
    return max((row for row in document["rows"] if row["A"] is not None), key=lambda row: row["A"], default=None)


def best_in_words(best: Document) -> str:
    place = ", ".join(f"{name} = {shown(value)}" for name, value in best["values"].items())
    gap = f", with {best['unassigned_volume']:.1f} m³ in no room" if best["unassigned_volume"] else ""
    withheld = ", but its verdict is withheld" if best["verdict"] == "withheld" else ""
    return f"Highest A: {best['A']:.5f} at {place}{gap}{withheld}. `floodline run` lists what a verdict does not check."


def common_findings(best: Document, document: Document) -> Document:
    """The row, with only the findings that every row has."""
    return best | {"findings": [one for one in best["findings"] if one["name"] in document["common_findings"]]}
