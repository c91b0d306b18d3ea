"""Every kind of finding: what it bears on, its pessimistic reading and its remedy."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pds.model.ship import Ship
from pds.values.patterns import fits

INDEX, DAMAGE, INTACT = "index", "damage standards", "intact criteria"
_DAMAGED, _ALL = (INDEX, DAMAGE), (INDEX, DAMAGE, INTACT)
COMPLIES, FAILS, WITHHELD = "complies", "fails", "withheld"


class Kind(NamedTuple):
    """`reading` follows "if". A kind that has none withholds the verdict, unless the fault was `mended`."""

    bears_on: tuple[str, ...]
    reading: str | None
    remedy: str
    mended: bool = False
    least_worth: float | None = None  # in A: it is dropped if it is worth less and leaves the verdict as it is


NOTICEABLE = 0.0005
KINDS = {
    "no-room": Kind(
        _DAMAGED,
        "each such space floods as a void",
        "Give the space a room, such as one with remainder = true, or cut it off with hull.subtract.",
    ),
    "leak": Kind(
        _DAMAGED,
        None,
        "Extend the surface in the drawing, raise structure.gap, or leave the surface out if it is no wall.",
    ),
    "unclaimed-space": Kind(
        _DAMAGED, "each such space is a tank, which may be full", "Give each a room with its purpose and `at`."
    ),
    "guessed-purpose": Kind(_DAMAGED, None, "Give the purposes in structure.purposes."),
    "above-bulkhead-deck": Kind(
        _DAMAGED,
        "the bulkheads end at the bulkhead deck",
        "End the rooms at that deck and make the space above it one room, or correct hull.bulkhead_deck.",
    ),
    "stray-deck": Kind(_DAMAGED, None, "Give hull.bulkhead_deck in metres above the baseline."),
    "parted-room": Kind(
        _DAMAGED,
        "each part floods by itself",
        "Make each part a room, as mirror = true does, and add any duct between them as a cross_flooding connection.",
    ),
    "narrow-passage": Kind(
        _DAMAGED,
        "the water crosses only as fast as that passage allows",
        "Make each side a room of its own, and join them by a cross_flooding connection with its real size.",
    ),
    "duct-height": Kind(
        _DAMAGED,
        "each such device runs at the top of its rooms",
        "Give the connection `at`, the highest point of the device.",
    ),
    "duct-size": Kind(_DAMAGED, "each such device is shut", "Give its diameter in metres, or its area in m²."),
    "deck-under-water": Kind(
        _DAMAGED,
        "the ship is lost whenever that happens",
        "Give the hatches, doors, vents and air pipes there as openings.",
        least_worth=NOTICEABLE,
    ),
    "no-openings": Kind(
        _ALL,
        "there are vents 0.76 m above the deck at a quarter of the breadth",
        "Give the vents and doors that cannot be shut weathertight as unprotected openings.",
        least_worth=NOTICEABLE,
    ),
    "one-sided-openings": Kind(
        _ALL,
        "the other side has the same openings",
        "Give the openings mirror = true, or add those of the other side.",
        least_worth=NOTICEABLE,
    ),
    "stray-opening": Kind(_ALL, None, "Give its place in metres, in the ship's axes."),
    "buoyant-fitting": Kind(_ALL, "such parts are not buoyant", "Cut it off with hull.subtract."),
    "roro-spaces": Kind(
        (INDEX,),
        "she has the higher targets of a ro-pax",
        "Give a ship with ro-ro spaces the type ropax, and those spaces the purpose roro.",
    ),
    "ship-type": Kind(_DAMAGED, None, "Correct rules.ship_type or the number of persons, and give rules.passengers."),
    "few-passengers": Kind(_ALL, "everyone aboard crowds to one side", "Give all the passengers in rules.passengers."),
    "machinery-space": Kind(
        (DAMAGE,),
        "the machinery space is found from the rooms",
        "Correct deterministic.machinery_space, or leave it out.",
    ),
    "no-purpose": Kind((INDEX,), "such rooms are no double bottom", "Give the room its purpose."),
    "peak-bulkhead": Kind(
        (INDEX,),
        "a double bottom is needed up to the outermost bulkheads",
        "Give the x of the real peak bulkhead, or leave the key out.",
    ),
    "low-permeability": Kind(
        (INDEX,),
        "such rooms have the rule's permeability",
        "Leave the permeability out, unless a calculation supports it.",
    ),
    "never-level": Kind(
        (INDEX,),
        "ds and dp are level",
        "Make ds and dp level, and give their other trims as conditions.further_trims.",
    ),
    "low-kg": Kind(
        _ALL, "GM and KG change places", "Check whether gm and kg are exchanged, and the heights of the weights."
    ),
    "dimensions": Kind(_DAMAGED, "they are as measured", "Leave the key out, or check the hull."),
    "required-index": Kind((INDEX,), "R is by the rule's own formula", "Leave rules.required_index_formula out."),
    "barrier-limit": Kind(
        (INDEX,),
        "b is limited as in the Explanatory Notes",
        'Set rules.barrier_limit = "notes", unless the flag state accepts the regulation\'s own words.',
        least_worth=1.0,
    ),
    "wind-profile": Kind(_ALL, None, "Draw the whole side view, from the keel up.", mended=True),
}


@dataclass(frozen=True)
class Doubt:
    """A finding before it is weighed. `change` gives the ship as the pessimistic reading has it."""

    code: str
    place: str
    fact: str
    change: Callable[[Ship], Ship] | None = field(default=None, repr=False)
    # Where it is, beyond the rooms and openings that its words name: pairs of corners, and rooms.
    boxes: Sequence[Any] = field(default=(), repr=False, compare=False)
    rooms: Sequence[str] = field(default=(), repr=False, compare=False)

    @property
    def name(self) -> str:
        return f"{self.code}: {self.place}"

    def is_named_by(self, text: str) -> bool:
        """By its name, a pattern, its code alone, or the whole line that `check` prints."""
        return any(fits(name, " ".join(text.split())) for name in (self.name, self.code)) or text.startswith(
            f"{self.name}. "
        )


@dataclass(frozen=True)
class Finding:
    """Something in the model that may flatter the result.

    `name` is what `rules.accept` takes. `worth` is what A loses under the pessimistic reading of all open findings of
    this code, and is None where that was not calculated.
    """

    name: str
    code: str
    place: str
    message: str
    remedy: str
    worth: float | None = None
    withholds: bool = False
    accepted: bool = False


def verdict_of(ship: Ship, is_met: bool, findings: Callable[[], Iterable[Finding]]) -> str:
    """A failure needs no review, so the findings are asked for only after a pass."""
    if ship.guessed:
        return WITHHELD
    if not is_met:
        return FAILS
    return WITHHELD if any(finding.withholds for finding in findings()) else COMPLIES
