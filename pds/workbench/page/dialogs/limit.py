"""The least GM that complies, and the limiting curve."""

from functools import partial

import pds
from pds.documents import Document
from pds.documents.limits import limit_document
from pds.report.csv_files import to_csv
from pds.report.limit_words import curve_lines, least_gm_lines, limit_records, limit_verdict
from pds.workbench.page.dialogs import parts
from pds.workbench.page.dialogs.tool import Tool
from pds.workbench.page.elements import Text, box
from pds.workbench.session import Session
from pds.workbench.snapshots import Model
from pds.workbench.worker import Progress

_ON_SCREEN = 7.1, 8.0  # inches: the shape of its place in the dialog
_TONES = {"complies": "good", "withheld": "withheld"}


def _search(model: Model, hold: list[str], bottom_damage: bool, progress: Progress) -> "pds.LimitingGM":
    with model.reading():
        return pds.limiting_gm(model.ship, hold=hold, each_alone=True, bottom_damage=bottom_damage, progress=progress)


def _traced(limit: "pds.LimitingGM") -> tuple[Document, bytes]:
    from pds.report.figures import figure_bytes
    from pds.report.figures.limit import plot_limit

    document = limit_document(limit)
    figure = plot_limit(document)
    figure.set_size_inches(_ON_SCREEN)
    return document, figure_bytes(figure, "svg")


class LimitDialog(Tool):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "limit", "Limiting curve")
        with self.options:
            Text("Keep the ship's own GM at", classes="muted")
            self._held = {name: parts.tick(name) for name in ("ds", "dp", "dl")}
            self._bottom = parts.tick("Let the least GM for damage meet regulation 9 too").style("margin-left: 16px")
            box("grow")
            parts.main_button("Calculate", self._calculate)
        self.introduce("The least GM and the greatest KG at each draught, for damage and for intact stability.")

    async def open(self) -> None:
        self.dialog.open()
        if self.model is None or self.is_stale:
            await self._calculate()

    async def _calculate(self) -> None:
        with self.working():
            model, hold = (await self.current()).model, [name for name, held in self._held.items() if held.value]
            limit = await self.run("Searching for the least GM", partial(_search, model, hold, self._bottom.value))
            document, figure = await self.run("Tracing the limiting curve", lambda _: _traced(limit))
            with self.fill(model), box("halves"):
                parts.picture(figure, "svg", "The limiting curve, as least GM and as greatest KG")
                with box("column-of-words").props("tabindex=0"):
                    title, *more = limit_verdict(document)
                    tone = _TONES.get(document["verdict"], "bad") if document["feasible"] else "bad"
                    parts.banner("open" if tone == "good" and not document["in_scope"] else tone, str(title), more)
                    parts.show_lines(least_gm_lines(document))
                    parts.show_findings(document)
                    parts.show_lines(curve_lines(document))
                    parts.show_warnings(document["warnings"])
            with self.actions.clear():
                parts.download_button("Table", to_csv(limit_records(document)), "limiting-curve.csv")
                parts.download_button("Figure", figure, "limiting-curve.svg")
