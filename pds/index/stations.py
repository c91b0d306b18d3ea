"""The draughts at which a limiting curve is calculated, and the walk along them."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from damage.flooding.cores import available_cores, threaded_map
from hydro.upright import hydrostatics
from pds.model.ship import Ship
from pds.standards.standard_limit import Found, StandardLimit

NAMES = ("dl", "dp", "ds")
_STEPS = 5  # between two of them


class Station(NamedTuple):
    place: float  # 0 at dl, 1 at dp and 2 at ds
    draught: float
    trims: tuple[float, ...]  # the ship's own, then each further one
    kmt: float

    @property
    def around(self) -> tuple[str, str]:
        return NAMES[int(self.place)], NAMES[int(np.ceil(self.place))]

    def between(self, values: Mapping[str, float]) -> float:
        """Linear between the values at dl, dp and ds."""
        low, high = (values[name] for name in self.around)
        return round(low + (high - low) * (self.place % 1.0), 9)


def station_at(ship: Ship, place: float) -> Station:
    blank = Station(place, 0.0, (), 0.0)
    draught = blank.between({name: one.loading.draught for name, one in ship.conditions.items()})
    trims = tuple(blank.between({name: one.loading.trim for name, one in own.items()}) for own in ship.condition_sets)
    marks = ship.conditions["ds"].loading.marks
    return Station(place, draught, trims, hydrostatics(ship.hull, draught, trim=trims[0], perpendiculars=marks).kmt)


def stations(ship: Ship) -> list[Station]:
    return [station_at(ship, step / _STEPS) for step in range(2 * _STEPS + 1)]


def limits_along(limit: StandardLimit, along: Sequence[Station], jobs: int | None) -> list[Found]:
    """Two walks, one from each end, side by side. Each draught starts where the two before it point."""

    def walk(part: Sequence[Station]) -> list[Found]:
        found: list[Found] = []
        for station in part:
            last = [one.least.gm for one in found[-2:] if one.least.gm is not None]
            own = limit.ship.conditions[station.around[0]].loading.gm
            guess = 2.0 * last[-1] - last[0] if last else min(max(own, 0.0), station.kmt)
            found.append(limit.at(station.draught, station.trims, guess, found[-1] if found else None))
        return found

    half = len(along) // 2
    with threaded_map(min(2, jobs or available_cores())) as each:
        light, deep = each(walk, [along[:half], along[half:][::-1]])
    return list(itertools.chain(light, reversed(deep)))
