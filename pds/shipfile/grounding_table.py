"""The [grounding] table: the user's own densities of bottom breaches."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from pds.rules.bottom_densities import VARIABLES, BottomDensities, Density, areas
from pds.values.fields import Pair, Positive, Table

MOST_POINTS = 1000


def _list_of_points(value: Any) -> Any:
    if not isinstance(value, list) or len(value) < 2 or not all(isinstance(point, list) for point in value):
        raise ValueError("give two or more points [fraction, density], such as [[0, 2], [0.5, 2]].")
    if len(value) > MOST_POINTS:
        raise ValueError(f"it has {len(value):,} points. Give at most {MOST_POINTS:,}.")
    return value


def _is_a_density(points: Density) -> Density:
    for number, (fraction, density) in enumerate(points, start=1):
        if not 0.0 <= fraction <= 1.0:
            raise ValueError(
                f"point {number} lies at {fraction:g}. Give a fraction of Lpp, B or D from 0 to 1, not metres."
            )
        if density < 0.0:
            raise ValueError(f"point {number} has a density of {density:g}. Give zero or more.")
    for number, ((before, _), (after, _)) in enumerate(pairwise(points), start=2):
        if after < before:
            raise ValueError(
                f"point {number} lies at {after:g}, before {before:g}. List the points by rising fraction."
            )
    if areas(points).sum() <= 0.0:
        raise ValueError("there is no area under it. Give a density above zero between two different fractions.")
    return points


_Points = Annotated[tuple[Pair, ...], BeforeValidator(_list_of_points), AfterValidator(_is_a_density)]


class GroundingTable(Table):
    along: _Points | None = None
    length: _Points | None = None
    across: _Points | None = None
    width: _Points | None = None
    penetration: _Points | None = None
    depth: Positive | None = None

    def densities(self) -> BottomDensities:
        own = {name: points for name in VARIABLES if (points := getattr(self, name))}
        return BottomDensities(**own, depth=self.depth, own=tuple(own))
