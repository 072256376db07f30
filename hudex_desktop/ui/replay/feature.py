"""File > Replay a day."""

from __future__ import annotations

from qtpy.QtCore import Qt

from hudex_desktop.i18n import tr
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell


def _extend(shell: Shell, entries: Entries) -> None:
    workspace = shell.workspace
    if workspace is None or workspace.desk.market.identity.role == "public":
        return

    def replay() -> None:
        from hudex_desktop.ui.replay.window import replay_a_day

        workspace.desk.tasks.start(replay_a_day(shell, workspace, workspace.desk))

    entry = entries.action("file", 3, tr("Re&play a day…"), replay, "Ctrl+R")
    # The console is a window of its own, and the key must work there too.
    entry.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)


REPLAY = Feature(extend=_extend)
