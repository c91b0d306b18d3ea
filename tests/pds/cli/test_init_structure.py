"""`floodline init` on files that hold bulkheads and decks, and the leaks and spaces that `check` shows."""

import tomllib

import numpy as np
import pytest
import trimesh
from builders import box, floodline, write_stl
from sheets import bulkhead, deck, longitudinal

import pds
from hydro.repair.skin import outer_and_inner
from pds.report.model_3d import model_bytes
from pds.shipfile.first_file.layer_roles import role_of

BULKHEADS = np.concatenate([bulkhead(x) for x in (8, 25, 58, 92)])
INSIDE = np.concatenate([BULKHEADS, deck(1.5, x=(25, 92)), *(longitudinal(y, (25, 92), (1.5, 11)) for y in (-8, 8))])
SHELL = box()
IS_TOP = (SHELL[..., 2] == 10).all(axis=1)
VOLUMES = {"Aft peak": 1600, "Engine room": 3400, "Fore peak": 1600}
for number, length in ((1, 34), (2, 33)):
    VOLUMES |= {f"Hold {number}": length * 16 * 8.5, f"Double bottom {number}": length * 20 * 1.5}
    VOLUMES |= {f"Wing {number} {side}": length * 2 * 8.5 for side in "PS"}


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def init(*arguments):
    made = floodline("init", *arguments, "--json")
    assert made.status == 0, made.err
    return made.json


def volumes():
    return {room.name: room.solid.volume for room in pds.load_ship("ship.toml").arrangement.rooms}


def write_obj(path, objects):
    lines, count = [], 0
    for name, triangles in objects.items():
        lines += [f"o {name}", *("v {} {} {}".format(*corner) for corner in triangles.reshape(-1, 3))]
        lines += [f"f {first} {first + 1} {first + 2}" for first in range(count + 1, count + 3 * len(triangles), 3)]
        count += 3 * len(triangles)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path.name


@pytest.mark.parametrize(
    ("role", "names"),
    [
        ("shell", ["HULL", "Shell plating", "Rumpf", "Skrog", "Coque", "Корпус", "外板", "Hull::Layer 02"]),
        ("structure", ["BHD", "TankTop", "Querschotte", "Dæk", "Cloisons étanches", "Grodzie", "隔壁", "Inner hull"]),
        ("structure", ["Engine room bulkhead", "Bulkhead frame 12", "Water tight decks"]),
        ("neither", ["Outfit::Decks", "Bulkhead stiffeners", "Non-watertight bulkheads", "Ausrüstung", "Deckhouse"]),
        (None, ["Default", "Layer 01", "0"]),
    ],
)
def test_layer_names(role, names):
    assert {name: role_of(name) for name in names} == dict.fromkeys(names, role)


@pytest.mark.parametrize("shell", [SHELL, SHELL[~IS_TOP]], ids=["decked", "open"])
def test_the_shell_is_known_by_shape(shell):
    outer, inner = outer_and_inner(np.concatenate([shell, INSIDE]))
    assert outer.tolist() == (~inner).tolist() == [True] * len(shell) + [False] * len(INSIDE)


def test_one_mesh_of_everything_gives_rooms_named_by_place(tmp_path):
    made = init(write_stl(tmp_path / "all.stl", np.concatenate([SHELL, INSIDE])))
    assert volumes() == pytest.approx(VOLUMES, rel=1e-4)
    assert (made["leaks"], made["guessed"][-1]) == ([], "purposes")
    purposes = {space["name"]: (space["purpose"], space["paired"]) for space in made["spaces"]}
    assert (purposes["Wing 1"], purposes["Hold 2"]) == (("liquid", True), ("dry_cargo", False))


def test_a_weather_deck_among_the_decks_closes_the_hull(tmp_path):
    objects = {"Hull": SHELL[~IS_TOP], "Decks": np.concatenate([SHELL[IS_TOP], INSIDE[8:]]), "Schotte": BULKHEADS}
    made = init(write_obj(tmp_path / "model.obj", objects | {"Outfit": bulkhead(40)}))
    assert list(made["chosen"].values()) == [["Hull", "Decks"], ["Decks", "Schotte"], ["Outfit"], True, True]
    assert volumes() == pytest.approx(VOLUMES, rel=1e-4)


def test_flags_overrule_the_names(tmp_path):
    model = write_obj(tmp_path / "model.obj", {"Hull": SHELL, "Bulkheads": BULKHEADS, "Outfit": bulkhead(40)})
    assert init(model, "--structure", "Outfit")["chosen"]["left_out"] == ["Bulkheads"]
    assert sorted(volumes().values()) == pytest.approx([8000, 12000], rel=1e-4)
    refused = floodline("init", model, "--structure", "Bulkhed", "--out", "other.toml")
    assert (refused.status, "Did you mean 'Bulkheads'" in refused.err) == (2, True)


def test_a_file_each(tmp_path):
    init(write_stl(tmp_path / "a.stl", SHELL).name, write_stl(tmp_path / "b.stl", INSIDE).name)
    written = tomllib.loads((tmp_path / "ship.toml").read_text(encoding="utf-8"))
    assert (written["hull"]["file"], written["structure"]) == ("a.stl", {"file": "b.stl"})


def test_a_hull_with_a_deckhouse_has_no_structure(tmp_path):
    hull = write_stl(tmp_path / "hull.stl", np.concatenate([SHELL, box(20, 10, 6) + np.array([10, 0, 9])]))
    init(hull)
    init(hull, "--no-structure", "--out", "plain.toml")
    assert (tmp_path / "ship.toml").read_bytes() == (tmp_path / "plain.toml").read_bytes()


def test_a_deckhouse_does_not_join_the_rooms_under_it(tmp_path):
    house = box(6, 6, 3) + np.array([22, 0, 10])
    house = house[(house[..., 2] > 10).any(axis=1)]
    init(write_stl(tmp_path / "all.stl", np.concatenate([SHELL, house, *(bulkhead(x, z=(-1, 10)) for x in (25, 58))])))
    assert sorted(volumes().values()) == pytest.approx([108, 5000, 6600, 8400], rel=1e-3)


def test_a_leak_is_told_drawn_and_exported(tmp_path):
    leaking = np.concatenate([SHELL, BULKHEADS, bulkhead(40, z=(-1, 9.5))])
    assert "LEAK: " in floodline("init", write_stl(tmp_path / "all.stl", leaking)).out
    path = tmp_path / "ship.toml"
    path.write_text(path.read_text(encoding="utf-8").rpartition("[[rooms]]")[0], encoding="utf-8")
    ship = pds.load_ship(path)
    figure = pds.plot_arrangement(ship)
    assert {"Leak", "Unclaimed space"} <= {text.get_text() for text in figure.legends[0].get_texts()}
    rings = [line.get_xydata()[0] for line in figure.axes[0].lines if line.get_marker() == "o"]
    np.testing.assert_allclose(rings, [[40, 9.75]], atol=0.01)
    solids = trimesh.load(trimesh.util.wrap_as_stream(model_bytes(ship, ".stl")), file_type="stl").geometry
    assert solids["Leak_1"].centroid == pytest.approx([40, 0, 9.75], abs=0.01)
    assert solids["Space_5"].volume == pytest.approx(1600, rel=1e-4)


def test_texts_of_one_name_make_one_room(tmp_path):
    file = pytest.importorskip("ezdxf").new(units=6)
    for layer, triangles in (("Shell", SHELL), ("Bulkheads", INSIDE)):
        for corners in triangles:
            file.modelspace().add_3dface(corners.tolist(), dxfattribs={"layer": layer})
    texts = [("Hold", (40, 0, 5)), ("hold", (70, 0, 5)), ("Tank S", (40, -9, 5)), ("Tank S", (70, -9, 5))]
    for text, at in texts:
        file.modelspace().add_text(text, dxfattribs={"layer": "Rooms", "insert": at})
    file.saveas(tmp_path / "model.dxf")
    init("model.dxf")
    others = {name: volume for name, volume in VOLUMES.items() if not name.startswith(("Hold", "Wing"))}
    joined = {"Hold": 67 * 16 * 8.5, "Tank P": 67 * 2 * 8.5, "Tank S": 67 * 2 * 8.5}
    assert volumes() == pytest.approx(others | joined, rel=1e-4)
