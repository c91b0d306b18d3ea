"""The files that one flooding in time leaves in its output folder."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from hydro.io.files import refuse_inputs, refuse_unwritable, write_together
from pds.documents import Document, compact_json
from pds.documents.flooding_scene import played_document
from pds.documents.flooding_tables import history_rows, passage_rows
from pds.report.csv_files import to_csv
from pds.report.figures import figure_bytes, plot_flooding
from pds.report.html.flooding import flooding_page

if TYPE_CHECKING:
    from pds.simulation.single import Simulation

_FILES: dict[str, Callable[[Document], bytes]] = {
    "simulation.json": compact_json,
    "history.csv": lambda document: to_csv(history_rows(document)),
    "events.csv": lambda document: to_csv(document["events"], ("seconds", "kind", "name")),
    "passages.csv": lambda document: to_csv(passage_rows(document), ("name",)),
    "flooding.png": lambda document: figure_bytes(plot_flooding(document), "png"),
    "flooding.html": lambda document: flooding_page(document).encode(),
}


def refuse_flooding_folder(folder: Path, inputs: Iterable[Path]) -> None:
    paths = [folder / name for name in _FILES]
    refuse_inputs([folder, *paths], inputs)
    refuse_unwritable(paths)


def flooding_files(simulation: "Simulation", folder: Path) -> dict[Path, bytes]:
    document = played_document(simulation)
    return {folder / name: render(document) for name, render in _FILES.items()}


def write_simulation(simulation: "Simulation", folder: str | os.PathLike[str]) -> list[Path]:
    """Write the files of `simulate --out`: all of them, or none if one cannot be written.

    Args:
        simulation: What `simulate` returns.
        folder: Is made if need be.

    Returns:
        The paths of simulation.json, history.csv, events.csv, passages.csv, flooding.png and flooding.html.

    Raises:
        InputError: If a file cannot be written or is an input.

    Examples:
        >>> import floodline
        >>> from tempfile import mkdtemp
        >>> ship = floodline.load_ship(floodline.example_path("ropax"))
        >>> floodline.write_simulation(floodline.simulate(ship, holes=["Wing 2 S@60,-10,3:1.5"]), mkdtemp())[-1].name
        'flooding.html'
    """
    refuse_flooding_folder(Path(folder), simulation.ship.sources)
    files = flooding_files(simulation, Path(folder))
    write_together(files)
    return list(files)
