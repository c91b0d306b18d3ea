"""floodline example"""

import shlex
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from hydro.errors import InputError, suggest
from pds.cli.console import show, table
from pds.cli.options import AsJson


def example(
    name: Annotated[str | None, typer.Argument(help="The example to copy. Without it they are listed.")] = None,
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="Where to. [default: ./NAME]")] = None,
    as_json: AsJson = False,
) -> None:
    """List the example ships, or copy one to a folder."""
    from hulls import EXAMPLES, copy_example

    if name is None:
        listing = {"examples": [{"name": key, "description": text} for key, text in EXAMPLES.items()]}
        show(listing, as_json, lambda _: table(["<Example", "<Description"], EXAMPLES.items()))
        return
    if name not in EXAMPLES:
        raise InputError(f"there is no example '{name}'. {suggest(name, EXAMPLES)}")
    folder = folder or Path(name)
    files = copy_example(name, folder)
    ship = str(folder / "ship.toml")
    counts = Counter(file.relative_to(folder).parts[0] for file in files)
    written = (f"{folder / entry}" + (f" ({count} files)" if count > 1 else "") for entry, count in counts.items())
    advice = [f"Wrote {', '.join(written)}", f"Next: floodline run {shlex.quote(ship)}"]
    show({"name": name, "ship": ship, "files": list(map(str, files))}, as_json, lambda _: advice)
