"""Rooms from the bulkheads and decks of [structure]. The hull is a box of 100 x 20 x 10 m unless it is given."""

import numpy as np
import pytest
from builders import block, box, floodline, room, volumes, wigley, write_ship, write_stl
from hull_files import text_stl
from sheets import bulkhead, deck, longitudinal

import pds
from hydro.errors import InputError
from pds.model.findings.review import doubts_of
from pds.model.findings.weighing import as_read

THREE = {"Aft": bulkhead(20), "Fore": bulkhead(80)}
WINGS = THREE | {"Top": deck(2, (20, 80)), "Port": longitudinal(6, (20, 80), (2, 11))}
WINGS |= {"Starboard": longitudinal(-7, (20, 80), (2, 11))}
ENDS = [room("Aft", at=[10, 0, 5]), room("Fore", at=[90, 0, 5])]
HOLD = room("Hold", at=[50, 0, 5])


def drawn(folder, surfaces, rooms, triangles=None, structure=None, **tables):
    path = write_ship(folder, triangles, structure={"file": "walls.stl", **(structure or {})}, rooms=rooms, **tables)
    (folder / "walls.stl").write_text(text_stl(*surfaces.items()))
    return path


def loaded(*arguments, **tables):
    return pds.load_ship(drawn(*arguments, **tables))


def doubts(ship):
    return [doubt.name for doubt in doubts_of(ship) if doubt.code not in ("no-openings", "no-purpose")]


def assert_rooms(ship, expected, rel=1e-5):
    assert volumes(ship) == pytest.approx(expected, rel=rel)
    assert ship.unassigned_volume == 0.0


@pytest.mark.parametrize("shell", [box(), wigley(16, 8) * (1, 2, 1)], ids=["box", "wigley"])
def test_the_index_is_that_of_the_same_ship_typed_as_boxes(tmp_path, shell):
    shell = shell - (shell[..., 0].min(), 0, 0)
    middle, upper = {"x": [20, 80]}, {"x": [20, 80], "z": [2, "hull"]}
    rooms = {
        "Aft": ([15, 0, 5], {"x": ["hull", 20]}),
        "Bottom": ([50, 0, 1], middle | {"z": ["hull", 2]}),
        "Port": ([50, 8, 5], upper | {"y": [6, "hull"]}),
        "Hold": ([50, 0, 5], upper | {"y": [-7, 6]}),
        "Starboard": ([50, -8, 5], upper | {"y": ["hull", -7]}),
        "Fore": (["#85", 0, "2 + 3"], {"x": [80, "hull"]}),
    }
    typed = pds.load_ship(write_ship(tmp_path / "a", shell, rooms=[room(n, **keys) for n, (_, keys) in rooms.items()]))
    ship = loaded(tmp_path, WINGS, [room(n, at=at) for n, (at, _) in rooms.items()], shell, frames={"spacing": 1})
    assert_rooms(ship, volumes(typed))
    assert doubts(ship) == doubts(typed)
    assert [one for one in ship.warnings if not one.startswith("Routine")] == [
        one for one in typed.warnings if not one.startswith("Routine")
    ]
    ours, theirs = (pds.attained_index(one).conditions["ds"].damages for one in (ship, typed))
    assert [(one.first_zone, one.last_zone, one.side, one.rooms) for one in ours] == [
        (one.first_zone, one.last_zone, one.side, one.rooms) for one in theirs
    ]
    for key in ("b", "p", "v", "s"):
        assert [getattr(one, key) for one in ours] == pytest.approx([getattr(one, key) for one in theirs], abs=1e-4)
    assert [one.name for one in ship.inputs] == ["ship.toml", "hull.stl", "walls.stl"]


def test_points_join_spaces_and_a_mirrored_point_takes_its_own(tmp_path):
    joined = room("Hold", at=[[50, 0, 5], [50, 0, 1]])
    ship = loaded(tmp_path, WINGS, [*ENDS, joined, room("Wing", at=[50, -9, 5], mirror=True)])
    assert_rooms(ship, {"Aft": 4000, "Fore": 4000, "Hold": 8640, "Wing P": 1920, "Wing S": 1440})
    assert doubts(ship) == []
    ship = loaded(tmp_path, WINGS, [*ENDS, joined, room("Wings", at=[50, 9, 5], symmetric=True)])
    assert (volumes(ship)["Wings"], doubts(ship)) == (pytest.approx(3360), ["parted-room: Wings"])


@pytest.mark.parametrize(
    ("rooms", "structure", "message"),
    [
        ([room("A", at=[10, 0, 15])], {}, "rooms 'A', at: the point at .* outside the hull"),
        ([room("A", at=[20, 0, 5])], {}, "on a bulkhead or a deck. Move it"),
        ([room("A", at=[10, 0])], {}, "is not 3 numbers"),
        ([room("A", at=[10, 0, 5], x=[30, 40])], {}, "leave nothing of the space"),
        ([HOLD, room("B", at=[60, 0, 5])], {}, "'Hold' and 'B' lie in one space.*Nothing lies between"),
        ([room("A", at=[50, 5, 5], mirror=True)], {}, "'A P' and 'A S' lie in one space"),
        ([HOLD, room("B", x=[30, 40])], {}, "overlap by 2000 m³"),
        ([HOLD], {"gap": 30}, "structure.gap: it is 30. Give the widest gap to close in metres"),
        ([HOLD], {"layers": "Afft"}, "no layer 'Afft'. Did you mean 'Aft'"),
        ([HOLD], {"points": True}, "no named point or text dot"),
        ([HOLD], {"purposes": {"*": "void"}}, "are for the rooms of `points`"),
    ],
)
def test_bad_input(tmp_path, rooms, structure, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, THREE, rooms, structure=structure)


def test_a_point_needs_a_structure(tmp_path):
    with pytest.raises(InputError, match=r"Name their file in \[structure\]"):
        pds.load_ship(write_ship(tmp_path, rooms=[HOLD]))


def test_a_leak_is_shown_and_withholds_the_verdict_until_it_is_accepted(tmp_path):
    surfaces = {f"B{x}": bulkhead(x) for x in range(10, 100, 10)} | {"Short": bulkhead(55, z=(0.1, 11))}
    rooms = [room(f"R{x}", 0.95, at=[x, 0, 5]) for x in range(2, 100, 10)]
    with pytest.raises(InputError, match=r"by the way from .*, 0\.0\d\) to .*'Short'.* gap of 100 mm"):
        loaded(tmp_path, surfaces, [*rooms, room("Next", at=[58, 0, 5])])
    path = drawn(tmp_path, surfaces, rooms, conditions={"ds": {"draught": 4.5, "gm": 2}})
    result = floodline("run", path, "--json").json
    assert (result["verdict"], result["findings"][0]["name"]) == ("withheld", "leak: Short at x = 55")
    assert any("'Short' at x = 55.000 divides nothing" in one for one in result["warnings"])
    assert floodline("run", path, "--json", "--set", "rules.accept=leak: Short at x = 55").json["verdict"] == "complies"
    closed = pds.load_ship(path, {"structure.gap": 0.12})
    assert doubts(closed) == ["unclaimed-space: 1 space"]
    assert any("Gaps of up to 120 mm count as closed" in one for one in closed.repairs)


def test_many_leaks_and_voids_are_summed_up(tmp_path):
    surfaces = {f"B{x}": bulkhead(x, z=(0.1 * (x % 2), 11)) for x in range(3, 100, 3)}
    ship = loaded(tmp_path, surfaces, None)
    assert doubts(ship)[7:] == ["leak: B45 at x = 45", "leak: 9 more gaps", "unclaimed-space: 17 spaces"]
    assert [sum("divides nothing" in one for one in said) for said in (ship.warnings, ship.repairs)] == [5, 17]


def test_an_unclaimed_space_is_a_void_that_may_be_a_tank(tmp_path):
    ship = loaded(tmp_path, THREE, ENDS)
    assert_rooms(ship, {"Aft": 4000, "Fore": 4000, "Space 2": 12000})
    read = as_read(ship, [doubt for doubt in doubts_of(ship) if doubt.code == "unclaimed-space"])
    assert [one.arrangement.tanks for one in (ship, read)] == [0, 0b100]


@pytest.mark.parametrize(
    ("rooms", "expected"),
    [
        ([room("Box", x=[20, 80])], {"Box": 12000}),
        ([room("Box", x=[20.01, 80])], {"Box": 11998}),
        ([room("Box", x=[40, 50], z=[0, 2])], {"Box": 400, "Space 2": 11600}),
        ([room("Box", x=[40, 50])], {"Box": 2000, "Space 2.1": 6000, "Space 2.2": 4000}),
        ([room("Rest", remainder=True)], {"Rest": 12000}),
        ([room("Rest", x=["hull", 50], remainder=True)], {"Rest": 6000, "Space 2": 6000}),
        ([room("Tank", mesh="tank.stl"), HOLD | {"remainder": True}], {"Tank": 80, "Hold": 11920}),
        ([room("Box", x=[20, 30]), HOLD | {"subtract": [{"room": "Box"}]}], {"Box": 2000, "Hold": 10000}),
        ([HOLD | {"z": [0, 2]}, HOLD | {"name": "Up", "z": [2, 10]}], {"Hold": 2400, "Up": 9600}),
        ([HOLD | {"y": [4, "hull"], "mirror": True}], {"Hold P": 3600, "Hold S": 3600, "Space 2": 4800}),
        ([HOLD | {"x": [0, 30], "add": [{"x": [30, 80], "z": [0, 1]}]}], {"Hold": 3000, "Space 2": 9000}),
    ],
)
def test_other_rooms_beside_and_inside_spaces(tmp_path, rooms, expected):
    write_stl(tmp_path / "tank.stl", block((20, 30), (-2, 2), (0, 2)))
    ship = loaded(tmp_path, THREE, [*ENDS, *rooms])
    assert_rooms(ship, {"Aft": 4000, "Fore": 4000} | expected, rel=1e-4)
    assert [name for name in doubts(ship) if not name.startswith("unclaimed-space")] == []
    assert not any("ilm" in one for one in ship.warnings)


def test_a_mast_is_cut_from_its_space(tmp_path):
    shell = np.concatenate([box(), block((49, 51), (-1, 1), (9, 20))])
    ship = loaded(tmp_path, THREE, [*ENDS, HOLD], shell)
    read = as_read(ship, [doubt for doubt in doubts_of(ship) if doubt.code == "buoyant-fitting"])
    assert read.hull.volume < 20005
    assert sum(volumes(read).values()) == pytest.approx(read.hull.volume)
    cut = loaded(tmp_path, THREE, [*ENDS, HOLD], shell, hull={"subtract": [{"z": [10, "hull"]}]})
    assert_rooms(cut, {"Aft": 4000, "Fore": 4000, "Hold": 12000})


@pytest.mark.parametrize("across", [(-4, 4), (0, 4), (-11, 11)], ids=["demihull", "half of it", "in place"])
def test_a_catamaran(tmp_path, across):
    rooms = [room(name, at=[x, 7, 5], mirror=True) for name, x in (("Aft", 10), ("Fore", 50))]
    ship = loaded(tmp_path, {"B": bulkhead(20, across)}, rooms, box(100, 6, 10), hull={"demihull_spacing": 14})
    assert_rooms(ship, {"Aft P": 1200, "Aft S": 1200, "Fore P": 4800, "Fore S": 4800})


@pytest.mark.parametrize(("shell", "walls"), [("Shell", None), (None, ["Aft", "Fore"]), ("Shell", ["Aft", "Fore"])])
def test_the_hull_and_the_structure_share_a_file(tmp_path, shell, walls):
    surfaces = {name: 1000 * triangles for name, triangles in ({"Shell": box()} | THREE).items()}
    hull = {"file": "walls.stl", "units": "mm", "layers": shell}
    path = drawn(tmp_path, surfaces, [*ENDS, HOLD], structure={"layers": walls}, hull=hull)
    ship = pds.load_ship(path)
    assert_rooms(ship, {"Aft": 4000, "Fore": 4000, "Hold": 12000})
    assert (ship.hull.repairs, doubts(ship)) == ((), [])
    assert floodline("hydrostatics", path, "--draught", 5, "--json").json["warnings"] == []


@pytest.mark.parametrize(
    "table",
    [
        "name,use,at x [mm],at y [mm],at z [mm]\nWing,void,50000,-8000,5000\nHold,void,50000,0,5000\n,,50000,0,1000",
        'name,purpose,at\nWing,void,50; -8; 5\nHold,void,"(#50, 0, 5) (50, 0, 1)"',
        "Room;Purpose;Point\nWing;void;50,0 -8 5\nHold;void;[[50, 0, 5], [50, 0, 1]]",
    ],
)
def test_points_in_a_table(tmp_path, table):
    (tmp_path / "rooms.csv").write_text(table)
    path = drawn(tmp_path, WINGS, "rooms.csv", frames={"spacing": 1})
    for port, wing in (("+y", 1440), ("-y", 1920)):
        found = volumes(pds.load_ship(path, {"rooms.port": port}))
        assert (found["Wing"], found["Hold"]) == pytest.approx((wing, 8640))


def test_text_dots_in_a_rhino_model_stand_for_the_rooms(tmp_path):
    rhino = pytest.importorskip("rhino3dm")
    model = rhino.File3dm()
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Millimeters

    def on(layer_name, name=""):
        layer, attributes = rhino.Layer(), rhino.ObjectAttributes()
        layer.Name, layer.Visible = layer_name, layer_name != "Rooms"
        known = [one.Name for one in model.Layers]
        attributes.LayerIndex = known.index(layer_name) if layer_name in known else model.Layers.Add(layer)
        attributes.Name = name
        return attributes

    for layer, triangles in (("Shell", box()), *(("Walls", one) for one in WINGS.values())):
        mesh = rhino.Mesh()
        for corners in 1000 * triangles:
            mesh.Faces.AddFace(*(mesh.Vertices.Add(*corner) for corner in corners))
        model.Objects.AddMesh(mesh, on(layer))
    for name, at in (("Engine", (10, 0, 5)), ("Hold", (50, 0, 5)), ("hold", (50, 0, 1)), ("Fore", (200, 0, 5))):
        model.Objects.AddTextDot(name, rhino.Point3d(*(1000.0 * one for one in at)), on("Rooms"))
    model.Objects.AddPoint(rhino.Point3d(50_000, 8000, 5000), on("Rooms", "Wing"))
    model.Objects.AddTextDot("Check this", rhino.Point3d(0, 0, 0), on("Shell"))
    model.Write(str(tmp_path / "model.3dm"), 7)
    purposes = {"H*": "container", "Wing": "liquid"}
    structure = {"file": "model.3dm", "layers": "Walls", "points": "Rooms", "purposes": purposes}
    ship = loaded(tmp_path, {}, ENDS[1:], structure=structure, hull={"file": "model.3dm"})
    assert_rooms(ship, {"Fore": 4000, "Engine": 4000, "Hold": 8640, "Wing": 1920, "Space 5": 1440})
    assert [one.purpose for one in ship.arrangement.rooms[1:]] == ["machinery", "container", "liquid", "void"]
    assert doubts(ship) == ["unclaimed-space: 1 space", "guessed-purpose: 1 room"]
