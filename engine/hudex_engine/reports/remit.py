"""A member's orders and trades in ACER's REMIT Table 1, version 3 (Market Rules II.3.1.4)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any, Tuple
from xml.sax.saxutils import escape

from hudex_engine.core.regulatory.position_lines import entity_of
from hudex_engine.model.contracts import Contract
from hudex_engine.model.identifiers import is_lei, made_up_lei
from hudex_engine.model.instruments import VENUE, isin_of
from hudex_engine.model.orders import Party, Trade
from hudex_engine.model.prices import euros
from hudex_engine.model.times import ONE_DAY
from hudex_engine.model.vocabulary import Side
from hudex_engine.reports.day import Day, Step
from hudex_engine.reports.sheets import utc

# A tag with its text, or with a list of nodes. One with None or an empty list is left out.
Node = Tuple[str, Any]

_START = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<REMITTable1 xmlns="http://www.acer.europa.eu/REMIT/REMITTable1_V3.xsd">\n'
)
_MARKET: Node = ("organisedMarketPlaceIdentifier", [("mic", VENUE)])
_VALIDITIES = {"day": "DAY", "gtc": "GTC", "gtd": "GTT", "session": "SES"}
_CONDITIONS = {"fill_and_kill": "FAK", "iceberg": "HVO"}
_STATUSES = {"firm": "ACT", "withheld": "SUS", "filled": "MAC", "cancelled": "WIT"}
_LOADS = {"base": "BL", "peak": "PL", "gas": "GD"}


def table_1(day: Day, member: str) -> bytes:
    entity = entity_of(day.state.members[member])
    steps = [each for each in day.steps if isinstance(each, Step) and each.terms.member == member]
    deals = [(each, each.at, "N") for each in day.trades.values()]
    deals += [
        (each.trade, each.at, "E" if each.ground == "obvious_error" else "C")
        for each in day.cancelled.values()
    ]
    sides = [
        (trade, side, party, at, action)
        for trade, at, action in deals
        for side, party in trade.sides
        if party.member == member
    ]
    names = {*(each.terms.contract for each in steps), *(each[0].contract for each in sides)}
    orders = [_order(day, entity, number, each) for number, each in enumerate(steps, 1)]
    trades = [_trade(day, entity, number, *each) for number, each in enumerate(sides, 1)]
    body: list[Node] = [
        ("reportingEntityID", [("lei", made_up_lei("(exchange)"))]),
        ("contractList", [_contract(day, day.catalogue.named(each)) for each in sorted(names)]),
        ("OrderList", orders),
        ("TradeList", trades),
    ]
    text = "".join(_written(body, 1)).encode()
    return _START + text + b"</REMITTable1>\n"


def _written(nodes: list[Node], depth: int) -> Iterator[str]:
    """A day can have a million elements, which ElementTree would take many seconds over."""
    indent = " " * depth
    for tag, content in nodes:
        if isinstance(content, list):
            if content:
                yield f"{indent}<{tag}>\n{''.join(_written(content, depth + 1))}{indent}</{tag}>\n"
        elif content is not None:
            yield f"{indent}<{tag}>{escape(str(content))}</{tag}>\n"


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
    return "contract", [
        ("contractId", isin_of(contract.name)),
        ("contractName", contract.name),
        ("contractType", "FU"),
        ("energyCommodity", "NG" if is_gas else "EL"),
        ("settlementMethod", "P" if is_gas else "O" if is_optional else "C"),
        _MARKET,
        ("lastTradingDateTime", utc(contract.expires_at)),
        ("deliveryPointOrZone", rules.reports.gas_point if is_gas else rules.reports.power_zone),
        ("deliveryStartDate", contract.first_day),
        ("deliveryEndDate", contract.last_day + ONE_DAY if is_gas else contract.last_day),
        ("loadType", _LOADS[contract.profile]),
        ("deliveryProfile", profile),
    ]


def _order(day: Day, entity: str, number: int, step: Step) -> Node:
    terms, has_ended = step.terms, step.state in ("cancelled", "expired")
    quantity = step.had if has_ended or step.state == "filled" else step.remaining
    hidden = quantity - min(terms.visible or quantity, quantity)
    status = {"PARF": "PMA", "EXPI": "EXP"}.get(step.code) or _STATUSES[step.state]
    duration = [
        ("duration", _VALIDITIES[terms.validity]),
        ("expirationDateTime", utc(terms.expires_at) if terms.validity == "gtd" else None),
    ]
    return "OrderReport", [
        *_participant(day, number, entity, terms.user, terms.mifid.client_id, terms.side),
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
        ("quantity", _amount(quantity - hidden, "MW")),
        ("actionType", "N" if step.code == "NEWO" else "C" if has_ended else "M"),
    ]


def _trade(
    day: Day,
    entity: str,
    number: int,
    trade: Trade,
    side: Side,
    party: Party,
    at: datetime,
    action: str,
) -> Node:
    energy = trade.quantity * trade.hours
    notional = [("notionalAmount", euros(trade.price * energy)), ("notionalCurrency", "EUR")]
    return "TradeReport", [
        *_participant(day, number, entity, party.user, party.client_id, side),
        ("aggressor", trade.aggressor and ("A" if trade.aggressor == side else "I")),
        ("contractInfo", [("contractId", isin_of(trade.contract))]),
        _MARKET,
        ("transactionTime", utc(at)),
        ("uniqueTransactionIdentifier", [("uniqueTransactionIdentifier", trade.number)]),
        ("linkedOrderId", party.order_id or None),
        ("priceDetails", [("price", euros(trade.price)), ("priceCurrency", "EUR")]),
        ("notionalAmountDetails", notional),
        ("quantity", _amount(trade.quantity, "MW")),
        ("totalNotionalContractQuantity", _amount(energy, "MWh")),
        ("actionType", action),
    ]


def _participant(
    day: Day, number: int, entity: str, user: str, client: str, side: Side
) -> list[Node]:
    # The schema allows no "#", with which CONCAT codes are padded.
    code = user and re.sub("[^A-Za-z0-9_-]", "_", day.state.users[user].user.code or user)
    return [
        ("RecordSeqNumber", number),
        ("idOfMarketParticipant", [("lei", entity)]),
        ("traderID", [("traderIdForOrganisedMarket", code)] if code else None),
        ("beneficiaryIdentification", [("lei", client)] if client and is_lei(client) else None),
        ("tradingCapacity", "A" if client else "P"),
        ("buySellIndicator", "B" if side == "buy" else "S"),
    ]


def _amount(value: int, unit: str) -> list[Node]:
    return [("value", value), ("unit", unit)]
