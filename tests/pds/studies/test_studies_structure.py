"""Studies that move the bulkheads and decks of [structure], against the same ship typed as boxes."""

import tomllib

import pytest
from builders import floodline, room, volumes, wigley, write_ship
from hull_files import text_stl
from sheets import bulkhead, deck, longitudinal

import pds
from hydro.errors import InputError

SHELL = wigley(16, 8) * (1, 2, 1)
SHELL -= (SHELL[..., 0].min(), 0, 0)
SURFACES = {"Aft": bulkhead(20), "Fore": bulkhead(70), "Top": deck(2, (19.5, 70))}
SURFACES |= {side: longitudinal(y, (20.01, 70.5), (2, 11)) for side, y in (("Port", 5), ("Starboard", -5))}
UPPER = {"x": [20, 70], "z": [2, "hull"]}
ROOMS = {
    "Aft": ([18, 0, 5], {"x": ["hull", 20]}),
    "Bottom": ([22, 0, 1.5], {"x": [20, 70], "z": ["hull", 2]}),
    "Hold": ([22, 0, 5], UPPER | {"y": [-5, 5]}),
    "Port": ([50, 8, 5], UPPER | {"y": [5, "hull"]}),
    "Starboard": ([50, -8, 5], UPPER | {"y": ["hull", -5]}),
    "Fore": ([80, 0, 5], {"x": [70, "hull"]}),
}
TABLES = {"frames": {"spacing": 2}, "subdivision": {"zones": [20, 45, 70]}}


def drawn(folder, moves=None, **tables):
    rooms = [room(name, at=at) for name, (at, _) in ROOMS.items()]
    path = write_ship(folder, SHELL, structure={"file": "walls.stl", "moves": moves}, rooms=rooms, **TABLES, **tables)
    (folder / "walls.stl").write_text(text_stl(*SURFACES.items()))
    return path


def typed(folder):
    return write_ship(folder, SHELL, rooms=[room(name, **keys) for name, (_, keys) in ROOMS.items()], **TABLES)


def test_a_sweep_gives_the_indices_of_the_typed_ship(tmp_path):
    vary = {"x@20": ["#13"], "z@2": [1.2, 3], "y@-5": [-4]}
    ours, theirs = (pds.sweep(write(tmp_path / write.__name__), vary, jobs=1).rows for write in (drawn, typed))
    assert [row.error for row in ours] == [None, None]
    assert [row.attained for row in ours] == pytest.approx([row.attained for row in theirs], abs=1e-5)
    assert ours[0].overrides["subdivision.zones.0"] == "#13"
    moved = pds.load_ship(tmp_path / "drawn/ship.toml", ours[0].overrides)
    expected = volumes(pds.load_ship(tmp_path / "typed/ship.toml", theirs[0].overrides))
    assert volumes(moved) == pytest.approx(expected, rel=1e-5)


def test_a_study_goes_on_from_the_files_own_move(tmp_path):
    path = drawn(tmp_path, [{"x": "#35", "to": "fore"}], parameters={"fore": 74})
    good, bad = pds.sweep(path, {"x@74": [72, 10]}, jobs=1).rows
    assert good.overrides == {"fore": 72}
    assert "the wall at x = 70 cannot move to 10" in bad.error
    with pytest.raises(InputError, match="The nearest are at 20, 74"):
        pds.sweep(path, {"x@60": [72]})


def test_optimise_writes_its_moves_into_the_new_file(tmp_path):
    path = drawn(tmp_path)
    before = (tmp_path / "walls.stl").read_bytes()
    best = pds.optimise(path, {"x@70": "72:74"}, out=tmp_path / "out", jobs=1)
    assert best.file, [(row.values, row.error, row.rejected) for row in best.rows]
    structure = tomllib.loads(best.file.read_text())["structure"]
    assert structure == {"file": "../walls.stl", "moves": [{"x": 70, "to": f"#{best.best.values['x@70'] / 2:g}"}]}
    assert (tmp_path / "walls.stl").read_bytes() == before


def test_a_move_leaves_other_rooms_their_solids(tmp_path):
    path = drawn(tmp_path)
    one, other = (pds.load_ship(path, changes).arrangement.rooms for changes in ({}, {"structure.moves.y@5": 4.5}))
    same = [room.name for room, moved in zip(one, other, strict=True) if room.solid is moved.solid]
    assert same == ["Aft", "Bottom", "Fore"]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("structure.moves.x@25=30", "structure.moves: no flat bulkhead or deck divides the hull at x = 25"),
        ("structure.moves.x@20=#36", "the wall at x = 20 cannot move to 72: it would reach or pass the next wall"),
        ("structure.moves=[{x=20, z=2, to=3}]", "give one of x, y and z"),
        ("structure.moves.x@far=3", "there is no parameter 'far'"),
    ],
)
def test_a_bad_move_is_refused(tmp_path, setting, words):
    status, _, error = floodline("check", drawn(tmp_path), "--set", setting)
    assert status == 2
    assert words in error
