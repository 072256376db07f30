"""Training > Acceptance test."""

from __future__ import annotations

from hudex_desktop.i18n import tr
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell


def _extend(shell: Shell, entries: Entries) -> None:
    def test() -> None:
        from hudex_desktop.ui.conformance.testing import run_acceptance_test

        shell.tasks.start(run_acceptance_test(shell))

    entries.action("training", 3, tr("&Acceptance test…"), test)
    if shell.workspace and not shell.exchange and shell.workspace.desk.is_trader:
        from hudex_desktop.ui.conformance.joined import JoinedStrip

        if not shell.workspace.findChild(JoinedStrip):
            JoinedStrip(shell, shell.workspace)


CONFORMANCE = Feature(extend=_extend)
