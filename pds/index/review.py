"""The doubts that only a calculated index can raise."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pds.index.partial import PartialIndex
from pds.index.verdict import PrescribedResult
from pds.model.findings.kinds import NOTICEABLE, Doubt
from pds.model.findings.of_openings import deck_under_water
from pds.model.findings.review import barrier_limit
from pds.model.ship import Ship
from pds.subdivision.penetration import BARRIER_LIMITS


def _zones_that_the_notes_change(ship: Ship) -> Iterator[int]:
    for number, zone in enumerate(ship.subdivision.zones, start=1):
        shells = {side: replace(shell, most_over_least=BARRIER_LIMITS["notes"]) for side, shell in zone.shells.items()}
        if any(
            shell.depth_to(part.barrier[side]) < part.depth[side] - ship.subdivision.tolerances.depth
            for part in zone.cells
            for side, shell in shells.items()
            if part.depth[side] > 0.0
        ):
            yield number


def _could_lose(index: PartialIndex, zones: list[int]) -> float:
    """The most that another b in some zones could take from a partial index: all that their groups earn."""
    earned = ((map(int, group.split("-")), share) for group, share in index.by_zones.items())
    return sum(share for (first, last), share in earned if any(first <= zone <= last for zone in zones))


def doubts_of_index(
    ship: Ship, indices: Sequence[PartialIndex], prescribed: Sequence[PrescribedResult], margin: float
) -> Iterator[Doubt]:
    """`margin` is the least by which an index exceeds its limit."""
    solved = [index.judge.stages.solved for index in indices]
    earning = [np.flatnonzero(one.table[:, 0] > 0.0) for one in solved]
    starts = np.cumsum([len(rows) for rows in earning])[:-1]

    def matters(is_lost: np.ndarray) -> bool:
        least = min(NOTICEABLE, margin) if margin >= 0.0 else NOTICEABLE
        for index, rows, own in zip(indices, earning, np.split(is_lost, starts), strict=True):
            cases = [c.rooms for one in prescribed if index.judge in one.factors for c in one.prescription.cases]
            if own.any() and (
                index.earned_through(rows[own]) > least or np.isin(index.judge.rows(cases)[1], rows[own]).any()
            ):
                return True
        return False

    planes = np.concatenate([one.table[rows, -3:] for one, rows in zip(solved, earning, strict=True)])
    flooded = np.concatenate([one.states.take(rows).wet for one, rows in zip(solved, earning, strict=True)])
    yield from deck_under_water(ship, planes, flooded, matters)
    if ship.choices.barrier_limit != "notes" and margin >= 0.0:
        zones = list(_zones_that_the_notes_change(ship))
        if zones and max(_could_lose(index, zones) for index in indices) > margin:
            yield barrier_limit()
