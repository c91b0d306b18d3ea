"""The limiting GM as JSON-ready data. The keys are a promise to other programs."""

from collections.abc import Iterator

from pds.documents import Document
from pds.documents.results import judgement_record
from pds.documents.ships import condition_record, particulars_record
from pds.index.attained import Result
from pds.index.envelope import EnvelopePoint
from pds.index.limit_gm import SHARING, LimitingGM


def _point(point: EnvelopePoint) -> Document:
    station, limit = point.station, point.limit
    return {
        "draught": station.draught,
        "trim": station.trims[0],
        "kmt": station.kmt,
        **limit._asdict(),
        "kg": None if limit.gm is None else station.kmt - limit.gm,
        "components": {name: own._asdict() for name, own in point.components.items()},
    }


def _beyond_the_curve(result: Result) -> Iterator[str]:
    """The run at the limit leaves out intact stability, which the curve does not."""
    yield from (item.removeprefix("intact stability, and ") for item in result.not_checked)
    if result.systems and result.systems.requirements:
        yield "regulation 8-1 along the curve and in the loadings: it is judged only at the least GMs for damage"


def limit_document(limit: LimitingGM) -> Document:
    """Where no GM suffices, the indices are the best that were found and `gm` is None."""
    result, envelope = limit.result, limit.envelope
    conditions = {
        name: condition_record(index.condition)
        | {"A": index.attained, "gm": limit.gm.get(name), "governed_by": limit.governed_by.get(name)}
        | ({} if limit.feasible else {"kg": None})
        for name, index in result.conditions.items()
    }
    return {
        **particulars_record(result.ship),
        "feasible": limit.feasible,
        "reason": limit.reason,
        "A": result.attained,
        **judgement_record(result),
        "conditions": conditions,
        "held": list(limit.held),
        "gm_alone": dict(limit.gm_alone),
        "sharing": SHARING,
        "curve": [point._asdict() for point in limit.curve],
        "components": dict(envelope.titles) if envelope else {},
        "envelope": list(map(_point, envelope.points)) if envelope else [],
        "envelope_notes": list(envelope.notes) if envelope else [],
        "envelope_not_checked": [*envelope.not_checked, *_beyond_the_curve(result)] if envelope else [],
        "envelope_lacking": list(envelope.lacking) if envelope else [],
        "loadings": [loading._asdict() for loading in limit.loadings],
        "warnings": list(limit.warnings),
    }
