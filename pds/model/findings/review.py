"""Look a ship over. Only her geometry and her keys are read here: nothing is flooded."""

from collections.abc import Iterator
from dataclasses import replace

from pds.model.findings import of_keys, of_openings, of_passages, of_rooms, of_structure
from pds.model.findings.kinds import KINDS, Doubt
from pds.model.ship import Ship

_OF_GEOMETRY = (
    of_rooms.no_room,
    of_rooms.above_bulkhead_deck,
    of_rooms.parted_rooms,
    of_passages.narrow_passages,
    of_rooms.buoyant_fittings,
)
_OF_KEYS = (
    of_structure.leaks,
    of_structure.unclaimed_spaces,
    of_structure.guessed_purposes,
    of_passages.ducts_without_height,
    of_passages.oversized_ducts,
    of_openings.given_openings,
    of_keys.ship_type,
    of_keys.persons,
    of_keys.machinery_space,
    of_keys.purposes,
    of_keys.mostly_stores,
    of_keys.peak_bulkheads,
    of_keys.conditions,
    of_keys.dimensions,
    of_keys.wind_profile,
)
# These need a result.
_OF_RESULTS = ("deck-under-water", "barrier-limit")


def doubts_of(ship: Ship) -> list[Doubt]:
    key = ("doubts", ship.arrangement, ship.bulkhead_deck_given)
    geometric = ship.compartments.recent.get(key, lambda: [doubt for find in _OF_GEOMETRY for doubt in find(ship)])
    return [*geometric, *(doubt for find in _OF_KEYS for doubt in find(ship))]


def barrier_limit() -> Doubt:
    def by_the_notes(ship: Ship) -> Ship:
        return replace(ship, choices=replace(ship.choices, barrier_limit="notes"))

    fact = "b follows the regulation's words, by which a barrier's end distances may be 3:1. The Notes allow 2:1."
    return Doubt("barrier-limit", "regulation", fact, by_the_notes)


def idle_acceptances(ship: Ship) -> Iterator[str]:
    """An acceptance that fits no finding may be a slip, or be left over from an earlier model."""
    for text in ship.accepted:
        code = text.partition(":")[0].strip().casefold()
        if code not in _OF_RESULTS and not any(doubt.is_named_by(text) for doubt in doubts_of(ship)):
            alike = [doubt.name for doubt in doubts_of(ship) if doubt.code == code or code not in KINDS]
            hint = f" Did you mean '{alike[0]}'?" if alike else ""
            yield f"rules.accept: '{text}' fits no finding, so it accepts nothing.{hint}"
