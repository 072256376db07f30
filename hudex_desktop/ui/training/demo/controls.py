"""The strip with the caption and the presenter's buttons."""

from __future__ import annotations

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QMenu, QProgressBar, QPushButton

from hudex_desktop.i18n import N_, tr
from hudex_desktop.training.demo.scenes import Scene, Script
from hudex_desktop.ui.training.strip import Strip, large_text, worded
from hudex_desktop.ui.widgets.basics import label, row, stack, tick

SELECTIONS = {
    "two": N_("Two minutes"),
    "five": N_("Five minutes"),
    "all": N_("Every scene"),
    "own": N_("My own selection"),
}
_CAPTION_LINES = 2


class Controls(Strip):
    def __init__(self, script: Script, *, is_tour: bool) -> None:
        super().__init__()
        self.title, self.place = label(tone="title"), label(tone="faint")
        self.caption = large_text(13)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.caption.ensurePolished()
        # Always as high, so that the screen below keeps still.
        self.caption.setMinimumHeight(_CAPTION_LINES * self.caption.fontMetrics().lineSpacing() + 4)
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedSize(100, 8)
        self.bar.setAccessibleName(tr("Time"))
        self.selection_menu, self.scene_menu = QMenu(self), QMenu(self)
        self.selection_entries = {
            name: self.selection_menu.addAction(tr(title) + ("…" if name == "own" else ""))
            for name, title in SELECTIONS.items()
        }
        self.scene_entries = {}
        for chapter in script.chapters:
            self.scene_menu.addSeparator()
            for scene in chapter.scenes:
                self.scene_entries[scene] = self.scene_menu.addAction(worded(scene.title))
        self.selections, self.scenes = QPushButton(), QPushButton(tr("Scenes"))
        self.selections.setMenu(self.selection_menu)
        self.scenes.setMenu(self.scene_menu)
        self.back, self.step = QPushButton(tr("Step back")), QPushButton(tr("Next scene"))
        self.pause, self.loop = QPushButton(), tick(tr("Loop"), False)
        # Or the buttons beside it would move under the presenter's hand.
        widths = (self.fontMetrics().horizontalAdvance(each) for each in (tr("Play"), tr("Pause")))
        self.pause.setMinimumWidth(max(widths) + 32)
        self.take_over, self.again = QPushButton(tr("Take over")), QPushButton(tr("Start again"))
        self.leave = QPushButton(tr("Skip") if is_tour else tr("Close"))
        buttons = (
            *(self.selections, self.scenes, self.back, self.pause, self.step),
            *(self.loop, self.take_over, self.again, self.leave),
        )
        for each in buttons:
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        heading = row(self.title, None, self.place, self.bar, *buttons)
        heading.setSpacing(8)
        stack(self, heading, self.caption, margin=8).setSpacing(2)
        for each in (self.selections, self.scenes, self.loop):
            each.setVisible(not is_tour)

    def say(self, title: str, caption: str = "") -> None:
        self.title.setText(title)
        self.caption.setText(caption)

    def mark(self, shown: Scene, selection: list[Scene]) -> None:
        """The list numbers the scenes of the selection, and has the present one in bold."""
        for scene, entry in self.scene_entries.items():
            number = f"\t{selection.index(scene) + 1}" if scene in selection else ""
            entry.setText(worded(scene.title) + number)
        self.scene_menu.setDefaultAction(self.scene_entries[shown])
        self.place.setText(
            f"{selection.index(shown) + 1} / {len(selection)}"
            if shown in selection
            else tr("Extra scene")
        )
