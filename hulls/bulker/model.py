"""The bulk carrier as a designer draws her. `python -m hulls.bulker.model` rewrites model.3dm.

Only the port side is drawn. Most bulkheads and decks run out through the shell, and some stop a few millimetres short.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import rhino3dm

from hulls.monohull import Array, Entrance, Monohull, Panels, Run, Section

DECK, TANK_TOP, ENGINE_TANK_TOP, STEERING_FLAT = 7.8, 1.1, 1.6, 5.8
AFT_PEAK, ENGINE_ROOM, COLLISION = 4.8, 18.0, 82.8
HOLDS = {3: (ENGINE_ROOM, 39.0), 2: (39.0, 60.0), 1: (60.0, 76.8)}
INNER_SIDE, INNER_SIDE_FORWARD, HOPPER = 5.9, 3.9, 1.5
TRUNK_X, TRUNK_RADIUS = 79.8, 0.7
SHORT, OUTSIDE = 0.004, 7.6

LINES = Monohull(
    depth=DECK,
    draught=5.4,
    midship=Section(half_breadth=7.2, bilge_radius=1.2),
    run=Run(
        transom=Section(half_breadth=5.6, bilge_radius=1.3, deadrise=0.8, keel=4.4),
        transom_x=-2.4,
        taper_start_x=15.0,
        buttocks_start_x=17.0,
    ),
    entrance=Entrance(
        shoulder_x=(64.0, 67.0, 69.0),
        stem_x=(85.5, 88.0, 90.0),
        fullness=(2.4, 2.8, 3.0),
        sharpness=(1.0, 0.75, 0.62),
    ),
    panels=Panels(bottom=2, bilge=4, side=4, aft=8, parallel=1, forward=14),
)


def _surface(points: Array) -> Any:
    """A surface through a grid of points in metres. The model is in millimetres."""
    rows, columns, _ = points.shape
    surface = rhino3dm.NurbsSurface.Create(3, False, 2, 2, rows, columns)
    surface.KnotsU.CreateUniformKnots(1.0)
    surface.KnotsV.CreateUniformKnots(1.0)
    for row, column in np.ndindex(rows, columns):
        surface.Points[row, column] = rhino3dm.Point4d(*(1000.0 * points[row, column]).round(1), 1.0)
    return surface


def _extruded(line: Sequence[tuple[float, float]], axis: int, span: tuple[float, float]) -> Any:
    """A line of points, given by their other two coordinates, drawn along an axis."""
    return _surface(np.array([np.insert(np.array(line), axis, end, axis=1) for end in span]))


def _bulkhead(x: float, top: float = DECK - SHORT) -> Any:
    return _extruded([(x, 0.0), (x, OUTSIDE)], 2, (-0.3, top))


def _corrugated(x: float) -> Any:
    """Corrugations 0.6 m deep across the hold, and flat plate from there out through the wing."""
    line = [(x + 0.6 * side, 0.7 * step) for step, side in enumerate((0, 0, 1, 1, 0, 0))]
    return _extruded([*line, (x, OUTSIDE)], 2, (TANK_TOP + SHORT, DECK))


def _inner_side() -> Any:
    """The hopper and the side of the holds, which narrow toward the bow."""
    stations = zip((ENGINE_ROOM + SHORT, *HOLDS[1]), (INNER_SIDE, INNER_SIDE, INNER_SIDE_FORWARD), strict=True)
    section = ((-HOPPER, TANK_TOP), (0.0, TANK_TOP + HOPPER), (0.0, DECK - SHORT))
    return _surface(np.array([[(x, side + y, z) for y, z in section] for x, side in stations]))


def _surfaces() -> Iterator[tuple[str, str, Any]]:
    """Each with its layer and its name."""
    shell = LINES.port_side()[1:, :-1]
    yield "Shell", "Shell", _surface(shell)
    yield "Shell", "Transom", _surface(np.array([shell[0], shell[0] * (1, 0, 1)]))
    yield "Decks", "Main deck", _surface(np.array([shell[:, -1], shell[:, -1] * (1, 0, 1)]))
    stepped = [(AFT_PEAK, ENGINE_TANK_TOP), (15.0, ENGINE_TANK_TOP), (15.0, TANK_TOP), (COLLISION - SHORT, TANK_TOP)]
    yield "Decks", "Tank top", _extruded(stepped, 1, (0.0, OUTSIDE))
    yield "Decks", "Steering flat", _extruded([(-3.0, STEERING_FLAT), (AFT_PEAK, STEERING_FLAT)], 1, (0.0, OUTSIDE))
    flat = {"Aft peak": AFT_PEAK, "Engine room": ENGINE_ROOM, "Hold 1": HOLDS[1][1], "Collision": COLLISION}
    for name, x in flat.items():
        yield "Bulkheads", f"{name} bulkhead", _bulkhead(x)
    for hold in (2, 3):
        yield "Bulkheads", f"Hold {hold} bulkhead", _corrugated(HOLDS[hold][1])
        yield "Bulkheads", f"Hold {hold} floor", _bulkhead(HOLDS[hold][1], TANK_TOP)
    yield "Bulkheads", "Inner side", _inner_side()
    yield "Bulkheads", "Centre girder", _extruded([(ENGINE_ROOM, 0.0), (HOLDS[1][1], 0.0)], 2, (-0.3, TANK_TOP))
    angles = np.linspace(0.0, np.pi, 9)
    half_round = [(TRUNK_X + TRUNK_RADIUS * np.cos(angle), TRUNK_RADIUS * np.sin(angle)) for angle in angles]
    yield "Bulkheads", "Trunk", _extruded(half_round, 2, (TANK_TOP, DECK - SHORT))
    yield "Outfit", "Deckhouse", _extruded([(3.0, 0.0), (3.0, 5.0), (14.0, 5.0), (14.0, 0.0)], 2, (DECK, 15.6))


def _dots() -> Iterator[tuple[str, tuple[float, float, float]]]:
    yield "Steering gear", (1.5, 0.0, 6.8)
    yield "Aft peak", (3.0, 0.0, 4.8)
    yield "Engine room", (11.0, 0.0, 4.5)
    yield "Fuel oil", (14.0, 0.0, 1.0)
    for hold, (aft, forward) in HOLDS.items():
        yield f"Hold {hold}", (0.5 * (aft + forward), 0.0, 4.5)
    yield "Thruster room", (78.0, 0.0, 4.5)
    yield "Escape trunk", (TRUNK_X, 0.0, 4.5)
    yield "Fore peak", (85.0, 0.0, 4.5)


def model() -> Any:
    file = rhino3dm.File3dm()
    file.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Millimeters
    colours = {"Shell": (0, 0, 0), "Decks": (0, 130, 0), "Bulkheads": (200, 0, 0), "Outfit": (150, 150, 150)}
    colours["Rooms"] = (0, 0, 200)
    layers = {name: file.Layers.AddLayer(name, (*colour, 255)) for name, colour in colours.items()}

    def attributes(layer: str, name: str = "") -> Any:
        made = rhino3dm.ObjectAttributes()
        made.LayerIndex, made.Name = layers[layer], name
        return made

    for layer, name, surface in _surfaces():
        file.Objects.AddSurface(surface, attributes(layer, name))
    for text, point in _dots():
        file.Objects.AddTextDot(text, rhino3dm.Point3d(*(1000.0 * value for value in point)), attributes("Rooms"))
    return file


if __name__ == "__main__":
    model().Write(str(Path(__file__).with_name("model.3dm")), 7)
