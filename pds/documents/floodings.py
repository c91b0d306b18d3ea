"""Damages and single floodings as JSON-ready data. The keys are a promise to other programs."""

import math

from damage.flooding.residual import Residual
from pds.documents import Document, finite
from pds.index.attained import cost_of
from pds.index.partial import Damage
from pds.index.records import Stage
from pds.index.single_case import Case
from pds.index.survival import Survival
from pds.index.verdict import PrescribedDamage


def residual_record(residual: Residual) -> Document:
    return {
        "outcome": residual.outcome.value,
        "heel": residual.heel,
        "draught": residual.draught,
        "trim": residual.trim,
        "gm": residual.gm,
        "gz_max": residual.gz_max,
        "gz_max_heel": residual.gz_max_heel,
        "range": residual.range,
        "range_end": residual.range_end,
        "range_ended_by": residual.range_ended_by,
        "flooding_opening": residual.flooding_opening,
        "lowest_opening": residual.lowest_opening,
        "opening_freeboard": residual.opening_freeboard,
    }


def _fields(record: object, *left_out: str) -> Document:
    own = vars(record).copy()
    for key in left_out:
        del own[key]
    return own


def _stage(stage: Stage) -> Document:
    filling = [{"rooms": list(rooms), "volume": volume} for rooms, volume in stage.filling]
    own = _fields(stage, "residual") | {"rooms": list(stage.rooms), "filling": filling}
    return own | residual_record(stage.residual)


def survival_record(survival: Survival) -> Document:
    """`stages` is empty where all rooms flood at once."""
    return {
        **_fields(survival, "residual", "stages", "governing"),
        **residual_record(survival.residual),
        "full_tanks": list(survival.full_tanks),
        "flooded": list(survival.stages[-1].rooms),
        "governing_stage": survival.governing.name,
        "stages": [_stage(stage) for stage in survival.stages if len(survival.stages) > 1],
    }


def damage_record(damage: Damage, survival: Document) -> Document:
    """`survival` is its `survival_record`, which damages that flood the same rooms can share."""
    own = _fields(damage, "survival", "rooms", "s", "spans")
    if damage.spans:
        own["spans"] = [dict(zip(span._fields, map(list, span), strict=True)) for span in damage.spans]
    return {**own, **survival, "s": damage.s, "cost": cost_of(damage), "rooms": list(damage.rooms)}


def prescribed_record(damage: PrescribedDamage, survival: Document) -> Document:
    own = _fields(damage, "survival") | {"rooms": list(damage.rooms)}
    return own | survival | {"met": damage.survival.s >= damage.required}


def case_document(case: Case) -> Document:
    loading, curve = case.condition.loading, case.curve
    positions = [plane.draught_and_trim(loading.marks) for plane in curve.waterplanes]
    # On its beam ends a ship has no draught along its own z axis.
    positions = [
        pair if abs(heel) < 89.0 else (math.nan, math.nan) for pair, heel in zip(positions, curve.heels, strict=True)
    ]
    return {
        "condition": case.condition.name,
        "displacement": loading.displacement,
        "kg": loading.kg,
        "heeling_moment": case.condition.moments.greatest,
        "rooms": list(case.rooms),
        **survival_record(case.survival),
        "stage": case.stage.name,
        **residual_record(case.stage.residual),
        "heels": curve.heels.tolist(),
        "gz": finite(curve.gz),
        "draughts": finite(draught for draught, _ in positions),
        "trims": finite(trim for _, trim in positions),
        "outcomes": [outcome.value for outcome in curve.outcomes],
        "side": case.stage.residual.side,
        "immersions": [{"opening": name, "heel": heel} for name, heel in case.immersions],
    }
