"""The spaces between loose surfaces, against their volumes by formula. The hull is a box of 100 x 20 x 10 m."""

from itertools import pairwise

import numpy as np
import pytest
from builders import box, refined, wigley
from sheets import bulkhead, circle, deck, drawn_along, longitudinal, strip

from damage.rooms.structure.sheets import Sheet
from damage.rooms.structure.spaces import divide, inner_point, joined, way_between
from hydro.errors import InputError
from hydro.geometry.welding import weld
from hydro.repair.mesh import Mesh
from hydro.solid import Solid

HULL = Solid(*weld(box()))


def named(surfaces):
    return [Sheet(f"S{number}", triangles) for number, triangles in enumerate(surfaces, start=1)]


def divided(*surfaces, hull=HULL, **options):
    return divide(hull, named(surfaces), **options)


def volumes(division):
    return sorted(space.mesh.volume for space in division.spaces)


def wall_area(space):
    return Mesh(space.mesh.vertices, space.mesh.faces).areas[space.walls].sum()


def assert_gives(division, expected, rel=1e-5):
    assert volumes(division) == pytest.approx(sorted(expected), rel=rel)
    assert [leak.fact for leak in division.leaks] == []


def test_a_hopper():
    hopper = drawn_along(0, [(-10, 4), (-7, 1.5), (7, 1.5), (10, 4)], (20, 60))
    tank = 40 * (20 * 1.5 + 3 * 2.5)
    assert_gives(divided(bulkhead(20), bulkhead(60), hopper), [4000, tank, 8000 - tank, 8000])


@pytest.mark.parametrize("faces", [(0.0,), (-0.006, 0.006)])
def test_a_corrugated_bulkhead(faces):
    line = np.array([(30 + 0.9 * (step % 4 > 1), step - 10.0) for step in range(21)])
    aft = 10 * np.trapezoid(line[:, 0], line[:, 1])
    plate = np.concatenate([drawn_along(2, np.add(line, (off, 0)), (0.004, 9.99)) for off in faces])
    assert_gives(divided(plate), [aft, 20000 - aft])


def test_a_stepped_deck():
    below = 20 * (40 * 3 + 60 * 5)
    assert_gives(divided(drawn_along(1, [(0, 3), (40, 3), (40, 5), (100, 5)], (-10, 10))), [below, 20000 - below])


def test_a_deck_with_a_gentle_knuckle_that_stops_short():
    below = 20 * (50 * 3 + 50 * 4)
    line = [(0.01, 3), (50, 3), (99.99, 4.9996)]
    assert_gives(divided(drawn_along(1, line, (-9.99, 9.992))), [below, 20000 - below])


@pytest.mark.parametrize("sides", [8, 48])
@pytest.mark.parametrize("heights", [(2, 10), (2.008, 9.99), (1.5, 12)])
def test_a_round_trunk(sides, heights):
    trunk = 8 * 0.5 * sides * 2**2 * np.sin(2 * np.pi / sides)
    found = divided(deck(2), drawn_along(2, circle(50, 3, 2, sides), heights))
    assert_gives(found, [trunk, 4000, 16000 - trunk])


def test_a_curved_plate_with_thickness_is_taken_at_its_middle():
    faces = (drawn_along(2, circle(50, 0, 2 + off, 96, start), (-1, 11)) for off, start in ((-0.01, 0), (0.01, 0.02)))
    assert_gives(divided(*faces), [40 * np.pi, 20000 - 40 * np.pi], rel=1e-3)


def test_curved_pieces_with_a_crack_between_them_are_sewn():
    ring = circle(50, 0, 3, 96)
    halves = drawn_along(2, ring[:49], (-1, 11)), refined(drawn_along(2, np.add(ring[48:], (0.003, -0.004)), (-1, 11)))
    assert_gives(divided(*halves), [90 * np.pi, 20000 - 90 * np.pi], rel=2e-3)


def test_a_doubly_curved_deck():
    x, y = np.meshgrid(np.linspace(-1, 101, 52), np.linspace(-11, 11, 23), indexing="ij")
    rows = np.stack([x, y, 5 + np.sin(np.pi * x / 50) * (1 + y**2 / 200)], axis=2)
    assert_gives(divided(np.concatenate([strip(*pair) for pair in pairwise(rows)])), [1e4, 1e4])


PLAIN = [4000, 1500, 4500, 10000]
DRAWINGS = {
    "trimmed": [bulkhead(20, (-10, 10), (0, 10)), bulkhead(50, (-10, 10), (0, 10)), deck(2.5, (20, 50), (-10, 10))],
    "untrimmed": [bulkhead(20, (-500, 500), (-90, 90)), bulkhead(50), deck(2.5, (19, 52))],
    "short": [bulkhead(20, (-9.99, 9.975), (0.005, 9.99)), bulkhead(50), deck(2.5, (20.02, 49.995), (-9.99, 9.99))],
    "doubled": [bulkhead(20), refined(bulkhead(20))[:, ::-1], bulkhead(50), bulkhead(50), deck(2.5, (20, 50))],
    "two faces": [bulkhead(19.994), bulkhead(20.006), bulkhead(50), deck(2.49, (20.006, 50)), deck(2.51, (20.006, 50))],
    "solid plate": [np.add(box(0.02, 22, 12), (19.99, 0, -1)), bulkhead(50), deck(2.5, (20.01, 50))],
    "in pieces": [bulkhead(20, (-11, 2)), bulkhead(20, (2.01, 11)), bulkhead(50), deck(2.5, (20, 50))],
    "half": [bulkhead(20, (0, 11)), bulkhead(50, (-0.5, 11)), deck(2.5, (20, 50), (0.004, 10))],
    "other half": [bulkhead(20, (-11, 0)), bulkhead(50, (-11, 0)), deck(2.5, (20, 50), (-10, 0))],
    "with the hull's deck": [bulkhead(20), bulkhead(50), deck(2.5, (20, 50)), deck(9.996), deck(0)],
}


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_however_the_surfaces_are_drawn_the_spaces_and_their_walls_are_the_same(drawing):
    found = divided(*DRAWINGS[drawing])
    assert_gives(found, PLAIN)
    assert [wall_area(space) for space in found.spaces] == pytest.approx([200, 700, 900, 200], abs=0.01)


def test_what_was_closed_is_reported():
    repairs = " ".join(divided(*DRAWINGS["short"]).repairs)
    assert "up to 25 mm round 'S1' at x = 20.000" in repairs
    assert "up to 20 mm round 'S3' at z = 2.500" in repairs
    assert "S2" not in repairs
    assert divided(*DRAWINGS["trimmed"]).repairs == divided(*DRAWINGS["untrimmed"]).repairs == []
    assert "was mirrored" in divided(*DRAWINGS["half"]).warnings[0]


def test_a_surface_that_divides_nothing_is_named_with_its_gap():
    found = divided(bulkhead(20), bulkhead(50, z=(-1, 9.9)))
    (leak,) = found.leaks
    assert volumes(found) == pytest.approx([4000, 16000])
    assert leak.fact.startswith(
        "The surface 'S2' at x = 50.000 divides nothing: water passes round it by a gap of 100 mm"
    )
    assert leak.bounds == pytest.approx(np.array([[50, -10, 9.9], [50, 10, 10]]), abs=0.3)
    assert wall_area(found.spaces[leak.space]) == pytest.approx(200, abs=0.01)
    assert_gives(divided(bulkhead(20), bulkhead(50, z=(-1, 9.9)), gap=0.12), [4000, 6000, 10000])


def test_a_gap_is_found_in_a_surface_that_divides_elsewhere():
    (leak,) = divided(deck(2), bulkhead(50, z=(-1, 9.8))).leaks
    assert (leak.divides_nothing, leak.width) == (False, pytest.approx(0.2))


def test_a_surface_that_runs_on_toward_the_next_wall_is_no_slip():
    assert_gives(divided(deck(0.4), longitudinal(5, z=(0.1, 11))), [800, 4800, 14400])


def test_a_missing_piece_is_found():
    around = [
        bulkhead(50, (-11, 2)),
        bulkhead(50, (3, 11)),
        bulkhead(50, (2, 3), (-1, 4)),
        bulkhead(50, (2, 3), (6, 11)),
    ]
    (leak,) = divided(np.concatenate(around)).leaks
    assert leak.bounds == pytest.approx(np.array([[50, 2, 4], [50, 3, 6]]), abs=0.04)


def test_the_way_between_two_points_goes_through_the_gap():
    sheets = named([bulkhead(50, z=(-1, 9.9)), longitudinal(0, (-1, 45))])
    way = way_between(HULL, sheets, None, None, [(10, 5, 1), (90, 0, 1)])
    assert way[[0, -1]] == pytest.approx(np.array([(10, 5, 1), (90, 0, 1)]), abs=1e-3)
    assert way[1:-1, [0, 2]] == pytest.approx(np.array([[50, 9.95]]))


def test_joined_spaces_lose_the_wall_between_them():
    found = divided(*DRAWINGS["untrimmed"])
    both = joined(HULL, found.spaces[1:3])
    assert (both.mesh.volume, wall_area(both)) == pytest.approx((6000, 400), abs=0.01)
    assert len(both.mesh.manifold.decompose()) == 1


def test_the_spaces_of_a_curved_hull_fill_it_and_hold_their_points():
    hull = Solid(*weld(wigley()))
    trunk = drawn_along(2, circle(50, 0, 1.5), (1, 11))
    found = divided(*map(bulkhead, (10, 35, 65, 90)), deck(1), longitudinal(3, (35, 65)), trunk, hull=hull)
    assert len(found.spaces) == 12
    assert sum(volumes(found)) == pytest.approx(hull.volume, rel=1e-5)
    assert [found.numbers_round(inner_point(space)) for space in found.spaces] == [[n] for n in range(12)]
    assert (len(found.numbers_round((35, 0, 5))), found.numbers_round((35, 9, 5))) == (2, [])


def test_surfaces_in_the_wrong_units_are_refused():
    with pytest.raises(InputError, match="away from the hull"):
        divided(1000 * bulkhead(20))


def test_a_corrugated_bulkhead_has_one_note():
    line = [(30 + 0.9 * (step % 4 > 1), 2.0 * step - 10.0) for step in range(11)]
    (note,) = divided(drawn_along(2, line, (0.004, 9.99))).repairs
    assert note.startswith("Closed gaps of up to 10 mm round 'S1'")


def test_a_leak_at_a_corner_is_found_between_the_probes():
    (leak,) = divided(strip([(50, -11, -1), (50, 11, -1)], [(50, -11, 30.9), (50, 11, 8.9)])).leaks
    assert leak.bounds.mean(axis=0) == pytest.approx([50, 10, 10], abs=0.1)


def test_an_open_seam_in_a_round_trunk_is_a_leak():
    angles = np.linspace(0, 2 * np.pi - 0.025, 40)
    (leak,) = divided(drawn_along(2, np.column_stack([50 + 2 * np.cos(angles), 2 * np.sin(angles)]), (-1, 11))).leaks
    assert leak.bounds.mean(axis=0)[:2] == pytest.approx([52, 0], abs=0.1)


def test_a_step_without_its_riser_is_a_leak_but_decks_that_overshoot_are_not():
    ends = bulkhead(30), bulkhead(70)
    leaks = divided(*ends, deck(2, (-1, 50)), deck(2.8, (50, 101))).leaks
    assert [leak.width for leak in leaks] == pytest.approx([0.8, 0.8], abs=1e-3)
    assert_gives(divided(bulkhead(50), deck(2, (-1, 53)), deck(2.5, (47, 101))), [2000, 8000, 2500, 7500])


def test_a_slit_has_its_drawn_width():
    leaks = divided(bulkhead(50, (-11, 2)), bulkhead(50, (2.1, 11))).leaks
    assert [leak.width for leak in leaks] == pytest.approx([0.1, 0.1], abs=1e-3)


@pytest.mark.parametrize("y", [-0.005, 0.02])
def test_a_half_model_keeps_a_centreline_bulkhead_that_is_a_little_off(y):
    assert_gives(divided(longitudinal(y), bulkhead(50, (0, 11)), half=True), [5000] * 4)


def test_what_the_mirror_image_replaces_is_named():
    found = divided(bulkhead(50, (0, 11)), drawn_along(2, circle(20, -1.5, 1, 8), (-1, 11)), half=True)
    assert "were left out: 'S2'" in found.warnings[0]


def test_a_plate_thicker_than_the_gap_is_told():
    plate = np.add(box(0.05, 22, 10.9), (50, 0, -1))
    assert "about 50 mm thick" in divided(plate).warnings[0]
    assert [leak.width for leak in divided(plate, gap=0.06).leaks] == pytest.approx([0.1])
