"""The deepest water over each watertight door. A stored damage shows only the extent that gives its s."""

import math
from collections.abc import Iterator

import numpy as np

from hydro.kernels.integrals import earth_axes
from pds.documents import Document
from pds.index.attained import Result
from pds.index.partial import PartialIndex


def _deepest(index: PartialIndex, doors: dict[int, np.ndarray]) -> Iterator[Document]:
    """Over every stage of every extent of the damages that contribute."""
    extents: dict[int, tuple[int, float]] = {}  # by flooding: the first damage that has it, and its lower limit
    for number in np.flatnonzero(index.probabilities * index.s > 0.0).tolist():
        breach = index.breaches[number]
        for flooding, bottom in zip(breach.floodings, breach.bottoms, strict=False):
            extents.setdefault(flooding, (number, bottom))
    if not extents:
        return
    owners, rows = index.judge.rows(list(extents))
    heel, pitch, level = index.judge.stages.solved.table[rows, -3:].T
    ups = np.array([earth_axes(*angles)[2] for angles in zip(heel, pitch, strict=True)])
    for door, point in doors.items():
        depths = level - ups @ point
        worst = np.nanargmax(depths.round(6))
        number, bottom = list(extents.values())[owners[worst]]
        yield {
            "opening": door,
            "depth": float(depths[worst]),
            "damage": index.damages[number].name,
            "lower_limit": float(bottom) if math.isfinite(bottom) else None,
            "heel": math.degrees(heel[worst]),
        }


def door_heads_record(result: Result) -> list[Document]:
    """One for each condition and door."""
    doors = {n: np.array(one.at) for n, one in enumerate(result.ship.arrangement.openings) if one.kind == "watertight"}
    indices = (index for trims in (result, *result.further_trims) for index in trims.conditions.values())
    return [record for index in indices for record in _deepest(index, doors)] if doors else []
