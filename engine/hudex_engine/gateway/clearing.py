"""Answers with a member's statements, deliveries and nominations."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from hudex_engine.api import answers, commands
from hudex_engine.api.replies import Reply
from hudex_engine.core.clearing import gas
from hudex_engine.core.clearing.accounts import Statement
from hudex_engine.core.clearing.handlers import DAYS_AHEAD
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import member_asked_about
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.contracts import days_of
from hudex_engine.model.members import User
from hudex_engine.model.prices import euros, optional_euros
from hudex_engine.model.times import ONE_DAY


def describe_clearing(ledger: Ledger, user: User, query: commands.DescribeClearing) -> Reply:
    member = member_asked_about(ledger, user, query.member)
    clearing = answers.Clearing(
        member=member.member.name,
        statements=tuple(map(_statement, member.account.statements)),
        deliveries=tuple(_deliveries(ledger, member)),
        nominations=tuple(
            _nomination(ledger.state, member, each.gas_day, each.quantity)
            for each in member.account.nominations
        ),
        coming=tuple(_coming(ledger.state, member)),
        nominates_automatically=not member.account.nominates_by_hand,
    )
    return Reply(status="ok", clearing=clearing)


def _statement(statement: Statement) -> answers.Statement:
    return answers.Statement(
        day=statement.day,
        lines=tuple(
            answers.MarginLine(
                contract=line.contract,
                account=line.account,
                net=line.net,
                hours=line.hours,
                previous=optional_euros(line.previous),
                price=euros(line.price),
                amount=euros(line.amount),
                parts=tuple(
                    answers.MarginPart(
                        origin=lot.origin,
                        quantity=lot.quantity,
                        value=euros(lot.value * line.hours),
                    )
                    for lot in line.lots
                ),
            )
            for line in statement.margin
        ),
        trade_fees=euros(statement.trade_fees),
        otc_fees=euros(statement.otc_fees),
        administration_fees=euros(statement.administration_fees),
        maker_discount=euros(statement.maker_discount),
        maker_penalty=euros(statement.maker_penalty),
        gas=tuple(
            answers.GasInvoice(
                contract=line.contract,
                quantity=line.quantity,
                hours=line.hours,
                price=euros(line.price),
                amount=euros(line.amount),
            )
            for line in statement.gas
        ),
        deposits=euros(statement.deposits),
        initial_margin=optional_euros(statement.initial_margin),
        collateral=optional_euros(statement.collateral),
    )


def _deliveries(ledger: Ledger, member: MemberState) -> Iterator[answers.Delivery]:
    state = ledger.state
    for name in dict.fromkeys([*member.account.deliveries, *member.portfolio.by_contract]):
        contract, net = ledger.catalogue.named(name), member.portfolio.net(name)
        asked = member.account.deliveries.get(name)
        offered = state.rules.products[contract.product].physical_on_request
        if asked or (net and offered and state.day <= contract.last_trading_day):
            yield answers.Delivery(
                contract=name,
                position=net,
                quantity=asked.quantity if asked else 0,
                state=asked.state if asked else None,
                last_request_day=contract.last_trading_day,
                first_day=contract.first_day,
                cash_days=tuple(
                    day
                    for day in state.failed_auctions
                    if contract.first_day <= day <= contract.last_day
                ),
            )


def _coming(state: State, member: MemberState) -> Iterator[answers.Nomination]:
    account, first = member.account, gas.next_gas_day(state)
    nominated = {each.gas_day for each in account.nominations}
    for day in days_of(first, first + ONE_DAY * DAYS_AHEAD):
        net = sum(gas.delivered_on(member, day).values())
        if day not in nominated and (net or day in account.sent):
            yield _nomination(state, member, day, net)


def _nomination(state: State, member: MemberState, day: date, quantity: int) -> answers.Nomination:
    return answers.Nomination(
        gas_day=day,
        quantity=quantity,
        hours=gas.gas_hours(state, day, day),
        sent=member.account.own_side(day),
        begins=gas.start_of(state, day),
    )
