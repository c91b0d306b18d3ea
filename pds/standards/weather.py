"""The weather criterion on one side of an intact ship's GZ curve (IS Code A/2.3.1)."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pds.rules.intact_code import GUST, LAST_WEATHER_HEEL, Roll


class Levers(NamedTuple):
    """GZ through upright, sampled so finely that it is straight between samples. Both are positive toward one side."""

    heels: np.ndarray
    gz: np.ndarray

    def crossing(self, lever: float, start: float, *, rising: bool = True) -> float | None:
        """The first heel beyond `start` at which GZ has risen to a lever, or fallen below it."""
        beyond = np.flatnonzero((self.heels > start) & ((self.gz >= lever) == rising))
        if not len(beyond):
            return None
        pair = [max(beyond[0] - 1, 0), beyond[0]][:: 1 if rising else -1]
        return max(start, float(np.interp(lever, self.gz[pair], self.heels[pair])))

    def area(self, lever: float, start: float, stop: float, *, above: bool) -> float:
        """In metre-radians, of what lies above a lever or below it."""
        if stop <= start:
            return 0.0
        heels = np.concatenate([[start], self.heels[(self.heels > start) & (self.heels < stop)], [stop]])
        gaps = np.maximum((np.interp(heels, self.heels, self.gz) - lever) * (1.0 if above else -1.0), 0.0)
        return float(0.5 * (gaps[1:] + gaps[:-1]) @ np.radians(np.diff(heels)))


class Exposure(NamedTuple):
    """What is the same from both sides."""

    wind_area: float
    wind_height: float  # Z
    pressure: float
    lw1: float
    waterline_length: float
    roll: Roll
    outside_validity: tuple[str, ...]


@dataclass(frozen=True)
class Weather:
    """Angles are degrees toward `side`, the lee side. `phi0` and `crossing` are None if GZ never reaches the lever."""

    side: str
    exposure: Exposure
    lw2: float
    phi0: float | None
    rolled_to: float  # where area a begins
    crossing: float | None
    phi2: float
    area_a: float
    area_b: float
    deck_edge_angle: float
    levers: Levers = field(repr=False, compare=False)

    @property
    def ratio(self) -> float:
        return self.area_b / self.area_a if self.area_a else np.inf


def weather(
    levers: Levers, side: str, exposure: Exposure, *, rest: float, flooding: float, deck_edge: float
) -> Weather:
    """`rest` is the heel in still air; `flooding` and `deck_edge` are those at which they go under."""
    lw2 = GUST * exposure.lw1
    phi0, crossing = levers.crossing(exposure.lw1, rest), levers.crossing(lw2, rest)
    rolled_to = (rest if phi0 is None else phi0) - exposure.roll.phi1
    second = None if crossing is None else levers.crossing(lw2, crossing, rising=False)
    phi2 = min(LAST_WEATHER_HEEL, flooding, float(levers.heels[-1]), np.inf if second is None else second)
    area_a = levers.area(lw2, rolled_to, max(phi2, rest) if crossing is None else crossing, above=False)
    # A ship that cannot float at the end of her roll does not come back from it.
    is_lost = rolled_to < levers.heels[0]
    area_b = 0.0 if crossing is None or is_lost else levers.area(lw2, crossing, phi2, above=True)
    return Weather(side, exposure, lw2, phi0, rolled_to, crossing, phi2, area_a, area_b, deck_edge, levers)
