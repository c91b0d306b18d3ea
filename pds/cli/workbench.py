"""floodline open"""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from hydro.errors import InputError


def open_workbench(
    ship: Annotated[
        Path | None,
        typer.Argument(metavar="[SHIP]", help="The ship file. Without it, start from an example or a hull."),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port. [default: any free one]", show_default=False)
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench in a browser: look at a ship, move a bulkhead and watch A."""
    if find_spec("nicegui") is None:
        raise InputError('the workbench needs NiceGUI. Install it with: pip install "floodline[workbench]"')
    from pds.workbench.server import serve

    def announce(address: str) -> None:
        typer.echo(address)
        typer.echo("The workbench runs until you press Ctrl+C here. Keep its address to yourself.", err=True)

    serve(ship, port, announce, opens_browser=not no_browser)
