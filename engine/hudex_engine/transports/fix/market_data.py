"""Books, trades and statistics: a snapshot, and then what has changed since the last message."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice
from operator import attrgetter

from hudex_engine.api import views
from hudex_engine.api.problems import RefusedError
from hudex_engine.gateway import projection
from hudex_engine.model.vocabulary import SIDES, Side
from hudex_engine.transports.fix import reports, wire
from hudex_engine.transports.fix.messages import Fields
from hudex_engine.transports.fix.visit import BusinessError, Visit
from hudex_engine.wording import cause_of, sentence

MOST_SUBSCRIBED = 500
_BOOKS = {"buy": "0", "sell": "1"}
_TRADE, _SETTLEMENT, _VOLUME, _OPEN_INTEREST = "2", "6", "B", "C"
_OFFERED = {*_BOOKS.values(), _TRADE, _SETTLEMENT, _VOLUME, _OPEN_INTEREST}
_NEW, _CHANGE, _DELETE = "012"


@dataclass
class _Request:
    name: str
    kinds: set[str]
    # None for the whole book.
    depth: int | None
    by_level: bool
    in_full: bool
    contracts: list[str]
    # For each contract, the entries that were last sent, by their ids.
    shown: dict[str, dict[str, Fields]] = field(default_factory=dict)
    # Later trades are news.
    last_trade: int = 0


class MarketData:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._ledger = visit, visit.ledger
        self._requests: dict[str, _Request] = {}

    def __bool__(self) -> bool:
        return bool(self._requests)

    def request(self, fields: Fields) -> None:
        name, action = fields["MDReqID"], fields["SubscriptionRequestType"]
        if action == "2":
            if not self._requests.pop(name, None):
                raise BusinessError("1", sentence("There is no such subscription."))
            return None
        if not (symbols := fields.get("NoRelatedSym")) or not fields.get("NoMDEntryTypes"):
            raise BusinessError("5", sentence("Name at least one contract and one entry type."))
        try:
            contracts = list(dict.fromkeys(map(self._visit.contract, symbols)))
        except RefusedError as error:
            return self._reject(name, "0", cause_of(error))
        kinds = {each["MDEntryType"] for each in fields["NoMDEntryTypes"]} & _OFFERED
        taken = sum(len(each.contracts) for each in self._requests.values())
        if name in self._requests:
            return self._reject(name, "1", sentence("This MDReqID (262) is in use."))
        if fields["MarketDepth"] < 0:
            return self._reject(name, "5", sentence("MarketDepth (264) cannot be negative."))
        if not kinds:
            offered = ", ".join(sorted(_OFFERED))
            return self._reject(name, "8", sentence("The entry types are {kinds}.", kinds=offered))
        if action == "1" and taken + len(contracts) > MOST_SUBSCRIBED:
            text = sentence("A session may follow {most} books.", most=MOST_SUBSCRIBED)
            return self._reject(name, "2", text)
        depth, by_level = fields["MarketDepth"] or None, fields.get("AggregatedBook", True)
        request = _Request(
            name, kinds, depth, by_level, fields.get("MDUpdateType") == "0", contracts
        )
        if action == "1":
            self._requests[name] = request
        return self._send_snapshots(request, contracts)

    def send_all_again(self) -> None:
        for each in self._requests.values():
            self._send_snapshots(each, each.contracts)

    def follow(self, contracts: set[str], trades: list[views.Trade]) -> None:
        for request in self._requests.values():
            for contract in filter(contracts.__contains__, request.contracts):
                news = [each for each in trades if each.contract == contract]
                changes = list(self._changes(request, contract, news))
                if changes and request.in_full:
                    self._send_snapshot(request, contract)
                elif changes:
                    self._visit.account.send("X", MDReqID=request.name, NoMDEntries=changes)

    def _reject(self, name: str, reason: str, text: str) -> None:
        self._visit.note(text, False)
        self._visit.account.send("Y", MDReqID=name, MDReqRejReason=reason, Text=text)

    def _send_snapshots(self, request: _Request, contracts: Iterable[str]) -> None:
        request.last_trade = self._ledger.state.last_trade
        for each in contracts:
            self._send_snapshot(request, each)

    def _send_snapshot(self, request: _Request, contract: str) -> None:
        request.shown[contract] = dict(self._entries(request, contract))
        entries = list(request.shown[contract].values())
        if _TRADE in request.kinds and (view := self._view(contract)) and view.last is not None:
            entries.append(_entry(_TRADE, view.last, view.last_quantity))
        terms = reports.instrument(contract)
        self._visit.account.send("W", MDReqID=request.name, **terms, NoMDEntries=entries)

    def _changes(
        self, request: _Request, contract: str, trades: list[views.Trade]
    ) -> Iterator[Fields]:
        def change(action: str, key: str, entry: Fields) -> Fields:
            return {**entry, "MDUpdateAction": action, "MDEntryID": key, "Symbol": contract}

        for each in trades if _TRADE in request.kinds else ():
            if each.aggressor and (each.cancelled or each.number > request.last_trade):
                day, time = wire.timestamp(each.at).split("-")
                entry = _entry(_TRADE, each.price, each.quantity, MDEntryDate=day, MDEntryTime=time)
                yield change(_DELETE if each.cancelled else _NEW, f"T{each.number}", entry)
        before = request.shown[contract]
        now = request.shown[contract] = dict(self._entries(request, contract))
        for key, entry in before.items():
            if key not in now:
                yield change(_DELETE, key, {**entry, "MDEntrySize": None, "NumberOfOrders": None})
        for key, entry in now.items():
            if entry != before.get(key):
                yield change(_CHANGE if key in before else _NEW, key, entry)

    def _entries(self, request: _Request, contract: str) -> Iterator[tuple[str, Fields]]:
        if (view := self._view(contract)) is None:
            return
        for side in SIDES:
            if _BOOKS[side] in request.kinds:
                yield from self._book(request, view, side)
        for kind, price, size in (
            (_SETTLEMENT, view.settlement, None),
            (_VOLUME, None, view.volume),
            (_OPEN_INTEREST, None, view.open_interest),
        ):
            if kind in request.kinds and (price, size) != (None, None):
                yield f"{view.isin}-{kind}", _entry(kind, price, size)

    def _book(
        self, request: _Request, view: views.Contract, side: Side
    ) -> Iterator[tuple[str, Fields]]:
        quotes = map(projection.quote_of, self._ledger.index.books[view.name].side(side))
        kind = _BOOKS[side]
        for price, level in islice(groupby(quotes, attrgetter("price")), request.depth):
            if request.by_level:
                sizes = [each.quantity for each in level]
                entry = _entry(kind, price, sum(sizes), NumberOfOrders=len(sizes))
                yield f"{view.isin}-{kind}-{price}", entry
            else:
                for each in level:
                    yield (
                        str(each.entry),
                        _entry(kind, price, each.quantity, QuoteEntryID=each.entry),
                    )

    def _view(self, contract: str) -> views.Contract | None:
        listing = self._ledger.state.listings.get(contract)
        return projection.contract(self._ledger, listing.contract) if listing else None


def _entry(kind: str, price: object, size: object, **more: object) -> Fields:
    return {"MDEntryType": kind, "MDEntryPx": price, "MDEntrySize": size, **more}
