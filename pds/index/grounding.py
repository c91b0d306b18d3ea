"""An index of survival after grounding, from sampled bottom breaches. No rule judges it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from damage.rooms.states import membership
from hydro.errors import InputError, errors_in
from pds.index.attained import check_jobs, collector_paused
from pds.index.partial import failure_warning
from pds.index.records import LOWER, Survival
from pds.index.sampled import check_sample, interval_about
from pds.index.survival import Scores, SurvivalFactors
from pds.model.findings.kinds import INDEX, WITHHELD, Finding
from pds.model.findings.review import doubts_of
from pds.model.findings.weighing import Reckoning, weigh
from pds.model.ship import Ship
from pds.rules.bottom_densities import VARIABLES
from pds.rules.reg7_attained_index import WEIGHTS
from pds.subdivision.bottom_sampling import BottomSample, BottomScale, sample_bottom
from pds.subdivision.dimensions import extent_below
from pds.subdivision.floors import keel_level
from pds.subdivision.sampling import REPLICATES

# These findings are about R and regulation 9, which have no part here.
_OF_RULES_ALONE = ("required-index", "no-purpose", "peak-bulkhead")
_NOT_JUDGED = "No rule judges this index. It is not the attained index of SOLAS, and has no required value."
_TANKERS = "IMO's statistics of tankers of 30,000 t deadweight and more (MEPC.110(49)), which may not suit this ship"
_BANDS_ALONG, _BANDS = 20, 10


class LossBand(NamedTuple):
    """The breaches in which one variable lies from `low` to `high` metres, and what they take from A."""

    low: float
    high: float
    probability: float
    loss: float


class RoomLoss(NamedTuple):
    """The breaches that open a room. Most open several, so the rooms' losses add up to more than 1 - A."""

    room: str
    probability: float
    loss: float


@dataclass(frozen=True)
class BottomDamage:
    """The breaches that open just these rooms. `s` is by condition, and `cost` is what they take from A."""

    name: str
    rooms: tuple[str, ...]
    probability: float
    s: Mapping[str, float]
    cost: float
    aft: float  # this and the next two: the mean over its breaches, in metres
    forward: float
    penetration: float


@dataclass(frozen=True, eq=False)
class GroundingResult:
    """What `grounding_index` returns. Every probability is a share of the breaches that strike the hull."""

    ship: Ship
    breaches: int  # drawn, with those that miss
    seed: int
    scale: BottomScale
    sample: BottomSample = field(repr=False)
    judges: Mapping[str, SurvivalFactors] = field(repr=False)
    scores: Mapping[str, Scores] = field(repr=False)
    jobs: int | None = field(repr=False)

    verdict = WITHHELD
    compliant = False

    @property
    def note(self) -> str:
        """That no rule judges it, and whose the densities are."""
        own = [VARIABLES[name][0] for name in self.ship.grounding.own]
        if len(own) == len(VARIABLES):
            return f"{_NOT_JUDGED} The densities of the breaches are the user's own, from the ship file."
        if own:
            return f"{_NOT_JUDGED} These densities are the user's own: {', '.join(own)}. The rest come from {_TANKERS}."
        return f"{_NOT_JUDGED} The densities of the breaches come from {_TANKERS}."

    @property
    def struck(self) -> int:
        """How many of the breaches strike the hull."""
        return len(self.sample.numbers)

    @cached_property
    def _lost(self) -> np.ndarray:
        """1 - s of each flooding, weighted over the draughts."""
        return np.sum([WEIGHTS[name] * (1.0 - scores.s) for name, scores in self.scores.items()], axis=0)

    @cached_property
    def _probabilities(self) -> np.ndarray:
        return np.bincount(self.sample.numbers) / self.struck

    @property
    def partials(self) -> dict[str, float]:
        return {name: 1.0 - float(self._probabilities @ (1.0 - scores.s)) for name, scores in self.scores.items()}

    @property
    def attained(self) -> float:
        return 1.0 - float(self._probabilities @ self._lost)

    @property
    def interval(self) -> tuple[float, float]:
        """Of `attained`, at 95 % confidence."""
        attained, lost = self.attained, self._lost[self.sample.numbers]
        if np.ptp(lost) <= LOWER:
            # With no spread to go by, the rule of three bounds the share of the breaches that might differ.
            unseen = min(1.0, 3.0 / self.struck)
            return attained * (1.0 - unseen), attained + unseen * (1.0 - attained)
        # The replicates differ in how many breaches strike, so each is weighed by that number.
        departures = np.bincount(self.sample.replicates, 1.0 - lost - attained, REPLICATES)
        return interval_about(attained, attained + departures * REPLICATES / self.struck)

    @cached_property
    def _ends(self) -> np.ndarray:
        """Of each breach, cut off at the ends of the hull."""
        return np.clip([self.sample.breaches.aft, self.sample.breaches.forward], *self.ship.hull.bounds[:, 0])

    def _bands(self, values: np.ndarray, low: float, high: float, count: int) -> list[LossBand]:
        edges = np.linspace(low, high, count + 1)
        bands = edges[1:-1].searchsorted(values, "right")
        shares, losses = (np.bincount(bands, w, count) / self.struck for w in (None, self._lost[self.sample.numbers]))
        return [LossBand(*row) for row in np.column_stack([edges[:-1], edges[1:], shares, losses]).tolist()]

    @property
    def by_position(self) -> list[LossBand]:
        """By the x of the breach's centre, as it was drawn."""
        centres = 0.5 * (self.sample.breaches.aft + self.sample.breaches.forward)
        return self._bands(centres, self.scale.ap, self.scale.ap + self.scale.lpp, _BANDS_ALONG)

    @property
    def by_length(self) -> list[LossBand]:
        """By the breach's length between the ends of the hull."""
        longest = self.scale.lpp * self.ship.grounding.length[-1][0]
        return self._bands(self._ends[1] - self._ends[0], 0.0, longest, _BANDS)

    @property
    def by_penetration(self) -> list[LossBand]:
        highest = self.scale.depth * self.ship.grounding.penetration[-1][0]
        return self._bands(self.sample.breaches.penetration, 0.0, highest, _BANDS)

    @property
    def by_room(self) -> list[RoomLoss]:
        """Each room that a breach opens, the greatest loss first."""
        rooms, losses = self.ship.arrangement.rooms, self._probabilities * self._lost
        found = []
        for room, opened in zip(rooms, membership(self.sample.floodings, len(rooms)).T, strict=True):
            if opened.any():
                found.append(RoomLoss(room.name, float(self._probabilities[opened].sum()), float(losses[opened].sum())))
        return sorted(found, key=lambda row: (-round(row.loss, 12), -row.probability))

    @cached_property
    def _ranked(self) -> list[int]:
        return np.lexsort((-self._probabilities, -(self._probabilities * self._lost).round(12))).tolist()

    def _damages(self, numbers: list[int]) -> Iterator[BottomDamage]:
        sums = [np.bincount(self.sample.numbers, values) for values in (*self._ends, self.sample.breaches.penetration)]
        means = (np.array(sums) / np.bincount(self.sample.numbers)).T
        for rank, number in enumerate(numbers, start=1):
            rooms, share = self.ship.arrangement.room_names(self.sample.floodings[number]), self._probabilities[number]
            s = {name: float(scores.s[number]) for name, scores in self.scores.items()}
            yield BottomDamage(
                f"G{rank}", rooms, float(share), s, float(share * self._lost[number]), *means[number].tolist()
            )

    @cached_property
    def damages(self) -> tuple[BottomDamage, ...]:
        """Every damage, the costliest first."""
        return tuple(self._damages(self._ranked))

    def costliest(self, count: int = 10) -> list[BottomDamage]:
        """The damages that take most from A."""
        return [damage for damage in self._damages(self._ranked[:count]) if damage.cost > LOWER]

    def survival(self, damage: BottomDamage, condition: str) -> Survival:
        """The stages and the residual stability of a damage at ds, dp or dl."""
        return self.judges[condition].explain([self.ship.arrangement.room_set(damage.rooms)])[0]

    @property
    def failures(self) -> tuple[tuple[str, tuple[str, ...]], ...]:
        """The condition and the rooms of each flooding that the solver could not settle."""
        names, floodings = self.ship.arrangement.room_names, self.sample.floodings
        return tuple(
            (name, names(floodings[row])) for name, one in self.scores.items() for row in np.flatnonzero(one.failed)
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        ship = self.ship
        of_collisions = {*ship.required.notes, *ship.subdivision.notes}
        own = [warning for warning in ship.warnings if warning not in of_collisions]
        if ship.grounding.depth is None and ship.margin_deck_note:
            own.append(
                f"The penetrations scale with D, which is assumed to be {self.scale.depth:.2f} m. "
                "Give hull.bulkhead_deck or grounding.depth."
            )
        if ship.subdivision.is_multihull:
            own.append(
                "The ship is a multihull. Breaches spread over her overall breadth, so some pass between the hulls."
            )
        if ship.further_trims:
            own.append("The grounding index is at the trims of ds, dp and dl. It leaves the further trims out.")
        return (*own, *(failure_warning(*failure) for failure in self.failures))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What in the model may flatter this result. The first use calculates their pessimistic readings."""

        def reckoning(ship: Ship) -> Reckoning:
            return Reckoning((), grounding_index(ship, self.breaches, seed=self.seed, jobs=self.jobs).attained)

        doubts = (doubt for doubt in doubts_of(self.ship) if doubt.code not in _OF_RULES_ALONE)
        found = weigh(self.ship, doubts, INDEX, Reckoning((), self.attained), reckoning)
        return tuple(replace(finding, withholds=False) for finding in found)


def _scale(ship: Ship) -> BottomScale:
    size = ship.dimensions
    centre = float(extent_below(ship.hull, ship.conditions["ds"].loading.draught)[:, 1].mean())
    depth = ship.grounding.depth or ship.margin_deck - keel_level(ship.hull)
    return BottomScale(size.ap, size.fp - size.ap, centre - 0.5 * size.breadth, size.breadth, depth)


@collector_paused()
def grounding_index(
    ship: Ship,
    breaches: int = 100_000,
    *,
    seed: int = 0,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> GroundingResult:
    """Calculate the mean s after bottom breaches, weighted over ds, dp and dl as the attained index is.

    No rule judges this index. The breaches follow IMO's statistics of tankers, unless the ship file has its own.

    Args:
        ship: A ship from `load_ship`.
        breaches: How many to draw. Those that miss the hull are left out, and the rest strike at all three draughts.
        seed: Fixes the sample.
        jobs: How many cores to use; by default all.
        progress: Is called with the share done, from 0 to 1.

    Returns:
        The index as `attained`, its 95 % `interval`, and where it is lost. The `verdict` is always withheld.

    Raises:
        InputError: If `breaches`, `seed` or `jobs` is out of range, or no breach strikes the hull.

    Examples:
        >>> import floodline
        >>> result = floodline.grounding_index(floodline.load_ship(floodline.example_path("coaster")), 2000)
        >>> result.verdict, round(result.attained + sum(band.loss for band in result.by_position), 9)
        ('withheld', 1.0)
    """
    check_sample(breaches, seed)
    check_jobs(jobs)
    scale, deepest = _scale(ship), ship.conditions["ds"].loading.waterplane
    with errors_in(ship.sources[0]):
        sample = sample_bottom(ship.arrangement, deepest, ship.grounding, scale, breaches, seed)
        if not sample.floodings:
            raise InputError(
                f"grounding: none of the {breaches:,} breaches strikes the hull. "
                "Widen the densities, or check hull.ap and hull.fp."
            )
        judges = {name: SurvivalFactors(ship, condition, jobs) for name, condition in ship.conditions.items()}
        scores: dict[str, Scores] = {}
        for name, judge in judges.items():
            advance = progress and (lambda share: progress((len(scores) + share) / len(judges)))
            scores[name] = judge.score(sample.floodings, advance)
    return GroundingResult(ship, breaches, seed, scale, sample, judges, scores, jobs)
