"""The intact criteria and the deterministic standards in the stored result and the reports."""

import copy
import gzip
import html
import io
import json
import re

import pytest
from builders import ROOT, build_ship, conditions, floodline, room, write_ship
from pdf_text import extracted
from python_calamine import CalamineWorkbook
from staged_ship import MARKUP

import pds
from hydro import InputError
from pds.report import chapters, pdf
from pds.report.html import render_html
from pds.report.workbook import render_workbook

# The box draws 4 m of its 10 m, and over 5 m with a hold open.
OWNER = {
    "name": "owner",
    "title": f"Owner's {MARKUP} $x$",
    "unchecked": ["The 9 m is from memory."],
    "damages": [{"name": "side", "length": 5, "depth": 2, "compartments": 1}],
    "criteria": [{"name": "=Freeboard", "value": "deck_freeboard", "at_least": 9, "unit": "m"}],
}
EASY = OWNER | {"name": "easy", "title": "Easy", "criteria": [{"name": "Heel", "value": "heel", "at_most": 5}]}
NO_BOTTOM = {"bottom_damage": False}
SHIP = {"rules": NO_BOTTOM, "conditions": conditions(4, gm=3), "standards": [OWNER, EASY]}
DEPARTURE = {"name": "Departure", "draught": 4, "gm": 3, "tanks": [{"room": "Tank", "density": 0.8, "fill": 0.25}]}


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    return write_ship(tmp_path_factory.mktemp("ship"), **SHIP)


@pytest.fixture(scope="module")
def out(ship):
    run = floodline("run", ship, "--standard", "OWNER", "--out", ship.parent / "out", "--format", "xlsx")
    assert run.status == 0, run.err
    return ship.parent / "out"


@pytest.fixture(scope="module")
def document(out):
    return pds.load_result(out / "result.json")


def stored_names(folder):
    return [standard["standard"] for standard in pds.load_result(folder / "result.json")["standards"]]


def test_the_stored_standards_are_those_of_their_own_commands(ship, document):
    commands = [floodline("intact", ship, "--json"), floodline("deterministic", ship, "--standard", "owner", "--json")]
    for stored, run in zip(document["standards"], commands, strict=True):
        assert stored == {key: run.json[key] for key in stored}


def test_a_plain_run_checks_no_standard(ship):
    listed = ("--set", 'deterministic.standards=["owner"]')
    assert floodline("run", ship, *listed).out == floodline("run", ship).out
    assert "standards" not in floodline("run", ship, *listed, "--json").json


def test_strict_fails_only_on_a_standard_that_was_asked_for(ship):
    assert floodline("run", ship, "--strict", "--standard", "easy").status == 0
    assert floodline("run", ship, "--strict", "--set", 'deterministic.standards=["owner"]').status == 1
    run = floodline("run", ship, "--strict", "--standard", "owner", "--standard", "easy", "--json")
    assert (run.status, run.json["compliant"]) == (1, True)
    assert [(one["standard"], one["compliant"]) for one in run.json["standards"]] == [("owner", False), ("easy", True)]
    (line,) = [line for line in floodline("run", ship, "--standard", "owner").out.splitlines() if "owner" in line]
    assert "DOES NOT COMPLY. 15 of 15 cases fail" in line
    assert "unchecked" in line


def test_failed_intact_criteria_are_told_beside_a_green_index(tmp_path):
    # The vent goes under at 22°, which leaves no area from 30° to 40°.
    ship = write_ship(
        tmp_path, rules=NO_BOTTOM, conditions=conditions(4, gm=3), openings=[{"name": "Vent", "at": [50, 10, 8]}]
    )
    run = floodline("run", ship, "--out", tmp_path / "out", "--strict", "--json")
    assert (run.status, run.json["compliant"]) == (0, True)
    assert "is-2008 (intact): DOES NOT COMPLY" in run.err
    assert floodline("run", ship, "--strict", "--standard", "is-2008").status == 1


def test_a_wrong_name_is_refused_before_anything_is_calculated(ship, tmp_path, monkeypatch):
    monkeypatch.setattr("pds.standards.assessment._assess", None)
    monkeypatch.setattr("pds.index.attained.attained_index", None)
    run = floodline("run", ship, "--standard", "easy", "--standard", "stokholm", "--out", tmp_path / "out")
    assert run.status == 2
    assert "--standard" in run.err
    assert "stockholm" in run.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("command", "names"),
    [
        (["intact", "--condition", "ds"], ["is-2008"]),
        (["deterministic", "--standard", "easy"], ["is-2008", "easy"]),
        (["run", "--method", "sampled", "--breaches", "2000", "--standard", "easy"], ["is-2008", "easy"]),
    ],
)
def test_every_command_writes_the_same_folder(ship, tmp_path, command, names):
    run = floodline(command[0], ship, *command[1:], "--out", tmp_path, "--format", "xlsx", "--json")
    assert run.status == 0, run.err
    assert stored_names(tmp_path) == names
    assert (b"From 2000 sampled breaches" in (tmp_path / "report.html").read_bytes()) == ("sampled" in command)
    assert list(pds.load_result(tmp_path / "result.json")["standards"][0]["conditions"]) == ["ds", "dp", "dl"]


def test_report_rebuilds_the_same_bytes(out, tmp_path):
    assert floodline("report", out, "--out", tmp_path, "--format", "xlsx").status == 0
    for name in ("report.html", "cases.xlsx"):
        assert (tmp_path / name).read_bytes() == (out / name).read_bytes()


def test_a_result_without_standards_shows_none():
    old = json.loads(gzip.decompress((ROOT / "tests" / "data" / "format-1" / "result.json.gz").read_bytes()))
    assert b'id="standard-1"' not in render_html(old)


@pytest.mark.parametrize(
    ("alter", "place"),
    [
        (lambda standard: standard.update(compliant=True), "standards[1].compliant"),
        (lambda standard: standard["cases"][0].update(met=True), "standards[1].cases[0]"),
        (lambda standard: standard["cases"][0].update(governing="Other"), "standards[1].cases[0]"),
        (lambda standard: standard["cases"][0]["gz"].pop(), "standards[1].cases[0]"),
        (lambda standard: standard["criteria"].pop(), "standards[1].criteria"),
        (lambda standard: standard["criteria"][-1].update(actual=10.0), "standards[1].criteria"),
        (lambda standard: standard["conditions"].pop("ds"), "standards[1].conditions"),
        (lambda standard: standard.update(cases=[]), "standards[1].cases"),
        (lambda standard: standard.pop("unchecked"), "standards[1].unchecked"),
    ],
)
def test_an_altered_standard_is_refused(document, tmp_path, alter, place):
    altered = copy.deepcopy(document)
    alter(altered["standards"][1])
    (tmp_path / "result.json").write_text(json.dumps(altered))
    with pytest.raises(InputError, match=re.escape(place)):
        pds.load_result(tmp_path / "result.json")


def test_write_result_takes_only_standards_of_the_same_ship(tmp_path):
    rooms = [room("Tank", purpose="liquid", x=[40, 60], y=[-5, 5], z=[0, 8])]
    ship = build_ship(tmp_path, rooms=rooms, loadings=[DEPARTURE])
    result = pds.attained_index(ship)
    with pytest.raises(InputError, match="same Ship"):
        pds.write_result(result, tmp_path, standards=[pds.intact(ship.with_gm({"ds": 5.0}))])
    pds.write_result(result, tmp_path, standards=[pds.intact(ship)])
    (chapter,) = chapters.chapters(pds.load_result(tmp_path / "result.json"))
    (tanks,) = (table for table in chapter.tables if table.title == "Tanks")
    assert tanks.rows == [["Departure", "Tank", "25.0", "400.0", "320.0", "50.000", "0.000", "1.000"]]


def test_a_curve_to_port_is_drawn_as_one_to_starboard(document):
    case = document["standards"][0]["cases"][0]
    mirrored = case | {key: [-value for value in case[key]] for key in ("heels", "gz")}
    mirrored |= {key: -case[key] for key in ("heel", "range_end")}
    one, other = (
        chapters.chapters(document | {"standards": [document["standards"][0] | {"cases": [shown], "criteria": []}]})
        for shown in (case, mirrored)
    )
    (first,), (second,) = one[0].plots, other[0].plots
    assert (first.points, first.span, {first.side, second.side}) == (second.points, second.span, {"port", "starboard"})
    assert min(first.points[10]) > 0


def test_cases_that_sink_do_not_use_up_the_curves(tmp_path, monkeypatch):
    monkeypatch.setattr("pds.documents.assessments.CASES_WITH_CURVES", 1)
    ship = write_ship(tmp_path, conditions=conditions(7.5), standards=[EASY])
    cases = floodline("deterministic", ship, "--standard", "easy", "--json").json["cases"]
    assert cases[0]["heel"] is None
    assert [case for case in cases if "gz" in case] == [case for case in cases if case["heel"] is not None][:1]


def test_a_long_listing_is_cut_and_says_so(document):
    long = document["standards"][1] | {"cases": document["standards"][1]["cases"] * 400}
    page = render_html(document | {"standards": [long]})
    assert b"the first 500 of 6,000 rows" in page
    assert b"6,000 of 6,000 cases fail" in page
    assert len(page) < len(render_html(document)) + 250_000


def test_the_first_screen_shows_a_failed_standard_under_a_green_index(document, visit):
    page = visit(document)
    banners = page.locator("#summary .verdict").all()
    assert [banner.get_attribute("class").split()[-1] for banner in banners] == ["pass", "pass", "fail"]
    assert banners[-1].bounding_box()["y"] < 500
    assert OWNER["title"] in banners[-1].inner_text()
    assert page.locator(".injected").count() == 0
    assert [page.locator(f"#standard-{number} figure").count() for number in (1, 2)] == [3, 6]
    assert OWNER["unchecked"][0] in page.inner_text("#standard-2")


def test_a_guessed_file_gets_no_verdict_on_a_standard(document):
    page = html.unescape(render_html(document | {"guessed": ["rooms"]}).decode())
    assert "✓ Complies" not in page


@pytest.mark.long
def test_the_first_page_shows_a_failed_standard_under_a_green_index(document, monkeypatch):
    # The other chapters take long to draw, and have their own tests.
    monkeypatch.setattr(
        pdf, "SECTIONS", [section for section in pdf.SECTIONS if section.blocks is pdf.criteria.standards]
    )
    content = pdf.render_pdf(document | {"damages": []})
    first, *others = (" ".join(page.split()) for page in extracted(content).split("\f"))
    for words in ("Probabilistic: COMPLIES", "DOES NOT COMPLY with owner", "IS Code 2008", "unchecked"):
        assert words in first
    assert any(OWNER["unchecked"][0] in page and "=Freeboard" in page for page in others)


@pytest.mark.long
def test_each_standard_has_a_sheet_whatever_its_name(document):
    renamed = [standard | {"standard": "a/b:[c]'" * 9} for standard in document["standards"]]
    book = CalamineWorkbook.from_filelike(io.BytesIO(render_workbook(document | {"standards": renamed})))
    (name,) = (name for name in book.sheet_names if name.startswith("2 "))
    header, *rows = book.get_sheet_by_name(name).to_python()
    margins = [row[header.index("margin")] for row in rows]
    assert len(rows) == 15
    assert margins == pytest.approx(sorted(margins))
    assert {row[header.index("governing")] for row in rows} == {"=Freeboard"}


def test_a_stored_weather_criterion_is_drawn_and_a_lacking_one_is_named(tmp_path, visit):
    stack = [[20, 10], [80, 10], [80, 16], [20, 16]]
    ship = write_ship(tmp_path, loadings=[{"name": "Boxes", "draught": 5, "gm": 2, "wind_profile": stack}])
    assert floodline("intact", ship, "--out", tmp_path / "out").status == 0
    page = visit(pds.load_result(tmp_path / "out" / "result.json"))
    assert [page.locator(f"#weather-1 .area-{name}").count() for name in "ab"] == [1, 1]
    assert "NOT CHECKED: 'Weather: area b against a'" in page.locator("#summary").inner_text()
