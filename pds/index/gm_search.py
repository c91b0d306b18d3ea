"""Search for the least GM of each draught.

The draughts share the margin by reaching the same partial index, as far as each can and must. The index is
neither smooth nor monotonic in GM, so each search takes the first success on a rising grid and narrows from there.
"""

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from pds.index.attained import Result, assess, collector_paused
from pds.index.partial import partial_index
from pds.index.rule_search import LEAST_GM, RuleSearch, searched
from pds.index.survival import SurvivalFactors
from pds.index.verdict import upright_requirements
from pds.model.ship import Ship
from pds.rules.reg7_attained_index import WEIGHTS, weighted_index
from pds.standards.gm_window import LEAST_SEARCHED, rising_grid
from pds.subdivision.breaches import breach_table

_BOTTOM = round(1000.0 * LEAST_GM)


@dataclass
class GMSample:
    """One draught at one GM. The index costs far more than the prescribed damages, so it is found on demand."""

    ship: Ship
    name: str
    rules: RuleSearch
    jobs: int | None
    around: "tuple[GMSample, GMSample] | None" = None  # at a lower and a higher GM
    flooding_s: list[np.ndarray] = field(default_factory=list)  # for each trim, once the index is known
    solved: list[SurvivalFactors] = field(default_factory=list)  # of the draught's latest index, shared by its samples

    @cached_property
    def failed_rule(self) -> str | None:
        return self.rules.failed(self.ship)

    @cached_property
    def by_trim(self) -> list[float]:
        indices = [
            partial_index(self.ship, trims[self.name], self.jobs, settled=self._settled(trim))
            for trim, trims in enumerate(self.ship.condition_sets)
        ]
        self.flooding_s = [index.flooding_s for index in indices]
        self.solved[:] = [index.judge for index in indices]
        return [index.attained for index in indices]

    def _settled(self, trim: int) -> np.ndarray | None:
        """A flooding that is lost on both sides of this GM, or survives in full on both, is taken to do so here."""
        if self.around is None:
            return None
        lower, higher = (sample.flooding_s[trim] for sample in self.around)
        return np.where((lower == higher) & ((lower == 0.0) | (lower == 1.0)), lower, np.inf)

    @property
    def attained(self) -> float:
        return min(self.by_trim)

    @property
    def shortfall(self) -> str | None:
        """What is not met, the index aside."""
        return "partial floor" if self.attained < self.ship.required.partial_floor else self.failed_rule

    def reaches(self, target: float | np.ndarray) -> bool:
        """The target is one for all trims, or one for each."""
        return self.failed_rule is None and bool(
            np.all(np.maximum(target, self.ship.required.partial_floor) <= self.by_trim)
        )


@dataclass
class DraughtSearch:
    """One draught's index as a function of GM in whole millimetres."""

    ship: Ship
    name: str
    rules: RuleSearch
    jobs: int | None
    notify: Callable[[], None]
    samples: dict[int, GMSample] = field(default_factory=dict)
    earlier: Mapping[int, GMSample] = field(default_factory=dict)  # of another search: they save work, but do not steer
    is_thorough: bool = False  # every flooding is solved at every GM
    solved: list[SurvivalFactors] = field(default_factory=list)

    @cached_property
    def as_given(self) -> GMSample:
        return GMSample(self.ship, self.name, self.rules, self.jobs)

    def thorough(self) -> "DraughtSearch":
        """A fresh start, for when a full run does not bear out what was taken as settled."""
        return replace(self, samples={}, earlier={}, is_thorough=True)

    def _around(self, gm: int) -> tuple[GMSample, GMSample] | None:
        known = {own: sample for own, sample in {**self.earlier, **self.samples}.items() if sample.flooding_s}
        lower, higher = (
            max((own for own in known if own < gm), default=0),
            min((own for own in known if own > gm), default=0),
        )
        return (known[lower], known[higher]) if lower and higher and not self.is_thorough else None

    def at(self, gm: int) -> GMSample:
        if gm not in self.samples:
            ship = self.ship.with_gm({self.name: gm / 1000.0})
            self.samples[gm] = self.earlier.get(gm) or GMSample(
                ship, self.name, self.rules, self.jobs, self._around(gm), solved=self.solved
            )
            self.notify()
        return self.samples[gm]

    @cached_property
    def _grid(self) -> set[int]:
        """It holds the GM that the prescribed damages ask, so that no index is spent on narrowing that down."""
        least = self.rules.least(self.ship).millimetres or _BOTTOM
        return {*rising_grid(*searched(self.ship, self.name)), max(least - 1, _BOTTOM), least}

    def _between(self, low: int, high: int, target: float | np.ndarray) -> int:
        """Where a straight line reaches the target, if the index alone falls short at `low`; else the middle."""
        below, above = self.samples[low], self.samples[high]
        if below.failed_rule:
            return (low + high) // 2
        wanted = np.maximum(target, self.ship.required.partial_floor)
        short, spare = float(np.max(wanted - below.by_trim)), float(np.min(above.by_trim - wanted))
        return min(max(low + math.ceil((high - low) * short / (short + spare)), low + 1), high - 1)

    def least(self, target: float | np.ndarray, *, also: Collection[int] = ()) -> int | None:
        """The least GM found that reaches the target and meets the rest. `also` adds GMs to the grid."""
        if not any(self.at(gm).reaches(target) for gm in sorted({*self._grid, *also})):
            return None
        high = min(gm for gm, sample in self.samples.items() if sample.reaches(target))
        low = max((gm for gm in self.samples if gm < high), default=high - 1)
        steps = itertools.count(1)
        while high - low > 1:
            # Halving now and then keeps a jump in the index from slowing the search.
            middle = (low + high) // 2 if next(steps) % 4 == 0 else self._between(low, high, target)
            low, high = (low, middle) if self.at(middle).reaches(target) else (middle, high)
        return high

    def best(self) -> int:
        return max(sorted(self.samples), key=lambda gm: (self.samples[gm].shortfall is None, self.samples[gm].attained))

    def governing(self, gm: int) -> str:
        if gm <= _BOTTOM:
            return LEAST_SEARCHED
        below = self.at(gm - 1)
        return below.failed_rule or below.shortfall or "index"


def _common_index(required: float, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
    low, high = 0.0, 1.0
    for _ in range(50):
        middle = 0.5 * (low + high)
        reached = weighted_index({name: min(max(middle, lowest[name]), highest[name]) for name in lowest})
        low, high = (low, middle) if reached >= required + 1e-12 else (middle, high)
    return high


def _share_left(name: str, held: Mapping[str, GMSample], required: float) -> np.ndarray:
    """The partial index that one draught needs at each trim."""
    earned = sum(WEIGHTS[other] * np.array(sample.by_trim) for other, sample in held.items())
    return np.asarray((required + 1e-12 - earned) / WEIGHTS[name])


def _alone(draught: DraughtSearch, held: Mapping[str, GMSample], required: float) -> int | None:
    """The least GM of one draught that makes up what the other two leave, trim by trim."""
    if any(sample.shortfall for sample in held.values()):
        return None
    target = _share_left(draught.name, held, required)
    if np.max(target) > 1.0:
        return None
    # The grid could step over the file's own GM, and so ask more of a ship that complies.
    own = math.ceil(1000.0 * draught.ship.conditions[draught.name].loading.gm - 1e-6)
    return draught.least(target, also=[max(own, _BOTTOM)])


@collector_paused()
def least_gms(
    draughts: Mapping[str, DraughtSearch], held: Mapping[str, GMSample], required: float, pool: Executor
) -> tuple[dict[str, int], str | None]:
    """The GM of each draught that is not held, and why it does not suffice if it does not."""
    if not draughts:
        return {}, None
    if unmet := [f"the {one.shortfall} limit is not met at {name}" for name, one in held.items() if one.shortfall]:
        return {}, "; ".join(unmet)
    if len(draughts) == 1:
        (draught,) = draughts.values()
        if (found := _alone(draught, held, required)) is not None:
            return {draught.name: found}, None
    fixed = {name: sample.attained for name, sample in held.items()}

    def least(targets: Mapping[str, float]) -> dict[str, int | None]:
        # Side by side, so that the kernels of one draught fill the cores while another plans its stages.
        started = {name: pool.submit(draughts[name].least, target) for name, target in targets.items()}
        return {name: future.result() for name, future in started.items()}

    floors = least(dict.fromkeys(draughts, 0.0))
    gms = {name: draughts[name].best() if gm is None else gm for name, gm in floors.items()}
    blocked = [f"the {draughts[n].at(gms[n]).shortfall} limit is not met at {n}" for n in gms if floors[n] is None]
    if blocked:
        return gms, "; ".join(blocked)

    def partials() -> dict[str, float]:
        return fixed | {name: draughts[name].at(gm).attained for name, gm in gms.items()}

    lowest, highest = partials(), dict.fromkeys(draughts, 1.0) | fixed
    for _ in range(len(draughts) + 1):
        target = _common_index(required, lowest, highest)
        for name, gm in least({name: min(target, highest[name]) for name in draughts}).items():
            gms[name] = draughts[name].best() if gm is None else gm
            highest[name] = draughts[name].at(gms[name]).attained if gm is None else highest[name]
        if weighted_index(partials()) >= required:
            break
    else:
        return gms, f"A reaches only {weighted_index(partials()):.5f}"
    # Where an index jumps past the common value, the others need less.
    for name, draught in draughts.items():
        surplus = weighted_index(partials()) - required - 1e-12
        gms[name] = min(gms[name], draught.least(partials()[name] - surplus / WEIGHTS[name]) or gms[name])
    return gms, None


def full_run(ship: Ship, draughts: Mapping[str, DraughtSearch], gms: Mapping[str, int], jobs: int | None) -> Result:
    """Nothing is taken as settled, but floodings that the search last solved at these very GMs are not solved again."""
    sets = [
        own | {name: draughts[name].at(gm).ship.condition_sets[number][name] for name, gm in gms.items()}
        for number, own in enumerate(map(dict, ship.condition_sets))
    ]
    ship = replace(ship, conditions=sets[0], further_trims=tuple(sets[1:]))
    known = [factors for draught in draughts.values() for factors in draught.solved]
    return assess(ship, partial(breach_table, ship.subdivision, ship.dimensions), jobs, None, known)


def setbacks(draughts: Mapping[str, DraughtSearch], gms: Mapping[str, int]) -> Iterator[str]:
    for name, draught in draughts.items():
        limit = draught.at(gms[name]).attained
        for gm, sample in sorted(draught.samples.items()):
            if gm > gms[name] and (sample.shortfall or sample.attained < limit - 1e-4):
                unmet = f" and the {sample.shortfall} limit is not met" if sample.shortfall else ""
                yield (
                    f"At {name} a higher GM is not always better: at {gm / 1000:.3f} m the partial index is "
                    f"{sample.attained:.5f}{unmet}."
                )
                break


def confirmed_alone(name: str, draughts: Mapping[str, DraughtSearch]) -> float | None:
    others = {other: draughts[other].as_given for other in draughts if other != name}
    for draught in (replace(draughts[name], samples={}, earlier=draughts[name].samples), draughts[name].thorough()):
        if (gm := _alone(draught, others, draught.ship.required.value)) is None:
            return None
        # The other two draughts were solved in full already.
        sample = draught.at(gm)
        if sample.around is not None:
            sample = GMSample(sample.ship, name, draught.rules, draught.jobs)
        if sample.reaches(_share_left(name, others, draught.ship.required.value)):
            return None if any(upright_requirements(sample.ship)) else gm / 1000.0
    return None
