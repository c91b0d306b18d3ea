"""Wind and roll, crowding, turning and the Code's alternatives, against a worked box and wall-sided formulas."""

import math

import pytest
from builders import box, conditions, floodline, room, write_ship
from scipy.integrate import quad
from scipy.optimize import brentq
from shapely import Polygon
from wall_sided import wall_sided, wall_sided_area

import pds
from hydro import InputError
from pds.report.weather import weather_plot
from pds.rules import intact_code

BM = 400 / 72
SAIL = [[0, 0], [100, 0], [100, 14], [80, 14], [80, 26], [20, 26], [20, 14], [0, 14]]
VENT = {"name": "Vent", "at": [50, 10, 6 + 10 * math.tan(math.radians(30))], "mirror": True}
WIND = {"wind": {"profile": SAIL}}
LW1 = 504 * (800 * 7 + 720 * 17) / 9810 / 12300
FERRY = {"edition": "solas-2020", "ship_type": "passenger", "persons": 1000, "passengers": 1000}
AREAS, STEADY = "Weather: area b against a", "Weather: steady heel"


def ship_file(folder, depth=14, kg=7.5, **tables):
    usual = {"conditions": conditions(6, gm=3 + BM - kg), "openings": [VENT], "hull": {"bilge": "sharp"}}
    return write_ship(folder, box(100, 20, depth), **usual | tables)


def judged(folder, condition="ds", **tables):
    found = floodline("intact", ship_file(folder, **tables), "--condition", condition, "--json").json
    return found, found["cases"][0]["weather"], {check["name"]: check for check in found["criteria"]}


def heel_under(lever, gm=3 + BM - 7.5, bm=BM):
    return brentq(lambda heel: wall_sided(heel, gm, bm) - lever, 0, 30)


def test_the_worked_box_to_its_printed_digits(tmp_path):
    _, weather, checks = judged(tmp_path, rules=FERRY | {"service_speed": 20}, **WIND)
    printed = {
        "wind_area": "1520",
        "wind_height": "11.736842",
        "lw1": "0.074516",
        "period": "15.8328",
        "s": "0.044752",
        "r": "0.88",
        "x1": "0.833333",
        "phi1": "12.6181",
        "phi0": "3.9967",
        "crossing": "5.9112",
        "area_a": "0.034945",
        "area_b": "0.146305",
    }
    assert {key: f"{weather[key]:.{len(text.partition('.')[2])}f}" for key, text in printed.items()} == printed
    assert f"{checks['Heel in a turn']['actual']:.4f}" == "5.1676"
    assert checks["Heel from crowding"]["actual"] == pytest.approx(heel_under(0.075 * 1000 * 9 / 12300), abs=1e-5)
    assert (checks[AREAS]["required"], checks[STEADY]["required"]) == pytest.approx((weather["area_a"], 16))
    assert weather["outside_validity"] == []


def by_quadrature(lever, lw1, phi1, phi2):
    """phi0, a and b of a curve that is given as a function."""
    phi0, crossing = (brentq(lambda heel, arm=arm: lever(heel) - arm, -20, 30) for arm in (lw1, 1.5 * lw1))
    a, b = (quad(lambda heel: lever(heel) - 1.5 * lw1, crossing, end)[0] for end in (phi0 - phi1, phi2))
    return phi0, math.radians(a), math.radians(b)


@pytest.mark.parametrize(("aside", "side"), [(0.05, "port"), (-0.05, "starboard")])
def test_a_listed_loading_is_judged_with_the_wind_toward_its_list(tmp_path, aside, side):
    loadings = [{"name": "Listed", "weights": [{"mass": 12300, "at": [50, aside, 7.5]}]}]
    _, weather, checks = judged(tmp_path, "Listed", loadings=loadings, **WIND)
    expected = by_quadrature(
        lambda heel: wall_sided(heel, BM - 4.5, BM) - 0.05 * math.cos(math.radians(heel)), LW1, 12.6181, 30
    )
    assert [weather[key] for key in ("phi0", "area_a", "area_b")] == pytest.approx(expected, abs=1e-5)
    assert (weather["side"], checks[STEADY]["actual"]) == (side, pytest.approx(weather["phi0"]))


@pytest.mark.parametrize("aside", [0.0, 0.01])
def test_a_low_vent_on_one_side_makes_that_the_worse_even_against_a_list(tmp_path, aside):
    vent = {"name": "Vent", "at": [50, -10, 6 + 10 * math.tan(math.radians(15))]}
    loadings = [{"name": "Listed", "weights": [{"mass": 12300, "at": [50, aside, 7.5]}]}]
    _, weather, checks = judged(tmp_path, "Listed", loadings=loadings, openings=[vent], **WIND)
    expected = by_quadrature(
        lambda heel: wall_sided(heel, BM - 4.5, BM) + aside * math.cos(math.radians(heel)), LW1, 12.6181, 15
    )
    assert [weather[key] for key in ("phi0", "area_a", "area_b")] == pytest.approx(expected, abs=1e-5)
    assert (weather["side"], checks[AREAS]["met"]) == ("starboard", False)


def test_free_surfaces_enter_the_curve_the_period_and_r(tmp_path):
    tanks = [{"room": "Tank", "density": 1.025, "fill": 0.5}]
    tables = {"loadings": [{"name": "Slack", "draught": 6, "kg": 7.5, "tanks": tanks}], **WIND}
    tank = room("Tank", 0.95, purpose="liquid", x=[30, 70], y=[-5, 5], z=[0, 8])
    _, weather, _ = judged(tmp_path, "Slack", rooms=[tank], **tables)
    lost = 40 * 1000 / 12 / 12000
    period, r = 2 * (0.33 + 0.023 * 20 / 6) * 20 / math.sqrt(BM - 4.5 - lost), 0.73 + 0.1 * (1.5 + lost)
    phi1 = 109 * 0.7 * (0.84 - 0.02 / 3) * math.sqrt(r * (0.038 - 0.0015 * (period - 18)))
    expected = by_quadrature(lambda heel: wall_sided(heel, BM - 4.5 - lost, BM - lost), LW1, phi1, 30)
    keys = ("period", "r", "phi1", "phi0", "area_a", "area_b")
    assert [weather[key] for key in keys] == pytest.approx((period, r, phi1, *expected), abs=1e-5)


@pytest.mark.parametrize(("freeboard", "met"), [(0.9, True), (0.85, False)])
def test_the_deck_edge_limits_the_steady_heel_but_not_with_timber(tmp_path, freeboard, met):
    tables = {"hull": {"bilge": "sharp", "bulkhead_deck": 6 + freeboard}, **WIND}
    check = judged(tmp_path, **tables)[2][STEADY]
    limit = 0.8 * math.degrees(math.atan(freeboard / 10))
    assert (check["required"], check["met"]) == (pytest.approx(limit, abs=1e-3), met)
    checks = judged(tmp_path, rules={"intact_criteria": "timber"}, **tables)[2]
    assert (STEADY in checks, checks[f"{STEADY} with timber"]["required"]) == (False, 16)


def test_area_b_ends_at_50_degrees_or_where_gz_falls_back_to_the_gust(tmp_path):
    assert judged(tmp_path, openings=[], **WIND)[1]["phi2"] == 50
    path = ship_file(tmp_path, depth=8, openings=[], **WIND)
    weather = floodline("intact", path, "--condition", "ds", "--json").json["cases"][0]["weather"]
    (lever,) = floodline("gz", path, "--heels", weather["phi2"], "--json").json["gz"]
    assert (weather["crossing"] < weather["phi2"] < 50, lever) == (True, pytest.approx(weather["lw2"], abs=1e-5))


@pytest.mark.parametrize("tables", [{"wind": {"profile": SAIL, "pressure": 50_000}}, {"kg": 9.0, **WIND}])
def test_a_ship_that_is_blown_over_or_lolls_fails(tmp_path, tables):
    found, weather, checks = judged(tmp_path, **tables)
    assert (found["verdict"], checks[STEADY]["met"], checks[AREAS]["met"]) == ("fails", False, False)
    assert weather["phi0"] is None or (weather["period"], weather["s"]) == (None, 0.035)


def test_a_loading_has_its_own_profile_and_the_others_are_named_as_not_checked(tmp_path):
    stack = [[20, 14], [80, 14], [80, 26], [20, 26]]
    loadings = [{"name": "Boxes", "draught": 6, "kg": 7.5, "wind_profile": stack}]
    path = ship_file(tmp_path, loadings=loadings, rules=FERRY | {"service_speed": 12})
    found = floodline("intact", path, "--json").json
    levers = {case["condition"]: case["weather"] and case["weather"]["lw1"] for case in found["cases"]}
    assert levers == {"ds": None, "dp": None, "dl": None, "Boxes": pytest.approx(LW1)}
    assert found["lacking"] == [f"'{AREAS}' and '{STEADY}' in ds, dp, dl, for wind.profile is not given"]
    assert pds.load_ship(path).loadings["Boxes"].moments.wind_area == pytest.approx(1520)


@pytest.mark.parametrize("wind", [None, {"profile": [[0, 0], [100, 20], [100, 0], [0, 20]]}])
def test_a_criterion_without_its_input_is_named_beside_the_verdict_and_never_passed(tmp_path, wind):
    rules = {} if wind else FERRY
    run = floodline(
        "intact", ship_file(tmp_path, wind=wind, rules=rules, openings=[VENT | {"at": [50, 10, 16]}]), "--strict"
    )
    lines = run.out.splitlines()
    after = lines[lines.index("COMPLIES with the criteria checked, in all 3 cases.") + 1 :]
    assert (run.status, after[0].startswith(f"NOT CHECKED: '{AREAS}' and '{STEADY}', for wind.profile")) == (0, True)
    assert (after[1] == "NOT CHECKED: 'Heel in a turn', for rules.service_speed is not given.") == bool(rules)
    assert not [line for line in lines if line.endswith("pass") and ("Weather" in line or "turn" in line)]


@pytest.mark.parametrize(("step", "met"), [(0.999, True), (1.001, False)])
def test_crowding_and_turning_stop_at_ten_degrees(tmp_path, step, met):
    lever = step * float(wall_sided(10, BM - 4.5, BM))
    knots = math.sqrt(lever * 9.81 * 100 / 0.2 / 4.5) * 3600 / 1852
    checks = judged(tmp_path, rules=FERRY | {"crowding_moment": lever * 12300, "service_speed": knots})[2]
    assert [checks[name]["met"] for name in ("Heel from crowding", "Heel in a turn")] == [met, met]


GENERAL = {"Area to 30°": 0.055, "Area to 40°": 0.09, "Area from 30° to 40°": 0.03, "GZ at 30° or more": 0.2}
EARLY_PEAK = {"Heel of the greatest GZ": 15, "Initial GM": 0.15, "Area to the greatest GZ": 0.065}
ALTERNATIVES = {
    "supply": {"Area from 30° to 40°": 0.03, "GZ at 30° or more": 0.2, **EARLY_PEAK, "Freeboard at the stern": 0.5},
    "wide": {**GENERAL, **EARLY_PEAK, "Breadth over depth": 2.5},
    "timber": {"Area to 40°": 0.08, "Initial GM": 0.1, "Greatest GZ": 0.25},
}


@pytest.mark.parametrize("name", ALTERNATIVES)
def test_each_alternative_has_its_own_limits(tmp_path, name):
    # The curve, and so its peak, ends at the vent.
    vent = VENT | {"at": [50, 10, 6 + 10 * math.tan(math.radians(20))]}
    loadings = [{"name": "Own", "draught": 6, "kg": 7.5, "intact_criteria": name}]
    checks = judged(tmp_path, "Own", openings=[vent], loadings=loadings)[2]
    del checks["Floats in equilibrium"]
    assert {key: check["required"] for key, check in checks.items()} == pytest.approx(ALTERNATIVES[name], abs=1e-6)
    actual = {
        "Area to the greatest GZ": wall_sided_area(20, BM - 4.5, BM),
        "Freeboard at the stern": 8,
        "Breadth over depth": 20 / 14,
        "Greatest GZ": wall_sided(20, BM - 4.5, BM),
    }
    for key in actual.keys() & checks.keys():
        assert checks[key]["actual"] == pytest.approx(actual[key], abs=1e-5)


def test_crowding_is_not_passed_on_a_moment_of_nothing(tmp_path):
    found, _, checks = judged(tmp_path, rules=FERRY | {"passengers": 0, "service_speed": 20}, **WIND)
    assert "Heel from crowding" not in checks
    assert found["lacking"] == ["'Heel from crowding', for rules.crowding_moment is not given"]


def test_a_standard_of_the_file_may_use_the_new_names_or_take_them_for_itself(tmp_path):
    criteria = [{"name": "Roll", "value": "roll_angle", "at_most": "area_a"}]
    own = [{"name": "owner", "where": {"area_a": 12}, "criteria": criteria}]
    check = pds.deterministic(pds.load_ship(ship_file(tmp_path, standards=own, **WIND)), "owner", conditions=["ds"])
    assert (check.criteria[1].actual, check.criteria[1].required) == pytest.approx((12.6181, 12), abs=1e-4)
    with pytest.raises(InputError, match=r"nothing could fail.*wind\.profile is not given"):
        pds.deterministic(pds.load_ship(ship_file(tmp_path, standards=own)), "owner")


@pytest.mark.parametrize(("keel_area", "k"), [(0, 1), (35, 0.915), (500, 0.7)])
def test_bilge_keels_lessen_the_roll(tmp_path, keel_area, k):
    weather = judged(tmp_path, hull={"bilge": "round", "bilge_keel_area": keel_area}, **WIND)[1]
    assert weather["phi1"] == pytest.approx(12.6181 * k / 0.7, abs=1e-4)


def test_the_range_of_the_roll_formula_is_told(tmp_path):
    assert len(list(intact_code.outside_validity(21, 6, 9.1, 20))) == 3
    assert not list(intact_code.outside_validity(20.9, 6, 9, 19.9))
    found, _, _ = judged(tmp_path, "dl", **WIND)
    assert any("outside its range in dl (B/d is 4.17" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"hull": {"bilge": "shrap"}}, "hull.bilge"),
        ({"hull": {"bilge_keel_area": -1}}, "hull.bilge_keel_area"),
        ({"rules": {"service_speed": 0}}, "rules.service_speed"),
        ({"rules": {"main_vertical_zones": 0}}, "rules.main_vertical_zones"),
        ({"rules": {"intact_criteria": "log"}}, "rules.intact_criteria"),
        ({"loadings": [{"name": "A", "draught": 6, "gm": 1, "wind_profile": [[0, 0], [1, 1], [2, 2]]}]}, "simple loop"),
    ],
)
def test_bad_inputs_name_the_place(tmp_path, tables, words):
    run = floodline("intact", ship_file(tmp_path, **tables))
    assert (run.status, "ship.toml" in run.err, words in run.err) == (2, True, True)


def test_the_drawn_areas_are_the_measured_ones_and_an_older_case_draws_none(tmp_path):
    found, weather, _ = judged(tmp_path, **WIND)
    (case,) = found["cases"]
    drawn = {name: math.radians(Polygon(outline).area) for name, outline in weather_plot(case).areas.items()}
    assert drawn == pytest.approx({"a": weather["area_a"], "b": weather["area_b"]}, rel=2e-3)
    del case["weather"]
    assert weather_plot(case) is None


@pytest.mark.parametrize(("tables", "drawn"), [(WIND, True), ({}, False), ({"kg": 30, **WIND}, False)])
def test_the_plot_shows_the_areas_where_there_are_any(tmp_path, tables, drawn):
    path = tmp_path / "curves.svg"
    assert floodline("intact", ship_file(tmp_path, **tables), "--condition", "ds", "--plot", path).status == 0
    assert ("Area b" in path.read_text(encoding="utf-8")) == drawn
