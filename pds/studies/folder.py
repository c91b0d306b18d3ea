"""The tables and the plot that a study leaves in its folder."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlsxwriter

from hydro.io.files import write_together
from pds.documents import Document, to_json
from pds.report.charts.studies import plot_of
from pds.report.csv_files import to_csv


def _cells(row: Document) -> Iterator[tuple[str, Any]]:
    for key, value in row.items():
        if key == "values":
            # A parameter may be called R or A.
            yield from ((f"{name} (varied)" if name in row else name, item) for name, item in value.items())
        elif key == "least_gm":
            yield from ((f"least_gm.{name}", item) for name, item in value.items())
        elif key == "findings":
            yield key, "; ".join(one["name"] + " (accepted)" * one["accepted"] for one in value)
        elif key == "constraints":
            yield from value.items()
        elif key != "set":
            yield key, "; ".join(value) if isinstance(value, list) else value


def _workbook(records: list[dict[str, Any]]) -> bytes:
    columns = list(dict.fromkeys(key for record in records for key in record))
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        sheet, index = book.add_worksheet("Variants"), book.add_format({"num_format": "0.00000"})
        bold = book.add_format({"bold": True})
        for column, key in enumerate(columns):
            is_index = key in ("A", "R", "As", "Ap", "Al", "partial_floor")
            sheet.set_column(column, column, max(12, len(key) + 4), index if is_index else None)
            sheet.write_string(0, column, key, bold)
            for line, value in enumerate((record.get(key) for record in records), start=1):
                # Plain `write` would take {=...} for a formula.
                if value != "":
                    (sheet.write_string if isinstance(value, str) else sheet.write)(line, column, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(records), len(columns) - 1)
    return content.getvalue()


def study_csv(document: Document) -> bytes:
    return to_csv([dict(_cells(row)) for row in document["rows"]])


def write_study(document: Document, folder: Path, stem: str) -> list[Path]:
    records = [dict(_cells(row)) for row in document["rows"]]
    contents = {"json": to_json(document).encode(), "csv": study_csv(document), "xlsx": _workbook(records)}
    contents["png"] = plot_of(document)
    paths = [folder / f"{stem}.{kind}" for kind in contents]
    write_together(dict(zip(paths, contents.values(), strict=True)))
    return paths
