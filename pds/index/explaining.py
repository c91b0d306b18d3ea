"""Why a flooding has the s that it has, from the whole curve of every stage."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from damage.flooding.residual import Residual, Summary, describe
from damage.rooms.states import Step
from hydro.flotation import Outcome
from hydro.kernels import floating
from pds.index.records import LOWER, Stage, Survival
from pds.rules import reg7_2_survival as rule

if TYPE_CHECKING:
    from pds.index.survival import Course, SurvivalFactors


def _worse_side(summaries: np.ndarray, s: np.ndarray) -> np.ndarray:
    """Which of its two summaries speaks for each state: a failure, the lower s, or the shorter range."""
    found = Summary.of(summaries)
    merit = s + 1e-4 * (found.end_heel - found.rest_heel) - (found.outcome == floating.FAILED)
    return (merit[:, 1] < merit[:, 0] - 1e-9).astype(int)


def _limit(residual: Residual, shares: dict[str, float]) -> tuple[str, str | None]:
    """The factor that takes most from s, and the opening that is to blame for it."""
    if residual.outcome not in (Outcome.AFLOAT, Outcome.LOLLS):
        return residual.outcome.value, None
    if shares["heel"] > 0.0 and residual.opening_freeboard is not None and residual.opening_freeboard <= 0.0:
        return "opening", residual.lowest_opening
    factor = min(shares, key=shares.__getitem__)
    cut_short = factor == "range" or (factor != "heel" and residual.gz_max_heel == residual.range_end)
    return factor, residual.flooding_opening if cut_short else None


def _stages(judge: "SurvivalFactors", steps: Sequence[Step]) -> list[Stage]:
    """The record of each step, from its whole curve. The states must have been solved."""
    if not steps:
        return []
    rows = {state: row for row, state in enumerate(dict.fromkeys(step.state for step in steps))}
    states, names = list(rows), judge.ship.arrangement.room_names
    demands = judge.stages.demands(states)
    summaries = judge.stages.flooder.summarise(
        states, precision=np.array([judge.stages.solved[state].precision for state in states])
    )
    factors = judge.stages.factors(summaries, demands)
    turns = _worse_side(summaries, factors.s)
    heels = np.degrees(Summary.of(summaries).rest_heel[np.arange(len(states)), turns])
    passenger = judge.ship.is_passenger_ship
    heel_factors = np.where(
        demands.final[:, 0], rule.k_factor(heels, passenger), heels <= rule.intermediate_heel_limit(passenger)
    )
    stages = []
    for name, state, seconds in steps:
        row = rows[state]
        residual = describe(judge.ship.arrangement, judge.condition.loading, summaries[row], turns[row])
        s, s_curve, s_mom = judge.stages.solved[state].s, *(float(factor[row, turns[row]]) for factor in factors[1:])
        k = 0.0 if residual.heel is None else float(heel_factors[row])
        target_gz, target_range = float(demands.target_gz[row, 0]), float(demands.target_range[row, 0])
        shares = {
            "heel": k,
            "range": (residual.range / target_range) ** 0.25,
            "gz_max": (residual.gz_max / target_gz) ** 0.25,
            "moment": s_mom,
        }
        filling = tuple((names(rooms), volume) for rooms, volume in state.pools)
        limit = ("none", None) if s >= 1.0 else _limit(residual, shares)
        figures = (s, s_curve, s_mom, k, target_gz, target_range)
        stages.append(Stage(name, state.final, seconds, names(state.rooms), filling, *figures, *limit, residual))
    return stages


def _survival(judge: "SurvivalFactors", course: "Course", stages: tuple[Stage, ...]) -> Survival:
    final = min((stage for stage in reversed(stages) if stage.final), key=lambda stage: stage.s)
    passing = min((stage for stage in stages if not stage.final), key=lambda stage: stage.s, default=None)
    governing = passing if passing and passing.s < final.s - LOWER else final
    return Survival(
        s=course.s,
        s_intermediate=passing.s if passing else 1.0,
        s_final=final.s_curve,
        s_mom=final.s_mom,
        k=final.k,
        target_gz=final.target_gz,
        target_range=final.target_range,
        limited_by=final.limited_by if governing is final else "stage",
        limiting_opening=governing.limiting_opening,
        residual=final.residual,
        full_tanks=judge.ship.arrangement.room_names(course.full_tanks),
        stages=stages,
        governing=governing,
    )


def explain(judge: "SurvivalFactors", floodings: Sequence[int]) -> list[Survival]:
    courses = judge.courses(floodings)
    steps = list(dict.fromkeys(step for course in courses for step in course.steps))
    stages = dict(zip(steps, _stages(judge, steps), strict=True))
    return [_survival(judge, course, tuple(stages[step] for step in course.steps)) for course in courses]
