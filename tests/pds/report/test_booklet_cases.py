"""The booklet's case pages, read back as a surveyor would check them."""

import re
from collections import Counter

import pytest
from builders import build_ship, conditions, room
from pdf_text import extracted
from staged_ship import AWKWARD_NAMES, write_staged_ship

import floodline
from pds.documents.floodwater import floodwater_record
from pds.documents.results import result_document
from pds.report.booklet.case_list import distinct_cases
from pds.report.booklet.case_pages import case_sheets, list_sheets
from pds.report.booklet.case_text import DRAWING_ROWS, NARROW, CaseText
from pds.report.booklet.cases import cases
from pds.report.booklet.sheet_writer import COLUMNS
from pds.report.pdf import render

LONG, FOREIGN, OPERATORS = "A hold with a name that is far too long for any column", "第一货舱", r"x) Tj ET \ Q (y"


def stored(ship):
    result = floodline.attained_index(ship)
    return result_document(result) | {"floodwater": floodwater_record(result)}


def drawn(document, shown=None):
    return extracted(case_sheets(document, shown or distinct_cases(document), "cases")[0]["content"], "-layout")


def chapter(document):
    pytest.importorskip("typst")
    return " ".join(extracted(render(document, "Cases", [], cases(document)), "-layout").split())


@pytest.fixture(scope="module")
def ferry(tmp_path_factory):
    tables = {"conditions": conditions(4.6, 4.0, gm=2.0), "subdivision": {"max_zones": 2}}
    path = write_staged_ship(tmp_path_factory.mktemp("ferry"), **tables)
    return stored(floodline.load_ship(path))


@pytest.fixture(scope="module")
def pages(ferry):
    return drawn(ferry)


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    limits = {LONG: [0, 10], FOREIGN: [10, 40], OPERATORS: [40, 100]}
    rooms = [room(name, 0.95, x=x) for name, x in limits.items()]
    return stored(build_ship(tmp_path_factory.mktemp("barge"), rooms=rooms, conditions=conditions(5.0, gm=2.0)))


def test_a_follows_from_the_printed_factors(ferry, pages):
    total, names = 0.0, Counter()
    for condition, s, body in re.findall(
        r"Case \d+, at (\w+): +s = (\d\.\d+)(.*?)(?=Case \d+, at \w+: +s|\Z)", pages, re.S
    ):
        for name, p, r, v in re.findall(r"^ *(D./SDS\S+)(?: +\S+){5} +(\S+) +(\S+) +(\S+)", body, re.M):
            total += 0.5 * ferry["conditions"][condition]["weight"] * float(p) * float(r) * float(v) * float(s)
            names[name] += 1
    assert names == Counter(damage["name"] for damage in ferry["damages"])
    assert total == pytest.approx(ferry["A"], abs=2e-5)
    assert all(f"{damage['name']} " in pages for damage in ferry["prescribed_damages"])


def test_the_s_of_a_stage_follows_from_its_printed_line(pages):
    rows = re.findall(r"^ *\di .* (\S+) +(\S+) +(\d\.\d\d)/(\d+) +(\S+) +(\d\.\d{4})", pages, re.M)
    partial = [list(map(float, row)) for row in rows if 0.0 < float(row[-1]) < 1.0]
    assert partial
    for gz_max, range_, target_gz, target_range, k, s in partial:
        assert k * (min(gz_max / target_gz, 1) * min(range_ / target_range, 1)) ** 0.25 == pytest.approx(s, abs=5e-3)


def test_the_list_leads_from_each_name_to_its_case(ferry):
    shown = distinct_cases(ferry)
    listed = re.findall(
        r"(D./\S+) +\d\.\d{4} +\S+ +(\d+)", extracted(list_sheets(ferry, shown, "")["content"], "-layout")
    )
    assert dict(listed) == {one["name"]: str(case.number) for case in shown for one in case.damages + case.prescribed}
    assert len(shown) < len(listed)


def test_every_room_s_water_is_printed_and_nothing_runs_over(ferry):
    text = CaseText(ferry)
    for case in distinct_cases(ferry):
        lines = [line.text for line in text.lines(case)]
        assert max(map(len, lines[1 : 1 + DRAWING_ROWS])) <= NARROW
        assert max(map(len, lines)) <= COLUMNS
        words = " ".join(" ".join(lines).replace("*", " ").split())
        for _, volume, x, y, z in (row for water in case.water if water for row in water["rooms"]):
            assert f"{volume:.1f} {x:z.2f} {y:z.2f} {z:.2f}" in words


def test_a_case_longer_than_a_page_runs_on(ferry):
    case = distinct_cases(ferry)[0]
    case.damages = [case.record | {"name": f"DS/SDSP{number}.1.1"} for number in range(250)]
    text = drawn(ferry, [case])
    assert re.findall(r"SDSP(\d+)", text) == list(map(str, range(250)))
    assert (text.count("Case 1, continued"), text.count("x aft")) == (2, 3)


def test_names_stay_text_and_shortened_ones_are_given_whole(pages, barge):
    assert all(name in pages for name in AWKWARD_NAMES)
    text = chapter(barge)
    assert f"1: {LONG[:33]}…" in text
    assert f"Room 1 {LONG}" in text
    assert "2: … 0.95" in text
    assert "Room 2" in text
    assert OPERATORS in drawn(barge | {"ship_type": "passenger"})


def test_cases_with_no_survival_are_shown_only_where_a_submission_needs_them(barge):
    def lost(document):
        return [case for case in distinct_cases(document) if case.record["s"] == 0.0 and not case.prescribed]

    assert not lost(barge)
    assert lost(barge | {"ship_type": "passenger"})
    assert lost(barge | {"rooms": [one | {"purpose": "roro"} for one in barge["rooms"]]})


def test_a_result_without_floodwater_says_what_it_lacks(barge):
    text = chapter({key: value for key, value in barge.items() if key != "floodwater"})
    assert "It lacks each room's floodwater" in text
    assert "Case 1, at ds" in text
