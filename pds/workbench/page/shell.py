"""The page as a whole: its bar, and the start or the workbench below it."""

from pathlib import Path

from nicegui import ui

from pds.workbench.page.dialogs.buttons import add_dialogs
from pds.workbench.page.elements import Text, box, flat_button
from pds.workbench.page.findings import FindingsPanel
from pds.workbench.page.notices import Jobs, Notices
from pds.workbench.page.saving import save
from pds.workbench.page.start.choosing import StartPage
from pds.workbench.page.tables import Tables
from pds.workbench.page.verdict import VerdictPanel
from pds.workbench.page.views import Views
from pds.workbench.session import Session

ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="6" fill="#14304a"/>'
    '<circle cx="16" cy="16" r="8" fill="none" stroke="#fff" stroke-width="2.5"/>'
    '<path d="M3 16h26" stroke="#5aa9e6" stroke-width="3"/></svg>'
)
_STYLES = Path(__file__).parents[1] / "static"


class TopBar:
    def __init__(self, session: Session) -> None:
        self._session = session
        with box("top", "header") as self.bar:
            Text("Floodline", classes="brand")
            flat_button("Open…", lambda: ui.navigate.to("/?start"), "folder_open")
            self._save = flat_button("Save", lambda: save(session), "save").tooltip("Ctrl+S")
            self._undo = flat_button("Undo", lambda: session.step(-1), "undo")
            self._redo = flat_button("Redo", lambda: session.step(1), "redo")
            # After the buttons, which would otherwise shift under the mouse when an undo clears "not saved".
            self._name, self._file = Text("", "h1", "ellipsis"), Text(classes="file ellipsis")
            box("grow")
        self._tips = [ui.tooltip().move(button) for button in (self._undo, self._redo)]
        self._show()
        session.changed.subscribe(self._show, expect_args=False)

    def _show(self) -> None:
        draft, model = self._session.opened, self._session.model
        self._name.text = model.ship.name if model else ""
        self._file.text = draft.path.name + " • not saved" * draft.is_changed
        self._file.classes(replace="file ellipsis" + " changed" * draft.is_changed)
        self._save.enabled = draft.is_changed
        labels, words = (draft.undo_label, draft.redo_label), ("Undo {} (Ctrl+Z)", "Redo {} (Ctrl+Y)")
        for button, tip, label, form in zip((self._undo, self._redo), self._tips, labels, words, strict=True):
            button.enabled, tip.text = label is not None, form.format(label or "")


def _workbench(session: Session) -> None:
    top = TopBar(session)
    with box("bench"):
        side = box("side", "aside")
        with box("main", "main"):
            tools = box("tools")
            notices = Notices(session)
            with ui.splitter(horizontal=True, value=67, limits=(25, 90)) as splitter:
                with splitter.before:
                    views = Views(session, tools)
                with splitter.after:
                    tables = Tables(session, views)
    with side:
        VerdictPanel(session)
        FindingsPanel(session, views)
        Jobs(session)
    add_dialogs(session, views, top.bar)
    notices.on_show(tables.reveal_problem)
    views.on_opening(lambda: tables.reveal_last("openings"))
    commands = {"save": lambda: save(session), "undo": lambda: session.step(-1), "redo": lambda: session.step(1)}
    views.hub.on("command", lambda event: commands[event.args["command"]]())
    for button in top.bar.descendants():
        if isinstance(button, ui.button):
            button.props("color=white")


def page(session: Session) -> None:
    ui.colors(primary="#17507e", negative="#a82a1e")
    for styles in sorted(_STYLES.glob("*.css")):
        ui.add_head_html(f"<style>{styles.read_text(encoding='utf-8')}</style>")
    session.changed.subscribe(lambda part: ui.navigate.to("/") if part == "ship" else None)
    if session.draft is None or "start" in ui.context.client.request.query_params:
        StartPage(session, lambda: save(session))
    else:
        _workbench(session)
