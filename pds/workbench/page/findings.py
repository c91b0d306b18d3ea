"""The findings and the guesses, each with what can be done about it."""

from functools import partial

from pds.documents import Document
from pds.report.findings import ACCEPTED, FindingGroup, bearing_groups
from pds.workbench.editing.changes import confirm_guess, set_accepted
from pds.workbench.page.elements import Text, ask, box, flat_button, told
from pds.workbench.page.views import Views
from pds.workbench.session import Session

_FEW = 2  # findings whose whole text fits the panel
_GUESSES = {
    "origin": "The origin was moved to the keel and the centreline.",
    "perpendiculars": "The perpendiculars are the ends of the waterline. They are under Particulars.",
    "rules": "The edition and the type of ship are made up. They are under Particulars.",
    "conditions": "The draughts and GMs are made up. They are under Conditions.",
    "rooms": "The bulkheads are made up. Drag them, split rooms, or edit the table of rooms.",
    "purposes": "The rooms' purposes come from their names. Check them in the table of rooms.",
    "placement": "The rooms' units and axes were chosen to fit the hull.",
}


class FindingsPanel:
    def __init__(self, session: Session, views: Views) -> None:
        self._session, self._views = session, views
        with box("findings", "section"):
            self._title, self._list = Text("Findings", "h2"), box()
        self._shown: tuple[Document, tuple[str, ...]] = {}, ()
        self._show()
        session.changed.subscribe(self._show, expect_args=False)

    def _edit(self, label: str, change: partial) -> None:
        with told():
            self._session.edit(label, change)

    async def _accept(self, group: FindingGroup) -> None:
        """Accepting may turn the verdict to a pass, so the finding is put before the user first."""
        effect = (
            "Accept it only if the ship really is as modelled. It is written to rules.accept, and the reports say so."
        )
        if await ask(f"Accept {group.code}?", f"{group.message} {group.remedy}\n\n{effect}", "Accept"):
            self._edit(f"accepting {group.code}", partial(set_accepted, names=group.names, is_accepted=True))

    async def _withdraw(self, group: FindingGroup, judged: Document) -> None:
        """An entry may be a pattern, which accepts others too."""
        entries = list(dict.fromkeys(entry for name in group.names for entry in judged["accepted_by"].get(name, ())))
        message = "\n".join(["This removes from rules.accept:", *entries, "", "All that it accepts is weighed again."])
        if set(entries) <= set(group.names) or await ask(f"Reopen {group.code}?", message, "Reopen"):
            self._edit(f"reopening {group.code}", partial(set_accepted, names=entries, is_accepted=False))

    def _finding(self, group: FindingGroup, judged: Document, is_open: bool) -> None:
        tone = "withheld" if group.withholds else "open" if group.is_open else ""
        with box(f"finding {tone}", "article"):
            with box(tag="details") as details:
                Text(
                    group.names[0] if len(group.names) == 1 else f"{group.code}: {len(group.names)} findings", "summary"
                )
                Text(f"{group.message} {group.remedy}")
            details.props["open"] = is_open
            with box("line"):
                Text(group.standing.removesuffix(" the verdict").removesuffix(" by the user"), classes="muted grow")
                places = [judged["places"][name] for name in group.names if name in judged["places"]]
                place = {key: [item for one in places for item in one[key]] for key in ("rooms", "openings", "boxes")}
                if any(place.values()):
                    flat_button("Show", partial(self._views.mark, place), "my_location")
                if group.standing == ACCEPTED:
                    flat_button("Reopen", partial(self._withdraw, group, judged), "replay")
                else:
                    flat_button("Accept", partial(self._accept, group), "done")

    def _guess(self, word: str) -> None:
        with box("finding open", "article").props("data-guess"):
            Text(f"Guessed: {word}", "h3")
            Text(_GUESSES.get(word, ""))
            with box("line"):
                change = partial(confirm_guess, word=word)
                flat_button("Confirm as right", partial(self._edit, f"confirming the {word}", change), "done")

    def _show(self) -> None:
        """While a new result is on its way the old findings stay, so that the list does not jump."""
        session = self._session
        judged, guessed = session.judgement, session.model.ship.guessed if session.model else ()
        self._title.text = "Findings" + ", being weighed" * (
            judged is None and session.is_current and not session.is_cancelled
        )
        self._list.style(f"opacity: {1 if judged and session.is_current else 0.55}")
        judged = judged or self._shown[0]
        if (judged, guessed) == self._shown:
            return
        self._shown, groups = (judged, guessed), bearing_groups(judged)
        with self._list.clear():
            for word in guessed:
                self._guess(word)
            for group in groups:
                self._finding(group, judged, group.is_open and len(groups) + len(guessed) <= _FEW)
            if judged and not groups and not guessed:
                Text("Nothing in the model was found to flatter the result.", classes="muted").style("margin-top: 6px")
