"""The Ladder panel, which follows the chosen contract."""

from __future__ import annotations

from hudex_desktop.i18n import tr
from hudex_desktop.ui.ladder.panel import LadderPanel
from hudex_desktop.ui.shell.docking import Panel
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.trading.order_actions import OrderActions


def _furnish(workspace: Workspace) -> None:
    ladder = LadderPanel(workspace.desk, workspace.part(OrderActions))
    workspace.add_panels(Panel("ladder", tr("Ladder"), ladder, "activity", "Ctrl+Shift+L"))
    workspace.keep(ladder)
    workspace.contract_chosen.connect(ladder.show_contract)
    ladder.show_contract(workspace.contract)


LADDER = Feature(furnish=_furnish)
