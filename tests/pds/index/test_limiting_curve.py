"""The envelope of all limits and the loadings' margins, against wall-sided formulas and separate runs."""

import csv
import itertools
import math

import numpy as np
import pytest
from builders import box, conditions, floodline, holds, room, write_ship
from wall_sided import wall_sided_area

import pds
from pds.documents import as_read_back
from pds.documents.limits import limit_document
from pds.documents.schema.limit import StoredLimit
from pds.index.envelope import Limit, Subdivision, envelope, joined, named
from pds.index.stations import Station
from pds.report.figures.limit import plot_limit
from pds.standards.gm_window import GMWindow
from pds.standards.intact_limit import intact_limit
from pds.standards.standard_limit import StandardLimit

ROOMS = holds(np.linspace(0, 100, 11).tolist())
TANKS = [{"room": "Tank", "density": 1.025, "fill": 0.5}]
LOADINGS = [
    {"name": "Slack", "draught": 5.73, "gm": 1.0, "tanks": TANKS},
    {"name": "Tender", "draught": 5.73, "gm": 0.1},
    {"name": "Deep", "draught": 6.2, "gm": 1.0},
    {"name": "Trimmed", "draught": 5.73, "trim": 0.51, "gm": 1.0},
    {"name": "Listing", "weights": [{"mass": 5873.25, "at": [50, 0.6, 3.3]}]},
]


def narrow_box(folder, **tables):
    return write_ship(folder, box(100, 10, 14), **{"rooms": ROOMS, "conditions": conditions(6, 5.5, gm=1)} | tables)


def least_for_area(draught):
    return (0.055 - wall_sided_area(30, 0, 100 / 12 / draught)) / (1 - math.cos(math.radians(30)))


def own_standard(*criteria, **keys):
    return {"standards": [{"name": "own", "criteria": list(criteria), **keys}], "deterministic": {"standards": ["own"]}}


def traced(path):
    """With the file's GMs standing for the limit of the index, which saves its search."""
    ship = pds.load_ship(path)
    return envelope(ship, dict.fromkeys(ship.conditions, "held"), StandardLimit(ship, "is-2008"), 1)


@pytest.mark.parametrize("guess", [1, 400, 1234, 1240, 8000])
@pytest.mark.parametrize("shape", [float, np.sign, lambda margin: min(margin, 0.0), lambda margin: margin**3])
def test_a_narrow_range_is_found_from_any_guess_however_the_margins_run(guess, shape):
    window = GMWindow(lambda gm: {("heel", 0): shape(gm - 1234), ("roll", 0): shape(1250 - gm)}, 1, 9000)
    assert (window.least(guess), window.greatest(1234)) == ((1234, "heel"), (1250, "roll"))


def test_margins_lead_to_the_limit_in_few_trials():
    tried = []
    window = GMWindow(lambda gm: tried.append(gm) or {("area", 0): math.sqrt(gm / 1233.4) - 1}, 1, 9000)
    assert (window.least(1200).millimetres, len(tried) <= 5) == (1234, True)


def test_criteria_that_exclude_each_other_give_no_limit():
    assert GMWindow(lambda gm: {("heel", 0): gm - 900, ("roll", 0): 899 - gm}, 1, 9000).least(50).gm is None
    both = joined(named({"damage": Limit(2.0, "index"), "intact": Limit(0.5, "area", 1.5, "roll")}))
    assert both == Limit(None, "no GM meets both damage: index (from 2.000 m) and intact: roll (up to 1.500 m)")


def test_the_line_of_solas_joins_gms_that_meet_every_regulation():
    ends = {"damage": (1.0, 2.0, 2.0), "regulation 9": (2.0, 1.0, None)}
    lines = Subdivision(
        {
            name: {at: Limit(gm, "s") for at, gm in zip(("dl", "dp", "ds"), own, strict=True)}
            for name, own in ends.items()
        }
    )
    light, deep = (Station(place, 0.0, (0.0,), 0.0) for place in (0.5, 1.5))
    assert ([one.gm for one in lines.own(light).values()], lines.together(light).gm) == ([1.5, 1.5], 2.0)
    assert lines.together(deep) == Limit(None, "regulation 9: s, which no GM meets")


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curve")
    rooms = [*holds([0, 10, 20, 30, 40]), room("Tank", x=[40, 50], z=[0, 4])]
    rooms += [room("Above", x=[40, 50], z=[4, 14]), *(room(f"Fore {x}", x=[x, x + 10]) for x in range(50, 100, 10))]
    path = narrow_box(folder, rooms=rooms, loadings=LOADINGS, rules={"bottom_damage": False})
    files = "--out", folder / "curve.csv", "--plot", folder / "curve.svg"
    return folder, floodline("limit-gm", path, "--json", *files).json


def test_a_loading_has_the_margin_of_its_fluid_gm(loaded):
    slack, tender, *_ = loaded[1]["loadings"]
    fluid, least = 1.0 - slack["free_surface"], least_for_area(5.73)
    assert slack["free_surface"] == pytest.approx(10 * 10**3 / 12 / 5730)
    assert (slack["status"], tender["status"]) == ("within", "fails")
    assert fluid - least - 0.00101 <= slack["margin"] <= fluid - least
    assert slack["greatest_kg"] - slack["kg"] == pytest.approx(slack["margin"])
    assert tender["margin"] == pytest.approx(0.1 - least, abs=0.00101)


def test_no_margin_is_given_that_the_curve_cannot_back(loaded):
    _, _, deep, trimmed, listing = loaded[1]["loadings"]
    assert [(one["status"], one["margin"]) for one in (deep, trimmed)] == [("not covered", None)] * 2
    assert ("5.500 to 6.000 m" in deep["note"], "further_trims" in trimmed["note"]) == (True, True)
    assert (listing["gm"] > listing["least_gm"], listing["status"], listing["margin"]) == (True, "fails", None)


def test_the_document_is_stored_drawn_and_tabled(loaded):
    folder, document = loaded
    StoredLimit.model_validate(document)
    assert any("wind.profile is not given" in item for item in document["envelope_not_checked"])
    rows = list(csv.DictReader((folder / "curve.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["gm"]) for row in rows] == [one["gm"] for one in (*document["envelope"], *document["loadings"])]
    assert (folder / "curve.svg").read_text("utf-8").count('id="envelope"') == 2


def test_a_lacking_input_stays_with_the_table_and_the_plot(loaded):
    folder, document = loaded
    (lacking,) = document["envelope_lacking"]
    assert {row["lacking"] for row in csv.DictReader((folder / "curve.csv").read_text("utf-8-sig").splitlines())} == {
        lacking
    }
    assert f"NOT CHECKED: {lacking}" in " ".join(plot_limit(document).axes[0].get_title("left").split())


def test_more_wind_after_damage_than_the_index_had_is_not_covered(tmp_path):
    low, high = ([[0, 0], [100, 0], [100, top], [0, top]] for top in (10, 16))
    loadings = [
        {"name": "Same", "draught": 5, "gm": 2, "wind_profile": low},
        {"name": "Stacked", "draught": 5, "gm": 2, "wind_profile": high, "intact_criteria": "timber"},
    ]
    rules = {"ship_type": "passenger", "persons": 30, "survival_craft_moment": 0, "bottom_damage": False}
    systems = [{"name": "Steering", "sets": [["R1"], ["R9"]]}]
    tables = {"conditions": conditions(5, 5), "wind": {"profile": low}, "loadings": loadings, "systems": systems}
    path = write_ship(tmp_path, rooms=ROOMS, rules=rules, **tables)
    document = limit_document(pds.limiting_gm(pds.load_ship(path), hold=["ds", "dp", "dl"]))
    same, stacked = document["loadings"]
    assert (same["status"], stacked["status"], stacked["margin"]) == ("within", "not covered", None)
    assert f"from {120 * 500 * 5 / 9806:.1f} to {120 * 1100 * 8 / 9806:.1f} t m" in stacked["note"]
    assert any("timber" in note for note in document["envelope_notes"])
    assert any(item.startswith("regulation 8-1 along the curve") for item in document["envelope_not_checked"])


@pytest.mark.long
def test_a_standard_governs_where_separate_runs_say_and_the_released_curve_leaves_it_out(tmp_path):
    damages = [{"name": "side", "length": 5, "depth": 5, "compartments": 1}]
    tables = own_standard({"name": "GM", "value": "upright_gm", "at_least": 0.9}, damages=damages)
    tables["rooms"] = holds([0, 8, 20, 40, 65, 80, 92, 100])
    path = narrow_box(tmp_path, **tables)
    document = as_read_back(limit_document(pds.limiting_gm(pds.load_ship(path))))
    assert all(point["gm"] == max(point["damage_gm"], point["intact_gm"]) < 0.9 for point in document["curve"])
    for point in document["envelope"][::4]:
        trials = [{"name": f"L{mm}", "draught": point["draught"], "gm": point["gm"] - mm / 1000} for mm in (0, 1)]
        ship = pds.load_ship(narrow_box(tmp_path, loadings=trials, **tables))
        met = [
            all(one.met for one in pds.deterministic(ship, "own", conditions=[name]).cases) for name in ship.loadings
        ]
        assert (point["governed_by"], met) == ("own: GM", [True, False])


@pytest.mark.long
def test_an_upper_limit_is_found_and_no_straight_line_is_too_low(tmp_path):
    arch = {"name": "Arch", "value": "upright_gm", "at_least": "2 - 2 * (draught - 5.75) * (draught - 5.75)"}
    found = traced(narrow_box(tmp_path, **own_standard(arch, {"name": "Stiff", "value": "gm", "at_most": 2.5005})))
    assert {point.limit[2:] for point in found.points} == {(2.5, "own: Stiff")}
    draughts, gms = zip(*((point.station.draught, point.limit.gm) for point in found.points), strict=True)
    fine = np.linspace(5.5, 6, 201)
    assert np.max(2 - 2 * (fine - 5.75) ** 2 - np.interp(fine, draughts, gms)) < 0.0011
    assert all(low < high for low, high in itertools.pairwise(draughts))


@pytest.mark.long
def test_regulation_9_joins_the_curve_without_being_asked(tmp_path):
    path = write_ship(tmp_path, rooms=holds([0, 10, 20, 35, 50, 65, 80, 90, 100]), conditions=conditions(4, gm=0.06))
    point = traced(path).points[-1]
    least = point.components["regulation 9"].gm
    assert point.limit.gm >= least > 0.06
    for gm, met in ((least, True), (least - 0.001, False)):
        result = pds.attained_index(pds.load_ship(path).with_gm({"ds": gm, "dp": 6, "dl": 6}))
        assert [need.met for need in result.requirements if need.regulation == "9.8"] == [met]


def test_the_weather_criterion_sets_the_intact_limit_to_the_millimetre(tmp_path):
    path = narrow_box(tmp_path, wind={"profile": [[0, 0], [100, 0], [100, 20], [0, 20]]})
    ship = pds.load_ship(path)
    limit = intact_limit(ship, 6.0, 0.0)
    at, below = (pds.intact(ship.with_gm({"ds": limit.gm - less}), conditions=["ds"]).cases[0] for less in (0, 0.001))
    assert (at.met, below.met, below.governing.name) == (True, False, limit.criterion)
    assert limit.criterion.startswith("Weather")


@pytest.mark.long
def test_what_no_gm_meets_gives_no_limit_and_what_cannot_be_applied_is_named(tmp_path):
    tables = own_standard({"name": "Shallow", "value": "draught", "at_most": 5.9})
    tables["deterministic"]["standards"].append("stockholm")
    loadings = [{"name": "Full", "draught": 5.95, "gm": 1.0}]
    document = limit_document(pds.limiting_gm(pds.load_ship(narrow_box(tmp_path, loadings=loadings, **tables))))
    assert all((point["gm"] is None) == (point["draught"] > 5.9) for point in document["envelope"])
    assert document["envelope"][-1]["governed_by"] == "own: Shallow, which no GM meets"
    assert (document["loadings"][0]["status"], document["loadings"][0]["margin"]) == ("not covered", None)
    assert "the standard stockholm: no room above" in document["envelope_not_checked"][0]
    assert any("No limit" in text.get_text() for text in plot_limit(document).legends[0].texts)
