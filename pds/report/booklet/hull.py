"""The lines plan, the hydrostatics and the cross curves."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from hydro.kn import CrossCurves
from pds.documents import Document
from pds.report.booklet.required import missing, why_absent
from pds.report.charts.tables import kn_curves
from pds.report.figures import hull
from pds.report.pdf.blocks import Block, heading, paragraph, picture, table
from pds.report.style import number

_COLUMNS = {
    "draught": ("Draught\nm", 3),
    "volume": ("Volume\nm³", 1),
    "displacement": ("Displ.\nt", 1),
    "lcb": ("LCB\nm", 3),
    "kb": ("KB\nm", 3),
    "waterplane_area": ("Area WP\nm²", 1),
    "lcf": ("LCF\nm", 3),
    "kmt": ("KMt\nm", 3),
    "kml": ("KMl\nm", 2),
    "tpc": ("TPC\nt/cm", 2),
    "mct": ("MCT\nt m/cm", 2),
    "cb": ("Cb", 3),
}


def lines_plan(document: Document) -> Iterator[Block]:
    if "lines" not in document:
        yield missing(why_absent(document, "lines"))
        return
    aft, forward = document["drawing"]["marks"]
    yield paragraph(
        f"The lines are cut from the port side of the hull that was calculated. Station 0 is at x = {aft:z.3f} m and "
        f"station 20 at x = {forward:z.3f} m, so they are {(forward - aft) / 20.0:.3f} m apart. The blue line is ds."
    )
    yield picture(hull.body_plan(document), "Body plan, with the stations' numbers.")
    yield picture(hull.sheer_and_half_breadth(document), "Sheer plan and half-breadth plan.", sideways=True)


def _hydrostatics(document: Document) -> Iterator[Block]:
    rows, (aft, forward) = document["hydrostatics"], document["drawing"]["marks"]
    yield paragraph(
        f"Moulded, in water of {document['density']:g} t/m³. Trim and MCT are over x = {aft:z.3f} to {forward:z.3f} m, "
        "and the draught is midway. LCB and LCF are values of x, and WP is the waterplane. "
        "MCT takes BMl for GMl, and Cb the waterline's own length and breadth.",
        small=True,
    )
    for trim, own in groupby(rows, lambda row: row["trim"]):
        yield heading(f"Trim {trim:z.3f} m", level=3)
        cells = ([number(row[key], decimals) for key, (_, decimals) in _COLUMNS.items()] for row in own)
        yield table([title for title, _ in _COLUMNS.values()], cells)


def _cross_curves(document: Document) -> Iterator[Block]:
    heels, rows = document["cross_curves"]["heels"], document["cross_curves"]["rows"]
    yield paragraph(
        "KN in metres for heel to starboard, at free trim from level trim upright. GZ = KN − KG sin(heel). "
        "The whole buoyant hull counts, whatever openings are under water.",
        small=True,
    )
    yield table(
        ["Draught m", "Displ. t", *(f"{heel:g}°" for heel in heels)],
        ([number(row["draught"]), number(row["displacement"], 1), *map(number, row["kn"])] for row in rows),
    )
    masses, draughts, lcg, kn = (
        np.array([row[key] for row in rows], dtype=float) for key in ("displacement", "draught", "lcg", "kn")
    )
    curves = CrossCurves(np.array(heels), masses, draughts, lcg, 0.0, 0.0, kn)
    yield picture(kn_curves(curves, document["name"]), "Cross curves.")


def hydrostatics(document: Document) -> Iterator[Block]:
    yield heading("Buoyant hull")
    yield picture(hull.buoyant_hull(document), "All that is shaded gives buoyancy until it is flooded.")
    yield heading("Hydrostatics")
    yield from (
        _hydrostatics(document) if "hydrostatics" in document else [missing(why_absent(document, "hydrostatics"))]
    )
    yield heading("Cross curves", new_page="cross_curves" in document)
    yield from (
        _cross_curves(document) if "cross_curves" in document else [missing(why_absent(document, "cross_curves"))]
    )
