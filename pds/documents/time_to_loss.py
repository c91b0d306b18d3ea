"""Every damage in time, as plain data."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING

from damage.simulation.course import LOSSES, RUNNING, SETTLES, SOLVER_FAILED
from pds.documents import Document
from pds.simulation.every import HALF_AN_HOUR, THREE_HOURS

if TYPE_CHECKING:
    from pds.simulation.every import TimeToLoss

NOTE = (
    "Each probability is given a collision, and damages with s = 1 are taken to survive. The sea is calm and the ship "
    "does not roll, so the figures are as a rule optimistic against 1 - A, which allows for waves and "
    "heeling moments."
)


def time_to_loss_document(found: "TimeToLoss") -> Document:
    """What `simulate --all --json` prints."""
    times = {"within_30_minutes": HALF_AN_HOUR, "within_3_hours": THREE_HOURS, "by_the_end": found.settings.until}
    return {
        "name": found.ship.name,
        "weights": dict(found.weights),
        **asdict(found.settings),
        "shut": list(found.shut),
        "note": NOTE,
        "A": found.attained,
        "one_minus_A": 1.0 - found.attained,
        "simulated": math.fsum(damage.probability for damage in found.damages),
        "distinct": found.distinct,
        "lost": {key: found.lost_within(seconds) for key, seconds in times.items()},
        "heel_15": {key: found.steep_within(seconds) for key, seconds in times.items()},
        "outcomes": {outcome: found.probability_of(outcome) for outcome in (*LOSSES, SOLVER_FAILED, RUNNING, SETTLES)},
        "ranking": [cost._asdict() | {"names": list(cost.names)} for cost in found.ranking],
        "damages": [damage._asdict() | {"lost": damage.ending.is_lost} for damage in found.damages],
        "warnings": list(found.warnings),
    }
