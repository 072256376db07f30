"""The console's pages on every member's orders, trades, ratios and positions."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT, SIDE
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form, contract_choice
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.words import term, terms
from hudex_desktop.ui.trading import bulk
from hudex_desktop.ui.trading.order_actions import possible_actions
from hudex_desktop.ui.trading.panels.trades import clearing_status
from hudex_desktop.ui.widgets.basics import button, footer, label, row, stack, tick
from hudex_desktop.ui.widgets.fields import NumberBox, choice, read_price, read_quantity
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_MEMBER = Column("Member", "SIM-PRODUCER.", lambda each: each.member)
_PRICE = Column("Price", "000.00", lambda each: each.price, formats.price)


class _Page(QueriedPanel):
    """Simulated members' business would bury the rest, so it is shown only on request."""

    def __init__(self, desk: Desk, *kinds: type) -> None:
        super().__init__(desk, hudex.DescribeMembers(), *kinds)
        self.simulated = tick(tr("Simulated members too"), False)
        self.simulated.toggled.connect(self.ask_soon)
        self._traders: dict[str, list[str]] = {}

    def show_members(self, members: list[str]) -> None:
        raise NotImplementedError

    def show_reply(self, reply: hudex.Reply) -> None:
        shown = [
            each
            for each in reply.members
            if self.simulated.isChecked() or not each.member.simulated
        ]
        self._traders = {
            m.member.name: [t.user.name for t in m.traders if t.user.registered] for m in shown
        }
        self.show_members(list(self._traders))

    def act_for(self, member: str, request: Any) -> hudex.Command:
        return hudex.ActForMember(trader=(self._traders[member] or [member])[0], request=request)

    def for_each(self, table: Table, compose: Callable[[Any], hudex.Command]) -> None:
        self.desk.tasks.start(self._send_each(table, table.selected(), compose))

    async def _send_each(
        self, table: Table, chosen: list[Any], compose: Callable[[Any], hudex.Command]
    ) -> None:
        report = self.desk.reported.emit
        outcome = await bulk.send_each(self.desk.operator, chosen, compose, report)
        done, total = formats.whole(len(outcome.with_status("ok"))), formats.whole(len(chosen))
        report(summary := tr("Done: {done} of {total}.", done=done, total=total))
        bulk.explain(self, outcome, summary, table.line)


class OrdersPage(_Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.Order, hudex.Status)
        columns = (
            Column("Order", "000000", lambda order: order.id),
            _MEMBER,
            Column("Trader", "sim-producer", lambda order: order.user),
            CONTRACT,
            SIDE,
            Column("Left, MW", "0000", lambda order: order.remaining),
            _PRICE,
            Column("State", "Withheld", lambda order: term(order.state)),
        )
        self.table = Table(
            tr("Orders"), tr("No member has a live order."), columns, lambda order: order.id
        )
        self.buttons = {
            "new": button(tr("New order…"), partial(self._ask_terms, None)),
            "change": button(tr("Change…"), self._change),
            "withhold": button(tr("Withhold"), partial(self._apply, hudex.WithholdOrder)),
            "firm": button(tr("Make firm"), partial(self._apply, hudex.FirmOrder)),
            "cancel": button(tr("Cancel"), partial(self._apply, hudex.CancelOrder)),
        }
        self.table.choice_changed.connect(self._enable_buttons)
        self._enable_buttons()
        stack(
            self,
            self.table,
            footer(
                label(tr("At the member's request:")), *self.buttons.values(), None, self.simulated
            ),
        )

    def show_members(self, members: list[str]) -> None:
        orders = [each for each in self.desk.live_orders() if each.member in members]
        self.table.show_records(sorted(orders, key=lambda order: -order.id))
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        for key, is_possible in possible_actions(self.desk.market, self.table.selected()).items():
            self.buttons[key].setEnabled(is_possible)

    def _change(self) -> None:
        for order in self.table.selected()[:1]:
            self._ask_terms(order)

    def _apply(self, kind: Callable[..., Any]) -> None:
        self.for_each(self.table, lambda order: self.act_for(order.member, kind(order_id=order.id)))

    def _ask_terms(self, order: hudex.Order | None) -> None:
        price, quantity = (
            NumberBox(Decimal("0.01"), tr("Price")),
            NumberBox(Decimal(1), tr("Quantity")),
        )
        price.show_text(formats.price(order.price) if order else "")
        quantity.show_text(str(order.remaining) if order else "1")
        trader = choice([name for names in self._traders.values() for name in names])
        contract, side = contract_choice(self.desk.market, ""), choice(terms("buy", "sell"))
        confirm = tick(tr("The member has confirmed any price warning"), False)

        def compose() -> hudex.Command:
            given: dict[str, Any] = {
                "price": read_price(price),
                "quantity": read_quantity(quantity),
                "confirm": confirm.isChecked(),
            }
            if order:
                return self.act_for(
                    order.member,
                    hudex.ModifyOrder(order_id=order.id, if_remaining=order.remaining, **given),
                )
            request = hudex.SubmitOrder(
                contract=contract.currentData(), side=side.currentData(), **given
            )
            return hudex.ActForMember(trader=trader.currentData() or "", request=request)

        fields: dict[str, QWidget] = (
            {} if order else {tr("Trader"): trader, tr("Contract"): contract, tr("Side"): side}
        )
        fields.update({tr("Price, EUR/MWh"): price, tr("Quantity, MW"): quantity, "": confirm})
        texts = (
            tr("Act for a member"),
            tr("It gets the usual checks, and the member is told."),
            tr("Send"),
        )
        Form(self, self.desk, texts, fields, compose).present()


class TradesPage(_Page):
    def __init__(self, desk: Desk, others: list[QWidget]) -> None:
        super().__init__(desk, hudex.Fill)
        columns = (
            Column("Trade", "000000", lambda fill: fill.trade),
            Column("Time", "00 May 00:00:00.", lambda fill: fill.at, formats.short_moment),
            _MEMBER,
            CONTRACT,
            SIDE,
            Column("MW", "0000", lambda fill: fill.quantity),
            _PRICE,
            Column("Clearing", "x" * 20, clearing_status),
            Column("Answer by", "00:00:00", lambda fill: fill.answer_by, formats.clock),
        )
        self.table = Table(
            tr("Trades"),
            tr("No member has traded yet."),
            columns,
            lambda fill: (fill.trade, fill.side),
        )
        each = partial(self.for_each, self.table)
        self.buttons = {
            "allow": button(
                tr("Allow a late request"),
                lambda: each(lambda fill: hudex.AllowLateRequest(trade=fill.trade)),
            ),
            "refuse": button(
                tr("Refuse to clear"),
                lambda: each(lambda fill: hudex.RefuseClearing(trade=fill.trade)),
            ),
            "ask": button(
                tr("Ask to cancel"),
                lambda: each(
                    lambda fill: self.act_for(fill.member, hudex.CancelTrade(trade=fill.trade))
                ),
            ),
            "agree": button(tr("Agree"), lambda: each(partial(self._answer, True))),
            "decline": button(tr("Refuse"), lambda: each(partial(self._answer, False))),
        }
        self.table.needed_by(*self.buttons.values())
        own, for_member = list(self.buttons.values())[:2], list(self.buttons.values())[2:]
        stack(
            self,
            self.table,
            footer(label(tr("At the member's request:")), *for_member, None, self.simulated),
            footer(*own, *others, None),
        )

    def show_members(self, members: list[str]) -> None:
        """Open requests to cancel come first."""
        fills = [
            each for each in self.desk.market.fills if each.member in members or each.answer_by
        ]
        self.table.show_records(sorted(fills, key=lambda fill: (not fill.answer_by, -fill.trade)))

    def act_for(self, member: str, request: Any) -> hudex.Command:
        self._traders.setdefault(member, [])
        return super().act_for(member, request)

    def _answer(self, agree: bool, fill: hudex.Fill) -> hudex.Command:
        return self.act_for(fill.member, hudex.AnswerCancellation(trade=fill.trade, agree=agree))


def _limits(otr: hudex.Otr) -> str:
    limits = (otr.number_limit, otr.volume_limit)
    text = " / ".join("–" if each is None else formats.whole(each) for each in limits)
    return f"{tr('OVER')} {text}" if otr.over_limit else text


class ExposurePage(_Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.Otr, hudex.Balance)

        def ink(otr: hudex.Otr) -> str:
            return colours().red if otr.over_limit else ""

        ratios = (
            _MEMBER,
            Column("Segment", "Power", lambda otr: term(otr.segment)),
            Column("By number", "0,000.00", lambda otr: otr.by_number, formats.money, ink),
            Column("By volume", "00,000.00", lambda otr: otr.by_volume, formats.money, ink),
            Column("Limit", "x" * 12 + "0,000 / 00,000", _limits, ink=ink),
        )
        positions = (
            _MEMBER,
            Column("Account", "SIM-PRODUCER.", lambda each: each.account),
            CONTRACT,
            Column("Net MW", "+0,000", lambda each: each.net, formats.signed_whole),
        )
        self.ratios = Table(
            tr("Order-to-trade ratio"), "", ratios, lambda otr: (otr.member, otr.segment)
        )
        self.positions = Table(
            tr("Positions"),
            tr("No open positions"),
            positions,
            lambda each: (each.member, each.account, each.contract),
        )
        tables = row(self.ratios, self.positions)
        tables.setSpacing(8)
        stack(self, tables, footer(None, self.simulated))

    def show_members(self, members: list[str]) -> None:
        market = self.desk.market
        known = [each for each in members if each in market.identity.members]
        self.ratios.show_records(
            market.otr(segment, member=each) for each in known for segment in market.status.segments
        )
        self.positions.show_records(
            each for each in market.positions if each.net and each.member in members
        )
