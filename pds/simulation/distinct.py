"""The damages of the index with s under 1, and the distinct floodings in time that they make."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from damage.simulation.passages import Passage
from pds.index.partial import PartialIndex
from pds.model.ship import Ship
from pds.simulation.breach import NamedDamage, breach_passages
from pds.simulation.images import Images, form_of, is_upright
from pds.subdivision.breaches import Breach


class Case(NamedTuple):
    """A flooding to follow. It holds nothing of the ship, so it can be sent to a worker."""

    condition: str
    breach: Breach
    extent: int
    full_tanks: int


class Listed(NamedTuple):
    """A damage, which floods as the case of this number does, or as its mirror image."""

    name: str
    probability: float
    s: float
    case: int
    is_image: bool


@dataclass
class Listing:
    """Damages with the same condition, holes and full tanks share one case."""

    ship: Ship
    images: Images | None
    cases: list[Case] = field(default_factory=list)
    damages: list[Listed] = field(default_factory=list)
    _known: dict[bytes, tuple[int, bool]] = field(default_factory=dict)

    def _key(self, case: Case, holes: Iterable[Passage], images: Images | None = None) -> bytes:
        """A digest, for a large ship has a great many long keys."""
        centre, side = float(self.ship.arrangement.hull.centre[1]), -1.0 if images else 1.0
        forms = sorted((images.rooms[one.room] if images else one.room, *form_of(one, centre, side)) for one in holes)
        tanks = images.of_set(case.full_tanks) if images else case.full_tanks
        return hashlib.sha256(f"{case.condition} {tanks:x} ".encode() + (np.array(forms) + 0.0).tobytes()).digest()

    def _place(self, case: Case, holes: Sequence[Passage], images: Images | None) -> tuple[int, bool]:
        if (key := self._key(case, holes)) not in self._known:
            self._known[key] = len(self.cases), False
            if images:
                self._known.setdefault(self._key(case, holes, images), (len(self.cases), True))
            self.cases.append(case)
        return self._known[key]

    def add(self, index: PartialIndex, weight: float, progress: Callable[[float], None]) -> None:
        """Each damage has its governing lesser extent, and half the condition's weight, being one of two sides."""
        rows, condition = np.flatnonzero(index.s < 1.0).tolist(), index.condition
        images = self.images if is_upright(self.ship.arrangement, condition) else None
        for done, row in enumerate(rows, start=1):
            damage = NamedDamage(condition, index.breach(row), index.extent_of(row))
            case = Case(condition.name, damage.breach, damage.extent, index.judge.courses([damage.rooms])[0].full_tanks)
            place = self._place(case, breach_passages(self.ship, damage, 1.0), images)
            probability = 0.5 * weight * float(index.probabilities[row])
            self.damages.append(Listed(damage.name, probability, float(index.s[row]), *place))
            progress(done / len(rows))
