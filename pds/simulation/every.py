"""Every damage with s under 1 in time: how likely a loss is by when, and what each door costs."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from damage.simulation.course import SOLVER_FAILED
from hydro.errors import InputError, listed
from pds.index.partial import partial_index
from pds.model.ship import Ship
from pds.rules.reg7_attained_index import WEIGHTS
from pds.simulation.distinct import Case, Listed, Listing
from pds.simulation.fates import Closure, Ending, Fate, Follower
from pds.simulation.single import Settings, assumptions

HALF_AN_HOUR, THREE_HOURS = 1800.0, 10_800.0
_LISTING = 0.1  # the share of the progress bar for the index and the holes

Progress = Callable[[float], None]


class DamageInTime(NamedTuple):
    """`probability` is given a collision. `followed_as` names the damage, alike or mirrored, that was simulated."""

    name: str
    probability: float
    s: float
    outcome: str
    seconds: float
    heel_15_seconds: float | None
    followed_as: str

    @property
    def ending(self) -> Ending:
        return Ending(self.outcome, self.seconds)


class DoorCost(NamedTuple):
    """How far the probability of loss falls with these passages watertight. None stands for a time not simulated."""

    names: tuple[str, ...]
    within_30_minutes: float | None
    within_3_hours: float | None
    by_the_end: float
    still_lost: float  # the probability of the damages in which they passed water, and that are lost all the same
    seconds_gained: float | None  # the mean over those
    failures: int  # of the solver, with them watertight


@dataclass(frozen=True, eq=False)
class TimeToLoss:
    """What `simulate_all` returns. Probabilities are given a collision, in calm water and with no dynamic roll."""

    ship: Ship = field(repr=False)
    weights: Mapping[str, float]  # of the conditions
    settings: Settings
    shut: tuple[str, ...]
    attained: float  # A, or the partial index of the one condition
    damages: tuple[DamageInTime, ...] = field(repr=False)
    distinct: int  # how many were simulated
    ranking: tuple[DoorCost, ...] = field(repr=False)  # the costliest first
    warnings: tuple[str, ...]

    def lost_within(self, seconds: float) -> float | None:
        """The probability of loss by then, solver failures included, or None if that is later than was simulated."""
        if seconds > self.settings.until:
            return None
        return math.fsum(one.probability for one in self.damages if _is_lost_by(one.ending, seconds))

    def steep_within(self, seconds: float) -> float | None:
        """Likewise, the probability that the heel has passed 15°."""
        if seconds > self.settings.until:
            return None
        times = ((one.probability, one.heel_15_seconds) for one in self.damages)
        return math.fsum(probability for probability, time in times if time is not None and time <= seconds)

    def probability_of(self, outcome: str) -> float:
        """Among the damages with s under 1."""
        return math.fsum(one.probability for one in self.damages if one.outcome == outcome)


def _is_lost_by(ending: Ending, seconds: float) -> bool:
    return ending.is_lost and ending.seconds <= seconds


def _cost(names: tuple[str, ...], changes: Sequence[tuple[float, Ending, Ending]], until: float) -> DoorCost:
    """Each change is a probability, the ending as given, and the ending with these passages watertight."""

    def fall(time: float) -> float:
        return math.fsum(p * (_is_lost_by(given, time) - _is_lost_by(tight, time)) for p, given, tight in changes)

    early, later = (fall(time) if time <= until else None for time in (HALF_AN_HOUR, THREE_HOURS))
    delays = [(p, tight.seconds - given.seconds) for p, given, tight in changes if tight.is_lost]
    still_lost = math.fsum(p for p, _ in delays)
    gained = math.fsum(p * delay for p, delay in delays) / still_lost if still_lost > 0.0 else None
    failures = sum(tight.outcome == SOLVER_FAILED for _, _, tight in changes)
    return DoorCost(names, early, later, fall(math.inf), still_lost, gained, failures)


def _ranking(follower: Follower, damages: Iterable[Listed], fates: Sequence[Fate]) -> tuple[DoorCost, ...]:
    shares: dict[tuple[int, bool], float] = {}
    for damage in damages:
        shares[damage.case, damage.is_image] = shares.get((damage.case, damage.is_image), 0.0) + damage.probability
    changes: dict[Closure, list[tuple[float, Ending, Ending]]] = {closure: [] for closure in follower.closures}
    for (case, is_image), probability in shares.items():
        for closure, ending in fates[case].otherwise.items():
            own = frozenset(follower.images.passages[n] for n in closure) if is_image and follower.images else closure
            changes[own].append((probability, fates[case].ending, ending))

    def worth(cost: DoorCost) -> list[float]:
        """Of closures that save the same, the smallest is first. Those that save nothing go by the time gained."""
        falls = [-round(fall or 0.0, 9) for fall in (cost.by_the_end, cost.within_3_hours, cost.within_30_minutes)]
        return [*falls, len(cost.names) * any(falls), -round(cost.still_lost * (cost.seconds_gained or 0.0), 9)]

    costs = (
        _cost(tuple(follower.passages[number].name for number in sorted(closure)), own, follower.settings.until)
        for closure, own in changes.items()
    )
    return tuple(sorted(costs, key=worth))


def _remarks(damages: Sequence[DamageInTime], ranking: Sequence[DoorCost], left_out: float) -> Iterator[str]:
    if failed := [one for one in damages if one.outcome == SOLVER_FAILED]:
        yield (
            f"THE SOLVER FAILED in {listed([one.name for one in failed])}, with a probability of "
            f"{sum(one.probability for one in failed):.3g} in all. Each counts as lost then. Try another tolerance."
        )
    if doubtful := list(dict.fromkeys(name for cost in ranking if cost.failures for name in cost.names)):
        yield f"THE SOLVER FAILED in some damages with {listed(doubtful)} watertight. Each counts as lost then."
    if left_out > 1e-6:
        yield (
            f"Damages with a probability of {left_out:.3g} are not listed by the index, as with max_zones. They are "
            "in 1 - A, but in no simulated probability."
        )


def weights_of(ship: Ship, condition: str | None) -> dict[str, float]:
    if condition is None:
        return dict(WEIGHTS)
    if condition.casefold() not in WEIGHTS:
        raise InputError(f"the index has no damages at '{condition:.100}'. Give ds, dp or dl, or none for all three.")
    return {ship.condition(condition).name: 1.0}


def time_to_loss(
    follower: Follower,
    weights: Mapping[str, float],
    jobs: int | None,
    progress: Progress,
    fates_of: Callable[[Sequence[Case], int | None, Progress], Sequence[Fate]],
) -> TimeToLoss:
    """`fates_of` follows the distinct cases, here or elsewhere."""
    ship, listing = follower.ship, Listing(follower.ship, follower.images)
    attained, left_out, warnings = 0.0, 1.0, [*ship.warnings, *assumptions(follower.passages)]

    def part(start: float, length: float) -> Progress:
        return lambda share: progress(start + length * share)

    step = 0.5 * _LISTING / len(weights)
    for number, (name, weight) in enumerate(weights.items()):
        index = partial_index(ship, ship.condition(name), jobs, part(2 * number * step, step))
        listing.add(index, weight, part((2 * number + 1) * step, step))
        attained += weight * index.attained
        left_out -= 0.5 * weight * float(index.probabilities.sum())
        warnings += index.warnings
    fates = fates_of(listing.cases, jobs, part(_LISTING, 1.0 - _LISTING))
    progress(1.0)
    first: dict[int, str] = {}
    damages = tuple(
        DamageInTime(name, probability, s, *fates[case].ending, fates[case].steep_at, first.setdefault(case, name))
        for name, probability, s, case, _ in listing.damages
    )
    ranking = _ranking(follower, listing.damages, fates)
    warnings += _remarks(damages, ranking, left_out)
    return TimeToLoss(
        ship, weights, follower.settings, follower.shut, attained, damages, len(fates), ranking, tuple(warnings)
    )
