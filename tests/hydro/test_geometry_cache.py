"""The geometry cache: it saves work, and changes nothing else."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from builders import box, floodline, prism, room, write_ship, write_stl

import hydro
import pds
from damage.rooms import cutting
from hydro import cache
from hydro.cache import entries, keys
from hydro.cache.packing import pack, unpack
from hydro.readers import solids
from pds.model.findings.review import doubts_of
from pds.model.findings.weighing import as_read
from pds.subdivision import zones


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache that keeps even the quickest work, and no memory that could stand in for it."""
    monkeypatch.delenv(entries.OFF_VARIABLE)
    monkeypatch.setenv(entries.FOLDER_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "WORTH_KEEPING", 0.0)
    monkeypatch.setattr(cache.Recent, "find", lambda *_: None)
    return tmp_path / "cache"


@pytest.fixture
def counted(folder):
    """A kept function, with the arguments that it had to work on."""

    @cache.kept()
    def ramp(size):
        ramp.calls.append(size)
        return np.arange(float(size))

    ramp.calls = []
    return ramp


def drawn_ship(folder):
    """With a hull that needs mending, a cut, a drawn tank, a space in no room and a mast."""
    mast = prism([(40, -0.3), (41, -0.3), (41, 0.3), (40, 0.3)], 9, 16)
    ship = write_ship(
        folder,
        np.concatenate([box()[:, ::-1], mast]),
        hull={"subtract": [{"x": [95, "hull"], "z": [9, "hull"]}]},
        rooms=[room("Tank", mesh="tank.stl"), room("Mid", x=[30, 60])],
    )
    write_stl(folder / "tank.stl", box(10, 4, 3) + np.array([15, 0, 1]))
    return ship


def test_cold_warm_partly_warm_and_off_give_the_same_bytes(tmp_path, folder, monkeypatch):
    ship = drawn_ship(tmp_path / "ship")

    def output():
        doubts = doubts_of(loaded := pds.load_ship(ship))
        read = as_read(loaded, doubts)
        meshes = [one.triangles.tobytes() for one in (read.hull, *(room.solid for room in read.arrangement.rooms))]
        cells = [cell[:6] for zone in read.subdivision.zones for cell in zone.cells]
        return {doubt.code: doubt.fact for doubt in doubts}, loaded.warnings, loaded.repairs, meshes, repr(cells)

    cold = output()
    assert {"no-room", "buoyant-fitting"} <= cold[0].keys()
    with monkeypatch.context() as patch:
        for module, name in ((solids, "read_surface"), (cutting, "_cut_room"), (zones, "_cells")):
            patch.setattr(module, name, lambda *_: pytest.fail("the work was done again"))
        assert output() == cold
    for path in sorted(folder.iterdir())[::2]:
        path.unlink()
    assert output() == cold
    entries.clear()
    monkeypatch.setenv(entries.OFF_VARIABLE, "1")
    assert output() == cold
    assert not entries.listed()


def test_a_file_is_known_by_its_contents_and_keys(tmp_path, folder):
    path = write_stl(tmp_path / "hull.stl", box(depth=4.0))
    before = path.stat()
    assert hydro.load_hull(path).volume == pytest.approx(8000)
    assert hydro.load_hull(path, scale=2).volume == pytest.approx(64000)
    write_stl(path, box(depth=5.0))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size
    assert hydro.load_hull(path).volume == pytest.approx(10000)


def test_the_same_contents_elsewhere_have_their_own_paths_and_names(tmp_path, folder):
    half = write_stl(tmp_path / "one.stl", box(breadth=4.0))
    hydro.load_hull(half, demihull_spacing=12)
    (tmp_path / "copy").mkdir()
    for name, count in (("one.stl", 1), ("other.stl", 2)):
        copy = Path(shutil.copy(half, tmp_path / "copy" / name))
        hull = hydro.load_hull(copy, demihull_spacing=12)
        assert (hull.sources, len(entries.listed())) == ((copy,), count)
        assert any(f"Placed {name} to port" in repair for repair in hull.repairs)


def test_a_file_that_changes_while_it_is_read_is_not_kept(tmp_path, folder):
    path = tmp_path / "text"
    path.write_text("old")

    @cache.kept()
    def read(file):
        file.write_text("new")
        return file.read_text()

    read(path)
    assert not entries.listed()


@pytest.mark.parametrize(
    "damage",
    [lambda own, _: own[:-1] + b"\x7f", lambda own, _: own[:-8], lambda *_: b"", lambda _, other: other],
    ids=["changed", "cut", "empty", "another"],
)
def test_a_damaged_entry_is_built_again(folder, counted, damage):
    counted(4)
    [own] = folder.iterdir()
    counted(6)
    [other] = set(folder.iterdir()) - {own}
    own.write_bytes(damage(own.read_bytes(), other.read_bytes()))
    assert counted(4).tolist() == counted(4).tolist() == [0, 1, 2, 3]
    assert counted.calls == [4, 6, 4]


@pytest.mark.parametrize("changed", ["hydro/a.py", "damage/rooms/a.py", "pds/a.py", "site/manifold3d-9.dist-info"])
def test_another_program_believes_no_entry(tmp_path, counted, monkeypatch, changed):
    def write(name, text):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        os.utime(path, (0, 0))

    def in_a_new_process():
        monkeypatch.setattr(keys, "_layer_key", keys.cache(keys._layer_key.__wrapped__))
        counted(3)

    for name in ("hydro/a.py", "damage/rooms/a.py", "pds/a.py", "site/notes"):
        write(name, "a = 1")
    monkeypatch.setattr(keys, "_ROOT", tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "site")
    in_a_new_process()
    in_a_new_process()
    assert counted.calls == [3]
    write(changed, "a = 2")
    in_a_new_process()
    assert counted.calls == [3, 3]


def test_the_least_recently_used_go_first(folder, counted, monkeypatch):
    monkeypatch.setattr(entries, "MOST_BYTES", 30_000)
    for size in (1000, 1001, 1002, 1000, 1003):
        counted(size)
        for entry in entries.listed():  # a file system's clock may be coarse
            os.utime(entry.path, ns=(0, entry.used - 10**10))
    assert sum(entry.size for entry in entries.listed()) <= 30_000
    counted.calls.clear()
    for size in (1000, 1002, 1003, 1001):
        counted(size)
    assert counted.calls == [1001]


def test_a_folder_that_cannot_be_written_costs_only_time(folder, counted, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    folder.write_text("a file is in the way")
    assert counted(2).tolist() == [0, 1]
    folder.unlink()
    monkeypatch.setattr(Path, "replace", full)
    assert counted(2).tolist() == [0, 1]
    assert not list(folder.iterdir())


def test_writers_readers_and_clearing_may_meet(counted):
    def work(turn):
        if not turn % 7:
            entries.clear()
        return counted(5000).sum()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(work, range(60))) == {4999 * 2500}


def test_quick_passing_work_is_read_but_not_written(counted, monkeypatch):
    monkeypatch.setattr(cache, "_WORTH_KEEPING_ONCE", 1e6)
    counted(1)
    with cache.passing_work(True):
        counted(1), counted(2), counted(2)
    assert counted.calls == [1, 2, 2]


def test_arrays_come_back_in_their_own_layout():
    table = np.arange(24.0).reshape(6, 4)
    arrays = [table, table.T, table[::-2, 1:3], table[:0], table > 3, table.astype(np.int32)]
    for array, back in zip(arrays, unpack(bytearray(pack(arrays))), strict=True):
        assert (back.tolist(), back.dtype, back.shape) == (array.tolist(), array.dtype, array.shape)
        assert back.strides == array.strides or not array.size


def test_an_entry_can_make_nothing_but_a_record():
    def entry(parts):
        return bytearray(len(parts).to_bytes(16) + parts + bytes(64))

    for parts in (b'[["builtins:print","a"]]', b'[["hydro.cache.entries:Path","a"]]', b'[["array",[1],"O",0,[8]]]'):
        with pytest.raises(TypeError, match="is no "):
            unpack(entry(parts))


def test_the_command_clears_only_its_own_files(folder, counted):
    counted(10)
    size = next(folder.iterdir()).stat().st_size
    (folder / "notes.geometry").write_text("mine")
    state = floodline("cache", "--json").json
    assert (state["folder"], state["files"], state["bytes"], state["enabled"]) == (str(folder), 1, size, True)
    state = floodline("cache", "--clear", "--json").json
    assert (state["files"], state["removed"]) == (0, 1)
    assert [path.name for path in folder.iterdir()] == ["notes.geometry"]
