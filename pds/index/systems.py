"""Which essential systems a flooding puts out of action (SOLAS II-1/8-1)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from damage.rooms.connections import CONNECTION_KINDS
from damage.rooms.states import as_array
from hydro.errors import listed
from pds.index.partial import PartialIndex
from pds.index.survival import SurvivalFactors
from pds.index.verdict import Requirement
from pds.model.ship import Ship, System
from pds.rules import reg8_1_systems as rule
from pds.rules.reg7_attained_index import weighted_index

NOT_CHECKED = (
    "that the systems listed are all that safe return to port asks, which are "
    f"{', '.join(rule.ESSENTIAL_SYSTEMS)} and any that the flag state names",
    "that each set of rooms holds all of its system's pipes, cables and controls, and can do the whole work alone",
    "the casualties by fire of regulations II-2/21 and 22, the safe areas, and the speed and range for the return",
    "the stability computer on board, or support from shore, of regulation 8-1",
)


@dataclass(frozen=True)
class FloodedCompartment:
    """One room flooded from the sea. `wet` holds every room that the water can then reach."""

    room: str
    wet: tuple[str, ...]
    floats: bool  # in every condition; if not, no system works
    lost: tuple[str, ...]  # the systems


@dataclass(frozen=True)
class SystemAvailability:
    """The shares of the index's damages, by p r v, that leave a set of the system's rooms dry; and the same times s."""

    name: str
    sets: tuple[tuple[str, ...], ...]
    lost_with: tuple[str, ...]  # the rooms whose flooding alone puts it out
    availability: float
    availability_surviving: float


@dataclass(frozen=True)
class SystemsResult:
    """`applies` is None if that turns on the main vertical zones and the ship file omits them. She is then judged."""

    applies: bool | None
    systems: tuple[SystemAvailability, ...]
    compartments: tuple[FloodedCompartment, ...]
    not_checked: tuple[str, ...] = NOT_CHECKED

    @property
    def requirements(self) -> list[Requirement]:
        if self.applies is False:
            return []
        lost = [f"'{one.name}' with {listed(list(one.lost_with))}" for one in self.systems if one.lost_with]
        detail = f"Each of {len(self.compartments)} compartments is flooded in turn."
        detail += f" Lost: {'; '.join(lost)}." if lost else ""
        if self.applies is None:
            detail += " It binds her only if she has three main vertical zones: give rules.main_vertical_zones."
        count = len(self.systems)
        return [Requirement("8-1", "share of systems that survive", 1.0 - len(lost) / count, 1.0, detail)]


def _survives(ship: Ship, system: System, wet: np.ndarray) -> np.ndarray:
    return np.asarray(np.any([wet & ship.arrangement.room_set(rooms) == 0 for rooms in system.sets], axis=0))


def _reached(factors: SurvivalFactors, floodings: Sequence[int]) -> np.ndarray:
    """Water is taken to pass every connection, however slowly, and the openings that the stages follow."""
    network, reached = factors.ship.arrangement.network, floodings
    if factors.ship.timing.follow_openings:
        courses = zip(floodings, factors.courses(floodings), strict=True)
        reached = [rooms | course.steps[-1].state.wet for rooms, course in courses]
    return as_array(network.spread(rooms, CONNECTION_KINDS) for rooms in reached)


def _compartments(ship: Ship, jobs: int | None) -> Iterable[FloodedCompartment]:
    """In every condition, with water going on through any opening that is under it."""
    following, arrangement = replace(ship, timing=replace(ship.timing, follow_openings=True)), ship.arrangement
    wet, floats = as_array(1 << room for room in range(len(arrangement.rooms))), np.ones(len(arrangement.rooms), bool)
    alone = wet.tolist()
    for condition in (one for conditions in ship.condition_sets for one in conditions.values()):
        factors = SurvivalFactors(following, condition, jobs)
        wet |= _reached(factors, alone)
        floats &= [factors.stages.solved[one.steps[-1].state].waterplane is not None for one in factors.courses(alone)]
    working = {system.name: _survives(ship, system, wet) & floats for system in ship.systems}
    for row, room in enumerate(arrangement.rooms):
        lost = tuple(name for name, works in working.items() if not works[row])
        yield FloodedCompartment(room.name, arrangement.room_names(wet[row]), bool(floats[row]), lost)


def assess_systems(ship: Ship, indices: Mapping[str, PartialIndex], jobs: int | None) -> SystemsResult:
    """A damage counts with its full extent, which wets most."""
    compartments, wet = tuple(_compartments(ship, jobs)), {}
    for name, index in indices.items():
        floodings, numbers = index.full_extents
        wet[name] = _reached(index.judge, floodings), numbers

    def availability(system: System) -> SystemAvailability:
        dry = {
            name: 0.5 * indices[name].probabilities * _survives(ship, system, rooms)[numbers]
            for name, (rooms, numbers) in wet.items()
        }
        return SystemAvailability(
            system.name,
            system.sets,
            tuple(one.room for one in compartments if system.name in one.lost),
            weighted_index({name: float(shares.sum()) for name, shares in dry.items()}),
            weighted_index({name: float(shares @ indices[name].s) for name, shares in dry.items()}),
        )

    applies = rule.applies(ship.ship_type, ship.persons, ship.dimensions.length, ship.main_vertical_zones)
    return SystemsResult(applies, tuple(map(availability, ship.systems)), compartments)
