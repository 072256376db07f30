"""Hands each application message to the part that answers it, if the user may send it."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from hudex_engine.api import views
from hudex_engine.gateway.feed import Updates
from hudex_engine.transports.fix import messages
from hudex_engine.transports.fix.back_office import BackOffice
from hudex_engine.transports.fix.market_data import MarketData
from hudex_engine.transports.fix.messages import Fields, Message
from hudex_engine.transports.fix.orders import OrderEntry
from hudex_engine.transports.fix.securities import Securities
from hudex_engine.transports.fix.visit import BusinessError, Visit, not_authorised
from hudex_engine.wording import cause_of, sentence

# Each message of market data needs a commit for its number, so a burst of changes shares one.
_GATHER_SECONDS = 0.05


class Application:
    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self._books, self._securities = MarketData(visit), Securities(visit)
        orders, back_office = OrderEntry(visit), BackOffice(visit)
        trader, staff = ("trader",), ("trader", "back_office")
        anyone = (*staff, "vendor")
        self._handlers: dict[str, tuple[Callable[[Fields], None], tuple[str, ...]]] = {
            "D": (orders.new, trader),
            "F": (orders.cancel, trader),
            "G": (orders.replace, trader),
            "q": (orders.cancel_many, trader),
            "H": (orders.status, staff),
            "AF": (orders.status_of_many, staff),
            "AD": (back_office.capture, staff),
            "AN": (back_office.positions, staff),
            "V": (self._books.request, anyone),
            "x": (self._securities.list_contracts, anyone),
            "e": (self._securities.status, anyone),
            # Rejecting a rejection could go on for ever.
            "j": (lambda fields: None, anyone),
        }
        self._changed: set[str] = set()
        self._trades: list[views.Trade] = []
        self._is_gathering = False

    def receive(self, message: Message) -> None:
        try:
            if message.type not in self._handlers:
                raise BusinessError("3", sentence("Unsupported Message Type"))
            answer, roles = self._handlers[message.type]
            if self._visit.user.role not in roles:
                raise not_authorised(self._visit.user)
            answer(message.fields)
        except BusinessError as error:
            fields = {
                "RefSeqNum": message.number,
                "RefMsgType": message.type,
                "BusinessRejectRefID": message.fields.get("ClOrdID")
                or message.fields.get("MDReqID"),
                "BusinessRejectReason": error.reason,
                "Text": error,
            }
            self._visit.note(cause_of(error), False)
            self._visit.account.post("j", message.return_route() + messages.body("j", fields))

    def resent(self) -> None:
        self._books.send_all_again()
        self._securities.send_all_again()

    def follow(self, updates: Updates) -> None:
        if not (self._books or self._securities):
            return
        for each in updates:
            if type(each) is views.Quote or type(each) is views.Trade:
                self._changed.add(each.contract)
            elif type(each) is views.Contract or type(each) is views.ContractRemoved:
                self._changed.add(each.name)
            if type(each) is views.Trade:
                self._trades.append(each)
        if self._changed and not self._is_gathering:
            self._is_gathering = True
            self._visit.start(self._send_changes())

    async def _send_changes(self) -> None:
        while self._changed:
            changed, trades, self._changed, self._trades = self._changed, self._trades, set(), []
            self._securities.follow(changed)
            self._books.follow(changed, trades)
            await asyncio.sleep(_GATHER_SECONDS)
        self._is_gathering = False
