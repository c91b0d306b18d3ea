"""The start page: uploads, a first ship file from the user's answers, and the way from a dropped hull to a verdict."""

import asyncio
import re
import struct
import tomllib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

pytest.importorskip("nicegui", reason="nicegui, of the workbench extra, is not installed")

from fastapi import FastAPI

import floodline
from hulls import EXAMPLES, example_files, example_path
from hydro.errors import InputError
from pds.shipfile.first_file.confirming import without_settled_comments
from pds.workbench.starting.answers import Answers
from pds.workbench.starting.dropped import DroppedModel, new_folder, size_limit
from pds.workbench.starting.example_pictures import picture_path
from pds.workbench.uploads import Inbox, add_upload_routes, safe_name

LOADING = {"ds.draught": "4", "ds.gm": "1,5", "dp.gm": "1.6", "dl.draught": "2", "dl.gm": "2"}
LOADING = {f"conditions.{key}": text for key, text in LOADING.items()}


def box_stl(low=(0, -8, 0), high=(100, 8, 10), axes=(0, 1, 2), factor=1):
    corners = np.array([[(low, high)[n >> axis & 1][axis] for axis in axes] for n in range(8)]) * factor
    sides = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
    faces = [face for a, b, c, d in sides for face in ([a, b, c], [a, c, d])]
    records = (struct.pack("<12fH", 0, 0, 0, *corners[face].ravel(), 0) for face in faces)
    return bytes(80) + struct.pack("<I", len(faces)) + b"".join(records)


def put(inbox, name, chunks, *, length=None, breaks_off=False):
    """The status of an upload, and how many of its chunks were read."""
    app, waiting, statuses = FastAPI(), list(chunks), []
    add_upload_routes(app)

    async def receive():
        if not waiting:
            return {"type": "http.disconnect"}
        return {"type": "http.request", "body": waiting.pop(0), "more_body": bool(waiting) or breaks_off}

    async def send(message):
        statuses.append(message.get("status"))

    headers = [] if length is None else [(b"content-length", str(length).encode())]
    scope = {"type": "http", "method": "PUT", "path": f"/uploads/{inbox.key}", "headers": headers}
    with ThreadPoolExecutor(1) as pool:  # the browser's driver may hold this thread's event loop
        pool.submit(asyncio.run, app(scope | {"query_string": f"name={name}".encode()}, receive, send)).result()
    return statuses[0], len(chunks) - len(waiting)


@pytest.fixture
def inbox(tmp_path):
    return Inbox(lambda name: new_folder(tmp_path, name), lambda _: 10)


def dropped_in(folder, files):
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return DroppedModel([folder / name for name in files])


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("../../hull.stl", "hull.stl"),
        ("C:\\ships\\hull.stl", "hull.stl"),
        ("hull.stl:stream", "hull.stl_stream"),
        ("com1.stl", "_com1.stl"),
        ("Console.stl", "Console.stl"),
        (".hidden.stl. ", "hidden.stl"),
        ("a\0\n<b>.stl", "a___b_.stl"),
        ("..", "file"),
        ("Skrog ø.3dm", "Skrog ø.3dm"),
        ("船" * 300 + ".stl.gz", "船" * 39 + ".stl.gz"),
    ],
)
def test_an_upload_gets_a_safe_name(name, safe):
    assert safe_name(name) == safe


def test_an_upload_has_its_readers_limit():
    assert [size_limit(name) for name in ("a.STL", "a.xlsx", "a.gf")] == [1_000_000_000, 20_000_000, 20_000_000]


def test_an_upload_over_the_limit_is_refused_as_soon_as_that_is_known(inbox, tmp_path):
    assert put(inbox, "a.stl", [b"123456"] * 4, length=24) == (413, 0)
    assert put(inbox, "a.stl", [b"123456"] * 4) == (413, 2)
    assert list(tmp_path.iterdir()) == []


def test_a_drop_that_breaks_off_leaves_nothing(inbox, tmp_path):
    assert put(inbox, "a.stl", [b"1"])[0] == 204
    assert put(inbox, "b.stl", [b"1"], breaks_off=True)[0] == 400
    assert list(tmp_path.iterdir()) == []


def test_an_upload_takes_the_place_of_nothing(inbox, tmp_path):
    (tmp_path / "a").write_text("mine")
    put(inbox, "../a.stl.gz", [b"12345", b"67890"])
    put(inbox, "a.stl.gz", [b"other"])
    assert inbox.take() == [tmp_path / "a 2" / "a.stl.gz", tmp_path / "a 2" / "a 2.stl.gz"]
    contents = {path.name: path.read_text() for path in tmp_path.rglob("*") if path.is_file()}
    assert contents == {"a": "mine", "a.stl.gz": "1234567890", "a 2.stl.gz": "other"}


def test_every_example_has_a_picture():
    assert {path.stem for path in picture_path("").parent.iterdir()} == set(EXAMPLES)


def test_only_what_is_given_stops_being_a_guess(tmp_path):
    dropped = dropped_in(tmp_path / "box", {"box.stl": box_stl()})
    template = dropped.surveyed(dropped.choices).template
    assert Answers().ship_file(template) == template.text

    typed = {"rules.ship_type": "passenger", "rules.persons": "120", "hull.ap": "2", "name": 'A "b" # GUESS'}
    text = Answers(typed | dict(list(LOADING.items())[:2]), {"Compartment 2": "stores"}).ship_file(template)
    content = tomllib.loads(text)
    assert content["guessed"] == ["perpendiculars", "conditions", "rooms"]
    assert (content["name"], content["rules"]["persons"]) == (typed["name"], 120)
    assert content["conditions"]["ds"] == {"draught": 4, "gm": 1.5}
    marked = [line.split()[0] for line in text.splitlines() if "  # GUESS" in line]
    assert marked == ["fp", "dp", "dl", "purpose", "x", "x", *["purpose", "x"] * 6]

    settled = without_settled_comments(text, [])
    assert tomllib.loads(settled) == content
    assert settled.count("GUESS") == 1  # in her name


def test_room_meshes_are_told_from_the_hull_and_go_with_it(tmp_path):
    rooms = {"Hold 1.stl": box_stl((20, -8, 0), (50, 8, 10)), "Fuel tank.stl": box_stl((50, -8, 0), (60, 8, 10))}
    dropped = dropped_in(tmp_path / "box", rooms | {"hull.stl": box_stl(), "notes.pdf": b"?"})
    assert (dropped.choices.hull_files, dropped.unread) == (("hull.stl",), ["notes.pdf"])
    template = dropped.surveyed(dropped.choices).template
    ship = dropped.model(Answers(purposes={"Hold 1": "container"}).ship_file(template)).ship
    found = {room.name: (room.purpose, round(room.solid.volume)) for room in ship.arrangement.rooms}
    assert (found["Hold 1"], found["Fuel tank"]) == (("container", 4800), ("liquid", 1600))
    dropped.discard()
    assert list(tmp_path.iterdir()) == []


def test_a_ship_file_that_has_appeared_is_left_alone(tmp_path):
    dropped = dropped_in(tmp_path / "box", {"box.stl": box_stl()})
    dropped.ship_path.write_text("mine")
    with pytest.raises(InputError, match="is not overwritten"):
        dropped.write("other")
    dropped.discard()
    assert (dropped.ship_path.read_text(), (dropped.folder / "box.stl").exists()) == ("mine", True)


@pytest.fixture(scope="module")
def server(serve):
    return serve()


def start_page(bench):
    if bench.button("Open…").count():
        bench.button("Open…").click()
    bench.page.locator(".examples").wait_for()
    bench.wait("window.did_handshake")
    return bench.page


def drop(page, name, content):
    script = """([name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      document.querySelector(".drop").dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
    }"""
    page.evaluate(script, [name, list(content)])


def choose(page, label, option):
    page.get_by_label(label, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()
    page.get_by_role("listbox").wait_for(state="detached")


def test_from_a_dropped_hull_to_a_verdict(server, visit):
    bench = visit(server)
    page = start_page(bench)
    drop(page, "junk.stl", b"no hull")
    page.get_by_text("junk.stl: it is too short to be an STL file").wait_for()
    bench.button("Another file").click()
    drop(start_page(bench), "barge.stl", box_stl(axes=(2, 0, 1), factor=1000))
    choose(page, "File's units", "mm")
    choose(page, "Forward", "+y")
    choose(page, "Up", "+x")
    page.reload()
    bench.wait("() => String(window.floodline?.ship?.bounds) === '0,-8,0,100,8,10'")
    bench.button("Next").click()

    choose(page, "Ship type", "Cargo ship")
    page.locator('[data-field="conditions.ds.draught"]').fill("12")
    page.locator(".fault", has_text="conditions.ds.draught: 12 m is at or above the deck").wait_for()
    for key, text in LOADING.items():
        page.locator(f'[data-field="{key}"]').fill(text)
    bench.button("Next").click()
    page.locator("[data-field=bulkheads]").fill("8, 25, 42, 59, 76, 93")
    page.get_by_role("checkbox", name="The perpendiculars are right").click()
    bench.button("Show the verdict").click()
    bench.settle()

    path = server.folder / "barge" / "ship.toml"
    ship = floodline.load_ship(path)
    assert [room.solid.volume / 160 for room in ship.arrangement.rooms] == pytest.approx([8, *[17] * 5, 7])
    assert bench.attained == f"{floodline.attained_index(ship).attained:.5f}"
    assert bench.verdict != "NO VERDICT"
    assert "GUESS" not in path.read_text(encoding="utf-8")
    assert not (server.folder / "junk").exists()


@pytest.mark.long
def test_an_example_is_copied_and_an_edited_one_is_opened_as_it_is(server, visit):
    bench, edited = visit(server), server.folder / "catamaran" / "ship.toml"
    start_page(bench).locator("[data-example=coaster]").press("Enter")
    bench.settle()
    assert {path.name: path.read_bytes() for path in (server.folder / "coaster").iterdir()} == example_files("coaster")

    edited.parent.mkdir()
    text = example_path("coaster").read_text(encoding="utf-8").replace('"hull.stl"', '"../coaster/hull.stl"')
    edited.write_text(text := re.sub(r'name = ".*"', 'name = "<i>Mine</i>"', text, count=1), encoding="utf-8")
    bench.page.get_by_role("slider", name="GM at ds").press("ArrowRight")
    bench.page.get_by_text("not saved").wait_for()
    page = start_page(bench)
    assert "<i>Mine</i>" in page.locator(".nearby b").all_text_contents()
    page.locator("[data-example=catamaran]").click()
    bench.button("Discard").click()
    page.get_by_role("heading", name="<i>Mine</i>").wait_for()
    assert [path.read_text(encoding="utf-8") for path in edited.parent.iterdir()] == [text]
