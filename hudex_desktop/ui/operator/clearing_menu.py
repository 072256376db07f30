"""The operator's entries for settlement, OTC trades and malfunctions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from datetime import timedelta
from decimal import Decimal
from functools import partial

from qtpy.QtCore import QObject
from qtpy.QtWidgets import QComboBox, QMenu, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form, contract_choice
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.desk.words import term, translated
from hudex_desktop.ui.operator.approval import review_prices
from hudex_desktop.ui.widgets.basics import action
from hudex_desktop.ui.widgets.fields import (
    MomentBox,
    NumberBox,
    choice,
    day_box,
    day_of,
    read_price,
    read_quantity,
)

_VENUE_KINDS = {
    "trade": N_("Power trade"),
    "bid": N_("Power bid"),
    "ask": N_("Power ask"),
    "change": N_("Gas price change"),
}


class ClearingMenu(QObject):
    def __init__(self, desk: Desk, parent: QWidget, chosen_contract: Callable[[], str]) -> None:
        super().__init__(parent)
        self._desk, self._parent, self._chosen_contract = desk, parent, chosen_contract
        self.settlement = menu = QMenu(tr("Se&ttlement prices"), parent)
        self._manual = action(menu, tr("&Wait for my approval"), self._toggle_approval)
        self._manual.setCheckable(True)
        self._review = action(
            menu, tr("Review and &publish…"), partial(review_prices, parent, desk)
        )
        menu.addActions([self._manual, self._review])
        for segment in desk.market.status.segments:
            rerun = partial(self._send, hudex.RerunSettlement(segment=segment))
            menu.addAction(
                action(menu, tr("Rerun today's prices: {segment}", segment=term(segment)), rerun)
            )
        menu.addSeparator()
        menu.addAction(action(menu, tr("Add an &indication…"), self._add_indication))
        menu.addAction(action(menu, tr("Add another &venue's data…"), self._add_venue_data))
        menu.aboutToShow.connect(self._show_state)
        self.entries = [
            action(parent, tr("Register an &OTC trade…"), self._register_otc),
            action(parent, tr("Declare a &malfunction…"), self._declare_malfunction),
            action(parent, tr("Declare a failed HUPX &auction…"), self._declare_failed_auction),
        ]

    def _show_state(self) -> None:
        status = self._desk.market.status
        self._manual.setChecked(status.manual_approval)
        self._review.setEnabled(any(each.awaiting_approval for each in status.segments.values()))

    def _send(self, command: hudex.Command) -> None:
        send_or_explain(self._parent, self._desk, self._desk.operator, command)

    def _toggle_approval(self) -> None:
        self._send(hudex.SetSettlementApproval(manual=not self._desk.market.status.manual_approval))

    def _form(
        self,
        texts: tuple[str, str, str],
        fields: Mapping[str, QWidget],
        compose: Callable[[], hudex.Command],
    ) -> None:
        Form(self._parent, self._desk, texts, fields, compose).present()

    def _deal_fields(self) -> tuple[QComboBox, NumberBox, NumberBox]:
        market, name = self._desk.market, self._chosen_contract()
        contract = contract_choice(market, name)
        price, quantity = (
            NumberBox(Decimal("0.01"), tr("Price")),
            NumberBox(Decimal(1), tr("Quantity")),
        )
        price.show_text(formats.price(market.mark(name)))
        quantity.show_text("5")
        return contract, price, quantity

    def _register_otc(self) -> None:
        members = self._desk.operator.market.identity.members
        buyer, seller = choice(members, members[0]), choice(members, members[1])
        contract, price, quantity = self._deal_fields()
        self._form(
            (
                tr("Register an OTC trade"),
                tr(
                    "A trade that two members made off the exchange. It is cleared like any"
                    " other, but"
                    " moves neither the last price nor the settlement price."
                ),
                tr("Register"),
            ),
            {
                tr("Buyer"): buyer,
                tr("Seller"): seller,
                tr("Contract"): contract,
                tr("Price, EUR/MWh"): price,
                tr("Quantity, MW"): quantity,
            },
            lambda: hudex.RegisterOtcTrade(
                buyer=buyer.currentData(),
                seller=seller.currentData(),
                contract=contract.currentData(),
                price=read_price(price),
                quantity=read_quantity(quantity),
            ),
        )

    def _add_indication(self) -> None:
        contract, price, _ = self._deal_fields()
        source = choice({"member": tr("A member"), "broker": tr("A broker (power only)")})
        self._form(
            (
                tr("Add an indication"),
                tr("It counts today, if the day's trading says too little."),
                tr("Add"),
            ),
            {tr("Contract"): contract, tr("Source"): source, tr("Price, EUR/MWh"): price},
            lambda: hudex.AddIndication(
                contract=contract.currentData(),
                source=source.currentData(),
                price=read_price(price),
            ),
        )

    def _add_venue_data(self) -> None:
        contract, price, quantity = self._deal_fields()
        kind = choice(translated(_VENUE_KINDS))
        chosen = self._desk.market.contracts.get(self._chosen_contract())
        if chosen and chosen.segment == "gas":
            kind.setCurrentIndex(kind.findData("change"))
            price.show_text(formats.price(Decimal(0)))
        self._form(
            (
                tr("Add another venue's data"),
                tr(
                    "It counts today, if the day's trading says too little. In gas, give the change"
                    " since the day before, such as -0.35."
                ),
                tr("Add"),
            ),
            {
                tr("Contract"): contract,
                tr("Kind"): kind,
                "EUR/MWh": price,
                tr("Quantity, MW"): quantity,
            },
            lambda: hudex.AddVenueData(
                contract=contract.currentData(),
                kind=kind.currentData(),
                price=read_price(price),
                quantity=read_quantity(quantity),
            ),
        )

    def _declare_malfunction(self) -> None:
        market, pattern = self._desk.market, "yyyy-MM-dd HH:mm:ss"
        start = MomentBox(market.clock.now - timedelta(minutes=30), pattern)
        end = MomentBox(market.clock.now, pattern)

        def compose() -> hudex.Command:
            # The last second counts whole, as far as it has passed.
            last = end.moment().replace(microsecond=999_999, tzinfo=hudex.BUDAPEST)
            now = market.clock.now
            return hudex.DeclareMalfunction(
                start=start.moment(),
                end=now if timedelta(0) < last - now < timedelta(seconds=1) else last,
            )

        text = tr(
            "Members are sent their trades of this period, and for a while may cancel them free."
        )
        self._form(
            (tr("Declare a malfunction"), text, tr("Declare")),
            {tr("From"): start, tr("To"): end},
            compose,
        )

    def _declare_failed_auction(self) -> None:
        day = day_box(formats.local(self._desk.market.clock.now).date() + timedelta(days=1))
        text = tr(
            "Power that was to be delivered physically on this day settles in cash instead."
            " Everyone is told."
        )
        self._form(
            (tr("Declare a failed HUPX auction"), text, tr("Declare")),
            {tr("Delivery day"): day},
            lambda: hudex.DeclareFailedAuction(day=day_of(day)),
        )
