"""A damaged cache of compiled code is replaced."""

import errno
import os
import runpy
import subprocess
import sys

import numba
import pytest

from hydro.kernels.jit import kernel

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Doubles a number as a new process would, and tells whether the cache was used."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    source = tmp_path / "tiny.py"
    source.write_text("def double(x): return 2 * x")

    def call(value=21):
        double = kernel(runpy.run_path(str(source), run_name=__name__)["double"])
        return double(value), bool(double.stats.cache_hits)

    return call


def in_the_machine_code(content):
    """It still unpickles."""
    place = len(content) // 8
    return content[:place] + bytes(byte ^ 0xFF for byte in content[place : place + 64]) + content[place + 64 :]


@pytest.mark.parametrize(
    ("ending", "damage"),
    [
        ("nbi", lambda content: b""),
        ("nbi", lambda content: content[: len(content) // 2]),
        ("nbi", lambda content: bytes(len(content))),
        ("nbc", lambda content: b""),
        ("nbc", lambda content: content[: len(content) // 2]),
        ("nbc", in_the_machine_code),
    ],
)
def test_a_damaged_file_is_compiled_again_once(tmp_path, start, ending, damage):
    assert start() == (42, False)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [(42, False), (42, True)]


def test_the_code_for_other_types_is_not_taken(tmp_path, start):
    start(21), start(0.25)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert start(0.25) == (0.5, False)


def test_a_damaged_cache_on_a_full_disk_costs_only_time(tmp_path, start, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    start()
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    monkeypatch.setattr("os.replace", full)
    assert start() == (42, False)


@pytest.mark.long
def test_loading_prepares_the_compiler_only_for_code_that_needs_it(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, numba, numpy\n"
        "from hydro.kernels import jit\n"
        "double = jit.kernel(lambda x: 2 * x)\n"
        "print(double(21), 'numba.np.linalg' in sys.modules)\n"
        "if 'runtime' in sys.argv:\n"
        "    jit._OPTIONS['_nrt'] = True\n"
        "    same = jit.kernel(lambda x: x)\n"
        "    print(same(numpy.ones(3)).sum(), len(same.stats.cache_hits))\n"
        "else:\n"
        "    print(numba.njit(lambda x: double(x) + 1)(3))\n"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}

    def printed(case):
        return subprocess.check_output([sys.executable, script, case], env=environment, text=True).split()

    assert printed("runtime") == ["42", "True", "3.0", "0"]
    assert printed("runtime") == ["42", "False", "3.0", "1"]
    assert printed("the user's own code") == ["42", "False", "7"]
