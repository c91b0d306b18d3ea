"""From the ship file's dimensions and conditions to checked ones."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from damage.flooding.loading import Loading, load_to_draught
from damage.rooms.arrangement import Arrangement
from damage.rooms.regions import Span
from hydro.errors import InputError
from hydro.hull import Hull
from pds.model import windage
from pds.model.ship import Condition, HeelingMoments, IntactInputs
from pds.rules.editions import EDITIONS, carries_passengers
from pds.rules.reg2_definitions import DAMAGE_HEIGHT, partial_draught
from pds.rules.reg7_2_survival import passenger_moment, wind_moment
from pds.shipfile.loadings import build_loading
from pds.shipfile.schema import ShipFile, TrimTable
from pds.subdivision.dimensions import Dimensions, cut_at, extent_below

# The partial draught may be typed, rounded to the centimetre.
_ROUNDING = 0.0051


def draughts(file: ShipFile, hull: Hull) -> dict[str, float]:
    """The three draughts, each between the hull's bottom and its deck."""
    bottom, top = hull.bounds[:, 2].tolist()
    deck = top if file.hull.bulkhead_deck is None else min(top, file.hull.bulkhead_deck)
    given = {}
    for name in ("ds", "dl"):
        draught = getattr(file.conditions, name).draught
        if draught is None:
            raise InputError(f"conditions.{name}.draught: it is missing. Add it.")
        if draught >= deck:
            raise InputError(
                f"conditions.{name}.draught: {draught:g} m is at or above the deck (z = {deck:.6g} m). "
                "Lower the draught, or check the hull's units and origin."
            )
        if draught <= max(bottom, 0.0):
            raise InputError(
                f"conditions.{name}.draught: {draught:g} m is not above the baseline and the hull's bottom "
                f"(z = {bottom:.6g} m). Raise the draught, or check the hull's origin."
            )
        given[name] = draught
    if given["dl"] > given["ds"]:
        raise InputError(
            f"conditions.dl.draught: {given['dl']:g} m is deeper than ds ({given['ds']:g} m). Exchange them."
        )
    partial = round(partial_draught(given["ds"], given["dl"]), 9)
    typed = file.conditions.dp.draught
    if typed is not None and abs(typed - partial) > _ROUNDING:
        raise InputError(f"conditions.dp.draught: the rule makes it {partial:.4g} m, not {typed:g} m. Leave it out.")
    return {"ds": given["ds"], "dp": partial, "dl": given["dl"]}


def measured_extent(hull: Hull, ds: float) -> tuple[Span, Span]:
    """The x of the terminals of Ls, and the y of the sides that give B."""
    (aft, forward), (starboard, port) = (
        extent_below(hull, ds + DAMAGE_HEIGHT)[:, 0].tolist(),
        extent_below(hull, ds)[:, 1].tolist(),
    )
    return (aft, forward), (starboard, port)


def measure(file: ShipFile, hull: Hull, ds: float, extent: tuple[Span, Span], warnings: list[str]) -> Dimensions:
    (aft, forward), (starboard, port) = extent
    rules, ap, fp = file.rules, file.hull.ap, file.hull.fp
    if ap is None or fp is None:
        waterline = cut_at(hull, 2, ds)[:, :, 0]
        if not waterline.size:
            raise InputError(f"conditions.ds.draught: no waterline at {ds:g} m. Check the hull's origin.")
        ap = float(waterline.min()) if ap is None else ap
        fp = float(waterline.max()) if fp is None else fp
        warnings.append(
            f"hull.ap or hull.fp is not given: the perpendiculars are taken at x = {ap:.3f} and {fp:.3f} m, "
            "from the ends of the waterline at ds."
        )
    if fp <= ap:
        raise InputError(f"hull.fp: {fp:g} m is not forward of ap ({ap:g} m). x runs forward: correct them.")
    if not aft < 0.5 * (ap + fp) < forward:
        raise InputError(
            f"hull.ap, hull.fp: midway between {ap:g} and {fp:g} m is outside the hull, which runs from "
            f"x = {aft:.6g} to {forward:.6g} m. Check them, and the hull's units, axes and origin."
        )
    terminal = aft if rules.aft_terminal is None else rules.aft_terminal
    ls = rules.ls or forward - terminal
    if not (ls > 0.0 and terminal < 0.5 * (aft + forward) < terminal + ls):
        raise InputError(
            f"rules.ls, rules.aft_terminal: x = {terminal:g} to {terminal + ls:g} m does not cover the hull "
            f"(x = {aft:.6g} to {forward:.6g} m). Correct them, or leave them out to have them measured."
        )
    for key, given, measured in (("ls", ls, forward - aft), ("breadth", rules.breadth, port - starboard)):
        if given is not None and abs(given - measured) > 0.01 * measured:
            name = "Ls from rules.aft_terminal" if key == "ls" and rules.ls is None else f"rules.{key}"
            warnings.append(f"{name} is {given:.3f} m, but the hull measures {measured:.3f} m.")
    for key, between in (("hull.fp - hull.ap", fp - ap), ("rules.length", rules.length)):
        if between is not None and not 0.7 <= between / (forward - aft) <= 1.05:
            warnings.append(f"{key} is {between:.3f} m, but the hull is {forward - aft:.3f} m long. Check it.")
    if abs(port + starboard) > 0.02 * (port - starboard):
        warnings.append(
            f"The hull is not centred on y = 0: it reaches from y = {starboard:.3f} to {port:.3f} m. "
            "Mirroring and draughts refer to y = 0; check hull.origin."
        )
    deck = file.hull.bulkhead_deck
    if deck is not None and deck > hull.bounds[1, 2] + _ROUNDING:
        warnings.append(f"hull.bulkhead_deck ({deck:g} m) is above the top of the hull ({hull.bounds[1, 2]:.3f} m).")
    return Dimensions(
        ls=ls,
        aft_terminal=terminal,
        breadth=rules.breadth or port - starboard,
        length=rules.length or fp - ap,
        ap=ap,
        fp=fp,
        bulkhead_deck=float(hull.bounds[1, 2]) if deck is None else deck,
    )


def _loading(
    file: ShipFile, hull: Hull, name: str, draught: float, marks: tuple[float, float], trim: float | None
) -> Loading:
    """`trim` is that of a further trim, if it changes this condition's."""
    table = getattr(file.conditions, name)
    place, trim = (f"{name}.trim", table.trim) if trim is None else ("further_trims", trim)
    midship = cut_at(hull, 0, 0.5 * sum(marks))[:, :, 2]
    if midship.size and draught >= midship.max():
        raise InputError(
            f"conditions.{name}.draught: {draught:g} m is at or above the deck amidships "
            f"(z = {midship.max():.6g} m). Lower the draught."
        )
    if draught + 0.5 * abs(trim) >= hull.bounds[1, 2]:
        raise InputError(
            f"conditions.{place}: {trim:g} m puts the deck under water. Give forward draught minus "
            "aft draught, in metres."
        )
    return load_to_draught(
        hull,
        name,
        draught=draught,
        trim=trim,
        marks=marks,
        density=file.hull.density,
        gm=table.gm,
        kg=table.kg,
    )


class Wind(NamedTuple):
    profile: shapely.Geometry | None = None  # none for a ship that takes no wind moment
    added: float = 0.0  # m2 of the hull's side that the given profile left out

    def corners(self, file: ShipFile) -> tuple[tuple[float, float], ...]:
        if self.added and isinstance(self.profile, shapely.Polygon):
            return tuple(self.profile.simplify(0.01).exterior.coords[:-1])
        return tuple(file.wind.profile or ())


def wind_of(file: ShipFile, hull: Hull, lightest: float, warnings: list[str]) -> Wind:
    if not carries_passengers(file.rules.ship_type):
        return Wind()
    if file.wind.profile:
        return Wind(*windage.with_hull(windage.outline(file.wind.profile), hull, lightest))
    warnings.append(
        "No wind.profile is given: the wind moment uses the hull's own silhouette, which leaves out any "
        "superstructure and may make s too high."
    )
    return Wind(windage.silhouette(hull))


def intact_inputs(file: ShipFile, hull: Hull, conditions: Iterable[Condition]) -> IntactInputs:
    lightest, corners = min(condition.loading.draught for condition in conditions), file.wind.profile
    return IntactInputs(
        criteria=file.rules.intact_criteria,
        wind_profile=windage.WindProfile(tuple(corners), hull, lightest) if corners else None,
        wind_pressure=file.wind.pressure,
        bilge=file.hull.bilge,
        bilge_keel_area=file.hull.bilge_keel_area,
        service_speed=file.rules.service_speed,
        crowding_moment=file.rules.crowding_moment,
    )


def passengers(file: ShipFile) -> int:
    return (file.rules.persons or 0) if file.rules.passengers is None else file.rules.passengers


def heeling_moments(
    file: ShipFile, wind: Wind, dimensions: Dimensions, warnings: list[str]
) -> Callable[[Loading], HeelingMoments]:
    rules = file.rules
    if not carries_passengers(rules.ship_type):
        return lambda _: HeelingMoments()
    if rules.passengers is None:
        warnings.append(f"rules.passengers is not given: all {rules.persons} persons are taken to crowd to one side.")
    if rules.survival_craft_moment is None:
        warnings.append("rules.survival_craft_moment is not given: launching survival craft is taken to give no heel.")
    crowding = float(passenger_moment(passengers(file), dimensions.breadth))

    def moments(loading: Loading) -> HeelingMoments:
        area, lever = windage.exposed(wind.profile, loading)
        if np.isclose(area, 0.0):
            raise InputError(
                f"wind.profile: none of it is above the {loading.name} waterline. Give (x, z) points in metres."
            )
        return HeelingMoments(crowding, wind_moment(area, lever), rules.survival_craft_moment or 0.0, area, lever)

    return moments


def condition_sets(
    file: ShipFile,
    hull: Hull,
    dimensions: Dimensions,
    depths: dict[str, float],
    moments: Callable[[Loading], HeelingMoments],
    warnings: list[str],
) -> list[dict[str, Condition]]:
    """The three conditions at the ship's own trims, then at each further trim."""
    rules = file.rules
    marks = dimensions.terminals if EDITIONS[rules.edition].marks_at_ls_terminals else (dimensions.ap, dimensions.fp)
    sets = [
        {name: _loading(file, hull, name, draught, marks, getattr(trims, name)) for name, draught in depths.items()}
        for trims in (TrimTable(), *file.conditions.further_trims)
    ]
    for name, loading in sets[0].items():
        if loading.gm <= 0.0:
            warnings.append(f"conditions.{name}: the intact GM is {loading.gm:.3f} m, so the intact ship is unstable.")
        if loading.kg < hull.bounds[0, 2]:
            raise InputError(
                f"conditions.{name}: KG is {loading.kg:.3f} m, below the hull (KMt is {loading.kmt:.3f} m). "
                "Give gm or kg in metres."
            )
    return [
        {name: Condition(loading, moments(loading), number) for name, loading in loadings.items()}
        for number, loadings in enumerate(sets)
    ]


def named_conditions(
    file: ShipFile, arrangement: Arrangement, three: dict[str, Condition], moments: Callable[[Loading], HeelingMoments]
) -> dict[str, Condition]:
    loadings, named = {name: condition.loading for name, condition in three.items()}, {}
    taken = set(three)
    for table in file.loadings:
        if table.name.casefold().partition("@")[0] in taken:
            raise InputError(
                f"loadings '{table.name}': the name is taken. Give each its own, other than ds, dp and dl."
            )
        taken.add(table.name.casefold())
        loading = build_loading(table, arrangement, loadings, file.hull.density)
        own, heeling = None, moments(loading)
        if table.wind_profile:
            own = windage.WindProfile(tuple(table.wind_profile), arrangement.hull, loading.draught)
            if not own.is_loop:
                raise InputError(
                    f"loadings '{table.name}': wind_profile is not a simple loop. "
                    "List its (x, z) corners in order, once round."
                )
            if heeling.wind_area:
                area, lever = windage.exposed(own.with_hull[0], loading)
                heeling = replace(heeling, wind=wind_moment(area, lever), wind_area=area, wind_lever=lever)
        named[table.name] = Condition(loading, heeling, wind_profile=own, intact_criteria=table.intact_criteria)
    return named
