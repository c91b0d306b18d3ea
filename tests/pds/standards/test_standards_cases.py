"""The cases that each standard generates, against lists worked out by hand; standards of one's own; bad input."""

import re
import tomllib

import pytest
import tomlkit
from builders import ROOT, box, build_ship, conditions, floodline, holds, room, write_ship

import pds
from pds.model import standard_schema
from pds.standards.catalogue import CASE_NAMES, SHIP_NAMES


def cases(ship, standard, ship_type=None):
    result = pds.deterministic(ship, standard, ship_type=ship_type, conditions=["ds"], jobs=1)
    found = {frozenset(case.rooms): case for case in result.cases}
    assert len(found) == len(result.cases)
    return found


def sets(text):
    return {frozenset(case.split("+")) for case in text.split()}


# The damage is 6 m long, and R3 only 4 m: either of its bulkheads may be the one that does not count.
ONE = "R1 R2 R3 R4 R5 R2+R3 R3+R4"
TWO = f"{ONE} R1+R2 R4+R5 R2+R3+R4"
THREE = f"{TWO} R1+R2+R3 R3+R4+R5 R1+R2+R3+R4 R2+R3+R4+R5"


@pytest.mark.parametrize(
    ("given", "persons", "expected"),
    [
        ({}, 399, ONE),
        ({}, 400, TWO),
        ({"compartments": 2}, 100, TWO),
        ({"compartments": 3}, 100, THREE),
        ({"factor_of_subdivision": 0.51}, 100, ONE),
        ({"factor_of_subdivision": 0.51}, 400, TWO),
        ({"factor_of_subdivision": 0.5}, 100, TWO),
        ({"factor_of_subdivision": 0.33}, 100, THREE),
        ({"compartments": 1}, 399, ONE),
        ({"compartments": 1}, 400, TWO),
        ({"compartments": 1, "factor_of_subdivision": 0.5}, 100, TWO),
        ({"compartments": 2, "factor_of_subdivision": 0.33}, 100, THREE),
    ],
)
def test_solas_90_floods_one_two_or_three_compartments(tmp_path, given, persons, expected):
    rules = {"ship_type": "passenger", "persons": persons}
    ship = build_ship(tmp_path, rooms=holds([0, 20, 40, 44, 70, 100]), rules=rules, deterministic=given)
    found = cases(ship, "solas-90")
    assert set(found) == sets(expected)
    assert {rooms for rooms, case in found.items() if case.compartments == 1} == sets(ONE)


@pytest.mark.parametrize(("persons", "complies"), [(399, True), (400, False)])
def test_asking_for_one_compartment_cannot_pass_a_two_compartment_ship(tmp_path, persons, complies):
    rules = {"ship_type": "passenger", "persons": persons}
    path = write_ship(tmp_path, rooms=holds([0, 12, 35, 65, 88, 100]), rules=rules, conditions=conditions(5, gm=4))
    run = floodline("deterministic", path, "--standard=solas-90", "--compartments=1", "--strict", "--json")
    assert (run.json["compliant"], run.status) == (complies, 0 if complies else 1)
    assert all(case["met"] for case in run.json["cases"] if case["compartments"] == 1)
    assert any("Fewer compartments" in note for note in run.json["notes"]) != complies


def double_hull(inner, **tables):
    mid = {"x": [40, 60], "z": [1.5, 10]}
    rooms = [
        room("A", x=[0, 40], z=[0, 10]),
        room("F", x=[60, 100], z=[0, 10]),
        room("DB", x=[40, 60], z=[0, 1.5]),
        room("P", y=[inner, 10], **mid),
        room("S", y=[-10, -inner], **mid),
        room("C", y=[-inner, inner], **mid),
    ]
    return {"rooms": rooms, **tables}


SHALLOW = "A F DB P S DB+P DB+S"
DEEP = f"{SHALLOW} P+C S+C DB+P+C DB+S+C"


@pytest.mark.parametrize(
    ("standard", "inner", "expected"),
    [
        *((standard, 6.0, SHALLOW) for standard in ("solas-90", "load-line")),  # B/5 = 4 m
        *((standard, 6.01, DEEP) for standard in ("solas-90", "load-line", "marpol")),
        ("osv", 8.99, SHALLOW),  # B/20 = 1 m
        ("osv", 9.01, DEEP),
    ],
)
def test_lesser_extents_on_both_sides(tmp_path, standard, inner, expected):
    found = cases(build_ship(tmp_path, **double_hull(inner)), standard)
    assert set(found) == sets(expected)
    assert [found[frozenset([name])].side for name in ("P", "S", "DB")] == ["port", "starboard", "either"]


def test_a_side_damage_has_no_upper_limit_and_opens_the_car_deck(tmp_path):
    rooms = [room(name, x=x, z=[0, 7]) for name, x in (("A", [0, 50]), ("F", [50, 100]))]
    rooms += [room("Cars", purpose="roro", z=[7, 25]), room("Top", z=[25, 30])]
    found = cases(build_ship(tmp_path, box(depth=30), rooms=rooms), "stockholm")
    assert set(found) == sets("A F Cars Top Cars+Top A+Cars F+Cars A+Cars+Top F+Cars+Top")


def tanker(folder, length, **engine_room):
    rooms = [room("AP", x=[0, 15]), room("ER", purpose="machinery", x=[15, 35], **engine_room)]
    rooms += [room("T1", x=[35, 55], subtract=engine_room.get("add")), room("T2", x=[55, length])]
    return build_ship(folder, box(length), rooms=rooms, deterministic={"deadweight": 1000})


EACH, NO_ENGINE = "AP ER T1 T2", "AP T1 T2"
ENGINE_ALONE = f"{EACH} T1+T2"
ANYWHERE = f"{ENGINE_ALONE} AP+ER ER+T1"


@pytest.mark.long
@pytest.mark.parametrize(
    ("standard", "ship_type", "length", "expected"),
    [
        ("marpol", None, 226, ANYWHERE),
        ("marpol", None, 225, ENGINE_ALONE),
        ("marpol", None, 151, ENGINE_ALONE),
        ("marpol", None, 150, NO_ENGINE),
        ("ibc", "1", 100, ANYWHERE),
        ("ibc", "2", 151, ANYWHERE),
        ("ibc", "2", 150, ENGINE_ALONE),
        ("ibc", "3", 226, ANYWHERE),
        ("ibc", "3", 125, ENGINE_ALONE),
        ("ibc", "3", 124, f"{NO_ENGINE} T1+T2"),
        ("igc", "1G", 100, ANYWHERE),
        ("igc", "2G", 151, ANYWHERE),
        ("igc", "2G", 150, ENGINE_ALONE),
        ("igc", "2PG", 150, EACH),
        ("igc", "3G", 100, EACH),
        ("igc", "3G", 79, EACH),  # this machinery space is too far forward to be aft
        ("load-line", "A", 151, EACH),
        ("load-line", "B-60", 151, EACH),
        ("load-line", "B-60", 150, NO_ENGINE),
        ("load-line", "B-100", 151, ENGINE_ALONE),
        ("load-line", "B-100", 150, f"{NO_ENGINE} T1+T2"),
        ("osv", None, 80, EACH),
    ],
)
def test_where_damage_falls_by_type_and_length(tmp_path, standard, ship_type, length, expected):
    assert set(cases(tanker(tmp_path, length), standard, ship_type)) == sets(expected)


def test_a_small_gas_carrier_is_spared_its_aft_machinery_space(tmp_path):
    rooms = [room("ER", purpose="machinery", x=[0, 20]), room("T", x=[20, 79])]
    assert set(cases(build_ship(tmp_path, box(79), rooms=rooms), "igc", "3G")) == sets("T")


def test_a_recess_of_the_machinery_space_does_not_shield_the_next_tank(tmp_path):
    ship = tanker(tmp_path, 150, add=[{"x": [35, 40], "y": [-1, 1], "z": [3, 6]}])
    assert sets("AP T1 T2") <= set(cases(ship, "marpol"))


def test_the_load_line_rule_does_not_count_bulkheads_that_are_too_close(tmp_path):
    ship = build_ship(tmp_path, box(216), rooms=holds([0, 50, 100, 111, 216]))  # they must be 12 m apart
    assert set(cases(ship, "load-line", "B-100")) == sets("R1 R2 R3 R4 R1+R2 R2+R3 R3+R4 R1+R2+R3 R2+R3+R4")
    assert set(cases(ship, "load-line", "B-60")) == sets("R1 R2 R3 R4 R2+R3 R3+R4")


def bottom_tanks(folder, strips, top=3.0, **given):
    """240 x 42 m, with six lengths of bottom tanks under one hold."""
    rooms = [room(f"{s}{n}", x=[40 * n - 40, 40 * n], y=y, z=[0, top]) for n in range(1, 7) for s, y in strips.items()]
    rooms.append(room("Hold", z=[top, "hull"]))
    return build_ship(folder, box(240, 42, 20), rooms=rooms, conditions=conditions(10), deterministic=given)


def runs(sides, lengths):
    return {frozenset(f"{side}{n}" for side in across for n in along) for across in sides for along in lengths}


SINGLES_AND_PAIRS = ["1", "2", "3", "4", "5", "6", "12", "23", "34", "45", "56"]


@pytest.mark.parametrize(
    ("deadweight", "raked"),
    [(19_999, []), (20_000, ["456"]), (75_000, ["345", "456", "3456"]), (None, ["345", "456", "3456"])],
)
def test_raking_runs_from_the_bow_by_deadweight(tmp_path, deadweight, raked):
    found = set(cases(bottom_tanks(tmp_path, {"P": [0, 21], "S": [-21, 0]}, deadweight=deadweight), "marpol"))
    sides = {rooms | {"Hold"} for rooms in runs(["P", "S"], SINGLES_AND_PAIRS)} | sets("Hold")
    assert found == sides | runs(["P", "S", "PS"], SINGLES_AND_PAIRS + raked)


@pytest.mark.parametrize(("standard", "reaches_hold"), [("marpol", True), ("ibc", True), ("igc", False)])
def test_bottom_damage_is_wider_forward_and_lower_for_gas_carriers(tmp_path, standard, reaches_hold):
    # It is 7 m wide forward of x = 168 and 5 m elsewhere; 2.8 m high, or 2 m for a gas carrier.
    ship = bottom_tanks(tmp_path, {"P": [3, 21], "C": [-3, 3], "S": [-21, -3]}, top=2.5, deadweight=1000)
    found = {rooms for rooms in cases(ship, standard) if any(name[0] == "C" for name in rooms)}
    expected = runs(["C", "PC", "CS"], SINGLES_AND_PAIRS) | runs(["PCS"], ["5", "6", "56"])
    assert found == expected | {rooms | {"Hold"} for rooms in expected if reaches_hold}


OWN = {
    "name": "owner",
    "where": {"spare": "deck_freeboard - 0.5"},
    "damages": [{"name": "bow", "length": "0.1 * L", "depth": 1, "aft": "fp - 0.45 * L"}],
    "criteria": [{"name": "Freeboard", "value": "spare", "at_least": 0, "unit": "m"}],
}


def test_a_standard_of_ones_own(tmp_path):
    found = cases(build_ship(tmp_path, standards=[OWN]), "Owner")
    assert set(found) == sets("R3 R4 R5 R3+R4 R4+R5")
    assert found[frozenset(["R3"])].governing.actual == pytest.approx(10 - 5 / 0.81 - 0.5)


def test_extends_adds_criteria_and_replaces_names(tmp_path):
    stricter = {"name": "flag", "extends": "solas-90", "where": {"least_gz": 9}, "criteria": OWN["criteria"]}
    stricter["where"] |= OWN["where"]
    result = pds.deterministic(build_ship(tmp_path, standards=[stricter]), "flag", cases=[["R3"]])
    checks = {check.name: check for check in result.criteria}
    assert [name for name, check in checks.items() if not check.met] == ["GZmax"]
    assert (checks["GZmax"].required, "Freeboard" in checks, len(result.unchecked)) == (9, True, 1)


def test_cases_from_the_command_line(tmp_path):
    command = "deterministic", write_ship(tmp_path), "--standard", "osv", "--condition", "ds", "--strict"
    good, bad = floodline(*command, "--flood", "R3"), floodline(*command, "--flood=R3", "--flood=R1,R2", "--json")
    assert (good.status, bad.status, bad.json["compliant"]) == (0, 1, False)
    assert all(words in good.out for words in ("COMPLIES", "Only the listed cases", "Unchecked against the official"))
    assert [case["rooms"] for case in bad.json["cases"]] == [["R1", "R2"], ["R3"]]


def own(**changes):
    return {"standards": [OWN | changes]}


def criterion(**keys):
    return own(criteria=[{"name": "C", **keys}])


@pytest.mark.parametrize(
    ("tables", "options", "words"),
    [
        ({}, ["--standard=solas90"], "solas-90"),
        ({}, ["--standard=ibc", "--type=4"], "no type '4'"),
        ({}, ["--standard=osv", "--type=4"], "Leave the type out"),
        ({}, ["--standard=osv", "--flood=R9"], "no room 'R9'"),
        ({}, ["--standard=osv", "--condition=dx"], "no condition 'dx'"),
        ({}, ["--standard=stockholm"], "purpose roro"),
        ({"deterministic": {"type": "B-10"}}, ["--standard=load-line"], "deterministic.type"),
        ({"deterministic": {"cases": [{"rooms": ["R1"], "compartments": 0}]}}, ["--standard=osv"], "compartments"),
        (criterion(value="hele", at_most=1), [], "criteria 1, value: 'hele' is not known"),
        (criterion(value="heel"), [], "at_least or at_most"),
        (criterion(value="heel.real", at_most=1), [], "cannot be read"),
        (criterion(value="1 / (L - L)", at_most=1), [], "'1 / (L - L)' has no finite value"),
        (criterion(value="heel", at_most=1, stage="water_on_deck"), [], "gives no height"),
        (criterion(value="heel", at_most=1, when="L < 0"), ["--standard=owner", "--flood=R3"], "none of its criteria"),
        (own(criteria=[]), [], "no criteria"),
        (own(extends="owner"), [], "extends itself"),
        (own(extends="solas"), [], "no standard 'solas'"),
        (own(name="marpol"), [], "name is taken"),
        (own(where={"spare": "spare"}), [], "rests on itself"),
        (own(where={"spare": 1, "heel": 0}), [], "where.heel"),
        (own(damages=[{"name": "d", "length": 5}]), [], "has a depth"),
        (own(damages=[{"name": "d", "length": -5, "depth": 1}]), [], "damages 'd'"),
        (own(damages=[{"name": "d", "length": 5, "depth": 1, "aft": 500}]), [], "open no room"),
    ],
)
def test_bad_standards_name_the_place(tmp_path, tables, options, words):
    run = floodline("deterministic", write_ship(tmp_path, **tables), *options or ["--standard=owner"])
    assert (run.status, run.out) == (2, "")
    assert "ship.toml" in run.err
    assert words in run.err


def test_the_manual_has_every_key_and_name_and_its_examples_run(tmp_path):
    docs = ROOT / "docs"
    ship_file, loadings, page = (
        (docs / f"{n}.md").read_text("utf-8") for n in ("reference/ship-file", "how-to/intact", "how-to/standards")
    )
    tables = (
        standard_schema.StandardTable,
        standard_schema.DamageTable,
        standard_schema.CriterionTable,
        standard_schema.DeterministicTable,
    )
    for name in (*SHIP_NAMES, *CASE_NAMES, *(key for table in tables for key in table.model_fields)):
        assert re.search(f"`{name}[`(]", page), name
    first, *_ = re.findall("```toml\n(.*?)```", ship_file, re.S)
    path = write_ship(tmp_path)
    content = tomllib.loads(first)
    for example in re.findall("```toml\n(.*?)```", loadings + page, re.S):
        for key, part in tomllib.loads(example).items():
            content[key] = content.get(key, []) + part if isinstance(part, list) else content.get(key, {}) | part
    path.write_text(tomlkit.dumps(content), "utf-8")
    found = floodline("deterministic", path, "--standard=owner", "--json").json
    assert list(found["conditions"]) == ["ds", "dp", "dl", "Departure", "Arrival"]
