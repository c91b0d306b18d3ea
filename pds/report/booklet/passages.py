"""The ways by which water spreads: cross- and down-flooding devices, and pipes."""

from collections.abc import Iterator

from damage.flooding.cross_flooding import GRAVITY
from pds.documents import Document
from pds.report.booklet.required import missing, why_absent
from pds.report.pdf import inputs
from pds.report.pdf.blocks import Block, heading, numbers, paragraph, table
from pds.report.style import MISSING, number


def _losses(devices: Document) -> Iterator[Block]:
    yield heading("Losses", level=3)
    yield paragraph(
        "By resolution MSC.362(92). The k of a stretch is the sum of its fittings, its friction 0.02 l/D and its bays. "
        "Σk refers all stretches to the first one's area S, by the square of the ratio of the areas. Air adds to it "
        "if the air pipes have under 10 % of S. F = 1/√(Σk + k air + 1), and S·F is at most the narrowest area.",
        small=True,
    )
    yield table(
        ["*Device", "*Area of each stretch m²", "*k of each stretch", "Σk", "k air", "F"],
        (
            [
                device["name"],
                *(numbers((stretch[key] for stretch in device["stretches"]), 4) for key in ("area", "k")),
                *(number(device[key], 4) for key in ("k", "k_air", "F")),
            ]
            for device in devices["losses"]
        ),
    )


def _times(document: Document, devices: Document) -> Iterator[Block]:
    yield heading("Times to equalise", level=3)
    yield paragraph(
        f"T = 2 W / (S·F) / √(2 × {GRAVITY} × H0) / (1 + √(hf/H0)). One of the device's rooms is open to the sea, and "
        "the other fills through this device alone, in the slower direction. W is the water that crosses, H0 the "
        "head before and hf the head after. Each damage is calculated with its own heads and all its devices. "
        f"Cross-flooding within {devices['instantaneous']:g} s and with no valve is instantaneous, and the state at "
        f"{devices['longest']:g} s is judged as final too.",
        small=True,
    )
    rows = []
    for place, link in enumerate(document["connections"]):
        times = [time for time in devices["times"] if time["connection"] == place]
        if link["kind"] == "cross_flooding" and not times:
            rows.append([link["name"], "all", "No water crosses, or no equilibrium", *[MISSING] * 5])
        for time in times:
            figures = [number(time["volume"], 1), number(link["conductance"], 4), number(time["head"])]
            figures += [number(time["final_head"]), number(time["seconds"], 1)]
            rows.append([link["name"], time["condition"], time["breached"], *figures])
    yield table(["*Device", "<Condition", "*Room breached", "W m³", "S·F m²", "H0 m", "hf m", "T s"], rows)


def devices(document: Document) -> Iterator[Block]:
    others = [link for link in document["connections"] if link["kind"] != "pipe"]
    if any(link["kind"] != "cross_flooding" for link in others):
        yield paragraph("Rooms with an open connection flood as one. A restricted one gives way in a later stage.")
    yield from inputs.connections(document | {"connections": others})
    if document["devices"] and "cross_flooding" not in document:
        yield missing(why_absent(document, "cross_flooding"))
    elif document["devices"]:
        yield from _losses(document["cross_flooding"])
        yield from _times(document, document["cross_flooding"])


def pipes(document: Document) -> Iterator[Block]:
    links = [link for link in document["connections"] if link["kind"] == "pipe"]
    points = {n: one for n, one in enumerate(document["openings"], start=1) if one["kind"] == "pipe"}
    if not links and not points:
        yield paragraph("The ship file gives none, so no pipe is taken to spread flooding.")
    if links:
        yield paragraph("A breach of the room that a pipe runs through floods the room that it serves.", small=True)
        yield table(["*Pipe", "*Runs through", "*Serves"], ([link["name"], *link["rooms"]] for link in links))
    if points:
        yield paragraph("Points at which piping or ventilation would let water on, if immersed.", small=True)
        rows = ([f"O{n}", one["name"], *map(number, one["at"]), one["room"] or MISSING] for n, one in points.items())
        yield table(["<No.", "*Opening", "x m", "y m", "z m", "*To"], rows)
