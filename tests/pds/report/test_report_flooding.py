"""The files of one flooding in time, and its page in a headless browser."""

import html
import json

import numpy as np
import pytest
import shapely
from builders import csv_rows, floodline, room, write_ship
from staged_ship import MARKUP

import pds
from hydro.errors import InputError
from pds.documents.flooding_scene import played_document
from pds.documents.simulations import simulation_document
from pds.report.figures import figure_bytes
from pds.report.time_axis import time_axis

HOSTILE, HOLE = MARKUP + "$x^$", "=Wing@50,-10,1:0.5"
FILES = ["simulation.json", "history.csv", "events.csv", "passages.csv", "flooding.png", "flooding.html"]


@pytest.fixture(scope="module")
def ship_file(tmp_path_factory):
    """A box whose starboard wing floods the room beside it through a door."""
    rooms = [
        room("Aft", x=[0, 45]),
        room("=Wing", x=[45, 55], y=["hull", -4]),
        room(HOSTILE, x=[45, 55], y=[-4, "hull"]),
        room("Forward", x=[55, 100]),
    ]
    door = {"name": "<b>Door", "at": [50, -4, 0.5], "room": HOSTILE, "from_room": "=Wing", "width": 0.8, "height": 2}
    door |= {"leak_head": 1.0, "leak_ratio": 0.01, "collapse_head": 2.5}
    return write_ship(tmp_path_factory.mktemp("ship"), rooms=rooms, openings=[door])


@pytest.fixture(scope="module")
def simulation(ship_file):
    return pds.simulate(pds.load_ship(ship_file), holes=[HOLE])


@pytest.fixture(scope="module")
def document(simulation):
    return played_document(simulation)


def test_the_folder_agrees_with_what_is_printed(ship_file, tmp_path):
    run = floodline("simulate", ship_file, "--hole", HOLE, "--json", "--out", tmp_path, "--plot", tmp_path / "p.svg")
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted([*FILES, "p.svg"])
    stored = json.loads((tmp_path / "simulation.json").read_text())
    assert run.json.items() < stored.items()
    history = csv_rows(tmp_path / "history.csv")
    assert list(history[0])[6:] == [f"water.{HOSTILE}", "water.=Wing"]
    assert [float(row["water.=Wing"]) for row in history] == stored["water"]["=Wing"]
    assert [row["kind"] for row in csv_rows(tmp_path / "events.csv")] == ["opening_under", "door_collapses"]
    hole, door = csv_rows(tmp_path / "passages.csv")
    assert (hole["room"], door["collapse_head"]) == ("'=Wing", "2.5")
    assert (tmp_path / "flooding.html").read_bytes().decode() == pds.flooding_page(stored)


@pytest.mark.long
def test_a_flooding_in_which_nothing_happens_has_all_its_files(simulation, tmp_path):
    paths = pds.write_simulation(pds.simulate(simulation.ship, holes=["=Wing@50,-10,9:0.5"]), tmp_path / "new")
    assert [path.name for path in paths] == FILES
    assert paths[2].read_text(encoding="utf-8-sig").split() == ["seconds,kind,name"]


def test_a_bad_place_is_refused_before_the_work(ship_file, simulation, tmp_path):
    (tmp_path / "flooding.html").mkdir()
    for option, place, words in (
        ("--out", tmp_path, "a folder has this name"),
        ("--out", ship_file, "one of the input files"),
        ("--plot", tmp_path / "plot.txt", "PNG, SVG or PDF"),
    ):
        run = floodline("simulate", ship_file, "--damage", "no such", option, place)
        assert (run.status, words in run.err) == (2, True)
    with pytest.raises(InputError, match="a folder has this name"):
        pds.write_simulation(simulation, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["flooding.html"]


def test_another_document_is_refused(simulation):
    with pytest.raises(InputError, match="no flooding in time"):
        pds.plot_flooding({"A": 0.5})
    with pytest.raises(InputError, match="no drawings"):
        pds.flooding_page(simulation_document(simulation))


def test_a_door_is_shut_until_its_leak_head_and_leaks_until_it_collapses(document):
    scene = document["scene"]
    hole, door = scene["states"]
    assert hole == [(0.0, "under")]
    assert [state for _, state in door] == ["shut", "leaking", "collapsed"]
    heads = np.array(scene["rooms"][1]["levels"]) - np.array(scene["up"]) @ (50, -4, 0.5)
    assert np.interp(door[1][0], document["times"], heads) == pytest.approx(1.0, abs=0.01)
    assert door[2][0] == document["events"][-1]["seconds"]


def test_the_plot_draws_each_series_and_takes_names_as_text(document):
    figure = pds.plot_flooding(document)
    heel, _, _, water, _, s = figure.axes
    assert (list(heel.lines[0].get_ydata()), list(s.lines[0].get_ydata())) == (document["heel"], document["s"])
    assert list(water.lines[1].get_ydata()) == document["water"]["=Wing"]
    assert figure_bytes(figure, "svg").count(b"<i class") == 0


def test_the_time_axis_has_room_for_the_first_rush_and_for_a_late_loss():
    axis = time_axis({"times": [0, 2, 3000, 4000], "taken_in": [0, 5, 6, 9], "heel": [0, 0, 0, 40]})
    start, rush, late, end = axis.shares([0, 2, 3000, 4000])
    assert (start, end) == pytest.approx((0, 1))
    assert min(rush, end - late) > 0.05


def drawn_area(page, selector):
    path = page.get_attribute(selector, "d")
    return shapely.Polygon([tuple(map(float, point.split())) for point in path.strip("MZ").split("L")]).area


def test_the_page_plays_the_flooding(visit, document, simulation):
    page = visit(document, render=lambda shown: pds.flooding_page(shown).encode())
    assert page.locator("#section [data-state=shut]").count() == 1
    page.click("#events button:has-text('<b>Door collapses')")
    assert page.locator("#section [data-state=collapsed]").count() == 1

    seconds = document["events"][-1]["seconds"]
    heel, water = (np.interp(seconds, simulation.times, one) for one in (simulation.heel, simulation.water["=Wing"]))
    assert page.inner_text("#now-heel") == f"{heel:.1f}°"
    # The wing is 6 m of the box's 20, and has the same section all along.
    share = drawn_area(page, "#section [data-water='1']") / (0.3 * drawn_area(page, "#section .hull"))
    assert share == pytest.approx(water / document["capacities"]["=Wing"], rel=0.005)

    page.keyboard.press("Home")
    assert (page.inner_text("#clock"), page.locator("[data-water]").count()) == ("0.00 s", 0)
    page.select_option("#speed", "600")
    page.click("#play")
    page.wait_for_selector("#events li:last-child .past")
    assert page.locator("#rooms td:first-child").all_inner_texts() == ["=Wing", HOSTILE]
    assert page.locator(".injected").count() == 0


@pytest.mark.long
def test_the_player_fits_a_frame(browser, document):
    page = browser.new_page()
    text = html.escape(pds.flooding_page(document))
    page.set_content(f'<iframe sandbox="allow-scripts" width="1000" height="600" srcdoc="{text}"></iframe>')
    frame = page.frames[1]
    frame.wait_for_selector("body[data-ready]")
    assert frame.evaluate("document.querySelector('.transport').getBoundingClientRect().bottom") <= 600
    assert frame.evaluate("document.documentElement.scrollWidth") <= 1000
    page.close()
