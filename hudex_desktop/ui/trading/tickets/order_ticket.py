"""The full order ticket, for a new order or for changing one."""

from __future__ import annotations

from datetime import timedelta
from decimal import Decimal

from qtpy.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QPushButton,
    QWidget,
)

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.i18n.numbers import number_or_zero
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.faults import field_at_fault
from hudex_desktop.ui.desk.forms import contract_choice
from hudex_desktop.ui.desk.words import term, translated
from hudex_desktop.ui.trading.tickets.bands import bands_text
from hudex_desktop.ui.trading.tickets.mifid_fields import MifidFields
from hudex_desktop.ui.trading.tickets.ticket import Ticket, describe, on_change
from hudex_desktop.ui.trading.tickets.warning import Submission
from hudex_desktop.ui.widgets.basics import label, one_of, row, set_tone
from hudex_desktop.ui.widgets.fields import (
    MomentBox,
    NumberBox,
    TypingError,
    choice,
    read_price,
    read_quantity,
)


class OrderTicket(Ticket):
    def __init__(self, parent: QWidget, desk: Desk, contract: str, side: hudex.Side) -> None:
        super().__init__(parent, desk, tr("New order"))
        self._build_fields()
        self._lay_out()
        self.contract.setCurrentText(contract)
        self.sides[side].setChecked(True)
        self.quantity.show_text(str(desk.data_folder.preferences.quantity))
        if desk.data_folder.preferences.account:
            self.account.setCurrentText(desk.data_folder.preferences.account)
        self._suggest_price()
        self.contract.currentIndexChanged.connect(self._suggest_price)
        for signal in (
            self.sides["buy"].toggled,
            self.type.currentIndexChanged,
            self.validity.currentIndexChanged,
            self.withheld.toggled,
        ):
            signal.connect(self._refresh)
        on_change(self._refresh, self.price, self.quantity)
        desk.changed.connect(self._follow)
        self.price.setFocus()
        self.price.selectAll()

    @property
    def side(self) -> hudex.Side:
        return "buy" if self.sides["buy"].isChecked() else "sell"

    def compose(self) -> tuple[str, Submission]:
        price, quantity = read_price(self.price), read_quantity(self.quantity)
        kind, validity = self.type.currentData(), self.validity.currentData()
        command = hudex.SubmitOrder(
            contract=self.contract.currentText(),
            side=self.side,
            price=price,
            quantity=quantity,
            type=kind,
            visible=read_quantity(self.visible) if kind == "iceberg" else None,
            validity=validity,
            until=self.until.moment() if validity == "gtd" else None,
            withheld=self.withheld.isChecked(),
            account=self.account.currentText(),
            **self.mifid.values(),
        )
        return describe(self.side, quantity, command.contract, price), command

    def point_at_fault(self, problem: hudex.Problem) -> None:
        if (field := field_at_fault(self, problem)) and self.mifid.isAncestorOf(field):
            self.mifid.fold.setChecked(True)
        super().point_at_fault(problem)

    def _build_fields(self) -> None:
        market = self.desk.market
        self.sides = {"buy": QPushButton(tr("&Buy")), "sell": QPushButton(tr("&Sell"))}
        one_of(self, ((each, side) for side, each in self.sides.items()))
        self.contract = contract_choice(market, "")
        self.price = NumberBox(market.status.price_step, tr("Price"))
        self.quantity = NumberBox(Decimal(1), tr("Quantity"))
        self.visible = NumberBox(Decimal(1), tr("Visible quantity"))
        self.type = choice(translated(words.ORDER_TYPES))
        self.validity = choice(
            translated(words.VALIDITIES), self.desk.data_folder.preferences.validity
        )
        self.until = MomentBox(market.clock.now + timedelta(hours=1))
        self.until.setAccessibleName(tr("Valid until, Budapest time"))
        self.account = QComboBox()
        self.account.setEditable(True)
        self.account.addItems(list(market.identity.accounts))
        self.withheld = QCheckBox(tr("Enter as &withheld: kept off the market until firmed"))
        self.mifid = MifidFields(market.identity)
        self.touch, self.bands, self.value = label(tone="faint"), label(tone="faint"), label()
        self.value.setMinimumWidth(self.text_width)
        self._visible_title = label(tr("Showing"))

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow(tr("Side"), row(*self.sides.values()))
        form.addRow(tr("Contract"), row(self.contract, self.touch, None))
        form.addRow(tr("Price, EUR/MWh"), row(self.price, self.bands, None))
        form.addRow(tr("Quantity, MW"), row(self.quantity, None))
        form.addRow(tr("Type"), row(self.type, self._visible_title, self.visible, None))
        form.addRow(tr("Validity"), row(self.validity, self.until, None))
        form.addRow(tr("Account"), self.account)
        buttons = row(None, self.send_button, self.close_button)
        self.arrange(
            form,
            self.withheld,
            self.mifid,
            self.value,
            self.margin,
            self.expiry,
            self.refusal,
            buttons,
        )

    def _suggest_price(self, *_: object) -> None:
        market, name = self.desk.market, self.contract.currentText()
        same_side = (market.bids if self.side == "buy" else market.asks)(name)
        self.price.show_text(formats.price(same_side[0].price if same_side else market.mark(name)))
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        if self.contract.currentText() in frame.contracts or frame.has(hudex.Status):
            self._refresh()

    def _refresh(self, *_: object) -> None:
        is_iceberg = self.type.currentData() == "iceberg"
        self._visible_title.setVisible(is_iceberg)
        self.visible.setVisible(is_iceberg)
        self.until.setVisible(self.validity.currentData() == "gtd")
        self.send_button.setText(self._verb())
        set_tone(self.send_button, self.side)
        market = self.desk.market
        contract = market.contracts.get(self.contract.currentText())
        if contract is None:
            self.touch.setText(tr("no longer listed"))
            return
        bid, ask = (
            formats.price(quotes[0].price) if quotes else "–"
            for quotes in (market.bids(contract.name), market.asks(contract.name))
        )
        phase = "" if contract.phase == "open" else "  " + term(contract.phase or "closed")
        self.touch.setText(tr("Bid {bid}, ask {ask}", bid=bid, ask=ask) + phase)
        self.bands.setText(bands_text(market, contract))
        price = number_or_zero(self.price.text(), "price")
        quantity = int(number_or_zero(self.quantity.text(), "whole"))
        self.value.setText(words.size(quantity, contract.hours, price))
        self.show_expiry(contract)
        self.margin.follow_typing()

    def _verb(self) -> str:
        return (
            tr("{side}, withheld", side=term(self.side))
            if self.withheld.isChecked()
            else term(self.side)
        )


class ChangeTicket(OrderTicket):
    """Only the price and the remaining quantity of an order can change."""

    def __init__(self, parent: QWidget, desk: Desk, order: hudex.Order) -> None:
        self._order = order
        super().__init__(parent, desk, order.contract, order.side)
        self.setWindowTitle(tr("Change order {id}", id=order.id))
        self.price.show_text(formats.price(order.price))
        self.quantity.show_text(str(order.remaining))
        self.visible.show_text(str(order.visible or ""))
        self.type.setCurrentIndex(self.type.findData(order.type))
        self.validity.setCurrentIndex(self.validity.findData(order.validity))
        self.until.show_moment(order.expires_at)
        self.account.setCurrentText(order.account)
        self.withheld.setText(tr("Withheld"))
        self.withheld.setChecked(order.state == "withheld")
        self.mifid.show_order(order)
        fixed = (self.contract, self.type, self.visible, self.validity, self.until, self.account)
        for field in (*fixed, self.withheld, *self.sides.values()):
            field.setEnabled(False)
        self.price.selectAll()

    def compose(self) -> tuple[str, Submission]:
        price, quantity, order = read_price(self.price), read_quantity(self.quantity), self._order
        command = hudex.ModifyOrder(
            order_id=order.id, price=price, quantity=quantity, if_remaining=order.remaining
        )
        return describe(order.side, quantity, order.contract, price), command

    def margin_query(self) -> hudex.DescribeMargin | None:
        try:
            price, quantity, order = (
                read_price(self.price),
                read_quantity(self.quantity),
                self._order,
            )
        except TypingError:
            return None
        if quantity <= order.remaining:
            return None
        changed = hudex.SubmitOrder(
            contract=order.contract, side=order.side, price=price, quantity=quantity
        )
        return hudex.DescribeMargin(orders=(changed,), replaces=order.id)

    def refused(self, reply: hudex.Reply) -> None:
        super().refused(reply)
        if reply.problems[0].reason == "order_changed":
            # The trader has now been told of the fill, so the next try may go through.
            self._order = self.desk.market.orders.get(self._order.id, self._order)

    def _verb(self) -> str:
        return tr("Change order")
