"""The buttons in the top bar, and the clicks in the views, that open the dialogs."""

from functools import partial

from nicegui import ui

from pds.workbench.page.dialogs.compare import CompareDialog
from pds.workbench.page.dialogs.damage import DamageDialog
from pds.workbench.page.dialogs.limit import LimitDialog
from pds.workbench.page.dialogs.reports import ReportsDialog
from pds.workbench.page.dialogs.requirements import RequirementsDialog
from pds.workbench.page.dialogs.sweep import SweepDialog
from pds.workbench.page.dialogs.tool import Tool
from pds.workbench.page.elements import flat_button
from pds.workbench.page.views import Views
from pds.workbench.session import Session


def add_dialogs(session: Session, views: Views, bar: ui.element) -> None:
    damage = DamageDialog(session)
    views.hub.on("damage", lambda event: damage.open_named(event.args["name"], event.args.get("row")))
    buttons = (
        ("Requirements", RequirementsDialog(session, damage), "fact_check"),
        ("Limiting curve", LimitDialog(session), "show_chart"),
        ("Sweep", SweepDialog(session, views), "swap_horiz"),
        ("Compare", CompareDialog(session), "difference"),
        ("Reports", ReportsDialog(session), "description"),
    )

    async def open_alone(chosen: Tool) -> None:
        for tool in (damage, *(tool for _, tool, _ in buttons)):
            if tool is not chosen:
                tool.dialog.close()
        if not chosen.dialog.value:
            await chosen.open()

    with bar:
        for text, tool, icon in buttons:
            flat_button(text, partial(open_alone, tool), icon).props("aria-haspopup=dialog")
