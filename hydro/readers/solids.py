"""Read hull files into a closed solid."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hydro import checks
from hydro.cache import kept
from hydro.errors import InputError, errors_in, suggest
from hydro.geometry.placement import Placement
from hydro.hull import Hull
from hydro.io.files import content_key
from hydro.readers import ReadOptions, faceting, named_solids, read_surface, stem_of
from hydro.readers.extras import is_unfinished
from hydro.readers.surface import LostFace, Surface, check_triangle_count
from hydro.recent import Recent
from hydro.repair import Closed, close_hull, close_room, skin, unite
from hydro.repair.log import ROUTINE_SHARE, counted, figure, place
from hydro.repair.plausibility import restated
from hydro.repair.verifying import proportion_warnings
from hydro.solid import Solid

MAX_FILES = 200
# A file lies on one side if less than this share of the hull's half-breadth is on the other.
_OVERHANG = 0.02
_MOST_LISTED = 5  # lost faces
_STERN_FIRST = (
    "The table's perpendiculars show that its x runs aft, so the hull lies stern first. "
    'Give --forward=-x (forward = "-x" in [hull]).'
)

_named = Recent(4)

FilePath = str | os.PathLike[str]
HullFile = FilePath | Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class _Part:
    """One file's triangles, in metres and the ship's axes."""

    path: Path
    triangles: np.ndarray
    placement: Placement
    notes: tuple[str, ...]
    routine: tuple[str, ...]
    demihull: bool | None
    warnings: tuple[str, ...] = ()

    @property
    def across(self) -> tuple[float, float]:
        y = self.triangles[..., 1]
        return float(y.min()), float(y.max())


def _options(layers: str | Sequence[str] | None, units: str | None) -> ReadOptions:
    chosen = (layers,) if isinstance(layers, str) else tuple(layers or ())
    return ReadOptions(chosen or None, units=None if units is None else checks.unit_name(units))


def _overridden(surface: Surface, units: str) -> tuple[str, ...]:
    if surface.units in (None, units):
        return ()
    return (f"The file declares its units as {surface.units}; it was read in {units}, as asked.",)


def _in_words(face: LostFace, placement: Placement) -> str:
    size = "one" if face.area is None else f"about {figure(face.area * placement.factor**2)} m²"
    return f"{size} at {place(placement.apply(face.outline))}"


def _volume_at_stake(face: LostFace) -> float:
    """Roughly what may lie between a face and the lid that replaces it, from how far its outline is from flat."""
    points = face.outline - face.outline.mean(axis=0)
    depth, width, length = np.ptp(points @ np.linalg.eigh(points.T @ points)[1], axis=0).tolist()
    return 0.5 * depth * (length * width if face.area is None else face.area)


def with_lost_faces(surface: Surface, placement: Placement) -> Surface:
    """The surface with a note on its lost faces, the largest first. It is routine if they are all slivers."""
    if not surface.lost:
        return surface
    areas = np.array([np.inf if face.area is None else face.area for face in surface.lost])
    listed = [_in_words(surface.lost[row], placement) for row in np.argsort(-areas, kind="stable")[:_MOST_LISTED]]
    if len(areas) > _MOST_LISTED:
        listed.append(f"and {len(areas) - _MOST_LISTED:,} more")
    is_routine = areas.sum() <= ROUTINE_SHARE * faceting.area(surface.triangles)
    note = f"{counted(len(areas), 'sliver' if is_routine else 'face')} could not be tessellated: {'; '.join(listed)}."
    if is_routine:
        return replace(surface, notes=(*surface.notes, note), routine=(*surface.routine, note))
    if sum(map(_volume_at_stake, surface.lost)) > faceting.REFUSED * faceting.rough_volume(surface.triangles):
        raise InputError(
            f"{note} The volume may be more than {faceting.REFUSED:.0%} out. "
            "Rebuild the surface there, or export a mesh as STL."
        )
    return replace(surface, notes=(*surface.notes, f"{note} Look at the closed shape there, or export a mesh as STL."))


def _in_ship(surface: Surface, placement: Placement) -> Surface:
    return replace(with_lost_faces(surface, placement), triangles=placement.apply(surface.triangles))


def _read_part(file: dict[str, Any], common: dict[str, Any]) -> _Part:
    keys: dict[str, Any] = {"file": None, "demihull": None, **common}
    for key, value in file.items():
        if key not in keys:
            raise InputError(f"a hull file has the unknown key '{key}'. {suggest(key, keys)}")
        keys[key] = keys[key] if value is None else value
    if keys["file"] is None:
        raise InputError("a hull file has no path. Give it the key 'file'.")
    path = keys["file"]
    with errors_in(path):
        options = _options(keys["layers"], keys["units"])
        spacings: dict[str, Any] = {
            key: checks.positive(key, keys[key]) for key in keys if key.endswith("_spacing") and keys[key] is not None
        }
        skipped = None if keys["skip_layers"] is None else _options(keys["skip_layers"], None).layers or ()
        surface = read_surface(path, replace(options, sheet=keys["sheet"], skip_layers=skipped, **spacings))
        units = options.units or surface.units or "m"
        forward = keys["forward"] or surface.default_forward or "+x"
        placement = Placement(units, keys["scale"], forward, keys["up"], checks.point("origin", keys["origin"]))
        surface = _in_ship(surface, placement)
        notes = (*surface.notes, *_overridden(surface, units))
        doubts = (*surface.warnings, *[_STERN_FIRST] * (surface.runs_aft and not keys["forward"]))
        return _Part(path, surface.triangles, placement, notes, surface.routine, keys["demihull"], doubts)


def _names(parts: Sequence[_Part]) -> str:
    return ", ".join(str(part.path) for part in parts)


def _close_together(parts: Sequence[_Part], half: bool | None) -> Closed:
    with errors_in(_names(parts)):
        triangles = parts[0].triangles if len(parts) == 1 else np.concatenate([part.triangles for part in parts])
        return close_hull(triangles, half=half)


def _united(pieces: Sequence[Closed]) -> Closed:
    if len(pieces) == 1:
        return pieces[0]
    whole = unite([piece.solid for piece in pieces])
    for piece in reversed(pieces):
        whole = replace(whole.after(piece.repairs, piece.routine), warnings=(*piece.warnings, *whole.warnings))
    return whole


def _length(parts: Sequence[_Part]) -> float:
    return max(part.triangles[..., 0].max() for part in parts) - min(part.triangles[..., 0].min() for part in parts)


def _close_parts(parts: Sequence[_Part], half: bool | None) -> Closed:
    """Close files as one surface, except that a half hull is mirrored without the whole bodies that come with it."""
    if len(parts) > 1 and half is not False:
        slack = _OVERHANG * max(abs(y) for part in parts for y in part.across)
        port = [part for part in parts if part.across[0] > -slack and part.across[1] > slack]
        starboard = [part for part in parts if part.across[1] < slack and part.across[0] < -slack]
        whole = [part for part in parts if part.across[0] <= -slack and part.across[1] >= slack]
        halves = [part for part in parts if part not in whole]
        if whole and bool(port) != bool(starboard) and (half or parts[0] in halves or _length(halves) > _length(whole)):
            return _united([_close_together(halves, half), _close_together(whole, False)])
    return _close_together(parts, half)


def _catamaran(parts: Sequence[_Part], half: bool | None, spacing: float) -> Closed:
    """The port demihull, its mirror image, and whatever spans the two."""
    twice = [
        part
        for part in parts
        if part.demihull or (part.demihull is None and (part is parts[0] or max(np.abs(part.across)) < spacing / 2))
    ]
    once = [part for part in parts if part not in twice]
    if not twice:
        raise InputError(f"{_names(parts)}: no file is a demihull. Leave out demihull_spacing, or mark one as such.")
    low, high = min(part.across[0] for part in twice), max(part.across[1] for part in twice)
    if max(low, -high) > _OVERHANG * (high - low):
        raise InputError(
            f"{_names(twice)}: the demihull lies from y = {low:.3f} to {high:.3f} m, clear of y = 0. "
            "With demihull_spacing, put `origin` on the demihull's own centreline."
        )
    demihull = _close_parts(twice, half)
    port = Solid(demihull.solid.vertices + np.array([0.0, spacing / 2, 0.0]), demihull.solid.faces)
    starboard = Solid(port.vertices * [1.0, -1.0, 1.0], port.faces[:, ::-1])
    if port.centroid[1] < 0.0 or port.bounds[0, 1] < -_OVERHANG * spacing:
        raise InputError(
            f"{_names(twice)}: demihulls {spacing:g} m apart overlap by {-2 * port.bounds[0, 1]:.3f} m. "
            "Give demihull_spacing in metres, from centreline to centreline."
        )
    names = ", ".join(part.path.name for part in twice)
    note = f"Placed {names} to port and, mirrored, to starboard, with centrelines {spacing:g} m apart."
    pieces = [replace(demihull, solid=port, repairs=(*demihull.repairs, note)), Closed(starboard)]
    return _united([*pieces, _close_parts(once, None)] if once else pieces)


def load_hull(
    path: HullFile | Sequence[HullFile],
    *,
    units: str | None = None,
    scale: float = 1.0,
    forward: str | None = None,
    up: str = "+z",
    origin: Sequence[float] = (0.0, 0.0, 0.0),
    layers: str | Sequence[str] | None = None,
    half: bool | None = None,
    demihull_spacing: float | None = None,
    sheet: str | None = None,
    station_spacing: float | None = None,
    waterline_spacing: float | None = None,
    buttock_spacing: float | None = None,
    skip_layers: str | Sequence[str] | None = None,
    outer: bool = False,
) -> Hull:
    """Read a file, or several, as one closed hull.

    Args:
        path: A file or a list of files. One with options of its own is a mapping: `{"file": "skeg.stl", "units":
            "mm"}`.
        units: mm, cm, m, in or ft; by default those that the file declares, or else m.
        scale: Full size over model size.
        forward: The file's axis that points forward; +x unless the format has its own convention.
        up: The file's axis that points up. A GLB is first turned from y up to z up, and `up` applies after that: give
            "-y" for a GLB that was written with z up.
        origin: The ship's origin, in the file's own axes and units.
        layers: Those to read; by default all that are visible.
        half: Whether the file holds one side only; detected by default.
        demihull_spacing: Places the hull twice, as a catamaran with its centrelines this many metres apart.
        sheet: Of a workbook of offsets.
        station_spacing: Of a table of offsets with numbered stations, in metres.
        waterline_spacing: Likewise for its waterlines, in metres.
        buttock_spacing: Likewise for its buttocks, in metres.
        skip_layers: Those to leave out, such as the layers of the bulkheads.
        outer: Read only the surfaces with the sea or the sky on one side, and no bulkheads or inner decks.

    Returns:
        The hull in metres and the ship's axes, with its `repairs` and `warnings`.

    Raises:
        InputError: If a file cannot be read, or its surfaces cannot be closed.

    Examples:
        >>> import floodline
        >>> hull = floodline.load_hull(floodline.example_path("coaster").with_name("hull.stl"))
        >>> round(hull.volume)
        352
    """
    files = [path] if isinstance(path, str | os.PathLike | Mapping) else list(path)
    if not 0 < len(files) <= MAX_FILES:
        raise InputError(f"{len(files)} hull files are given. Give 1 to {MAX_FILES}.")
    if demihull_spacing is not None:
        checks.positive("demihull_spacing", demihull_spacing)
    common = {
        "units": units,
        "scale": scale,
        "forward": forward,
        "up": up,
        "origin": origin,
        "layers": layers,
        "skip_layers": skip_layers,
        "sheet": sheet,
        "station_spacing": station_spacing,
        "waterline_spacing": waterline_spacing,
        "buttock_spacing": buttock_spacing,
    }
    named = [_with_path(file) for file in files]
    hull = _hull_in(named, common, half, demihull_spacing, outer)
    return replace(hull, sources=tuple(file["file"] for file in named))


def _with_path(file: HullFile) -> dict[str, Any]:
    keys = dict(file) if isinstance(file, Mapping) else {"file": file}
    return keys if keys.get("file") is None else keys | {"file": Path(keys["file"])}


def _outer_surfaces(parts: Sequence[_Part], half: bool | None) -> list[_Part]:
    """The files are judged together, for one's deck is known by another's shell."""
    with errors_in(_names(parts)):
        outer = skin.outer_and_inner(np.concatenate([part.triangles for part in parts]), half)[0]
        if not outer.any():
            raise InputError("none of its surfaces encloses anything. Check `up` and `forward`, or leave out `outer`.")
    own = np.split(outer, np.cumsum([len(part.triangles) for part in parts[:-1]], dtype=int))
    return [replace(part, triangles=part.triangles[rows]) for part, rows in zip(parts, own, strict=True) if rows.any()]


@kept()
def _hull_in(
    files: list[dict[str, Any]], common: dict[str, Any], half: bool | None, demihull_spacing: float | None, outer: bool
) -> Hull:
    """It has no sources, for the same files may be met in another folder."""
    parts: list[_Part] = []
    for file in files:
        parts.append(_read_part(file, common))
        with errors_in(_names(parts)):
            check_triangle_count(sum(len(part.triangles) for part in parts))
    if outer:
        parts = _outer_surfaces(parts, half)
    closed = _close_parts(parts, half) if demihull_spacing is None else _catamaran(parts, half, demihull_spacing)
    for part in reversed(parts):
        label = f"{part.path.name}: " if len(parts) > 1 else ""
        closed = closed.after([label + note for note in part.notes], [label + note for note in part.routine])
        closed = replace(closed, warnings=(*(label + doubt for doubt in part.warnings), *closed.warnings))
    hull = Hull(
        closed.solid.vertices,
        closed.solid.faces,
        (),
        closed.repairs,
        (*closed.warnings, *proportion_warnings(closed.solid)),
        parts[0].placement,
        closed.routine,
    )
    return restated(hull)


def _named_surface(path: Path, options: ReadOptions) -> Surface:
    """Kept, for a file is asked for its names first and then for its solids. No named format needs to know `units`."""
    by_name = ReadOptions(options.layers, named=True)
    return _named.get((content_key(path), options.layers), lambda: read_surface(path, by_name))


def solids_in(path: Path, layers: Sequence[str] = ()) -> tuple[named_solids.Pieces, str | None]:
    """A file's rooms as it holds them, under the names that `load_room_meshes` gives, and the units it declares."""
    with errors_in(path):
        surface = _named_surface(path, _options(layers, None))
        pieces = named_solids.pieces_by_name(surface.triangles, surface.objects)
    list(named_solids.leave_out_hull(pieces))
    return pieces, surface.units


@kept(recent=16)
def solid_names(path: Path, layers: Sequence[str] = ()) -> list[str]:
    return [name or stem_of(path) for name in solids_in(path, layers)[0]]


def read_beside_hull(
    path: Path,
    read: Callable[[Path, ReadOptions], Surface],
    *,
    units: str | None = None,
    scale: float = 1.0,
    forward: str | None = None,
    up: str = "+z",
    origin: Sequence[float] = (0.0, 0.0, 0.0),
    layers: str | Sequence[str] | None = None,
    hull_units: str | None = None,
) -> tuple[Surface, Placement]:
    """A file of rooms or of structure, and what brings it into metres and the ship's axes.

    The file is read in `units`, or else in those that it declares, or else in `hull_units`, or else in metres.
    `origin` is in `units`, or else in `hull_units`.
    """
    asked = Placement(None, scale, forward or "+x", up, checks.point("origin", origin))
    options = _options(layers, units)
    surface = read(path, options)
    stated = options.units or (None if hull_units is None else checks.unit_name(hull_units))
    units = options.units or surface.units or stated or "m"
    notes, routine = (*surface.warnings, *surface.notes, *_overridden(surface, units)), surface.routine
    if stated not in (None, units):
        note = f"Read in {units}, as the file declares, although the hull is in {stated}."
        notes, routine = (*notes, note), (*routine, note)
    placement = replace(asked, units=stated or units).in_units(units)
    return replace(surface, notes=notes, routine=routine), placement


def _solids_joined(path: Path, layers: str | Sequence[str] | None) -> list[str]:
    """Solids are tessellated and ordered otherwise when they are read by name, so this takes a reading of its own."""
    try:
        surface = read_surface(path, replace(_options(layers, None), named=True))
        names = named_solids.closed_names(named_solids.pieces_by_name(surface.triangles, surface.objects))
    except InputError as error:  # its names need not be fit for use
        if is_unfinished(error):
            raise
        return []
    return names if len(names) > 1 else []


@dataclass(frozen=True)
class WholeRoom(Closed):
    """A file as one room. `joined` are the named closed solids that it is made of, if there are several."""

    joined: tuple[str, ...] = ()


def load_room_mesh(path: FilePath, **reading: Any) -> WholeRoom:
    """Read a whole file as one room. The keywords are those of `read_beside_hull`."""
    return _whole_room(Path(path), reading)


@kept()
def _whole_room(path: Path, reading: dict[str, Any]) -> WholeRoom:
    with errors_in(path):
        surface = _in_ship(*read_beside_hull(path, read_surface, **reading))
        closed = close_room(surface.triangles).after(surface.notes, surface.routine)
        joined = _solids_joined(path, reading.get("layers")) if surface.may_hold_several else []
    return WholeRoom(**vars(closed), joined=tuple(joined))


class NamedRooms(dict[str, Closed]):
    """The rooms of a file. `notes` are on the file as a whole, and `routine` are those that cannot change a result."""

    notes: tuple[str, ...] = ()
    routine: tuple[str, ...] = ()


def load_room_meshes(path: FilePath, **reading: Any) -> NamedRooms:
    """Read a room for each named solid of a file, in the file's order. One named "Hull" beside others is left out."""
    closed, notes, routine = _named_rooms(Path(path), reading)
    rooms = NamedRooms(closed)
    rooms.notes, rooms.routine = notes, routine
    return rooms


@kept()
def _named_rooms(source: Path, reading: dict[str, Any]) -> tuple[dict[str, Closed], tuple[str, ...], tuple[str, ...]]:
    with errors_in(source):
        surface = _in_ship(*read_beside_hull(source, _named_surface, **reading))
        pieces = named_solids.pieces_by_name(surface.triangles, surface.objects)
        notes = (*surface.notes, *named_solids.leave_out_hull(pieces))
        return named_solids.close_rooms(pieces, stem_of(source)), notes, surface.routine
