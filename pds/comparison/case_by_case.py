"""Compare a listing's damages with ours, one by one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pds.comparison import causes
from pds.comparison.causes import GEOMETRY, RULE, Evidence, s_cause
from pds.comparison.curves import Pair, curve_rows, pairs_of, s_part_rows
from pds.comparison.gm_fit import FittedGM, fitted_gm
from pds.comparison.matching import BARRIERS, DECKS, SURVIVAL, ZONING, Match, Ours
from pds.comparison.rows import Row
from pds.comparison.split import CaseDifference, factor_rows, parts_of
from pds.comparison.survival_check import Demands, ListedCurve, Rule, SCheck, check_s, curves_of
from pds.comparison.tolerances import Tolerances
from pds.index.damages import case_name
from pds.index.partial import PartialIndex
from pds.listings.tables import Figure
from pds.rules.reg7_2_survival import final_targets

# What a difference in s is put down to, where the same damage also differs in one of these.
_LIMITS = {ZONING: causes.ZONES, BARRIERS: causes.BARRIER, DECKS: causes.DECK}


@dataclass(frozen=True)
class CaseComparison:
    """`weights` says how much one side of each condition counts in A. Assumptions are added to `notes`."""

    matches: Sequence[Match]
    indices: Mapping[str, PartialIndex]
    weights: Mapping[str, float]
    tolerances: Tolerances
    jobs: int | None
    notes: list[str]

    @cached_property
    def _pairs(self) -> dict[int, Pair]:
        return pairs_of(self.matches, self.indices)

    @cached_property
    def _parts(self) -> list[dict[str, float]]:
        return [
            {cause: self.weights[match.key.condition] * part for cause, part in parts_of(match).items()}
            for match in self.matches
        ]

    @cached_property
    def _factor_rows(self) -> list[list[Row]]:
        return [list(factor_rows(match, self._ours[n][0], self.tolerances)) for n, match in enumerate(self.matches)]

    @cached_property
    def _limits(self) -> dict[tuple, str]:
        """By zone group: the first of its limits that differs by more than the tolerance, in any of its damages."""
        found: dict[tuple, set[str]] = {}
        for match, parts, rows in zip(self.matches, self._parts, self._factor_rows, strict=True):
            if match.ours and any(row.agrees is False and row.quantity != "s" for row in rows):
                found.setdefault(match.ours.key[1:4], set()).update(parts)
        words = {group: [word for cause, word in _LIMITS.items() if cause in parts] for group, parts in found.items()}
        return {group: own[0] for group, own in words.items() if own}

    @cached_property
    def _check(self) -> SCheck:
        ship = next(iter(self.indices.values())).judge.ship
        # A damage that we lack has known targets unless they depend on what it floods.
        plain, raised = (final_targets(ship.edition, ship.ship_type, involved) for involved in (False, True))
        curves: list[ListedCurve] = []
        for n, match in enumerate(self.matches):
            condition = self.indices[match.key.condition].condition
            loads = condition.moments.greatest, condition.loading.displacement
            if pair := self._pairs.get(n):
                targets = pair.survival.target_gz, pair.survival.target_range
                curves += curves_of(n, pair.rows, Demands(*targets, *loads, bool(pair.flooding & ship.roro_rooms)))
            elif match.listed and plain == raised:
                curves += curves_of(n, match.listed.governing(0), Demands(*plain, *loads, False))
        rule = Rule(ship.is_passenger_ship, ship.judges_stages)
        return check_s(rule, curves, [match.listed_s for match in self.matches], self.tolerances["s"])

    @cached_property
    def _refits(self) -> dict[str, tuple[float, np.ndarray]]:
        trials: dict[str, list[FittedGM]] = {name: [] for name in self.indices}
        for n, pair in self._pairs.items():
            ours, s = pair.ours, self.matches[n].listed_s
            trials[ours.condition].append(
                FittedGM(ours.row, ours.probability, s, pair.flooding, pair.listed.get("gz_max"))
            )
        fits = {name: fitted_gm(self.indices[name], one, self.tolerances, self.jobs) for name, one in trials.items()}
        return {name: fit for name, fit in fits.items() if fit}

    def findings(self) -> Iterator[str]:
        for name, (gm, _) in self._refits.items():
            loading = self.indices[name].condition.loading
            yield (
                f"At {name}, a GM of {gm:.2f} m in place of {loading.gm:.2f} m gives the listing's results. "
                f"Try --set conditions.{loading.name}.gm={gm:.2f}"
            )
        if self._check.other:
            yield f"The listing's s follow from its own curves with {self._check.other}, and not by the rule used here."

    def _by_gm(self, ours: Ours, listed: Figure) -> bool:
        refit = self._refits.get(ours.condition)
        allowed = max(self.tolerances["s"] + listed.rounding, 0.3 * abs(ours.s - listed.value))
        return refit is not None and bool(abs(refit[1][ours.row] - listed.value) <= allowed)

    def _with_s_cause(self, case: CaseDifference, n: int, s: Figure, curve: list[Row]) -> CaseDifference:
        pair, check, amount = self._pairs[n], self._check, case.parts[SURVIVAL]
        ours, recomputed = pair.ours, case.s_recomputed
        by_gm, limits = self._by_gm(ours, s), self._limits.get(ours.key[1:4])
        found = Evidence(s.value, ours.s, recomputed, check.off[n], check.fits_other[n], by_gm, limits)
        cause, opening = s_cause(pair, curve, found)
        parts = {cause: amount}
        if cause == RULE and recomputed is not None and any(row.agrees is False for row in curve):
            by_rule = self.weights[ours.condition] * ours.probability * (recomputed - s.value)
            parts = {RULE: by_rule, limits or GEOMETRY: amount - by_rule}
        return replace(case, s_cause=cause, opening=opening, s_parts=parts)

    @cached_property
    def _ours(self) -> list[tuple[str | None, tuple[str, ...]]]:
        """Our name for each damage, and the rooms that it opens."""
        found: list[tuple[str | None, tuple[str, ...]]] = [(None, ())] * len(self.matches)
        for n, match in enumerate(self.matches):
            if ours := match.ours:
                index = self.indices[ours.condition]
                extent = self._pairs[n].extent if n in self._pairs else index.extent_of(ours.row)
                rooms = index.judge.ship.arrangement.room_names(ours.breach.floodings[extent])
                found[n] = case_name(ours.condition, ours.breach, extent), rooms
        return found

    def __iter__(self) -> Iterator[tuple[CaseDifference, list[Row]]]:
        curves = curve_rows(self._pairs, self.tolerances, self.notes)
        for n, match in enumerate(self.matches):
            (name, rooms), s, curve = self._ours[n], match.listed_s, curves.get(n, [])
            listed = self._pairs[n].rows[0] if n in self._pairs else match.listed.rows[0] if match.listed else None
            rows = self._factor_rows[n] + curve
            rows += s_part_rows(self._pairs[n], name, self.tolerances["s"]) if name and n in self._pairs else ()
            case = CaseDifference(
                name=name,
                listed_name=listed.label if listed else None,
                condition=match.key.condition,
                side=match.key.side,
                parts=self._parts[n],
                agrees=all(row.agrees is not False for row in rows),
                place=listed.line.place if listed else None,
                rooms=rooms,
                s_listed=s.value if s else None,
                s_recomputed=None if math.isnan(self._check.recomputed[n]) else float(self._check.recomputed[n]),
                s_calculated=match.ours.s if match.ours else None,
            )
            if s and n in self._pairs and SURVIVAL in case.parts:
                case = self._with_s_cause(case, n, s, curve)
            yield case, rows
