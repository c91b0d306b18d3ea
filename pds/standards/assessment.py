"""Check a ship against a standard."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from damage.rooms.connections import RESTRICTED
from hydro.errors import InputError, errors_in, suggest
from pds.model.ship import Condition, Ship
from pds.model.standard_schema import CaseTable, StandardTable
from pds.standards import EQUILIBRIUM
from pds.standards.cases import DamageCase, generated_cases, listed_cases
from pds.standards.catalogue import INTACT, built_in, find_standard, type_name, uses_deck_edge
from pds.standards.criteria import CriteriaCheck
from pds.standards.intact_measures import intact_notes
from pds.standards.own_terms import departures, on_own_terms
from pds.standards.results import StandardResult, worst_of_each
from pds.values.formulas import Values

_HIGHEST_WAVES = 4.0  # m
_AFT_SHARE = 0.3  # of L: a machinery space whose middle lies within it is aft


def _type(ship: Ship, standard: StandardTable, asked: str | None) -> tuple[str | None, list[str]]:
    """Which of the standard's types the ship is, and a note if that is assumed."""
    types = {type_name(name): name for name in standard.types}
    if asked is not None and type_name(asked) not in types:
        remedy = suggest(asked, standard.types) if types else "Leave the type out."
        raise InputError(f"it has no type '{asked}'. {remedy}")
    every = [name for table in (*built_in().values(), *ship.standards) for name in table.types]
    for name in ship.deterministic.type:
        if type_name(name) not in map(type_name, every):
            raise InputError(f"deterministic.type: no standard has a type '{name}'. {suggest(name, every)}")
    given = [
        types[key] for name in ([asked] if asked else ship.deterministic.type) if (key := type_name(name)) in types
    ]
    if given or not types:
        return (*given, None)[0], []
    others = ", ".join(standard.types[1:])
    return standard.types[0], [f"The ship is taken as type {standard.types[0]}. --type chooses another: {others}."]


def _known(ship: Ship, standard: StandardTable, ship_type: str | None, chosen: Sequence[Condition]) -> dict[str, Any]:
    size, given, machinery = ship.dimensions, ship.deterministic, ship.deterministic.machinery_space
    return {
        "L": size.length,
        "Ls": size.ls,
        "B": size.breadth,
        "ap": size.ap,
        "fp": size.fp,
        "persons": ship.persons,
        "passengers": ship.passengers,
        "deadweight": given.deadweight,
        "deepest_displacement": ship.conditions["ds"].loading.displacement,
        "wave_height": given.wave_height or _HIGHEST_WAVES,
        "wave_height_given": given.wave_height is not None,
        "given_compartments": given.compartments,
        "factor_of_subdivision": given.factor_of_subdivision,
        "machinery_aft": machinery is not None
        and max(machinery[0], size.ap) + machinery[1] < 2.0 * (size.ap + _AFT_SHARE * size.length),
        "has_tanks": any(condition.loading.liquids for condition in chosen),
        "carries_passengers": ship.is_passenger_ship,
        **{type_name(name): name == ship_type for name in standard.types},
        **standard.where,
    }


def _conditions(ship: Ship, standard: StandardTable, asked: Sequence[str]) -> list[Condition]:
    if asked:
        return list({condition.name: condition for condition in map(ship.condition, asked)}.values())
    own = [ship.condition(name) for name in standard.conditions]
    return [
        *(own or (one for conditions in ship.condition_sets for one in conditions.values())),
        *ship.loadings.values(),
    ]


def _extents(ship: Ship, standard: StandardTable, values: Values) -> Iterator[str]:
    for damage in standard.damages:
        if values.of(damage.when):
            sizes = {"long": damage.length, "deep": damage.depth, "wide": damage.width, "high": damage.height}
            words = [f"{values.of(formula):.2f} m {word}" for word, formula in sizes.items() if formula]
            count = round(values.of(damage.compartments))
            words.append(f"in up to {count} compartment{'s' * (count > 1)}" if count else "anywhere")
            ends = {"from": damage.aft, "to": damage.forward}
            words += [f"{word} x = {values.of(formula):.2f} m" for word, formula in ends.items() if formula]
            machinery = ship.deterministic.machinery_space
            if machinery and (values.of(damage.machinery_spared) or values.of(damage.machinery_alone)):
                fate = "is not damaged" if values.of(damage.machinery_spared) else "floods only alone"
                words.append(f"the machinery space (x = {machinery[0]:.2f} to {machinery[1]:.2f} m) {fate}")
            yield f"{damage.name}: {', '.join(words)}"


def _assumptions(ship: Ship, standard: StandardTable, cases: Sequence[DamageCase]) -> Iterator[str]:
    if uses_deck_edge(standard) and ship.margin_deck_note:
        yield ship.margin_deck_note
    if not any(opening.kind == "unprotected" for opening in ship.arrangement.openings):
        yield "No unprotected opening is given, so downflooding never cuts a curve short."
    if standard.damages and ship.unassigned_volume > 0.0:
        yield f"{ship.unassigned_volume:.1f} m³ of the hull is in no room, and stays buoyant in every case."
    if any(link.kind == RESTRICTED for link in ship.arrangement.connections) and standard.damages:
        yield "A restricted connection may hold, so the state before it gives way must meet the final criteria too."
    if standard.water_on_deck is not None:
        deck = ", ".join(ship.arrangement.room_names(ship.roro_deck))
        spread = ship.arrangement.network.spread
        if any(spread(case.rooms) & ship.roro_deck for case in cases):
            others = ", ".join(ship.arrangement.room_names(sum(ship.roro_decks[1:])))
            yield f"The ro-ro deck is taken to be {deck}." + f" Water is tried on {others} too." * bool(others)
        else:
            raise InputError(
                f"no case opens the ro-ro deck, so no water on it would be tried. Add {deck} to the cases."
            )


def _cases(
    given: Ship, ship: Ship, standard: StandardTable, values: Values, listed: Sequence[CaseTable]
) -> tuple[Sequence[DamageCase], list[str], list[str]]:
    """The cases, their extents in words, and the assumptions that they rest on."""
    if standard.water_on_deck is not None and not ship.roro_deck:
        raise InputError("no room above the waterline has the purpose roro. Give the ro-ro deck that purpose.")
    notes = []
    if not standard.damages:
        cases, extents = [DamageCase("intact", 0, "none", 0.0, 0.0, 0)], []
    elif listed:
        cases, extents = listed_cases(ship, listed), ["the listed cases only"]
        notes.append("Only the listed cases are checked, not those that the standard's extents give.")
    else:
        cases, extents = generated_cases(ship, standard.damages, values), list(_extents(ship, standard, values))
    if not cases:
        raise InputError("its damages open no room of this ship. Check the rooms, or list the cases.")
    changed = departures(given, ship) if standard.damages else ()
    return cases, extents, [*_assumptions(ship, standard, cases), *changed, *notes]


def _title(standard: StandardTable, waves: float) -> str:
    """A verdict with water on deck holds only up to a wave height, so that stands wherever the verdict does."""
    title = standard.title or standard.name
    return title if standard.water_on_deck is None else f"{title}, in waves of {waves:g} m"


def lacking_words(by_condition: Mapping[str, Mapping[str, str]]) -> Iterator[str]:
    """From the criteria that each condition left out, a phrase for each reason."""
    for reason in dict.fromkeys(reason for lacks in by_condition.values() for reason in lacks.values()):
        names = dict.fromkeys(name for lacks in by_condition.values() for name in lacks if lacks[name] == reason)
        places = [place for place, lacks in by_condition.items() if reason in lacks.values()]
        where = f" in {', '.join(places)}" * (len(places) < len(by_condition))
        quoted = " and ".join(f"'{name}'" for name in names)
        yield f"{quoted}{where}, for {reason}"


def _assess(
    given: Ship,
    name: str,
    ship_type: str | None,
    conditions: Sequence[str],
    listed: Sequence[CaseTable],
    jobs: int | None,
    progress: Callable[[float], None] | None,
) -> StandardResult:
    with errors_in(given.sources[0]):
        standard = find_standard(name, given.standards)
        ship = given if standard.name == INTACT else on_own_terms(given, standard)
    chosen = _conditions(ship, standard, conditions)
    with errors_in(f"{ship.sources[0]}: standard '{standard.name}'"):
        ship_type, notes = _type(ship, standard, ship_type)
        known = _known(ship, standard, ship_type, chosen)
        values = Values(known)
        cases, extents, remarks = _cases(given, ship, standard, values, listed)
        notes = [*remarks, *notes]
        results = []
        lacks: dict[str, dict[str, str]] = {}
        measured: set[str] = set()
        for condition in chosen:
            checker = CriteriaCheck(ship, standard, condition, known, jobs)
            lacks[condition.name], measured = checker.lacking, measured | checker.measured
            for result in checker.results(cases):
                results.append(result)
                if progress:
                    progress(len(results) / (len(cases) * len(chosen)))
        lacking = tuple(lacking_words(lacks))
        if not standard.damages:
            notes += [note for note in intact_notes(ship, results, measured) if note not in notes]
        notes += [note.text for note in standard.notes if values.of(note.when)]
        checks = [check for result in results for check in result.checks]
        if all(check.name == EQUILIBRIUM and check.met for check in checks):
            remedy = f"Not checked: {'. '.join(lacking)}." if lacking else "Check `when` and `stage`."
            raise InputError(f"none of its criteria applies to any case, so nothing could fail. {remedy}")
    order = {criterion.name: place for place, criterion in enumerate(standard.criteria)}
    criteria = (
        sorted(worst_of_each(checks), key=lambda check: order.get(check.name, -1)) if standard.damages else checks
    )
    return StandardResult(
        ship=given,
        standard=standard.name,
        title=_title(standard, known["wave_height"]),
        type=ship_type,
        conditions=tuple(condition.name for condition in chosen),
        cases=tuple(sorted(results, key=lambda result: round(result.governing.share, 9))),
        criteria=tuple(criteria),
        extents=tuple(extents),
        notes=tuple(notes),
        unchecked=tuple(standard.unchecked),
        not_checked=(*lacking, *standard.not_checked),
        lacking=lacking,
        _repeated=lambda other: _assess(other, name, ship_type, conditions, listed, jobs, None),
    )


def deterministic(
    ship: Ship,
    standard: str,
    *,
    ship_type: str | None = None,
    conditions: Sequence[str] = (),
    cases: Sequence[Sequence[str]] = (),
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> StandardResult:
    """Check every damage case of a deterministic standard.

    Args:
        ship: A ship from `load_ship`.
        standard: The name of a built-in standard, or of one in the ship file.
        ship_type: The ship's type within that standard, such as B-60.
        conditions: Names of conditions or loadings; by default those that the ship file or the standard gives.
        cases: Lists of rooms to flood in place of the standard's cases. Each counts as the ship file's `compartments`,
            or as one.
        jobs: How many cores to use; by default all.
        progress: Is called with the share done, from 0 to 1.

    Returns:
        The verdict. Its `criteria` hold the worst case of each criterion.

    Raises:
        InputError: If a name is unknown, or the ship file lacks something that the standard needs.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("coaster"))
        >>> floodline.deterministic(ship, "marpol", conditions=["dl"], cases=[["Tank 2"]]).standard
        'marpol'
    """
    given = ship.deterministic
    if any(isinstance(rooms, str) or not rooms for rooms in cases):
        raise InputError("cases: give a list of room names for each case.")
    listed = [CaseTable.model_construct(rooms=list(rooms), compartments=given.compartments or 1) for rooms in cases]
    return _assess(ship, standard, ship_type, conditions or given.conditions, listed or given.cases, jobs, progress)


def intact(ship: Ship, *, conditions: Sequence[str] = ()) -> StandardResult:
    """Check the intact criteria of the IS Code, with the weather criterion and those for passenger ships.

    Args:
        ship: A ship from `load_ship`.
        conditions: Names of conditions or loadings; by default all of them.

    Returns:
        The verdict. Its `criteria` hold every criterion of every condition, and `lacking` names those that were
        not checked for want of an input.

    Raises:
        InputError: If there is no such condition.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("coaster"))
        >>> floodline.intact(ship, conditions=["dl"]).compliant
        True
    """
    return _assess(ship, INTACT, None, conditions, (), 1, None)


class Prepared(NamedTuple):
    """A standard that is ready to be applied to any condition without liquids."""

    ship: Ship  # on the standard's own terms
    standard: StandardTable
    known: dict[str, Any]
    cases: Sequence[DamageCase]
    notes: list[str]


def prepared(given: Ship, name: str) -> Prepared:
    standard = find_standard(name, given.standards)
    ship = given if standard.name == INTACT else on_own_terms(given, standard)
    ship_type, notes = _type(ship, standard, None)
    known = _known(ship, standard, ship_type, ())
    cases, _, remarks = _cases(given, ship, standard, Values(known), ship.deterministic.cases)
    return Prepared(ship, standard, known, cases, [*remarks, *notes])
