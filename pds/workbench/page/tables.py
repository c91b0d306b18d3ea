"""The tables under the drawings."""

from collections.abc import Callable
from functools import partial

from nicegui import ui
from nicegui.events import GenericEventArguments

from hydro.errors import InputError
from pds.report.style import sentence, without_backticks
from pds.workbench.editing.cells import add_row, remove_rows, set_cell, value_of
from pds.workbench.editing.changes import place_opening
from pds.workbench.editing.draft import Content
from pds.workbench.editing.pasting import paste
from pds.workbench.editing.sheets import SHEETS, Sheet
from pds.workbench.editing.walls import draft_scope
from pds.workbench.page.elements import Grid, Text, box, flat_button, tell, told
from pds.workbench.page.table_rows import COSTLIEST, columns_of, costliest_rows, sheet_rows
from pds.workbench.page.views import Views
from pds.workbench.session import Session

_PLANES = {"x": "A bulkhead, at x", "y": "A longitudinal bulkhead, at y", "z": "A deck, at z"}


class Tables:
    """Only the table that shows is kept up to date."""

    def __init__(self, session: Session, views: Views) -> None:
        self._session, self._views = session, views
        self._selected: dict[str, list[str]] = {}
        with box("panel tables", "section"):
            with box("line"):
                with ui.tabs().props("dense align=left outside-arrows").classes("grow") as self._tabs:
                    for sheet in SHEETS.values():
                        ui.tab(sheet.head, sheet.title)
                    ui.tab("costliest", "Costliest damages")
                    self._notes_tab = ui.tab("notes", "Notes")
                self._source = Text(classes="muted ellipsis").style("max-width: 200px; margin-right: 8px")
                self._split = flat_button("Split", self._ask_where_to_split, "call_split")
                self._add = flat_button("Add", self._add_row, "add")
                self._remove = flat_button("Remove", self._remove_rows, "delete")
            self._grids = {head: self._grid(sheet) for head, sheet in SHEETS.items()}
            self._grids["costliest"] = Grid(
                columns=COSTLIEST, rows=[], label="costliest", empty="No damage loses index."
            )
            self._notes = box("list").props("tabindex=0")
        self._tabs.set_value("rooms")
        self._tabs.on_value_change(self._show)
        self._show()
        session.changed.subscribe(lambda part: None if part == "figures" else self._show())

    def _grid(self, sheet: Sheet) -> Grid:
        grid = Grid(columns=columns_of(sheet), rows=[], label=sheet.head, empty="None yet. Add a row, or paste some.")
        grid.on("edit", partial(self._edit, sheet)).on("pasted", partial(self._paste, sheet))
        return grid.on("select", lambda event: self._selected.update({sheet.head: event.args["keys"]}))

    def _show_notes(self) -> int:
        session = self._session
        unchecked = session.figures.result.not_checked if session.figures else ()
        warnings = session.figures.result.warnings if session.figures else ()
        if self._tabs.value == "notes":
            with self._notes.clear():
                for note in (*warnings, *(f"Not checked: {sentence(item)}" for item in unchecked)):
                    Text(without_backticks(note), classes="message")
                Text("No class society has approved this program.", classes="muted")
        return len(warnings) + len(unchecked)

    def _show(self) -> None:
        head = self._tabs.value
        for name, grid in self._grids.items():
            grid.visible = name == head
        self._notes.visible = head == "notes"
        self._notes_tab.props["label"] = f"Notes ({self._show_notes()})"
        self._split.visible = head == "rooms"
        self._add.visible = self._remove.visible = head in SHEETS and SHEETS[head].new_row is not None
        self._source.text = ""
        if head in self._grids:
            rows = sheet_rows(SHEETS[head], self._session) if head in SHEETS else costliest_rows(self._session)
            self._source.text = next((f"Edit in {row['table']}" for row in rows if row.get("table")), "")
            if rows != self._grids[head].props["rows"]:
                self._grids[head].give(rows=rows)

    def _reveal(self, head: str, key: str, column: int = 0) -> None:
        self._tabs.value = head
        ui.timer(0.15, lambda: self._grids[head].run_method("reveal", key, column), once=True)

    def reveal_last(self, head: str) -> None:
        self._reveal(head, sheet_rows(SHEETS[head], self._session)[-1]["key"])

    def reveal_problem(self) -> None:
        for head, sheet in SHEETS.items():
            for row in sheet_rows(sheet, self._session):
                if row.get("bad"):
                    return self._reveal(head, row["key"], row["bad"][0])
        return tell("The fault is in no table here. Correct it in a text editor, and the page follows.")

    def _edit(self, sheet: Sheet, event: GenericEventArguments) -> None:
        column, text = sheet.columns[event.args["column"]], event.args["text"]
        with told():
            change = partial(set_cell, sheet, key=event.args["key"], column=column, text=text)
            self._session.edit(f"the change to {column.title} in {sheet.title}", change)

    def _paste(self, sheet: Sheet, event: GenericEventArguments) -> None:
        keys, column, text = (event.args[name] for name in ("keys", "column", "text"))
        with told():
            self._session.edit("the paste", partial(paste, sheet, keys=keys, first_column=column, text=text))

    def _add_row(self) -> None:
        change: Callable[[Content], str] = partial(add_row, SHEETS[self._tabs.value])
        if self._tabs.value == "openings" and (model := self._session.model):
            # High up amidships, so that the ship still loads while its place is typed in.
            hull = model.ship.hull
            change = partial(place_opening, at=(float(hull.centre[0]), 0.0, float(hull.bounds[1, 2])), room=None)
        with told():
            self._session.edit("adding a row", change)
            self.reveal_last(self._tabs.value)

    def _remove_rows(self) -> None:
        head = self._tabs.value
        with told():
            if not (keys := self._selected.get(head)):
                raise InputError("No row is chosen. Click one first.")
            self._session.edit("removing rows", partial(remove_rows, SHEETS[head], keys=keys))

    def _ask_where_to_split(self) -> None:
        if (room := self._views.picked) is None:
            return tell("No room is picked. Click one first.", is_bad=True)

        def split() -> None:
            with told():
                try:
                    model = self._session.model
                    scope = draft_scope(self._session.opened.content, model.given if model else None)
                    at = scope.evaluate(value_of(place.value or "", "value") or 0)
                except ValueError as error:
                    raise InputError(str(error)) from None
                if self._views.split(room, axis.value, at):
                    dialog.close()

        with ui.dialog(value=True) as dialog, ui.card().style("width: 380px"):
            Text(f"Split {room}", "h2", "message")
            axis = ui.radio(_PLANES, value="x").props("dense")
            place = ui.input("Metres, a frame such as #38, or a parameter").props("autofocus").style("width: 100%")
            place.on("keydown.enter", split)
            with box("line").style("align-self: flex-end"):
                flat_button("Cancel", dialog.close)
                ui.button("Split", on_click=split).props("unelevated")
        dialog.on("hide", dialog.delete)
        return None
