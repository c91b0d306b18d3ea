"""Typing and pasting in the tables."""

import copy
from functools import partial

import pytest
from drafts import EXAMPLES, changed_lines, example_draft, model_of
from hypothesis import given
from hypothesis import strategies as st

from hydro.errors import InputError
from pds.workbench.editing.cells import add_row, remove_rows, set_cell
from pds.workbench.editing.pasting import paste
from pds.workbench.editing.sheets import SHEETS, cell_text, rows_of

ROOMS = SHEETS["rooms"]
CONTENT = {
    "rooms": [{"name": "A", "x": [0, 10]}, {"name": "B", "x": [10, 20]}],
    "openings": [{"name": "Vent", "at": [1, 2, 3], "room": "A"}],
    "conditions": {"ds": {"gm": 1}, "dp": {"gm": 1}, "dl": {"kg": 1}},
}


def column(head, title):
    return next(one for one in SHEETS[head].columns if one.title == title)


def typing(head, key, title, text):
    return partial(set_cell, SHEETS[head], key=key, column=column(head, title), text=text)


def pasted(text, keys=(), first_column=0, head="rooms"):
    paste(SHEETS[head], content := copy.deepcopy(CONTENT), keys, first_column, text)
    return content


@pytest.mark.parametrize("name", EXAMPLES)
def test_typing_every_cell_as_it_is_shown_changes_nothing(name):
    content = copy.deepcopy(original := example_draft(name).content)
    for sheet in SHEETS.values():
        for row in rows_of(sheet, original, {}):
            for one in sheet.columns:
                set_cell(sheet, content, row.key, one, cell_text(sheet, row, one))
    assert content == original


@given(
    head=st.sampled_from(["rooms", "openings", "conditions", "parameters", "particulars"]),
    text=st.text(max_size=12) | st.text("[]{}=,.\"'#\t\n 1ex-", max_size=12) | st.sampled_from(["nan", "1979-05-27"]),
    place=st.integers(0, 20),
)
def test_any_paste_is_written_or_refused(head, text, place):
    draft, sheet = example_draft("wfsv"), SHEETS[head]
    keys = [row.key for row in rows_of(sheet, draft.content, {})]
    change = partial(paste, sheet, keys=keys, first_column=place % len(sheet.columns), text=text)
    try:
        change(expected := copy.deepcopy(draft.content))
    except InputError:
        return
    draft.edit("the paste", change)
    assert draft.content == expected


def test_a_room_s_openings_and_tanks_follow_its_name():
    draft = example_draft("coaster")
    draft.edit("renaming", typing("rooms", "3", "Name", "Slops"))
    assert sum(line[0] == "+" for line in changed_lines(draft.saved_text, draft.text)) == 3
    assert "Slops" in model_of(draft).ship.arrangement.room_numbers


def test_a_room_from_a_mesh_takes_a_purpose_but_no_limit():
    draft = example_draft("cargo")
    draft.edit("the purpose", typing("rooms", "1:Hold 2", "Purpose", "void"))
    assert changed_lines(draft.saved_text, draft.text) == ['+ purposes = { "Hold 2" = "void" }']
    draft.edit("the purpose", typing("rooms", "1:Hold 2", "Purpose", ""))
    assert not draft.is_changed
    with pytest.raises(InputError, match="in the CAD model"):
        draft.edit("the limit", typing("rooms", "1:Hold 2", "Aft", "3"))


@pytest.mark.parametrize("text", ['mesh = "../a.stl"', 'add = [{ mesh = "/a.stl" }]', 'meshes = "../*.stl"'])
def test_a_cell_cannot_name_another_file(text):
    with pytest.raises(InputError, match="only the files that the ship names"):
        typing("rooms", "0", "Other keys", text)(copy.deepcopy(CONTENT))


@pytest.mark.parametrize("head", ["rooms", "openings", "connections", "parameters"])
@pytest.mark.parametrize("name", ["wfsv", "coaster"])
def test_a_row_that_is_added_and_removed_leaves_no_trace(name, head):
    draft, keys = example_draft(name), []
    draft.edit("adding", lambda content: keys.append(add_row(SHEETS[head], content)))
    assert draft.is_changed
    draft.edit("removing", partial(remove_rows, SHEETS[head], keys=keys))
    assert not draft.is_changed


@pytest.mark.parametrize(
    "text",
    [
        "Tank\tvoid\t#4\t12.5\r\n",
        "\ufeffTank\u00a0\t void\t#4\t12,5\t\t\r\r",
        '"Tank"\tvoid\t#4\t1.25E+01\n\t\t\n\0',
        "Room\t\tLimits\nName\tPurpose\tAft\tForward\nTank\tvoid\t#4\t１２.５",
        "Room list\r\n\r\nFwd (m)\tCompartment\tAft\tUse\r\n12.5\tTank\t#4\tvoid\r\n",
    ],
)
def test_a_row_is_read_as_spreadsheets_copy_it(text):
    assert pasted(text)["rooms"][2:] == [{"name": "Tank", "purpose": "void", "x": ["#4", 12.5]}]


@pytest.mark.parametrize("text", ["1,020.25", "1.020,25", "1\u00a0020,25", "1020,250"])
def test_a_number_may_have_its_thousands_marked(text):
    assert pasted(text, ["1"], 3)["rooms"][1]["x"] == [10, 1020.25]


def test_quotation_marks_in_names_survive():
    rooms = pasted('"A" deck\n6" pipe\n"Two\nlines ""here"""\n"Open\nLast')["rooms"][2:]
    assert [room["name"] for room in rooms] == ['"A" deck', '6" pipe', 'Two\nlines "here"', '"Open', "Last"]


def test_an_empty_cell_keeps_its_place():
    assert [room["x"] for room in pasted("\r\n25\r\n", ["0", "1"], 3)["rooms"]] == [[0, "hull"], [10, 25]]


def test_an_opening_stays_with_a_name_that_moves_to_another_row():
    assert pasted("New\nA\nB", ["0", "1"])["openings"][0]["room"] == "A"
    assert pasted("New\nB", ["0", "1"])["openings"][0]["room"] == "New"


def test_conditions_go_by_their_names():
    content = pasted("Name\tGM\nDL\t3\nds\t2", ["ds", "dp", "dl"], head="conditions")
    assert content["conditions"] == {"ds": {"gm": 2}, "dp": {"gm": 1}, "dl": {"gm": 3}}


@pytest.mark.parametrize(
    ("head", "text", "words"),
    [
        ("rooms", "Name\tAft (mm)\nT\t1200", "needs converting"),
        ("rooms", "Name\tAft\tPaint\nT\t1\tred", "'Paint' is not in this table"),
        ("rooms", "Name\tAft\tx min\nT\t1\t2", "two pasted columns give Aft"),
        ("rooms", "\t".join("1" * 12), "more cells"),
        ("rooms", "T\r" * 5001, "too much"),
        ("rooms", "Name;Aft\nT;1", "is CSV"),
        ("conditions", "full\t5", "no row 'full'"),
    ],
    ids=range(7),
)
def test_a_paste_that_would_be_misread_is_refused(head, text, words):
    with pytest.raises(InputError, match=words):
        pasted(text, head=head)
