"""One case, with the working of p, r, v and s, as lines of plain text."""

from collections.abc import Iterator

from pds.documents import Document
from pds.documents.lookup import conditions_of, probability, spans_in_words
from pds.report.lines import Table, table
from pds.report.style import limit_words, number
from pds.report.working import span_totals, survival_steps

Step = tuple[str, str]


def _span_working(row: Document) -> Iterator[Step]:
    spans = row["spans"]
    for place, span in enumerate(spans, start=1):
        r, v = (span[key][1] - span[key][0] for key in "rv")
        mark = f" {place}" if len(spans) > 1 else ""
        depths = f"b = {span['b'][0]:.3f} to {span['b'][1]:.3f} m from the {row['side']} shell"
        top = f"{span['height'][1]:.2f} m" if span["v"][1] < 1.0 else "the top"
        yield f"r{mark}", f"{span['r'][1]:.6f} − {span['r'][0]:.6f} = {r:z.6f} for {depths}"
        yield (
            f"v{mark}",
            f"{span['v'][1]:.6f} − {span['v'][0]:.6f} = {v:.6f} for H = {span['height'][0]:.2f} m to {top}",
        )
    for step in span_totals(row):
        yield step.symbol, f"{step.numbers.replace('·', '×')} = {step.value:z.6f}"


def extent_working(row: Document) -> Iterator[Step]:
    """r and v of a damage."""
    bottom = "the keel" if row["lower_limit"] is None else f"z = {row['lower_limit']:.2f} m"
    if row.get("spans"):
        yield "Spans", f"{', and '.join(spans_in_words(row))}; open from {bottom}"
        yield from _span_working(row)
        return
    yield (
        "r",
        f"{row['r']:.6f} for depth interval {row['barrier']} from the {row['side']} shell, to b = {row['b']:.3f} m",
    )
    yield "v", f"{row['v']:.6f} for height interval {row['deck']}, to H = {row['height']:.2f} m; open from {bottom}"


def survival_working(document: Document, row: Document, condition: Document) -> Iterator[Step]:
    for step in survival_steps(document, row, condition):
        result = " = ".join(filter(None, (step.numbers.replace("·", "×"), number(step.value, 4))))
        yield step.symbol.replace("_", " "), f"{result}, {step.remark}" if step.remark else result


def flooding_facts(row: Document) -> Iterator[Step]:
    yield "Breached", "; ".join(row["rooms"]) or "no room"
    if further := [name for name in row["flooded"] if name not in row["rooms"]]:
        yield "Also flooded", "; ".join(further)
    if row["full_tanks"]:
        yield "Tanks taken as full", "; ".join(row["full_tanks"])
    if row["heel"] is not None:
        position = f"draught {number(row['draught'])} m, trim {number(row['trim'])} m, heel {number(row['heel'], 2)}°"
        yield "Equilibrium", f"{position}, GM {number(row['gm'])} m"


def probability_working(row: Document) -> Iterator[Step]:
    first, last = row["first_zone"], row["last_zone"]
    zones = f"zone {first}" if first == last else f"zones {first} to {last}"
    yield "p", f"{row['p']:.6f} for {zones}, x = {row['aft']:z.2f} to {row['forward']:z.2f} m"
    yield from extent_working(row)
    yield "p·r·v", f"{row['p']:.6f} × {row['r']:.6f} × {row['v']:.6f} = {probability(row):.6f}"


def cost_working(document: Document, row: Document) -> Step:
    weight = conditions_of(document)[row["condition"]]["weight"]
    return "Cost to A", f"½ × {weight:g} × {probability(row):.6f} × (1 − {row['s']:.4f}) = {row['cost']:.6f}"


def stage_table(row: Document) -> Table:
    decimals = {"seconds": 0, "draught": 3, "trim": 3, "heel": 2, "gz_max": 3, "range": 1, "s": 4}
    units = ["Time\ns", "Draught\nm", "Trim\nm", "Heel\n°", "GZmax\nm", "Range\n°"]
    return table(
        ["*Stage", "<Judged as", *units, "s", "*Limited by"],
        (
            [
                stage["name"],
                "final" if stage["final"] else "intermediate",
                *(number(stage[key], places) for key, places in decimals.items()),
                limit_words(stage),
            ]
            for stage in row["stages"]
        ),
    )
