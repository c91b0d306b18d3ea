"""Read a file as it is drawn: open surfaces, each with its layer and its name, and named points."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hydro.cache import kept
from hydro.errors import InputError, errors_in
from hydro.readers import MESH_SUFFIXES, TABLE_SUFFIXES, read_surface, stem_of, suffix_of
from hydro.readers.solids import FilePath, read_beside_hull
from hydro.readers.surface import Mark, ReadOptions, Surface
from hydro.repair.log import counted, place


class DrawnObject(NamedTuple):
    """`name` is its own, or else its layer's, or else the file's. In a format without layers, names stand for them."""

    layer: str  # the whole path, as in "Structure::Decks"; "" for none
    name: str
    triangles: np.ndarray


@dataclass(frozen=True, eq=False)
class Drawing:
    """In metres and the ship's axes. `routine` are those of the `notes` that cannot change a result."""

    objects: tuple[DrawnObject, ...]
    points: tuple[Mark, ...]  # of every layer, whichever were chosen for the surfaces
    units: str
    notes: tuple[str, ...]
    routine: tuple[str, ...]


def read_drawing(path: FilePath, **reading: Any) -> Drawing:
    """The keywords are `skip_layers` and those of `read_beside_hull`. Nothing is closed or mended."""
    return _drawing(Path(path), reading)


def _objects(surface: Surface, triangles: np.ndarray, path: Path) -> list[DrawnObject]:
    names, counts = zip(*surface.objects or [("", len(triangles))], strict=True)
    pieces = np.split(triangles, np.cumsum(counts)[:-1])
    objects: list[DrawnObject] = []
    facets: dict[tuple[str, str], list[np.ndarray]] = {}
    for layer, name, piece in zip(surface.layers or names, names, pieces, strict=True):
        known_as = name or layer.rpartition("::")[2] or stem_of(path)
        # DXF may hold a surface as loose faces.
        if suffix_of(path) == ".dxf" and len(piece) <= 2:
            facets.setdefault((layer, known_as), []).append(piece)
        else:
            objects.append(DrawnObject(layer, known_as, piece))
    objects += [DrawnObject(*key, np.concatenate(own)) for key, own in facets.items()]
    return [one for one in objects if len(one.triangles)]


@kept(recent=8)
def _drawing(path: Path, reading: dict[str, Any]) -> Drawing:
    keys = dict(reading)
    skipped = tuple(keys.pop("skip_layers", None) or ())

    def read(file: Path, options: ReadOptions) -> Surface:
        return read_surface(file, replace(options, named=True, is_open=True, skip_layers=skipped))

    with errors_in(path):
        if suffix_of(path) in TABLE_SUFFIXES:
            raise InputError(
                "it is a table of offsets or of sections, which holds no surfaces. "
                f"Export the bulkheads and decks as one of: {', '.join(MESH_SUFFIXES)}."
            )
        surface, placement = read_beside_hull(path, read, **keys)
        objects = _objects(surface, placement.apply(surface.triangles), path)
        places = (np.reshape([mark.at for mark in surface.marks], (-1, 3)) - placement.origin) @ placement.matrix
        lost = [place(placement.apply(face.outline)) for face in surface.lost[:1]]
    points = (mark._replace(at=(x, y, z)) for mark, (x, y, z) in zip(surface.marks, places.tolist(), strict=True))
    notes = [f"{counted(len(surface.lost), 'face')} could not be tessellated, as at {at}." for at in lost]
    return Drawing(tuple(objects), tuple(points), placement.units or "m", (*surface.notes, *notes), surface.routine)
