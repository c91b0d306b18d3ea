"""What a standard can measure only on the intact ship: wind and roll, crowding, turning, and the deck edge."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property

import numpy as np

from damage.flooding.curves import LAST_HEEL, Curve
from damage.flooding.heeling import BEAM_ENDS
from damage.flooding.solver import Flooder
from damage.rooms.states import State
from hydro.flotation import HeelSweep, Waterplane
from hydro.geometry.slicing import section
from pds.model.ship import Condition, Ship, keel_line
from pds.model.windage import exposed
from pds.rules import intact_code
from pds.standards.catalogue import INTACT_NAMES, WEATHER_NAMES
from pds.standards.results import CaseResult
from pds.standards.weather import Exposure, Levers, Weather, weather

_SAMPLES = 100  # between two solved heels, which are a degree apart
_ALTERNATIVES = {
    "supply": "The criteria for supply vessels replace the general ones. Add water in deck pipes as a weight.",
    "wide": "As a wide shallow hull she may have her greatest GZ from 15°. The flag state must agree.",
    "timber": (
        "The criteria for timber on deck replace the general ones. The stack gives no buoyancy here, "
        "and the 10 % of water that it absorbs must be among the weights."
    ),
}


def criteria_set(ship: Ship, condition: Condition) -> dict[str, bool]:
    """The names that tell formulas which of the Code's criteria the ship file chose."""
    chosen = condition.intact_criteria or ship.intact_inputs.criteria
    return {f"{name}_criteria": name == chosen for name in intact_code.CRITERIA_SETS}


def lacking_inputs(ship: Ship, condition: Condition, *, damaged: bool) -> dict[str, str]:
    """The names that have no value in this condition, each with the reason."""
    if damaged:
        return dict.fromkeys(INTACT_NAMES, "only a standard without damages can measure that")
    lacking: dict[str, str] = {}
    if not (profile := condition.wind_profile or ship.intact_inputs.wind_profile):
        lacking |= dict.fromkeys(WEATHER_NAMES, "wind.profile is not given")
    elif not profile.is_loop:
        lacking |= dict.fromkeys(WEATHER_NAMES, "wind.profile is not a simple loop of (x, z) corners")
    if ship.intact_inputs.service_speed is None:
        lacking["turning_heel"] = "rules.service_speed is not given"
    if not _crowding_moment(ship):
        lacking["crowding_heel"] = "rules.crowding_moment is not given"
    return lacking


def _crowding_moment(ship: Ship) -> float:
    given = ship.intact_inputs.crowding_moment
    return ship.conditions["ds"].moments.passengers if given is None else given


def _between(sweep: HeelSweep, side: int) -> tuple[np.ndarray, np.ndarray]:
    """Heels and GZ to starboard, from cubics through the solved levers and their slopes, for as long as she floats."""
    count = np.append(np.isfinite(sweep.gz), False).argmin()
    gz, rate = sweep.gz[:count, None], side * math.radians(1.0) * sweep.gz_rate[:count, None]
    u, rise = np.arange(1, _SAMPLES + 1) / _SAMPLES, gz[1:] - gz[:-1]
    square, cube = 3.0 * rise - 2.0 * rate[:-1] - rate[1:], rate[:-1] + rate[1:] - 2.0 * rise
    fine = np.append(gz[:1], gz[:-1] + u * (rate[:-1] + u * (square + u * cube)))
    return side * np.arange(len(fine)) / _SAMPLES, fine


class IntactMeasures:
    """Of one condition. Nothing is solved until it is asked for, and then one sweep to each side serves all."""

    def __init__(self, ship: Ship, condition: Condition, flooder: Flooder) -> None:
        self._ship, self._loading, self._flooder = ship, condition.loading, flooder
        self._profile = condition.wind_profile or ship.intact_inputs.wind_profile
        self._swept: dict[int, HeelSweep] = {}
        self.weathers: dict[int, Weather] = {}  # by side, once they are measured

    def _sweep(self, side: int, reach: float = LAST_HEEL) -> HeelSweep:
        if side not in self._swept or len(self._swept[side].gz) <= reach:
            heels = np.arange(math.ceil(max(reach, LAST_HEEL)) + 1.0)
            self._swept[side] = self._flooder.sweep(State(0), side * heels)
        return self._swept[side]

    def _levers(self, side: int, to_windward: float = 0.0) -> Levers:
        (back, behind), (heels, gz) = (
            _between(self._sweep(-side, to_windward), -side),
            _between(self._sweep(side), side),
        )
        return Levers(side * np.append(back[:0:-1], heels), side * np.append(behind[:0:-1], gz))

    @cached_property
    def _waterline_length(self) -> float:
        triangles = self._ship.hull.triangles
        return float(np.ptp(section(triangles, self._loading.waterplane.height_of(triangles))[:, :, 0]))

    @cached_property
    def _exposure(self) -> Exposure:
        assert self._profile is not None
        given, loading, breadth = self._ship.intact_inputs, self._loading, self._ship.dimensions.breadth
        area, height = exposed(self._profile.with_hull[0], loading)
        kg = loading.kg + loading.free_surface
        roll = intact_code.roll(
            length=self._waterline_length,
            breadth=breadth,
            draught=loading.draught,
            volume=loading.volume,
            kg=kg,
            gm=loading.kmt - kg,
            bilge=given.bilge,
            keel_area=given.bilge_keel_area,
        )
        lw1 = intact_code.wind_lever(area, height, loading.displacement, given.wind_pressure)
        outside = tuple(intact_code.outside_validity(breadth, loading.draught, kg, roll.period))
        return Exposure(area, height, given.wind_pressure, lw1, self._waterline_length, roll, outside)

    def _deck_edge_angle(self, side: int) -> float:
        """A deck edge that stays dry as far as the curve runs counts as going under there."""
        sweep, edge = self._sweep(side), self._ship.margin_edge
        planes = map(Waterplane, np.radians(side * np.arange(len(sweep.gz))), sweep.pitch, sweep.level)
        depths = np.array([-plane.height_of(edge).min(initial=math.inf) for plane in planes])
        angle = Levers(np.arange(float(len(depths))), depths).crossing(0.0, 0.0)
        return LAST_HEEL if angle is None else angle

    def _weather(self, curve: Curve) -> Weather:
        side, rest = curve.residual.side, _rest(curve)
        if side not in self.weathers:
            self.weathers[side] = weather(
                self._levers(side, self._exposure.roll.phi1 - rest),
                "starboard" if side > 0 else "port",
                self._exposure,
                rest=rest,
                flooding=flooding_angle(curve),
                deck_edge=self._deck_edge_angle(side),
            )
        return self.weathers[side]

    def _heel_under(self, lever: float, curve: Curve) -> float:
        """Under a lever that is the same at every heel."""
        return _or_beam_ends(self._levers(curve.residual.side, -_rest(curve)).crossing(lever, _rest(curve)))

    def _turning_lever(self) -> float:
        """With G below half the draught she heels inward, and that counts alike."""
        loading, knots = self._loading, self._ship.intact_inputs.service_speed or 0.0
        moment = intact_code.turning_moment(
            knots, self._waterline_length, loading.displacement, loading.kg, loading.draught
        )
        return abs(moment) / (intact_code.GRAVITY * loading.displacement)

    def _deck_near(self, x: float) -> np.ndarray:
        edge = self._ship.margin_edge
        return edge[np.argsort(np.abs(edge[:, 0] - x), kind="stable")[:2]]

    def of(self, curve: Curve, names: Collection[str]) -> dict[str, float]:
        """Those of the names that are this class's to measure, toward the curve's side."""
        ship, plane, size = self._ship, curve.residual.waterplane, self._ship.dimensions
        assert plane is not None
        ways: dict[str, Callable[[], float]] = {
            "wind_heel": lambda: _or_beam_ends(self._weather(curve).phi0),
            "roll_angle": lambda: self._exposure.roll.phi1,
            "area_a": lambda: self._weather(curve).area_a,
            "area_b": lambda: self._weather(curve).area_b,
            "deck_edge_angle": lambda: self._deck_edge_angle(curve.residual.side),
            "crowding_heel": lambda: self._heel_under(_crowding_moment(ship) / self._loading.displacement, curve),
            "turning_heel": lambda: self._heel_under(self._turning_lever(), curve),
            "stern_freeboard": lambda: float(plane.height_of(self._deck_near(size.terminals[0])).min()),
            "moulded_depth": lambda: float(self._deck_near(0.5 * (size.ap + size.fp))[:, 2].min()) - keel_line(ship),
        }
        return {name: way() for name, way in ways.items() if name in names}


def flooding_angle(curve: Curve) -> float:
    found = curve.residual
    return abs(found.range_end or 0.0) if found.flooding_opening else LAST_HEEL


def _rest(curve: Curve) -> float:
    return curve.residual.side * (curve.residual.heel or 0.0)


def _or_beam_ends(heel: float | None) -> float:
    return BEAM_ENDS if heel is None else heel


def intact_notes(ship: Ship, cases: Sequence[CaseResult], measured: Collection[str]) -> Iterator[str]:
    """What the names that were `measured` rest on."""
    given = ship.intact_inputs
    if {"deck_edge_angle", "stern_freeboard", "moulded_depth"} & {*measured} and ship.margin_deck_note:
        yield ship.margin_deck_note
    sets = {ship.condition(case.condition).intact_criteria or given.criteria for case in cases}
    yield from (note for name, note in _ALTERNATIVES.items() if name in sets and f"{name}_criteria" in measured)
    if "crowding_heel" in measured and given.crowding_moment is None:
        yield (
            f"rules.crowding_moment is not given, so the {_crowding_moment(ship):.1f} t m of SOLAS II-1/7-2.4 stands "
            "in for it: 75 kg for each passenger, 0.45 B off the centreline."
        )
    blown = {case.condition: case.weather for case in cases if case.weather}
    if blown and given.wind_pressure != intact_code.WIND_PRESSURE:
        yield f"The wind pressure is {given.wind_pressure:g} Pa, not the Code's 504 Pa. The flag state must agree."
    if blown and given.bilge == "round" and not given.bilge_keel_area:
        yield "The bilge is taken as round, with no keels. hull.bilge and hull.bilge_keel_area can lessen the roll."
    profiles = (ship.condition(name).wind_profile or given.wind_profile for name in blown)
    if added := max((profile.with_hull[1] for profile in profiles if profile), default=0.0):
        yield f"Up to {added:.0f} m² of the hull's own side lies outside the wind profile, and was added to it."
    outside = [f"{name} ({'; '.join(why)})" for name, one in blown.items() if (why := one.exposure.outside_validity)]
    if outside:
        yield (
            f"The formula for the roll is used outside its range in {', '.join(outside)}. "
            "The flag state may take the roll from model tests instead."
        )
