"""A member's orders and trades in ACER's REMIT Table 1, version 3 (Market Rules II.3.1.4)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime, timezone

from hudex_engine.core.regulatory.position_lines import entity_of
from hudex_engine.model.contracts import Contract
from hudex_engine.model.instruments import VENUE, isin_of
from hudex_engine.model.orders import Party, Trade
from hudex_engine.model.prices import euros
from hudex_engine.model.times import ONE_DAY
from hudex_engine.model.vocabulary import Side
from hudex_engine.reports.day import Day, Step
from hudex_engine.reports.identities import EXCHANGE_LEI, Register, transaction_id
from hudex_engine.reports.markup import Node, as_xml
from hudex_engine.reports.sheets import utc

_NAMESPACE = "http://www.acer.europa.eu/REMIT/REMITTable1_V3.xsd"
_MARKET: Node = ("organisedMarketPlaceIdentifier", [("mic", VENUE)])
_VALIDITIES = {"day": "DAY", "gtc": "GTC", "gtd": "GTT", "session": "SES"}
_CONDITIONS = {"fill_and_kill": "FAK", "iceberg": "HVO"}
_STATUSES = {"firm": "ACT", "withheld": "SUS", "filled": "MAC", "cancelled": "WIT"}
_LOADS = {"base": "BL", "peak": "PL", "gas": "GD"}
_DURATIONS = {
    "day": "D",
    "weekend": "O",
    "week": "W",
    "bom": "O",
    "month": "M",
    "quarter": "Q",
    "season": "S",
    "year": "Y",
    "gas_year": "Y",
}


class _Participant:
    def __init__(self, day: Day, member: str) -> None:
        self._users, self._register = day.state.users, Register.of(day, member)
        self._entity = entity_of(day.state.members[member])

    def fields(self, user: str, client: str, side: Side) -> list[Node]:
        # The schema allows no "#", with which CONCAT codes are padded.
        code = user and re.sub("[^A-Za-z0-9_-]", "_", self._users[user].user.code or user)
        return [
            ("idOfMarketParticipant", [("lei", self._entity)]),
            ("traderID", [("traderIdForOrganisedMarket", code)] if code else None),
            ("beneficiaryIdentification", [self._beneficiary(client)] if client else None),
            ("tradingCapacity", "A" if client else "P"),
            ("buySellIndicator", "B" if side == "buy" else "S"),
        ]

    def _beneficiary(self, client: str) -> Node:
        acer_code = self._register.acer_code(client)
        return ("ace", acer_code) if acer_code else ("lei", self._register.client(client).entry.lei)


def table_1(day: Day, member: str) -> bytes:
    who, steps, sides = _Participant(day, member), day.steps_of(member), list(day.sides_of(member))
    trades = [_trade(who, *e, e[0].at, "N") for e in sides if e[0].number in day.trades]
    # E is for what was reported wrongly. A trade that the venue cancels did take place.
    trades += [
        _trade(who, *each, cancelled.at, "C")
        for each in sides
        if (cancelled := day.cancelled.get(each[0].number))
    ]
    names = {*(each.terms.contract for each in steps), *(each[0].contract for each in sides)}
    orders = [record for step in steps for record in _orders(who, step)]
    body: list[Node] = [
        ("reportingEntityID", [("lei", EXCHANGE_LEI)]),
        ("contractList", [_contract(day, day.catalogue.named(each)) for each in sorted(names)]),
        ("OrderList", _numbered("OrderReport", orders)),
        ("TradeList", _numbered("TradeReport", trades)),
    ]
    return as_xml("REMITTable1", _NAMESPACE, body)


def _numbered(tag: str, records: list[list[Node]]) -> list[Node]:
    return [(tag, [("RecordSeqNumber", number), *each]) for number, each in enumerate(records, 1)]


def _contract(day: Day, contract: Contract) -> Node:
    rules, is_gas = day.state.rules, contract.segment == "gas"
    delivery, is_peak = rules.delivery, contract.profile == "peak"
    hours = (delivery.peak_starts_hour, delivery.peak_ends_hour % 24) if is_peak else (0, 0)
    if is_gas:
        hours = delivery.gas_day_starts_hour, delivery.gas_day_starts_hour
    is_optional = rules.products[contract.product].physical_on_request
    profile = [
        ("daysOfTheWeek", "MOtoFR" if is_peak else None),
        ("loadDeliveryStartTime", f"{hours[0]:02}:00:00"),
        ("loadDeliveryEndTime", f"{hours[1]:02}:00:00"),
    ]
    calendar = day.catalogue.calendars[contract.segment]
    session = [
        (tag, f"{at.astimezone(timezone.utc):%H:%M:%SZ}")
        for tag, at in (
            ("startTime", calendar.opening(day.day)),
            ("endTime", calendar.closing(day.day)),
        )
    ]
    return "contract", [
        ("contractId", isin_of(contract.name)),
        ("contractName", contract.name),
        ("contractType", "FU"),
        ("energyCommodity", "NG" if is_gas else "EL"),
        ("settlementMethod", "P" if is_gas else "O" if is_optional else "C"),
        _MARKET,
        ("contractTradingHours", session),
        ("lastTradingDateTime", utc(contract.expires_at)),
        ("deliveryPointOrZone", rules.reports.gas_point if is_gas else rules.reports.power_zone),
        ("deliveryStartDate", contract.first_day),
        ("deliveryEndDate", contract.last_day + ONE_DAY if is_gas else contract.last_day),
        ("duration", _DURATIONS[contract.period]),
        ("loadType", _LOADS[contract.profile]),
        ("deliveryProfile", profile),
    ]


def _orders(who: _Participant, step: Step) -> Iterator[list[Node]]:
    status = {"PARF": "PMA", "EXPI": "EXP"}.get(step.code) or _STATUSES[step.state]
    if not step.remaining:
        # An order's last record has it as it stood.
        shown = step.shown or min(step.terms.visible or step.had, step.had)
        yield _order(who, step, status, shown, step.had - shown)
        return
    if step.is_refilled:
        yield _order(who, step, status, 0, step.remaining)
        status = "REF"
    yield _order(who, step, status, step.showing, step.remaining - step.showing)


def _order(who: _Participant, step: Step, status: str, shown: int, hidden: int) -> list[Node]:
    terms, has_ended = step.terms, step.state in ("cancelled", "expired")
    duration = [
        ("duration", _VALIDITIES[terms.validity]),
        ("expirationDateTime", utc(terms.expires_at) if terms.validity == "gtd" else None),
    ]
    return [
        *who.fields(terms.user, terms.mifid.client_id, terms.side),
        ("orderId", [("uniqueOrderIdentifier", step.order_id)]),
        ("orderType", "LIM"),
        ("orderCondition", _CONDITIONS.get(terms.type)),
        ("orderStatus", status),
        ("undisclosedVolume", _amount(hidden, "MW") if hidden else None),
        ("orderDuration", duration),
        ("contractInfo", [("contractId", isin_of(terms.contract))]),
        _MARKET,
        ("transactionTime", utc(step.at)),
        ("priceDetails", [("price", euros(step.price)), ("priceCurrency", "EUR")]),
        ("quantity", _amount(shown, "MW")),
        ("actionType", "N" if step.code == "NEWO" else "C" if has_ended else "M"),
    ]


def _trade(
    who: _Participant, trade: Trade, side: Side, party: Party, at: datetime, action: str
) -> list[Node]:
    energy = trade.quantity * trade.hours
    notional = [("notionalAmount", euros(trade.price * energy)), ("notionalCurrency", "EUR")]
    return [
        *who.fields(party.user, party.client_id, side),
        ("aggressor", trade.aggressor and ("A" if trade.aggressor == side else "I")),
        ("contractInfo", [("contractId", isin_of(trade.contract))]),
        _MARKET,
        ("transactionTime", utc(at)),
        ("uniqueTransactionIdentifier", [("uniqueTransactionIdentifier", transaction_id(trade))]),
        ("linkedOrderId", party.order_id or None),
        ("priceDetails", [("price", euros(trade.price)), ("priceCurrency", "EUR")]),
        ("notionalAmountDetails", notional),
        ("quantity", _amount(trade.quantity, "MW")),
        ("totalNotionalContractQuantity", _amount(energy, "MWh")),
        ("actionType", action),
    ]


def _amount(value: int, unit: str) -> list[Node]:
    return [("value", value), ("unit", unit)]
