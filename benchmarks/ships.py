"""The ships that are timed: the reference ones if they are there, else ships of the same size made here."""

import itertools
import json
import shutil
from pathlib import Path

import numpy as np

import pds
from benchmarks.bench import example
from benchmarks.measure import SHARED

_CONDITIONS = """
[hull]
file = "hull.stl"
ap = 0
fp = 290
[rules]
edition = "solas-2020"
ship_type = "passenger"
persons = 5200
passengers = 3900
[conditions]
ds = { draught = 8.4, gm = 2.2 }
dp = { gm = 2.0 }
dl = { draught = 7.7, gm = 2.0 }
[wind]
profile = [[0, 0], [290, 0], [290, 29], [246, 48], [0, 48]]
"""


def hull_triangles(count: int, length: float = 290.0, breadth: float = 36.0, depth: float = 22.0) -> np.ndarray:
    """A closed, fair, symmetric hull of about this many triangles."""
    stations, points = round((count * 0.75) ** 0.5), round((count / 12) ** 0.5)
    along, angle = np.meshgrid(np.linspace(0, 1, stations), np.linspace(0, np.pi / 2, points), indexing="ij")
    fullness = 0.02 + 0.98 * (1 - np.abs((along - 0.42) / 0.58) ** 4)
    keel = 0.33 * depth * np.clip(1 - along / 0.2, 0, None) ** 2
    y = 0.5 * breadth * fullness * np.sin(angle) ** 0.25
    z = keel + (depth - keel) * (1 - np.cos(angle)) ** 1.6
    side = np.stack([length * along, y, z], axis=2)
    grid = np.concatenate([side, side[:, -1:] * (1, 0, 1)], axis=1)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    half = [np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))]
    for end, way in ((grid[0], -1), (grid[-1], 1)):
        half.append(np.stack([np.broadcast_to(end[-1], end[:-2].shape), end[:-2], end[1:-1]], axis=1)[:, ::way])
    port = np.concatenate(half)
    return np.concatenate([port, (port * (1, -1, 1) + 0.0)[:, ::-1]])


def write_stl(path: Path, triangles: np.ndarray) -> Path:
    records = np.zeros(len(triangles), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = triangles
    path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
    return path


def _table(kind: str, /, **keys: object) -> str:
    return "\n".join([f"[[{kind}]]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items()), ""])


def cruise_ship(folder: Path, triangles: int = 100_000, zones: int = 24, max_zones: int | None = None) -> Path:
    """Six decks of rooms in every zone, with a double bottom and wing tanks amidships, a few on one side only."""
    write_stl(folder / "hull.stl", hull_triangles(triangles))
    tables = [_CONDITIONS, f"[subdivision]\nmax_zones = {max_zones}\n" if max_zones else ""]
    for zone, x in enumerate(itertools.pairwise(np.linspace(0, 290, zones + 1).round(2).tolist()), start=1):
        for deck, z in enumerate(itertools.pairwise([8.8, 11.4, 14.2, 17.0, "hull"])):
            tables.append(_table("rooms", name=f"D{deck}-{zone}", purpose="accommodation", x=x, z=z))
        if not 75 < x[0] < 200:
            tables.append(_table("rooms", name=f"C{zone}", purpose="stores", x=x, z=["hull", 8.8]))
            continue
        wing = 12.5 if zone % 6 == 2 else 13.0
        tables += [
            _table("rooms", name=f"DB{zone}", purpose="void", x=x, z=["hull", 2.0]),
            _table("rooms", name=f"W{zone}P", purpose="void", x=x, y=[wing, "hull"], z=[2.0, 5.4]),
            _table("rooms", name=f"W{zone}S", purpose="void", x=x, y=["hull", -13.0], z=[2.0, 5.4]),
            _table("rooms", name=f"C{zone}", purpose="machinery", x=x, y=[-13.0, wing], z=[2.0, 5.4]),
            _table("rooms", name=f"T{zone}", purpose="accommodation", x=x, z=[5.4, 8.8]),
        ]
    tables += [_table("openings", name=f"V{x}", at=[x, 15, 14.5], mirror=True) for x in (30, 90, 150, 210)]
    (folder / "ship.toml").write_text("".join(tables))
    return folder / "ship.toml"


def large_ship(scratch: Path) -> Path:
    reference = SHARED / "ships" / "cruise.toml"
    return reference if reference.exists() else cruise_ship(scratch)


def ship_from_cad(*, stand_in: bool) -> tuple[str, Path]:
    """The name and the file of a ship whose tanks are meshes."""
    real = SHARED / "sofia" / "ship.toml"
    return ("Sofia", real) if real.exists() and not stand_in else ("the cargo example", example("cargo"))


def workaround(path: Path, folder: Path) -> Path:
    """A cargo ship in keys that the released commit knows: her hull and each room, already cut, as a mesh."""
    ship = pds.load_ship(path)
    size, bottom = ship.dimensions, ship.bottom
    write_stl(folder / "hull.stl", ship.hull.triangles)
    tables = [
        f'hull = {{ file = "hull.stl", ap = {size.ap}, fp = {size.fp} }}\n',
        f'[rules]\nedition = "{ship.edition.name}"\nship_type = "cargo"\n',
        f"afterpeak_bulkhead = {bottom.afterpeak_bulkhead}\ncollision_bulkhead = {bottom.collision_bulkhead}\n",
    ]
    for name, condition in ship.conditions.items():
        draught = "" if name == "dp" else f"draught = {condition.loading.draught}\n"
        tables.append(f"[conditions.{name}]\n{draught}gm = {condition.loading.gm}\n")
    for number, room in enumerate(ship.arrangement.rooms):
        mesh = write_stl(folder / f"{number}.stl", room.solid.triangles)
        tables.append(_table("rooms", name=room.name, purpose=room.purpose, mesh=mesh.name))
    tables += [
        _table("openings", name=opening.name, kind=opening.kind, at=opening.at, room=opening.room)
        for opening in ship.arrangement.openings
    ]
    (folder / "workaround.toml").write_text("".join(tables), "utf-8")
    return folder / "workaround.toml"


def frigate_hull(scratch: Path) -> Path:
    reference, path = SHARED / "hulls" / "dtmb5415.stl", scratch / "frigate.stl"
    return (
        Path(shutil.copy(reference, path)) if reference.exists() else write_stl(path, hull_triangles(3400, 142, 19, 12))
    )
