"""The booklet's further data, its doors and devices, and the PDF read back as text."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from pdf_text import extracted
from staged_ship import AWKWARD_NAMES, write_staged_ship

import floodline
import pds
from hydro import InputError
from hydro.errors import SolverError
from pds.documents import booklet
from pds.documents.devices import devices_record
from pds.documents.door_heads import door_heads_record
from pds.documents.hull_form import cross_curves_record, hydrostatics_record, lines_record
from pds.documents.stored import as_document
from pds.report.booklet import booklet_warnings, doors, limit, required
from pds.report.booklet.doors import greatest_heads
from pds.report.folder import chosen_formats

RELEASED = Path(__file__).parents[2] / "data" / "format-1" / "result.json.gz"
DOOR = '#panic("no") $x$ *door*'
OPENINGS = [
    {"name": "Engine vent", "at": [22, 9, 8.0], "mirror": True},
    {"name": DOOR, "kind": "watertight", "at": [32, 3, 1.0], "from_room": AWKWARD_NAMES[3], "room": AWKWARD_NAMES[0]},
]


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    path = write_staged_ship(tmp_path_factory.mktemp("ship"), openings=OPENINGS)
    return pds.attained_index(pds.load_ship(path, {"conditions.further_trims": []}))


@pytest.fixture(scope="module")
def document(result):
    return as_document(result)


def test_all_leaves_the_booklet_out_and_a_plain_result_has_none_of_its_parts(document):
    pytest.importorskip("typst")
    assert chosen_formats("all") == ["json", "csv", "html", "pdf", "xlsx"]
    assert not {"lines", "hydrostatics", "cross_curves", "cross_flooding", "limit", "floodwater"} & document.keys()


def test_the_form_of_a_box(result):
    ship = result.ship
    length, breadth, depth = np.ptp(ship.hull.bounds, axis=0)
    lines = lines_record(ship)
    for key, sizes in (
        ("stations", (breadth, depth)),
        ("buttocks", (length, depth)),
        ("waterlines", (length, breadth)),
    ):
        assert len(lines[key]) > 3
        for cut in lines[key]:
            girth = sum(np.hypot(*np.diff(line, axis=0).T).sum() for line in cut["lines"])
            assert girth == pytest.approx(2.0 * sum(sizes), abs=0.01)
    level = {row["draught"]: row for row in hydrostatics_record(ship) if row["trim"] == 0.0}
    assert level[4.6]["volume"] == pytest.approx(length * breadth * 4.6)
    curves = cross_curves_record(ship)
    row, heel = next(row for row in curves["rows"] if row["draught"] == 4.6), math.radians(curves["heels"][1])
    wall_sided = math.sin(heel) * (2.3 + breadth**2 / (12.0 * 4.6) * (1.0 + 0.5 * math.tan(heel) ** 2))
    assert row["kn"][1] == pytest.approx(wall_sided)


def test_a_device_has_the_factor_and_the_time_that_the_index_used(result, document):
    record = devices_record(result)
    (losses,) = record["losses"]
    assert losses["F"] == pytest.approx(1.0 / math.sqrt(2.7))
    assert 0.4 * losses["F"] == pytest.approx(document["connections"][0]["conductance"])
    assert len(record["times"]) == 3
    for time in record["times"]:
        stages = pds.flood(result.ship, time["condition"], [time["breached"]]).survival.stages
        assert time["seconds"] == pytest.approx(stages[-1].seconds, rel=1e-4)


def test_a_head_is_the_depth_that_the_solver_gives_an_opening(document):
    plain = (case for case in document["damages"] if case["s"] > 0.0 and not case["stages"] and case["lowest_opening"])
    case = max(plain, key=lambda case: abs(case["trim"]))
    heeled = next(s for one in document["damages"] for s in one["stages"] if s["lowest_opening"] and abs(s["heel"]) > 2)
    points = {opening["name"]: opening["at"] for opening in document["openings"]}
    for state in (case, heeled):
        alone = document | {"damages": [case | {"stages": [state]}], "prescribed_damages": []}
        (head,) = greatest_heads(alone, [points[state["lowest_opening"]]])
        assert head.depth == pytest.approx(-state["opening_freeboard"], abs=1e-6)


def test_a_head_counts_every_stage_of_contributing_and_prescribed_cases_only(document):
    def case(s, *draughts):
        stages = [{"draught": draught, "trim": 0.0, "heel": 0.0} for draught in draughts]
        return {"p": 0.1, "r": 1.0, "v": 1.0, "s": s, "stages": stages}

    for prescribed, depth in (([], 5.0), ([case(0.0, 7.0)], 6.0)):
        made = document | {"damages": [case(0.5, 6.0, 5.0), case(0.0, 9.0)], "prescribed_damages": prescribed}
        assert greatest_heads(made, [[32, 3, 1.0]])[0].depth == pytest.approx(depth)
    assert greatest_heads(document | {"damages": [case(0.0, 9.0)], "prescribed_damages": []}, [[0, 0, 0]]) == [None]


def test_the_heads_over_all_extents_bound_those_of_the_stored_damages(result, document):
    heads = door_heads_record(result)
    door = document["openings"][heads[0]["opening"]]
    (stored,) = greatest_heads(document | {"prescribed_damages": []}, [door["at"]])
    assert door["name"] == DOOR
    assert max(head["depth"] for head in heads) >= stored.depth - 0.005
    deeper = heads[0] | {"depth": 20.0, "lower_limit": 1.5}
    (row,) = list(doors.doors(document | {"door_heads": [*heads, deeper]}))[-1]["rows"]
    assert (row[5], row[-1]) == ("20.000", f"{1.025 * 9.81 * 20.0:.1f}")
    assert row[6].startswith(f"{deeper['damage']}, but from z = 1.50 up")


def test_a_part_that_fails_is_marked_missing_with_the_reason(result, document, monkeypatch, tmp_path):
    def fail(*_, **__):
        raise SolverError("no floating position was found")

    monkeypatch.setattr(booklet, "limiting_gm", fail)
    monkeypatch.setattr(booklet, "floodwater_record", lambda _: 1 / 0)
    shares = []
    (tmp_path / "result.json").write_text(json.dumps(document | booklet.booklet_parts(result, progress=shares.append)))
    stored = pds.load_result(tmp_path / "result.json")
    assert shares == sorted(set(shares)) != []
    curve, water = booklet_warnings(stored)
    assert "Limiting curve. Its calculation failed: no floating position was found." in curve
    assert "floodwater. Its calculation failed: ZeroDivisionError" in water
    assert "no floating position" in next(limit.limiting_curve(stored))["text"]


def test_a_plain_result_is_warned_of_with_the_remedy(document):
    (warning,) = booklet_warnings(document)
    for words in ("Lines plan", "Hydrostatics", "Cross curves", "Limiting curve", "devices", "--format booklet"):
        assert words in warning


def test_a_limit_that_no_gm_meets_is_not_listed_as_included(document):
    assert "Limiting curve. No GM meets the rules." in booklet_warnings(document | {"limit": {"feasible": False}})[1]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    pytest.importorskip("typst")
    changes = {
        "openings": [{"name": DOOR, "kind": "watertight", "at": [10, 0, 1.0]}],
        "wind.profile": [[0, 0], [30, 0], [30, 5], [0, 8]],
    }
    coaster = pds.attained_index(pds.load_ship(floodline.example_path("coaster"), changes))
    return pds.write_result(coaster, tmp_path_factory.mktemp("out"), "booklet")[0].parent


def _pages(path):
    return [" ".join(page.split()) for page in extracted(path.read_bytes(), "-layout").split("\f")[:-1]]


@pytest.mark.long
def test_each_required_item_is_on_the_page_that_the_table_gives(folder):
    stored, pages = pds.load_result(folder / "result.json"), _pages(folder / "booklet.pdf")
    assert booklet_warnings(stored) == []
    for words in ("No class society has approved", stored["version"], *(file["sha256"] for file in stored["inputs"])):
        assert words in pages[0]
    listing = next(page for page in pages if "Required item Status Page" in page)
    for item in required.items(stored):
        if not item.not_applicable:
            number = int(re.search(rf"{re.escape(item.name)} Included (\d+)", listing)[1])
            assert re.search(rf"\d {item.place}", pages[number - 1])
    assert "Pipes that can spread flooding Not applicable" in listing
    assert any(DOOR in page for page in pages)


@pytest.mark.long
def test_a_stored_part_that_is_damaged_is_refused(folder, result, tmp_path):
    stored = json.loads((folder / "result.json").read_text())
    damaged = {
        "lines": None,
        "cross_curves": stored["cross_curves"] | {"heels": [5.0]},
        "cross_flooding": devices_record(result),
    }
    for key, part in damaged.items():
        (tmp_path / "result.json").write_text(json.dumps(stored | {key: part}))
        with pytest.raises(InputError, match=key):
            pds.load_result(tmp_path / "result.json")


@pytest.mark.long
def test_a_released_result_gives_a_booklet_that_says_what_it_lacks(tmp_path):
    pytest.importorskip("typst")
    with pytest.warns(UserWarning, match="The booklet lacks"):
        pds.write_result(RELEASED, tmp_path, "booklet")
    pages = _pages(tmp_path / "booklet.pdf")
    assert "THIS BOOKLET IS INCOMPLETE Missing: Lines plan" in pages[0]
    assert "Limiting curve MISSING" in " ".join(pages)
