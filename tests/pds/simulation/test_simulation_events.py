"""Doors, full rooms, openings that go under, and each way in which a flooding ends."""

import math

import numpy as np
import pytest
from builders import box, build_ship, conditions, floodline, holds, room, write_ship

import pds

SPEED = 0.6 * math.sqrt(2 * 9.81)
# Rooms of 100 m² in a ship so large that they stand still, with their floors 4 m under the sea.
PAIR = [room("A", x=[990, 1000], y=[-5, 5]), room("B", x=[1000, 1010], y=[-5, 5])]
DOOR = {"name": "Door", "from_room": "A", "room": "B", "at": [1000, 0, 0], "width": 0.9, "height": 2}
HOLE = "A@995,0,0:0.1"


def still_ship(folder, **tables):
    return build_ship(folder, box(2000, 1000, 12), **{"rooms": PAIR, "conditions": conditions(4, kg=3)} | tables)


def seconds_to(depth):
    """For HOLE to fill A alone."""
    return 2 * 100 * (2 - math.sqrt(4 - depth)) / (0.1 * SPEED)


def times_of(found, kind):
    return {event.name: event.seconds for event in found.events if event.kind == kind}


def rate(found, name, seconds, span=10):
    before, after = np.interp([seconds - span, seconds + span], found.times, found.water[name])
    return (after - before) / (2 * span)


def test_a_tight_door_collapses_at_its_head(tmp_path):
    ship = still_ship(tmp_path, openings=[DOOR | {"leak_ratio": 0, "collapse_head": 2.5}])
    found = pds.simulate(ship, holes=[HOLE])
    collapse = times_of(found, "door_collapses")["Door"]
    assert collapse == pytest.approx(seconds_to(2.5), rel=0.005)
    assert not found.water["B"][found.times < collapse].any()
    assert (found.water["A"][-1], found.water["B"][-1]) == pytest.approx((400, 400), rel=1e-3)


def test_a_door_leaks_only_above_its_leak_head(tmp_path):
    ship = still_ship(tmp_path, openings=[DOOR | {"leak_head": 3, "leak_ratio": 0.001, "collapse_head": 9}])
    found = pds.simulate(ship, holes=[HOLE], tolerance=1e-4)
    assert not found.water["B"][found.times < 0.995 * seconds_to(3)].any()
    assert np.interp(1.02 * seconds_to(3), found.times, found.water["B"]) > 0
    high, low = (np.interp(1000, found.times, found.water[name]) / 100 for name in "AB")
    open_flow = 0.9 * SPEED * (2 / 3 * ((high - low) ** 1.5 - (high - 2) ** 1.5) + low * math.sqrt(high - low))
    assert rate(found, "B", 1000) == pytest.approx(0.001 * open_flow, rel=0.005)
    # It stops again when the head across it has fallen to leak_head.
    assert (found.outcome, found.water["B"][-1]) == ("settles", pytest.approx(100, rel=0.005))
    assert not times_of(found, "door_collapses")


@pytest.mark.parametrize(("keys", "shut"), [({"kind": "watertight"}, []), ({}, ["Door"]), ({"leak_head": 5}, [])])
def test_a_door_that_holds_passes_nothing(tmp_path, keys, shut):
    found = pds.simulate(still_ship(tmp_path, openings=[DOOR | keys]), holes=[HOLE], shut=shut)
    assert found.seconds == pytest.approx(seconds_to(4), rel=0.005)
    assert not found.water["B"].any()


def test_a_full_room_passes_pressure_on(tmp_path):
    rooms = [PAIR[0] | {"z": [0, 1]}, PAIR[0] | {"name": "B", "z": [1, 12]}]
    hatch = {"name": "Hatch", "from_room": "A", "room": "B", "at": [995, 0, 1], "area": 0.05}
    found = pds.simulate(still_ship(tmp_path, rooms=rooms, openings=[hatch]), holes=[HOLE])
    in_series = (0.1**-2 + 0.05**-2) ** -0.5
    assert times_of(found, "room_full") == {"A": pytest.approx(seconds_to(1), rel=0.005)}
    assert found.seconds == pytest.approx(seconds_to(1) + 200 * math.sqrt(3) / (in_series * SPEED), rel=0.005)
    assert (found.water["A"].max(), found.water["B"][-1]) == pytest.approx((100, 300), rel=1e-3)


def test_a_pipe_floods_its_second_room_only_if_its_first_is_holed(tmp_path):
    ship = still_ship(tmp_path, connections=[{"rooms": ["A", "B"], "kind": "pipe", "area": 0.1}])
    assert pds.simulate(ship, holes=["A@995,0,0:50"]).seconds == pytest.approx(seconds_to(4), rel=0.005)
    assert not pds.simulate(ship, holes=["B@1005,0,0:1"]).water["A"].any()


def test_an_outside_opening_lets_water_in_once_it_goes_under(tmp_path):
    rooms = [room("Hold", x=[45, 55]), room("Store", x=[40, 45], add=[{"x": [55, 60]}])]
    vent = {"name": "Vent", "room": "Store", "at": [42, 10, 5.3], "area": 0.2}
    found = pds.simulate(build_ship(tmp_path, rooms=rooms, openings=[vent]), holes=["Hold@50,0,0:0.5"])
    area = 1 / (1 / 200 - 1 / 2000)
    under = 2 * area * (math.sqrt(5) - math.sqrt(5 - 0.3 * 2000 / area)) / (0.5 * SPEED)
    assert times_of(found, "opening_under") == {"Vent": pytest.approx(under, rel=0.005)}
    assert not found.water["Store"][found.times < 0.995 * under].any()
    assert (found.outcome, found.draught[-1]) == ("settles", pytest.approx(5 * 100 / 80, abs=1e-3))


def test_she_sinks_when_her_reserve_of_buoyancy_is_gone(tmp_path):
    rooms = [room("Hold", x=[20, 80], y=[-9, 9])]
    ship = build_ship(tmp_path, rooms=rooms, conditions=conditions(kg=1))
    found = pds.simulate(ship, holes=["Hold@50,0,0:2"])
    area = 1 / (1 / 1080 - 1 / 2000)
    seconds = 2 * area * (math.sqrt(5) - math.sqrt(5 - 10_000 / area)) / (2 * SPEED)
    assert (found.outcome, found.seconds) == ("sinks", pytest.approx(seconds, rel=0.005))
    assert (found.events[-1].kind, found.events[-1].name, found.s[-1]) == ("lost", "sinks", 0)


@pytest.mark.parametrize(
    ("outcome", "limits", "height"),
    [("capsizes", {"x": [10, 90], "y": [-10, -2]}, {"gm": 0.5}), ("plunges", {"x": [60, 100]}, {"kg": 4.5})],
)
def test_she_is_lost_as_the_index_has_it(tmp_path, outcome, limits, height):
    path = write_ship(tmp_path, rooms=[room("Hold", **limits)], conditions=conditions(**height))
    run = floodline("simulate", path, "--hole", f"Hold@70,{-10 * (outcome == 'capsizes')},0:2", "--json")
    found = run.json
    assert (run.status, found["outcome"], found["s"][0], found["s"][-1]) == (0, outcome, 1, 0)
    assert pds.flood(pds.load_ship(path), "ds", "Hold").survival.residual.outcome == outcome
    assert found["events"][-1] == {"seconds": found["seconds"], "kind": "lost", "name": outcome}
    if outcome == "capsizes":
        (steep,) = (event["seconds"] for event in found["events"] if event["kind"] == "heel_15")
        assert np.interp(steep, found["times"], found["heel"]) == pytest.approx(15, abs=0.1)


def test_she_is_still_flooding_when_the_time_is_up(tmp_path):
    found = pds.simulate(still_ship(tmp_path), holes=[HOLE], until=seconds_to(1))
    assert (found.outcome, found.seconds) == ("running", pytest.approx(seconds_to(1)))
    assert found.water["A"][-1] == pytest.approx(100, rel=0.005)


@pytest.mark.parametrize(("y", "side"), [(-10, 1), (10, -1)])
def test_she_lolls_toward_the_hole(tmp_path, y, side):
    ship = build_ship(tmp_path, box(depth=14), rooms=holds([40, 60], 1.0), conditions=conditions(gm=0.5))
    found = pds.simulate(ship, holes=[f"R1@50,{y},1:1"])
    draught = 5 * 100 / 80
    bm = 20**2 / (12 * draught)
    gm = draught / 2 + bm - (2.5 + 20**2 / 60 - 0.5)
    assert found.outcome == "settles"
    assert found.heel[-1] == pytest.approx(side * math.degrees(math.atan(math.sqrt(-2 * gm / bm))), abs=0.01)


def test_what_is_assumed_is_named(tmp_path):
    path = write_ship(
        tmp_path,
        openings=[
            {"name": "Bare door", "from_room": "R3", "room": "R2", "at": [40, 0, 8]},
            {"name": "Vent", "at": [50, 5, 10]},
            {"name": "Fire door", "from_room": "R3", "room": "R4", "at": [60, 0, 8], "area": 2, "leak_head": 0.5},
            {"name": "Hatch", "room": "R3", "at": [50, 0, 10], "area": 4},
        ],
        connections=[{"name": "Drain", "rooms": ["R3", "R5"], "kind": "pipe"}],
    )
    run = floodline("simulate", path, "--hole", "R3@50,0,0:1", "--until", 60, "--json")
    for words in (
        "Bare door is taken as 0.9 m wide and 2 m high.",
        "Vent is taken as a hole of 1 m².",
        "Vent is taken to lead to the nearest room, R3.",
        "Fire door is taken to have leak_ratio = 0.025 and collapse_head = 2.",
        "Drain is taken as a pipe of 0.01 m².",
    ):
        assert words in run.json["warnings"]
        assert words in run.err
    assert "Hatch" not in run.err
    areas = {passage["name"]: passage["area"] for passage in run.json["passages"]}
    assert areas == {"Hole 1 in R3": 1, "Bare door": 1.8, "Vent": 1, "Fire door": 2, "Hatch": 4, "Drain": 0.01}


def test_a_wide_outside_opening_goes_under_at_its_lowest_corner(tmp_path):
    rooms = [room("Wing", x=[40, 60], y=[-10, -4]), room("Aft", x=[0, 10])]
    ramp = {"name": "Ramp", "room": "Aft", "at": [0, 0, 6], "width": 18, "height": 3}
    ship = build_ship(tmp_path, box(100, 20, 10), rooms=rooms, conditions=conditions(5, kg=6), openings=[ramp])
    found = pds.simulate(ship, holes=["Wing@50,-10,0:1"])
    corner = found.draught - found.trim / 2 + 9 * np.tan(np.radians(found.heel))
    before = slice(int((corner > 6).argmax()) + 1)
    expected = np.interp(6, corner[before], found.times[before])
    assert times_of(found, "opening_under")["Ramp"] == pytest.approx(expected, rel=0.005)


def test_a_watertight_shell_door_goes_under_before_it_collapses(tmp_path):
    door = {"name": "Shell door", "kind": "watertight", "room": "R2", "at": [30, -10, 5.1], "collapse_head": 0.3}
    ship = build_ship(tmp_path, box(100, 20, 10), conditions=conditions(5, kg=4), openings=[door])
    found = pds.simulate(ship, holes=["R3@50,0,0:1"])
    under, collapse = (times_of(found, kind)["Shell door"] for kind in ("opening_under", "door_collapses"))
    assert np.interp([under, collapse], found.times, found.draught) == pytest.approx([5.1, 5.4], abs=0.002)


@pytest.mark.parametrize(
    "keys", [{"kind": "watertight", "leak_head": 1}, {"kind": "escape_route", "collapse_head": 1}], ids=str
)
def test_a_key_of_a_door_is_never_without_effect(tmp_path, keys):
    door = {key: DOOR[key] for key in ("name", "from_room", "room", "at")} | keys
    found = pds.simulate(still_ship(tmp_path, openings=[door]), holes=[HOLE])
    assert found.water["B"][-1] > 0.7 * found.water["A"][-1]
    assert any("Door" in warning and "leak_ratio = 0.025" in warning for warning in found.warnings)


@pytest.mark.parametrize(("size", "is_said"), [({"area": 0.05}, True), ({"width": 0.9, "height": 2}, False)])
def test_a_vent_that_replaces_a_restriction_is_named(tmp_path, size, is_said):
    vent = {"name": "Vent", "from_room": "A", "room": "B", "at": [1000, 0, 9]} | size
    ship = still_ship(tmp_path, openings=[vent], connections=[{"kind": "restricted", "rooms": ["A", "B"]}])
    found = pds.simulate(ship, holes=[HOLE])
    assert found.water["B"][-1] == 0
    assert any("Vent is taken to describe the restricted" in warning for warning in found.warnings) == is_said
