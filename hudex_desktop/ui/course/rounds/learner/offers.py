"""The tenders and loans that wait for the learner's answer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.widgets.basics import button, label, row, stack

_MOST_SHOWN = 3
# An answer is final, so a click meant for one offer must not land on the one that takes its place.
_SETTLE_MILLISECONDS = 700


class OfferLine(QWidget):
    def __init__(self, number: int, send: Callable[[hudex.Command], None]) -> None:
        super().__init__()
        self.text = label(tone="amber", wrap=True)
        self.accept, self.refuse = (
            button(title, partial(send, hudex.AnswerOffer(offer=number, accept=is_yes)))
            for title, is_yes in ((tr("Accept"), True), (tr("Decline"), False))
        )
        line = row(self.text, self.accept, self.refuse)
        line.setStretch(0, 1)
        line.setSpacing(6)
        stack(self, line)


class Offers(QWidget):
    def __init__(self, market: hudex.Market, send: Callable[[hudex.Command], None]) -> None:
        super().__init__()
        self.lines: dict[int, OfferLine] = {}
        self._market, self._send, self._layout = market, send, stack(self)
        self._layout.setSpacing(3)
        self._settled = QTimer(self)
        self._settled.setSingleShot(True)
        self._settled.timeout.connect(lambda: self._enable(on=True))

    def show_offers(self, offers: Sequence[hudex.RoundOffer]) -> None:
        waiting = sorted((e for e in offers if e.state == "open"), key=lambda each: each.until)
        shown, clock = {each.number: each for each in waiting[:_MOST_SHOWN]}, self._market.clock
        if list(shown) != list(self.lines):
            for line in self.lines.values():
                line.hide()
                line.deleteLater()
            self.lines = {number: OfferLine(number, self._answer) for number in shown}
            for line in self.lines.values():
                self._layout.addWidget(line)
            self._hold()
        for number, offer in shown.items():
            left = words.duration((offer.until - clock.now).total_seconds() / (clock.speed or 1))
            parts = (
                words.said(offer.text),
                words.deal(offer),
                words.hedge_price(offer, self._market),
                tr("Answer within {time}.", time=left) if clock.speed else "",
            )
            self.lines[number].text.setText(" ".join(filter(None, parts)))
        self.setVisible(bool(shown))

    def _answer(self, command: hudex.Command) -> None:
        self._hold()
        self._send(command)

    def _hold(self) -> None:
        self._enable(on=False)
        self._settled.start(_SETTLE_MILLISECONDS)

    def _enable(self, *, on: bool) -> None:
        for line in self.lines.values():
            line.accept.setEnabled(on)
            line.refuse.setEnabled(on)
