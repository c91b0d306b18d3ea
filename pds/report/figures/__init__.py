"""Diagrams as matplotlib figures, drawn from a stored result alone."""

from pds.report.figures.arrangement import plot_arrangement
from pds.report.figures.canvas import figure_bytes
from pds.report.figures.case import plot_case
from pds.report.figures.flooding import plot_flooding
from pds.report.figures.gz import plot_gz
from pds.report.figures.lost_index import plot_losses, plot_p1s
from pds.report.figures.sfac import plot_sfac

__all__ = [
    "figure_bytes",
    "plot_arrangement",
    "plot_case",
    "plot_flooding",
    "plot_gz",
    "plot_losses",
    "plot_p1s",
    "plot_sfac",
]
