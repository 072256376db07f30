"""The fields of an ExecutionReport."""

from __future__ import annotations

from decimal import Decimal

from hudex_engine.gateway.executions import Execution, Kind
from hudex_engine.model.identifiers import is_lei
from hudex_engine.model.instruments import isin_of
from hudex_engine.model.orders import Mifid, Trade
from hudex_engine.model.prices import euros
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import Side
from hudex_engine.transports.fix.messages import Fields
from hudex_engine.transports.fix.tickets import Ticket

SIDES = {"buy": "1", "sell": "2"}
# What the standard puts where a required field has nothing to say.
NO_SYMBOL, NO_ORDER = "[N/A]", "NONE"
SESSION = "SESSION"
CLIENT, DECISION_MAKER, EXECUTION_MAKER, ENTERING_TRADER = "3", "122", "12", "36"
ALGORITHM, PERSON = "22", "24"
LIQUIDITY_PROVISION, HEDGING = "2", "3"

_EXEC_TYPES: dict[Kind, str] = {
    "entered": "0",
    "modified": "5",
    "firmed": "5",
    "withheld": "9",
    "cancelled": "4",
    "expired": "C",
    "rescheduled": "D",
    "traded": "F",
    "trade_cancelled": "H",
}
_TIMES_IN_FORCE = {"day": "0", "session": "0", "gtc": "1", "gtd": "6"}


def instrument(contract: str) -> Fields:
    return {"Symbol": contract, "SecurityID": isin_of(contract), "SecurityIDSource": "4"}


def fill_id(trade: int, side: Side) -> str:
    """The same in an execution report and in trade capture."""
    return f"T{trade}{side[0].upper()}"


def status_of(ticket: Ticket) -> str:
    state = ticket.order.state
    if state == "firm":
        return "1" if ticket.filled else "0"
    if state == "filled":
        # The MW of a cancelled trade do not go back into the market.
        return "2" if ticket.filled == ticket.total else "4"
    return {"withheld": "9", "cancelled": "4", "expired": "C"}[state]


def order_fields(ticket: Ticket) -> Fields:
    order, terms = ticket.order, ticket.order.terms
    mean = euros(ticket.value) / (ticket.filled or 1)
    return {
        **instrument(terms.contract),
        "OrderID": order.id,
        "ClOrdID": ticket.name,
        "OrdStatus": status_of(ticket),
        "Account": terms.account,
        "Side": SIDES[terms.side],
        "OrderQty": ticket.total,
        "OrdType": "2",
        "Price": euros(order.price),
        "TimeInForce": "3" if terms.type == "fill_and_kill" else _TIMES_IN_FORCE[terms.validity],
        "TradingSessionID": SESSION if terms.validity == "session" else None,
        "ExpireTime": terms.expires_at if terms.validity == "gtd" else None,
        "ExecInst": "S" if order.state == "withheld" else None,
        "MaxFloor": terms.visible,
        "LeavesQty": order.remaining,
        "CumQty": ticket.filled,
        "AvgPx": mean if mean == round(mean, 2) else mean.quantize(Decimal("0.000001")),
    }


def execution_fields(execution: Execution, ticket: Ticket) -> Fields:
    """Only those of a trade have their ExecID."""
    kind, trade, side = execution.kind, execution.trade, execution.side
    fields = {**order_fields(ticket), "ExecType": _EXEC_TYPES[kind]}
    if kind in ("withheld", "cancelled") and ticket.order.cause != "trader":
        fields["Text"] = ticket.order.cause
    return {**fields, **_trade_fields(trade, side)} if trade and side else fields


def otc_fields(trade: Trade, side: Side) -> Fields:
    """It had no order, but a back office that follows the drop copy must not miss it."""
    filled = 0 if trade.cancelled else trade.quantity
    return {
        **instrument(trade.contract),
        **_trade_fields(trade, side),
        "OrderID": NO_ORDER,
        "ExecType": "H" if trade.cancelled else "F",
        "OrdStatus": "4" if trade.cancelled else "2",
        "Account": dict(trade.sides)[side].account,
        "Side": SIDES[side],
        "OrderQty": trade.quantity,
        "LeavesQty": 0,
        "CumQty": filled,
        "AvgPx": euros(trade.price if filled else 0),
        "Text": "otc",
    }


def _trade_fields(trade: Trade, side: Side) -> Fields:
    own = fill_id(trade.number, side)
    fields = {
        "ExecID": own,
        "SecondaryExecID": trade.number,
        "LastQty": trade.quantity,
        "LastPx": euros(trade.price),
        "TradeDate": local_day(trade.at),
    }
    if trade.cancelled:
        return {**fields, "ExecID": f"{own}X", "ExecRefID": own}
    liquidity = trade.aggressor and ("2" if side == trade.aggressor else "1")
    fee = euros(dict(trade.sides)[side].fee)
    return {**fields, "Commission": fee, "CommType": "3", "LastLiquidityInd": liquidity}


def party(name: str, role: str, source: str = "D", qualifier: str | None = None) -> Fields:
    return {
        "PartyID": name,
        "PartyIDSource": source,
        "PartyRole": role,
        "PartyRoleQualifier": qualifier,
    }


def mifid_fields(mifid: Mifid, *, is_understood: bool) -> Fields:
    """Plain FIX 4.4 can name the client, and no more."""
    client = mifid.client_id
    if not is_understood:
        return {"NoPartyIDs": [party(client, CLIENT)] if client else []}
    who = ALGORITHM if mifid.algo_id else PERSON
    flags = {LIQUIDITY_PROVISION: mifid.liquidity_provision, HEDGING: mifid.purpose == "hedging"}
    return {
        "NoPartyIDs": [
            *([party(client, CLIENT, "N" if is_lei(client) else "P")] if client else []),
            party(mifid.decision_maker, DECISION_MAKER, "P", who),
            party(mifid.execution_maker, EXECUTION_MAKER, "P", who),
        ],
        "NoOrderAttributes": [
            {"OrderAttributeType": each, "OrderAttributeValue": "Y"}
            for each in flags
            if flags[each]
        ],
    }
