"""Check that the installed `floodline open SHIP` serves its page, and has all the checkout's static files."""

import subprocess
import sys
from importlib.resources import files
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

source, installed = Path(__file__).parents[1] / "pds/workbench/static", files("pds.workbench") / "static"
names = [path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()]
if missing := [name for name in names if not (installed / name).is_file()]:
    sys.exit(f"The installed package lacks {', '.join(missing)}.")

with subprocess.Popen(["floodline", "open", sys.argv[1], "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
    try:
        page = build_opener(ProxyHandler({})).open(server.stdout.readline().strip(), timeout=120).read()
    finally:
        server.kill()
if b"cut_view" not in page:
    sys.exit("The workbench's page has no drawings.")
