"""What needs the user's attention: a fault in the file, a change made outside, and work under way."""

import time
from collections.abc import Callable

from nicegui import ui

from pds.workbench.page.elements import Text, box, flat_button, told
from pds.workbench.session import Session

_LEAST_GAP = 0.1  # m³
_WORTH_A_BAR = 1.0  # s: a bar that only flashes up is a distraction, and drawing it slows the calculation


class Notices:
    def __init__(self, session: Session) -> None:
        self._session = session
        with box("notice open line").props("role=alert id=outside") as self._outside:
            ui.icon("sync_problem", size="20px")
            Text("Another program has changed the ship file, and there are unsaved changes here.", classes="grow")
            flat_button("Load the file", self._follow).tooltip("Undo brings your changes back")
        self._gap = Text(classes="notice open").props("role=alert id=gap")
        with box("notice line").props("role=alert") as self._fault:
            ui.icon("error", size="20px", color="negative")
            self._problem = Text(classes="message grow").props("id=problem")
            self._find = flat_button("Show the cell", None)
            self._undo = flat_button("Undo", lambda: session.step(-1))
        self._show()
        session.changed.subscribe(self._show, expect_args=False)

    def on_show(self, reveal: Callable[[], None]) -> None:
        self._find.on_click(reveal)

    def _follow(self) -> None:
        with told():
            self._session.follow_disk()

    def _show(self) -> None:
        session = self._session
        self._outside.visible, self._fault.visible = session.is_changed_outside, session.problem is not None
        self._gap.visible = session.new_gap >= _LEAST_GAP
        self._gap.text = (
            f"The changes since the last save leave {session.new_gap:.1f} m³ more of the hull in no room. "
            "It stays buoyant, which may make A too high."
        )
        self._problem.text, self._undo.visible = session.problem or "", session.opened.undo_label is not None


class Jobs:
    """The running job, with its progress and a button that cancels it."""

    def __init__(self, session: Session) -> None:
        self._session, self._idle_at = session, 0.0
        with box("jobs", "section").props("id=jobs"):
            with box("line"):
                self._label = Text(classes="grow ellipsis muted").style("line-height: 28px")
                self._cancel = flat_button("Cancel", self._drop)
                self._again = flat_button("Calculate", session.recalculate)
            self._bar = ui.linear_progress(show_value=False, size="4px").props('instant-feedback aria-label="Progress"')
        self._show()
        ui.timer(0.2, self._show)

    def _drop(self) -> None:
        for job in self._session.worker.jobs[:1]:
            self._session.worker.drop(job)

    def _show(self) -> None:
        jobs, is_cancelled = self._session.worker.jobs, self._session.is_cancelled
        self._idle_at = self._idle_at if jobs else time.monotonic()
        is_long = time.monotonic() - self._idle_at > _WORTH_A_BAR
        idle = "Cancelled" if is_cancelled else "Ready"
        self._label.text = f"{jobs[0].label}…" if is_long else "Working…" if jobs else idle
        self._cancel.visible, self._bar.visible = bool(jobs), is_long
        self._again.visible = (is_cancelled or self._session.problem is not None) and not jobs
        if is_long:
            self._bar.value = round(jobs[0].share or 0.0, 2)
            self._bar.props(**{"add" if jobs[0].share is None else "remove": "indeterminate"})
