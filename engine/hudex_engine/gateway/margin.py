"""Answers how a member's initial margin and collateral add up."""

from __future__ import annotations

from decimal import Decimal

from hudex_engine.api import commands
from hudex_engine.api.replies import Reply
from hudex_engine.api.risk import Collateral, MarginReport
from hudex_engine.core.clearing.clearing_house import last_known_price
from hudex_engine.core.collateral.initial_margin import initial_margin, net_positions
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import listed_contract, member_asked_about
from hudex_engine.core.orders import checks
from hudex_engine.core.state import MemberState
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import User
from hudex_engine.model.prices import euros

_WAYS = {"buy": 1, "sell": -1}


def describe_margin(ledger: Ledger, user: User, query: commands.DescribeMargin) -> Reply:
    state, member = ledger.state, member_asked_about(ledger, user, query.member)
    if_filled, if_all_filled = _with_orders(ledger, member, query) if query.orders else (None, None)
    report = MarginReport(
        member=member.member.name,
        now=initial_margin(state, net_positions(member)),
        closes=tuple(member.collateral.reviews),
        collateral=_collateral(member),
        if_filled=if_filled,
        if_all_filled=if_all_filled,
        parameters={name: euros(each) for name, each in state.risk.parameters.items()},
        credits=dict(state.risk.credits),
    )
    return Reply(status="ok", margin=report)


def _with_orders(
    ledger: Ledger, member: MemberState, query: commands.DescribeMargin
) -> tuple[Decimal, Decimal]:
    state, nets, side = ledger.state, net_positions(member), query.orders[0].side
    # A contract that has never traded has no other price.
    bids: dict[Contract, int] = {}
    for order in query.orders:
        contract = listed_contract(ledger, order.contract)
        quantity = checks.valid_quantity(state.rules.orders, order.quantity)
        bids[contract] = checks.valid_price(state.rules.orders, order.price)
        nets[contract] = nets.get(contract, 0) + _WAYS[order.side] * quantity

    def price_of(each: Contract) -> int:
        return last_known_price(state, each.name) or bids.get(each, 0)

    alone = initial_margin(state, nets, price_of).total
    for other in ledger.index.by_member[member.member.name].values():
        if other.state == "firm" and other.terms.side == side and other.id != query.replaces:
            listed = state.listings[other.terms.contract].contract
            nets[listed] = nets.get(listed, 0) + _WAYS[side] * other.remaining
            bids.setdefault(listed, other.price)
    return alone, initial_margin(state, nets, price_of).total


def _collateral(member: MemberState) -> Collateral | None:
    account = member.collateral
    if account.deposits is None:
        return None
    return Collateral(
        deposits=euros(account.deposits),
        variation_margin=euros(account.booked.margin),
        fees=euros(account.booked.fees),
        gas=euros(account.booked.gas),
        unbooked=euros((member.account.totals - account.seen).net),
    )
