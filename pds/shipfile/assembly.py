"""Put a Ship together from its file."""

import hashlib
import os
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from damage.flooding.sequence import Timing
from damage.rooms.arrangement import Arrangement
from damage.rooms.connections import CROSS_FLOODING
from damage.rooms.gaps import unassigned_below
from hydro.cache import passing_work
from hydro.errors import InputError, errors_in
from hydro.flotation import Waterplane
from hydro.hull import Hull
from hydro.io.files import content_key
from pds.model.findings.review import idle_acceptances
from pds.model.ship import BottomCheck, Condition, InputFile, Ship
from pds.rules.editions import EDITIONS, carries_passengers
from pds.rules.reg2_definitions import DAMAGE_HEIGHT
from pds.rules.reg6_required_index import required_index
from pds.rules.reg7_2_survival import INSTANTANEOUS, LONGEST_EQUALISATION
from pds.shipfile import conditions
from pds.shipfile.hull_table import hull_work_of
from pds.shipfile.loadings import loading_warnings
from pds.shipfile.named_surfaces import beside, takes_spaces
from pds.shipfile.parsing import SomeTable, unsaved_content, validate
from pds.shipfile.reuse import HullWork
from pds.shipfile.rooms import arrange, note_films
from pds.shipfile.schema import RulesTable, ShipFile
from pds.shipfile.shapes import ShapeReader
from pds.shipfile.structure_table import read_structure
from pds.shipfile.subdivision_table import choices_of
from pds.shipfile.systems_table import systems_of
from pds.shipfile.tables.inlining import read_with_tables
from pds.standards.catalogue import find_standard
from pds.subdivision.dimensions import Dimensions
from pds.subdivision.zones import Choices, Subdivision, subdivide

MOST_YACHT_PASSENGERS = 36
MOST_CARGO_SHIP_PASSENGERS = 12


class _Reading(NamedTuple):
    source: Path
    overrides: Mapping[str, Any]
    tables: list[Path]
    started: int  # ns


def read_checked(
    check: Callable[[dict[str, Any]], SomeTable],
    path: Path,
    overrides: Mapping[str, Any] | None = None,
    tables: list[Path] | None = None,
) -> tuple[SomeTable, list[str]]:
    """The checked file and its warnings. The table files that it names are appended to `tables`."""
    with errors_in(path):
        document = read_with_tables(path, overrides or {})
        if tables is not None:
            tables += document.tables
        return check(document.content), document.warnings


def read_ship_file(
    path: Path, overrides: Mapping[str, Any] | None = None, tables: list[Path] | None = None
) -> tuple[ShipFile, list[str]]:
    return read_checked(validate, path, overrides, tables)


def _gravest_warnings(file: ShipFile, unassigned: float, hull: Hull) -> Iterator[str]:
    if file.guessed:
        yield (
            f"THIS FILE HOLDS GUESSES ({', '.join(file.guessed)}), so its results are no verdict on the ship. "
            "Put in the ship's own values, then remove `guessed`."
        )
    if unassigned > 0.0:
        yield (
            f"{unassigned:.1f} m³ of the hull ({unassigned / hull.volume:.1%}) is within reach of a damage but in "
            "no room. It stays buoyant, which may make A too high. `floodline check` shows where it is."
        )


def _opening_warnings(arrangement: Arrangement, loaded: Mapping[str, Condition]) -> Iterator[str]:
    if not any(opening.kind == "unprotected" for opening in arrangement.openings):
        yield "No unprotected opening is given, so downflooding never ends a range and s may be too high."
    low, high = arrangement.hull.bounds
    margin = 0.05 * (high - low)
    for opening in arrangement.openings:
        at = np.array(opening.at)
        wet = [name for name, condition in loaded.items() if condition.loading.waterplane.height_of(at) <= 0.0]
        if wet and opening.kind != "watertight" and opening.from_room is None:
            yield f"Opening '{opening.name}' is under water in the intact ship at {', '.join(wet)}."
        if ((at < low - margin) | (at > high + margin))[:2].any() or at[2] > high[2] + (high - low)[0]:
            yield f"Opening '{opening.name}' at {list(opening.at)} lies away from the hull. Check its units."


def _subdivision(
    work: HullWork, arrangement: Arrangement, dimensions: Dimensions, deepest: Waterplane, choices: Choices
) -> Subdivision:
    key = (tuple(room.solid for room in arrangement.rooms), dimensions, deepest, choices)
    return work.layouts.get(key, lambda: subdivide(arrangement, dimensions, deepest, choices))


def _bottom_check(rules: RulesTable, dimensions: Dimensions) -> BottomCheck:
    aft, forward = dimensions.terminals
    middle = 0.5 * (aft + forward)
    for key, low, high in (("afterpeak_bulkhead", aft, middle), ("collision_bulkhead", middle, forward)):
        x = getattr(rules, key)
        if x is not None and not low <= x <= high:
            raise InputError(
                f"rules.{key}: {x:g} is not in its half of the ship. Give an x from {low:.6g} to {high:.6g}."
            )
    return BottomCheck(rules.bottom_damage, rules.afterpeak_bulkhead, rules.collision_bulkhead)


def _judges_stages(file: ShipFile) -> bool:
    rules = file.rules
    has_devices = any(connection.kind == CROSS_FLOODING for connection in file.connections)
    required_of_cargo = has_devices and EDITIONS[rules.edition].cargo_intermediate_stages
    return carries_passengers(rules.ship_type) or required_of_cargo or rules.intermediate_stages


def _input_file(path: Path, folder: Path, started: int) -> InputFile:
    """The file's hash, which is that of what was read, for the file has not changed since loading `started`."""
    if (content := unsaved_content(path)) is not None:
        own = hashlib.sha256(content)
        is_saved = content_key(path) == (path, own.digest())
        return InputFile(path.name + " (not saved)" * (not is_saved), len(content), own.hexdigest())
    changed = f"{path}: it changed while the ship was being read. Run the command again."
    try:
        with path.open("rb") as file:
            digest, status = hashlib.file_digest(file, "sha256").hexdigest(), os.fstat(file.fileno())
    except OSError as error:
        raise InputError(changed) from error
    if started < status.st_mtime_ns <= time.time_ns():
        raise InputError(changed)
    name = path.relative_to(folder).as_posix() if path.is_relative_to(folder) else path.name
    return InputFile(name, status.st_size, digest)


def _devices(file: ShipFile) -> Iterator[dict[str, Any]]:
    for table in file.connections:
        if table.kind == CROSS_FLOODING:
            given = table.model_dump(mode="json", exclude={"name", "kind", "rooms"}, exclude_unset=True)
            yield {"name": table.name or " - ".join(table.rooms), "rooms": list(table.rooms), "given": given}


def load_ship(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Ship:
    """Read a ship file, cut its rooms from the hull, and find its zones.

    Args:
        path: The ship file.
        overrides: Values for parameters or dotted keys of the ship file, as `--set` gives them.

    Returns:
        The ship, with every assumption and doubt in its `warnings`.

    Raises:
        InputError: If a file cannot be used. The message names the place and the remedy.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("coaster"), {"conditions.ds.gm": 0.9})
        >>> round(ship.conditions["ds"].loading.gm, 3)
        0.9
    """
    source, started = Path(path), time.time_ns()
    tables: list[Path] = []
    file, warnings = read_ship_file(source, overrides, tables)
    work = hull_work_of(file.hull, source)
    is_variant = len(work.solids) > 0
    with passing_work(is_variant):
        return _assembled(file, work, _Reading(source, overrides or {}, tables, started), warnings)


def _assembled(file: ShipFile, work: HullWork, reading: _Reading, warnings: list[str]) -> Ship:
    source, overrides, tables, started = reading
    hull = work.hull
    shapes = ShapeReader(source.parent, hull, work.meshes)
    mending = shapes.mending
    mending.add_hull(hull)
    rules = file.rules
    with errors_in(source):
        draughts = conditions.draughts(file, hull)
        terminals, sides = extent = conditions.measured_extent(hull, draughts["ds"])
        dimensions = conditions.measure(file, hull, draughts["ds"], extent, warnings)
        wind = conditions.wind_of(file, hull, draughts["dl"], warnings)
        moments = conditions.heeling_moments(file, wind, dimensions, warnings)
        loaded, *further_trims = conditions.condition_sets(file, hull, dimensions, draughts, moments, warnings)
        structure = None
        if file.structure:
            takes = takes_spaces(file.rooms)
            structure = read_structure(file.structure, file.hull, hull, source.parent, mending, takes_spaces=takes)
            shapes.beside = partial(beside, structure)
        arrangement, unclaimed, guessed_purposes = arrange(file, shapes, work, structure)
        loadings = conditions.named_conditions(file, arrangement, loaded, moments)
        for name in (*(table.name for table in file.standards), *file.deterministic.standards):
            find_standard(name, file.standards)
        deepest = loaded["ds"].loading
        for condition in loadings.values():
            warnings += loading_warnings(condition.loading, deepest, arrangement)
        choices = choices_of(file.subdivision, source.parent, hull, dimensions, tables, warnings)
        choices = replace(choices, barrier_limit=rules.barrier_limit)
        divided = partial(_subdivision, work, arrangement, dimensions, deepest.waterplane)
        subdivision = divided(choices)
        compartments = divided(choices.from_rooms())
        bottom = _bottom_check(rules, dimensions)
        systems = tuple(systems_of(file.systems, list(arrangement.room_numbers)))
        try:
            required = required_index(
                EDITIONS[rules.edition],
                rules.ship_type,
                ls=dimensions.ls,
                length=dimensions.length,
                persons=rules.persons or 0,
                persons_in_lifeboats=rules.persons_in_lifeboats if rules.persons else 0,
                formula=rules.required_index_formula,
            )
        except ValueError as error:
            raise InputError(f"rules: {error}") from error

    unassigned, films = unassigned_below(arrangement, deepest.draught + DAMAGE_HEIGHT)
    note_films(arrangement, films, mending)
    if rules.ship_type == "yacht" and (rules.passengers or 0) > MOST_YACHT_PASSENGERS:
        warnings.append(f"The Passenger Yacht Code covers at most {MOST_YACHT_PASSENGERS} passengers.")
    if rules.ship_type == "cargo" and (rules.passengers or 0) > MOST_CARGO_SHIP_PASSENGERS:
        warnings.append(
            f"A ship with more than {MOST_CARGO_SHIP_PASSENGERS} passengers is a passenger ship, but this one is "
            "judged as a cargo ship. Check rules.ship_type."
        )
    # What can make A too high comes first, and what cannot change it last.
    warnings = [
        *_gravest_warnings(file, unassigned, hull),
        *mending.warnings(),
        *_opening_warnings(arrangement, loaded),
        *warnings,
        *required.notes,
        *subdivision.notes,
        *mending.routine_note(),
    ]
    sources = (source, *tables, *hull.sources, *shapes.files)
    sources += tuple(path for path in (structure.files if structure else ()) if path not in sources)
    ship = Ship(
        name=file.name or source.stem,
        sources=sources,
        arrangement=arrangement,
        dimensions=dimensions,
        density=file.hull.density,
        edition=EDITIONS[rules.edition],
        ship_type=rules.ship_type,
        persons=rules.persons or 0,
        passengers=conditions.passengers(file),
        persons_in_lifeboats=rules.persons_in_lifeboats,
        required=required,
        conditions=loaded,
        further_trims=tuple(further_trims),
        loadings=loadings,
        standards=tuple(file.standards),
        deterministic=file.deterministic,
        subdivision=subdivision,
        compartments=compartments,
        bottom=bottom,
        timing=Timing(INSTANTANEOUS, LONGEST_EQUALISATION, rules.phases, rules.progressive_flooding),
        judges_stages=_judges_stages(file),
        unassigned_volume=unassigned,
        guessed=tuple(file.guessed),
        warnings=tuple(warnings),
        repairs=tuple(mending.repairs),
        inputs=tuple(_input_file(read, source.parent, started) for read in dict.fromkeys(sources)),
        overrides=dict(overrides),
        wind_profile=wind.corners(file),
        devices=tuple(_devices(file)),
        bulkhead_deck_given=file.hull.bulkhead_deck is not None,
        choices=choices,
        accepted=tuple(rules.accept),
        stated_passengers=rules.passengers or 0,
        measured_terminals=terminals,
        measured_breadth=sides[1] - sides[0],
        wind_area_added=wind.added,
        systems=systems,
        grounding=file.grounding.densities(),
        main_vertical_zones=rules.main_vertical_zones,
        leaks=tuple(structure.division.leaks) if structure else (),
        unclaimed=unclaimed,
        guessed_purposes=guessed_purposes,
        intact_inputs=conditions.intact_inputs(file, hull, (*loaded.values(), *loadings.values())),
    )
    return replace(ship, warnings=(*idle_acceptances(ship), *warnings))
