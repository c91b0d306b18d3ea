"""The prescribed damages of one draught, as its GM changes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pds.index.prescribed import Prescription
from pds.index.survival import SurvivalFactors
from pds.index.verdict import try_prescription
from pds.model.ship import Ship
from pds.standards.gm_window import End, GMWindow, Margins

LEAST_GM = 0.05
_SUSPECTS = 3


def searched(ship: Ship, name: str) -> tuple[int, int]:
    """The least and the greatest GM that a search tries, in millimetres. The greatest has G at the baseline."""
    return round(1000.0 * LEAST_GM), int(1000.0 * ship.conditions[name].loading.kmt)


class RuleSearch:
    """The cases that were worst last time are tried first, for one that fails spares the rest."""

    def __init__(self, name: str, rules: Sequence[Prescription], jobs: int | None) -> None:
        self._name, self._jobs = name, jobs
        self._rules = [rule for rule in rules if rule.cases]
        self._suspects: dict[str, Prescription] = {}

    def _margins(self, ship: Ship) -> Iterator[tuple[Prescription, float]]:
        factors = [SurvivalFactors(ship, conditions[self._name], self._jobs) for conditions in ship.condition_sets]
        for rule in self._rules:
            few = self._suspects.get(rule.regulation)
            if few is None or (s := try_prescription(ship, few, factors).s).min() >= rule.least_s:
                s = try_prescription(ship, rule, factors).s
                worst = np.argsort(s.min(axis=0), kind="stable")[:_SUSPECTS].tolist()
                self._suspects[rule.regulation] = replace(rule, cases=tuple(rule.cases[case] for case in worst))
            yield rule, float(s.min()) - rule.least_s

    def failed(self, ship: Ship) -> str | None:
        """The first regulation that is not met at the ship's own GM."""
        return next((f"regulation {rule.regulation}" for rule, margin in self._margins(ship) if margin < 0.0), None)

    def least(self, ship: Ship) -> End:
        """The least GM at which every case is survived, whatever the index."""

        def trial(gm: int) -> Margins:
            return {(rule.name, None): margin for rule, margin in self._margins(ship.with_gm({self._name: gm / 1000}))}

        own = ship.conditions[self._name].loading.gm
        return GMWindow(trial, *searched(ship, self._name)).least(round(1000.0 * own))
