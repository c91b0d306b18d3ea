"""How each of many floodings ends, and how it would end with a door watertight."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from functools import cached_property
from typing import NamedTuple

from damage.flooding.cores import available_cores, threaded_map
from damage.rooms.connections import CROSS_FLOODING
from damage.simulation.course import LOSSES, SOLVER_FAILED, Course
from damage.simulation.events import steep_heel_at
from damage.simulation.passages import passages_of
from pds.model.ship import Ship
from pds.simulation.breach import NamedDamage, breach_passages
from pds.simulation.distinct import Case
from pds.simulation.images import Images, images_of
from pds.simulation.single import Settings, follow, without

Closure = frozenset[int]  # passages that are made watertight together, by their numbers


class Ending(NamedTuple):
    outcome: str
    seconds: float

    @property
    def is_lost(self) -> bool:
        """Nothing is known after a solver failure, so it counts as a loss at that time."""
        return self.outcome in LOSSES or self.outcome == SOLVER_FAILED


class Fate(NamedTuple):
    ending: Ending
    steep_at: float | None  # when the heel passes 15°
    otherwise: dict[Closure, Ending]  # of a lost ship: with each closure that would have stopped some water


class Follower:
    """Follows the cases of one ship. `shut` names passages that are watertight throughout."""

    def __init__(self, ship: Ship, settings: Settings, shut: Sequence[str]) -> None:
        self.ship, self.settings, self.shut = ship, settings, tuple(shut)
        self.passages = without(passages_of(ship.arrangement), shut)
        self._numbers = {passage: number for number, passage in enumerate(self.passages)}

    @cached_property
    def images(self) -> Images | None:
        return images_of(self.ship.arrangement, self.passages)

    @cached_property
    def closures(self) -> list[Closure]:
        """Each door, opening and pipe alone, then with its mirror image, then with all that join the same rooms.

        A cross-flooding device is meant to pass water, so it is not tried.
        """
        twins = self.images.rooms if self.images else range(len(self.ship.arrangement.rooms))
        groups: dict[tuple[int, ...], list[int]] = {}
        for number, passage in enumerate(self.passages):
            if passage.kind != CROSS_FLOODING:
                ends = [room for room in (passage.source, passage.room) if room is not None]
                groups.setdefault(tuple(min(sorted(ends), sorted(twins[room] for room in ends))), []).append(number)
        alone = [(number,) for group in groups.values() for number in group]
        pairs = [(number, self.images.passages[number]) for (number,) in alone] if self.images else []
        return list(dict.fromkeys(frozenset(one) for one in (*alone, *pairs, *groups.values())))

    def _used(self, course: Course) -> Closure:
        """The passages that carried more water than the solver's tolerance can tell from none."""
        least = self.settings.tolerance * float(course.taken_in.max())
        carried = zip(course.layout.passages, course.passages["carried"].tolist(), strict=True)
        return frozenset(self._numbers[one] for one, water in carried if water > least and one in self._numbers)

    def fate(self, case: Case, pulse: Callable[[float], None] | None = None) -> Fate:
        """`pulse` is called now and then, and may raise to stop the work."""
        damage = NamedDamage(self.ship.condition(case.condition), case.breach, case.extent)
        holes = breach_passages(self.ship, damage, self.settings.discharge)

        def course_with(shut: Closure) -> Course:
            ways = holes + [one for number, one in enumerate(self.passages) if number not in shut]
            return follow(self.ship, damage.condition, ways, case.full_tanks, self.settings, pulse)

        def ending_of(course: Course) -> Ending:
            return Ending(course.outcome, float(course.seconds[-1]))

        given = course_with(frozenset())
        fate = Fate(ending_of(given), steep_heel_at(given), {})
        if given.outcome not in LOSSES:
            return fate
        used, tried = self._used(given), dict[Closure, tuple[Ending, Closure]]()
        for closure in self.closures:
            if closure & used:
                # To shut as well what stayed dry changes nothing.
                same = (ending for shut, (ending, wet) in tried.items() if shut < closure and not closure & wet)
                if (ending := next(same, None)) is None:
                    course = course_with(closure)
                    ending = ending_of(course)
                    tried[closure] = ending, self._used(course)
                fate.otherwise[closure] = ending
        return fate

    def fates(
        self, cases: Sequence[Case], jobs: int | None, progress: Callable[[float], None] = lambda _: None
    ) -> list[Fate]:
        found: dict[int, Fate] = {}
        left, abandoned, reporting = deque(enumerate(cases)), threading.Event(), threading.Lock()
        threads = min(jobs or available_cores(), available_cores())

        def pulse(_: float) -> None:
            if abandoned.is_set():
                raise CancelledError

        def work(_: int) -> None:
            try:
                while True:
                    with reporting:
                        progress(len(found) / max(len(cases), 1))
                        if not left:
                            return
                        number, case = left.popleft()
                    found[number] = self.fate(case, pulse)
            except CancelledError:
                return
            except BaseException:
                abandoned.set()
                raise

        with threaded_map(threads) as spread:
            try:
                list(spread(work, range(threads)))
            finally:
                abandoned.set()  # so that an interrupt acts at once
        return [found[number] for number in range(len(cases))]
