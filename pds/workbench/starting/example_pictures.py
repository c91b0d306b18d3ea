"""The profiles on the start page's cards. They are kept as files, for loading every example takes seconds.

After a change to an example, draw them again with `python -m pds.workbench.starting.example_pictures`.
"""

from pathlib import Path

import numpy as np
import shapely

from hulls import EXAMPLES, example_path
from hydro.io.files import write_atomically
from pds.model.windage import silhouette
from pds.report.style import purpose_colour
from pds.shipfile.assembly import load_ship
from pds.workbench.scenery import Scenery

_WIDTH, _HEIGHT, _MARGIN, _SEA = 300, 96, 18, 62


def picture_path(name: str) -> Path:
    return Path(__file__).parents[1] / "static" / "examples" / f"{name}.svg"


def profile(name: str) -> str:
    ship = load_ship(example_path(name))
    hull, rooms = ship.hull, ship.arrangement.rooms
    scale, draught = (_WIDTH - 2 * _MARGIN) / np.ptp(hull.bounds[:, 0]), ship.conditions["ds"].loading.draught

    def path(rings: list, colour: str) -> str:
        lines = [(np.array(ring) - (hull.bounds[0, 0], draught)) * (scale, -scale) + (_MARGIN, _SEA) for ring in rings]
        points = [shapely.LineString(line).simplify(0.15).coords for line in lines]
        steps = "".join("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line) + "z" for line in points)
        return f'<path fill="{colour}" d="{steps}"/>'

    scenery = Scenery(ship.arrangement.solids)
    cuts = [scenery.cut(1, share * float(hull.bounds[1, 1]))["rooms"] for share in (0.02, 0.7)]
    cut = cuts[0] if 2 * len(cuts[0]) > len(cuts[1]) else cuts[1]  # a catamaran has little on her centreline
    outlines = [part.exterior.coords for part in shapely.get_parts(silhouette(hull))]
    paths = [path(outlines, "#fff"), *(path(one["shape"], purpose_colour(rooms[one["room"]].purpose)) for one in cut)]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<path fill="#c9dff2" d="M0 {_SEA}H{_WIDTH}V{_HEIGHT}H0z"/>'
        f'<g stroke="#2c3a48" stroke-width=".5" stroke-linejoin="round" fill-rule="evenodd">{"".join(paths)}</g>'
        f'<path stroke="#1f6fb5" stroke-width=".6" d="M0 {_SEA}H{_WIDTH}"/></svg>\n'
    )


if __name__ == "__main__":
    for example in EXAMPLES:
        write_atomically(picture_path(example), profile(example).encode())
