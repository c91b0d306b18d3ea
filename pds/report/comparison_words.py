"""A comparison with another program's listing, in words and tables."""

from collections.abc import Iterator
from itertools import groupby

from pds.documents import Document
from pds.report.lines import Heading, Line, Table, number, table

_SECTIONS = {
    "particulars": "Particulars",
    "condition": "Conditions",
    "zone": "Subdivision",
    "case": "Cases",
    "hydrostatics": "Hydrostatics",
    "kn": "Cross curves",
    "gz": "GZ",
    "capacity": "Capacities",
}
_FACTORS = ("A", "R", "p", "p·r", "p·r·v", "r", "v", "s", "s_final", "s_mom", "s_intermediate", "A from the cases")
_MOST_ROWS, _MOST_CASES, _MOST_FINDINGS = 60, 5, 8
_MOST_CASE_ROWS = 20
_LEAST_SHOWN = 5e-6


def _row_table(rows: list[Document]) -> Table:
    def cells(row: Document) -> list[str]:
        decimals = 5 if row["quantity"] in _FACTORS else 0 if row["quantity"] in ("N1", "N2") else 3
        verdict = {True: "", False: "DIFFERS", None: "not judged"}[row["agrees"]]
        figures = (number(row[key], decimals) for key in ("listed", "calculated", "difference", "tolerance"))
        return [row["item"], row["quantity"], *figures, verdict]

    return table(["<", "<", "Listing", "Floodline", "Difference", "Tolerance", "<"], map(cells, rows))


def _section(kind: str, rows: list[Document], order: dict[str, int], rest: str, everything: bool) -> Iterator[Line]:
    differing = [row for row in rows if row["agrees"] is False]
    yield Heading(f"{_SECTIONS[kind]}: {len(differing)} of {len(rows)} values differ.")
    most = _MOST_CASE_ROWS if kind == "case" else _MOST_ROWS
    if not everything and len(rows) > most:
        rows = sorted(differing, key=lambda row: order.get(row["item"], 0))[:most]
    if rows:
        yield _row_table(rows)
    if len(rows) < len(differing):
        yield f"  and {len(differing) - len(rows)} more. {rest}"


def _cause(cause: Document, cases: dict[str, Document]) -> Iterator[Line]:
    yield Heading(f"{cause['title']}: {cause['amount']:+z.5f}")
    yield from (f"  {finding}" for finding in cause["findings"][:_MOST_FINDINGS])
    if len(cause["findings"]) > _MOST_FINDINGS:
        yield f"  --json has {len(cause['findings']) - _MOST_FINDINGS} more such findings."
    rows = []
    for one in (one for one in cause["cases"][:_MOST_CASES] if abs(one["amount"]) >= _LEAST_SHOWN):
        case = cases[one["name"]]
        if cause["cause"] == "s":
            cells = [number(case[key]) for key in ("s_listed", "s_recomputed", "s_calculated")]
            cells.append(f"{case['s_cause']} {case['opening'] or ''}")
        else:
            cells = ["only here" if not case["listed_name"] else "" if case["name"] else "only listed"]
        rows.append([one["name"], f"{one['amount']:+.5f}", *cells])
    if rows:
        headings = ["s listed", "from its curve", "s here", "<Cause"] if cause["cause"] == "s" else ["<"]
        yield table(["<Case", "In A", *headings], rows)


def _explanation(document: Document) -> Iterator[Line]:
    from pds.comparison.matching import CASE_CAUSES

    names, sides = document["conditions"], document["sides"]
    what = "A" if len(names) == 3 else f"The weighted share of {' and '.join(names)} in A"
    yield Heading(
        f"{what}{f', {sides[0]} side,' if len(sides) == 1 else ''} is {document['A_listed']:.5f} in the listing and "
        f"{document['A_calculated']:.5f} here. The difference is {document['A_difference']:+z.5f}."
    )
    always = CASE_CAUSES if document["cases"] else ()
    causes = [one for one in document["explanation"] if one["cause"] in always or abs(one["amount"]) >= _LEAST_SHOWN]
    if causes:
        amounts = ([one["title"], f"{one['amount']:+z.5f}", len(one["cases"]) or ""] for one in causes)
        yield table(["<Cause", "In A", "Cases"], amounts)
    cases = {case["listed_name"]: case for case in document["cases"]}
    cases |= {case["name"]: case for case in document["cases"]}
    for cause in causes:
        if cause["findings"] or any(abs(one["amount"]) >= _LEAST_SHOWN for one in cause["cases"][:1]):
            yield from _cause(cause, cases)


def comparison_lines(document: Document, rest: str, *, everything: bool = False) -> Iterator[Line]:
    """The verdict comes first. `rest` says where to find the rows that a long table leaves out."""
    rows = document["rows"]
    yield document["verdict"]
    if document["explanation"]:
        yield from _explanation(document)
    order = {case["name"] or case["listed_name"]: n for n, case in enumerate(document["cases"])}
    for kind, section in groupby(rows, lambda row: row["kind"]):
        yield from _section(kind, list(section), order, rest, everything)
