"""The damaged equilibrium and curve of each matched case, beside the listing's."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pds.comparison.matching import Match, Ours
from pds.comparison.rows import Row, beside
from pds.comparison.survival_check import final_row
from pds.comparison.tolerances import Tolerances
from pds.index.damages import case_name
from pds.index.partial import PartialIndex
from pds.index.survival import Survival
from pds.listings.names import napa_name_in
from pds.listings.numbering import CaseRow
from pds.listings.tables import Figure


class Pair(NamedTuple):
    """A matched damage at the extent that governs in the listing, or at ours if we have no such extent."""

    ours: Ours
    rows: list[CaseRow]
    extent: int
    survival: Survival
    governing: Survival  # at our own worst extent

    @property
    def listed(self) -> dict[str, Figure]:
        return final_row(self.rows).figures

    @property
    def flooding(self) -> int:
        return self.ours.breach.floodings[self.extent]


def _extent(rows: list[CaseRow], ours: Ours, own: int) -> int:
    """NAPA's name for the full extent has no number. Other names say nothing of the extent."""
    said = rows[0].name.extent or (0 if napa_name_in(rows[0].label) else None)
    return said if said is not None and said < len(ours.breach.floodings) else own


def pairs_of(matches: Sequence[Match], indices: Mapping[str, PartialIndex]) -> dict[int, Pair]:
    """By the position of the match."""
    pairs = {}
    for condition, index in indices.items():
        wanted = {}
        for n, match in enumerate(matches):
            if match.listed and (ours := match.ours) and ours.condition == condition:
                own = index.extent_of(ours.row)
                rows = match.listed.governing(own)
                wanted[n] = ours, rows, _extent(rows, ours, own), own
        floodings = list({ours.breach.floodings[k] for ours, _, *extents in wanted.values() for k in extents})
        found = dict(zip(floodings, index.judge.explain(floodings), strict=True))
        for n, (ours, rows, extent, own) in wanted.items():
            pairs[n] = Pair(ours, rows, extent, *(found[ours.breach.floodings[k]] for k in (extent, own)))
    return pairs


def _comparable(pairs: Mapping[int, Pair]) -> Iterator[tuple[int, Pair]]:
    """Where both have s = 0, either may have stopped early or shown another extent, so the curves tell nothing."""
    for n, pair in pairs.items():
        lost = [row.figures["s"].value == 0.0 for row in pair.rows if "s" in row.figures]
        at_rest = final_row(pair.rows).is_equilibrium
        if at_rest and pair.survival.residual.heel is not None and not (any(lost) and pair.survival.s == 0.0):
            yield n, pair


def _fits_better(other: np.ndarray, own: np.ndarray, listed: np.ndarray) -> bool:
    return bool(len(listed)) and np.abs(other - listed).sum() < 0.5 * np.abs(own - listed).sum() - 0.01


def _conventions(pairs: Sequence[Pair], notes: list[str]) -> tuple[float, bool]:
    """The listing's sign of trim, and whether it measures a heeled draught square to the water."""

    def columns(quantity: str) -> np.ndarray:
        having = (pair for pair in pairs if quantity in pair.listed)
        rows = [
            (p.listed[quantity].value, getattr(p.survival.residual, quantity), p.survival.residual.heel) for p in having
        ]
        return np.array(rows).reshape(-1, 3).T

    listed, ours, _ = columns("trim")
    by_stern = _fits_better(-ours, ours, listed)
    listed, ours, heel = columns("draught")
    square = _fits_better(ours * np.cos(np.radians(heel)), ours, listed)
    if by_stern:
        notes.append("The listing's damaged trims fit if positive is by the stern, and ours are shown that way.")
    if square:
        notes.append("The listing's damaged draughts fit if measured square to the water, and ours are shown that way.")
    return -1.0 if by_stern else 1.0, square


def _end(listed: Mapping[str, Figure]) -> float | None:
    return abs(listed["heel"].value) + abs(listed["range"].value) if {"heel", "range"} <= listed.keys() else None


def _heel_limit_note(pairs: Sequence[Pair]) -> Iterator[str]:
    ends = [(end, abs(pair.survival.residual.range_end or 0.0)) for pair in pairs if (end := _end(pair.listed))]
    greatest = round(max((end for end, _ in ends), default=0.0))
    cut = Counter(ours > end + 0.5 for end, ours in ends if abs(end - greatest) < 0.11)
    if cut[True] > 1 and cut[True] > cut[False] and greatest % 5 == 0:
        yield f"The listing's curves seem to stop at {greatest}°. Give --max-heel {greatest} to stop ours there too."


def s_part_rows(pair: Pair, name: str, tolerance: float) -> Iterator[Row]:
    """Where a damage has a row for each stage, no one row has the parts of its s."""
    for key in ("s_final", "s_mom", "s_intermediate") if len(pair.rows) == 1 and pair.survival.s > 0.0 else ():
        if found := pair.listed.get(key):
            yield beside("case", name, key, found, getattr(pair.survival, key), tolerance)


def curve_rows(pairs: Mapping[int, Pair], tolerances: Tolerances, notes: list[str]) -> dict[int, list[Row]]:
    """Programs sign heel in their own ways, so magnitudes are compared."""
    comparable = dict(_comparable(pairs))
    trim_sign, square = _conventions(list(comparable.values()), notes)
    notes += _heel_limit_note(list(comparable.values()))
    rows: dict[int, list[Row]] = {}
    longer = 0
    for n, pair in comparable.items():
        residual = pair.survival.residual
        heel, end = abs(residual.heel or 0.0), abs(residual.range_end or 0.0)
        ours = {
            "heel": heel,
            "gz_max": residual.gz_max,
            "range": residual.range,
            "draught": (residual.draught or 0.0) * (float(np.cos(np.radians(heel))) if square else 1.0),
            "trim": (residual.trim or 0.0) * trim_sign,
        }
        # Beyond the end of our curve there is nothing to compare.
        runs_on = residual.range_ended_by == "heel_limit" and (_end(pair.listed) or 0.0) > end + tolerances["range"]
        unjudged = ("range", "gz_max" if residual.gz_max_heel == residual.range_end else "") if runs_on else ()
        longer += runs_on
        name, rows[n] = case_name(pair.ours.condition, pair.ours.breach, pair.extent), []
        for key, value in ours.items():
            if found := pair.listed.get(key):
                found = found._replace(value=abs(found.value)) if key == "heel" else found
                tolerance = None if key in unjudged else tolerances.of(key, found.value)
                rows[n].append(beside("case", name, key, found, value, tolerance))
    if longer:
        notes.append(f"In {longer} cases the listing's range runs on past the end of our curve, and is not judged.")
    return rows
