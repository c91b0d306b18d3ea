"""Holes, names of damages and the sizes of openings, as users type them."""

import re

import pytest
import xlsxwriter
from builders import ROOT, floodline, write_ship

import pds
from damage.rooms.arrangement import OpeningSize

HOLE = ("--hole", "R3@50,0,0:1")
DOOR = {"name": "Door", "from_room": "R3", "room": "R2", "at": [40, 0, 1]}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write_ship(tmp_path_factory.mktemp("box"), openings=[DOOR])


def assert_refused(run, *words):
    assert (run.status, run.out) == (2, "")
    for word in words:
        assert word in run.err


@pytest.mark.parametrize(
    ("arguments", "place", "remedy"),
    [
        ((), "one way in", "Give either holes or"),
        ((*HOLE, "--damage", "SDSP1.1.1"), "one way in", "Give either holes or"),
        (("--hole", "R3"), "'R3'", "ROOM@X,Y,Z:AREA"),
        (("--hole", "R3@50,0,0:0,5"), "R3@50,0,0:0,5", "decimal points"),
        (("--hole", "R3@50,0:1"), "R3@50,0:1", "ROOM@X,Y,Z:AREA"),
        ((*HOLE, "--hole", "R33@50,0,0:1"), "hole 2", "R3'"),
        (("--hole", "R3@10,0,0:1"), "x 40.00 to 60.00", "Give a point on"),
        (("--hole", "R3@50,0,0:-1"), "hole 1", "area"),
        (("--hole", "R3@50,0,0:nan"), "hole 1", "area"),
        (("--hole", "R3@nan,0,0:1"), "hole 1", "place"),
        (("--hole", "R3@50,0,0:5000"), "hole 1", "Give it in m²"),
        (("--damage", "R3"), "'R3'", "DS/SDSP3-4.1.1"),
        (("--damage", "SDSP9.1.1"), "5 zones", "cases.csv"),
        (("--damage", "SDSP2.7.1"), "barriers up to 1", "cases.csv"),
        (("--damage", "DL/SDSP2.1.1", "--condition", "ds"), "is at dl", "Leave out one"),
        ((*HOLE, "--condition", "dx"), "dx", "ds"),
        ((*HOLE, "--shut", "Dor"), "'Dor'", "Door"),
    ],
)
def test_bad_holes_and_names(path, arguments, place, remedy):
    assert_refused(floodline("simulate", path, *arguments), "ship.toml", place, remedy)


@pytest.mark.parametrize(
    ("option", "value"), [("until", 0), ("until", "nan"), ("until", 1e9), ("discharge", 60), ("tolerance", 1)]
)
def test_bad_numbers(path, option, value):
    assert_refused(floodline("simulate", path, *HOLE, f"--{option}", value), f"{option} is", "Give")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"width": 0.9}, "both width and height"),
        ({"width": 0.9, "height": 2, "area": 1}, "not both"),
        ({"width": 900, "height": 2000}, "width"),
        ({"area": 0}, "area"),
        ({"discharge": 1.2}, "discharge"),
        ({"leak_ratio": 2.5}, "leak_ratio"),
        ({"leak_head": -1}, "leak_head"),
        ({"leak_head": 3, "collapse_head": 2}, "check both"),
        ({"colapse_head": 2}, "collapse_head"),
    ],
)
def test_bad_keys(tmp_path, keys, words):
    run = floodline("simulate", write_ship(tmp_path, openings=[DOOR | keys]), *HOLE)
    assert_refused(run, "ship.toml", "Door", words)


def test_the_manual_names_every_key(path):
    page = (ROOT / "docs/reference/commands.md").read_text(encoding="utf-8").partition("## `simulate`")[2]
    found = floodline("simulate", path, *HOLE, "--json").json
    assert {*found, *found["passages"][0], *found["events"][0]} - set(re.findall(r"`(\w+)`", page)) == set()


def openings_of(folder, openings):
    return pds.load_ship(write_ship(folder, openings=openings)).arrangement.openings


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("header", "sizes"),
    [
        ("width;height;discharge;leak_head;leak_ratio;collapse_head", [0.9, 2, 0.7, 0.5, 0.03, 2.5]),
        ("Clear width (mm);Height (mm);Cd;Hleak (m);Aratio (%);Hcoll (m)", [900, 2000, 0.7, 0.5, 3, 2.5]),
    ],
)
def test_sizes_from_a_table(tmp_path, suffix, header, sizes):
    rows = [
        f"Name;From;To;X (m);Y (m);Z (m);Area (m2);{header}".split(";"),
        ["Door", "R3", "R2", 40, 0, 1, "", *sizes],
        ["Vent", "", "R3", 50, 5, 10, 0.2, *[""] * 6],
    ]
    (tmp_path / "openings.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    with xlsxwriter.Workbook(tmp_path / "openings.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    door = {"width": 0.9, "height": 2, "discharge": 0.7, "leak_head": 0.5, "leak_ratio": 0.03, "collapse_head": 2.5}
    typed = [DOOR | door, {"name": "Vent", "room": "R3", "at": [50, 5, 10], "area": 0.2}]
    assert openings_of(tmp_path, f"openings.{suffix}") == openings_of(tmp_path, typed)


@pytest.mark.parametrize("height", ["Height", "Height (m)", "Height above base (m)", "Height z"])
def test_height_is_z_where_no_other_column_is(tmp_path, height):
    (tmp_path / "openings.csv").write_text(f"Name,X,Y,{height},Width,Clear height\nVent,50,5,9,0.5,0.25\n")
    (vent,) = openings_of(tmp_path, "openings.csv")
    assert (vent.at, vent.size.height) == ((50, 5, 9), 0.25)


@pytest.mark.parametrize("title", ["Area", "Areas", "Discharge"])
def test_a_column_of_words_is_no_size_and_is_left_out_with_a_note(tmp_path, title):
    (tmp_path / "openings.csv").write_text(f"Name,X,Y,Z,{title}\nVent,50,5,9,Aft deck\n")
    ship = pds.load_ship(write_ship(tmp_path, openings="openings.csv"))
    assert ship.arrangement.openings[0].size == OpeningSize()
    assert any(f"columns not used: '{title}'" in warning for warning in ship.warnings)


@pytest.mark.parametrize("header", ["X,Y,Clear height,Area", "X,Y,Z,Height above base"])
def test_a_size_is_never_taken_for_a_place_nor_a_place_for_a_size(tmp_path, header):
    (tmp_path / "openings.csv").write_text(f"Name,{header}\nVent,50,5,9,2\n")
    assert_refused(floodline("check", write_ship(tmp_path, openings="openings.csv")), "openings.csv", "go together")
