"""Join the damages of one zone group and side that open the same rooms."""

from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple


class MergedSpan(NamedTuple):
    """A block of a merged damage: its first and last barrier and deck, and the limits that these have.

    `r` holds r at the two values of `b`, and `v` holds v at the two values of `height`.
    """

    barriers: tuple[int, int]
    decks: tuple[int, int]
    b: tuple[float, float]
    height: tuple[float, float]
    r: tuple[float, float]
    v: tuple[float, float]

    @property
    def places(self) -> Iterator[tuple[int, int]]:
        """Each barrier with each deck."""
        return product(range(self.barriers[0], self.barriers[1] + 1), range(self.decks[0], self.decks[1] + 1))


class Scale(NamedTuple):
    """The limits of the depth or height intervals, from the shell or the waterline, and r or v at each."""

    limits: Sequence[float]
    shares: Sequence[float]


def _spans(places: Sequence[tuple[int, int]], depths: Scale, heights: Scale) -> Iterator[MergedSpan]:
    """Blocks from the lowest deck upward, no two of which share a deck.

    A deeper breach opens no less, so the alike at one deck have no other damage between them.
    """
    reach: dict[int, tuple[int, int]] = {}
    for barrier, deck in places:
        reach[deck] = reach.get(deck, (barrier,))[0], barrier
    # Nor does a higher one, so decks with the same barriers follow one another.
    for (outer, inner), run in groupby(sorted(reach), reach.__getitem__):
        decks = list(run)
        low, high = decks[0], decks[-1]
        yield MergedSpan(
            (outer, inner),
            (low, high),
            (depths.limits[outer - 1], depths.limits[inner]),
            (heights.limits[low - 1], heights.limits[high]),
            (depths.shares[outer - 1], depths.shares[inner]),
            (heights.shares[low - 1], heights.shares[high]),
        )


def _factors(spans: Sequence[MergedSpan]) -> tuple[float, float]:
    """r and v, whose product is the sum of the blocks' own. r is the mean, since v is never zero and r may be."""
    parts = [(span.r[1] - span.r[0], span.v[1] - span.v[0]) for span in spans]
    if len(parts) == 1:
        return parts[0]
    total = sum(v for _, v in parts)
    return sum(r * v for r, v in parts) / total, total


def merged(
    places: Sequence[tuple[int, int]], depths: Scale, heights: Scale
) -> tuple[float, float, tuple[MergedSpan, ...]]:
    """r, v and the spans of the damage that stands for some places, which are listed by barrier and then by deck."""
    spans = tuple(_spans(places, depths, heights))
    return *_factors(spans), spans
