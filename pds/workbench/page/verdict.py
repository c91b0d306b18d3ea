"""The verdict, A against R, and the partial indices with their GM sliders."""

import math
from functools import partial

from nicegui import ui

from pds.documents import Document
from pds.report.verdict import COMPLIES, FAILS, NO_VERDICT, Verdict, index_verdict
from pds.workbench.editing.changes import set_gm
from pds.workbench.page.elements import Text, box, told
from pds.workbench.session import Session

_ICONS = {"good": "check_circle", "bad": "cancel", "open": "help", "withheld": "pause_circle", "waiting": "pending"}
_MEANINGS = {"ds": "the deepest subdivision draught", "dp": "the partial draught", "dl": "the light service draught"}


def _in_words(verdict: Verdict, judged: Document) -> tuple[str, str, str]:
    reason = {
        COMPLIES: "With the requirements checked. The notes say what is not.",
        FAILS: f"Not met: {verdict.reason}.",
        NO_VERDICT: "The ship file still holds guesses.",
    }.get(verdict.status, verdict.reason)
    scope = "" if judged["in_scope"] else " SOLAS does not require the index of this ship."
    return verdict.status, verdict.tone, reason + scope


def standing(session: Session) -> tuple[str, str, str]:
    """The status, its tone and its reason. A verdict is shown only for the file as it stands, and never before its
    findings are weighed, unless it is a failure that they cannot lift.
    """
    figures = session.figures
    if session.problem:
        return NO_VERDICT, "open", "The ship file has a fault." + " The figures are the last good ones." * bool(figures)
    if figures and session.is_current:
        judged, requirements = session.judgement, figures.result.requirements
        if judged is None and (figures.model.ship.guessed or not all(need.met for need in requirements)):
            unmet = [{"name": need.name, "met": need.met} for need in requirements]
            judged = figures.model.outline | {"requirements": unmet, "compliant": False}
        if judged:
            return _in_words(index_verdict(judged), judged)
    if session.is_cancelled:
        return NO_VERDICT, "open", "The calculation was cancelled."
    if figures and session.is_current:
        return "CHECKING", "waiting", "The requirements are met as modelled. The findings are being weighed."
    return "CALCULATING", "waiting", "The figures below are those before the change." * bool(figures)


class _Slider(ui.slider):
    LOOPBACK = False  # or a key that is held down steps from a value that a busy server has not yet sent back


class _PartialRow:
    def __init__(self, session: Session, name: str) -> None:
        self._session, self._name = session, name
        self._slid: float | None = None  # the last GM that the slider gave, which it may have left by now
        with box("partial").props(f"data-condition={name}") as self._row:
            Text(name).tooltip(_MEANINGS[name].capitalize())
            self._index = Text("–", "b")
            self._slider = _Slider(min=0, max=3, step=0.01, value=0).props(f'dense aria-label="GM at {name}"')
            self._gm = Text()
        self._slider.on("update:model-value", lambda event: self._slide(float(event.args)), throttle=0.15)

    def _slide(self, gm: float) -> None:
        if model := self._session.model:
            self._gm.text, self._slid = f"{gm:.2f}", round(gm, 2)
            with told():
                change = partial(set_gm, ship=model.ship, condition=self._name, gm=gm)
                self._session.edit(f"the GM at {self._name}", change, gesture=self._name)

    def show(self) -> None:
        if (figures := self._session.figures) is None:
            return
        index, floor = figures.result.conditions[self._name], figures.model.ship.required.partial_floor
        is_short, gm = index.attained < floor, index.condition.loading.gm
        self._index.text = f"{index.attained:.4f}" + " ✗" * is_short
        self._row.classes(replace="partial" + " short" * is_short)
        if self._session.is_current:
            self._gm.text = f"{gm:z.2f}"
            if not self._slider.props["min"] <= gm <= 0.999 * self._slider.props["max"] or not self._slider.value:
                self._slider.props.update(min=min(0, math.floor(gm)), max=max(3, math.ceil(1.6 * gm)))
            if round(gm, 2) != self._slid:
                self._slider.value, self._slid = round(gm, 2), None


class VerdictPanel:
    def __init__(self, session: Session) -> None:
        self._session = session
        with box("verdict", "section").props("role=status") as self._verdict:
            with box("line status"):
                self._icon, self._status = ui.icon("pending"), Text().props("id=verdict")
            self._reason = Text(classes="reason")
        with box("index", "section") as self._index:
            with box("line"):
                Text("A", classes="required")
                self._attained = Text("–", classes="attained").props("id=attained")
                self._required = Text(classes="required")
            with box("gauge"):
                self._fill, self._limit = box("fill").style("width: 0"), box("limit")
            self._change = Text(classes="muted").props("id=change")
        with box("", "section") as self._partials:
            with box("partial heading"):
                self._floor = Text("Index", "h2").style("grid-column: 1 / 4")
                Text("GM m", "h2").style("text-transform: none")
            self._rows = [_PartialRow(session, name) for name in _MEANINGS]
        self._show()
        session.changed.subscribe(self._show, expect_args=False)

    def _change_in_words(self, attained: float) -> str:
        if self._session.problem:
            return "From before the fault"
        if not self._session.opened.is_changed:
            return "As saved"
        if (saved := self._session.saved_index) is None:
            return "Changed since the last save, whose A is not known"
        if not (change := round(attained - saved, 5)):
            return "A is the same as when last saved"
        return f"{'▲' if change > 0 else '▼'} {change:+z.5f} since the last save".replace("-", "−")

    def _show(self) -> None:
        session = self._session
        self._status.text, tone, self._reason.text = standing(session)
        self._icon.name = _ICONS[tone]
        self._verdict.classes(replace=f"verdict {tone}")
        self._index.classes(replace="index" + " stale" * (not session.is_current))
        self._partials.classes(replace="stale" * (not session.is_current))
        if session.figures is None:
            return
        attained, required = session.figures.result.attained, session.figures.model.ship.required
        self._attained.text = f"{attained:.5f}"
        self._required.text = f"{'≥' if attained >= required.value else '<'} R {required.value:.5f}"
        self._fill.style(f"width: {100 * attained:.2f}%")
        self._limit.style(f"left: {100 * required.value:.2f}%")
        self._change.text = self._change_in_words(attained)
        self._floor.text = f"Partial indices ≥ {required.partial_floor:.4f}"
        for row in self._rows:
            row.show()
