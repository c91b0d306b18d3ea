"""Collision breaches drawn from the distributions behind p, r and v, and the rooms that each opens."""

import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pds.rules.reg2_definitions import DAMAGE_HEIGHT
from pds.rules.reg7_1_probability import length_distribution
from pds.subdivision.breaches import Breach, BreachTable
from pds.subdivision.dimensions import Dimensions
from pds.subdivision.pieces import distinct
from pds.subdivision.zones import SIDES, RoomPart, Subdivision, Zone

# Independent scramblings of the sequence. Their spread gives the confidence interval.
REPLICATES = 20
_BLOCK = 1 << 16


class Draw(NamedTuple):
    """Breaches, in metres. `rise` is the height of the top above the waterline."""

    aft: np.ndarray
    forward: np.ndarray
    depth: np.ndarray
    rise: np.ndarray


def relative_lengths(shares: np.ndarray, ls: float) -> np.ndarray:
    """The inverse of the bilinear distribution of damage length."""
    density = length_distribution(ls)
    knuckle = 0.5 * density.b11 * density.jk**2 + density.b12 * density.jk
    short = 2.0 * shares / (density.b12 + np.sqrt(np.maximum(density.b12**2 + 2.0 * density.b11 * shares, 0.0)))
    return np.where(shares <= knuckle, short, density.jm - np.sqrt(2.0 * (1.0 - shares) / -density.b21))


def draw(points: np.ndarray, dimensions: Dimensions) -> Draw:
    """The breach of each point of the four-dimensional unit cube."""
    centre, length = points[:, 0], relative_lengths(points[:, 1], dimensions.ls)
    half = np.minimum(0.5 * length, np.minimum(centre, 1.0 - centre))
    depth = np.minimum((3.2 - np.sqrt(3.2**2 - 9.6 * points[:, 2])) / 4.8, 15.0 * length)
    aft, forward = (dimensions.aft_terminal + dimensions.ls * (centre + way * half) for way in (-1.0, 1.0))
    return Draw(aft, forward, depth * dimensions.breadth, np.interp(points[:, 3], (0, 0.8, 1), (0, 7.8, DAMAGE_HEIGHT)))


def unit_points(variables: int, count: int, seed: int) -> Iterator[tuple[int, np.ndarray]]:
    """Quasi-random points of the unit cube, in blocks, each with the number of its replicate."""
    from scipy.stats import qmc

    for replicate, stream in enumerate(np.random.SeedSequence(seed).spawn(REPLICATES)):
        sequence, size = qmc.Sobol(variables, seed=np.random.default_rng(stream)), (count + replicate) // REPLICATES
        for start in range(0, size, _BLOCK):
            with warnings.catch_warnings():
                # Any number of points is unbiased, though a power of two is a little more even.
                warnings.simplefilter("ignore", UserWarning)
                points = sequence.random(min(_BLOCK, size - start))
            yield replicate, points


def _least_between(x: np.ndarray, values: np.ndarray, aft: np.ndarray, forward: np.ndarray) -> np.ndarray:
    """The least of a piecewise linear function over each stretch."""
    least = np.minimum(np.interp(aft, x, values), np.interp(forward, x, values))
    inner = values[1:-1]
    for dip in 1 + np.flatnonzero((inner <= values[:-2]) & (inner <= values[2:]) & (inner < values.max() - 1e-9)):
        np.minimum(least, values[dip], out=least, where=(aft < x[dip]) & (forward > x[dip]))
    return least


def _reaches(cell: RoomPart, zone: Zone, side: str, breaches: Draw, slack: float) -> np.ndarray:
    """Which breaches, all within the cell's zone, reach it in plan. A wall near a zone limit lies on it."""
    aft = -math.inf if cell.aft <= zone.aft + slack else cell.aft
    forward = math.inf if cell.forward >= zone.forward - slack else cell.forward
    reached = (breaches.forward > aft) & (breaches.aft < forward)
    profile = cell.clearance(side, zone.shells[side])
    return reached & (_least_between(*profile, breaches.aft, breaches.forward) < breaches.depth)


@dataclass(frozen=True)
class _Pattern:
    """The breaches to one side that reach the same cells in plan."""

    side: str
    first: int
    last: int
    cells: tuple[RoomPart, ...]
    depth: float
    rises: np.ndarray
    replicates: np.ndarray


def _patterns(subdivision: Subdivision, side: str, draws: list[tuple[int, Draw]]) -> Iterator[_Pattern]:
    zones, slack = subdivision.zones, 2.5 * subdivision.tolerances.plane
    cells = [cell for zone in zones for cell in zone.cells]
    limits = [zone.aft for zone in zones[1:]]
    found: dict[bytes, list[tuple[int, np.ndarray, float]]] = defaultdict(list)
    for replicate, breaches in draws:
        first, last = np.searchsorted(limits, breaches.aft), np.searchsorted(limits, breaches.forward)
        reached, column = np.zeros((len(first), len(cells) // 8 + 1), dtype=np.uint8), 0
        for number, zone in enumerate(zones):
            rows = np.flatnonzero((first <= number) & (last >= number))
            here = Draw(*(values[rows] for values in breaches))
            for cell in zone.cells:
                reached[rows[_reaches(cell, zone, side, here, slack)], column // 8] |= 1 << column % 8
                column += 1
        keys = np.column_stack([np.column_stack([first, last]).astype("<u4").view(np.uint8), reached])
        kinds, kind_of = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), return_inverse=True)
        members = np.split(kind_of.argsort(kind="stable"), np.bincount(kind_of).cumsum()[:-1])
        for kind, rows in zip(kinds.tolist(), members, strict=True):
            found[kind].append((replicate, breaches.rise[rows], float(breaches.depth[rows].max())))
    for key, parts in found.items():
        bits = np.unpackbits(np.frombuffer(key, np.uint8, offset=8), bitorder="little")
        aftmost, foremost = np.frombuffer(key, "<u4", count=2).tolist()
        replicates, rises, depths = zip(*parts, strict=True)
        numbers = np.repeat(np.array(replicates, dtype=np.int8), list(map(len, rises)))
        opened = tuple(cells[column] for column in np.flatnonzero(bits).tolist())
        yield _Pattern(side, aftmost, foremost, opened, max(depths), np.concatenate(rises), numbers)


class SampledTable(BreachTable):
    """Sampled breaches that open the same rooms are one damage, whose p, r and v are counted shares."""

    def __init__(self, breaches: list[Breach], counts: list[np.ndarray]) -> None:
        self._breaches = breaches
        self.probabilities = np.array([breach.p * breach.r * breach.v for breach in breaches])
        self.to_port = np.array([breach.side == "port" for breach in breaches])
        self.zones = np.array([(breach.first_zone, breach.last_zone) for breach in breaches])
        widest, numbers = max(len(breach.floodings) for breach in breaches), dict[int, int]()
        padded = ((*breach.floodings, *breach.floodings[:1] * widest)[:widest] for breach in breaches)
        self.extents = np.array([[numbers.setdefault(rooms, len(numbers)) for rooms in row] for row in padded])
        self.floodings = list(numbers)
        # A row per replicate: the share of its breaches, to both sides together, that each damage stands for.
        self.shares = np.array(counts, dtype=float).T
        self.shares /= self.shares.sum(axis=1, keepdims=True)

    @property
    def breaches(self) -> list[Breach]:
        return self._breaches


class Sample:
    """One set of breaches, which strikes both sides at every draught."""

    def __init__(self, subdivision: Subdivision, dimensions: Dimensions, count: int, seed: int) -> None:
        self._count, self._plane = count, subdivision.tolerances.plane
        draws = [(replicate, draw(points, dimensions)) for replicate, points in unit_points(4, count, seed)]
        patterns = (pattern for side in SIDES for pattern in _patterns(subdivision, side, draws))
        self._patterns = sorted(patterns, key=lambda p: (p.first, p.last, p.side, len(p.cells), p.depth))

    def table(self, draught: float) -> SampledTable:
        in_group: Counter[tuple[str, int, int]] = Counter()
        for pattern in self._patterns:
            in_group[pattern.side, pattern.first, pattern.last] += len(pattern.rises)
        numbered: Counter[tuple[str, int, int]] = Counter()
        breaches, counts = [], []
        for pattern in self._patterns:
            group, size = (pattern.side, pattern.first, pattern.last), len(pattern.rises)
            numbered[group] += 1
            decks = distinct((cell.bottom for cell in pattern.cells if cell.bottom > draught), self._plane)
            reached = np.searchsorted(decks, draught + pattern.rises)
            tally = np.bincount(reached * REPLICATES + pattern.replicates, minlength=(len(decks) + 1) * REPLICATES)
            low = (cell.top for cell in pattern.cells if cell.top <= draught + self._plane)
            bottoms = (-math.inf, *distinct(low, self._plane))
            for deck, (top, count) in enumerate(zip([*decks, math.inf], tally.reshape(-1, REPLICATES), strict=True)):
                if count.any():
                    below = [cell for cell in pattern.cells if cell.bottom < top]
                    floodings = tuple(
                        sum({1 << cell.room for cell in below if cell.top > bottom + self._plane}) for bottom in bottoms
                    )
                    place = (pattern.side, pattern.first + 1, pattern.last + 1, numbered[group], deck + 1)
                    size_of = (pattern.depth, min(top, draught + DAMAGE_HEIGHT))
                    shares = (in_group[group] / self._count, size / in_group[group], int(count.sum()) / size)
                    breaches.append(Breach(*place, *size_of, *shares, bottoms, floodings))
                    counts.append(count)
        return SampledTable(breaches, counts)
