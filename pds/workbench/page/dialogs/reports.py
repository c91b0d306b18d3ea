"""The files of `run --out`, written into the ship's folder and offered as links."""

import secrets
from functools import partial
from pathlib import Path

from nicegui import ui

import pds
from pds.report.folder import FILES, Written, chosen_formats, left_behind, result_paths, write_reports
from pds.report.verdict import Verdict, standard_summary, standard_verdict
from pds.standards.catalogue import INTACT, built_in
from pds.workbench.page.dialogs import parts
from pds.workbench.page.dialogs.tool import Tool
from pds.workbench.page.elements import Text, box
from pds.workbench.session import Session
from pds.workbench.snapshots import Figures, Model
from pds.workbench.worker import Progress

# The icon of each format, and what it is for.
_FORMATS = {
    "html": ("language", "The report to explore, with every damage"),
    "pdf": ("picture_as_pdf", "The report to print and submit"),
    "booklet": ("menu_book", "The booklet for approval, which takes longer"),
    "xlsx": ("table_view", "A workbook of every case"),
    "csv": ("list", "Every damage, as plain text"),
    "json": ("data_object", "The stored result, for other programs"),
}


def _checked(model: Model, name: str, progress: Progress) -> tuple["pds.StandardResult", Verdict]:
    from pds.documents.assessments import standard_record

    with model.reading():
        ship = model.ship
        result = pds.intact(ship) if name == INTACT else pds.deterministic(ship, name, progress=progress)
        return result, standard_verdict(standard_summary(standard_record(result, curves=False)), list(ship.guessed))


def _written(
    figures: Figures, folder: Path, formats: list[str], standards: list["pds.StandardResult"], progress: Progress
) -> Written:
    with figures.model.reading():
        return write_reports(figures.result, folder, formats, standards, progress=progress)


class ReportsDialog(Tool):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "reports", "Reports")
        self._standards: dict[str, ui.checkbox] = {}
        self._listed: list[str] | None = None  # the standards that the ship file asks for
        always = chosen_formats(())
        with self.content, box("halves"):
            with box("column-of-words"):
                Text("Files", "h3")
                with box("choices"):
                    self._formats = {
                        form: parts.tick(f"{FILES[form]}: {words[0].lower()}{words[1:]}", value=form in always)
                        for form, (_, words) in _FORMATS.items()
                    }
                Text("Further checks, each with a verdict of its own", "h3")
                self._ticks = box("choices")
                parts.main_button("Write the reports", self._write).style("margin-top: 10px")
            self._result = box("column-of-words")
        for form in always:
            self._formats[form].disable()
        with self._result:
            words = f"The reports are written to {self._folder_name}, in the ship's folder, and replace those there."
            Text(words, "p", "opening-words")

    @property
    def _folder_name(self) -> str:
        """Several ship files may share a folder."""
        stem = self.session.opened.path.stem
        return "results" if stem == "ship" else f"{stem}-results"

    async def open(self) -> None:
        self.dialog.open()
        with self.working():
            ship = (await self.current()).model.ship
            known = {one.name: one.title for one in (built_in()[INTACT], *built_in().values(), *ship.standards)}
            listed = [name.casefold() for name in (INTACT, *ship.deterministic.standards)]
            if (listed, list(known)) != (self._listed, list(self._standards)):
                with self._ticks.clear():
                    self._listed = listed
                    self._standards = {
                        name: parts.tick(title or name, value=name.casefold() in listed)
                        for name, title in known.items()
                    }

    async def _write(self) -> None:
        with self.working():
            formats = chosen_formats(form for form, tick in self._formats.items() if tick.value)
            figures, folder = await self.current(), self.own_folder(self._folder_name)
            result_paths(folder, formats, figures.model.ship.sources)
            checked = [
                await self.run(f"Checking {name}", partial(_checked, figures.model, name))
                for name, tick in self._standards.items()
                if tick.value
            ]
            standards = [standard for standard, _ in checked]
            written = await self.run("Writing the reports", partial(_written, figures, folder, formats, standards))
            with self.fill(figures.model, self._result):
                self._offer(written)
                if checked:
                    Text("Separate verdicts", "h3")
                for standard, verdict in checked:
                    parts.banner(verdict.tone, f"{standard.standard}: {verdict.status}", [verdict.reason])

    def _offer(self, written: Written) -> None:
        Text(f"Written to {written.paths[0].parent}", "h3")
        paths = {path.name: path for path in written.paths}
        for form, (icon, words) in _FORMATS.items():
            if path := paths.get(FILES[form]):
                self.session.offered[key := secrets.token_hex(8)] = path
                with box("offer"):
                    ui.icon(icon)
                    link = Text(path.name, "a")
                    link.props["href"] = f"/files/{key}/{path.name}"
                    link.props("target=_blank" if path.suffix in (".html", ".pdf") else "download")
                    Text(words.partition(", which")[0], classes="muted grow")
        others = (f"{path.name} was not replaced and may show another result." for path in left_behind(written.paths))
        parts.show_warnings([*written.warnings, *others])
