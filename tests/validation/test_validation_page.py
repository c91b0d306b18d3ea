"""The validation page is current, its agreements hold, and its command changes only what it should."""

import re
from unittest.mock import patch

import numpy as np
import pytest
from shared_files import third_party_hull

from benchmarks.validation import factors, maxsurf, published, reference_ships, trends, weather
from benchmarks.validation import sofia as her_tables
from benchmarks.validation.command import PAGE, PARTS, Part, main
from benchmarks.validation.page import part
from hydro import InputError

pytestmark = pytest.mark.long

STALE = "run `python -m benchmarks validation`"
# A whole sweep is too slow here; `--check` does both.
SWEEPS = {"udeck": (1.6, 4.6, 6.1), "gm": (0.05, 0.635, 2.0)}
FIGURE = r"[\d.]+"


def on_page(name):
    return part(PAGE.read_text(encoding="utf-8"), name)


@pytest.mark.parametrize("name", [name for name, one in PARTS.items() if not one.files and name not in SWEEPS])
def test_tables_that_need_no_shared_files_are_current(name):
    assert on_page(name) == PARTS[name].calculate(), STALE


@pytest.mark.parametrize("name", SWEEPS)
def test_sweeps_are_current(name, monkeypatch):
    """Three values of A are recalculated. The rest are read from the page, and its verdicts must follow from them."""
    heading, _, printed = (line.strip("| ").split(" | ")[1:] for line in on_page(name).splitlines()[:3])
    curve = dict(zip(map(float, heading), map(float, printed), strict=True))
    found = getattr(trends, f"{name}_indices")(SWEEPS[name])
    assert found == pytest.approx([curve[value] for value in SWEEPS[name]], abs=5e-4), STALE

    monkeypatch.setattr(trends, f"{name}_indices", lambda values: [curve[round(value, 3)] for value in values])
    assert re.sub(FIGURE, "", PARTS[name].calculate()) == re.sub(FIGURE, "", on_page(name)), STALE


def test_dtmb_tables_are_current(shared):
    assert on_page("dtmb") == PARTS["dtmb"].calculate(shared / PARTS["dtmb"].files[0]), STALE


@pytest.mark.parametrize("name", [name for name in reference_ships.SHIPS if name != "cruise"])
def test_reference_ships_are_current(shared, name):
    row = " | ".join(reference_ships.row(shared / "ships" / f"{name}.toml"))
    assert f"| {row} |" in on_page("reference ships").splitlines(), STALE


@pytest.fixture(scope="module")
def sharif(shared):
    hull = third_party_hull("sharif_ship.igs")
    with patch("hydro.load_hull", return_value=hull):  # spares reading it again
        return maxsurf.load(*(shared / file for file in maxsurf.FILES))


@pytest.mark.xdist_group("third-party hulls")
def test_maxsurf_tables_are_current(sharif):
    assert on_page("maxsurf") == maxsurf.tables_of(*sharif), STALE


@pytest.mark.xdist_group("third-party hulls")
def test_maxsurfs_coefficients_differ_for_the_stated_causes(sharif):
    hull, (_, *afloat) = sharif
    assert len(afloat) == 5
    for one in afloat:
        listed, ours = one
        # Cb, Cw and Cp are printed to three decimals, and the areas may differ as the volumes do, by 0.3 %.
        rounding = 5e-4 / listed["cb"] + 5e-4 / listed["cw"]
        assert one.implied_dip == pytest.approx(maxsurf.fins(hull)[1], abs=rounding * (ours.draught + one.implied_dip))
        # The waterline's length cancels in this ratio.
        assert ours.cp / ours.cw == pytest.approx(listed["cp"] / listed["cw"], rel=0.003)


@pytest.fixture(scope="module")
def cargo_ship(shared, sofia):
    if reason := PARTS["sofia"].lacks(shared):
        pytest.skip(reason)
    with patch("pds.load_ship", return_value=sofia):  # spares reading her again
        return her_tables.compare(*(shared / file for file in her_tables.FILES))


def test_sofias_tables_are_current(cargo_ship):
    assert on_page("sofia") == her_tables.tables_of(cargo_ship), STALE


def test_sofia_agrees_with_her_published_tables(cargo_ship):
    upright = cargo_ship.hydrostatics
    # Shell plating would add up to 1 % to the moulded hull.
    assert all(-1 < her_tables.per_cent(pair) < 0 for pair in upright["volume"])
    assert all(
        abs(her_tables.per_cent(pair)) < 1 for key in ("lcb", "kb", "waterplane_area", "kmt") for pair in upright[key]
    )
    # Her loading's own sheets allow 0.05 m in GM and GZ.
    levers = [cargo_ship.gm, *cargo_ship.gz, *(pair for row in cargo_ship.kn.values() for pair in row)]
    assert max(abs(pair.difference) for pair in levers) < 0.05
    assert [her_tables.per_cent(hold) for hold in cargo_ship.holds] == pytest.approx([0, 0], abs=1)
    # Tanks are compared in total, within the usual 2 % for structure, for some meshes are not the tabulated tank.
    assert len(cargo_ship.tanks) == 50
    published = sum(float(tank.printed) for tank in cargo_ship.tanks)
    assert sum(tank.ours for tank in cargo_ship.tanks) == pytest.approx(published, rel=0.02)


def test_sofia_agrees_with_her_approved_weather_criterion(shared, sofia):
    if reason := PARTS["weather sofia"].lacks(shared):
        pytest.skip(reason)
    with patch("pds.load_ship", return_value=sofia):
        found = weather.sofias_loadings(*(shared / file for file in weather.FILES))
    assert on_page("weather sofia") == weather.table_of(found), STALE
    assert [her_tables.per_cent(pair) for pair in found[weather.ROLL].values()] == pytest.approx([0] * 3, abs=0.5)
    # The assumed opening goes under at the approved angle only in loading 3.
    to_opening = found[weather.AREA_B_TO_OPENING]["Loading 3"]
    areas = [*found[weather.AREA_A].values(), *found[weather.AREA_B].values(), to_opening]
    assert [pair.difference for pair in areas] == pytest.approx([0] * 7, abs=0.005)


@pytest.mark.parametrize(
    "pairs", [factors.required_indices, factors.partial_draughts, factors.penetrations, weather.worked_box]
)
def test_figures_round_to_the_printed_ones(pairs):
    found = list(pairs())
    assert len(found) >= 4
    for pair in found:
        assert f"{pair.ours:.{len(pair.printed.partition('.')[2])}f}" == pair.printed, pair.label


def test_weighted_indices_agree_within_the_rounding_of_their_partials():
    napa, yacht = factors.weighted_indices()
    assert abs(napa.difference) <= 5e-6 + 5e-6
    assert abs(yacht.difference) <= 5e-5 + 5e-6


def test_s_agrees_within_the_rounding_of_the_heel():
    ends = (factors.survival_factors(way * published.HEEL_ROUNDING) for way in (1, -1))
    for low, high in zip(*ends, strict=True):
        assert low.ours <= float(low.printed) <= high.ours


def verdicts(found):
    return [trend.agrees for trend in found]


def test_udeck_trends_can_be_met_and_missed():
    heights = np.array(published.UDECKS)
    assert verdicts(trends.udeck_trends(heights, -((heights - 5.6) ** 2))) == [True, True]
    assert verdicts(trends.udeck_trends(heights, heights**2)) == [False, False]


def test_gm_trends_can_be_met_and_missed():
    gms = np.array(trends.GMS)
    assert verdicts(trends.gm_trends(gms, 0.5 * gms, 0.45)) == [True, True, True]
    assert verdicts(trends.gm_trends(gms, np.tanh(2 * gms), 0.45)) == [True, False, False]
    assert verdicts(trends.gm_trends(gms, 1 - 0.5 * gms, 0.55)) == [False, True, False]


def text(own, foreign):
    return (
        f"Before ±\n<!-- generated: own -->\n\n{own}\n\n<!-- end: own -->\nBetween\n"
        f"<!-- generated: foreign -->\n\n{foreign}\n\n<!-- end: foreign -->\nAfter\n"
    )


SMALL = {"own": Part(lambda: "new"), "foreign": Part(lambda path: path.read_text(), ["figure.txt"])}


@pytest.fixture
def page(tmp_path):
    (tmp_path / "figure.txt").write_text("read")
    (tmp_path / "page.md").write_text(text("old", "kept"), encoding="utf-8")
    return tmp_path / "page.md"


def test_check_fails_on_a_stale_page_until_it_is_rewritten(page, capsys):
    folder = ["--shared", str(page.parent)]
    assert main([*folder, "--check"], page, SMALL) == 1
    assert "stale: own, foreign" in capsys.readouterr().out
    assert page.read_text(encoding="utf-8") == text("old", "kept")
    assert main(folder, page, SMALL) == 0
    assert page.read_text(encoding="utf-8") == text("new", "read")
    assert main([*folder, "--check"], page, SMALL) == 0


def test_without_the_shared_folder_its_tables_are_left_and_named(page, capsys):
    assert main(["--shared", str(page.parent / "absent")], page, SMALL) == 0
    assert page.read_text(encoding="utf-8") == text("new", "kept")
    assert "foreign: not recalculated" in capsys.readouterr().out


@pytest.mark.parametrize("marker", ["<!-- generated: foreign -->", "<!-- end: own -->"])
@pytest.mark.parametrize("times", [0, 2])
def test_a_page_with_broken_markers_is_not_touched(page, capsys, marker, times):
    broken = text("old", "kept").replace(marker, marker * times)
    page.write_text(broken, encoding="utf-8")
    assert main(["--shared", str(page.parent)], page, SMALL) == 2
    assert marker in capsys.readouterr().err
    assert page.read_text(encoding="utf-8") == broken


def test_a_failed_calculation_writes_nothing(page, capsys):
    def refuse():
        raise InputError("the hull is damaged")

    assert main([], page, SMALL | {"foreign": Part(refuse)}) == 2
    assert "the hull is damaged" in capsys.readouterr().err
    assert page.read_text(encoding="utf-8") == text("old", "kept")
