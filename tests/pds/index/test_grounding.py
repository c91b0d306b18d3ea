"""Bottom breaches against MARPOL's table, closed forms and exact booleans, and results that show no verdict."""

import json
import re
import zipfile
from unittest.mock import patch

import numpy as np
import pytest
from builders import block, box, build_ship, catamaran, conditions, csv_rows, floodline, holds, room, wigley, write_ship
from pdf_text import extracted

import pds
from benchmarks.validation.grounding import opened_tanks
from damage.rooms.regions import box_solid
from hydro import InputError
from pds.rules.bottom_densities import VARIABLES, BottomDensities, areas, quantiles
from pds.subdivision import floors
from pds.subdivision.bottom_sampling import BottomScale, sample_bottom
from pds.subdivision.floors import GRID

EVEN = [[0, 1], [1, 1]]
POINT = [[0, 1], [1e-6, 1]]
ROOMS = [
    room("Bottom", x=[0, 100], z=["hull", 1]),
    *(room(f"Hold {n}", x=[25 * n, 25 * n + 25], z=[1, "hull"]) for n in range(4)),
]
JUDGEMENT = re.compile(r"complies|comply|\bfails\b|not met|\bR =|required index|margin A", re.IGNORECASE)


@pytest.fixture(scope="module", autouse=True)
def coarse_grid():
    """It is quicker, and as exact for boxes with their sides at whole metres."""
    with patch.object(floors, "GRID", (200, 20)):
        yield


def opened(ship, count=20_000):
    return {row.room: row.probability for row in pds.grounding_index(ship, count).by_room}


def test_against_marpols_pb():
    """The table is within 0.0007 of the densities, and that is more than the error of 100,000 breaches."""
    pairs = list(opened_tanks())
    assert [pair.difference for pair in pairs] == pytest.approx([0.0] * 7, abs=0.001)


@pytest.mark.parametrize("name", VARIABLES)
def test_imos_densities_have_an_area_of_one(name):
    assert areas(getattr(BottomDensities(), name)).sum() == pytest.approx(1.0, abs=2e-4)


def test_quantiles_skip_a_gap_and_follow_a_falling_line():
    density = ((0, 3), (0.2, 3), (0.2, 0), (0.6, 0), (0.6, 3), (1, 0))
    assert quantiles(density, np.array([0, 0.25, 0.5, 0.875, 1])) == pytest.approx([0, 0.1, 0.6, 0.8, 1])


@patch.object(floors, "GRID", GRID)
def test_curved_and_stepped_rooms_open_as_exact_booleans_say(tmp_path):
    notch = {"x": [30, 50], "y": [-1, 1], "z": ["hull", 2]}
    rooms = [
        room("Bilge", x=[55, 95], y=[0.7, "hull"]),
        room("Saddle", x=[10, 55], subtract=[notch]),
        room("Peak", x=[95, 100]),
    ]
    ship = build_ship(tmp_path, wigley(16, 8), rooms=rooms)
    deepest, scale = ship.conditions["ds"].loading.waterplane, BottomScale(0, 100, -5, 10, 10)
    sample = sample_bottom(ship.arrangement, deepest, ship.grounding, scale, 400, 0)
    ours, exact = [], []
    for number, (aft, forward, starboard, port, top) in zip(sample.numbers, np.array(sample.breaches).T, strict=True):
        breach = box_solid(np.array([[aft, starboard, -1], [forward, port, top]]))
        for place, one in enumerate(ship.arrangement.rooms):
            ours.append(bool(sample.floodings[number] >> place & 1))
            exact.append((one.solid.manifold ^ breach).volume() > 1e-4)
    ours, exact = np.array(ours), np.array(exact)
    assert exact.sum() > 150
    assert not (exact & ~ours).any()
    assert (ours & ~exact).sum() < 0.03 * exact.sum()


@patch.object(floors, "GRID", (1000, 4))  # a slope counts by its lowest point in each cell
def test_a_breach_follows_a_raked_keel_and_ends_at_the_waterline(tmp_path):
    """The keel rises from z = 0 at the bow to 8 m at the stern, and leaves the water at x = 37.5 m."""
    hull = box()
    hull[:, :, 2] = np.where(hull[:, :, 2] == 0, 8 - 0.08 * hull[:, :, 0], 10)
    rooms = [
        room("Overhang", x=[0, 35]),
        room("Dry", x=[35, 50], z=[5.5, "hull"]),
        room("Hold", x=[75, 100], z=[2, 10]),
    ]
    densities = {"along": EVEN, "length": POINT, "penetration": [[0, 1], [0.2, 1]], "depth": 10}
    result = pds.grounding_index(build_ship(tmp_path, hull, rooms=rooms, grounding=densities), 20_000)
    assert result.struck / result.breaches == pytest.approx(0.625, abs=0.003)
    # The hold's floor is from 0 to 2 m above the keel, so half the breaches under it reach it.
    assert [(row.room, row.probability) for row in result.by_room] == [
        ("Hold", pytest.approx(0.125 / 0.625, abs=0.004))
    ]


def test_an_inner_bottom_above_the_waterline_keeps_marpols_pb(tmp_path):
    """PBz is 0.835 at 0.15 D. She floats with the bottom open, and sinks with the hold open too."""
    rooms = [room("Bottom", z=["hull", 3]), room("Hold", z=[3, "hull"])]
    ship = build_ship(tmp_path, box(depth=20), rooms=rooms, conditions=conditions(2.5))
    assert pds.grounding_index(ship, 5000).attained == pytest.approx(0.835, abs=0.002)


@pytest.mark.parametrize("keel", [-3.0, 3.0])
def test_the_depth_does_not_depend_on_the_origin(tmp_path, keel):
    ship = build_ship(tmp_path, block((0, 100), (-10, 10), (keel, keel + 10)), conditions=conditions(keel + 5))
    assert pds.grounding_index(ship, 100).scale.depth == pytest.approx(10)


def test_a_dome_under_the_bow_adds_nothing_to_the_depth(tmp_path):
    ship = build_ship(tmp_path, np.concatenate([box(), block((90, 98), (-2, 2), (-3, 1))]))
    assert pds.grounding_index(ship, 100).scale.depth == pytest.approx(10)


def test_breaches_between_two_hulls_or_beside_a_skeg_are_left_out(tmp_path):
    densities = {"width": POINT, "length": POINT, "along": EVEN}
    twin = build_ship(tmp_path / "twin", catamaran(), rooms=[room("Port", y=[0, "hull"])], grounding=densities)
    result = pds.grounding_index(twin, 20_000)
    assert result.struck / result.breaches == pytest.approx(12 / 20, abs=0.003)
    assert result.by_room[0].probability == pytest.approx(0.5, abs=0.003)

    hull = np.concatenate([block((0, 100), (-10, 10), (1, 10)), block((0, 20), (-1, 1), (0, 2))])
    skeg = build_ship(tmp_path / "skeg", hull, grounding=densities | {"penetration": [[0, 1], [0.05, 1]]})
    assert pds.grounding_index(skeg, 20_000).struck / 20_000 == pytest.approx(0.8 + 0.2 * 0.1, abs=0.003)


def test_across_runs_from_starboard_and_depth_scales_the_penetration(tmp_path):
    rooms = [room("Port", y=[1, "hull"]), room("Starboard", y=["hull", -1], z=[1, "hull"])]
    densities = {"across": [[0, 1], [0.4, 1]], "width": POINT, "penetration": EVEN, "depth": 4}
    assert opened(build_ship(tmp_path, rooms=rooms, grounding=densities)) == {
        "Starboard": pytest.approx(0.75, abs=0.002)
    }


def test_the_index_and_its_interval_against_a_closed_form(tmp_path):
    """She sinks if the one hold is opened, which a quarter of the breaches do."""
    rooms = [room("Bottom", z=["hull", 1.5], permeability=0.1), room("Hold", z=[1.5, "hull"])]
    ship = build_ship(tmp_path, rooms=rooms, grounding={"penetration": [[0, 1], [0.2, 1]]})
    result = pds.grounding_index(ship, 3000, seed=1)
    low, high = result.interval
    assert low <= 0.75 <= high < low + 0.01
    assert [band.loss for band in result.by_penetration] == pytest.approx([0] * 7 + [0.05, 0.1, 0.1], abs=0.004)
    assert [damage.rooms for damage in result.costliest()] == [("Bottom", "Hold")]
    assert pds.grounding_index(ship, 3000, seed=1).attained == result.attained


def test_a_ship_that_survives_every_breach_still_has_an_interval(tmp_path):
    path = write_ship(tmp_path, rooms=holds([0, 50, 100], 0.05))
    assert pds.grounding_index(pds.load_ship(path), 1000).interval == pytest.approx((0.997, 1.0))
    run = floodline("run", path, "--hazard", "grounding", "--breaches", 1000)
    assert "Every damage has s = 1." in run.out


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grounding")
    path = write_ship(folder, rooms=ROOMS)
    run = floodline("run", path, "--hazard", "grounding", "--breaches", 2000, "--out", folder, "--format", "xlsx")
    assert run.status == 0, run.err
    (folder / "console.txt").write_text(run.out + run.err, encoding="utf-8")
    return folder


def says_that_no_rule_judges(text):
    text = " ".join(text.split())
    return "no rule" in text.lower() and "tankers" in text and not JUDGEMENT.search(text)


def test_no_output_shows_a_judgement(folder):
    texts = {name: (folder / name).read_text(encoding="utf-8") for name in ("console.txt", "cases.csv", "report.html")}
    texts["report.html"] = re.sub(r"base64,[^\"]+", "", texts["report.html"])
    with zipfile.ZipFile(folder / "cases.xlsx") as book:
        texts["cases.xlsx"] = book.read("xl/sharedStrings.xml").decode()
    assert [name for name, text in texts.items() if not says_that_no_rule_judges(text)] == []
    stored = pds.load_result(folder / "result.json")
    assert sum(float(row["cost"]) for row in csv_rows(folder / "cases.csv")) == pytest.approx(1 - stored["A"])


def test_the_reports_are_rebuilt_from_the_stored_result(folder, tmp_path):
    pytest.importorskip("typst")
    assert floodline("report", folder, "--out", tmp_path, "--format", "pdf").status == 0
    assert (tmp_path / "report.html").read_bytes() == (folder / "report.html").read_bytes()
    assert says_that_no_rule_judges(extracted((tmp_path / "report.pdf").read_bytes()))


def test_the_json_withholds_the_verdict(folder):
    arguments = ("--method", "sampled", "--hazard", "grounding", "--breaches", 500, "--json", "--strict")
    run = floodline("run", folder / "ship.toml", *arguments, "--set", "grounding.width=[[0, 1], [0.1, 1]]")
    found = run.json
    assert (run.status, found["verdict"], found["compliant"], found["own_densities"]) == (
        1,
        "withheld",
        False,
        ["width"],
    )
    assert found["A_interval"][0] < found["A"] < found["A_interval"][1]
    assert not {"R", "requirements", "index_compliant"} & found.keys()
    assert says_that_no_rule_judges(found["note"])
    assert "the user's own: width" in found["note"]


@pytest.mark.parametrize(
    "change", [{"verdict": "complies"}, {"compliant": True}, {"A": 0.123}, {"hazard": "collision"}]
)
def test_an_altered_result_is_refused(folder, tmp_path, change):
    (tmp_path / "result.json").write_text(json.dumps(pds.load_result(folder / "result.json") | change))
    assert floodline("report", tmp_path).status == 2


def test_what_belongs_to_the_rules_is_refused(folder):
    for option, value, remedy in (("--method", "zonal", "--method sampled"), ("--standard", "marpol", "deterministic")):
        run = floodline("run", folder / "ship.toml", "--hazard", "grounding", option, value)
        assert (run.status, remedy in run.err) == (2, True)
    with pytest.raises(InputError, match="plot_losses"):
        pds.plot_sfac(folder / "result.json")
    with pytest.raises(InputError, match="has no stages"):
        pds.records(folder / "result.json", "stages")
    pytest.importorskip("typst")
    assert "Ask for pdf" in floodline("report", folder, "--format", "booklet").err


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"length": [0, 1]}, "grounding.length: give two or more points"),
        ({"length": [[0, 1], [30, 1]]}, "grounding.length: point 2 lies at 30. Give a fraction"),
        ({"width": [[0, 1], [1, -1]]}, "grounding.width: point 2 has a density of -1"),
        ({"along": [[0.5, 1], [0.2, 1]]}, "List the points by rising fraction"),
        ({"across": [[0, 0], [1, 0]]}, "there is no area under it"),
        ({"penetraton": EVEN}, "penetration"),
        ({"depth": 0}, "grounding.depth"),
        ({"across": [[0.49, 1], [0.51, 1]], "width": POINT}, "none of the 100 breaches strikes the hull"),
    ],
)
def test_bad_densities_name_the_file_the_place_and_the_remedy(tmp_path, table, words):
    path = write_ship(tmp_path, catamaran(), grounding=table)
    run = floodline("run", path, "--hazard", "grounding", "--breaches", 100)
    assert (run.status, words in run.err, "ship.toml" in run.err) == (2, True, True), run.err
