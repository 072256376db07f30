"""The learner's task, under the sheet: what to do, how far it has got, the time and the score."""

from __future__ import annotations

from collections.abc import Callable

from qtpy.QtWidgets import QFrame, QProgressBar, QSizePolicy, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.learner.offers import Offers
from hudex_desktop.ui.course.rounds.score import task_page
from hudex_desktop.ui.course.rounds.text import Reader
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.widgets.basics import button, label, row, say, set_tone, stack
from hudex_desktop.ui.widgets.dialogs import Dialog

_MOST_GOAL_LINES = 3


class TaskWindow(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("My task and score"))
        self.reader = Reader(self.windowTitle())
        self.arrange(self.reader, row(None, button(tr("Close"), self.reject)), resizable=True)
        self.resize(720, 600)


class TaskStrip(QFrame):
    def __init__(
        self,
        workspace: Workspace,
        send: Callable[[hudex.Command], None],
        debrief: Callable[[], None],
    ) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._workspace, self._desk, self._send = workspace, workspace.desk, send
        self._is_up = self._is_folded = False
        self._contract = ""
        self._window: TaskWindow | None = None
        self._shown: tuple[hudex.Round, hudex.RoundTask] | None = None
        self.title, self.time, self.score = label(tone="strong"), label(), label(tone="strong")
        # A long title is cut short, rather than push the panels off the screen.
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.brief, self.goals = label(wrap=True), label(tone="strong", wrap=True)
        self.limits, self.news = label(tone="faint", wrap=True), label(wrap=True)
        self.progress = QProgressBar()
        self.progress.setAccessibleName(tr("Progress"))
        self.progress.setFixedSize(
            self.fontMetrics().averageCharWidth() * 20, self.fontMetrics().height() + 4
        )
        self.offers = Offers(self._desk.market, self._send)
        self.fold = button("", self._fold)
        self.details = button(tr("Details…"), self._open_details)
        self.hand = button(tr("Raise hand"), self._move_hand)
        self.debrief, self.dismiss = button(tr("Debrief…"), debrief), button(tr("Close"), self.hide)
        self.debrief.setProperty("tone", "buy")
        heading = row(self.title, self.time, self.score)
        progress = row(self.goals, self.progress)
        buttons = (self.fold, self.details, self.hand, self.debrief, self.dismiss)
        controls = row(self.limits, *buttons)
        for line, spacing in ((heading, 18), (progress, 6), (controls, 6)):
            line.setStretch(0, 1)
            line.setSpacing(spacing)
        layout = stack(self, heading, self.brief, progress, self.news, self.offers, controls)
        layout.setContentsMargins(10, 4, 6, 4)
        layout.setSpacing(3)

    def show_round(self, round_: hudex.Round, task: hudex.RoundTask, *, is_new: bool) -> None:
        self._shown, placing = (round_, task), round_.placings[0]
        is_over = round_.phase == "over"
        if is_new:
            self._is_folded, self._contract = False, ""
            self.show()
        self.title.setText(f"{words.said(placing.role)} – {words.said(round_.title)}")
        self.time.setText(words.time_left(round_, self._desk.market.clock))
        self.score.setText(_score(placing, is_over=is_over))
        say(self.brief, "" if self._is_folded or is_over else words.said(task.brief))
        self.fold.setText(tr("Show the brief") if self._is_folded else tr("Hide the brief"))
        goals = list(words.goals(task, placing, is_live=not is_over))
        self.goals.setText(("\n" if len(goals) <= _MOST_GOAL_LINES else "   ").join(goals))
        self.limits.setText("" if is_over else " ".join(words.limits(task)))
        self.progress.setVisible(placing.done_percent is not None)
        self.progress.setValue(placing.done_percent or 0)
        self.progress.setFormat(tr("%p% hedged") if placing.job == "hedger" else tr("%p% quoted"))
        self._show_news(round_)
        self.offers.show_offers(task.offers)
        self.fold.setVisible(not is_over)
        self.dismiss.setVisible(is_over)
        self.debrief.setVisible(is_over and round_.has_debrief)
        if self._window:
            self._window.reader.show_text(task_page(round_, task, self._desk.market))
        self._bring_up(task)

    def show_hand(self, is_up: bool) -> None:
        self._is_up = is_up
        self.hand.setText(tr("Lower hand") if is_up else tr("Raise hand"))
        set_tone(self.hand, "sell" if is_up else "")

    def _show_news(self, round_: hudex.Round) -> None:
        """The latest. A private item also stays in view behind a later public one."""
        private = [each for each in round_.news if each.private]
        shown = dict.fromkeys([*private[-1:], *round_.news[-1:]] if round_.phase != "over" else ())
        say(self.news, "\n".join(f"{words.when(round_, e.at)}  {words.news(e)}" for e in shown))

    def _bring_up(self, task: hudex.RoundTask) -> None:
        """Once, and again only if the contract has expired. Otherwise the learner scrolls."""
        listed = self._desk.market.contracts
        if self._contract not in listed:
            named = (*(each.contract for each in task.goals), *task.contracts)
            self._contract = next((each for each in named if each in listed), "")
            if self._contract:
                sheets = self._workspace.part(SheetTabs)
                self._desk.tasks.start(sheets.show_contract(self._contract))

    def _fold(self) -> None:
        self._is_folded = not self._is_folded
        self._show_again()

    def _open_details(self) -> None:
        if self._window is None:
            self._window = TaskWindow(self)
            self._window.finished.connect(lambda *_: setattr(self, "_window", None))
        self._window.present()
        self._show_again()

    def _show_again(self) -> None:
        if self._shown:
            self.show_round(*self._shown, is_new=False)

    def _move_hand(self) -> None:
        self._send(hudex.SetHand(raised=not self._is_up))


def _score(placing: hudex.Placing, *, is_over: bool) -> str:
    total = formats.signed_money(placing.score.total)
    if not is_over:
        return tr("Score if it ended now: {score} EUR", score=total)
    score = tr("Score: {score} EUR", score=total)
    if placing.rivals > 1:
        return tr("{score}, place {place}", score=score, place=words.place(placing))
    return score
