"""A first ship file for a hull: what can be measured is, and the rest is guessed and says so."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from hydro.hull import Hull
from pds.rules.editions import EDITIONS, SHIP_TYPES
from pds.shipfile.first_file.model_survey import DrawnSpaces, survey_model
from pds.shipfile.first_file.outline import (
    DEEPEST,
    KG,
    LIGHTEST,
    FirstParticulars,
    keel_and_deck,
    outline_of,
)
from pds.shipfile.first_file.room_guesses import GuessedCompartment, fill, guess_purpose
from pds.shipfile.first_file.room_survey import RoomSet, survey
from pds.shipfile.mending import ROUTINE
from pds.shipfile.rewriting import toml_value
from pds.shipfile.schema import FORMAT

_COMMENTS = {
    "outer": "of these surfaces, only those with the sea or the sky on one side",
    "inner": "of these surfaces, only those that pass through the hull",
}


@dataclass(frozen=True, eq=False)
class Template:
    text: str
    hull: Hull
    outline: FirstParticulars
    guessed: list[str]
    rooms: list[RoomSet]
    purposes: dict[str, str]
    compartments: list[GuessedCompartment]
    spaces: DrawnSpaces | None

    def warnings(self, on_loading: Callable[[], Sequence[str]]) -> list[str]:
        """Those beyond the hull's repairs and the leaks. The ship is loaded only if some of her rooms are drawn."""
        if not (self.rooms or self.spaces):
            return list(self.hull.warnings)
        loaded = list(on_loading()[1:])  # the first is that the file holds guesses
        if not self.spaces:
            return loaded
        apart = {*self.hull.repairs, *(leak.fact for leak in self.spaces.leaks)}
        return [*self.spaces.warnings, *(one for one in loaded if one not in apart and not one.startswith(ROUTINE))]


def _line(key: str, value: Any, comment: str = "") -> str:
    return f"{f'{key} = {toml_value(value)}':<29} # {comment}" if comment else f"{key} = {toml_value(value)}"


def _hull_table(hull: Hull, reading: Mapping[str, Any], outline: FirstParticulars, *, moved: bool) -> Iterator[str]:
    yield "[hull]"
    spans = "x {:.5g} to {:.5g}, y {:.5g} to {:.5g}, z {:.5g} to {:.5g}".format(*hull.bounds.T.round(6).ravel() + 0.0)
    yield f"# Measured: {spans} m, volume {hull.volume:.6g} m³."
    yield f"# Depth amidships {outline.depth:g} m. If these are wrong, so are the units or axes."
    yield _line("file", reading["file"], "relative to this file")
    if "units" not in reading:
        yield _line("# units", hull.units, "as read; mm, cm, m, in or ft")
    comments = _COMMENTS | ({"origin": "GUESS: moved to the keel and the centreline"} if moved else {})
    yield from (_line(key, value, comments.get(key, "")) for key, value in reading.items() if key != "file")
    yield _line("ap", outline.ap, "GUESS: the aft end of the ds waterline")
    yield _line("fp", outline.fp, "GUESS: its forward end")
    yield _line("# density", 1.025, "t/m³")
    yield _line("# bulkhead_deck", round(keel_and_deck(hull)[1], 4), "default: the top of the hull")


def _rules_and_conditions(outline: FirstParticulars) -> Iterator[str]:
    yield "[rules]"
    yield _line("edition", "solas-2020", f"GUESS: {', '.join(EDITIONS)}")
    yield _line("ship_type", "cargo", f"GUESS: {', '.join(SHIP_TYPES)}")
    yield _line("# persons", 60, "everyone aboard; needed unless the type is cargo")
    yield _line("# passengers", 45)
    yield _line("# ls", outline.ls, "measured at every run, unless given here")
    yield _line("# breadth", outline.breadth, "likewise")
    yield ""
    yield "[conditions]"
    yield f"# The draughts are {DEEPEST:.0%} and {LIGHTEST:.0%} of the depth; dp follows from them by the rule."
    yield f"# GM puts G at {KG:.0%} of the depth, or lower if the ship would be tender. kg may stand for gm."
    for name, gm in outline.gm.items():
        draught = "" if name == "dp" else f"draught = {outline.draughts[name]!r}, "
        yield f"{f'{name} = {{ {draught}gm = {gm!r} }}':<39} # GUESS"


def _mesh_rooms(rooms: RoomSet, purposes: Mapping[str, str]) -> Iterator[str]:
    usual = Counter(purposes[name] for name in rooms.solids).most_common(1)[0][0]
    yield "[[rooms]]"
    yield _line("meshes", rooms.path, f"a room for each file or named solid: {len(rooms.solids)} in all")
    for key, value in rooms.reading.items():
        yield _line(key, value, "GUESS: read so, the rooms fit the hull")
    yield _line("purpose", usual, "GUESS: from the names")
    if others := [name for name in rooms.solids if purposes[name] != usual]:
        yield "[rooms.purposes]"
        yield from (_line(toml_value(name), purposes[name], "GUESS") for name in others)
    yield ""


def _compartments(compartments: Sequence[GuessedCompartment], meshed: Collection[str]) -> Iterator[str]:
    if not meshed:
        yield "# Evenly spread bulkheads, from the keel to the top of the hull."
    elif compartments:
        yield "# The space that the meshes leave, divided at their main bulkheads, or evenly where they have none."
    yield '# A room is the part of the hull within its x, y and z limits; "hull" means no limit. Purposes include'
    yield "# void, machinery, accommodation, stores, liquid, dry_cargo, container and roro."
    word = "Compartment"
    while any(name.startswith(word) for name in meshed):
        word = f"Other {word.lower()}"
    for number, (*limits, paired) in enumerate(compartments, start=1):
        yield "[[rooms]]"
        yield _line("name", f"{word} {number}")
        yield _line("purpose", "void", "GUESS")
        yield _line("x", ["hull" if x is None else x for x in limits], "GUESS")
        if paired:
            yield _line("y", [0, "hull"])
            yield _line("mirror", True, "GUESS: one room on each side")
        if meshed:
            yield _line("remainder", True)
        yield ""


def _structure(spaces: DrawnSpaces) -> Iterator[str]:
    yield "[structure]"
    comments = _COMMENTS | {"half": "one side is drawn, and the other is its mirror image"}
    yield from (_line(key, value, comments.get(key, "")) for key, value in spaces.keys.items())
    yield ""
    yield "# A room is the space between the bulkheads and decks that holds its point `at`; a list of points joins"
    yield "# several. Purposes include void, machinery, accommodation, stores, liquid, dry_cargo, container and roro."
    for room in spaces.rooms:
        yield "[[rooms]]"
        yield _line("name", room.name)
        yield _line("purpose", room.purpose, "GUESS")
        yield _line("at", [room.at, *room.more] if room.more else room.at, f"{room.volume:.1f} m³")
        if room.paired:
            yield _line("mirror", True, "one room on each side, P and S")
        yield ""


def _openings(outline: FirstParticulars) -> Iterator[str]:
    yield "# Without openings, downflooding never ends a range of stability and A may be too high."
    yield "# [[openings]]"
    yield _line("# name", "Vent 1")
    yield _line("# kind", "unprotected")
    at = (0.5 * (outline.ap + outline.fp), 0.4 * outline.breadth, 1.1 * outline.depth)
    yield _line("# at", [round(value, 3) for value in at])


def ship_template(
    sources: Sequence[Path],
    files: list[str],
    reading: Mapping[str, Any],
    room_sources: Mapping[str, Path],
    structure: Sequence[str] | None = (),
) -> Template:
    """`files` are the `sources` as the ship file is to name them, and `reading` holds keywords of `load_hull`.

    `room_sources` are the folders, patterns and files of rooms, under the paths that the ship file is to give them.
    `structure` are the layers or files that hold bulkheads and decks. They are sought if it is empty, and not if None.
    """
    paths = dict(zip(sources, files, strict=True))
    hull, keys, moved, spaces = survey_model(paths, reading, None if room_sources else structure)
    outline = outline_of(hull)
    guessed = [*["origin"] * moved, "perpendiculars", "rules", "conditions", "rooms"]
    rooms = [survey(source, path, hull) for path, source in room_sources.items()]
    purposes = {name: guess_purpose(name, *Path(one.path).parts[:-3:-1]) for one in rooms for name in one.solids}
    if rooms:
        solids = [solid for one in rooms for solid in one.solids.values()]
        compartments = fill(hull, solids, outline.bulkheads, keel_and_deck(hull)[1])
        outline = replace(outline, bulkheads=[one.aft for one in compartments if one.aft is not None])
        guessed[-1:] = ["placement"] * any(one.reading for one in rooms) + ["purposes"] + ["rooms"] * bool(compartments)
    elif spaces:
        compartments, outline, guessed[-1] = [], replace(outline, bulkheads=[]), "purposes"
    else:
        compartments = [
            GuessedCompartment(*ends, outline.multihull) for ends in pairwise([None, *outline.bulkheads, None])
        ]
    name = "".join(filter(str.isprintable, Path(sources[0].name.removesuffix(".gz")).stem)).strip()[:60]
    lines = [
        "# A Floodline ship file. Metres and tonnes; x forward, y to port, z up from the baseline.",
        "# Every value marked GUESS is made up, so that the file runs. Replace each with the ship's own,",
        "# and take its word out of `guessed`. Until that list is empty, results say nothing about the ship.",
        "",
        _line("format", FORMAT),
        _line("name", name or "Ship"),
        _line("guessed", guessed),
        "",
        *_hull_table(hull, keys, outline, moved=moved),
        "",
        *_rules_and_conditions(outline),
        "",
        "[subdivision]",
        _line("merge", True, "damages that open the same rooms are listed as one; A is the same"),
        "",
        *(line for one in rooms for line in _mesh_rooms(one, purposes)),
        *(_structure(spaces) if spaces else _compartments(compartments, purposes)),
        *_openings(outline),
    ]
    return Template("\n".join(lines) + "\n", hull, outline, guessed, rooms, purposes, compartments, spaces)
