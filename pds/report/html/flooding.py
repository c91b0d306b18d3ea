"""`flooding.html`: one offline file that plays a flooding on the ship's drawings."""

from typing import TYPE_CHECKING

from hydro.errors import InputError
from pds.documents import Document, compact_json
from pds.documents.flooding_tables import wet_rooms
from pds.documents.simulations import as_simulation_document
from pds.report import flooding_words
from pds.report.html import render_scripted_page
from pds.report.style import purpose_name
from pds.report.time_axis import time_axis

if TYPE_CHECKING:
    from pds.simulation.single import Simulation

_STYLES = ("page", "diagrams", "flooding")
_SCRIPTS = ("elements", "plotting", "ship", "flooding_views", "flooding_curves", "flooding_player")
_AS_STORED = ("times", "heel", "trim", "draught", "gm", "s", "taken_in", "events", "passages", "outcome")


def _packed(document: Document) -> str:
    scene, wet = document["scene"], wet_rooms(document)
    rooms = [
        room
        | {"purpose": purpose_name(room["purpose"]), "water": wet.get(room["name"])}
        | {"capacity": document["capacities"][room["name"]]}
        for room in scene["rooms"]
    ]
    data = {key: document[key] for key in _AS_STORED} | scene | {"rooms": rooms, "axis": time_axis(document)._asdict()}
    return compact_json(data).decode()


def flooding_page(simulation: "Simulation | Document") -> str:
    """The text of flooding.html, which fetches nothing and may be shown in a frame.

    Args:
        simulation: What `simulate` returns, or the content of simulation.json.

    Returns:
        A whole HTML page.

    Raises:
        InputError: If a document is not that of a flooding in time, or has no `scene`.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("ropax"))
        >>> floodline.flooding_page(floodline.simulate(ship, holes=["Wing 2 S@60,-10,3:1.5"]))[:15]
        '<!DOCTYPE html>'
    """
    if isinstance(simulation, dict):
        document = as_simulation_document(simulation)
    else:
        from pds.documents.flooding_scene import played_document

        document = played_document(simulation)
    if "scene" not in document:
        raise InputError("this document has no drawings. Give the simulation.json that `simulate --out` writes.")
    values = {"result": document, "words": flooding_words, "data": _packed(document)}
    return render_scripted_page("flooding.html", _STYLES, _SCRIPTS, **values).decode()
