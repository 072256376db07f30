"""A round's price with its trades and news. The x axis is minutes of play, so it has no nights."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.names import Names, titled
from hudex_desktop.ui.desk.words import contract_title, dealt
from hudex_desktop.ui.widgets.plot import Plot
from hudex_desktop.ui.widgets.tasks import Tasks
from hudex_desktop.ui.widgets.theme import Colours, colours

_MINUTE = timedelta(minutes=1)
_POINTING_PIXELS = 8
# More would hide the prices. The pointer still tells whose a trade is.
_MOST_LETTERS = 4
_LABELS_ACROSS, _LABELS_UP = 12, 14


def contracts_in(debrief: hudex.Debrief) -> list[str]:
    return list(dict.fromkeys([*debrief.prices, *(each.contract for each in debrief.trades)]))


def letters_of(round_: hudex.Round) -> dict[str, str]:
    """A to Z and then A2, to tell the members apart on the class's chart."""
    return {
        each.member: chr(ord("A") + place % 26) + (str(place // 26 + 1) if place >= 26 else "")
        for place, each in enumerate(round_.placings)
    }


def chart_key() -> str:
    return tr("— market's price   ▲ bought   ▼ sold   1, 2, 3 news")


class RoundChart(Plot):
    def __init__(self, tasks: Tasks, theme: Colours | None = None, thickness: int = 1) -> None:
        super().__init__(tasks, tr("Price chart"), chart_key())
        self.names: Names = {}
        self.trades: list[hudex.RoundTrade] = []
        self._round: hudex.Round | None = None
        self._contract, self._theme, self._thickness = "", theme, thickness

    def show_round(self, round_: hudex.Round, contract: str, *, with_trades: bool = True) -> None:
        self._round, self._contract = round_, contract
        trades = round_.debrief.trades if round_.debrief and with_trades else ()
        self.trades = [each for each in trades if each.contract == contract]
        self.caption.setText(contract and f"{contract_title(contract)}, EUR/MWh")
        self.start_over()

    @property
    def _sessions(self) -> Sequence[tuple[datetime, datetime]]:
        return self._round.sessions if self._round else ()

    def played(self, instant: datetime) -> float:
        spans = (max(min(instant, end), start) - start for start, end in self._sessions)
        return sum(spans, timedelta()) / _MINUTE

    def pen(self, colour: str, *, dashed: bool = False) -> Any:
        pen = super().pen(colour, dashed=dashed)
        pen.setWidth(self._thickness)
        return pen

    def x_steps(self) -> Sequence[float]:
        if len(self._sessions) < 2:
            return (1, 2, 5, 10, 15, 30, 60, 120)
        day = self.played(self._sessions[0][1])
        return (day / 10, day / 5, day / 2, day, 2 * day)

    def x_text(self, x: float) -> str:
        if not (sessions := self._sessions):
            return ""
        length = self.played(sessions[0][1])
        day = min(max(int(x / length + 1e-6), 0), len(sessions) - 1)
        instant = sessions[day][0] + round((x - day * length) * 60) * _MINUTE / 60
        time = formats.clock(instant)[:-3]
        return f"{formats.weekday(formats.local(instant))} {time}" if len(sessions) > 1 else time

    def text_at(self, x: float, y: float) -> str:
        across, up = (_POINTING_PIXELS * e for e in self.canvas.getViewBox().viewPixelSize())
        for each in self.trades:
            if abs(self.played(each.at) - x) <= across and abs(float(each.price) - y) <= abs(up):
                side = "buy" if each.net > 0 else "sell"
                deal = dealt(side, abs(each.net), each.contract, each.price)
                return f"{titled(each.member, self.names)}: {deal}"
        for item in self._round.news if self._round else ():
            if abs(self.played(item.at) - x) <= across:
                return words.news(item)
        return super().text_at(x, y)

    def draw(self) -> None:
        if not (self._round and (debrief := self._round.debrief)):
            return
        theme = self._theme or colours()
        self.canvas.setBackground(theme.base)
        for edge in ("left", "bottom"):
            self.canvas.getAxis(edge).setTextPen(theme.faint)
        seen = [(each.at, each.market_price) for each in self.trades]
        prices = sorted([*debrief.prices.get(self._contract, ()), *seen], key=lambda e: e[0])
        xs, ys = [self.played(at) for at, _ in prices], [float(each) for _, each in prices]
        self.line(xs, ys, theme.text)
        for start, _ in self._sessions[1:]:
            self.canvas.addLine(x=self.played(start), pen=self.pen(theme.faint))
        self._draw_news(self._round.news, theme)
        self._draw_trades(theme)
        ys += [float(each.price) for each in self.trades]
        if ys and not self._round.task:
            self._draw_letters(letters_of(self._round), max(ys) - min(ys), theme)
        # Room above the prices for the numbers of the news.
        ys += [max(ys) + (max(ys) - min(ys)) / 10] if ys else []
        self.frame([0, self.played(self._sessions[-1][1])], ys)

    def _draw_news(self, news: Sequence[hudex.RoundNews], theme: Colours) -> None:
        for at, items in groupby(enumerate(news, 1), lambda each: each[1].at):
            self.canvas.addLine(
                x=self.played(at),
                pen=self.pen(theme.amber, dashed=True),
                label=", ".join(str(number) for number, _ in items),
                labelOpts={"position": 0.96, "color": theme.amber},
            )

    def _draw_trades(self, theme: Colours) -> None:
        for symbol, colour, way in (("t1", theme.bid, 1), ("t", theme.ask, -1)):
            side = [each for each in self.trades if each.net * way > 0]
            xs, ys = [self.played(e.at) for e in side], [float(e.price) for e in side]
            sizes = [min(8 + abs(each.net), 16) for each in side]
            self.points(xs, ys, colour, symbol, sizes)

    def _draw_letters(self, letters: dict[str, str], height: float, theme: Colours) -> None:
        """Trades that lie close together share a label, or their letters would cover each other."""
        across, up = self.played(self._sessions[-1][1]) / _LABELS_ACROSS, height / _LABELS_UP
        labels: dict[tuple[float, float], set[str]] = {}
        for each in self.trades:
            x, y = self.played(each.at), float(each.price)
            near = (e for e in labels if abs(e[0] - x) <= across and abs(e[1] - y) <= up)
            labels.setdefault(next(near, (x, y)), set()).add(letters[each.member])
        for spot, who in labels.items():
            more = f" +{len(who) - _MOST_LETTERS}" if len(who) > _MOST_LETTERS else ""
            text = " ".join(sorted(who)[:_MOST_LETTERS]) + more
            label = self.graphs.TextItem(text, theme.text, anchor=(0, 0.9))
            label.setPos(*spot)
            self.canvas.addItem(label)
