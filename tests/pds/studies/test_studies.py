import json
import subprocess
import sys
import time

import pytest
from builders import ROOT, floodline, holds, room, write_ship

import pds
from pds.studies import local

SEALED = ["no-openings: unprotected", "deck-under-water: uppermost deck"]  # a box with no way in


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture
def ship(tmp_path):
    rooms = holds(["hull", 12, "aft", "fore", 88, "hull"])
    loaded = {"ds": {"draught": 6.5, "gm": 1.3}, "dp": {"gm": 1.1}, "dl": {"draught": 4, "gm": 1.0}}
    tables = {"parameters": {"aft": 30, "fore": 66}, "frames": {"spacing": 2}, "conditions": loaded}
    return write_ship(tmp_path / "ship", rooms=rooms, rules={"accept": SEALED}, **tables)


def run_alone(ship, settings=()):
    options = [f"--set={key}={value}" for key, value in dict(settings).items()]
    output = subprocess.run([sys.executable, "-m", "pds", "run", ship, "--json", *options], capture_output=True)
    return json.loads(output.stdout)


@pytest.mark.long
def test_rows_equal_separate_runs():
    wfsv = ROOT / "hulls/wfsv/ship.toml"
    rows = floodline("sweep", wfsv, "--vary", "gm=0.6,1.4", "--vary", "udeck=5.6", "--json").json["rows"]
    for row, gm in zip(rows, (0.6, 1.4), strict=True):
        gms = {f"conditions.{name}.gm": round(gm + more, 3) for name, more in (("dl", 0), ("dp", 0.1), ("ds", 0.3))}
        alone = run_alone(wfsv, {"udeck": 5.6, **gms})
        assert (row["values"], row["compliant"]) == ({"gm": gm, "udeck": 5.6}, alone["compliant"])
        expected = [alone["A"], alone["R"], alone["conditions"]["dl"]["A"]]
        assert [row["A"], row["R"], row["Al"]] == pytest.approx(expected, abs=1e-9)


def test_a_grid_of_frames_with_invalid_variants(ship, tmp_path):
    run = floodline("sweep", ship, "--vary=gm=1,2", "--vary=aft=#15:#35:10", "--json", "--out", tmp_path / "out")
    rows = run.json["rows"]
    assert [row["values"]["aft"] for row in rows] == [30, 50, 70] * 2
    assert [row["A"] is None and "wrong order" in row["error"] for row in rows] == [False, False, True] * 2
    assert rows[4]["A"] == pytest.approx(pds.attained_index(pds.load_ship(ship, rows[4]["set"])).attained, abs=1e-9)
    assert {path.suffix for path in (tmp_path / "out").glob("sweep.*")} == {".csv", ".xlsx", ".json", ".png"}


def test_keys_move_together_as_a_plane_does(ship):
    plane, keys = (pds.sweep(ship, {key: [10, 16]}).rows for key in ("x@12", "rooms.R1.x.1,rooms.R2.x.0"))
    assert [row.attained for row in plane] == [row.attained for row in keys]
    assert plane[0].attained != plane[1].attained


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("afft=1:2:1", "Did you mean 'aft'"),
        ("conditions.ds.gmm=1:2:1", "Did you mean 'gm'"),
        ("conditions.ds=1,2", "several values"),
        ("rooms.R1.y.0=1,2", "no list"),
        ("x@13=1,2", "nearest are at 12"),
        ("aft=1,6:6,6:0,5", "decimal points"),
        ("aft=0:1:0", "larger step"),
        ("aft=1,nan", "finite"),
        ("aft", "KEY=FROM:TO:STEP"),
    ],
)
def test_bad_requests_are_refused(ship, vary, words):
    run = floodline("sweep", ship, "--vary", vary)
    assert (run.status, run.out) == (2, "")
    assert words in run.err


@pytest.mark.long
def test_a_killed_sweep_resumes_and_notices_changes(ship, tmp_path):
    out = tmp_path / "out"
    journal, arguments = out / "rows.jsonl", ["sweep", ship, "--vary", "aft=20:50:1", "--out", out, "--json"]
    with subprocess.Popen([sys.executable, "-m", "pds", *arguments], stdout=subprocess.DEVNULL) as child:
        while child.poll() is None and not (journal.exists() and journal.read_bytes().count(b"\n") > 3):
            time.sleep(0.005)
        child.kill()
    finished = journal.read_bytes().count(b"\n") - 1
    journal.write_bytes(journal.read_bytes() + b'{"key": "[{')
    resumed = floodline(*arguments).json
    assert 3 <= resumed["resumed"] == finished < 31
    assert floodline(*arguments).json == resumed | {"resumed": 31}
    hull, old = ship.parent / "hull.stl", journal.read_bytes()
    hull.write_text(hull.read_text().replace(" 10.0\n", " 11.0\n"))
    changed = floodline(*arguments)
    assert changed.json["resumed"] == 0
    assert "hull.stl" in changed.err
    assert changed.json["rows"][0]["A"] != resumed["rows"][0]["A"]
    assert (out / "earlier-1/rows.jsonl").read_bytes() == old


@pytest.mark.long
def test_worker_processes_give_the_same_rows(ship, monkeypatch):
    alone = pds.sweep(ship, {"aft": "20:50:0.4"}, jobs=1).rows
    monkeypatch.setattr(local, "WORTH_PROCESSES", 0.0)
    monkeypatch.setattr(local, "_CORES_FILLED", 2.0)
    assert pds.sweep(ship, {"aft": "20:50:0.4"}, jobs=2).rows == alone


@pytest.mark.long
def test_optimise_matches_an_exhaustive_search(ship):
    free = {"aft": "#10:#24:1", "fore": "#26:#40:1"}
    everything = pds.sweep(ship, free).rows
    optimum = pds.optimise(ship, {"aft": "20:48", "fore": "52:80"})
    assert optimum.best.attained == pytest.approx(max(row.attained for row in everything), abs=1e-9)
    assert len({tuple(row.values.values()) for row in optimum.rows}) == len(optimum.rows) < len(everything)


@pytest.mark.long
def test_plain_optimise_beats_the_box_barge(shared, tmp_path):
    barge = shared / "ships/box-barge.toml"
    found = floodline("optimise", barge, "--evaluations", 60, "--out", tmp_path / "best", "--json").json
    assert found["A"] > found["given"]["A"] + 0.005
    assert run_alone(found["file"])["A"] == pytest.approx(found["A"], abs=1e-9)


def test_constraints_hold_and_no_file_is_replaced(ship):
    table = '# Mine\n[optimise]\nfree = { "x@30" = [24, 44] }\nkeep = ["volume(R3) >= 95%", "each length(R*) >= 12"]\n'
    ship.write_text(ship.read_text() + table)
    first, second = pds.optimise(ship), pds.optimise(ship)
    assert sorted(row.values["x@30"] for row in first.rows if not row.shortfall) == [24, 26, 28, 30]
    assert first.best.values["x@30"] <= 30
    assert (first.file.name, second.file.name) == ("ship-optimised.toml", "ship-optimised-2.toml")
    assert "# Mine" in first.file.read_text()
    assert pds.optimise(ship, keep=["length(R2 + R3) <= 5"]).file is None


@pytest.mark.long
def test_the_least_gm_is_the_limiting_one(ship):
    optimum = pds.optimise(ship, {"aft": "26:42:8"}, objective="gm")
    assert optimum.best.required_gm == min(row.required_gm for row in optimum.rows if not row.rejected)
    assert optimum.best.least_gm == pds.limiting_gm(pds.load_ship(optimum.file)).gm


@pytest.mark.parametrize("last", [100, 95])
def test_a_gap_buys_nothing(tmp_path, last):
    path = write_ship(tmp_path, rooms=[room("Aft", x=[0, 50]), room("Fore", x=[50, last])])
    optimum = pds.optimise(path, {"rooms.Aft.x.1": "20:50:10"})
    assert [bool(row.rejected) for row in optimum.rows if row.values["rooms.Aft.x.1"] < 50] == [True] * 3
    assert optimum.best.values == {"rooms.Aft.x.1": 50}


def test_rooms_from_a_table_are_written_out(tmp_path):
    path = write_ship(tmp_path, rooms="rooms.csv")
    (tmp_path / "rooms.csv").write_text("name,purpose,aft,fwd\nA,void,0,10\nB,void,10,70\nC,void,70,100\n")
    optimum = pds.optimise(path, {"x@10": "20:40:10"}, out=tmp_path / "far/best.toml")
    assert pds.load_ship(optimum.file).arrangement.rooms[0].solid.bounds[1, 0] == optimum.best.values["x@10"]


@pytest.mark.long
@pytest.mark.parametrize("command", [["sweep", "--vary=gm=3"], ["optimise", "--evaluations=2"]])
def test_a_listed_standard_is_named_as_left_aside(tmp_path, command):
    path = write_ship(tmp_path, deterministic={"standards": ["solas-90"]})
    done = floodline(command[0], path, *command[1:], "--jobs=1", "--json")
    assert any("lists solas-90, which this result leaves aside" in warning for warning in done.json["warnings"])
