"""cases.xlsx: the tables of a stored result, with numbers as numbers and text never a formula."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from hydro.errors import InputError
from pds.documents import Document
from pds.documents.lookup import conditions_of, probability
from pds.documents.records import Record, records
from pds.report.chapters import governing_check, verdicts
from pds.report.findings import bearing_groups
from pds.report.losses import loss_by_cause, loss_by_zone
from pds.report.style import without_backticks
from pds.report.verdict import WITHHELD, index_verdict, sampling_note

MOST_ROWS = 1_048_575  # Excel's limit, less the header
_WIDEST = 60
_UNITS = {
    key: unit
    for unit, keys in {
        "m": "aft forward b height lower_limit target_gz draught trim gm kg kmt lcg tcg gz_max opening_freeboard "
        "low high penetration water_on_deck free_surface x y z x_min x_max y_min y_max z_min z_max",
        "°": "target_range heel gz_max_heel range range_end downflooding_angle",
        "m³": "volume capacity filling_volume",
        "t": "displacement outflow mass",
        "t m": "heeling_moment passenger_moment wind_moment survival_craft_moment",
        "s": "seconds",
    }.items()
    for key in keys.split()
}
_DECIMALS = {"m": "0.000", "°": "0.00", "m³": "0.00", "t": "0.0", "t m": "0.0", "s": "0", None: "0.00000"}


def finding_rows(judged: Document, label: str) -> Iterator[tuple[str, str]]:
    for group in bearing_groups(judged):
        remedy = f" Remedy: {group.remedy}" * group.is_open
        yield label, f"{group.standing}: {'; '.join(group.names)}. {group.message}{remedy}"


def _summary(document: Document) -> Iterator[tuple[str, Any]]:
    yield "Ship", document["name"]
    found = index_verdict(document)
    words = f"{found.title}. {found.reason}" if found.status == WITHHELD else found.title
    yield "Verdict", "NO VERDICT, for the ship file still holds guesses" if document["guessed"] else words
    yield from finding_rows(document, "Finding")
    for standard, (title, verdict) in zip(document.get("standards", ()), verdicts(document), strict=True):
        yield f"Separate verdict: {standard['standard']}", f"{verdict.status}: {title}. {verdict.reason}"
        yield from finding_rows(standard, f"Finding: {standard['standard']}")
    if not document["in_scope"]:
        yield "Scope", "The rules do not cover this ship, so the verdict is for guidance only."
    if note := sampling_note(document):
        yield "Method", note
    yield "A", document["A"]
    yield "R", document["R"]
    yield from ((f"Partial index at {name}", row["A"]) for name, row in conditions_of(document).items())
    yield "Least partial index allowed", document["partial_floor"]
    yield "R worked out", document["R_working"]
    yield "Rules", f"{document['edition']}, {document['ship_type']}"
    yield "Ls (m)", document["ls"]
    yield "B (m)", document["breadth"]
    yield from (("Warning", without_backticks(text)) for text in document["warnings"])
    yield from (("Not checked", text) for text in document["not_checked"])
    for standard in document.get("standards", ()):
        remarks = {"extents": "Extent", "notes": "Note", "unchecked": "Unchecked", "not_checked": "Not checked"}
        for key, label in remarks.items():
            yield from ((f"{label}: {standard['standard']}", text) for text in standard[key])
    yield from record_rows(document)


def record_rows(document: Document) -> Iterator[tuple[str, Any]]:
    yield "Program", f"Floodline {document['version']}, which no class society has approved"
    yield from ((f"SHA-256 of {file['name']}", file["sha256"]) for file in document["inputs"])
    yield from ((f"--set {key}", value) for key, value in document["overrides"].items())
    yield from (("Repair", text) for text in document.get("repairs", ()))


def _conditions(document: Document) -> Iterator[Record]:
    keys = ("A", "port", "starboard", "weight", "draught", "trim", "displacement", "kg", "gm", "kmt", "lcg", "tcg")
    for name, row in conditions_of(document).items():
        moments = {
            f"{cause.removesuffix('s')}_moment": row["moments"][cause]
            for cause in ("passengers", "wind", "survival_craft")
        }
        yield {"condition": name} | {key: row[key] for key in keys} | moments


def _standard_case(case: Document) -> Record:
    state = ("heel", "draught", "trim", "gm", "gz_max", "range", "water_on_deck", "outflow", "downflooding_angle")
    check = governing_check(case)
    return (
        {key: case[key] for key in ("name", "condition", "met", "governing")}
        | {key: check[key] for key in ("stage", "relation", "required", "actual", "margin", "unit")}
        | {key: case[key] for key in ("side", "aft", "forward", "compartments", "outcome", *state)}
        | {key: "; ".join(case[key]) for key in ("full_tanks", "rooms")}
    )


def _standard_sheets(document: Document) -> Iterator[tuple[str, list[Record]]]:
    criteria, loadings, tanks = [], [], []
    figures = ("displacement", "draught", "trim", "lcg", "tcg", "kg", "gm", "free_surface", "heeling_moment")
    judged = ("name", "relation", "required", "actual", "margin", "unit", "met", "condition", "case", "stage")
    for number, standard in enumerate(document.get("standards", ()), start=1):
        # Excel bars some characters from a sheet's name, and takes 31. The number keeps the names apart.
        title = f"{number} {re.sub(r'[^A-Za-z0-9 ._-]', '_', standard['standard'])}"[:31]
        yield title, [_standard_case(case) for case in standard["cases"]]
        own = {"standard": standard["standard"]}
        criteria += [own | {key: check[key] for key in judged} for check in standard["criteria"]]
        for name, row in standard["conditions"].items():
            loadings.append(own | {"condition": name} | {key: row[key] for key in figures})
            for tank in row["tanks"]:
                contents = {key: tank[key] for key in ("room", "fill", "volume", "mass")}
                tanks.append(own | {"condition": name} | contents | dict(zip("xyz", tank["centroid"], strict=True)))
    shared = {"Criteria": criteria, "Loadings": loadings, "Tanks": tanks}
    yield from ((name, rows) for name, rows in shared.items() if rows)


def _sheets(document: Document) -> dict[str, list[Record]]:
    return {
        "Summary": [{"item": item, "value": value} for item, value in _summary(document)],
        "Requirements": document["requirements"],
        "Conditions": list(_conditions(document)),
        "Damages": [row | {"contribution": 0.5 * probability(row) * row["s"]} for row in records(document)],
        "Stages": records(document, "stages"),
        "Regulations 8 and 9": records(document, "prescribed_damages"),
        "Loss by cause": [{"cause": row.label, "loss": row.loss} for row in loss_by_cause(document)],
        "Loss by zone": [row._asdict() | {"zone": row.zone or "left out"} for row in loss_by_zone(document)],
        "Rooms": records(document, "rooms"),
        "Openings": records(document, "openings"),
        **dict(_standard_sheets(document)),
    }


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would pass this through as its own markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text, style)


def _width(heading: str, values: Sequence[Any]) -> int:
    longest = max((len(value) for value in values if isinstance(value, str)), default=0)
    return min(max(len(heading) + 4, longest + 2, 10), _WIDEST)  # the filter's button takes room too


def _write_sheet(book: Any, name: str, rows: list[Record]) -> None:
    if len(rows) > MOST_ROWS:
        raise InputError(
            f"cases.xlsx: the sheet {name} would have {len(rows):,} rows, more than Excel takes. "
            "Leave xlsx out, and use cases.csv or result.json."
        )
    sheet = book.add_worksheet(name)
    if not rows:
        sheet.write_string(0, 0, "This ship has none.")
        return
    header = book.add_format({"bold": True, "bg_color": "#E4E8ED", "bottom": 1})
    layout = {"text_wrap": True, "align": "left", "valign": "top"} if name == "Summary" else {}
    for column, key in enumerate(rows[0]):
        unit, values = _UNITS.get(key), [row.get(key) for row in rows]
        heading = f"{key} ({unit})" if unit else key
        decimal, text = (book.add_format(layout | {"num_format": form}) for form in (_DECIMALS[unit], "@"))
        sheet.set_column(column, column, 110 if layout and column else _width(heading, values))
        _write_text(sheet, 0, column, heading, header)
        for row, value in enumerate(values, start=1):
            if isinstance(value, float):
                sheet.write_number(row, column, value, decimal)
            elif isinstance(value, int):
                sheet.write(row, column, value)
            elif value:
                # Excel shows a long text as #### in a cell that is formatted as text.
                _write_text(sheet, row, column, str(value), text if len(str(value)) < 256 else book.add_format(layout))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), len(rows[0]) - 1)


def render_workbook(document: Document) -> bytes:
    return workbook_of(_sheets(document))


def workbook_of(sheets: dict[str, list[Record]]) -> bytes:
    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # the same result gives the same bytes
    for name, rows in sheets.items():
        _write_sheet(book, name, rows)
    book.close()
    return content.getvalue()
