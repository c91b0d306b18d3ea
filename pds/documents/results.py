"""The index and the limiting GM as JSON-ready data. The keys are a promise to other programs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from weakref import WeakKeyDictionary

from damage.flooding.residual import Residual
from damage.flooding.solver import Flooder
from damage.rooms.states import State
from pds.documents import Document, as_read_back
from pds.documents.floodings import damage_record, prescribed_record, survival_record
from pds.documents.ships import condition_record, layout_record, particulars_record, provenance_record, verdict_record
from pds.index.attained import Result, collector_paused
from pds.index.partial import PartialIndex
from pds.index.records import Damage, Survival
from pds.index.sampled import SampledResult
from pds.index.verdict import PrescribedDamage
from pds.rules.reg7_attained_index import WEIGHTS

_Flooding = tuple[str, tuple[str, ...]]  # the condition and the breached rooms
_StageNumbers = dict[_Flooding, list[int | None]]


def _partial(index: PartialIndex) -> Document:
    return condition_record(index.condition) | {
        "weight": WEIGHTS[index.condition.loading.name],
        "A": index.attained,
        "port": index.port,
        "starboard": index.starboard,
        "probability_covered": 0.5 * float(index.probabilities.sum()),
        "damage_count": len(index.probabilities),
        "by_zones": index.by_zones,
    }


def judgement_record(result: Result) -> Document:
    return {
        **verdict_record(result),
        "index_compliant": result.index_compliant,
        "requirements": [asdict(requirement) | {"met": requirement.met} for requirement in result.requirements],
        "not_checked": list(result.not_checked),
    }


def _method(result: Result) -> Document:
    if not isinstance(result, SampledResult):
        return {"method": "zonal"}
    drawn = {"breaches": result.breaches, "seed": result.seed}
    return {"method": "sampled", **drawn, "A_interval": list(result.interval), "A_zonal": result.zonal}


def summary_document(result: Result) -> Document:
    """The verdict and the indices, with the ten costliest damages."""
    indices = result.conditions
    return {
        **particulars_record(result.ship),
        **_method(result),
        "A": result.attained,
        **judgement_record(result),
        "conditions": {name: _partial(index) for name, index in indices.items()},
        "further_trims": [
            {"A": trims.attained, "conditions": {name: _partial(index) for name, index in trims.conditions.items()}}
            for trims in result.further_trims
        ],
        **({"systems": asdict(result.systems)} if result.systems else {}),
        "distinct_floodings": sum(index.floodings for index in indices.values()),
        "solver_failures": len(result.failures),
        "costliest": [damage_record(damage, survival_record(damage.survival)) for damage in result.costliest()],
        "warnings": list(result.warnings),
    }


def stage_numbers(
    result: Result,
    survivals: dict[_Flooding, Survival],
    enter: Callable[[Flooder, Mapping[State, Residual]], Mapping[State, int | None]],
) -> _StageNumbers:
    """For each stage of each flooding, the number that `enter` gives its state, a condition at a time."""
    numbers = {}
    for index in _indices(result):
        own = [flooding for flooding in survivals if flooding[0] == index.condition.name]
        if not own:
            continue
        courses = index.judge.courses([result.ship.arrangement.room_set(rooms) for _, rooms in own])
        residuals = {
            step.state: stage.residual
            for flooding, course in zip(own, courses, strict=True)
            for step, stage in zip(course.steps, survivals[flooding].stages, strict=True)
        }
        entered = enter(index.judge.stages.flooder, residuals)
        for flooding, course in zip(own, courses, strict=True):
            numbers[flooding] = [entered[step.state] for step in course.steps]
    return numbers


def _indices(result: Result) -> list[PartialIndex]:
    return [index for trims in (result, *result.further_trims) for index in trims.conditions.values()]


@collector_paused()
def _cases(result: Result, *, with_curves: bool) -> Document:
    damages = [damage for index in _indices(result) for damage in index.damages]
    return _records(result, damages, result.prescribed_damages, with_curves=with_curves)


def _records(
    result: Result, damages: Sequence[Damage], prescribed: Sequence[PrescribedDamage], *, with_curves: bool
) -> Document:
    """Each flooding is written out once, so the cases that have it in common share their lists."""
    survivals = {(case.condition, case.rooms): case.survival for cases in (damages, prescribed) for case in cases}
    shared = {flooding: survival_record(survival) for flooding, survival in survivals.items()}
    document = {
        "damages": [damage_record(case, shared[case.condition, case.rooms]) for case in damages],
        "prescribed_damages": [prescribed_record(case, shared[case.condition, case.rooms]) for case in prescribed],
    }
    if not with_curves:
        return document
    from pds.documents.curves import CurveStore

    store = CurveStore()
    numbers = stage_numbers(result, survivals, store.enter)
    own_curves = {}
    for flooding, survival in survivals.items():
        stages = zip(survival.stages, numbers[flooding], strict=True)
        own_curves[flooding] = next(number for stage, number in stages if stage.residual is survival.residual)
        for record, number in zip(shared[flooding]["stages"], numbers[flooding], strict=False):
            record["curve"] = number
    for record in (*document["damages"], *document["prescribed_damages"]):
        record["curve"] = own_curves[record["condition"], tuple(record["rooms"])]
    return document | {"curves": store.curves}


def tables_document(result: Result) -> Document:
    """The layout and every case, without curves."""
    return layout_record(result.ship) | _cases(result, with_curves=False)


def one_case_document(result: Result, case: Damage | PrescribedDamage) -> Document:
    """The conditions of a stored result, and of its cases and curves only this one's."""
    damages, prescribed = ([case], []) if isinstance(case, Damage) else ([], [case])
    own, *further = (
        {"conditions": {name: _partial(index) for name, index in trims.conditions.items()}}
        for trims in (result, *result.further_trims)
    )
    return own | {"further_trims": further} | _records(result, damages, prescribed, with_curves=True)


_stored: WeakKeyDictionary[Result, Document] = WeakKeyDictionary()


def shared_document(result: Result) -> Document:
    """The stored result of docs/reference/results.md, to be read only.

    It is made once, for its curves take longer than the index.
    """
    from pds.documents.drawing import drawing

    if result not in _stored:
        ship = result.ship
        opening = as_read_back(summary_document(result) | provenance_record(ship) | layout_record(ship))
        _stored[result] = opening | _cases(result, with_curves=True) | as_read_back({"drawing": drawing(ship)})
    return _stored[result]


def result_document(result: Result) -> Document:
    """A copy of the stored result that the caller may change."""
    return as_read_back(shared_document(result))
