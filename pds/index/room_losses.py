"""Which rooms the index is lost in."""

import numpy as np

from damage.rooms.states import membership
from pds.index.attained import Result
from pds.rules.reg7_attained_index import WEIGHTS


def loss_by_room(result: Result) -> np.ndarray:
    """For each room, what A loses in the damages whose full extent opens it. A damage counts in each of its rooms."""
    count = len(result.ship.arrangement.rooms)
    losses = np.zeros(count)
    for name, index in result.conditions.items():
        floodings, numbers = index.full_extents
        losses += 0.5 * WEIGHTS[name] * np.bincount(numbers, index.losses) @ membership(floodings, count)
    return losses
