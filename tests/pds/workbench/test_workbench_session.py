"""The figures are those of the draft and of the files on disk, whenever those change."""

import asyncio

import pytest
from builders import block, box, room, write_ship, write_stl
from drafts import model_of

import pds
from hydro.errors import InputError
from pds.workbench.editing.draft import Draft

sessions = pytest.importorskip("pds.workbench.session", reason="nicegui, of the workbench extra, is not installed")

TABLE = "name,purpose,aft,fwd\nA,void,0,30\nB,void,30,100\n"


@pytest.fixture(autouse=True)
def looks_often(monkeypatch):
    monkeypatch.setattr(sessions, "_LOOK_EVERY", 0.02)


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.001)


def follows(path, first, change):
    """Make the change as soon as `first` holds. The session must come to the A of the files as they then are."""

    async def scenario():
        (session := sessions.Session(path.parent, Draft(path))).start()
        await until(lambda: first(session))
        before = session.figures
        change()
        await until(lambda: session.is_current and session.figures is not before and session.judgement)
        return session.figures

    figures, ship = asyncio.run(scenario()), pds.load_ship(path)
    assert figures.model.ship.inputs == ship.inputs
    assert figures.result.attained == pds.attained_index(ship).attained


def test_a_hull_that_changes_before_the_first_look_is_followed(tmp_path, monkeypatch):
    monkeypatch.setattr(sessions, "_LOOK_EVERY", 0.4)
    deeper = block((0, 100), (-10, 10), (0, 12))
    follows(write_ship(tmp_path), lambda session: session.is_current, lambda: write_stl(tmp_path / "hull.stl", deeper))


@pytest.mark.parametrize("first", [None, "no,such,columns\n1,2,3\n"], ids=["absent", "faulty"])
def test_a_table_that_was_at_fault_from_the_start_is_followed(tmp_path, first):
    path, table = write_ship(tmp_path, rooms="rooms.csv"), tmp_path / "rooms.csv"
    if first:
        table.write_text(first)
    follows(path, lambda session: session.problem, lambda: table.write_text(TABLE))


@pytest.mark.parametrize("pattern", ["tank*.stl", "tanks/**"])
def test_a_further_mesh_that_fits_a_pattern_is_followed(tmp_path, pattern):
    (tmp_path / "tanks" / "more").mkdir(parents=True)
    first, second = ("tank1.stl", "tank2.stl") if "." in pattern else ("tanks/tank1.stl", "tanks/more/tank2.stl")
    write_stl(tmp_path / first, block((0, 20), (-10, 10), (0, 10)))
    path = write_ship(tmp_path, rooms=[{"meshes": [pattern], "purpose": "void"}, room("Hold", x=[40, "hull"])])
    further = block((20, 40), (-10, 10), (0, 10))
    follows(path, lambda session: session.judgement, lambda: write_stl(tmp_path / second, further))


def test_a_name_that_no_file_can_have_does_not_end_the_watch(tmp_path):
    path = write_ship(tmp_path, hull={"file": "hull\0.stl"})
    follows(path, lambda session: session.problem, lambda: write_ship(tmp_path, box()))


def test_the_draft_is_calculated_whatever_is_on_disk_by_then(tmp_path):
    draft = Draft(path := write_ship(tmp_path))
    reading = draft.as_it_stands()
    write_ship(tmp_path, name="Another")
    with reading():
        ship = pds.load_ship(path)
    assert (ship.name, ship.inputs[0].name) == ("Test ship", "ship.toml (not saved)")
    path.unlink()
    assert model_of(draft).ship.name == "Test ship"


def test_an_empty_draft_is_not_taken_for_the_file_on_disk(tmp_path):
    draft = Draft(path := write_ship(tmp_path))
    whole = path.read_bytes()
    for content in (b"", whole):
        path.write_bytes(content)
        draft.follow_disk()
    draft.step(-1)
    with pytest.raises(InputError):
        model_of(draft)


def test_space_that_an_edit_leaves_in_no_room_is_known_until_it_is_undone(tmp_path):
    async def scenario():
        (session := sessions.Session(tmp_path, Draft(write_ship(tmp_path)))).start()
        steps = (
            lambda: session.edit("a gap", lambda content: content["rooms"][1].update(x=[21, 40])),
            lambda: session.step(-1),
        )
        await until(lambda: session.is_current)
        gaps = []
        for step in steps:
            step()
            await until(lambda: session.is_current)
            gaps.append(session.new_gap)
        return gaps

    assert asyncio.run(scenario()) == pytest.approx([200, 0])


def test_a_hull_that_vanishes_while_the_ship_is_read_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr("pds.shipfile.assembly.note_films", lambda *_: (tmp_path / "hull.stl").unlink())
    with pytest.raises(InputError, match="changed while the ship was being read"):
        pds.load_ship(write_ship(tmp_path))
