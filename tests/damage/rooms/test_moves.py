"""Moved bulkheads and decks, against the same rooms cut as boxes from a curved hull."""

import numpy as np
import pytest
from builders import box, wigley
from sheets import bulkhead, circle, deck, drawn_along, longitudinal

from damage.rooms.cutting import cut_rooms
from damage.rooms.regions import Box
from damage.rooms.structure.band import Move
from damage.rooms.structure.moves import walls_of
from damage.rooms.structure.sheets import Sheet
from hydro.errors import InputError
from hydro.geometry.welding import weld
from hydro.repair.mesh import Mesh
from hydro.solid import Solid

BARGE = Solid(*weld(box()))
_CURVED = Solid(*weld(wigley(16, 8)))
HULL = Solid(
    (_CURVED.vertices - _CURVED.bounds[0]) / np.ptp(_CURVED.bounds, axis=0) * (100, 20, 10) - (0, 10, 0), _CURVED.faces
)
X, Y, Z = range(3)


def walls(*surfaces, hull=BARGE):
    return walls_of(hull, [Sheet(f"S{number}", triangles) for number, triangles in enumerate(surfaces)], half=False)


def volumes(division):
    return sorted(space.mesh.volume for space in division.spaces)


def trimmed_bulkhead(x):
    aft = cut_rooms(HULL, [Box(x=(-1, x))])[0]
    return aft.triangles[~aft.on_shell]


def layout(over):
    """A double bottom and wings between two bulkheads, which they overshoot by `over`."""
    span = (20 - over, 60 + over)
    wings = [longitudinal(y, span, (2 - min(over, 0.1), 11)) for y in (-5, 5)]
    return walls(trimmed_bulkhead(20), bulkhead(60), bulkhead(80), deck(2, span), *wings, hull=HULL)


def boxes(aft=20, forward=60, top=2, wing=5):
    across = ((-11, -wing), (-wing, wing), (wing, 11))
    shapes = [Box(x=span) for span in ((-1, aft), (forward, 80), (80, 101))] + [Box((aft, forward), z=(-1, top))]
    return cut_rooms(HULL, shapes + [Box((aft, forward), y, (top, 11)) for y in across])


def measures(solid, on_wall):
    wall = Mesh(solid.vertices, solid.faces).areas[on_wall].sum()
    return [solid.volume, wall, *solid.centroid, *solid.bounds.ravel()]


@pytest.mark.parametrize(
    ("over", "moves", "typed"),
    [
        (0.0, [(X, 20, 33)], {"aft": 33}),
        (0.5, [(X, 20, 12)], {"aft": 12}),
        (-0.01, [(X, 60, 59.7)], {"forward": 59.7}),
        (-0.01, [(Z, 2, 4.5)], {"top": 4.5}),
        (0.5, [(Y, 5, 2)], {"wing": 2}),
        (0.5, [(X, 20, 62), (X, 60, 75), (Z, 2, 1), (Y, -5, -6)], {"aft": 62, "forward": 75, "top": 1, "wing": 6}),
    ],
)
def test_a_moved_ship_is_the_ship_typed_that_way(over, moves, typed):
    spaces = layout(over).moved([Move(*move) for move in moves]).spaces
    drawn = layout(over).moved([]).spaces
    for before, after in zip(boxes(), boxes(**typed), strict=True):
        number = int(np.argmin([np.abs(space.mesh.centroid - before.centroid).sum() for space in drawn]))
        found = measures(spaces[number].mesh, spaces[number].walls)
        assert found == pytest.approx(measures(after, ~after.on_shell), rel=1e-4, abs=2e-3)


def test_spaces_that_do_not_change_stay_the_same_objects():
    ship = walls(*map(bulkhead, (20, 40, 60, 80)))
    drawn = ship.moved([]).spaces
    one, other = (ship.moved([Move(X, 20, x), Move(X, 40, 38)]).spaces for x in (15, 17))
    assert [first is second for first, second in zip(one, other, strict=True)] == [False, False, True, True, True]
    assert one[3:] == drawn[3:]


@pytest.mark.parametrize("top", [1.0, 3.0])
def test_a_tank_top_slides_along_its_hoppers(top):
    hopper = drawn_along(0, [(-10, 5), (-7, 2), (7, 2), (10, 5)], (-1, 101))
    tank = 100 * (20 * top + (5 - top) ** 2)
    assert volumes(walls(hopper).moved([Move(Z, 2, top)])) == pytest.approx([tank, 20000 - tank], rel=1e-5)


def corrugated(z):
    return drawn_along(2, [(30 + 0.9 * (step % 4 > 1), step - 10.0) for step in range(21)], z)


def test_a_corrugated_bulkhead_follows_its_deck_and_is_no_plane_itself():
    ship = walls(deck(2), corrugated((2, 11)))
    assert ship.planes == [(Z, 2)]
    assert volumes(ship.moved([Move(Z, 2, 1)])) == pytest.approx([2000, 180 * 30.45, 180 * 69.55], rel=1e-5)


def test_a_bulkhead_with_two_corrugations_and_flat_wings_is_no_plane_either():
    line = [(30, -11), (30, -3), (30.6, -2), (30.6, -1), (30, 0), (30.6, 1), (30.6, 2), (30, 3), (30, 11)]
    assert walls(bulkhead(60), drawn_along(2, line, (-1, 11))).planes == [(X, 60)]


@pytest.mark.parametrize(
    ("surfaces", "moves", "words"),
    [
        ([bulkhead(20), bulkhead(40)], [(X, 20, 45)], "pass the next wall, at x = 40.000"),
        ([bulkhead(20), bulkhead(40)], [(X, 20, 40)], "pass the next wall"),
        ([bulkhead(20), bulkhead(40)], [(X, 20, 32), (X, 40, 30)], "pass the next wall"),
        ([bulkhead(20), bulkhead(40)], [(X, 20, 39.99)], "would vanish"),
        ([bulkhead(20)], [(X, 20, -3)], "would vanish"),
        ([longitudinal(4), longitudinal(-4)], [(Y, 4, -1)], "pass the next wall"),
        ([bulkhead(20), bulkhead(40)], [(X, 25, 30)], "at x = 25. The nearest are at 20, 40"),
        ([bulkhead(20), bulkhead(40, z=(0, 5))], [(X, 40, 30)], "The nearest are at 20"),
        ([bulkhead(20)], [(X, 20, 30), (X, 20, 31)], "moved twice"),
        ([deck(2), drawn_along(2, circle(50, 0, 3), (2, 11))], [(Z, 2, 1)], "curved or corrugated .* cannot follow"),
        ([bulkhead(40), drawn_along(2, circle(50, 0, 3), (-1, 11))], [(X, 40, 49)], "pass the next wall"),
    ],
)
def test_refusals(surfaces, moves, words):
    with pytest.raises(InputError, match=words):
        walls(*surfaces).moved([Move(*move) for move in moves])


def test_a_wall_that_would_come_into_the_hull_elsewhere_is_refused():
    ship = walls(bulkhead(20), longitudinal(8), hull=HULL)
    with pytest.raises(InputError, match="divide a further space"):
        ship.moved([Move(Y, 8, 4)])
