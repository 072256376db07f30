"""Price alerts. Each goes off once."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.settings.preferences import Alert
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.forms import Form, contract_choice
from hudex_desktop.ui.desk.words import translated
from hudex_desktop.ui.widgets.basics import button, footer, stack
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError, choice, read_price
from hudex_desktop.ui.widgets.table import Column, Table

_WATCHED = {"last": N_("Last price"), "bid": N_("Best bid"), "ask": N_("Best ask")}
_DIRECTIONS = {"above": N_("At or above"), "below": N_("At or below")}
_MOST_ALERTS = 100


def _direction(alert: Alert) -> str:
    direction = "above" if alert.above else "below"
    return tr(_DIRECTIONS[direction])


_COLUMNS = (
    CONTRACT,
    Column("Watch", "Last price", lambda alert: tr(_WATCHED[alert.watch])),
    Column("When", "At or above", _direction),
    Column("Price", "000.00", lambda alert: alert.price, formats.price),
    Column("Went off", "00 May 00:00:00", lambda alert: alert.met_at, formats.short_moment),
)


class AlertsPanel(QWidget):
    def __init__(self, desk: Desk, chosen: Callable[[], str], tell: Callable[[str], None]) -> None:
        super().__init__()
        self._desk, self._chosen, self._tell = desk, chosen, tell
        self._alerts = desk.data_folder.preferences.alerts
        self.table = Table(
            tr("Price alerts"),
            tr("Add an alert, and you are told when a price gets there."),
            _COLUMNS,
            id,
        )
        self.remove = button(tr("Remove"), self._remove)
        self.table.needed_by(self.remove)
        stack(self, self.table, footer(button(tr("Add…"), self.add), self.remove, None))
        self.setFocusProxy(self.table)
        self.table.show_records(self._alerts)
        desk.changed.connect(self._follow)

    def add(self) -> None:
        market = self._desk.market
        contract, watch = contract_choice(market, self._chosen()), choice(translated(_WATCHED))
        direction, price = choice(translated(_DIRECTIONS)), NumberBox(Decimal("0.01"), tr("Price"))
        price.show_text(formats.price(market.mark(self._chosen())))

        def keep() -> None:
            if len(self._alerts) >= _MOST_ALERTS:
                raise TypingError(
                    price,
                    tr("There can be at most {most_alerts} alerts.", most_alerts=_MOST_ALERTS),
                )
            above = direction.currentData() == "above"
            self._alerts.append(
                Alert(contract.currentData(), watch.currentData(), above, read_price(price))
            )
            self._follow(Frame(contracts={contract.currentData()}))
            self._store()

        fields = {
            tr("Contract"): contract,
            tr("Watch"): watch,
            tr("When"): direction,
            tr("Price"): price,
        }
        Form(self, self._desk, (tr("Price alert"), "", tr("Add")), fields, keep).present()

    def _remove(self) -> None:
        gone = set(map(id, self.table.selected()))
        self._alerts[:] = [each for each in self._alerts if id(each) not in gone]
        self._store()

    def _store(self) -> None:
        self._desk.data_folder.save()
        self.table.show_records(self._alerts)

    def _follow(self, frame: Frame) -> None:
        market = self._desk.market
        for alert in self._alerts:
            name = alert.contract
            if alert.met_at or name not in frame.contracts or name not in market.contracts:
                continue
            if alert.watch == "last":
                # A price that traded within the frame counts too.
                seen = [
                    t.price
                    for t in frame.each(hudex.Trade)
                    if t.contract == name and t.aggressor and not t.cancelled
                ]
                seen += filter(None, [market.contracts[name].last])
            else:
                seen = [
                    each.price
                    for each in (market.bids if alert.watch == "bid" else market.asks)(name)[:1]
                ]
            met = [
                each
                for each in seen
                if (each >= alert.price if alert.above else each <= alert.price)
            ]
            if met:
                alert.met_at, watched, price = market.clock.now, tr(_WATCHED[alert.watch]), met[0]
                self._tell(
                    tr(
                        "Alert in {name}: {watched} {price}",
                        name=name,
                        watched=watched,
                        price=price,
                    )
                )
                self._store()
