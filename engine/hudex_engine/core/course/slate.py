"""A clean start. Another member has to take the positions, since each has an opposite one."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.core.clearing.accounts import ClearingAccount, Money
from hudex_engine.core.clearing.positions import Portfolio, Position
from hudex_engine.core.limits.records import LimitRecord
from hudex_engine.core.state import MemberState


def hand_over(member: MemberState, house: MemberState) -> None:
    """The member keeps its statements and its order-to-trade figures."""
    for name, accounts in member.portfolio.by_contract.items():
        for held in accounts.values():
            _merge(held, house.portfolio.position(held.contract, house.member.name))
        house.portfolio.drop_void(name)
    account = member.account
    house.portfolio.realised += member.portfolio.realised
    house.account.margin += account.margin
    house.account.fees += account.fees
    house.account.gas += account.gas
    member.portfolio, member.reporting.holdings = Portfolio(), {}
    member.account = ClearingAccount(
        statements=account.statements,
        nominations=account.nominations,
        invoiced_until=account.invoiced_until,
        nominates_by_hand=account.nominates_by_hand,
    )
    member.collateral = replace(
        member.collateral, deposits=0, booked=Money(), seen=Money(), reviews=[]
    )
    member.exposures = {}
    member.limits = [LimitRecord(each.limit) for each in member.limits]


def _merge(given: Position, into: Position) -> None:
    into.bought += given.bought
    into.sold += given.sold
    into.bought_value += given.bought_value
    into.sold_value += given.sold_value
    into.cascaded += given.cascaded
    into.cascaded_value += given.cascaded_value
    into.margined += given.margined
    into.new_lots += given.new_lots
    if given.margin_price is not None:
        into.margin_price = given.margin_price
