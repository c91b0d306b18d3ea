"""The textbook boxes, each written as a ship file and flooded."""

import tempfile
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import tomlkit
import trimesh

import pds
from benchmarks.ships import write_stl
from benchmarks.validation.markdown import Pair, pair_table
from benchmarks.validation.published import BILGED_BOXES, BilgedBox


def box_ship(folder: Path, size: Sequence[float], **tables: Any) -> pds.Ship:
    """A cargo ship, unless `tables` say otherwise. `hull` and `rules` add to the keys that she has."""
    length, breadth, depth = size
    hull = trimesh.creation.box(bounds=[(0, -breadth / 2, 0), (length, breadth / 2, depth)])
    write_stl(folder / "hull.stl", hull.triangles)
    document = {
        "format": 1,
        "name": "Box",
        "hull": {"file": "hull.stl", "ap": 0, "fp": length} | tables.pop("hull", {}),
        "rules": {"edition": "solas-2020", "ship_type": "cargo"} | tables.pop("rules", {}),
    }
    (folder / "ship.toml").write_text(tomlkit.dumps(document | tables), encoding="utf-8")
    return pds.load_ship(folder / "ship.toml")


def _ship(box: BilgedBox, folder: Path) -> pds.Ship:
    condition = {"draught": box.draught, **box.height}
    hold = [(box.size[0] - box.flooded_length) / 2, (box.size[0] + box.flooded_length) / 2]
    rooms = [{"name": "Hold", "permeability": box.permeability, "x": hold}]
    return box_ship(folder, box.size, conditions={"ds": condition, "dp": box.height, "dl": condition}, rooms=rooms)


def bilged_boxes() -> Iterator[Pair]:
    for box in BILGED_BOXES:
        with tempfile.TemporaryDirectory() as folder:
            residual = pds.flood(_ship(box, Path(folder)), "ds", "Hold").survival.residual
        flooding = f"{box.flooded_length} m flooded, permeability {Fraction(box.permeability).limit_denominator(100)}"
        label = f"Draught: {box.size[0]} × {box.size[1]} m at {box.draught} m, {flooding}"
        yield Pair(label, box.final_draught, residual.draught, 5)
        if box.final_gm:
            ((height, value),) = box.height.items()
            yield Pair(f"GM: the same, with an intact {height.upper()} of {value} m", box.final_gm, residual.gm, 5)


def box_table() -> str:
    return pair_table("After flooding amidships, m", bilged_boxes())
