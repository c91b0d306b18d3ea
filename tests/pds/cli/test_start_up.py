"""What the process imports, and how it ends."""

import subprocess
import sys

from builders import ROOT, floodline, write_ship

# The last three come with numba's compiler, which stored kernels do not need.
NOT_FOR_A_PLAIN_RUN = {
    *("matplotlib", "jinja2", "xlsxwriter", "python_calamine", "tomlkit", "rich", "trimesh"),
    *("cascadio", "distributed", "ezdxf", "rhino3dm", "typst"),
    *("pds.documents.schema", "pds.report.html", "pds.studies"),
    *("pds.listings", "pds.shipfile.napa_rooms", "pds.shipfile.tables.header", "pds.standards.assessment"),
    *("numba.np.linalg", "numba.np.arraymath", "scipy.linalg"),
}


def launched(before, *arguments):
    script = f"import atexit, sys, pds.cli\n{before}\npds.cli.launch()"
    return subprocess.run([sys.executable, "-c", script, *arguments], cwd=ROOT, capture_output=True, text=True)


def after_the_command(code):
    return f"main = pds.cli.main\ndef then():\n    try: main()\n    finally: {code}\npds.cli.main = then"


def test_a_plain_run_imports_no_heavy_module_that_it_does_not_need(tmp_path):
    ship = write_ship(tmp_path)
    assert floodline("run", ship).status == 0  # the kernels are stored from here on
    done = launched(after_the_command("print(*sys.modules)"), "run", ship)
    imported = set(done.stdout.splitlines()[-1].split())
    assert (done.returncode, "pds.index.attained" in imported) == (0, True)
    assert imported & NOT_FOR_A_PLAIN_RUN == set()


def test_libraries_tidy_up_before_the_process_ends_with_its_status():
    done = launched(after_the_command("atexit.register(print, 'tidied', end='')"), "no-such-command")
    assert (done.returncode, done.stdout) == (2, "tidied")
