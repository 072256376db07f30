"""The order-to-trade ratio: a dial for each limit, and the figures by contract."""

from __future__ import annotations

from decimal import Decimal

from qtpy.QtCore import QRectF, QSize, Qt
from qtpy.QtGui import QColor, QFont, QPainter, QPaintEvent, QPen
from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.widgets.basics import label, row, stack, tooltip
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_AMBER_FROM = Decimal("0.8")
_HALF_CIRCLE = 180 * 16
# So that a ratio of 2 against a limit of 5,000 still shows.
_LEAST_SHARE = 0.04


class Gauge(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title
        self.value, self.level = Decimal(0), "fine"
        self._limit: int | None = None
        self.setAccessibleName(tr("Order-to-trade ratio, {title}", title=title))

    def minimumSizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance("0" * 12) + 10, metrics.height() * 6)

    def show_ratio(self, ordered: int, traded: int, value: Decimal, limit: int | None) -> None:
        # From the counts, because a ratio just over the limit can round to it.
        excess, base = (ordered - traded, traded) if traded else (ordered, 1)
        self.value, self._limit, self.level = value, limit, "fine"
        if limit is not None and excess >= _AMBER_FROM * limit * base:
            self.level = "over" if excess > limit * base else "near"
        self.setAccessibleDescription(f"{formats.money(value)}, {self._caption()}")
        self.update()

    def _caption(self) -> str:
        if self._limit is None:
            return tr("No limit")
        word = {"fine": tr("Limit"), "near": tr("NEAR"), "over": tr("OVER")}[self.level]
        return f"{word} {formats.whole(self._limit)}"

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, line = colours(), self.fontMetrics().height()
        ink = {"fine": theme.good, "near": theme.amber, "over": theme.red}[self.level]
        thickness = line * 0.5
        radius = min(self.width() / 2 - thickness, self.height() - 2.6 * line - thickness)
        centre, floor = self.width() / 2, (self.height() + radius) / 2
        dial = QRectF(centre - radius, floor - radius + thickness / 2, 2 * radius, 2 * radius)
        share = min(float(self.value / self._limit), 1) if self._limit else 0
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for colour, part in ((theme.line, 1), (ink, max(share, _LEAST_SHARE) if share > 0 else 0)):
            pen = QPen(QColor(colour), thickness)
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            painter.setPen(pen)
            painter.drawArc(dial, _HALF_CIRCLE, -round(_HALF_CIRCLE * part))
        for text, top, colour, bold in (
            (self._title, floor - radius - 1.2 * line, theme.faint, False),
            (formats.money(self.value), floor - 0.8 * line, theme.text, True),
            (
                self._caption(),
                floor + 0.4 * line,
                theme.faint if self.level == "fine" else ink,
                False,
            ),
        ):
            font = QFont(self.font())
            font.setBold(bold)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            area = QRectF(0, top, self.width(), line)
            painter.drawText(area, int(Qt.AlignmentFlag.AlignCenter), text)
        painter.end()


def _sum(ordered: int, traded: int, value: Decimal) -> str:
    if not traded:
        return tr(
            "With no trade yet, the ratio is {ordered} itself.", ordered=formats.whole(ordered)
        )
    return f"{formats.whole(ordered)} / {formats.whole(traded)} − 1 = {formats.price(value)}"


class OtrGauges(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._market = desk.market
        self.gauges = {
            (segment, kind): Gauge(
                tr("{segment}, number", segment=term(segment))
                if kind == "number"
                else tr("{segment}, volume", segment=term(segment))
            )
            for segment in desk.market.status.segments
            for kind in ("number", "volume")
        }
        self.throttle = label(tone="faint")
        self.throttle.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = stack(self, row(*self.gauges.values()), self.throttle)
        layout.setContentsMargins(4, 2, 4, 4)
        layout.setStretch(0, 1)
        desk.changed.connect(self._follow)
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Otr, hudex.Throttle):
            self._refresh()

    def _refresh(self) -> None:
        throttle = self._market.throttle
        self.throttle.setText(
            tr(
                "Throttle: {used} of {limit} messages a second",
                used=throttle.used,
                limit=throttle.limit,
            )
        )
        for (segment, kind), gauge in self.gauges.items():
            otr = self._market.otr(segment)
            if kind == "number":
                figures = otr.weighted_actions, otr.trades, otr.by_number
                counts = tr(
                    "Inserts {inserts}, removes {removes} and updates {updates} count as"
                    " {weighted_actions} actions. Trades: {trades}.",
                    inserts=formats.whole(otr.inserts),
                    removes=formats.whole(otr.removes),
                    updates=formats.whole(otr.updates),
                    weighted_actions=formats.whole(otr.weighted_actions),
                    trades=formats.whole(otr.trades),
                )
                gauge.show_ratio(*figures, otr.number_limit)
            else:
                figures = otr.action_volume, otr.traded_volume, otr.by_volume
                counts = tr(
                    "{action_volume} MW in actions; {traded_volume} MW traded.",
                    action_volume=formats.whole(otr.action_volume),
                    traded_volume=formats.whole(otr.traded_volume),
                )
                gauge.show_ratio(*figures, otr.volume_limit)
            working = _sum(*figures)
            breach = tr("Being over the limit at the day's end is a breach. It blocks no order.")
            gauge.setToolTip(tooltip(f"{counts}\n{working}\n{breach}"))


class OtrTable(Table):
    def __init__(self, desk: Desk) -> None:
        columns = (
            CONTRACT,
            Column("Actions", "0,000", lambda otr: otr.weighted_actions, formats.whole),
            Column("Trades", "0,000", lambda otr: otr.trades, formats.whole),
            Column("By number", "0,000.00", lambda otr: otr.by_number, formats.money),
            Column("By volume", "00,000.00", lambda otr: otr.by_volume, formats.money),
        )
        hint = tr("No counted actions today.")
        super().__init__(tr("OTR by contract"), hint, columns, lambda otr: otr.contract)
        self._market = desk.market
        desk.changed.connect(self._follow)
        self.show_records(self._market.otr_by_contract())

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Otr):
            self.show_records(self._market.otr_by_contract())
