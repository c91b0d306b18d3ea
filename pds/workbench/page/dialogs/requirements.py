"""Every requirement, met or not, and the way to the cases of regulations 8 and 9."""

from pds.index.verdict import PrescribedResult
from pds.report.lines import Heading, number, table
from pds.report.style import sentence
from pds.workbench.page.dialogs.damage import DamageDialog
from pds.workbench.page.dialogs.parts import PlainTable, show_lines
from pds.workbench.page.dialogs.tool import Tool
from pds.workbench.page.elements import Text
from pds.workbench.session import Session
from pds.workbench.snapshots import Figures

_MOST_FAILED, _FEWEST = 100, 3  # cases of one requirement


class RequirementsDialog(Tool):
    def __init__(self, session: Session, damage: DamageDialog) -> None:
        super().__init__(session, "requirements", "Requirements")
        self._damage = damage

    async def open(self) -> None:
        self.dialog.open()
        with self.working():
            figures = await self.current()
            with self.fill(figures.model):
                self._list(figures)
            await self.run("Listing the cases", lambda _: figures.result.prescribed_damages)
            with self.content:
                for trial in figures.result.trials:
                    self._cases(figures, trial)
                show_lines([Heading("Not checked"), *map(sentence, figures.result.not_checked)])

    def _list(self, figures: Figures) -> None:
        needs = figures.result.requirements
        rows = (
            [
                need.regulation,
                need.name,
                *(number(value, 5) for value in (need.actual, need.required)),
                "✓ met" if need.met else "✗ NOT MET",
                need.detail,
            ]
            for need in needs
        )
        headings = ["<Regulation", "<Requirement", "Attained", "Required", "<As\N{NO-BREAK SPACE}modelled", "<"]
        PlainTable(table(headings, rows), (place for place, need in enumerate(needs) if not need.met))

    def _cases(self, figures: Figures, trial: PrescribedResult) -> None:
        failed = sum(case.survival.s < case.required for case in trial.damages)
        if not (cases := trial.damages[: max(min(failed, _MOST_FAILED), _FEWEST)]):
            return
        rule = trial.prescription
        Text(f"Regulation {rule.regulation}, {rule.name}: the {len(cases)} worst of {len(trial.damages)} cases", "h3")
        rows = (
            [
                case.name,
                case.side,
                *(number(x, 2) for x in (case.aft, case.forward)),
                number(case.survival.s, 4),
                "✗ NOT MET" if place < failed else "✓ met",
                "; ".join(case.rooms),
            ]
            for place, case in enumerate(cases)
        )
        PlainTable(
            table(["<Case", "<Side", "Aft m", "Forward m", "s", "<", "<Breached"], rows),
            range(min(failed, len(cases))),
            ["Show"] * len(cases),
            lambda place: self._damage.open_case(figures, cases[place].name, lambda: cases[place]),
        )
