"""A ship of typed rooms, drawn again as a designer might: loose bulkheads and decks, each with some fault."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import tomlkit

from damage.rooms.regions import Space
from damage.rooms.structure.sheets import Sheet
from damage.rooms.structure.spaces import inner_point
from hydro.geometry.slicing import area_vectors
from pds.model.ship import Ship

FAULTS = ("stops short", "runs on", "doubled", "two faces", "none")
_SHORT, _BEYOND, _PLATE = 0.008, 0.15, 0.012  # m


def _walls(ship: Ship) -> dict[tuple[int, float], Any]:
    """By axis and position, the outline of the rooms' walls in that plane."""
    triangles = np.concatenate([room.solid.triangles[~room.solid.on_shell] for room in ship.arrangement.rooms])
    vectors = np.abs(area_vectors(triangles))
    triangles, axes = triangles[vectors.max(axis=1) > 1e-9], vectors.argmax(axis=1)[vectors.max(axis=1) > 1e-9]
    places = triangles[np.arange(len(axes)), 0, axes].round(5)
    return {
        (axis, place): shapely.union_all(
            shapely.polygons(np.delete(triangles[(axes == axis) & (places == place)], axis, axis=2)), grid_size=1e-6
        )
        for axis, place in sorted(set(zip(axes.tolist(), places.tolist(), strict=True)))
    }


def _triangles(outline: Any, axis: int, place: float) -> np.ndarray:
    parts = shapely.get_parts(shapely.constrained_delaunay_triangles(outline))
    return np.insert(shapely.get_coordinates(parts).reshape(-1, 4, 2)[:, :3], axis, place, axis=2)


def loose_sheets(ship: Ship, first_fault: int = 0) -> Iterator[Sheet]:
    """A sheet for each plane, with the next of `FAULTS`. Each is meshed more coarsely than the shell."""
    for number, ((axis, place), exact) in enumerate(_walls(ship).items(), start=first_fault):
        fault = FAULTS[number % len(FAULTS)]
        growth = {"stops short": -_SHORT, "runs on": _BEYOND}.get(fault, 0.0)
        outline = exact.buffer(1e-4, join_style="mitre").simplify(0.005).buffer(growth, join_style="mitre")
        offsets = {"doubled": (0.0, 0.0), "two faces": (-0.5 * _PLATE, 0.5 * _PLATE)}.get(fault, (0.0,))
        drawn = np.concatenate([_triangles(outline, axis, place + offset) for offset in offsets])
        yield Sheet(f"{'XYZ'[axis]}{place:g}", drawn.astype(np.float32).astype(float))


def write_as_sheets(ship: Ship, folder: Path, first_fault: int = 0) -> Path:
    """Her ship file with a [structure], and with points in place of the rooms' limits."""
    source, lines, first = ship.sources[0], [], 1
    for name, triangles in loose_sheets(ship, first_fault):
        lines += [f"o {name}", *(f"v {x} {y} {z}" for x, y, z in triangles.reshape(-1, 3).tolist())]
        lines += [f"f {n} {n + 1} {n + 2}" for n in range(first, first + 3 * len(triangles), 3)]
        first += 3 * len(triangles)
    (folder / "structure.obj").write_text("\n".join(lines), encoding="utf-8")
    content = tomllib.loads(source.read_text(encoding="utf-8"))
    content["hull"]["file"] = str(ship.hull.sources[0].resolve())
    content["structure"] = {"file": "structure.obj", "units": "m", "forward": "+x", "up": "+z", "origin": [0, 0, 0]}
    content["rooms"] = [
        {
            "name": room.name,
            "purpose": room.purpose,
            "at": list(inner_point(Space(room.solid, ~room.solid.on_shell))),
            **({"permeability": dict(room.permeability)} if room.own_permeability else {}),
        }
        for room in ship.arrangement.rooms
    ]
    (folder / "ship.toml").write_text(tomlkit.dumps(content), encoding="utf-8")
    return folder / "ship.toml"
