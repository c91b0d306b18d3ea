"""Find a standard by name, among the built-in ones and the ship file's own."""

import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files

from hydro.errors import InputError, suggest
from pds.model.standard_schema import StandardTable
from pds.rules.intact_code import CRITERIA_SETS
from pds.values.expressions import Scope
from pds.values.formulas import CURVE_FUNCTIONS, Formula

INTACT = "is-2008"
SHIP_NAMES = (
    *("L", "Ls", "B", "ap", "fp", "persons", "passengers", "carries_passengers", "deadweight", "deepest_displacement"),
    *("given_compartments", "factor_of_subdivision", "machinery_aft", "wave_height", "wave_height_given", "has_tanks"),
)
CASE_NAMES = (
    *("heel", "draught", "trim", "gm", "upright_gm", "symmetric", "gz_max", "gz_max_heel", "range", "range_end"),
    *("flooding_angle", "deck_freeboard", "has_openings", "opening_freeboard", "displacement", "heeling_moment"),
    *("compartments", "equalisation_time", "roro_freeboard", *CURVE_FUNCTIONS),
)
WEATHER_NAMES = ("wind_heel", "roll_angle", "area_a", "area_b")
INTACT_NAMES = (*WEATHER_NAMES, "deck_edge_angle", "crowding_heel", "turning_heel", "stern_freeboard", "moulded_depth")
# A standard's own `where` may take these names for itself.
_FREE_NAMES = (*INTACT_NAMES, *(f"{name}_criteria" for name in CRITERIA_SETS))
_ADDED_TO = ("criteria", "notes", "unchecked", "not_checked")


@cache
def built_in() -> dict[str, StandardTable]:
    found = sorted((files(__package__) / "data").iterdir(), key=lambda source: source.name)
    # File managers leave files of their own here, such as .DS_Store and ._NAME.toml.
    sources = (source for source in found if source.name.endswith(".toml") and not source.name.startswith("."))
    tables = (StandardTable.model_validate(tomllib.loads(s.read_text("utf-8")), context=Scope()) for s in sources)
    return {table.name: table for table in tables}


def type_name(ship_type: str) -> str:
    """The name that is true in formulas for one of a standard's types.

    >>> type_name("B-60")
    'type_b60'
    """
    return "type_" + "".join(filter(str.isalnum, ship_type.casefold()))


def _formulas(standard: StandardTable) -> Iterator[tuple[str, Formula]]:
    yield from ((f"where.{name}", formula) for name, formula in standard.where.items())
    parts = [
        ("", standard),
        *(
            (f"{key} {n}, ", part)
            for key in ("damages", "criteria", "notes")
            for n, part in enumerate(getattr(standard, key), 1)
        ),
    ]
    for place, part in parts:
        yield from ((place + key, value) for key, value in part if isinstance(value, Formula))


def uses_deck_edge(standard: StandardTable) -> bool:
    return any("deck_freeboard" in formula.names for _, formula in _formulas(standard))


def names_at(standard: StandardTable, stage: str) -> set[str]:
    """Every name on which the criteria of a stage rest."""
    criteria = [criterion for criterion in standard.criteria if criterion.holds_at(stage)]
    return names_in(standard, [value for one in criteria for _, value in one if isinstance(value, Formula)])


def names_in(standard: StandardTable, formulas: Sequence[Formula]) -> set[str]:
    """Every name on which some formulas rest, through the standard's `where`."""
    names: set[str] = set()
    while fresh := {name for formula in formulas for name in formula.names} - names:
        names |= fresh
        formulas = [standard.where[name] for name in fresh if name in standard.where]
    return names


def _refuse_faults(standard: StandardTable) -> None:
    given = {*SHIP_NAMES, *CASE_NAMES, *map(type_name, standard.types)}
    for name in sorted(given & set(standard.where)):
        raise InputError(f"where.{name}: that name is already taken. Choose another.")
    known = sorted({*given, *_FREE_NAMES, *standard.where})
    for place, formula in _formulas(standard):
        for name in sorted(formula.names - set(known)):
            raise InputError(f"{place}: '{name}' is not known. {suggest(name, known)}")
    if not standard.criteria:
        raise InputError("it has no criteria, so nothing could fail. Add some.")
    if standard.water_on_deck is None and any(criterion.stage == "water_on_deck" for criterion in standard.criteria):
        raise InputError("a criterion is for water on deck, but water_on_deck gives no height. Add it.")


def find_standard(name: str, own: Sequence[StandardTable] = ()) -> StandardTable:
    """The standard with all that it extends merged in: criteria and notes add up, other keys replace."""
    known = dict(built_in())
    for table in own:
        if table.name.casefold() in known:
            raise InputError(f"standards '{table.name}': the name is taken. Choose another, and use `extends`.")
        known[table.name.casefold()] = table
    chain: list[StandardTable] = []
    wanted: str | None = name
    while wanted is not None:
        if wanted.casefold() not in known:
            raise InputError(f"there is no standard '{wanted}'. {suggest(wanted, known)}")
        if any(table is known[wanted.casefold()] for table in chain):
            raise InputError(f"standards '{wanted}': it extends itself. Correct `extends`.")
        chain.append(known[wanted.casefold()])
        wanted = chain[-1].extends
    merged = chain.pop()
    for table in reversed(chain):
        changes = {key: getattr(table, key) for key in table.model_fields_set} | {"title": table.title}
        changes |= {key: getattr(merged, key) + getattr(table, key) for key in _ADDED_TO}
        changes |= {key: getattr(merged, key) | getattr(table, key) for key in ("where", "permeability")}
        merged = merged.model_copy(update=changes)
    try:
        _refuse_faults(merged)
    except InputError as error:
        raise InputError(f"standards '{merged.name}', {error}") from error
    return merged
