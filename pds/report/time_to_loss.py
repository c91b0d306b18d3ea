"""The files that `simulate --all` leaves."""

from pathlib import Path

from pds.documents import Document, to_json
from pds.report.csv_files import to_csv
from pds.report.figures.canvas import figure_bytes
from pds.report.figures.time_to_loss import time_to_loss_figure

FILES = ("time-to-loss.json", "time-to-loss.csv", "door-costs.csv", "time-to-loss.png")


def time_to_loss_files(document: Document, folder: Path | None, plot: Path | None) -> dict[Path, bytes]:
    files = {} if plot is None else {plot: figure_bytes(time_to_loss_figure(document), plot.suffix)}
    if folder is not None:
        picture = figure_bytes(time_to_loss_figure(document), "png")
        contents = to_json(document).encode(), to_csv(document["damages"]), to_csv(document["ranking"]), picture
        files |= {folder / name: content for name, content in zip(FILES, contents, strict=True)}
    return files
