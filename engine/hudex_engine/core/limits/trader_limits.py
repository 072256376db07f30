"""The limits that a member sets for its own traders (Market Rules II.5.4.7)."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_contract
from hudex_engine.model.members import TraderLimits
from hudex_engine.model.orders import Terms
from hudex_engine.model.prices import euros, to_cents
from hudex_engine.wording import sentence

_NO_LIMITS = TraderLimits()
_MOST_CONTRACTS = 500
_LARGEST_COUNT = 10**9


def valid_limits(ledger: Ledger, limits: TraderLimits) -> TraderLimits:
    """The limits with contract names in their standard spelling."""
    for name in ("max_value", "min_price", "max_price"):
        amount = getattr(limits, name)
        if amount is not None and (to_cents(amount) or 0) <= 0:
            cause = sentence("{name} must be above 0, with at most two decimals", name=name)
            raise RefusedError("bad_request", blames=name, cause=cause)
    for name in (
        "max_quantity",
        "max_net_position",
        "max_messages_per_second",
        "max_repeated_orders",
    ):
        if not 0 <= (getattr(limits, name) or 0) <= _LARGEST_COUNT:
            raise RefusedError(
                "bad_request",
                blames=name,
                cause=sentence(
                    "{name} must be from 0 to {largest_count}",
                    name=name,
                    largest_count=_LARGEST_COUNT,
                ),
            )
    if limits.min_price and limits.max_price and limits.min_price > limits.max_price:
        raise RefusedError(
            "bad_request",
            blames="min_price",
            cause=sentence("the lowest price is above the highest"),
        )
    if limits.contracts is None:
        return limits
    if len(limits.contracts) > _MOST_CONTRACTS:
        raise RefusedError(
            "bad_request",
            cause=sentence(
                "at most {most_contracts} contracts can be named", most_contracts=_MOST_CONTRACTS
            ),
        )
    names = tuple(known_contract(ledger, name).name for name in limits.contracts)
    return replace(limits, contracts=names)


def within_limits(
    ledger: Ledger, trader: str, terms: Terms, price: int, quantity: int, order_id: int | None
) -> None:
    """`order_id` is that of the order being changed or firmed, and None for a new one."""
    state = ledger.state
    user = state.users[trader]
    limits = user.limits
    if limits == _NO_LIMITS:
        return
    if limits.contracts is not None and terms.contract not in limits.contracts:
        allowed = ", ".join(limits.contracts) or sentence("nothing")
        raise RefusedError("limit_contracts", contract=terms.contract, allowed=allowed)
    if limits.max_quantity is not None and quantity > limits.max_quantity:
        raise RefusedError("limit_quantity", quantity=quantity, limit=limits.max_quantity)
    value = euros(price * quantity * state.listings[terms.contract].contract.hours)
    if limits.max_value is not None and value > limits.max_value:
        raise RefusedError("limit_value", value=value, limit=limits.max_value)
    if limits.min_price is not None and euros(price) < limits.min_price:
        raise RefusedError("limit_min_price", price=euros(price), limit=limits.min_price)
    if limits.max_price is not None and euros(price) > limits.max_price:
        raise RefusedError("limit_max_price", price=euros(price), limit=limits.max_price)
    most = limits.max_net_position
    if most is not None and (exposure := _exposure(ledger, terms, quantity, order_id)) > most:
        position = f"{exposure if terms.side == 'buy' else -exposure:+}"
        raise RefusedError("limit_position", contract=terms.contract, position=position, limit=most)
    within_message_limit(ledger, trader)
    most = limits.max_repeated_orders
    repeated = order_id is None and user.last_order == (terms.contract, terms.side, price, quantity)
    if most is not None and repeated and user.repeats >= most:
        raise RefusedError("limit_repeats", limit=most)


def within_message_limit(ledger: Ledger, trader: str) -> None:
    user = ledger.state.users[trader]
    most = user.limits.max_messages_per_second
    if most is not None and user.messages.is_full(ledger.state.now, most):
        raise RefusedError("limit_messages", limit=most)


def _exposure(ledger: Ledger, terms: Terms, quantity: int, order_id: int | None) -> int:
    """The position if this order and the member's other firm ones on its side were filled.

    It is counted in the order's own direction, so that a position past a limit can be reduced.
    """
    working = sum(
        order.remaining
        for order in ledger.index.books[terms.contract].side(terms.side)
        if order.terms.member == terms.member and order.id != order_id
    )
    net = ledger.state.members[terms.member].portfolio.net(terms.contract)
    return (net if terms.side == "buy" else -net) + working + quantity
