"""Another program's listing beside our results."""

from functools import partial
from pathlib import Path
from typing import Any

import pds
from hydro.errors import InputError
from hydro.io.sheets import LARGEST_FILE
from pds.comparison.options import conditions_in, pairs, tolerances_in
from pds.documents import Document
from pds.documents.comparisons import comparison_document
from pds.report.comparison_words import comparison_lines
from pds.report.csv_files import to_csv
from pds.workbench.page.dialogs import parts
from pds.workbench.page.dialogs.tool import Tool
from pds.workbench.page.drop import Drop
from pds.workbench.page.elements import Text, box
from pds.workbench.session import Session
from pds.workbench.snapshots import Model


def _compared(model: Model, listings: list[Path], options: dict[str, Any]) -> tuple[Document, bytes]:
    with model.reading():
        document = comparison_document(pds.compare(model.ship, listings, **options))
    return document, to_csv(document["rows"])


def _items(text: str | None) -> list[str]:
    return [item.strip() for item in (text or "").split(";") if item.strip()]


def _number(option: str, text: str | None, kind: type) -> Any:
    try:
        return kind(text) if text and text.strip() else None
    except ValueError:
        wanted = "a whole number" if kind is int else "a number with a decimal point"
        raise InputError(f"{option} {text}: give {wanted}, or leave it empty.") from None


class CompareDialog(Tool):
    """The fields carry the names of the command's options, since its messages name those."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "compare", "Compare with a listing")
        self._listings: list[Path] = []
        with self.options:
            Drop(
                "Drop a listing here",
                "NAPA's or Maxsurf's results, as text, CSV or XLSX. A copy is kept in the ship's folder, in listings.",
                folder=lambda _: self.own_folder("listings"),
                limit=lambda _: LARGEST_FILE,
                on_files=self._take,
                several=True,
            )
        with self.content, box("compared"):
            with box("choices"):
                self._fields()
            self._result = box("column-of-words").props("tabindex=0")
        with self._result:
            words = "Each figure of the listing is laid beside ours, and a difference in A is traced to its causes."
            Text(words, "p", "opening-words")

    def _fields(self) -> None:
        field = partial(parts.field, width=216, on_enter=self._compare)
        sides = {"": "The listing's sides", "port": "Port", "starboard": "Starboard"}
        self._side = parts.choice("Side (--side)", 216, sides)
        self._conditions = field("Conditions (--condition)", example="ds, or INI1=ds; INI2=dp")
        self._columns = field("Headings (--column)", example="Surv=s; Prob=p")
        self._sheet = field("Sheet (--sheet)", example="All")
        self._flood = field("Rooms of a GZ table (--flood)", example="Hold 1; Hold 2")
        self._zones = field("Most zones (--max-zones)", example="All")
        self._heel = field("Greatest heel, ° (--max-heel)", example="60")
        self._tolerances = field("Tolerances (--tolerance)", example="s=0.01, or class")
        self._given = parts.tick("Take its zones, b and H").tooltip("--given-subdivision")
        self._excerpt = parts.tick("It lists only some cases").tooltip("--listed-only")
        self._again = parts.main_button("Compare again", self._compare)
        self._again.disable()

    def _chosen(self) -> dict[str, Any]:
        is_class = (self._tolerances.value or "").strip().casefold() == "class"
        return conditions_in(_items(self._conditions.value)) | {
            "columns": pairs("--column", _items(self._columns.value), '"Surv=s"'),
            "sheet": self._sheet.value or None,
            "tolerances": "class" if is_class else tolerances_in(_items(self._tolerances.value)),
            "side": self._side.value or None,
            "max_zones": _number("--max-zones", self._zones.value, int),
            "max_heel": _number("--max-heel", self._heel.value, float),
            "given_subdivision": self._given.value,
            "listed_only": self._excerpt.value,
            "flood": _items(self._flood.value) or None,
        }

    async def _take(self, listings: list[Path]) -> None:
        self._listings = listings
        self.title.text = f"Compare with {', '.join(path.name for path in listings)}"
        self._again.enable()
        await self._compare()

    async def _compare(self) -> None:
        if not self._listings:
            return
        with self.working():
            self.actions.clear()
            self.fill(None, self._result)
            options, model = self._chosen(), (await self.current()).model
            document, rows = await self.run("Comparing", lambda _: _compared(model, self._listings, options))
            with self.fill(model, self._result):
                verdict, *lines = comparison_lines(document, rest="Every row, above, writes them all to a file.")
                parts.banner("good" if document["agrees"] else "open", str(verdict))
                parts.show_lines(lines, flags=["DIFFERS"])
                parts.show_warnings(document["warnings"])
            with self.actions:
                parts.download_button("Every row", rows, "comparison.csv")
