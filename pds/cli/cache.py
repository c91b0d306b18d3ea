"""floodline cache"""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from pds.cli.console import show
from pds.cli.options import AsJson


def _describe(state: dict[str, Any]) -> Iterator[str]:
    yield f"Geometry cache: {state['folder']}" + ("" if state["enabled"] else " (turned off)")
    if state["removed"] is not None:
        yield f"Files removed: {state['removed']:,}"
    yield f"Files: {state['files']:,}, with {state['bytes'] / 1e6:.1f} MB of at most {state['most_bytes'] / 1e6:.0f} MB"


def cache(
    clear: Annotated[bool, typer.Option("--clear", help="Remove the kept geometry, and no other file.")] = False,
    as_json: AsJson = False,
) -> None:
    """Show where geometry is kept between runs, or clear it."""
    from hydro.cache import entries

    removed = entries.clear() if clear else None
    found = entries.listed()
    state = {
        "folder": str(entries.folder().absolute()),
        "enabled": entries.is_on(),
        "files": len(found),
        "bytes": sum(entry.size for entry in found),
        "most_bytes": entries.MOST_BYTES,
        "removed": removed,
    }
    show(state, as_json, _describe)
