"""The words and tables of a grounding index, made once for the terminal and every report."""

from collections.abc import Iterator
from typing import NamedTuple

from pds.documents import Document
from pds.report.style import limit_words, number
from pds.rules.bottom_densities import VARIABLES

TITLE = "Grounding index"
BANDS = {
    "by_position": ("Lost along the ship", "Centre of the breach, x m"),
    "by_penetration": ("Lost by penetration", "Height above the keel m"),
    "by_length": ("Lost by length of breach", "Length m"),
}


class Table(NamedTuple):
    """A heading that starts with < is of short text, and one with * of text that may wrap."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    note: str = ""


def figures(document: Document) -> str:
    low, high = document["A_interval"]
    return f"A = {document['A']:z.5f}, from {low:z.5f} to {high:z.5f} at 95 % confidence."


def basis(document: Document) -> Iterator[str]:
    drawn, missed = document["breaches"], document["breaches"] - document["struck"]
    yield (
        f"{drawn:,} breaches were drawn with seed {document['seed']}, on Lpp {document['fp'] - document['ap']:.3f} m, "
        f"B {document['breadth']:.3f} m and D {document['depth']:.3f} m."
    )
    yield f"{missed:,} of them ({100 * missed / drawn:.1f} %) miss the hull and are left out."
    yield f"The rest make {document['damage_count']:,} damages, with {document['solver_failures']:,} solver failures."


def conditions(document: Document) -> Table:
    decimals = {"draught": 3, "trim": 3, "displacement": 1, "kg": 3, "gm": 3, "weight": 1, "A": 5}
    return Table(
        "At each draught",
        ["<Condition", "Draught m", "Trim m", "Displacement t", "KG m", "GM m", "Weight", "Index"],
        [[name, *(number(row[key], n) for key, n in decimals.items())] for name, row in document["conditions"].items()],
    )


def _loss_cells(row: Document) -> list[str]:
    mean_s = 1.0 - row["loss"] / row["probability"] if row["probability"] else None
    return [number(row["probability"], 5), number(mean_s), number(row["loss"], 5)]


def _some(rooms: list[str], most: int) -> str:
    return ", ".join(rooms[:most]) + f" and {len(rooms) - most} more" * (len(rooms) > most) or "none"


def losses(document: Document, most_rooms: int, most_named: int) -> Iterator[Table]:
    """Where the index is lost, unless it is 1. `most_named` bounds the rooms that are named for a damage."""
    if not document["costliest"]:
        return
    columns = ["Probability", "Mean s", "Cost to A"]
    for key, (title, variable) in BANDS.items():
        rows = [[f"{row['low']:z.2f} to {row['high']:z.2f}", *_loss_cells(row)] for row in document["losses"][key]]
        yield Table(title, [variable, *columns], rows)
    yield Table(
        "The rooms whose breaches cost most",
        ["*Room", *columns],
        [[row["room"], *_loss_cells(row)] for row in document["losses"]["by_room"][:most_rooms] if row["loss"] > 0.0],
        "A breach counts for every room that it opens, so these costs overlap.",
    )
    yield Table(
        "The damages that cost most",
        ["<Damage", "Probability", "s ds", "s dp", "s dl", "Cost to A", "<Limited by", "*Rooms opened"],
        [
            [
                row["name"],
                number(row["probability"], 5),
                *(number(row[f"s_{name}"]) for name in ("ds", "dp", "dl")),
                number(row["cost"], 5),
                limit_words(row),
                _some(row["rooms"], most_named),
            ]
            for row in document["costliest"]
        ],
        "A damage is all the breaches that open the same rooms. Its limit is that at its worst draught.",
    )


def inputs(document: Document) -> Iterator[Table]:
    yield Table(
        "Densities",
        ["<Variable", "<Fraction of", "<Source", "*Points (fraction, density)"],
        [
            [
                words.capitalize(),
                scale,
                "The user's own" if name in document["own_densities"] else "IMO, tankers",
                " ".join(f"({at:g}, {density:g})" for at, density in document["densities"][name]),
            ]
            for name, (words, scale) in VARIABLES.items()
        ],
    )
    files = [[file["name"], file["sha256"]] for file in document["inputs"]]
    yield Table("Files", ["*File", "<SHA-256"], files)
    if document["overrides"]:
        yield Table(
            "Values that replaced the ship file's", ["<Key", "*Value"], [*map(list, document["overrides"].items())]
        )


ASSUMPTIONS = (
    "A breach is a rectangle in plan. Its height is taken from the lowest point of the hull at each x. It enters only "
    "by shell that is under water at ds.",
    "The ship floats free after the breach, in calm water. The ground carries none of her weight.",
    "s and the weights of the draughts are borrowed from the rules for collision damage.",
    "No class society or flag state has approved this program.",
)
