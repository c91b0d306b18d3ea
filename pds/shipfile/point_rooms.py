"""Turn the named points of the structure's files into rooms, as if they had been typed."""

from collections.abc import Collection, Iterator
from typing import Any

from hydro.errors import InputError, errors_in, listed, suggest
from hydro.readers.layers import is_within
from pds.shipfile.mending import Mending
from pds.shipfile.parsing import validate_table
from pds.shipfile.room_schema import RoomTable
from pds.shipfile.schema import MOST_ROOMS
from pds.shipfile.structure_table import NamedPoint, Structure
from pds.shipfile.tables.source import assign
from pds.values.expressions import Scope
from pds.values.patterns import folded


def _chosen(structure: Structure) -> Iterator[NamedPoint]:
    layers, points = structure.table.points or (), structure.points
    for layer in layers:
        if not any(is_within(point.mark.layer, layer) for point in points):
            hint = suggest(layer, (point.mark.layer for point in points))
            raise InputError(f"there is no named point or text dot on a layer '{layer}'. {hint}")
    for point in points:
        if any(is_within(point.mark.layer, layer) for layer in layers) or (point.mark.is_shown and not layers):
            yield point


def _rooms(structure: Structure) -> list[dict[str, Any]]:
    rooms: dict[str, dict[str, Any]] = {}
    for mark, twice in _chosen(structure):
        rooms.setdefault(folded(mark.name), {"name": mark.name, "at": [], "mirror": twice})["at"].append(mark.at)
    if not rooms:
        raise InputError(
            "the structure's files show no named point or text dot. Put a text dot with its name in each room of the "
            "Rhino file, or leave this key out and give each room `at`."
        )
    if len(rooms) > MOST_ROOMS:
        raise InputError(f"they make {len(rooms):,} rooms, and a ship may have {MOST_ROOMS:,}. Name their layer.")
    return list(rooms.values())


def rooms_at_points(
    structure: Structure, typed: Collection[str], mending: Mending
) -> tuple[list[RoomTable], list[str]]:
    """The rooms but for those with a `typed` name, and the names of those whose purpose is a guess."""
    table = structure.table
    if table.points is None:
        if table.purposes or table.permeabilities:
            raise InputError(
                "structure: `purposes` and `permeabilities` are for the rooms of `points`. Add it, or remove them."
            )
        return [], []
    from pds.shipfile.first_file.room_guesses import guess_purpose

    with errors_in("structure.points"):
        rooms = _rooms(structure)
    given = table.model_dump(include={"purposes", "permeabilities"})
    for option, key in (("purposes", "purpose"), ("permeabilities", "permeability")):
        with errors_in(f"structure.{option}"):
            assign(rooms, key, given[option], classes=False)
    taken = set(map(folded, typed))
    if beaten := [f"'{room['name']}'" for room in rooms if folded(room["name"]) in taken]:
        mending.mended(f"Typed rooms take the place of the named points {listed(beaten)}.", routine=True)
    rooms = [room for room in rooms if folded(room["name"]) not in taken]
    bare = [room for room in rooms if not {"purpose", "permeability"} & room.keys()]
    for room in bare:
        room["purpose"] = guess_purpose(room["name"])
    tables = [validate_table(RoomTable, room, Scope(), f"structure.points '{room['name']:.80}'") for room in rooms]
    return tables, [room["name"] for room in bare]
