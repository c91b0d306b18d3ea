"""Flooding in time against closed forms, measurements, and the equilibrium that the index finds another way."""

import math

import numpy as np
import pytest
from builders import box, build_ship, conditions, floodline, room, write_ship

import floodline as public
import pds
from benchmarks.validation import flooding

ROOMS = [
    room("Aft", 0.9, x=[0, 15]),
    room("Wing", 0.95, x=[15, 35], y=[6, 10], mirror=True),
    room("Hold", 0.8, x=[15, 35], y=[-6, 6]),
    room("Bottom", 0.95, x=[35, 50], z=[0, 1.5]),
    room("Store", 0.6, x=[35, 50], z=[1.5, 16]),
    room("Fore", 0.9, x=[50, 100]),
]
DOOR = {"name": "Door", "from_room": "Wing S", "room": "Hold", "at": [25, -6, 0.5], "width": 0.8, "height": 2}
HATCH = {"name": "Hatch", "from_room": "Bottom", "room": "Store", "at": [40, 2, 1.5], "area": 0.3}
HOLES = ["Wing S@25,-10,1:0.4", "Bottom@42,0,0:0.3"]


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    openings = [DOOR | {"collapse_head": 3.0}, HATCH]
    folder = tmp_path_factory.mktemp("box")
    return build_ship(folder, box(depth=16), rooms=ROOMS, openings=openings, conditions=conditions(gm=3))


@pytest.mark.parametrize("form", flooding.CLOSED_FORMS)
def test_closed_forms(form):
    pairs = list(form())
    assert [pair.ours for pair in pairs] == pytest.approx([float(pair.printed) for pair in pairs], rel=0.005)


def test_ruponens_barge_from_the_first_minute():
    barge = flooding.barge()
    loading = barge.conditions["ds"].loading
    assert (loading.displacement, loading.gm) == pytest.approx((1.45, 0.110), abs=5e-4)
    late = [reading for reading in flooding.barge_readings(barge) if reading.seconds >= 60]
    assert len(late) == 7
    for reading in late:
        assert reading.vented == pytest.approx(reading.measured, abs=20), reading
        assert reading.with_air == pytest.approx(reading.vented, abs=1), reading


@pytest.mark.parametrize("discharge", [0.6, 0.9])
def test_the_command_follows_a_box_all_the_way(tmp_path, discharge):
    path = write_ship(tmp_path, rooms=[room("Hold", x=[45, 55])])
    found = floodline("simulate", path, "--hole", "Hold@50,0,0:0.5", "--discharge", discharge, "--json").json
    area = 1 / (1 / 200 - 1 / 2000)
    end = 2 * area * math.sqrt(5) / (discharge * 0.5 * math.sqrt(2 * 9.81))
    assert (found["outcome"], found["seconds"]) == ("settles", pytest.approx(end, rel=0.005))
    times = np.linspace(0.02, 1, 50) * end
    water = 5 * area * (1 - (1 - times / end) ** 2)
    assert np.interp(times, found["times"], found["water"]["Hold"]) == pytest.approx(water, rel=0.005)
    assert np.interp(times, found["times"], found["draught"]) - 5 == pytest.approx(water / 2000, rel=0.005)
    assert found["heel"] + found["trim"] == pytest.approx([0] * 2 * len(found["times"]), abs=1e-6)


@pytest.mark.parametrize("trapped_air", [False, True])
def test_water_is_conserved(ship, trapped_air):
    found = pds.simulate(ship, holes=HOLES, trapped_air=trapped_air)
    aboard = sum(found.water.values())
    assert aboard[-1] > 100
    assert aboard == pytest.approx(found.course.taken_in[found.steps], rel=1e-9, abs=1e-9)


def test_she_displaces_her_weight_and_the_water_at_every_step(ship):
    found = pds.simulate(ship, holes=HOLES)
    assert 2000 * (found.draught - 5) == pytest.approx(sum(found.water.values()), abs=0.02)


@pytest.mark.parametrize(
    ("holes", "kinds"), [(HOLES, {"door_collapses", "room_full"}), (["Fore@70,-10,1:2"], {"lost"})]
)
def test_halving_the_tolerance_keeps_the_times(ship, holes, kinds):
    usual, finer = (pds.simulate(ship, holes=holes, tolerance=tolerance) for tolerance in (1e-3, 5e-4))
    assert kinds <= {event.kind for event in usual.events}
    assert (usual.outcome, usual.seconds) == (finer.outcome, pytest.approx(finer.seconds, rel=0.01))
    times = [{(event.kind, event.name): event.seconds for event in one.events} for one in (usual, finer)]
    assert times[0] == pytest.approx(times[1], rel=0.01)


def assert_floats_as_lost_buoyancy(found, rooms):
    survival = pds.flood(found.ship, found.condition.name, rooms).survival
    residual = survival.residual
    assert found.outcome == "settles"
    assert found.heel[-1] == pytest.approx(residual.heel, abs=0.01)
    assert (found.trim[-1], found.draught[-1]) == pytest.approx((residual.trim, residual.draught), abs=1e-3)
    assert found.s[-1] == pytest.approx(survival.s_final * survival.s_mom, abs=2e-3)
    return residual


def assert_ends_as_lost_buoyancy(found, rooms):
    assert found.gm[-1] == pytest.approx(assert_floats_as_lost_buoyancy(found, rooms).gm, abs=2e-3)


@pytest.mark.parametrize(
    ("holes", "shut", "rooms"),
    [
        (HOLES, [], ["Wing S", "Hold", "Bottom", "Store"]),
        (HOLES, ["Door", "Hatch"], ["Wing S", "Bottom"]),
        (["Wing P@20,10,2:1", "Aft@5,0,0:0.2"], [], ["Wing P", "Aft"]),
    ],
)
def test_a_holed_box_ends_at_lost_buoyancy(ship, holes, shut, rooms):
    assert_ends_as_lost_buoyancy(pds.simulate(ship, holes=holes, shut=shut), rooms)


@pytest.mark.parametrize(
    ("name", "rooms"), [("DS/SDSP2.1.1", ["Wing P"]), ("DL/SDSP1-2.1.1", ["Aft", "Wing P"]), ("S1.1.1", ["Aft"])]
)
def test_a_named_damage_of_a_box_ends_at_lost_buoyancy(ship, name, rooms):
    assert_ends_as_lost_buoyancy(pds.simulate(ship, damage=name), rooms)


@pytest.fixture(scope="module")
def ropax():
    return pds.load_ship(public.example_path("ropax"))


def test_a_holed_ferry_ends_at_lost_buoyancy(ropax):
    found = pds.simulate(ropax, holes=["Wing 2 S@60,-10,3:1.5", "Engine room@30,-10,3:0.5"])
    assert_ends_as_lost_buoyancy(found, ["Wing 2 S", "Engine room"])


def is_water_left_behind_a_sill(course):
    """As when she heels far and then rights herself. Lost buoyancy has no such water."""
    return (course.levels[-1, course.volumes[-1] > 1e-6] > course.levels[-1, 0] + 0.01).any()


@pytest.fixture(scope="module")
def marginal():
    """Damages of the service vessel, with her openings shut: one that ends under water would go on flooding."""
    vessel = pds.load_ship(public.example_path("wfsv"))
    shut = [opening.name for opening in vessel.arrangement.openings]
    damages = pds.attained_index(vessel).conditions["ds"].damages
    chosen = [one for one in damages if 0.5 < one.s < 0.99 and not one.survival.full_tanks][::20]
    runs = [(damage, pds.simulate(vessel, damage=damage.name, shut=shut)) for damage in chosen]
    level = [(damage, found) for damage, found in runs if not is_water_left_behind_a_sill(found.course)]
    assert len(level) >= 4
    return level


def test_named_damages_of_a_shaped_hull_end_as_the_index_has_them(marginal):
    for damage, found in marginal:
        assert_floats_as_lost_buoyancy(found, damage.rooms)
        assert found.s[-1] == pytest.approx(damage.s, abs=2e-3)


def test_gm_of_a_shaped_hull_ends_as_that_of_lost_buoyancy(marginal):
    for damage, found in marginal:
        assert_ends_as_lost_buoyancy(found, damage.rooms)
