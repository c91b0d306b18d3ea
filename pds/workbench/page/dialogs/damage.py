"""One damage: the ship afloat, the working of s, her stages, and the flooding played in time."""

from collections.abc import Callable, Iterator
from functools import partial

from nicegui import ui

import pds
from pds.documents import Document
from pds.documents.lookup import conditions_of
from pds.index.records import Damage
from pds.index.verdict import PrescribedDamage
from pds.report.lines import Table, table
from pds.report.pdf.working import cost_working, flooding_facts, probability_working, stage_table
from pds.report.style import in_words, limit_words, number
from pds.report.working import survival_steps
from pds.workbench.cases import ShownCase, damage_named
from pds.workbench.page.dialogs.parts import PlainTable, banner, facts, main_button, picture
from pds.workbench.page.dialogs.tool import Tool
from pds.workbench.page.elements import Text, box, flat_button
from pds.workbench.session import Session
from pds.workbench.snapshots import Figures


def _openings(document: Document, row: Document) -> Iterator[tuple[str, str]]:
    def placed(name: str) -> str:
        known = next((opening for opening in document["openings"] if opening["name"] == name), None)
        if known is None:
            return name
        x, y, z = (number(value, 2) for value in known["at"])
        return f"{name} ({in_words(known['kind'])}) at x = {x}, y = {y}, z = {z} m"

    if row["limiting_opening"]:
        yield "Limiting opening", placed(row["limiting_opening"])
    if row["flooding_opening"] not in (None, row["limiting_opening"]):
        yield "The range ends at", placed(row["flooding_opening"])
    if row["lowest_opening"] and (freeboard := row["opening_freeboard"]) is not None:
        where = "above the water" if freeboard > 0.0 else "under water"
        yield "Lowest opening", f"{row['lowest_opening']}, {number(abs(freeboard))} m {where}"


def _headline(row: Document) -> None:
    cause = f"Limited by: {limit_words(row)}." if row["s"] < 1.0 else "Nothing limits it."
    if "regulation" in row:
        standing = f"{'meets' if row['met'] else 'DOES NOT MEET'} regulation {row['regulation']}"
        banner(
            "good" if row["met"] else "bad", f"s = {row['s']:.4f} {standing}, which asks {row['required']:g}", [cause]
        )
    else:
        tone = "good" if row["s"] >= 1.0 else "open" if row["s"] > 0.0 else "bad"
        banner(tone, f"s = {row['s']:.4f}, which costs {row['cost']:.5f} of A", [cause])


def _working(document: Document, row: Document) -> None:
    steps = survival_steps(document, row, conditions_of(document)[row["condition"]])
    Text("The working of s", "h3")
    rows = (
        [
            in_words(step.symbol),
            "\n".join(filter(None, (in_words(step.formula), step.numbers and f"= {step.numbers}"))).replace("^¼", "¹ᐟ⁴")
            + f"\n{step.remark}" * bool(step.remark),
            number(step.value, 4),
        ]
        for step in steps
    )
    PlainTable(table(["<", "<", ""], rows)).classes("facts")


def _stages(row: Document) -> Table:
    """The report's table with all its words in one column, since it has only half the dialog's width."""
    whole = stage_table(row)
    rows = ([f"{name}\nJudged as {kind}\nLimit: {limit}", *figures] for name, kind, *figures, limit in whole.rows)
    return table([whole.headings[0], *whole.headings[2:-1]], rows)


class DamageDialog(Tool):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "damage", "Damage")

    async def open_named(self, name: str, row: int | None = None) -> None:
        """A damage of the SFAC or of the table of the costliest."""
        if figures := self.session.detailed:
            await self.open_case(figures, name, partial(damage_named, figures.result, name, row))

    async def open_case(self, figures: Figures, name: str, find: Callable[[], Damage | PrescribedDamage]) -> None:
        self.title.text = f"Damage {name}"
        self.introduce("")
        self.dialog.open()
        with self.working():
            case = await self.run("Floating the ship", lambda _: ShownCase.of(figures, find()))
            self._show(case)
            await self._draw(case)

    def _show(self, case: ShownCase) -> None:
        document, row = case.document, case.row
        with self.fill(case.model), box("halves wide"):
            self._figure = box()
            with box("column-of-words").props("tabindex=0"):
                _headline(row)
                facts([*flooding_facts(row), *_openings(document, row)])
                _working(document, row)
                if row["stages"]:
                    Text("Stages of flooding", "h3")
                    actions = ["Draw"] * len(row["stages"])
                    self._stages = PlainTable(_stages(row), (), actions, partial(self._draw_stage, case))
                    self._stages.classes("marked stages")
                if "regulation" not in row:
                    Text("Its probability", "h3")
                    facts([*probability_working(row), cost_working(document, row)])
        with self.actions.clear():
            if "regulation" in row:
                Text("Only a damage of the index can be played in time.", classes="muted")
            else:
                main_button("Play in time", partial(self._play, case)).props("icon=play_arrow")

    async def _draw(self, case: ShownCase, stage: int | None = None) -> None:
        drawn = await self.run("Drawing the damage", lambda _: case.drawn(stage))
        with self._figure.clear():
            picture(drawn, "svg", f"The ship afloat after {case.row['name']}, and her GZ curve")

    async def _draw_stage(self, case: ShownCase, stage: int) -> None:
        with self.working():
            await self._draw(case, stage)
            self._stages.give(flagged=[stage])

    async def _back(self, case: ShownCase) -> None:
        with self.working():
            self._show(case)
            self.content.run_method("focus")
            await self._draw(case)

    async def _play(self, case: ShownCase) -> None:
        ship, name = case.model.ship, case.row["name"]
        with self.working():
            page = await self.run("Flooding in time", lambda _: pds.flooding_page(pds.simulate(ship, damage=name)))
            with self.fill(case.model):
                ui.element("iframe").props.update(sandbox="allow-scripts", srcdoc=page, title="The flooding in time")
            with self.actions.clear():
                flat_button("Back to the damage", partial(self._back, case), "arrow_back")
            self.content.run_method("focus")
