"""Which layers and files given to `init` are the shell, and which the bulkheads and decks."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hydro.errors import InputError, suggest
from hydro.geometry.slicing import area_vectors
from hydro.readers import TABLE_SUFFIXES, read_surface, stem_of, suffix_of
from hydro.readers.drawing import DrawnObject, read_drawing
from hydro.readers.layers import is_within
from hydro.readers.solids import read_beside_hull
from hydro.repair.mesh import lengths
from hydro.repair.skin import outer_and_inner
from pds.shipfile.first_file.layer_roles import Role, role_of

_PLACING = ("units", "scale", "forward", "up", "origin")
_LAYERED = (".3dm", ".dxf")
_CAD = (".igs", ".iges", ".stp", ".step")
_MOST_NAMES = 30  # of objects, to stand for layers
_BULKHEAD = 0.2  # of the hull's section: so much inner surface, facing fore and aft, counts as one bulkhead


@dataclass(frozen=True, eq=False)
class Group:
    """The surfaces of one layer, or of a whole file if `layer` is empty."""

    file: Path
    layer: str
    triangles: np.ndarray

    @property
    def name(self) -> str:
        return self.layer or self.file.name

    def answers_to(self, name: str) -> bool:
        return bool(self.layer and is_within(self.layer, name)) or name in (str(self.file), self.file.name)


class Choice(NamedTuple):
    """`outer` says that the shell must be picked from its groups by shape, and `inner` that the structure must."""

    shell: list[Group]
    structure: list[Group]
    left_out: list[Group]
    outer: bool
    inner: bool
    walls: np.ndarray  # the structure's triangles

    def keys(self, groups: Sequence[Group], paths: Mapping[Path, str]) -> dict[str, Any]:
        """`file` and `layers` for the table that reads the shell's groups or the structure's."""
        items = []
        for file in dict.fromkeys(group.file for group in groups):
            own = [group.layer for group in groups if group.file == file]
            others = [one.layer for one in (*self.shell, *self.structure, *self.left_out) if one.file == file]
            below = [layer for layer in others if layer not in own and any(is_within(layer, one) for one in own)]
            item = {"file": paths[file], "layers": own * all(own), "skip_layers": list(dict.fromkeys(below))}
            items.append({key: value for key, value in item.items() if value})
        return items[0] if len(items) == 1 else {"file": [item if len(item) > 1 else item["file"] for item in items]}


def _objects(file: Path, placing: dict[str, Any]) -> Sequence[DrawnObject]:
    """CAD surfaces are tessellated as for a hull if they can be, for a plain hull must not wait for a finer mesh."""
    if suffix_of(file) in _CAD:
        with suppress(InputError):
            surface, placement = read_beside_hull(file, read_surface, **placing)
            names, counts = zip(*surface.objects or [("", len(surface.triangles))], strict=True)
            pieces = np.split(placement.apply(surface.triangles), np.cumsum(counts)[:-1])
            return [DrawnObject(name, name, piece) for name, piece in zip(names, pieces, strict=True) if len(piece)]
    return read_drawing(file, **placing).objects


def _groups(file: Path, reading: Mapping[str, Any], *, alone: bool) -> list[Group]:
    objects = _objects(file, {key: reading[key] for key in _PLACING if key in reading})
    layers = list(dict.fromkeys(one.layer for one in objects))
    names_serve = alone and 1 < len(layers) <= _MOST_NAMES and any(map(role_of, layers))
    if not all(layers) or not (suffix_of(file) in _LAYERED or names_serve):
        return [Group(file, "", np.concatenate([one.triangles for one in objects]))]
    return [
        Group(file, layer, np.concatenate([one.triangles for one in objects if one.layer == layer])) for layer in layers
    ]


def layers_in(sources: Sequence[Path]) -> list[str]:
    """The visible layers that hold surfaces, in those of the files that have layers and can be read."""
    layers: list[str] = []
    for file in sources:
        with suppress(InputError):
            layers += [one.layer for one in read_drawing(file).objects] if suffix_of(file) in _LAYERED else []
    return list(dict.fromkeys(filter(None, layers)))


def _roles(groups: Sequence[Group], shell: Sequence[str], structure: Sequence[str]) -> dict[Group, Role | None]:
    """What the user says of a role takes the place of all that the names say of it."""
    for name in structure:
        if not any(group.answers_to(name) for group in groups):
            hint = suggest(name, (group.name for group in groups))
            raise InputError(f"--structure: no file given, and no visible layer, is named '{name}'. {hint}")
    several = len({group.file for group in groups}) > 1
    roles: dict[Group, Role | None] = {}
    for group in groups:
        role = role_of(group.layer) or (role_of(stem_of(group.file)) if several else None)
        if any(map(group.answers_to, structure)):
            role = "structure"
        elif any(map(group.answers_to, shell)):
            role = "shell"
        elif (role == "structure" and structure) or (role == "shell" and shell):
            role = None
        roles[group] = role
    return roles


def _bulkheads(skin: np.ndarray, walls: np.ndarray) -> float:
    """How many the inner surfaces amount to."""
    vectors = area_vectors(walls)
    across = np.abs(vectors[:, 0])
    _, breadth, depth = np.ptp(skin.reshape(-1, 3), axis=0)
    sections = across[across > 0.7 * lengths(vectors)].sum() / (breadth * depth)
    stations = np.unique((walls[across > 0.7 * lengths(vectors), :, 0].mean(axis=1) / (0.1 * breadth)).round())
    return min(float(sections) / _BULKHEAD, len(stations))


def choices(sources: Sequence[Path], reading: Mapping[str, Any], asked: Sequence[str]) -> Iterator[Choice]:
    """The likeliest first, and none for a plain hull. `asked` are the layers or files that the user calls structure."""
    tables = [Group(file, "", np.empty((0, 3, 3))) for file in sources if suffix_of(file) in TABLE_SUFFIXES]
    drawn = [file for file in sources if suffix_of(file) not in TABLE_SUFFIXES]
    groups = [group for file in drawn for group in _groups(file, reading, alone=len(sources) == 1)]
    given = reading.get("layers", ())
    roles = _roles(groups, given, asked)
    if not (seen := [group for group in groups if roles[group] != "neither"]):
        return
    triangles = np.concatenate([group.triangles for group in seen])
    # A table of offsets has no surfaces to judge the others by.
    masks = np.ones((2, len(triangles)), dtype=bool) & [[False], [True]]
    if not tables:
        masks = np.array(outer_and_inner(triangles, reading.get("half")))
    ends = np.cumsum([len(group.triangles) for group in seen])[:-1]
    outer, inner = (dict(zip(seen, np.split(mask, ends), strict=True)) for mask in masks)
    named_shell, named_structure = ([one for one in seen if roles[one] == role] for role in ("shell", "structure"))
    structure = [group for group in named_structure or seen * (not tables) if inner[group].any()]
    if not structure or not (tables or masks[0].any()):
        return
    walls = np.concatenate([group.triangles[inner[group]] for group in structure])
    if not (asked or tables) and _bulkheads(triangles[masks[0]], walls) < (1 if named_structure else 2):
        return
    if given:
        shells = [[group for group in seen if not group.layer or any(map(group.answers_to, given))]]
    else:
        closing = [one for one in seen if outer[one].any() and (roles[one] or not named_shell or one in structure)]
        shells = [closing, named_shell] if named_shell and named_shell != closing else [closing]
    for shell in [[*tables, *(one for one in seen if one not in structure)]] if tables else shells:
        yield Choice(
            shell,
            structure,
            [group for group in groups if group not in (*shell, *structure)],
            outer=not tables and not all(outer[group].all() for group in shell),
            inner=not all(inner[group].all() for group in structure),
            walls=walls,
        )
