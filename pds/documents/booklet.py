"""What a stored result holds only when a booklet is asked for."""

from pds.documents import Document, as_read_back
from pds.documents.devices import devices_record
from pds.documents.floodwater import floodwater_record
from pds.documents.hull_form import cross_curves_record, hydrostatics_record, lines_record
from pds.documents.limits import limit_document
from pds.index.attained import Result
from pds.index.limit_gm import limiting_gm


def booklet_parts(result: Result, jobs: int | None = None) -> Document:
    """The keys to add to the result as it is otherwise stored."""
    ship = result.ship
    parts = {
        "lines": lines_record(ship),
        "hydrostatics": hydrostatics_record(ship),
        "cross_curves": cross_curves_record(ship),
        "cross_flooding": devices_record(result),
        "floodwater": floodwater_record(result),
        "limit": limit_document(limiting_gm(ship, jobs=jobs)),
    }
    return as_read_back(parts)
