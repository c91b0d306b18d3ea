"""The factor s of single states, each solved once, and what limited it."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from damage.flooding.cores import Advance
from damage.flooding.residual import Summary
from damage.flooding.solver import EXACT, QUICK, Enough, Flooder
from damage.rooms.states import Key, State, States, key_of, numbers_in
from hydro.flotation import Waterplane
from hydro.kernels import curve_features, floating
from pds.index.records import Stage as Stage  # a released name
from pds.model.ship import Condition, Ship
from pds.rules import reg7_2_survival as rule
from pds.rules.reg8_passenger_ships import SIDE_S

# A state whose interpolated s could be further off than this is solved again, more closely.
S_TOLERANCE = 5e-4


class SolvedStage(NamedTuple):
    """What is known of a solved state. The equilibrium is NaN where there is none, or none of use."""

    s: float
    precision: int
    failed: bool
    heel: float
    pitch: float
    level: float

    @property
    def waterplane(self) -> Waterplane | None:
        return None if math.isnan(self.heel) else Waterplane(self.heel, self.pitch, self.level)


class Solved(Mapping[State, SolvedStage]):
    """The solved states, as one array with a row for each."""

    def __init__(self, rooms: int) -> None:
        self.rows: dict[Key, int] = {}
        self.table = np.empty((0, len(SolvedStage._fields)))
        self._rooms = rooms

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[State]:
        return iter(self.states)

    def __getitem__(self, state: State) -> SolvedStage:
        s, precision, failed, *plane = self.table[self.rows[key_of(state, self._rooms)]].tolist()
        return SolvedStage(s, int(precision), bool(failed), *plane)

    @property
    def states(self) -> States:
        return States(list(self.rows), self._rooms)

    def rows_of(self, keys: Sequence[Key]) -> np.ndarray:
        """-1 for a state that is not solved."""
        return np.fromiter(map(self.rows.get, keys, itertools.repeat(-1)), dtype=np.int64, count=len(keys))

    def add(self, keys: Sequence[Key], found: np.ndarray) -> None:
        self.table = np.concatenate([self.table, found])
        self.rows.update(zip(keys, itertools.count(len(self.rows)), strict=False))


class _Demands(NamedTuple):
    """Columns with one row per state."""

    final: np.ndarray
    target_gz: np.ndarray
    target_range: np.ndarray


class _Factors(NamedTuple):
    """One row per state, one column per side."""

    s: np.ndarray
    s_curve: np.ndarray
    s_mom: np.ndarray


def _opening_roles(ship: Ship, *, final: bool) -> dict[str, int]:
    roles = dict.fromkeys(
        rule.must_stay_dry(ship.edition, ship.is_passenger_ship, final=final), curve_features.DRY_AT_REST
    )
    return roles | {"unprotected": curve_features.ENDS_RANGE} if final or ship.judges_stages else roles


class StageFactors:
    """Applies the formulas of SOLAS II-1/7-2 to states of one condition, and remembers the results."""

    def __init__(self, ship: Ship, condition: Condition, jobs: int | None, *, exact: bool) -> None:
        roles = _opening_roles(ship, final=False), _opening_roles(ship, final=True)
        self.flooder = Flooder(ship.arrangement, condition.loading, roles, jobs, last_heel=ship.last_heel)
        self.solved = Solved(len(ship.arrangement.rooms))
        self._ship, self._condition, self._exact = ship, condition, exact

    def demands(self, states: Sequence[State]) -> _Demands:
        ship = self._ship
        finals = [rule.final_targets(ship.edition, ship.ship_type, involved) for involved in (False, True)]
        states, roro = States.of(states, len(ship.arrangement.rooms)), numbers_in(ship.roro_rooms)
        kinds = states.final * (1 + (states.wet[:, roro].any(axis=1) if roro else 0))
        targets = np.array([rule.INTERMEDIATE_TARGETS, *finals])[kinds]
        return _Demands(kinds[:, None] > 0, targets[:, :1], targets[:, 1:])

    def factors(self, summaries: np.ndarray, demands: _Demands, lean: float = 0.0) -> _Factors:
        """`lean` moves every quantity by that many error estimates in the ship's favour."""
        found, passenger = Summary.of(summaries), self._ship.is_passenger_ship
        heel = np.degrees(np.maximum(found.rest_heel - lean * found.rest_heel_error, 0.0))
        range_ = np.degrees(found.end_heel + lean * found.end_heel_error) - heel
        gz_max = found.gz_max + lean * found.gz_max_error
        afloat = found.outcome == floating.AFLOAT
        dry = found.freeboard + lean * found.freeboard_error > 0.0
        s_curve = rule.s_final(
            gz_max, range_, heel, passenger=passenger, target_gz=demands.target_gz, target_range=demands.target_range
        )
        s_mom = rule.s_moment(gz_max, self._condition.loading.displacement, self._condition.moments.greatest)
        s_curve = s_curve * (afloat & dry)
        if not demands.final.all():
            if self._ship.judges_stages:
                passing = rule.s_intermediate(gz_max, range_, heel, passenger=passenger) * (afloat & dry)
            else:
                # Only what must stay dry at every stage counts, and with no equilibrium that is under water.
                at_risk = any(
                    opening.kind in self.flooder.opening_roles[0] for opening in self._ship.arrangement.openings
                )
                passing = np.where(afloat, dry, (found.outcome != floating.FAILED) & (not at_risk))
            s_curve, s_mom = np.where(demands.final, s_curve, passing), np.where(demands.final, s_mom, 1.0)
        return _Factors(s_curve * s_mom, s_curve, s_mom)

    def _enough(self, demands: _Demands) -> Enough:
        ship, moment = self._ship, self._condition.moments.greatest
        lever = rule.MOMENT_MARGIN + moment / self._condition.loading.displacement if moment else 0.0
        # The margins keep a curve that was left off clear of the caps, error estimates included.
        hopeless = rule.heel_limits(ship.is_passenger_ship)[1] + 0.5
        # Later stages start from an equilibrium, however far over that is.
        staged = ship.arrangement.network.staged or ship.timing.follow_openings
        gz = np.maximum(demands.target_gz, lever * demands.final)[:, 0] + 0.005
        return Enough(gz, demands.target_range[:, 0], math.inf if staged else hopeless)

    def _is_doubtful(self, summaries: np.ndarray, demands: _Demands) -> np.ndarray:
        """Where the error estimates could move s too far, or across a limit of regulation 8 or 9."""
        worst, best = (self.factors(summaries, demands, lean).s.min(axis=1) for lean in (-1.0, 1.0))
        doubtful = (best - worst > 2.0 * S_TOLERANCE) | _failed(summaries)
        for limit in (SIDE_S, 1.0):
            doubtful |= (worst < limit) & (best >= limit)
        if self._ship.timing.follow_openings:
            doubtful |= (Summary.of(summaries).freeboard < 0.02).any(axis=1) & _afloat(summaries)
        return doubtful

    def _solve_new(self, states: States, symmetric: np.ndarray, advance: Advance) -> np.ndarray:
        """Solve quickly, then more closely wherever s is in doubt."""
        demands = self.demands(states)
        summaries = np.empty((len(states), 2, curve_features.SUMMARY_SIZE))
        precisions, rows = np.empty(len(states), dtype=int), np.arange(len(states))
        for precision in range(EXACT if self._exact else QUICK, EXACT + 1):
            asked = _Demands(*(column[rows] for column in demands))
            found = self.flooder.summarise(
                states if len(rows) == len(states) else states.take(rows),
                precision=precision,
                symmetric=symmetric[rows],
                enough=self._enough(asked),
                advance=advance if precision == QUICK else None,
            )
            summaries[rows], precisions[rows] = found, precision
            if precision == EXACT or not len(rows := rows[self._is_doubtful(found, asked)]):
                break
        s = self.factors(summaries, demands).s
        worse = Summary(*summaries[np.arange(len(states)), (s[:, 1] < s[:, 0] - 1e-9).astype(int)].T)
        heel, pitch = np.where(_afloat(summaries), worse.side * worse.rest_heel, np.nan), worse.rest_pitch
        level = worse.rest_level + self._ship.arrangement.flotation.origin_height(heel, pitch)
        return np.column_stack([s.min(axis=1), precisions, _failed(summaries), heel, pitch, level])

    def s_and_gm(self, states: Sequence[State]) -> tuple[np.ndarray, np.ndarray]:
        """Of the moments of a flooding in time, which are not kept. GM is NaN where there is no equilibrium."""
        demands = self.demands(states)
        enough = replace(self._enough(demands), hopeless_heel=math.inf)
        summaries = replace(self.flooder, counts_filling=True).summarise(states, precision=EXACT, enough=enough)
        gm = np.where(_afloat(summaries), Summary.of(summaries).gm.min(axis=1), np.nan)
        return self.factors(summaries, demands).s.min(axis=1), gm

    def _reflected(self, found: np.ndarray) -> np.ndarray:
        s, precision, failed, heel, pitch, level = found.T
        if across := 2.0 * float(self._ship.hull.centre[1]):
            level = level - across * np.sin(heel) * np.cos(pitch)
        return np.column_stack([s, precision, failed, -heel, pitch, level])

    def solve(self, wanted: Sequence[State], advance: Advance = None) -> np.ndarray:
        """The row of each state in `solved`. Those that are new are solved, each curve only until s is settled."""
        solved, size = self.solved, len(self._ship.arrangement.rooms)
        keys = States.of(wanted, size).keys
        rows = solved.rows_of(keys)
        missing = [keys[row] for row in np.flatnonzero(rows < 0).tolist()]
        if not (new := list(dict.fromkeys(missing))):
            return rows
        images: list[Any] = [None] * len(new) if self._exact else self._ship.arrangement.mirror.key_images(new)
        pairs = [(key, image) for key, image in zip(new, images, strict=True) if image is not None]
        # Of a pair, always the same one is solved, whichever is asked for first.
        if reflected := {key: image for key, image in pairs if image < key}:
            new = [key for key in dict.fromkeys(map(reflected.get, new, new)) if key not in solved.rows]
        if new:
            symmetric = {key for key, image in pairs if image == key}
            is_symmetric = np.fromiter(map(symmetric.__contains__, new), dtype=bool, count=len(new))
            solved.add(new, self._solve_new(States(new, size), is_symmetric, advance))
        if reflected:
            solved.add(list(reflected), self._reflected(solved.table[solved.rows_of(list(reflected.values()))]))
        rows[rows < 0] = solved.rows_of(missing)
        return rows


def _failed(summaries: np.ndarray) -> np.ndarray:
    return (Summary.of(summaries).outcome == floating.FAILED).any(axis=1)


def _afloat(summaries: np.ndarray) -> np.ndarray:
    return (Summary.of(summaries).outcome == floating.AFLOAT).all(axis=1)
