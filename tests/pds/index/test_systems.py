"""Regulation 8-1 on a box with five holds, against the probabilities of the rule itself."""

import json

import pytest
from builders import build_ship, floodline, holds, write_ship

import pds
from hydro import InputError
from pds.rules.reg7_1_probability import group_probability

LIMITS = [0, 20, 40, 60, 80, 100]
PASSENGER = {"ship_type": "passenger", "persons": 30, "survival_craft_moment": 0}
SYSTEMS = [
    {"name": "Steering", "sets": [["R1"]]},
    {"name": "Propulsion <b>", "sets": [["R2"], ["R3"]]},
    {"name": "Bilge", "sets": [["R1", "R2"], ["R4", "R5"]]},
]


def assessed(folder, **tables):
    return pds.attained_index(build_ship(folder, **{"rooms": holds(LIMITS), "systems": SYSTEMS} | tables))


def lost_with(result):
    return [system.lost_with for system in result.systems.systems]


def opening(first, last):
    """The probability that a breach opens both of two zones, or the one."""
    groups = ((aft, fore) for aft in range(first + 1) for fore in range(last, 5))
    return sum(group_probability(LIMITS, aft, fore, 10.0, 100.0, 20.0) for aft, fore in groups)


def test_a_system_is_lost_only_when_every_set_is_wet(tmp_path):
    result = assessed(tmp_path)
    assert lost_with(result) == [("R1",), (), ()]
    expected = [1 - opening(0, 0), 1 - opening(1, 2), 1 - opening(1, 3)]
    assert [system.availability for system in result.systems.systems] == pytest.approx(expected, abs=1e-12)
    earned = sum(
        d.probability * d.s / 2 * (0.2 if d.condition == "dl" else 0.4) for d in result.damages if d.first_zone > 1
    )
    assert result.systems.systems[0].availability_surviving == pytest.approx(earned)
    assert "8-1" not in {need.regulation for need in result.requirements}


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"connections": [{"rooms": ["R2", "R3"], "kind": "restricted"}]}, ("R2", "R3")),
        ({"connections": [{"rooms": ["R2", "R3"], "kind": "pipe"}]}, ("R2",)),
        ({"openings": [{"name": "Door", "from_room": "R2", "room": "R3", "at": [40, 0, 1]}]}, ("R2", "R3")),
        ({"openings": [{"name": "Door", "from_room": "R2", "room": "R3", "at": [40, 0, 9.5]}]}, ()),
        ({"openings": [{"name": "Door", "from_room": "R2", "room": "R3", "at": [40, 0, 1], "kind": "watertight"}]}, ()),
    ],
)
def test_water_reaches_the_spare_by_any_way_that_is_not_watertight(tmp_path, tables, expected):
    assert lost_with(assessed(tmp_path, **tables))[1] == expected


def test_no_system_works_in_a_ship_that_is_lost(tmp_path):
    systems = [{"name": "Steering", "sets": [["R1"]]}]
    assert lost_with(assessed(tmp_path, rooms=holds([0, 10, 100]), systems=systems)) == [("R1", "R2")]


@pytest.mark.parametrize(("zones", "applies"), [(None, None), (2, False), (3, True)])
def test_a_lost_system_fails_a_passenger_ship_unless_the_rule_is_known_not_to_apply(tmp_path, zones, applies):
    result = assessed(tmp_path, rules=PASSENGER | {"main_vertical_zones": zones})
    unmet = [need for need in result.requirements if need.regulation == "8-1" and not need.met]
    assert (result.systems.applies, len(unmet)) == (applies, applies is not False)
    assert all("'Steering' with R1" in need.detail and result.verdict == "fails" for need in unmet)
    assert any("safe return to port" in item for item in result.not_checked) == (applies is not False)


@pytest.mark.parametrize(
    ("systems", "words"),
    [
        ([{"name": "Pump", "sets": ["R1", "R2"]}], "list of lists"),
        ([{"name": "Pump", "sets": [[]]}], "list of lists"),
        ([{"name": "Pump", "sets": [["R9"]]}], "systems 'Pump', sets: there is no room 'R9'"),
        (SYSTEMS[:1] * 2, "used twice"),
    ],
)
def test_a_slip_in_the_table_is_refused(tmp_path, systems, words):
    with pytest.raises(InputError, match=words):
        build_ship(tmp_path, rooms=holds(LIMITS), systems=systems)


def test_the_command_and_the_stored_result_tell_of_the_systems(tmp_path):
    path = write_ship(tmp_path, rooms=holds(LIMITS), systems=SYSTEMS, rules=PASSENGER)
    assert "Lost: 'Steering' with R1" in floodline("run", path, "--out", tmp_path / "out").out
    stored = pds.load_result(tmp_path / "out/result.json")
    assert [one["lost"] for one in stored["systems"]["compartments"]] == [["Steering"], [], [], [], []]
    assert "Propulsion &lt;b&gt;" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    stored["systems"]["systems"][0]["availability"] = "high"
    (tmp_path / "bad.json").write_text(json.dumps(stored))
    with pytest.raises(InputError, match="availability"):
        pds.load_result(tmp_path / "bad.json")
