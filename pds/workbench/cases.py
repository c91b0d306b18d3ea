"""One damage of a result, found by its name and drawn. This runs on the worker's thread."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from hydro.errors import InputError
from pds.documents import Document
from pds.documents.drawing import drawing
from pds.documents.results import one_case_document
from pds.index.attained import Result
from pds.index.records import Damage
from pds.index.verdict import PrescribedDamage
from pds.workbench.snapshots import Figures, Model

_ON_SCREEN = 6.2, 6.6  # inches: the shape of its place in the dialog
_drawings: WeakKeyDictionary[Model, Document] = WeakKeyDictionary()


def damage_named(result: Result, name: str, row: int | None = None) -> Damage:
    """`row` is where to look first. Then come those that lose most, so a costly one is found at once."""
    for index in result.conditions.values():
        if name.startswith(f"{index.condition.name.upper()}/"):
            rows = [row] if row is not None and 0 <= row < len(index.s) else []
            for place in (*rows, *np.argsort(-index.losses).tolist()):
                if index.name(place) == name:
                    return index.describe([place])[0]
    raise InputError(f"there is no damage {name} any more, for the ship has changed. Pick it again.")


@dataclass(frozen=True)
class ShownCase:
    """`document` has what a stored result has for drawing `row`, its only case."""

    model: Model
    document: Document
    row: Document

    @staticmethod
    def of(figures: Figures, case: Damage | PrescribedDamage) -> "ShownCase":
        model = figures.model
        if model not in _drawings:
            _drawings[model] = drawing(model.ship)
        document: Document = model.outline | one_case_document(figures.result, case) | {"drawing": _drawings[model]}
        (row,) = document["damages"] + document["prescribed_damages"]
        return ShownCase(model, document, row)

    def drawn(self, stage: int | None = None) -> bytes:
        """As SVG, at one of its stages or else at the worst final one."""
        from pds.report.figures import figure_bytes
        from pds.report.figures.case import draw_case

        row: Document = self.row
        if stage is not None:
            own: Document = row["stages"][stage]
            row = row | own | {"name": f"{row['name']}, {own['name']}", "flooded": own["rooms"]}
        figure = draw_case(self.document, row)
        figure.set_size_inches(_ON_SCREEN)
        return figure_bytes(figure, "svg")
