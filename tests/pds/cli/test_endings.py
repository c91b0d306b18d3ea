"""Only a verdict exits with status 1, and what is printed survives the computer's code page."""

import asyncio
import io
import os
import subprocess
import sys
import tomllib

import pytest
import typer
from builders import ROOT, floodline, write_ship

from pds.cli import main
from pds.cli.console import table
from pds.cli.streams import prepare_streams

NAME = "Zbiornik Łódź 机舱 𠮷"


def interrupted_kernel():
    error = SystemError("returned a result with an exception set")
    error.__cause__ = KeyboardInterrupt()
    return error


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (typer.Exit(1), 1, ""),
        (typer.BadParameter("no good"), 2, "no good"),
        (EOFError("Ran out of input"), 3, "Ran out of input"),
        (typer.Abort(), 3, "fault in Floodline"),
        (SystemExit(1), 3, "fault in Floodline"),
        (SystemExit("a library gave up"), 3, "a library gave up"),
        (asyncio.CancelledError(), 3, "fault in Floodline"),
        (ImportError("DLL load failed"), 3, "Install Floodline again"),
        (KeyboardInterrupt(), 130, ""),
        (interrupted_kernel(), 130, ""),
    ],
    ids=repr,
)
def test_only_a_verdict_exits_with_1(monkeypatch, error, status, words):
    def fail(*_):
        raise error

    monkeypatch.setattr("pds.cli.example.show", fail)
    run = floodline("example")
    assert run.status == status
    assert words in run.err


def test_a_library_that_fails_as_the_program_starts_is_a_fault(tmp_path):
    (tmp_path / "typer.py").write_text("raise ImportError('half installed')")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run([sys.executable, "-m", "pds", "--help"], cwd=ROOT, env=environment, capture_output=True)
    assert (done.returncode, b"half installed" in done.stderr) == (3, True)


@pytest.mark.parametrize("program", ["pds", "floodline"])
def test_the_packages_import_no_library_before_a_failure_can_be_reported(program):
    script = f"import sys; old = set(sys.modules); import {program}.__main__; print(*set(sys.modules) - old)"
    imported = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    libraries = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names
    assert libraries <= {"floodline", "hulls", "hydro", "damage", "pds"}


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize(("stream", "argument"), [("stdout", "--help"), ("stderr", "no-such-command")])
def test_a_closed_pipe_is_an_output_that_cannot_be_written(closed_pipe, stream, argument):
    assert subprocess.run([sys.executable, "-m", "pds", argument], cwd=ROOT, **{stream: closed_pipe}).returncode == 2


def test_a_closed_pipe_does_not_cost_the_files(tmp_path, monkeypatch, closed_pipe):
    with io.TextIOWrapper(io.FileIO(closed_pipe, "w", closefd=False)) as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(sys, "stderr", io.StringIO())
        with pytest.raises(SystemExit, match="2"):
            main(["run", str(write_ship(tmp_path)), "--out", str(tmp_path / "out")])
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"result.json", "cases.csv", "report.html"}


def printed(monkeypatch, binary, encoding, lines):
    with io.TextIOWrapper(binary, encoding, newline="\n") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        prepare_streams()
        typer.echo("\n".join(lines))
        binary.seek(0)
        return binary.read()


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932", "utf-8"])
def test_a_name_outside_the_code_page_can_be_pasted_into_a_ship_file(monkeypatch, encoding):
    text = printed(monkeypatch, io.BytesIO(), encoding, [f'name = "{NAME}"']).decode(encoding)
    assert tomllib.loads(text) == {"name": NAME}


def test_a_table_keeps_its_columns_and_units(monkeypatch):
    rows = table(["<Room", "Volume m³"], [[NAME, 1], ["Kjølerom", 2]])
    lines = printed(monkeypatch, io.BytesIO(), "cp437", rows).decode("cp437").splitlines()
    assert lines[0].endswith("Volume m3")
    assert len(set(map(len, lines))) == 1


@pytest.mark.parametrize("chosen", ["", "cp1252"])
def test_a_file_gets_utf8_unless_the_user_chose_an_encoding(tmp_path, monkeypatch, chosen):
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    content = printed(monkeypatch, (tmp_path / "log.txt").open("w+b"), "cp1252", ["Łø"])
    assert content == (b"\\u0141\xf8\n" if chosen else "Łø\n".encode())
