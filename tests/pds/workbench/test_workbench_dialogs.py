"""The workbench's dialogs in a real browser, against what the public functions give for the same ship."""

import json
import re

import pytest

import pds
from pds.documents.results import one_case_document, result_document

HOSTILE = "<img src=x onerror=alert(1)> $x$ {{1+1}}"

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def server(serve, copy_example):
    ship = copy_example("coaster")
    ship.write_text(re.sub(r"Tank \d|Engine room", rf"\g<0> {HOSTILE}", ship.read_text("utf-8")), "utf-8")
    return serve(ship)


@pytest.fixture(scope="module")
def result(server):
    return pds.attained_index(pds.load_ship(server.ship))


@pytest.fixture
def bench(visit, server, result):
    bench = visit(server)
    bench.settle()
    yield bench
    while bench.page.locator(".tool").count():
        close(bench)


def tool(bench, name):
    return bench.page.locator(f"[data-tool={name}]")


def press(bench, dialog, name):
    tool(bench, dialog).get_by_role("button", name=name, exact=True).click()


def idle(bench, name):
    bench.page.locator(f"[data-tool={name}][aria-busy=false]").wait_for()
    return tool(bench, name)


def close(bench):
    name = bench.page.locator(".tool").last.get_attribute("data-tool")
    tool(bench, name).get_by_role("button", name="Close").press("Escape")
    tool(bench, name).wait_for(state="detached")


def rows_of(table):
    return [re.split(r"\t", row) for row in table.locator("tbody tr").all_inner_texts()]


def lower_gm(bench):
    with bench.recalculating():
        bench.page.locator("[data-condition=ds] .q-slider").click(position={"x": 12, "y": 8})


def undo(bench):
    with bench.recalculating():
        bench.button("Undo").click()


def test_the_document_of_one_damage_has_what_the_stored_result_has(result):
    whole = result_document(result)
    damage = next(damage for damage in result.damages if 0.0 < damage.s < 1.0)
    own = one_case_document(result, damage)
    (row,), stored = own["damages"], next(row for row in whole["damages"] if row["name"] == damage.name)
    assert row | {"curve": own["curves"][row["curve"]]} == stored | {"curve": whole["curves"][stored["curve"]]}
    assert json.loads(json.dumps(own["conditions"])) == whole["conditions"]


def test_a_costly_damage_is_drawn_and_worked_out_and_names_stay_text(bench, result):
    (damage,) = result.costliest(1)
    bench.page.get_by_role("tab", name="Costliest damages").click()
    bench.cell("costliest", damage.name, 0).click()
    dialog = tool(bench, "damage")
    dialog.locator("img").wait_for()
    assert f"s = {damage.s:.4f}" in dialog.inner_text()
    assert HOSTILE in dialog.inner_text()
    assert dialog.locator("img").evaluate("(image) => image.decode().then(() => image.naturalWidth)") > 500
    assert bench.page.locator("#verdict").is_visible()


def test_an_sfac_cell_opens_its_damage_which_plays_in_a_sandbox(bench):
    bench.page.locator(".sfac [data-kind=lost]").first.dispatch_event("pointerover")
    bench.page.locator(".sfac [data-kind=lost]").last.click(force=True)
    press(bench, "damage", "Play in time")
    name = tool(bench, "damage").locator("h2").inner_text().removeprefix("Damage ")
    frame = tool(bench, "damage").locator("iframe")
    frame.wait_for(timeout=90_000)  # its kernels may have to be compiled
    assert frame.get_attribute("sandbox") == "allow-scripts"
    assert name in frame.content_frame.locator("h1").inner_text()
    frame.content_frame.get_by_role("button", name="Play").click()
    frame.content_frame.get_by_role("button", name="Pause").wait_for()


def test_a_value_taken_from_a_sweep_gives_its_index_and_nothing_is_left_behind(bench, server):
    before = set(server.folder.rglob("*"))
    bench.wall("profile", "x@1.6").focus()
    bench.button("Sweep").click()
    dialog = idle(bench, "sweep")
    assert "x = 1.6 m" in dialog.inner_text()
    for label, text in {"From": "1.2", "To": "1.6", "Step": "wide"}.items():
        dialog.get_by_label(label, exact=True).fill(text)
    press(bench, "sweep", "Sweep")
    dialog.get_by_text("the values of x@1.6").wait_for()

    dialog.get_by_label("Step").fill("0.0001")
    press(bench, "sweep", "Sweep")
    bench.wait("document.querySelector('[data-tool=sweep]').innerText.includes('Sweeping')")
    press(bench, "sweep", "Cancel")
    dialog.get_by_text("Cancelled.").wait_for()

    # This sweep waits until the cancelled one has cleared up, so the last line looks at both.
    dialog.get_by_label("Step").fill("0.4")
    dialog.get_by_label("Step").press("Enter")
    dialog.locator("img").wait_for()
    moved, own = rows_of(dialog)
    assert own[1] == bench.attained != moved[1]
    with bench.recalculating():
        press(bench, "sweep", "Take 1.2")
    assert bench.attained == moved[1]
    bench.button("Sweep").click()
    idle(bench, "sweep").get_by_role("button", name="Save and sweep").wait_for()
    assert "Out of date" in dialog.inner_text()
    undo(bench)
    assert set(server.folder.rglob("*")) == before


def test_reports_are_of_the_ship_on_the_screen_and_say_when_she_has_changed(bench, server, result):
    lower_gm(bench)
    bench.button("Reports").click()
    dialog = idle(bench, "reports")
    press(bench, "reports", "Write the reports")
    link = dialog.get_by_role("link", name="report.html")
    link.wait_for()
    stored = pds.load_result(server.folder / "results" / "result.json")
    assert f"{stored['A']:.5f}" == bench.attained != f"{result.attained:.5f}"
    assert [standard["standard"] for standard in stored["standards"]] == ["is-2008"]
    assert "not saved" in dialog.inner_text()
    with bench.page.context.expect_page() as opened:
        link.click()
    opened.value.locator("svg path").first.wait_for(state="attached")
    assert bench.attained in opened.value.inner_text("body")
    opened.value.close()
    undo(bench)
    assert "Out of date" in dialog.inner_text()


def test_a_dropped_listing_is_compared_and_an_unknown_heading_can_be_explained(bench, server, result, tmp_path):
    damages = result.conditions["ds"].damages
    rows = (f"{one.name},{one.probability},{1.0 - one.s if one is damages[0] else one.s}" for one in damages)
    (listing := tmp_path / "theirs.csv").write_text("\n".join(["Case,p*r*v,Lives", *rows]))
    bench.button("Compare").click()
    dialog = tool(bench, "compare")
    dialog.locator("input[type=file]").set_input_files(listing)
    dialog.get_by_text("Compare with theirs.csv").wait_for()
    assert (server.folder / "listings" / "theirs.csv").read_bytes() == listing.read_bytes()
    dialog.get_by_label("--column").fill("Lives")
    press(bench, "compare", "Compare again")
    dialog.get_by_text('--column Lives: write it as in --column "Surv=s".').wait_for()
    dialog.get_by_label("--column").fill("Lives=s")
    press(bench, "compare", "Compare again")
    dialog.get_by_text(pds.compare(result.ship, listing, columns={"Lives": "s"}).verdict).wait_for()
    assert damages[0].name in dialog.locator(".flagged").first.inner_text()


def test_the_limiting_curve_has_the_least_gms(bench, result):
    bench.button("Limiting curve").click()
    dialog = tool(bench, "limit")
    dialog.locator("img").wait_for()
    least = {name: f"{gm:.3f}" for name, gm in pds.limiting_gm(result.ship).gm.items()}
    assert {row[0]: row[2] for row in rows_of(dialog.locator("table").first)} == least


def test_a_failed_case_of_regulation_8_is_reached_from_the_requirements(visit, serve, copy_example):
    ship = copy_example("ropax")
    ship.write_text(ship.read_text(encoding="utf-8").replace("gm = 2.2", "gm = 1.6"), encoding="utf-8")
    worst = min(pds.attained_index(pds.load_ship(ship)).prescribed_damages, key=lambda case: case.survival.s)
    bench = visit(serve(ship))
    bench.button("Requirements").click()
    press(bench, "requirements", f"Show {worst.name}")
    tool(bench, "damage").locator("img").wait_for()
    assert (
        f"s = {worst.survival.s:.4f} DOES NOT MEET regulation {worst.regulation}" in tool(bench, "damage").inner_text()
    )
