"""The single checks that `pretrade` runs. Each raises RefusedError or changes nothing."""

from __future__ import annotations

from decimal import Decimal
from functools import lru_cache

from hudex_engine.api.problems import Problem, RefusedError, problem
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import State
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Order
from hudex_engine.model.prices import band, cents, deviation_percent, euros, to_cents, to_whole
from hudex_engine.model.rulebook import OrderRules
from hudex_engine.model.vocabulary import SEGMENT_WORDS, OrderType, Segment, Side


def live_order(state: State, member: str, order_id: int) -> Order:
    order = state.orders.get(order_id)
    if order is None or order.terms.member != member:
        raise RefusedError("unknown_order")
    return order


def not_halted(ledger: Ledger, contract: str) -> None:
    if ledger.state.listings[contract].halted_book is not None:
        raise RefusedError("halted", contract=contract)


def not_suspended(state: State, member: str, segment: Segment) -> None:
    record = state.members[member]
    if segment not in record.member.segments:
        raise RefusedError("not_admitted", member=member, segment=SEGMENT_WORDS[segment])
    if segment in record.suspended:
        raise RefusedError("member_suspended", member=member, segment=SEGMENT_WORDS[segment])
    if segment in record.collateral.suspended:
        raise RefusedError("clearing_suspended", member=member, segment=SEGMENT_WORDS[segment])
    if record.grounds and segment in record.suspended_in:
        raise RefusedError("member_suspended", member=member, segment=SEGMENT_WORDS[segment])
    if segment in record.restricted:
        raise RefusedError("restricted", member=member, segment=SEGMENT_WORDS[segment])


def market_open(state: State, segment: Segment) -> None:
    if state.phases[segment] != "open":
        hours = state.rules.segment(segment)
        raise RefusedError(
            "market_closed", segment=SEGMENT_WORDS[segment], opens=hours.opens, closes=hours.closes
        )


def may_act(ledger: Ledger, member: str, contract: Contract, *, withheld: bool) -> None:
    """Suspension, halt, trading hours and throttle, in that order."""
    state, segment = ledger.state, contract.segment
    not_suspended(state, member, segment)
    not_halted(ledger, contract.name)
    if not withheld:
        market_open(state, segment)
    record, everyones = state.members[member], state.rules.orders.messages_per_second
    limit = record.throttle_under(state.rules) if record.throttle else everyones
    if record.messages.is_full(state.now, limit):
        raise RefusedError("throttled" if limit == everyones else "member_throttled", limit=limit)


@lru_cache(maxsize=64)
def _in_cents(*prices: Decimal) -> tuple[int, ...]:
    return tuple(map(cents, prices))


def valid_price(rules: OrderRules, price: Decimal) -> int:
    found = to_cents(price)
    lowest, highest, tick = _in_cents(rules.min_price, rules.max_price, rules.price_step)
    if found is None or found % tick or not lowest <= found <= highest:
        low, high, step = rules.min_price, rules.max_price, rules.price_step
        raise RefusedError("bad_price", price=price, low=low, high=high, step=step)
    return found


def valid_quantity(rules: OrderRules, quantity: int | Decimal) -> int:
    found = to_whole(quantity)
    low, high = rules.min_quantity, rules.max_quantity
    if found is None or not low <= found <= high:
        raise RefusedError("bad_quantity", quantity=Decimal(quantity), low=low, high=high)
    return found


def valid_slice(kind: OrderType, visible: int | Decimal | None, quantity: int) -> int | None:
    if kind != "iceberg":
        if visible is not None:
            raise RefusedError("visible_without_iceberg")
        return None
    found = None if visible is None else to_whole(visible)
    if found is None or not 1 <= found <= quantity:
        raise RefusedError("bad_visible", quantity=quantity)
    return found


def collar(state: State, contract: Contract) -> tuple[int, int] | None:
    """The lowest and highest prices that the collar lets through, if there is one."""
    reference = state.settlement_prices.get(contract.name)
    percent = state.rules.products[contract.product].collar_percent
    # A stored exchange may hold a price of zero, around which no order would fit.
    if reference is None or reference <= 0 or percent is None:
        return None
    low, high = band(reference, percent)
    lowest, highest = _in_cents(state.rules.orders.min_price, state.rules.orders.max_price)
    return low if low > lowest else lowest, high if high < highest else highest


def inside_collar(state: State, contract: Contract, price: int) -> None:
    accepted = collar(state, contract)
    if accepted and not accepted[0] <= price <= accepted[1]:
        raise RefusedError(
            "price_collar",
            price=euros(price),
            contract=contract.name,
            reference=euros(state.settlement_prices[contract.name]),
            threshold=state.rules.products[contract.product].collar_percent,
            low=euros(accepted[0]),
            high=euros(accepted[1]),
        )


def no_self_trade(
    ledger: Ledger, member: str, contract: str, side: Side, price: int, quantity: int
) -> None:
    own = ledger.index.books[contract].facing(side).own_order_reached(member, price, quantity)
    if own:
        raise RefusedError("self_trade", price=euros(own.price))


def warnings(ledger: Ledger, contract: Contract, price: int) -> list[Problem]:
    rules, segment, found = ledger.state.rules, contract.segment, []
    sane = rules.segment(segment)
    low, high = _in_cents(sane.sane_low, sane.sane_high)
    if not low < price < high:
        ends = {"low": euros(low), "high": euros(high)}
        found.append(
            problem("sane_price", price=euros(price), segment=SEGMENT_WORDS[segment], **ends)
        )
    threshold = rules.products[contract.product].warning_percent
    book = ledger.index.books[contract.name]
    for reason, side in (("far_from_bid", book.bids), ("far_from_ask", book.asks)):
        best = side.best_price()
        if best is None:
            continue
        low, high = band(best, threshold)
        if not low <= price <= high:
            deviation = deviation_percent(price, best)
            facts = {"reference": euros(best), "deviation": deviation, "threshold": threshold}
            found.append(problem(reason, price=euros(price), **facts))
    return found
