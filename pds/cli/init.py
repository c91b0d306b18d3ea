"""floodline init"""

import os
import shlex
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydro.errors import InputError, listed
from hydro.io.files import refuse_unwritable, seen_from, write_atomically
from pds.cli.console import calculating, number, show, table, warn
from pds.cli.hull_source import with_hull_options
from pds.cli.options import AsJson

if TYPE_CHECKING:
    from pds.shipfile.first_file.model_survey import DrawnSpaces


def _refuse_existing(out: Path) -> None:
    if out.is_dir():
        raise InputError(f"{out}: it is a folder. Give --out a file's name, such as {out / 'ship.toml'}.")
    if os.path.lexists(out):
        raise InputError(f"{out}: it exists and is not overwritten. Give --out another name, or remove it.")


def _path_in_ship_file(folder: Path, source: Path) -> str:
    path = seen_from(folder, source)
    if not path.isprintable() or "\\" in path:
        raise InputError(f"{source}: a ship file cannot hold this path. Rename the file or its folder.")
    return path


def _warnings_on_loading(out: Path) -> tuple[str, ...]:
    """A file that does not load stays, for the remedy is often to edit it."""
    from pds.shipfile.assembly import load_ship

    try:
        return load_ship(out).warnings
    except InputError as error:
        raise InputError(
            f"{out} was written, but does not load yet. Correct it, or correct the files that it names.\n{error}"
        ) from error


def _expanded_by_shell(hulls: list[Path], rooms: list[Path]) -> Iterator[str]:
    """An unquoted pattern gives --rooms its first file only, and the others land among the hull's."""
    kinds = {(path.parent, path.suffix) for path in rooms if path.is_file()}
    if strays := [str(path) for path in hulls[1:] if (path.parent, path.suffix) in kinds]:
        yield f"Read as parts of the hull: {listed(strays)}. If they are rooms, put the pattern of --rooms in quotes."


def _describe_rooms(document: dict[str, Any]) -> Iterator[str]:
    for rooms in document["meshes"]:
        reading = rooms["reading"]
        axes = "".join(f", {key} {reading[key]}" for key in ("forward", "up") if key in reading)
        why = ", which makes them fit the hull" if reading else ""
        counts = ", ".join(f"{count} {purpose}" for purpose, count in Counter(rooms["purposes"].values()).most_common())
        yield f"  Rooms from {rooms['path']}: {counts}. Read in {' and '.join(rooms['units'])}{axes}{why}."
    if document["meshes"]:
        yield f"  Compartments in the space that they leave: {document['compartments'] or 'none'}."


def _structure_record(spaces: "DrawnSpaces") -> dict[str, Any]:
    from pds.documents.ships import leak_record

    choice = spaces.choice
    groups = {"shell": choice.shell, "structure": choice.structure, "left_out": choice.left_out}
    chosen = {key: [group.name for group in own] for key, own in groups.items()}
    return {
        "chosen": chosen | {"outer": choice.outer, "inner": choice.inner},
        "spaces": [room._asdict() for room in spaces.rooms],
        "leaks": list(map(leak_record, spaces.leaks)),
    }


def _describe_spaces(document: dict[str, Any]) -> Iterator[str]:
    chosen, spaces = document["chosen"], document["spaces"]
    yield f"  Shell: {'the outer surfaces of ' * chosen['outer']}{', '.join(chosen['shell'])}"
    yield f"  Structure: {'the inner surfaces of ' * chosen['inner']}{', '.join(chosen['structure'])}"
    if chosen["left_out"]:
        yield f"  Left out: {', '.join(chosen['left_out'])}"
    yield "  To choose otherwise, give --layers for the shell, and --structure or --no-structure."
    yield ""
    yield from table(
        ["<Room", "<Named by", "<Guessed purpose", "Volume m³"],
        (
            [
                space["name"] + " P, S" * space["paired"],
                "the file" if space["drawn"] else "its place",
                space["purpose"],
                "2 of " * space["paired"] + number(space["volume"], 1),
            ]
            for space in spaces
        ),
    )
    yield ""
    yield from (f"  LEAK: {leak['message']}" for leak in document["leaks"])
    if not document["leaks"]:
        yield "  No leak was found in the bulkheads and decks."


def _describe(document: dict[str, Any]) -> Iterator[str]:
    ship = shlex.quote(document["ship"])
    yield f"Wrote {document['ship']}"
    yield "  Measured: Ls {ls:g} m, B {breadth:g} m, depth {depth:g} m, hull volume {volume:.6g} m³".format(**document)
    yield from _describe_rooms(document)
    yield from (f"  {repair}" for repair in document["repairs"])
    if "spaces" in document:
        yield from _describe_spaces(document)
    yield f"  Guessed: {', '.join(document['guessed'])}. Replace each value marked GUESS with the ship's own."
    yield f"Next: floodline check {ship} --plot arrangement.png, then floodline run {ship}"
    yield "In that picture the ship must be upright, with her bow to the right."


@with_hull_options
def init(
    sources: Annotated[
        list[Path], typer.Argument(metavar="HULL...", help="The hull's file or files. A folder is taken as --rooms.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The ship file to write.")] = Path("ship.toml"),
    rooms: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="Room meshes: a folder, a pattern in quotes, or a file of named solids; repeat for more.",
            show_default=False,
        ),
    ] = None,
    structure: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A layer, or one of the files, that holds bulkheads and decks; repeat for more. [default: detected]",
            show_default=False,
        ),
    ] = None,
    no_structure: Annotated[bool, typer.Option("--no-structure", help="Look for no bulkheads or decks.")] = False,
    *,
    reading: dict[str, Any],
    as_json: AsJson = False,
) -> None:
    """Write a first ship file for a hull and any bulkheads, decks or room meshes, with its guesses marked."""
    from pds.shipfile.first_file.template import ship_template

    _refuse_existing(out)
    if out.suffix.casefold() != ".toml":
        raise InputError(f"{out}: a ship file's name ends in .toml. Give --out such a name.")
    refuse_unwritable([out])
    hulls = [source for source in sources if not source.is_dir()]
    if not hulls:
        raise InputError(f"{sources[0]}: it is a folder, which is taken as rooms. Give the hull's file too.")
    rooms = [*(source for source in sources if source.is_dir()), *(rooms or ())]
    if structure and (no_structure or rooms):
        raise InputError(f"--structure is given with {'room meshes' if rooms else '--no-structure'}. Leave one out.")
    warn(_expanded_by_shell(hulls, rooms))
    files = [_path_in_ship_file(out.parent, source) for source in hulls]
    meshes = {_path_in_ship_file(out.parent, path): path for path in rooms}
    with calculating():
        template = ship_template(hulls, files, reading, meshes, None if no_structure else structure or ())
    _refuse_existing(out)  # reading a large hull takes a while
    write_atomically(out, template.text.encode())
    hull = template.hull
    with calculating():
        warnings = template.warnings(lambda: _warnings_on_loading(out))
    document = {"ship": str(out), **asdict(template.outline), "volume": hull.volume, "guessed": template.guessed}
    document["compartments"] = sum(1 + compartment.paired for compartment in template.compartments)
    document["meshes"] = [
        {
            "path": one.path,
            "units": one.units,
            "reading": one.reading,
            "purposes": {name: template.purposes[name] for name in one.solids},
        }
        for one in template.rooms
    ]
    if spaces := template.spaces:
        document |= _structure_record(spaces)
    show(document | {"repairs": list(hull.repairs), "warnings": warnings}, as_json, _describe)
