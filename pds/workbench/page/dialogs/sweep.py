"""A over the places of one wall, or the values of one parameter."""

from functools import partial

from hydro.errors import InputError
from pds.documents import Document
from pds.report.lines import Heading, Table
from pds.report.sweep_words import COMMON_FINDINGS, best_in_words, best_row, common_findings, sweep_table
from pds.studies.planes import SAME_PLANE
from pds.workbench.editing.walls import frame_at
from pds.workbench.page.dialogs import parts
from pds.workbench.page.dialogs.tool import Tool
from pds.workbench.page.elements import box, tell
from pds.workbench.page.saving import save
from pds.workbench.page.views import Views
from pds.workbench.session import Session
from pds.workbench.snapshots import Model
from pds.workbench.sweeps import Subject, subjects_of, swept


class SweepDialog(Tool):
    def __init__(self, session: Session, views: Views) -> None:
        super().__init__(session, "sweep", "Sweep")
        self._views, self._subjects = views, dict[str, Subject]()
        self._wall: tuple[str, float] | None = None  # that the views had when the dialog was last opened
        with self.options:
            self._subject = parts.choice("What to vary", 320, {}).on_value_change(self._suggest)
            self._span = [parts.field(label, 96, self._sweep) for label in ("From", "To", "Step")]
            box("grow")
            self._start = parts.main_button("Sweep", self._sweep)
        self.introduce(
            "Choose a bulkhead, a deck or a parameter, and see A and the verdict over its range. Give the ends in "
            "metres, or as frames such as #38 with a step in frames. Any value can then be taken over into the ship."
        )
        session.changed.subscribe(self._name_button, expect_args=False)

    def _name_button(self) -> None:
        self._start.text = "Save and sweep" if self.session.opened.is_changed else "Sweep"

    def _suggest(self) -> None:
        if subject := self._subjects.get(self._subject.value):
            for field, text in zip(self._span, subject.span, strict=True):
                field.value = text

    def _chosen_key(self) -> str | None:
        """A wall that was taken hold of since the dialog was last open goes before what was chosen in it."""
        if (held := self._views.wall) and (held != self._wall or self._subject.value not in self._subjects):
            for one in self._subjects.values():
                if one.wall and one.wall.axis == held[0] and abs(one.wall.at - held[1]) <= SAME_PLANE:
                    return one.key
        return self._subject.value if self._subject.value in self._subjects else next(iter(self._subjects), None)

    async def open(self) -> None:
        self._name_button()
        self.dialog.open()
        with self.working():
            model = (await self.current()).model
            subjects = await self.run("Listing the walls", lambda _: subjects_of(model))
            self._subjects = {one.key: one for one in subjects}
            self._subject.set_options({one.key: one.label for one in subjects}, value=self._chosen_key())
            self._wall = self._views.wall

    async def _sweep(self) -> None:
        session = self.session
        with self.working():
            await self.current()  # a file with a fault is not saved for a sweep that cannot run
            if (subject := self._subjects.get(self._subject.value)) is None:
                raise InputError("there is nothing to vary. Give the ship file rooms with limits, or [parameters].")
            if session.opened.is_changed and not await save(session):
                return
            model, values = (await self.current()).model, ":".join(field.value or "" for field in self._span)
            document, files = await self.run("Sweeping", partial(swept, session.opened.path, subject.key, values))
            self._show(model, subject, document, files)

    def _show(self, model: Model, subject: Subject, document: Document, files: dict[str, bytes]) -> None:
        rows, best, (headings, cells) = document["rows"], best_row(document), sweep_table(document)
        values = [row["values"][subject.key] for row in rows]
        if subject.wall and subject.wall.axis == "x" and any(frames := [frame_at(model.frames, x) for x in values]):
            headings = [headings[0], "Frame", *headings[1:]]
            cells = [[row[0], frame or "", *row[1:]] for row, frame in zip(cells, frames, strict=True)]
        own = [place for place, value in enumerate(values) if abs(value - subject.value) < 1e-6]
        actions = ["" if row["error"] or place in own else "Take" for place, row in enumerate(rows)]
        with self.fill(model), box("halves narrow"):
            parts.picture(files[".png"], "png", f"A and the partial indices against {subject.key}")
            with box("column-of-words").props("tabindex=0"):
                parts.show_lines([Heading(subject.label), *([best_in_words(best)] if best else [])])
                table = Table(headings, cells)
                parts.PlainTable(table, own, actions, lambda row: self._take(model, subject, values[row])).classes(
                    "marked"
                )
                parts.show_lines(["The bold row is the ship as she was swept."] * bool(own))
                if best and (common := common_findings(best, document))["findings"]:
                    parts.show_findings(common)
                    parts.show_lines([COMMON_FINDINGS])
                parts.show_warnings(document["warnings"])
        with self.actions.clear():
            parts.download_button("Table", files[".csv"], "sweep.csv")
            parts.download_button("Figure", files[".png"], "sweep.png")

    def _take(self, model: Model, subject: Subject, value: float) -> None:
        with self.working():
            if self.is_stale:
                raise InputError("the ship has changed since this sweep. Undo the change, or sweep again.")
            self.session.edit(f"taking {value:g} from the sweep", partial(subject.take, model=model, value=value))
            if subject.wall:
                self._views.wall = subject.wall.axis, value
            tell(f"{subject.label} is changed to {value:g}. Undo takes it back.")
            self.dialog.close()
