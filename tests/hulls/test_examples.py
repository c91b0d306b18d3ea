"""Every example as `floodline example` writes it, against its published particulars and its own claims."""

import importlib
import io
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest
import rhino3dm
import trimesh
from builders import ROOT, floodline

import hulls
import pds
from hulls.bulker.model import model
from hulls.cargo.export import generated_files
from hydro.readers.rhino_faces import xyz

GENERATED = [name for name in hulls.EXAMPLES if "hull.stl" in hulls.example_files(name) and name != "cargo"]

# Ls, B, and the draughts ds, dp and dl.
PARTICULARS = {
    "yacht": (92.65, 15.8, 4.2, 4.114, 3.985),
    "coaster": (27.1, 5.48, 2.6, 2.3, 1.85),
    "catamaran": (47.25, 13.0, 2.1, 1.9, 1.6),
}
BULKHEADS = {
    "yacht": [8.29, 15.11, 22.27, 31.07, 44.67, 55.87, 64.08, 75.87, 86.07],
    "coaster": [1.6, 6.394, 7.454, 12.784, 18.114, 21.845, 22.91],
    "catamaran": [2, 14, 15, 22, 31.5, 33, 38, 41, 44],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds a copy of each example, under its name."""
    folder = tmp_path_factory.mktemp("examples")
    for name in hulls.EXAMPLES:
        assert floodline("example", name, folder / name).status == 0
    return folder


@pytest.fixture(scope="module")
def ask(folder):
    """The JSON of a command on an example. Each question is calculated once."""
    answers = {}

    def ask(name, command, *options):
        question = (command, folder / name / "ship.toml", *options)
        if question not in answers:
            answers[question] = floodline(*question, "--json").json
        return answers[question]

    return ask


@pytest.mark.long
@pytest.mark.parametrize("name", hulls.EXAMPLES)
def test_rooms_fill_the_hull(ask, name):
    checked = ask(name, "check")
    assert checked["gaps"] == []
    films = {"cargo": 3e-4, "bulker": 2e-5}.get(name, 1e-6)  # the walls of a structure have some thickness
    assert sum(room["volume"] for room in checked["rooms"]) == pytest.approx(checked["hull"]["volume"], rel=films)


@pytest.mark.long
@pytest.mark.parametrize("name", hulls.EXAMPLES)
def test_the_manual_gives_todays_figures(ask, name):
    result = ask(name, "run")
    row = re.search(rf"^\| `{name}` .*", (ROOT / "docs/start/examples.md").read_text(encoding="utf-8"), re.MULTILINE)
    ls, breadth, required, attained, verdict = (cell.strip() for cell in row[0].split("|")[-6:-1])
    assert result["solver_failures"] == 0
    assert [float(ls), float(breadth), float(required), float(attained)] == pytest.approx(
        [result["ls"], result["breadth"], result["R"], result["A"]], abs=5e-4
    )
    assert verdict.startswith("Complies") == result["compliant"]


@pytest.mark.long
@pytest.mark.parametrize("name", ["yacht", "ropax"])
def test_runs_without_warnings(ask, name):
    assert ask(name, "run")["warnings"] == []


@pytest.mark.parametrize("name", PARTICULARS)
def test_published_dimensions_and_bulkheads(ask, name):
    checked = ask(name, "check")
    draughts = [checked["conditions"][condition]["draught"] for condition in ("ds", "dp", "dl")]
    assert [checked["ls"], checked["breadth"], *draughts] == pytest.approx(PARTICULARS[name], abs=1e-4)
    assert [zone["aft"] for zone in checked["zones"][1:]] == pytest.approx(BULKHEADS[name], abs=1e-4)


@pytest.mark.parametrize(("name", "printed"), [("yacht", "0.680054"), ("coaster", "0.2853"), ("catamaran", "0.685")])
def test_published_required_index(ask, name, printed):
    assert f"{ask(name, 'check')['R']:.{len(printed) - 2}f}" == printed


@pytest.mark.parametrize(("name", "length"), [("coaster", 24.92), ("catamaran", 45.61)])
def test_published_length_between_perpendiculars(ask, name, length):
    assert ask(name, "check")["length"] == pytest.approx(length)


def test_yacht_has_the_published_displacement(ask):
    assert round(ask("yacht", "check")["conditions"]["ds"]["displacement"]) == 3178


@pytest.mark.long
def test_yacht_passes_intact_and_with_two_compartments_flooded(ask):
    damaged = ask("yacht", "deterministic", "--standard", "solas-90")
    assert ask("yacht", "intact")["compliant"]
    assert damaged["compliant"]
    assert max(case["compartments"] for case in damaged["cases"]) == 2


def test_coaster_is_said_to_be_out_of_scope(ask):
    result = ask("coaster", "run")
    assert (result["in_scope"], result["R_formula"]) == (False, "cargo-over-100m")
    assert any("under 80 m" in warning for warning in result["warnings"])


def test_catamaran_has_the_published_offsets(shared):
    assert hulls.example_files("catamaran")["offsets.csv"] == (shared / "tables/catamaran-offsets.csv").read_bytes()


def test_catamaran_hulls_span_the_published_breadth_on_deck(ask):
    (_, starboard, _), (_, port, depth) = ask("catamaran", "check")["hull"]["bounds"]
    assert (port - starboard, depth) == pytest.approx((13.0, 3.0))


def test_ropax_comes_upright_in_timed_stages(ask):
    stages = ask("ropax", "gz", "--flood", "Wing 2 P,Wing 3 P")["stages"]
    heels = [abs(stage["heel"]) for stage in stages]
    assert stages[0]["seconds"] == 60
    assert heels == sorted(heels, reverse=True)
    assert heels[0] > 5
    assert heels[-1] == pytest.approx(0, abs=1e-3)


def test_the_printed_stages_have_one_numbering(ask, folder):
    flood = ("--flood", "Wing 2 P,Wing 3 P")
    assert ask("ropax", "gz", *flood)["stages"][0]["name"] == "stage 2, cross-flooding, 60 s"
    words = floodline("gz", folder / "ropax/ship.toml", *flood, "--stage", 1).out
    assert re.findall(r"^ +(\d)  (cross-flooding|final)", words, re.MULTILINE) == [
        *((number, "cross-flooding") for number in "123"),
        ("4", "final"),
    ]
    assert re.findall(r"stage \d.*", words) == ["stage 1: cross-flooding, 60 s"]


@pytest.mark.long
def test_ropax_index_gains_from_the_ducts_and_loses_by_their_time(ask, folder):
    text = (folder / "ropax/ship.toml").read_text(encoding="utf-8")
    without_ducts = folder / "ropax/without-ducts.toml"
    without_ducts.write_text(re.sub(r"\[\[connections]]\n(.+\n)+", "", text), encoding="utf-8")
    unconnected = floodline("run", without_ducts, "--json").json["A"]
    instant = ask("ropax", "run", "--set", "duct=1.3")["A"]
    assert unconnected + 0.01 < ask("ropax", "run")["A"] < instant - 0.002


@pytest.mark.long
@pytest.mark.parametrize("name", ["coaster", "catamaran"])  # the larger ships' commands take too long to repeat
def test_the_commands_in_the_ship_file_work(folder, monkeypatch, name):
    monkeypatch.chdir(folder / name)
    commands = re.findall(r"^#   floodline (.+?)(?:  .*)?$", Path("ship.toml").read_text(encoding="utf-8"), re.M)
    assert len(commands) == 4
    for command in commands:
        assert floodline(*shlex.split(command)).status == 0, command


@pytest.mark.parametrize("name", GENERATED)
def test_the_mesh_is_a_closed_solid_that_its_generator_reproduces(name):
    shipped = trimesh.load(io.BytesIO(hulls.example_files(name)["hull.stl"]), file_type="stl")
    generated = importlib.import_module(f"hulls.{name}.lines").hull_mesh()
    # Coordinates are rounded to 0.1 mm, and another platform may round a tie the other way.
    np.testing.assert_allclose(shipped.triangles, generated.triangles, rtol=0, atol=1.1e-4)
    assert shipped.is_volume
    assert shipped.euler_number == 2
    assert shipped.area_faces.min() > 0


@pytest.mark.long
def test_cargo_ship_has_whole_rooms_no_cranes_and_only_routine_mending(folder):
    ship = pds.load_ship(folder / "cargo/ship.toml")
    assert [room.name for room in ship.arrangement.rooms if len(room.solid.manifold.decompose()) != 1] == []
    assert ship.arrangement.hull.bounds[1, 2] == pytest.approx(11.6)
    assert ship.unassigned_volume == 0
    assert len(ship.warnings) <= 1


@pytest.mark.long
def test_cargo_ship_passes_intact_when_loaded(ask):
    assert ask("cargo", "intact", "--condition", "Loaded departure")["compliant"]


def test_cargo_ships_files_are_those_that_her_scripts_write():
    shipped, generated = hulls.example_files("cargo"), generated_files()
    assert shipped.keys() == {"ship.toml", *generated}
    assert shipped["frames.csv"].split() == generated.pop("frames.csv").split()
    for name, content in generated.items():
        # Another version of manifold may triangulate a flat face otherwise.
        old, new = (trimesh.load(io.BytesIO(stl), file_type="stl") for stl in (shipped[name], content))
        assert old.is_volume, name
        assert [old.volume, *old.bounds.flat] == pytest.approx([new.volume, *new.bounds.flat], rel=1e-5, abs=1e-3), name


def test_bulk_carriers_model_is_the_one_that_her_script_draws():
    def content(file):
        for item in file.Objects:
            box = item.Geometry.GetBoundingBox()
            yield item.Attributes.LayerIndex, item.Attributes.Name, *map(round, (*xyz(box.Min), *xyz(box.Max)))

    shipped = rhino3dm.File3dm.FromByteArray(hulls.example_files("bulker")["model.3dm"])
    assert list(content(shipped)) == list(content(model()))


@pytest.mark.long
def test_init_finds_the_bulk_carriers_rooms(ask, folder):
    made = floodline("init", folder / "bulker/model.3dm", "--out", folder / "bulker/first.toml", "--json").json
    typed = {room["name"]: (room["purpose"], room["volume"]) for room in ask("bulker", "check")["rooms"]}
    assert (made["chosen"]["left_out"], made["leaks"], len(made["spaces"])) == (["Outfit"], [], 17)
    for space in made["spaces"]:
        name = space["name"].removesuffix(" C") + " P" * space["paired"]
        assert typed[name] == (space["purpose"], pytest.approx(space["volume"]))


def test_git_ignores_no_example_file():
    """The wheel is built from `hulls` less what git ignores."""
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    paths = [f"hulls/{name}/{file}" for name in hulls.EXAMPLES for file in hulls.example_files(name)]
    ignored = subprocess.run(["git", "check-ignore", "--no-index", *paths], cwd=ROOT, capture_output=True, text=True)
    assert (ignored.returncode, ignored.stdout) == (1, "")
