"""Script operations on the clock, orders, halts, members and contracts."""

from __future__ import annotations

from collections import Counter
from typing import Any

from hudex_desktop import client as hudex
from hudex_desktop.client import Client
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.fields import Kind, ScriptError
from hudex_desktop.scripting.operations import CONTRACT, USER, described, operation
from hudex_desktop.scripting.session import Answer, RejectedError, ScriptSession, accepted

_OWN_ORDER: dict[str, Kind] = {**USER, "ref": kinds.text}
_MEMBER: dict[str, Kind] = {"member": kinds.text}
_PAIR: dict[str, Kind] = {"first": kinds.text, "second": kinds.text}
_SCOPE: dict[str, Kind] = {"segment": kinds.segment, "product": kinds.text, **CONTRACT}


@operation("clock", {"at": kinds.instant})
async def _clock(session: ScriptSession, client: Client, at: Any) -> None:
    reply = await client.send(hudex.MoveClock(to=at))
    if reply.codes == ["bad_request"]:
        raise ScriptError(reply.problems[0].facts["cause"])
    if not reply.ok:
        raise RejectedError(reply.status, reply.codes, reply.message)


@operation("set_prices", {"prices": kinds.prices})
async def _set_prices(session: ScriptSession, client: Client, prices: Any) -> None:
    await accepted(client, hudex.SetSettlementPrices(prices=prices))


@operation(
    "submit",
    {**_OWN_ORDER, **CONTRACT, "side": kinds.side, "price": kinds.price, "quantity": kinds.number},
    type=kinds.order_type,
    visible=kinds.number,
    validity=kinds.validity,
    until=kinds.instant,
    withheld=kinds.flag,
    confirm=kinds.flag,
    account=kinds.text,
    purpose=kinds.purpose,
    client_id=kinds.text,
    decision_maker=kinds.text,
    execution_maker=kinds.text,
    algo_id=kinds.text,
    liquidity_provision=kinds.flag,
)
async def _submit(session: ScriptSession, client: Client, ref: str, **fields: Any) -> Answer:
    return await _enter(session, client, ref, hudex.SubmitOrder(**fields))


@operation(
    "spread",
    {**_OWN_ORDER, **_PAIR, "side": kinds.side, "price": kinds.price, "quantity": kinds.number},
    confirm=kinds.flag,
    account=kinds.text,
)
async def _spread(session: ScriptSession, client: Client, ref: str, **fields: Any) -> Answer:
    return await _enter(session, client, ref, hudex.DealSpread(**fields))


async def _enter(
    session: ScriptSession, client: Client, ref: str, command: hudex.Command
) -> Answer:
    session.require_free(ref)
    reply = await accepted(client, command)
    assert reply.order is not None
    session.name_order(ref, reply.order.id)
    return await session.trades(reply)


@operation("set_spreads", {"on": kinds.flag})
async def _set_spreads(session: ScriptSession, client: Client, on: bool) -> None:
    await accepted(client, hudex.SetSpreads(on=on))


@operation("modify", _OWN_ORDER, price=kinds.price, quantity=kinds.number, confirm=kinds.flag)
async def _modify(session: ScriptSession, client: Client, ref: str, **fields: Any) -> Answer:
    command = hudex.ModifyOrder(order_id=session.order_id(ref), **fields)
    return await session.trades(await accepted(client, command))


@operation("firm", _OWN_ORDER, confirm=kinds.flag)
async def _firm(session: ScriptSession, client: Client, ref: str, **fields: Any) -> Answer:
    command = hudex.FirmOrder(order_id=session.order_id(ref), **fields)
    return await session.trades(await accepted(client, command))


@operation("withhold", _OWN_ORDER)
async def _withhold(session: ScriptSession, client: Client, ref: str) -> None:
    await accepted(client, hudex.WithholdOrder(order_id=session.order_id(ref)))


@operation("cancel", _OWN_ORDER)
async def _cancel(session: ScriptSession, client: Client, ref: str) -> None:
    await accepted(client, hudex.CancelOrder(order_id=session.order_id(ref)))


@operation("cancel_all", USER)
async def _cancel_all(session: ScriptSession, client: Client) -> None:
    await accepted(client, hudex.CancelAllOrders())


@operation("disconnect", USER)
async def _disconnect(session: ScriptSession, client: Client) -> None:
    await session.disconnect(client.market.identity.user)


@operation(
    "set_limits",
    USER,
    trader=kinds.text,
    contracts=kinds.texts,
    max_quantity=kinds.whole,
    max_value=kinds.price,
    min_price=kinds.price,
    max_price=kinds.price,
    max_net_position=kinds.whole,
    max_messages_per_second=kinds.whole,
    max_repeated_orders=kinds.whole,
)
async def _set_limits(session: ScriptSession, client: Client, **limits: Any) -> None:
    trader = session.known_user(limits.pop("trader", client.market.identity.user))
    command = hudex.SetTraderLimits(trader=trader, limits=hudex.TraderLimits(**limits))
    await accepted(client, command)


@operation("halt", {}, kind=kinds.halt_kind, **_SCOPE)
async def _halt(session: ScriptSession, client: Client, **fields: Any) -> None:
    await accepted(client, hudex.HaltTrading(**_one_scope(fields)))


@operation("resume", {}, **_SCOPE)
async def _resume(session: ScriptSession, client: Client, **fields: Any) -> None:
    await accepted(client, hudex.ResumeTrading(**_one_scope(fields)))


def _one_scope(fields: dict[str, Any]) -> dict[str, Any]:
    if len(fields.keys() & _SCOPE.keys()) > 1:
        raise ScriptError('give only one of "segment", "product" and "contract"')
    return fields


@operation("suspend", _MEMBER, segment=kinds.segment)
async def _suspend(session: ScriptSession, client: Client, member: str, **fields: Any) -> None:
    await accepted(client, hudex.SuspendMember(member=session.known_member(member), **fields))


@operation("reinstate", _MEMBER, segment=kinds.segment)
async def _reinstate(session: ScriptSession, client: Client, member: str, **fields: Any) -> None:
    await accepted(client, hudex.ReinstateMember(member=session.known_member(member), **fields))


@operation("register_algo", {**_MEMBER, "algo_id": kinds.text})
async def _register_algo(session: ScriptSession, client: Client, member: str, algo_id: str) -> None:
    await accepted(client, hudex.RegisterAlgo(member=session.known_member(member), algo_id=algo_id))


async def _listed(client: Client, contract: str) -> hudex.Contract:
    found = await described(client, contract)
    if found.phase is None:
        raise RejectedError("rejected", ["unknown_contract"], f"{found.name} is not listed now.")
    return found


@operation("implied", _PAIR)
async def _implied(session: ScriptSession, client: Client, first: str, second: str) -> Answer:
    names = (await _listed(client, first)).name, (await _listed(client, second)).name
    bid, ask = client.market.implied(*names, "buy"), client.market.implied(*names, "sell")
    return {"bid": bid and [f"{bid[0]:.2f}", bid[1]], "ask": ask and [f"{ask[0]:.2f}", ask[1]]}


@operation("book", CONTRACT)
async def _book(session: ScriptSession, client: Client, contract: str) -> Answer:
    found, market = await _listed(client, contract), client.market
    return {
        "phase": found.phase,
        "bids": [[f"{each.price:.2f}", each.quantity] for each in market.bids(found.name)],
        "asks": [[f"{each.price:.2f}", each.quantity] for each in market.asks(found.name)],
    }


@operation("order", {"ref": kinds.text})
async def _order(session: ScriptSession, client: Client, ref: str) -> Answer:
    order = session.order(ref)
    if order is None or client.market.identity.member not in ("", order.member):
        raise RejectedError("rejected", ["unknown_order"], f'No order has the ref "{ref}".')
    return {"state": order.state, "remaining": order.remaining}


@operation("otr", {**USER, "segment": kinds.segment})
async def _otr(session: ScriptSession, client: Client, segment: hudex.Segment) -> Answer:
    otr = client.market.otr(segment)
    return {
        "by_number": f"{otr.by_number:.2f}",
        "by_volume": f"{otr.by_volume:.2f}",
        "over_limit": otr.over_limit,
    }


@operation("positions", USER)
async def _positions(session: ScriptSession, client: Client) -> Answer:
    net: Counter[str] = Counter()
    for position in client.market.positions:
        net[position.contract] += position.net
    return {"positions": [[name, net[name]] for name in sorted(net) if net[name]]}


@operation("contracts", {"segment": kinds.segment})
async def _contracts(session: ScriptSession, client: Client, segment: str) -> Answer:
    listed = client.market.contracts.values()
    return {"contracts": sorted(each.name for each in listed if each.segment == segment)}


@operation("contract", CONTRACT)
async def _contract(session: ScriptSession, client: Client, contract: str) -> Answer:
    found = await described(client, contract)
    return {"hours": found.hours, "last_trading_day": found.last_trading_day.isoformat()}
