"""What a stored result holds only when a booklet is asked for."""

from collections.abc import Callable

from hydro.errors import FloodlineError
from pds.documents import Document, as_read_back
from pds.documents.devices import devices_record
from pds.documents.door_heads import door_heads_record
from pds.documents.floodwater import floodwater_record
from pds.documents.hull_form import cross_curves_record, hydrostatics_record, lines_record
from pds.documents.limits import limit_document
from pds.index.attained import Result
from pds.index.limit_gm import limiting_gm

_BEFORE_THE_LIMIT = 0.2  # the share of the work, roughly


def booklet_parts(result: Result, jobs: int | None = None, progress: Callable[[float], None] | None = None) -> Document:
    """The keys to add to the result as it is otherwise stored. `not_calculated` says why any of them is absent."""
    ship = result.ship

    def searched(share: float) -> None:
        if progress:
            progress(_BEFORE_THE_LIMIT + (1.0 - _BEFORE_THE_LIMIT) * share)

    makers: dict[str, Callable[[], object]] = {
        "lines": lambda: lines_record(ship),
        "hydrostatics": lambda: hydrostatics_record(ship),
        "cross_curves": lambda: cross_curves_record(ship),
        "cross_flooding": lambda: devices_record(result),
        "door_heads": lambda: door_heads_record(result),
        "floodwater": lambda: floodwater_record(result),
        "limit": lambda: limit_document(limiting_gm(ship, jobs=jobs, progress=searched)),
    }
    parts: Document = {}
    failures = {}
    for done, (key, make) in enumerate(makers.items()):
        if progress:
            progress(_BEFORE_THE_LIMIT * done / (len(makers) - 1))
        try:
            parts |= as_read_back({key: make()})
        except Exception as error:  # whatever it is, it must not cost the user the index
            failures[key] = str(error) if isinstance(error, FloodlineError) else f"{type(error).__name__}: {error}"
    return parts | ({"not_calculated": failures} if failures else {})
