"""The workbench in a real browser. The tests share a server and a page, and each starts from the example as it is."""

import itertools
import re
import signal
import tomllib

import pytest
import trimesh
from builders import floodline, room, write_ship
from drafts import changed_lines

pytestmark = pytest.mark.long

BULKHEAD, FRAME_41 = "x@22.8", 24.6
PURPOSE, AFT = 1, 2  # columns
HOSTILE = "<img src=x onerror=window.hacked=1>{{ window.hacked=1 }}\"'</script>"


@pytest.fixture(scope="module")
def server(serve, copy_example):
    return serve(copy_example("wfsv"))


@pytest.fixture(scope="module")
def original(server):
    return server.ship.read_text("utf-8")


@pytest.fixture
def bench(visit, server, original):
    bench = visit(server)
    bench.settle()
    yield bench
    if is_unsaved(bench):
        bench.save()
    if saved(bench) != original:
        edit_outside(bench, original)


def expect(locator):
    from playwright.sync_api import expect

    expect.set_options(timeout=30_000)
    return expect(locator)


def at_frame_41(text):
    """All but the comment that mentions frame 38."""
    return re.sub('(?<!# so )"#38"', '"#41"', text)


def is_unsaved(bench):
    return bench.page.get_by_text("not saved").is_visible()


def saved(bench):
    return bench.server.ship.read_text("utf-8")


def edit_outside(bench, text):
    bench.settle()
    with bench.recalculating():
        bench.server.ship.write_text(text, "utf-8")


def saved_content(bench):
    bench.save()
    return tomllib.loads(saved(bench))


def assert_same_as_command_line(bench):
    bench.settle()
    assert bench.attained == f"{floodline('run', bench.server.ship, '--json').json['A']:.5f}"


def test_a_drag_is_undone_redone_reloaded_and_saved_as_a_frame(bench, original):
    first = bench.attained
    assert bench.verdict == "COMPLIES"
    with bench.recalculating():
        bench.drag_wall("profile", BULKHEAD, FRAME_41)
    moved = bench.attained
    assert moved != first
    with bench.recalculating():
        bench.button("Undo").click()
    assert (bench.attained, is_unsaved(bench)) == (first, False)
    with bench.recalculating():
        bench.page.keyboard.press("Control+y")
    bench.page.reload()
    bench.settle()
    assert (bench.attained, is_unsaved(bench), saved(bench)) == (moved, True, original)
    bench.save()
    assert_same_as_command_line(bench)
    assert saved(bench) == at_frame_41(original)
    assert original in [file.read_text("utf-8") for file in bench.server.folder.glob("*.bak")]


def test_a_bulkhead_is_moved_and_saved_by_keyboard(bench, original):
    bench.wall("profile", BULKHEAD).focus()
    with bench.recalculating():
        for key in ("ArrowRight", "ArrowRight", "ArrowRight", "Enter"):
            bench.page.keyboard.press(key)
    bench.page.keyboard.press("Control+s")
    expect(bench.page.get_by_text("not saved")).to_be_hidden()
    assert saved(bench) == at_frame_41(original)


def test_a_bad_cell_is_marked_in_the_command_line_s_words_and_withholds_the_verdict(bench):
    good = bench.attained
    bench.type_in("rooms", 2, AFT, "tank_top")
    expect(bench.cell("rooms", 2, AFT)).to_have_class(re.compile(r"\bbad\b"))
    assert bench.page.locator("[data-table=rooms] .bad").count() == 1
    assert (bench.attained, bench.verdict) == (good, "NO VERDICT")
    bench.save()
    refusal = floodline("run", bench.server.ship)
    assert refusal.status == 2
    assert refusal.err.split()[1:] == bench.page.text_content("#problem").split()


def test_cells_are_pasted_from_a_spreadsheet(bench):
    bench.cell("rooms", 0, PURPOSE).click()
    with bench.recalculating():
        bench.paste("stores\thull\t#-6\t-3,6\r\nmachinery\t\t#-6\t3,6\r\n")
    rooms = saved_content(bench)["rooms"][:2]
    assert [(one["purpose"], one["x"], one["y"][0]) for one in rooms] == [
        ("stores", ["hull", "#-6"], -3.6),
        ("machinery", ["hull", "#-6"], 3.6),
    ]


def test_typing_completes_a_name_and_tab_leaves_an_empty_choice_empty(bench):
    page, room, mirror = bench.page, 5, 7
    page.get_by_role("tab", name="Openings").click()
    bench.button("Add").click()
    bench.cell("openings", key := len(tomllib.loads(saved(bench))["openings"]), room).click()
    page.keyboard.type("engine r", delay=50)
    for _ in range(room, mirror + 1):
        page.keyboard.press("Tab")
    page.keyboard.press("Escape")
    expect(bench.cell("openings", key, room)).to_have_text("Engine room")
    assert "mirror" not in saved_content(bench)["openings"][key]
    page.get_by_role("tab", name="Rooms").click()


def test_a_button_shows_that_it_has_the_focus(bench):
    bench.button("Sweep").focus()
    bench.page.keyboard.press("Tab")
    expect(bench.button("Compare")).to_have_css("outline-style", "solid")


def test_a_room_picked_in_one_view_is_picked_in_all(bench):
    def assert_picked(name):
        expect(bench.page.locator('[data-table=rooms] [aria-selected=true] [col-id="0"]')).to_have_text(name)
        for view in ("profile", "plan", "section"):
            outline = bench.page.locator(f'[data-view={view}] [data-room="{name}"]').get_attribute("d")
            expect(bench.page.locator(f"[data-view={view}] .picked")).to_have_attribute("d", outline)

    bench.cell("rooms", 3, 0).click()
    assert_picked("Aft store")
    bench.click_room("profile", "Passage")
    assert_picked("Passage")


def test_a_click_splits_a_room_and_another_places_an_opening(bench):
    bench.button("Split a room").click()
    bench.wait("floodline.tool === 'split'")
    with bench.recalculating():
        bench.click_room("profile", "Accommodation")
    bench.button("Place an opening").click()
    bench.wait("floodline.tool === 'opening'")
    with bench.recalculating():
        bench.click_room("profile", "Warehouse")
    content = saved_content(bench)
    aft, forward = (one["x"] for one in content["rooms"] if one["name"].startswith("Accommodation"))
    assert (aft[0], forward) == ("#50", [aft[1], "#99"])
    assert aft[1] in content["subdivision"]["zones"]
    opening = content["openings"][-1]
    assert (opening["kind"], opening["room"]) == ("unprotected", "Warehouse")
    assert 3.6 < opening["at"][0] < 30
    assert 7 < opening["at"][2] < 10.2
    bench.page.get_by_role("tab", name="Rooms").click()


def test_the_slider_sets_gm(bench):
    first, slider = bench.attained, bench.page.locator("[data-condition=ds] .q-slider")
    with bench.recalculating():
        slider.click(position={"x": 0.25 * slider.bounding_box()["width"], "y": 10})
    assert saved_content(bench)["conditions"]["ds"]["gm"] == pytest.approx(0.75, abs=0.05)
    assert float(bench.attained) < float(first)


def test_the_slider_counts_every_key_press(bench):
    wanted = tomllib.loads(saved(bench))["conditions"]["dp"]["gm"] + 0.3
    row = bench.page.locator("[data-condition=dp]")
    row.locator("[tabindex='0']").focus()
    for _ in range(30):
        bench.page.keyboard.press("ArrowRight", delay=15)
    expect(row).to_contain_text(re.compile(rf"{wanted:.2f}$"))
    bench.settle()


def test_a_finding_is_accepted_where_it_is_shown(bench, original):
    edit_outside(bench, without := re.sub(r"(?m)^accept = .*\n", "", original))
    finding = bench.page.locator(".finding", has_text="above-bulkhead-deck")
    finding.get_by_role("button", name="Accept").click()
    with bench.recalculating():
        bench.page.get_by_role("dialog").get_by_role("button", name="Accept").click()
    expect(finding.get_by_role("button", name="Reopen")).to_be_visible()
    bench.save()
    assert changed_lines(without, saved(bench)) == ['+ accept = ["above-bulkhead-deck: 4 rooms"]']


def test_an_outside_edit_is_followed_and_is_not_overwritten_unasked(bench, original):
    first = bench.attained
    edit_outside(bench, original.replace("gm = 1.3", "gm = 0.9"))
    assert float(bench.attained) < float(first)
    with bench.recalculating():
        bench.drag_wall("profile", BULKHEAD, FRAME_41)
    bench.server.ship.write_text(theirs := original + "# theirs\n", "utf-8")
    expect(bench.page.locator("#outside")).to_be_visible()
    bench.button("Save").click()
    bench.page.get_by_role("dialog").get_by_role("button", name="Cancel").click()
    expect(bench.page.get_by_role("dialog")).to_have_count(0)
    assert (saved(bench), is_unsaved(bench)) == (theirs, True)
    bench.button("Save").click()
    bench.button("Overwrite").click()
    expect(bench.page.locator("#outside")).to_be_hidden()
    assert '"#41"' in saved(bench)
    assert theirs in [file.read_text("utf-8") for file in bench.server.folder.glob("*.bak")]


def test_a_new_export_of_the_hull_is_followed(bench):
    first, hull = bench.attained, bench.server.folder / "hull.stl"
    before = hull.read_bytes()
    with bench.recalculating():
        trimesh.load(hull).apply_scale([1, 1.03, 1]).export(hull)
    assert bench.attained != first
    assert_same_as_command_line(bench)
    with bench.recalculating():
        hull.write_bytes(before)
    assert bench.attained == first


def test_a_hostile_name_stays_text(bench):
    bench.cell("rooms", 0, 0).click()
    with bench.recalculating():
        bench.type_in("rooms", 0, 0, HOSTILE)
    expect(bench.cell("rooms", 0, 0)).to_have_text(HOSTILE)
    assert any(HOSTILE in tip for tip in bench.page.locator(".room title").all_text_contents())
    bench.page.reload()  # the name is now part of the page as it is served
    bench.settle()
    bench.type_in("rooms", 0, AFT, "nowhere")
    expect(bench.page.locator("#problem")).to_contain_text("<img src=x")
    assert bench.page.evaluate("[window.hacked, document.querySelector('img[src=x]')]") == [None, None]


def test_long_work_is_cancelled_and_stale_work_is_dropped(bench):
    first, jobs = bench.attained, bench.page.locator("#jobs")
    grid = itertools.product(range(0, 100, 2), ([-10, -7], [-7, 8], [8, 10]), ([0, 1], [1, 3], [3, 6], [6, 10]))
    rooms = [room(f"R{n}", x=[x, x + 2], y=y, z=z) for n, (x, y, z) in enumerate(grid)]
    slow = write_ship(bench.server.folder / "slow", rooms=rooms).read_text("utf-8")
    bench.server.ship.write_text(slow.replace("hull.stl", "slow/hull.stl"), "utf-8")
    expect(jobs).to_contain_text("Calculating the index")
    jobs.get_by_role("button", name="Cancel").click()
    expect(jobs).to_contain_text("Cancelled")
    assert (bench.attained, bench.verdict) == (first, "NO VERDICT")
    jobs.get_by_role("button", name="Calculate").click()
    expect(jobs).to_contain_text("Calculating the index")
    bench.page.evaluate(
        "window.shown = new Set(); setInterval(() => shown.add(document.querySelector('#attained').textContent), 5)"
    )
    with bench.recalculating():
        bench.button("Undo").click()
    assert (bench.page.evaluate("[...shown]"), bench.verdict) == ([first], "COMPLIES")


def test_an_interrupt_ends_the_program_and_keeps_unsaved_text(visit, server, original):
    """It comes last, for it ends the server."""
    (bench := visit(server)).settle()
    with bench.recalculating():
        bench.drag_wall("profile", BULKHEAD, FRAME_41)
    bench.page.goto("about:blank")
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(10) in (0, 130)
    (kept,) = server.folder.glob("*.unsaved")
    assert (kept.read_text("utf-8"), saved(bench)) == (at_frame_41(original), original)
    assert kept.name in server.errors
