"""One flooding in time."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from damage.flooding.cross_flooding import DISCHARGE
from damage.rooms.states import holds
from damage.simulation.course import A_DAY, SOLVER_FAILED, TOLERANCE, Course, follow_in_time
from damage.simulation.events import Event, events_of
from damage.simulation.moments import states_at, telling_steps
from damage.simulation.network import lay_out
from damage.simulation.passages import Passage, passages_of
from hydro.errors import InputError, errors_in, listed, suggest
from pds.index.stage_factors import StageFactors
from pds.index.survival import SurvivalFactors
from pds.model.ship import Condition, Ship
from pds.simulation.breach import breach_passages, find_damage
from pds.simulation.holes import Hole, hole_passages

LONGEST = 30 * A_DAY
TOLERANCES = 1e-6, 0.02


@dataclass(frozen=True)
class Settings:
    """How a flooding is followed. The fields are the arguments of `simulate`."""

    until: float = A_DAY
    discharge: float = DISCHARGE
    tolerance: float = TOLERANCE
    trapped_air: bool = False

    def __post_init__(self) -> None:
        if not 1e-3 <= self.until <= LONGEST:
            raise InputError(f"until is {self.until:g}. Give seconds, from 0.001 to {LONGEST:.0f}, which is 30 days.")
        if not 0.0 < self.discharge <= 1.0:
            raise InputError(f"discharge is {self.discharge:g}. Give a coefficient above 0 and at most 1, such as 0.6.")
        if not TOLERANCES[0] <= self.tolerance <= TOLERANCES[1]:
            raise InputError(f"tolerance is {self.tolerance:g}. Give {TOLERANCES[0]:g} to {TOLERANCES[1]:g}.")


def assumptions(passages: Iterable[Passage]) -> Iterator[str]:
    """What was assumed of some passages, with like ones together."""
    names: dict[str, list[str]] = {}
    for passage in passages:
        for words in passage.assumed:
            names.setdefault(words, []).append(passage.name)
    for words, own in names.items():
        yield f"{listed(own)} {'is' if len(own) == 1 else 'are'} taken {words}."


@dataclass(frozen=True, eq=False)
class Simulation:
    """What `simulate` returns. Each array has an entry for each of `times`, and straight lines join them well.

    `outcome` is settles, capsizes, sinks, plunges, running (the time was up) or solver_failed.
    """

    ship: Ship = field(repr=False)
    condition: Condition = field(repr=False)
    damage: str | None  # its name, unless the water enters by holes
    settings: Settings
    course: Course = field(repr=False)

    @property
    def outcome(self) -> str:
        return self.course.outcome

    @property
    def seconds(self) -> float:
        """When the outcome came."""
        return float(self.course.seconds[-1])

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """Each has `seconds`, `kind` and `name`."""
        return events_of(self.course)

    @cached_property
    def steps(self) -> np.ndarray:
        """Which of the solver's steps are reported."""
        return telling_steps(self.course, 0.5 * self.settings.tolerance)

    @property
    def times(self) -> np.ndarray:
        """Seconds from the damage."""
        return self.course.seconds[self.steps]

    @property
    def heel(self) -> np.ndarray:
        """Degrees to starboard."""
        return np.degrees(self.course.heel[self.steps])

    @cached_property
    def _marks(self) -> np.ndarray:
        marks = self.condition.loading.marks
        return np.array([self.course.waterplane(step).draught_and_trim(marks) for step in self.steps.tolist()])

    @property
    def draught(self) -> np.ndarray:
        return self._marks[:, 0]

    @property
    def trim(self) -> np.ndarray:
        """Metres by the head."""
        return self._marks[:, 1]

    @cached_property
    def water(self) -> dict[str, np.ndarray]:
        """The m³ in each room."""
        wet, dry = self.course.water, np.zeros(len(self.course.seconds))
        return {room.name: wet.get(number, dry)[self.steps] for number, room in enumerate(self.ship.arrangement.rooms)}

    @cached_property
    def _stability(self) -> tuple[np.ndarray, np.ndarray]:
        factors = StageFactors(self.ship, self.condition, None, exact=False)
        s, gm = factors.s_and_gm(states_at(self.course, self.steps))
        if self.events and self.events[-1].kind == "lost":
            s[-1], gm[-1] = 0.0, math.nan
        return s, gm

    @property
    def s(self) -> np.ndarray:
        """The factor s that the ship would have if the flooding stopped there. The first use calculates it."""
        return self._stability[0]

    @property
    def gm(self) -> np.ndarray:
        """The residual GM in metres, or NaN where there is no equilibrium."""
        return self._stability[1]

    def _remarks(self) -> Iterator[str]:
        layout, rooms = self.course.layout, self.ship.arrangement.rooms
        if self.outcome == SOLVER_FAILED:
            yield f"THE SOLVER FAILED after {self.seconds:.4g} s, so the end is unknown. Try another tolerance."
        elif not self.course.taken_in.any():
            yield "No water enters: every hole is above the sea, or leads to a room that can take none."
        if layout.full_tanks:
            yield f"As in the index, {listed([*self.ship.arrangement.room_names(layout.full_tanks)])} is taken full."
        if tanks := [rooms[one.room].name for one in layout.loading.liquids if holds(sum(layout.basins), one.room)]:
            yield f"The liquid in {listed(tanks)} is taken as sea water of the same weight, since the sea can reach it."

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.ship.warnings, *assumptions(self.course.layout.passages), *self._remarks())


def follow(
    ship: Ship,
    condition: Condition,
    passages: Sequence[Passage],
    full_tanks: int,
    settings: Settings,
    progress: Callable[[float], None] | None = None,
) -> Course:
    """`passages` are the holes, and then those of the ship's own that are to count."""
    layout = lay_out(ship.arrangement, condition.loading, passages, full_tanks)
    return follow_in_time(layout, float(settings.until), settings.tolerance, settings.trapped_air, progress)


def simulate(
    ship: Ship,
    condition: str | None = None,
    *,
    holes: Iterable[Hole | str] = (),
    damage: str | None = None,
    shut: Iterable[str] = (),
    until: float = A_DAY,
    discharge: float = DISCHARGE,
    tolerance: float = TOLERANCE,
    trapped_air: bool = False,
) -> Simulation:
    """Follow one flooding in time, in calm water and with no dynamic roll.

    Args:
        ship: A ship from `load_ship`.
        condition: ds, dp, dl or the name of a loading; by default the damage's own, or else ds.
        holes: Each is a `Hole`, or text in the form "ROOM@X,Y,Z:AREA".
        damage: In place of holes, the name of a damage of the index, such as "DS/SDSP3-4.1.1".
        shut: The names of openings and connections that are to pass no water.
        until: The most seconds to follow.
        discharge: The coefficient of the holes or the breach.
        tolerance: The error that one step may add, as a share of the water that it moves.
        trapped_air: Whether air is held in a room that has no vent.

    Returns:
        The outcome, the events, and the ship's position, water and stability over time.

    Raises:
        InputError: If a name is unknown, a hole is not at its room, or a number is out of range.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("ropax"))
        >>> flooding = floodline.simulate(ship, holes=["Wing 2 S@60,-10,3:1.5"])
        >>> flooding.outcome, round(float(flooding.heel[-1]), 1) + 0.0
        ('settles', 0.0)
    """
    settings, chosen = Settings(until, discharge, tolerance, trapped_air), ship.condition(condition or "ds")
    with errors_in(ship.sources[0]):
        ways, full_tanks = list(hole_passages(ship, holes, discharge)), 0
        if bool(ways) == (damage is not None):
            raise InputError("the water needs one way in. Give either holes or the name of a damage.")
        if damage is not None:
            named = find_damage(ship, damage, condition)
            chosen, damage, ways = named.condition, named.name, breach_passages(ship, named, discharge)
            full_tanks = SurvivalFactors(ship, chosen).courses([named.rooms])[0].full_tanks
        ways += without(passages_of(ship.arrangement), [shut] if isinstance(shut, str) else list(shut))
    return Simulation(ship, chosen, damage, settings, follow(ship, chosen, ways, full_tanks, settings))


def without(passages: Sequence[Passage], names: Sequence[str]) -> list[Passage]:
    """The passages that are left when some are made watertight."""
    known = {passage.name for passage in passages}
    for name in names:
        if name not in known:
            raise InputError(f"no opening or connection that passes water is named '{name}'. {suggest(name, known)}")
    return [passage for passage in passages if passage.name not in names]
