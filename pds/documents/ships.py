"""A ship as JSON-ready data. The keys are a promise to other programs."""

from collections.abc import Iterable
from dataclasses import asdict
from importlib.metadata import PackageNotFoundError, version
from typing import TYPE_CHECKING

from damage.rooms.arrangement import Opening, Room
from damage.rooms.gaps import find_gaps
from pds.documents import RESULT_FORMAT, Document
from pds.model.ship import Condition, Ship
from pds.subdivision.zones import Zone

if TYPE_CHECKING:
    from damage.rooms.structure.leaks import Leak
    from pds.index.attained import Result
    from pds.index.grounding import GroundingResult
    from pds.model.findings.kinds import Finding
    from pds.standards.results import StandardResult


def program_version() -> str:
    try:
        return version("floodline")
    except PackageNotFoundError:
        return "unknown"


def _unicode(text: str) -> str:
    """File names and arguments may hold bytes that are not text."""
    return text.encode(errors="replace").decode()


def condition_record(condition: Condition) -> Document:
    loading = condition.loading
    lcg, tcg, kg = loading.centre_of_gravity
    return {
        "draught": loading.draught,
        "trim": loading.trim,
        "displacement": loading.displacement,
        "kg": kg,
        "gm": round(loading.gm, 12),
        "kmt": loading.kmt,
        "lcg": lcg,
        "tcg": tcg,
        "moments": asdict(condition.moments),
    }


def _room(room: Room) -> Document:
    solid = room.solid
    return {
        "name": room.name,
        "purpose": room.purpose,
        "volume": solid.volume,
        **({} if room.net_share == 1.0 else {"capacity": room.capacity}),
        "centroid": solid.centroid.tolist(),
        "bounds": solid.bounds.tolist(),
        "permeability": dict(room.permeability),
    }


def _zone(number: int, zone: Zone) -> Document:
    return {
        "zone": number,
        "aft": zone.aft,
        "forward": zone.forward,
        "b_port": list(zone.barriers["port"]),
        "b_starboard": list(zone.barriers["starboard"]),
        "upper_decks": list(zone.upper_decks),
        "lower_decks": list(zone.lower_decks),
    }


def particulars_record(ship: Ship) -> Document:
    return {
        "format": RESULT_FORMAT,
        "version": program_version(),
        "name": _unicode(ship.name),
        "edition": ship.edition.name,
        "ship_type": ship.ship_type,
        "persons": ship.persons,
        "passengers": ship.passengers,
        "persons_in_lifeboats": ship.persons_in_lifeboats,
        "density": ship.density,
        **asdict(ship.dimensions),
        "R": ship.required.value,
        "R_formula": ship.required.formula,
        "R_working": ship.required.working,
        "partial_floor": ship.required.partial_floor,
        "in_scope": ship.required.in_scope,
        "guessed": list(ship.guessed),
        "unassigned_volume": ship.unassigned_volume,
    }


def _opening(opening: Opening) -> Document:
    """Its size is no part of the index. A simulation lists that."""
    return {key: value for key, value in vars(opening).items() if key != "size"}


def findings_record(findings: "Iterable[Finding]") -> Document:
    return {"findings": list(map(asdict, findings))}


def verdict_record(result: "Result | GroundingResult | StandardResult") -> Document:
    return {"compliant": result.compliant, "verdict": result.verdict, **findings_record(result.findings)}


def layout_record(ship: Ship) -> Document:
    return {
        "hull": {
            "volume": ship.hull.volume,
            "bounds": ship.hull.bounds.tolist(),
            "triangles": len(ship.hull.faces),
        },
        "rooms": [_room(room) for room in ship.arrangement.rooms],
        "openings": [_opening(opening) for opening in ship.arrangement.openings],
        "connections": [asdict(connection) for connection in ship.arrangement.connections],
        "zones": [_zone(number, zone) for number, zone in enumerate(ship.subdivision.zones, start=1)],
    }


def leak_record(leak: "Leak") -> Document:
    return {"surface": leak.surface, "bounds": leak.bounds.tolist(), "width": leak.width, "message": leak.fact}


def check_document(ship: Ship) -> Document:
    return {
        **particulars_record(ship),
        "conditions": {name: condition_record(condition) for name, condition in ship.conditions.items()},
        **layout_record(ship),
        "gaps": [{"volume": gap.volume, "bounds": gap.bounds.tolist()} for gap in find_gaps(ship.arrangement)],
        "leaks": list(map(leak_record, ship.leaks)),
        "unclaimed": list(ship.unclaimed),
        "repairs": list(ship.repairs),
        "warnings": list(ship.warnings),
    }


def provenance_record(ship: Ship) -> Document:
    return {
        "inputs": [asdict(file) | {"name": _unicode(file.name)} for file in ship.inputs],
        "overrides": {_unicode(key): _unicode(str(value)) for key, value in ship.overrides.items()},
        "devices": list(ship.devices),
        **({"repairs": list(ship.repairs)} if ship.repairs else {}),
    }


def arrangement_document(ship: Ship) -> Document:
    """What `check` shows, with the drawing."""
    from pds.documents.drawing import drawing

    return {**check_document(ship), **provenance_record(ship), "drawing": drawing(ship)}
