"""NAPA's rooms with surfaces of [structure] as limits, against formulas in a box of 100 x 20 x 10 m."""

import numpy as np
import pytest
from builders import volumes, write_ship
from hull_files import text_stl
from sheets import bulkhead, circle, deck, drawn_along, longitudinal

import pds
from hydro.errors import InputError
from pds.model.findings.review import doubts_of

CORRUGATIONS = [(30 + 0.9 * (step % 4 > 1), step - 10.0) for step in range(21)]
ARC = [(8 - 2 * np.sin(np.pi * z / 10), z) for z in np.linspace(0, 10, 41)]
SURFACES = {
    "Hopper": drawn_along(0, [(-10, 4), (-7, 1.5), (7, 1.5), (10, 4)], (0, 100)),
    "Slope": drawn_along(0, [(7, 0), (10, 3)], (0, 100)),
    "BH 2": drawn_along(2, CORRUGATIONS, (0.005, 10)),
    "Upper": drawn_along(2, [(x + 30, y) for x, y in CORRUGATIONS], (1.5, 10)),
    "Step": drawn_along(1, [(0, 6), (50, 6), (50, 8), (100, 8)], (-11, 11)),
    "Arc": drawn_along(0, ARC, (0, 100)),
    "Trunk": drawn_along(2, circle(80, 0, 3), (0, 10)),
    "Flat": deck(5, (0, 40)),
}
TANK = 20 * 1.5 + 3 * 2.5  # m2 under the hopper


def ship_with(folder, rooms, surfaces=SURFACES, port="+y", **tables):
    text = "".join(f"room {name}\nlim {limits}\nok\n" for name, limits in rooms.items())
    path = write_ship(folder, structure={"file": "walls.stl"}, rooms="rooms.txt", **tables)
    path.write_text(path.read_text().replace('"rooms.txt"', f'{{ file = "rooms.txt", port = "{port}" }}'))
    (folder / "rooms.txt").write_text(text)
    (folder / "walls.stl").write_text(text_stl(*surfaces.items()))
    return path


@pytest.mark.parametrize(
    ("limits", "volume"),
    [
        ("10 20 -hull hull hull HOPPER", 10 * TANK),
        ("10 20 slope hull 0 3", 10 * 4.5),
        ("10 20 -slope slope 0 3", 10 * (60 - 9)),
        ("10 20 slope hull 0 3\nsym", 90),
        ("10 20 -hull hull 0 5\nred 10 20 slope hull 0 3", 1000 - 45),
        ("hull bh_2 -hull hull hull hull", 200 * 30.45),
        ("bh_2 upper -hull hull hopper hull", 30 * (200 - TANK)),
        ("40 70 -hull hull step hull", 20 * (10 * 4 + 20 * 2)),
        ("0 10 arc hull hull hull", 10 * (20 + 40 / np.pi)),
    ],
)
def test_volume(tmp_path, limits, volume):
    assert volumes(pds.load_ship(ship_with(tmp_path, {"A": limits}))) == {"A": pytest.approx(volume, rel=3e-4)}


def test_the_rooms_alone_describe_the_ship(tmp_path):
    rooms = {
        "Aft": "hull bh_2 -hull hull hull hull",
        "Tank": "bh_2 hull -hull hull hull hopper",
        "Hold": "bh_2 hull -hull hull hopper hull",
    }
    ship = pds.load_ship(ship_with(tmp_path, rooms))
    assert list(volumes(ship)) == list(rooms)
    assert sum(volumes(ship).values()) == pytest.approx(20000, rel=1e-5)
    assert ship.unassigned_volume == 0.0
    assert not ship.leaks
    del rooms["Tank"]
    ship = pds.load_ship(ship_with(tmp_path, rooms))
    assert ship.unassigned_volume == pytest.approx(69.55 * TANK, rel=1e-3)
    assert "no-room" in [doubt.code for doubt in doubts_of(ship)]


def test_a_parameter_goes_before_a_surface(tmp_path):
    path = ship_with(tmp_path, {"A": "10 bh_2 -hull hull 0 hopper"}, parameters={"HOPPER": 1})
    assert volumes(pds.load_ship(path)) == {"A": pytest.approx(20 * 20.45, rel=1e-5)}


def test_a_surface_stays_where_it_is_drawn_in_a_left_handed_model(tmp_path):
    path = ship_with(tmp_path, {"A": "10 20 -hull slope 0 3"}, port="-y")
    assert pds.load_ship(path).arrangement.rooms[0].solid.bounds[:, 1] == pytest.approx([7, 10], abs=1e-3)


def test_a_half_model(tmp_path):
    half = {"BH": bulkhead(30, y=(0, 10)), "LBH": longitudinal(6)}
    path = ship_with(tmp_path, {"A": "hull bh -lbh lbh hull hull"}, half)
    assert volumes(pds.load_ship(path)) == {"A": pytest.approx(3600, rel=1e-5)}


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ("10 20 -hull hull 0 hoper", "'hoper' is not known.*Did you mean 'Hopper'"),
        ("30 50 -hull hull 0 flat", "'flat' does not span the room: water passes round it at x = 40"),
        ("50 60 -hull hull 0 flat", "'flat' does not span the room: it misses"),
        ("50 upper -hull hull hull hull", "'upper' does not span the room"),
        ("10 20 flat hull hull hull", "'flat' has no clear side in y"),
        ("20 40 bh_2 hull hull hull", "'bh_2' has no clear side in y"),
        ("70 trunk -hull hull hull hull", "'trunk' has no clear side in x"),
        ("10 20 slope -slope 0 3", "no part of the hull .* Put the lower limit"),
    ],
)
def test_refusals(tmp_path, limits, words):
    with pytest.raises(InputError, match=rf"rooms.txt: line 2 \(.*{words}"):
        pds.load_ship(ship_with(tmp_path, {"A": limits}))
