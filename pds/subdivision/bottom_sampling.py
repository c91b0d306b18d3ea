"""Bottom breaches drawn from their densities, and the rooms that each opens."""

from typing import NamedTuple

import numpy as np

from damage.rooms.arrangement import Arrangement
from hydro.flotation import Waterplane
from pds.rules.bottom_densities import VARIABLES, BottomDensities, quantiles
from pds.subdivision.floors import BottomDraw, Floors
from pds.subdivision.sampling import unit_points


class BottomScale(NamedTuple):
    """What the fractions of the densities are taken of, in metres."""

    ap: float
    lpp: float
    starboard: float  # y of that side
    breadth: float
    depth: float


def draw_bottom(points: np.ndarray, densities: BottomDensities, scale: BottomScale) -> BottomDraw:
    """The breach of each point of the five-dimensional unit cube. It may reach beyond the hull."""
    along, length, across, width, penetration = (
        quantiles(getattr(densities, name), shares) for name, shares in zip(VARIABLES, points.T, strict=True)
    )
    aft, forward = (scale.ap + scale.lpp * (along + half * length) for half in (-0.5, 0.5))
    starboard, port = (scale.starboard + scale.breadth * (across + half * width) for half in (-0.5, 0.5))
    return BottomDraw(aft, forward, starboard, port, scale.depth * penetration)


class BottomSample(NamedTuple):
    """The breaches that strike the hull. Those that open the same rooms are one flooding."""

    floodings: list[int]
    breaches: BottomDraw
    numbers: np.ndarray  # of each breach's flooding
    replicates: np.ndarray


def sample_bottom(
    arrangement: Arrangement, deepest: Waterplane, densities: BottomDensities, scale: BottomScale, count: int, seed: int
) -> BottomSample:
    floors = Floors(arrangement, deepest, scale.depth * densities.penetration[-1][0])
    floodings: dict[int, int] = {}
    draws, numbers, replicates = [], [], []
    for replicate, points in unit_points(len(VARIABLES), count, seed):
        breaches = draw_bottom(points, densities, scale)
        opened, hits = np.zeros((len(points), len(arrangement.rooms) // 8 + 1), np.uint8), np.zeros(len(points), bool)
        for room, rows in floors.struck(breaches):
            hits[rows] = True
            if room is not None:
                opened[rows, room // 8] |= 1 << room % 8
        kinds, kind_of = np.unique(opened[hits].view(f"V{opened.shape[1]}").ravel(), return_inverse=True)
        known = [floodings.setdefault(int.from_bytes(kind, "little"), len(floodings)) for kind in kinds.tolist()]
        draws.append(np.array(breaches)[:, hits])
        numbers.append(np.array(known, dtype=int)[kind_of])
        replicates.append(np.full(len(kind_of), replicate, dtype=np.int8))
    return BottomSample(list(floodings), BottomDraw(*np.hstack(draws)), np.hstack(numbers), np.hstack(replicates))
