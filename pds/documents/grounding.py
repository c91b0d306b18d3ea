"""The grounding index as JSON-ready data. It holds no R and no requirement, for no rule judges it."""

from pds.documents import GROUNDING, Document, as_read_back
from pds.documents.floodings import survival_record
from pds.documents.ships import condition_record, layout_record, particulars_record, provenance_record, verdict_record
from pds.index.grounding import BottomDamage, GroundingResult
from pds.rules.bottom_densities import VARIABLES
from pds.rules.reg7_attained_index import WEIGHTS

_OF_RULES = ("R", "R_formula", "R_working", "partial_floor", "in_scope")
_OF_WORST = ("outcome", "heel", "gz_max", "range", "limited_by", "limiting_opening")


def _damage(damage: BottomDamage) -> Document:
    figures = {key: getattr(damage, key) for key in ("name", "probability", "cost", "aft", "forward", "penetration")}
    return figures | {f"s_{name}": s for name, s in damage.s.items()} | {"rooms": list(damage.rooms)}


def _costly(result: GroundingResult, damage: BottomDamage) -> Document:
    worst = min(damage.s, key=damage.s.__getitem__)
    survival = survival_record(result.survival(damage, worst))
    return _damage(damage) | {"condition": worst} | {key: survival[key] for key in _OF_WORST}


def grounding_summary(result: GroundingResult) -> Document:
    """The index and where it is lost, with the ten costliest damages."""
    ship, densities = result.ship, result.ship.grounding
    losses = ("by_position", "by_length", "by_penetration", "by_room")
    return {
        **{key: value for key, value in particulars_record(ship).items() if key not in _OF_RULES},
        "method": "sampled",
        "hazard": GROUNDING,
        "breaches": result.breaches,
        "struck": result.struck,
        "seed": result.seed,
        "A": result.attained,
        "A_interval": list(result.interval),
        **verdict_record(result),
        "note": result.note,
        "depth": result.scale.depth,
        "densities": {name: list(map(list, getattr(densities, name))) for name in VARIABLES},
        "own_densities": list(densities.own),
        "conditions": {
            name: condition_record(ship.conditions[name]) | {"weight": WEIGHTS[name], "A": partial}
            for name, partial in result.partials.items()
        },
        "damage_count": len(result.sample.floodings),
        "solver_failures": len(result.failures),
        "losses": {key: [row._asdict() for row in getattr(result, key)] for key in losses},
        "costliest": [_costly(result, damage) for damage in result.costliest()],
        "warnings": list(result.warnings),
    }


def grounding_document(result: GroundingResult) -> Document:
    """The stored result: the summary, the ship and every damage."""
    from pds.documents.drawing import drawing

    ship = result.ship
    drawn = drawing(ship)
    drawn["waterlines"] = {name: drawn["waterlines"][name] for name in ship.conditions}
    whole = {"damages": list(map(_damage, result.damages)), "drawing": drawn}
    return as_read_back(grounding_summary(result) | provenance_record(ship) | layout_record(ship) | whole)
