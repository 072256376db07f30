"""The one stage that every order passes before it can trade (Market Rules III.8.1)."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from hudex_engine.api.problems import UnconfirmedError
from hudex_engine.core.course.tasks import within_task
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.limits.exposure import Asked
from hudex_engine.core.limits.member_limits import within_member_limits
from hudex_engine.core.limits.trader_limits import within_limits, within_message_limit
from hudex_engine.core.orders import checks
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import User
from hudex_engine.model.orders import Order, Terms


class Submission(NamedTuple):
    """A new order, a change or a firming, as it was asked for."""

    user: User
    contract: Contract
    price: Decimal
    quantity: int | Decimal
    withheld: bool
    confirmed: bool
    # Given the checked quantity, it refuses whatever else is wrong with this kind of order.
    terms: Callable[[int], Terms]
    # The order that is changed or firmed.
    order: Order | None = None
    is_reduction: bool = False
    # How much a spread's leg will take, since the other leg may stop it short of its quantity.
    reach: int | None = None


def admit(ledger: Ledger, submission: Submission) -> tuple[Terms, int, int]:
    """The terms, the price in cents and the quantity. Raises RefusedError or UnconfirmedError.

    The checks run in the rulebook's order, because the first that fails is the answer.
    """
    user, contract, asked_price, asked_quantity, withheld, confirmed = submission[:6]
    order, reach = submission.order, submission.reach
    state, reduced = ledger.state, order if submission.is_reduction else None
    checks.may_act(ledger, user.member, contract, withheld=withheld)
    price = reduced.price if reduced else checks.valid_price(state.rules.orders, asked_price)
    quantity = checks.valid_quantity(state.rules.orders, asked_quantity)
    terms = submission.terms(quantity)
    if reduced:
        within_message_limit(ledger, user.name)
        return terms, price, quantity
    within_limits(ledger, user.name, terms, price, quantity, order.id if order else None)
    if state.members[user.member].limits:
        within_member_limits(ledger, user, [Asked(terms, price, quantity, order, withheld)])
    if state.course.next_due:
        within_task(ledger, user.member, contract.name, terms.side, quantity, order)
    checks.inside_collar(state, contract, price)
    if not withheld and (reach := quantity if reach is None else reach):
        checks.no_self_trade(ledger, user.member, contract.name, terms.side, price, reach)
    if not confirmed and (warnings := checks.warnings(ledger, contract, price)):
        raise UnconfirmedError(warnings)
    return terms, price, quantity
