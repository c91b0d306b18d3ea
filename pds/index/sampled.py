"""The attained index by sampled breaches, which needs no zones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hydro.errors import InputError
from pds.index.attained import Index, Result, assess, attained_index
from pds.index.verdict import index_requirements
from pds.model.ship import Ship
from pds.rules.reg7_attained_index import WEIGHTS
from pds.subdivision.sampling import REPLICATES, Sample, SampledTable

CONFIDENCE = 0.95
FEWEST_BREACHES, MOST_BREACHES = 100, 10_000_000
_NOTE = (
    "The index is from sampled breaches, and is judged by the lower ends of its intervals. SOLAS prescribes the zonal "
    "method: use that for a submission."
)


@dataclass(frozen=True, eq=False)
class SampledResult(Result):
    """What `sampled_index` returns. Its zones only name the damages, and come from the rooms."""

    breaches: int
    seed: int
    interval: tuple[float, float]  # of `attained`, at 95 % confidence
    zonal: float | None  # A by the ship file's zones, unless they make too many damages

    def _repeated(self, ship: Ship) -> Result:
        return sampled_index(ship, self.breaches, seed=self.seed, jobs=self.jobs)

    def _hints(self) -> Iterator[str]:
        """None, for `merge` does nothing to sampled damages."""
        return iter(())


def check_sample(breaches: int, seed: int) -> None:
    if not FEWEST_BREACHES <= breaches <= MOST_BREACHES:
        raise InputError(f"breaches is {breaches}. Give {FEWEST_BREACHES:,} to {MOST_BREACHES:,}.")
    if seed < 0:
        raise InputError(f"seed is {seed}. Give 0 or more.")


def interval_about(value: float, estimates: np.ndarray) -> tuple[float, float]:
    """Student's interval of a probability, from the estimate of each replicate."""
    from scipy.special import stdtrit

    reach = float(stdtrit(REPLICATES - 1, 0.5 + 0.5 * CONFIDENCE) / np.sqrt(REPLICATES) * estimates.std(ddof=1))
    return max(0.0, value - reach), min(1.0, value + reach)


def _intervals(index: Index, table: Callable[[float], SampledTable]) -> dict[str, tuple[float, float]]:
    """Of each partial index and, under A, of the whole."""
    estimates = {name: table(part.condition.loading.draught).shares @ part.s for name, part in index.conditions.items()}
    estimates["A"] = np.sum([WEIGHTS[name] * values for name, values in estimates.items()], axis=0)
    values = index.partials | {"A": index.attained}
    return {name: interval_about(value, estimates[name]) for name, value in values.items()}


def sampled_index(
    ship: Ship,
    breaches: int = 100_000,
    *,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> SampledResult:
    """Calculate A from quasi-random breaches, which need no zones.

    Args:
        ship: A ship from `load_ship`.
        breaches: How many. Each strikes both sides at all three draughts.
        seed: Fixes the sample.
        jobs: How many cores to use; by default all.
        progress: Is called with the share done, from 0 to 1.

    Returns:
        A result as from `attained_index`, with the 95 % `interval` of A and the `zonal` A.

    Raises:
        InputError: If `breaches`, `seed` or `jobs` is out of range.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("coaster"))
        >>> round(floodline.sampled_index(ship, 20_000).attained, 1)
        0.3
    """
    check_sample(breaches, seed)
    try:
        zonal: float | None = attained_index(ship, jobs=jobs).attained
    except InputError:
        zonal = None
    zonal_notes = set(ship.subdivision.notes) - set(ship.compartments.notes) | {ship.subdivision.overhang_note}
    warnings = (*(warning for warning in ship.warnings if warning not in zonal_notes), _NOTE)
    ship = replace(ship, subdivision=ship.compartments, warnings=warnings)
    table = cache(Sample(ship.compartments, ship.dimensions, breaches, seed).table)
    result = assess(ship, table, jobs, progress)

    intervals = [_intervals(index, table) for index in (result, *result.further_trims)]
    requirements = [
        replace(need, actual=found[key][0])
        for number, found in enumerate(intervals)
        for key, need in zip(
            ("A", *WEIGHTS), index_requirements(ship, dict.fromkeys(WEIGHTS, 0.0), number), strict=True
        )
    ]
    result = replace(result, requirements=(*requirements, *result.requirements[len(requirements) :]))
    return SampledResult(**vars(result), breaches=breaches, seed=seed, interval=intervals[0]["A"], zonal=zonal)
