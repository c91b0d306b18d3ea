"""The long tables: every damage, the zone groups and the cases of regulations 8 and 9."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from pds.documents import Document
from pds.documents.lookup import blocks_of, conditions_of, probability
from pds.report.pdf.blocks import Block, heading, listing, paragraph, table
from pds.report.style import MISSING, number

# Rows of one listing; about 700 pages.
MOST_ROWS = 60_000
_ROOMS_WIDTH = 110
_POSITION = ["Draught\nm", "Trim\nm", "Heel\n°", "GM\nm", "GZmax\nm", "Range\n°"]
_LIMITS = {"none": "", "gz_max": "GZmax", "solver_failed": "SOLVER FAILED"}
_KEY = (
    "Set is the set of rooms breached, as defined at the end of this section. "
    "O and a number is the opening to blame, as numbered in the table of openings. "
    f"{MISSING} means that there is no equilibrium."
)


def _spans(numbers: Iterable[int]) -> str:
    """
    >>> _spans([7, 1, 2, 3, 5])
    '1-3, 5, 7'
    """
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


class _Key:
    """Numbers that stand for names, which are too long for these tables."""

    def __init__(self, document: Document) -> None:
        self._rooms = {room["name"]: place for place, room in enumerate(document["rooms"], start=1)}
        self._openings = {opening["name"]: place for place, opening in enumerate(document["openings"], start=1)}
        self._sets: dict[frozenset[str], int] = {}

    def room_set(self, row: Document) -> str:
        return str(self._sets.setdefault(frozenset(row["rooms"]), len(self._sets) + 1))

    def limit(self, row: Document) -> str:
        cause = str(_LIMITS.get(row["limited_by"], row["limited_by"]))
        return f"{cause} O{self._openings[row['limiting_opening']]}" if row["limiting_opening"] else cause

    def definitions(self) -> Iterator[Block]:
        rows = [
            ["" if line_number else f"{place}:", line]
            for rooms, place in self._sets.items()
            for line_number, line in enumerate(
                textwrap.wrap(
                    _spans(map(self._rooms.__getitem__, rooms)) or "none", _ROOMS_WIDTH, break_on_hyphens=False
                )
            )
        ]
        yield heading("Sets of rooms")
        yield paragraph("Rooms are numbered as in the table of rooms. Connections may flood further rooms.", small=True)
        yield listing(["Set", "<Rooms breached"], rows)


def _position(row: Document) -> list[str]:
    decimals = {"draught": 3, "trim": 3, "heel": 2, "gm": 3, "gz_max": 3, "range": 1}
    return [number(row[key], places) for key, places in decimals.items()]


def _blocks(row: Document) -> Iterator[str]:
    """The spans of a merged damage, as in its name: barriers, then decks."""
    for block in blocks_of(row):
        yield ".".join(f"{first}-{last}" if first < last else str(first) for first, last in block)


def _with_spans(row: Document, line: list[str]) -> Iterator[list[str]]:
    """Each further span has a line of its own, which keeps the column narrow."""
    first, *further = _blocks(row)
    yield [line[0], first, *line[1:]]
    yield from (["", block, *[""] * (len(line) - 1)] for block in further)


def _omission(rows: list[Document], kept: str) -> Iterator[Block]:
    if len(rows) > MOST_ROWS:
        yield paragraph(
            f"This listing is incomplete: it holds the {MOST_ROWS:,} {kept} of {len(rows):,} rows. "
            "The stored result, result.json, has them all."
        )


def damages(document: Document) -> Iterator[Block]:
    rows, key = document["damages"], _Key(document)
    yield from _omission(rows, "most probable")
    if len(rows) > MOST_ROWS:
        kept = sorted(range(len(rows)), key=lambda i: -probability(rows[i]))[:MOST_ROWS]
        rows = [rows[i] for i in sorted(kept)]
    yield paragraph(
        "In a name such as DS/SDSP2-3.1.2-1, DS is the condition, SDSP means port and SDSS starboard, 2-3 are the "
        "zones, .1 is the barrier from the shell and .2 the deck above the water; -1 is the deck at which a "
        "governing lesser extent starts. b is the depth from the shell and H the height above the baseline. "
        f"The floating position, GZmax and range are those of the worst final stage. {_KEY}"
    )
    merged = any("spans" in row for row in rows)
    if merged:
        yield paragraph(
            "Damages that open the same rooms are merged, and have the name, b and H of the deepest. "
            "Spans gives the barriers and decks that each stands for: 1-3.2 is barriers 1 to 3 at deck 2."
        )
    groups = defaultdict(list)
    for row in rows:
        groups[row["condition"], row["side"]].append(row)
    headings = ["<Damage", "Set", "b\nm", "H\nm", *_POSITION, "p", "r", "v", "s", "p·r·v·s", "<Limited\nby"]
    if merged:
        headings.insert(1, "<Spans")
    for name, condition in conditions_of(document).items():
        yield heading(f"Condition {name}")
        for side in ("port", "starboard"):
            lines = [
                [
                    row["name"],
                    key.room_set(row),
                    number(row["b"], 2),
                    number(row["height"], 2),
                    *_position(row),
                    number(row["p"], 5),
                    *(number(row[factor], 4) for factor in "rvs"),
                    number(probability(row) * row["s"], 6),
                    key.limit(row),
                ]
                for row in groups[name, side]
            ]
            yield heading(f"Damage to {side}: {len(lines):,} rows, Σ p·r·v·s = {condition[side]:.5f}", level=3)
            if merged:
                lines = [part for pair in zip(groups[name, side], lines, strict=True) for part in _with_spans(*pair)]
            yield listing(headings, lines)
    yield from key.definitions()


def prescribed(document: Document) -> Iterator[Block]:
    requirements = [row for row in document["requirements"] if row["regulation"].startswith(("8.", "9."))]
    for row in requirements:
        yield paragraph(
            f"Regulation {row['regulation']}, {row['name']}: least s = {row['actual']:.5f}, required "
            f"{row['required']:g}, {'met' if row['met'] else 'NOT MET'}. {row['detail']}"
        )
    rows, key = document["prescribed_damages"], _Key(document)
    if not rows:
        return
    yield from _omission(rows, "worst")
    yield heading("Cases")
    yield paragraph(f"Each damage lies somewhere between Aft and Forward. {_KEY}", small=True)
    worst = sorted(rows, key=lambda row: (row["met"], row["s"]))[:MOST_ROWS]
    yield listing(
        ["<Case", "<Side", "Set", "Aft\nm", "Forward\nm", *_POSITION, "s", "Least\ns", "<Result", "<Limited\nby"],
        [
            [
                row["name"],
                row["side"],
                key.room_set(row),
                number(row["aft"], 2),
                number(row["forward"], 2),
                *_position(row),
                number(row["s"], 4),
                number(row["required"], 1),
                "met" if row["met"] else "NOT MET",
                key.limit(row),
            ]
            for row in worst
        ],
    )
    yield from key.definitions()


def zone_groups(document: Document) -> Iterator[Block]:
    yield paragraph("Each group's share of the partial indices: Σ p·r·v·s, as the mean of both sides.", small=True)
    zones = document["zones"]
    for place, trims in enumerate([document, *document["further_trims"]]):
        conditions = trims["conditions"]
        rows = []
        for group in dict.fromkeys(group for row in conditions.values() for group in row["by_zones"]):
            first, last = (zones[int(zone) - 1] for zone in group.split("-"))
            shares = [row["by_zones"].get(group, 0.0) for row in conditions.values()]
            weighted = sum(row["weight"] * share for row, share in zip(conditions.values(), shares, strict=True))
            limits = number(first["aft"], 2), number(last["forward"], 2)
            rows.append([group, *limits, *(number(share, 6) for share in (*shares, weighted))])
        rows.append(["Sum", "", "", *(number(row["A"], 6) for row in (*conditions.values(), trims))])
        if place:
            yield heading(f"Further trim {place}", level=3)
        yield table(["<Zones", "Aft m", "Forward m", *conditions, "Share of A"], rows)
