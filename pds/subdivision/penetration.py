"""The depth b from the shell to a barrier, at the deepest subdivision waterline (SOLAS II-1/7-1.1.2)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

# The most that b may be over the least distance. The Notes' end distances of 2:1 make a mean of 1.5 times the lesser.
BARRIER_LIMITS = {"regulation": 2.0, "notes": 1.5}
_BESIDE = 1e-6
# A waterline that widens by more than _STEP within _SQUARE of a zone's end (m) is a transom or step at that end.
_SQUARE, _STEP = 0.02, 0.5
_TRANSOM = 3.0  # a waterline that runs this many times further across the ship than along it is not its side


@dataclass(frozen=True)
class SideShell:
    """One side's waterline along one zone. Offsets are measured toward that side."""

    x: np.ndarray
    offsets: np.ndarray
    inner_edge: float  # a room wholly inboard of this is not in the outermost hull
    greatest_depth: float  # B/2
    most_over_least: float = BARRIER_LIMITS["regulation"]

    @cached_property
    def mean_offset(self) -> float:
        return float(np.trapezoid(self.offsets, self.x) / (self.x[-1] - self.x[0]))

    def depth_to(self, points: np.ndarray | None) -> float:
        """b to the vertical plane that touches the (x, offset) points from outboard; 0 if there are none.

        It is the mean distance, at most `most_over_least` times the least. Unless the points lie parallel to the
        centreline, the plane is turned to make it as large as it can be.
        """
        if points is None:
            return 0.0
        if len(offsets := set(points[:, 1].tolist())) == 1:
            plane, least = offsets.pop(), float(self.offsets.min())
            depth = min(self.mean_offset - plane, self.most_over_least * (least - plane))
            return min(max(depth, 0.0), self.greatest_depth)
        middle = 0.5 * (self.x[0] + self.x[-1])

        def depths(slopes: np.ndarray) -> np.ndarray:
            plane = (points[:, 1] - slopes[:, None] * (points[:, 0] - middle)).max(axis=1)
            least = (self.offsets - slopes[:, None] * (self.x - middle)).min(axis=1) - plane
            return np.minimum(self.mean_offset - plane, self.most_over_least * least)

        best, reach = 0.0, 20.0
        # The depth is concave in the slope, so narrowing in on the best of a grid finds its maximum.
        while reach > 1e-8:
            slopes = best + reach * np.linspace(-1.0, 1.0, 21)
            best, reach = float(slopes[depths(slopes).argmax()]), reach / 10.0
        return min(max(float(depths(np.array([best]))[0]), 0.0), self.greatest_depth)


def _crossings(segments: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The offset of each segment at each x, or minus infinity where it does not reach."""
    (x1, y1), (x2, y2) = segments[:, 0].T, segments[:, 1].T
    share = (x[:, None] - x1) / (x2 - x1)
    return np.where((share >= 0.0) & (share <= 1.0), y1 + share * (y2 - y1), -np.inf)


def _outer_hull(waterline: np.ndarray, centre: float) -> tuple[np.ndarray, float]:
    """The segments that can be this side's shell, and their centreline: on a catamaran, the near demihull's."""
    outboard, beyond = (waterline[:, :, 1] > centre).all(axis=1), (waterline[:, :, 1] < centre).all(axis=1)
    if not outboard.any() or not (outboard | beyond).all():
        return waterline, centre
    offsets = waterline[outboard, :, 1]
    if offsets.min() < centre + _SQUARE:
        return waterline, centre
    return waterline[outboard], 0.5 * float(offsets.min() + offsets.max())


def _between(waterline: np.ndarray, aft: float, forward: float) -> np.ndarray:
    ends = waterline[:, :, 0]
    return waterline[(ends.max(axis=1) > aft) & (ends.min(axis=1) < forward) & (ends[:, 0] != ends[:, 1])]


def _envelope(segments: np.ndarray, x: np.ndarray, centre: float) -> np.ndarray:
    offsets = np.concatenate(
        [_crossings(segments, part).max(axis=1, initial=-np.inf) for part in np.array_split(x, len(x) // 500 + 1)]
    )
    return np.where(np.isfinite(offsets), offsets, centre)


def without_overhang(waterline: np.ndarray, aft: float, forward: float, centre: float) -> tuple[float, float]:
    """A zone's ends, each drawn in to the corner of the transom if it lies beyond the waterline."""
    outer, middle = _outer_hull(waterline, centre)
    near = _between(outer, aft, forward)
    along, across = np.abs(near[:, 1] - near[:, 0]).T
    side = near[(across < _TRANSOM * along) & (near[:, :, 1].mean(axis=1) > middle), :, 0]
    if not len(side):
        return aft, forward
    return (
        float(side.min()) if outer[:, :, 0].min() > aft else aft,
        float(side.max()) if outer[:, :, 0].max() < forward else forward,
    )


def shell_along(waterline: np.ndarray, aft: float, forward: float, centre: float, breadth: float) -> SideShell:
    """The outer envelope of (n, 2, 2) waterline segments. Where there is none, the hull's centreline stands in."""
    outer, middle = _outer_hull(waterline, centre)
    near = _between(outer, aft, forward)
    corners = np.unique(near[:, :, 0])
    x = np.sort(np.r_[aft, corners - _BESIDE, corners + _BESIDE, forward].clip(aft + _BESIDE, forward - _BESIDE))
    offsets = _envelope(near, x, middle)
    # An end face that is a hair out of square is not side shell: it would make the least distance, and so b, zero.
    inset = min(_SQUARE, 0.25 * (forward - aft))
    inside = _envelope(near, np.array([aft + inset, forward - inset]), middle)
    for at_end, offset in zip((x < aft + inset, x > forward - inset), inside, strict=True):
        if offsets[at_end].min() < offset - _STEP:
            offsets[at_end] = offset
    across = _crossings(_between(waterline, aft, forward), np.array([0.5 * (aft + forward) + _BESIDE]))[0]
    across = np.sort(across[np.isfinite(across)])
    inner_edge = max(centre, float(across[-2])) if len(across) > 2 else centre
    return SideShell(x, offsets, inner_edge, 0.5 * breadth)


def split_share(waterline: np.ndarray, aft: float, forward: float) -> float:
    """The share of a length over which the waterplane is in two parts or more."""
    x = np.linspace(aft, forward, 201)[:-1] + (forward - aft) / 400.0 + _BESIDE
    return float((np.isfinite(_crossings(_between(waterline, aft, forward), x)).sum(axis=1) > 3).mean())


Shell = SideShell  # as a released manual names it
