"""The closed hull and the rooms as a 3D model, to look at in CAD."""

import colorsys
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from manifold3d import Manifold

from hydro.errors import InputError
from hydro.geometry.slicing import area_vectors
from hydro.io.files import refuse_unwritable
from hydro.solid import Solid
from pds.model.ship import Ship

Colour = tuple[float, float, float, float]

_HULL_COLOUR = (0.6, 0.65, 0.7, 0.25)
_LEAK_COLOUR = (1.0, 0.0, 0.0, 1.0)
_LEAK_MARGIN = 0.002  # of the hull's length: a leak's marker is so much larger than the gap, to be seen
_GOLDEN = 0.618034  # a step in hue that keeps neighbours apart however many there are
_FACET = "facet normal %.6g %.6g %.6g\nouter loop\n" + "vertex %.9g %.9g %.9g\n" * 3 + "endloop\nendfacet\n"


def _unique(names: Iterable[str]) -> list[str]:
    taken: dict[str, None] = {}
    for name in names:
        candidate, number = name, 1
        while candidate in taken:
            number += 1
            candidate = f"{name}_{number}"
        taken[candidate] = None
    return list(taken)


def _glb(names: list[str], solids: list[Solid], colours: list[Colour]) -> bytes:
    import trimesh
    from trimesh.visual import TextureVisuals
    from trimesh.visual.material import PBRMaterial

    root, *names = _unique(["Ship", *names])
    scene = trimesh.Scene(base_frame=root)
    for name, solid, colour in zip(names, solids, colours, strict=True):
        material = PBRMaterial(
            name=name, baseColorFactor=colour, metallicFactor=0.0, alphaMode="OPAQUE" if colour[3] == 1.0 else "BLEND"
        )
        y_up = solid.vertices[:, [0, 2, 1]] * [1.0, 1.0, -1.0]  # glTF's axes, which importers turn back
        mesh = trimesh.Trimesh(y_up, solid.faces, visual=TextureVisuals(material=material), process=False)
        scene.add_geometry(mesh, node_name=name, geom_name=name)
    return bytes(scene.export(file_type="glb"))


def _ascii_word(name: str) -> str:
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9.-]+", "_", letters).strip("_") or "Room"


def _stl(names: list[str], solids: list[Solid]) -> bytes:
    """Text, because only that form of STL can hold several named solids."""
    parts = []
    for name, solid in zip(_unique(map(_ascii_word, names)), solids, strict=True):
        normals = area_vectors(solid.triangles)
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), np.finfo(float).tiny)
        rows = np.column_stack([normals, solid.triangles.reshape(-1, 9)])
        parts += [f"solid {name}\n", *(_FACET % tuple(row.tolist()) for row in rows), f"endsolid {name}\n"]
    return "".join(parts).encode()


def _box(bounds: np.ndarray) -> Solid:
    return Solid.from_manifold(Manifold.cube(np.ptp(bounds, axis=0)).translate(bounds[0]))


def refuse_model_path(path: Path) -> None:
    if path.suffix.casefold() not in (".glb", ".stl"):
        raise InputError(f"{path}: a model is written as GLB or STL. End the name with .glb or .stl.")
    refuse_unwritable([path])


def model_bytes(ship: Ship, suffix: str) -> bytes:
    """The hull and then each room, in metres, and a box round each leak."""
    rooms = ship.arrangement.rooms
    names = ["Hull", *(room.name for room in rooms)]
    names += [f"Leak {number}" for number in range(1, len(ship.leaks) + 1)]
    margin = _LEAK_MARGIN * np.ptp(ship.hull.bounds[:, 0]) * np.array([[-1.0], [1.0]])
    solids = [ship.hull, *(room.solid for room in rooms), *(_box(leak.bounds + margin) for leak in ship.leaks)]
    if suffix.casefold() == ".stl":
        return _stl(names, solids)
    opacity = 0.3 if ship.leaks else 1.0  # a leak lies within a room
    colours = [(*colorsys.hsv_to_rgb(row * _GOLDEN % 1.0, 0.65, 0.9), opacity) for row in range(1, len(rooms) + 1)]
    return _glb(names, solids, [_HULL_COLOUR, *colours, *[_LEAK_COLOUR] * len(ship.leaks)])
