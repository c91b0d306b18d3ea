"""The GM that one standard asks at any draught and trim."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import shapely

from damage.flooding.loading import Loading, load_to_draught
from hydro.errors import InputError
from pds.model import windage
from pds.model.ship import Condition, HeelingMoments, Ship
from pds.rules.reg7_2_survival import wind_moment
from pds.standards import EQUILIBRIUM
from pds.standards.assessment import lacking_words, prepared
from pds.standards.criteria import CriteriaCheck
from pds.standards.gm_window import End, GMWindow, Margins
from pds.standards.results import CaseResult

SAME_DRAUGHT = 0.005  # m
_SUSPECTS = 4  # how many of its worst cases a full check adds to those that a search tries


@dataclass(frozen=True)
class Found:
    """The least GM at one draught, and the search that can go on to the greatest."""

    least: End
    window: GMWindow
    suspects: tuple[int, ...]  # the cases that were worst, by position

    @cached_property
    def greatest(self) -> End | None:
        return None if self.least.millimetres is None else self.window.greatest(self.least.millimetres)


class StandardLimit:
    """Its trials are upright and have no liquids, so their GM stands for a loading's GM after free surfaces."""

    def __init__(self, ship: Ship, name: str, jobs: int | None = None) -> None:
        self.ship, self.standard, self._known, self._cases, self.notes = prepared(ship, name)
        self._jobs = jobs if self.standard.damages else 1
        self._found: dict[tuple[float, tuple[float, ...]], Found] = {}

    @cached_property
    def lacking(self) -> list[str]:
        """The criteria that lack an input."""
        check = CriteriaCheck(self.ship, self.standard, self.ship.conditions["ds"], self._known, 1)
        return list(lacking_words({"ds": check.lacking}))

    @cached_property
    def _profile(self) -> shapely.Geometry:
        given = self.ship.intact_inputs.wind_profile
        return given.with_hull[0] if given else windage.silhouette(self.ship.hull)

    def moments(self, loading: Loading) -> HeelingMoments:
        """Those after damage, with the ship's usual wind profile."""
        deepest = self.ship.conditions["ds"].moments
        if not deepest.wind_area:
            return deepest
        area, lever = windage.exposed(self._profile, loading)
        return replace(deepest, wind=wind_moment(area, lever), wind_area=area, wind_lever=lever)

    def _upright(self, draught: float, trim: float) -> Loading:
        ship, three = self.ship, {name: one.loading for name, one in self.ship.conditions.items()}
        basis = next((name for name in ("ds", "dp") if draught >= three[name].draught - SAME_DRAUGHT), "dl")
        marks = three["ds"].marks
        return load_to_draught(ship.hull, basis, draught=draught, trim=trim, marks=marks, density=ship.density, gm=0.0)

    def _conditions(self, draught: float, trims: Iterable[float]) -> list[Condition]:
        loadings = (self._upright(draught, trim) for trim in dict.fromkeys(trims))
        moments = self.moments if self.standard.damages else lambda _: self.ship.conditions["ds"].moments
        return [Condition(loading, moments(loading), number) for number, loading in enumerate(loadings)]

    def _check(self, conditions: Sequence[Condition], gm: int, cases: Sequence[int]) -> list[tuple[int, CaseResult]]:
        results: list[tuple[int, CaseResult]] = []
        for condition in conditions:
            trial = replace(condition, loading=condition.loading.with_gm(gm / 1000.0))
            check = CriteriaCheck(self.ship, self.standard, trial, self._known, self._jobs)
            results += zip(cases, check.results([self._cases[number] for number in cases]), strict=True)
        return results

    def _margins(self, conditions: Sequence[Condition], cases: Sequence[int], gm: int) -> Margins:
        results = self._check(conditions, gm, cases)
        return {(check.name, (one.condition, number)): check.share for number, one in results for check in one.checks}

    def _worst_of_all(self, conditions: Sequence[Condition], gm: int) -> tuple[list[int], list[int]]:
        """The worst cases at one GM, and those of them that fail."""
        results = self._check(conditions, gm, range(len(self._cases)))
        if all(check.name == EQUILIBRIUM and check.met for _, result in results for check in result.checks):
            raise InputError("none of its criteria applies to any case, so nothing could fail.")
        worst = sorted(results, key=lambda pair: pair[1].governing.share)[:_SUSPECTS]
        return [number for number, _ in worst], [number for number, result in worst if not result.met]

    def _search(self, conditions: Sequence[Condition], guess: float, near: Found | None) -> Found:
        """Among the cases that were worst so far, until a check of all cases bears the answer out."""
        top, start = int(1000.0 * min(one.loading.kmt for one in conditions)), round(1000.0 * guess)
        if len(self._cases) == 1:
            suspects = [0]
        else:
            suspects = list(near.suspects) if near else self._worst_of_all(conditions, start)[0]
        while True:
            cases = tuple(dict.fromkeys(suspects))
            window = GMWindow(partial(self._margins, conditions, cases), 1, top)
            least = window.least(start)
            if least.millimetres is None or len(cases) == len(self._cases):
                return Found(least, window, cases)
            worst, failing = self._worst_of_all(conditions, least.millimetres)
            if set(failing) <= set(cases):
                return Found(least, window, tuple(dict.fromkeys(worst)))
            suspects, start = [*cases, *failing], least.millimetres

    def at(self, draught: float, trims: Sequence[float], guess: float, near: Found | None = None) -> Found:
        """One GM for all the trims. `guess` and what was found at a draught `near` by only save trials."""
        key = draught, tuple(trims)
        if key not in self._found:
            self._found[key] = self._search(self._conditions(draught, trims), guess, near)
        return self._found[key]

    def of_loading(self, name: str, guess: float, near: Found | None) -> Found:
        """At a named loading's draught and trim, with its own wind and criteria."""
        condition = self.ship.loadings[name]
        upright = self._upright(condition.loading.draught, condition.loading.trim)
        return self._search([replace(condition, loading=upright)], guess, near)

    def seems_met(self, draught: float, trims: Sequence[float], gm: int, near: Iterable[Found]) -> bool:
        """Whether the cases that are worst at draughts near by pass here."""
        cases = list(dict.fromkeys(number for found in near for number in found.suspects))
        return all(result.met for _, result in self._check(self._conditions(draught, trims), gm, cases))
