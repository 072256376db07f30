"""File dialogs that do not block the event loop."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QFileDialog, QTreeView, QWidget

from hudex_desktop.exports.names import name_refusal
from hudex_desktop.i18n import tr
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import ask


async def choose_file(parent: QWidget, title: str, kinds: str, save_as: str = "") -> Path | None:
    path = await _choose(parent, title, kinds, save_as)
    if path and save_as and (refusal := name_refusal(path)):
        await ask(Message(parent, tr("Nothing was saved"), refusal))
        return await choose_file(parent, title, kinds, save_as)
    return path


async def _choose(parent: QWidget, title: str, kinds: str, save_as: str) -> Path | None:
    dialog = QFileDialog(
        parent.window(), title, str(Path.home()), kinds + ";;" + tr("All files") + " (*)"
    )
    # Qt 6's own Hungarian lacks these two.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("&Look in:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("Files of &type:"))
    for files in dialog.findChildren(QTreeView):
        files.header().setStretchLastSection(True)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix[1:])
        dialog.selectFile(save_as)
        dialog.filterSelected.connect(partial(_follow_kind, dialog))
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    chosen: list[str] = []
    dialog.fileSelected.connect(chosen.append)
    return Path(chosen[0]) if await ask(dialog) and chosen else None


def _follow_kind(dialog: QFileDialog, kind: str) -> None:
    if suffix := re.search(r"\*\.(\w+)", kind):
        dialog.setDefaultSuffix(suffix[1])
