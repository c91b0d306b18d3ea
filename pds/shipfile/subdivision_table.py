"""What `[subdivision]` fixes, whether it is typed or names NAPA's subdivision table."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from hydro.errors import InputError
from hydro.hull import Hull
from pds.rules.reg2_definitions import DAMAGE_HEIGHT
from pds.shipfile.schema import MOST_ZONES, SubdivisionTable
from pds.subdivision.dimensions import Dimensions
from pds.subdivision.zones import TYPED, Choices, Rows

if TYPE_CHECKING:
    from pds.listings.listing import ListedZone
    from pds.listings.tables import Figure


def _rows(lists: Sequence[list["Figure"] | None], low: float, high: float, top: float) -> Rows | None:
    """The values below `top`. One outside `low` to `high` was not meant in metres."""
    if any(found is None for found in lists):
        return None
    for value, _, line in (one for found in lists for one in found or ()):
        if not low <= value <= high:
            raise line.refusal(f"{value:g} lies away from the hull. Give metres, or the unit under the heading.")
    return tuple(tuple(one.value for one in found or () if one.value < top) for found in lists)


def given_choices(zones: Sequence["ListedZone"], hull: Hull, dimensions: Dimensions, notes: list[str]) -> Choices:
    """The table's ends stand for the terminals of Ls, and a deck at the top of the hull limits no damage."""
    aft, forward = dimensions.terminals
    for zone in zones[1:]:
        if not aft + TYPED < zone.aft.value < forward - TYPED:
            raise zone.line.refusal(
                f"x = {zone.aft.value:g} is outside Ls (x = {aft:.6g} to {forward:.6g} m). "
                "Measure the table and the hull from the same origin, in metres."
            )
    for end, terminal in ((zones[0].aft, aft), (zones[-1].forward, forward)):
        if abs(end.value - terminal) > end.rounding + TYPED:
            notes.append(
                f"{end.line.place}: the zones end at x = {end.value:g}, but Ls ends at {terminal:.3f} m, which is "
                "used. rules.ls and rules.aft_terminal change that."
            )
    bottom, top = hull.bounds[:, 2].tolist()
    size = dimensions.breadth
    decks = bottom - size, top + DAMAGE_HEIGHT + size, top - TYPED
    return Choices(
        zones=(None, *(zone.aft.value for zone in zones[1:]), None),
        b_port=_rows([zone.b["port"] for zone in zones], 0.0, size, size),
        b_starboard=_rows([zone.b["starboard"] for zone in zones], 0.0, size, size),
        decks=_rows([zone.upper_decks for zone in zones], *decks),
        lower_decks=_rows([zone.lower_decks for zone in zones], *decks),
    )


def _refuse_strays(table: SubdivisionTable, hull: Hull) -> None:
    """A value far from the hull, typed in millimetres for example, would otherwise be dropped unnoticed."""
    (aft, starboard, bottom), (forward, port, top) = hull.bounds.tolist()
    length, breadth = forward - aft, port - starboard
    reaches = {
        "zones": ([table.zones or []], aft - 0.5 * length, forward + 0.5 * length),
        "barriers": (table.barriers, -breadth, breadth),
        "b": (table.b, 0.0, breadth),
        "decks": (table.decks, bottom - breadth, top + DAMAGE_HEIGHT),
    }
    for key, (rows, low, high) in reaches.items():
        for value in (value for row in rows or () for value in row):
            if value is not None and not low <= value <= high:
                raise InputError(f"subdivision.{key}: {value:g} lies away from the hull. Give metres, or remove it.")


def _choices(table: SubdivisionTable) -> Choices:
    def frozen(rows: list[list[float]] | None) -> tuple[tuple[float, ...], ...] | None:
        return None if rows is None else tuple(map(tuple, rows))

    zones = None if table.zones is None else tuple(table.zones)
    return Choices(zones, table.max_zones, frozen(table.barriers), frozen(table.b), frozen(table.decks), MOST_ZONES)


def choices_of(
    table: SubdivisionTable, folder: Path, hull: Hull, dimensions: Dimensions, read: list[Path], warnings: list[str]
) -> Choices:
    """A file that the table names is appended to `read`."""
    if table.file is None:
        _refuse_strays(table, hull)
        return replace(_choices(table), merge=table.merge)
    from pds.listings.listing import read_listings

    path = folder / table.file.replace("\\", "/")
    listing = read_listings([path], table.columns, table.sheet)
    if not listing.zones:
        raise InputError(f"{path}: it holds no subdivision table. Give one with the columns ZONE, X1 and X2.")
    read.append(path)
    warnings += listing.notes
    given = given_choices(listing.zones, hull, dimensions, warnings)
    return replace(given, max_zones=table.max_zones, most_zones=MOST_ZONES, merge=table.merge)
