"""A ship, checked and ready to calculate."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from damage.flooding.curves import LAST_HEEL
from damage.flooding.loading import Loading
from damage.flooding.sequence import Timing
from damage.rooms.arrangement import Arrangement
from damage.rooms.deck_edge import deck_edge
from damage.rooms.roro_decks import decks_above
from damage.rooms.structure.leaks import Leak
from hydro.errors import InputError, suggest
from hydro.hull import Hull
from hydro.recent import Recent
from pds.rules.bottom_densities import BottomDensities
from pds.rules.editions import Edition, carries_passengers
from pds.rules.intact_code import WIND_PRESSURE
from pds.rules.reg6_required_index import RequiredIndex
from pds.subdivision.dimensions import Dimensions
from pds.subdivision.extents import SideStrip
from pds.subdivision.zones import Choices, Subdivision

if TYPE_CHECKING:
    from pds.model.standard_schema import DeterministicTable, StandardTable
    from pds.model.windage import WindProfile

# A search for the least GM copies its ship for every trial.
_deck_edges = Recent(2)


@dataclass(frozen=True)
class HeelingMoments:
    """The moments of SOLAS II-1/7-2.4 at one draught, in t m, with the wind's area and lever."""

    passengers: float = 0.0
    wind: float = 0.0
    survival_craft: float = 0.0
    wind_area: float = 0.0
    wind_lever: float = 0.0

    @property
    def greatest(self) -> float:
        return max(self.passengers, self.wind, self.survival_craft)

    @property
    def cause(self) -> str:
        return max(("passengers", "wind", "survival_craft"), key=lambda name: getattr(self, name))


@dataclass(frozen=True)
class Condition:
    """One of the intact conditions that the index is calculated at."""

    loading: Loading
    moments: HeelingMoments
    trim_set: int = 0  # which of the further trims it belongs to, from 1
    wind_profile: "WindProfile | None" = None  # a named loading's own, in place of the ship's
    intact_criteria: str | None = None  # likewise

    @property
    def name(self) -> str:
        """ds, dp or dl, followed at a further trim by @ and its number."""
        return f"{self.loading.name}@{self.trim_set}" if self.trim_set else self.loading.name


@dataclass(frozen=True)
class IntactInputs:
    """What the IS Code needs beyond the hull and a loading. None stands for what the ship file does not give."""

    criteria: str = "general"
    wind_profile: "WindProfile | None" = None
    wind_pressure: float = WIND_PRESSURE
    bilge: str = "round"
    bilge_keel_area: float = 0.0
    service_speed: float | None = None  # knots
    crowding_moment: float | None = None  # t m


@dataclass(frozen=True)
class BottomCheck:
    """Where regulation 9 applies. A bulkhead that is not given is the outermost one."""

    checked: bool
    afterpeak_bulkhead: float | None
    collision_bulkhead: float | None


@dataclass(frozen=True)
class System:
    """An essential system. It works while all the rooms of one of its sets stay dry."""

    name: str
    sets: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class InputFile:
    """A file as it was when the ship was loaded. `name` is its path from the ship file's folder."""

    name: str
    size: int
    sha256: str


@dataclass(frozen=True, eq=False)
class Ship:
    """What `load_ship` returns. `warnings` lists every assumption and doubt."""

    name: str
    sources: tuple[Path, ...]  # the ship file first
    arrangement: Arrangement
    dimensions: Dimensions
    density: float
    edition: Edition
    ship_type: str
    persons: int
    passengers: int
    persons_in_lifeboats: int
    required: RequiredIndex
    conditions: Mapping[str, Condition]
    further_trims: tuple[Mapping[str, Condition], ...]
    loadings: Mapping[str, Condition]  # the named ones, which take no part in the index
    standards: tuple["StandardTable", ...]  # the ship file's own
    deterministic: "DeterministicTable"
    subdivision: Subdivision
    compartments: Subdivision  # as the rooms make it, whatever zones the user chose
    bottom: BottomCheck
    timing: Timing
    judges_stages: bool  # whether s_intermediate applies
    unassigned_volume: float  # in no room, and within reach of a damage
    guessed: tuple[str, ...]  # what `init` made up and the user has not yet replaced
    warnings: tuple[str, ...]
    inputs: tuple[InputFile, ...]
    overrides: Mapping[str, Any]
    wind_profile: tuple[tuple[float, float], ...]  # as given; empty if the hull's own outline is used
    devices: tuple[Mapping[str, Any], ...]  # the cross-flooding devices, as given
    bulkhead_deck_given: bool = False
    last_heel: float = LAST_HEEL  # where the curves that give s end
    repairs: tuple[str, ...] = ()  # all that was done to the hull and the rooms; `warnings` has those that matter
    choices: Choices = Choices()  # noqa: RUF009 (it is frozen)
    accepted: tuple[str, ...] = ()  # the findings that the user has looked at
    stated_passengers: int = 0  # as the file gives them, without the default
    measured_terminals: tuple[float, float] = (0.0, 0.0)
    measured_breadth: float = 0.0
    wind_area_added: float = 0.0  # m2 of the hull's side that the wind profile left out
    leaks: tuple[Leak, ...] = ()  # of the structure
    unclaimed: tuple[str, ...] = ()  # the voids that stand for spaces of the structure with no room
    guessed_purposes: tuple[str, ...] = ()  # the rooms whose purpose comes from their name alone
    intact_inputs: IntactInputs = IntactInputs()
    systems: tuple[System, ...] = ()
    main_vertical_zones: int | None = None
    grounding: BottomDensities = BottomDensities()  # noqa: RUF009 (it is frozen)

    @property
    def hull(self) -> Hull:
        return self.arrangement.hull

    @property
    def is_passenger_ship(self) -> bool:
        return carries_passengers(self.ship_type)

    @property
    def condition_sets(self) -> tuple[Mapping[str, Condition], ...]:
        return (self.conditions, *self.further_trims)

    @cached_property
    def margin_deck(self) -> float:
        """z of the bulkhead deck as given, or else the height to which the rooms carry every main bulkhead."""
        if self.bulkhead_deck_given:
            return self.dimensions.bulkhead_deck
        strip = SideStrip.of(self.compartments, "port", math.inf)
        return min(self.dimensions.bulkhead_deck, strip.bulkhead_top(self.conditions["ds"].loading.draught))

    @cached_property
    def margin_deck_note(self) -> str | None:
        """What must be said where the bulkhead deck is not given and the hull has decks above ds."""
        top, waterline = self.dimensions.bulkhead_deck, self.conditions["ds"].loading.draught
        if self.bulkhead_deck_given or all(room.solid.bounds[0, 2] <= waterline for room in self.arrangement.rooms):
            return None
        place = f"z = {self.margin_deck:.2f} m, where a room first runs across a main bulkhead"
        return (
            "THE BULKHEAD DECK IS ASSUMED: the margin line and the deck edge are taken at "
            f"{place if self.margin_deck < top else 'the top of the hull, although it has decks above ds'}. "
            "If that deck is lower, the result is too favourable. Give hull.bulkhead_deck."
        )

    @cached_property
    def margin_edge(self) -> np.ndarray:
        """Points along `margin_deck`, or the top of the hull where that is lower, at both sides."""
        size, waterline = self.dimensions, self.conditions["ds"].loading.draught
        key = self.hull, self.margin_deck, *size.terminals, waterline, size.fp
        return _deck_edges.get(key, lambda: deck_edge(*key))

    @cached_property
    def roro_rooms(self) -> int:
        """The set of rooms whose flooding may raise the targets for s."""
        return self.arrangement.room_set(room.name for room in self.arrangement.rooms if room.purpose == "roro")

    @cached_property
    def roro_decks(self) -> tuple[int, ...]:
        """The sets of ro-ro rooms on each deck above the deepest waterline, the main one first."""
        return decks_above(self.arrangement, self.roro_rooms, self.conditions["ds"].loading.draught)

    @property
    def roro_deck(self) -> int:
        """The set of ro-ro rooms on the lowest such deck above the deepest waterline that is more than a platform."""
        return self.roro_decks[0] if self.roro_decks else 0

    def condition(self, name: str) -> Condition:
        known = {condition.name: condition for conditions in self.condition_sets for condition in conditions.values()}
        known |= {key.casefold(): condition for key, condition in self.loadings.items()}
        if name.casefold() not in known:
            raise InputError(f"{self.sources[0]}: there is no condition '{name}'. {suggest(name, known)}")
        return known[name.casefold()]

    def with_gm(self, gm: Mapping[str, float]) -> "Ship":
        """The same ship with another GM at some of ds, dp and dl, at every trim."""
        for name, value in gm.items():
            if name not in self.conditions or not math.isfinite(value):
                raise InputError(f"the GM of '{name}' cannot be {value}. Give a finite GM for ds, dp or dl.")
        conditions, *further = (
            {
                name: replace(condition, loading=condition.loading.with_gm(gm[name])) if name in gm else condition
                for name, condition in conditions.items()
            }
            for conditions in self.condition_sets
        )
        return replace(self, conditions=conditions, further_trims=tuple(further))


def keel_line(ship: Ship) -> float:
    """A hull drawn above its baseline must not escape bottom damage."""
    return max(0.0, float(ship.hull.bounds[0, 2]))
