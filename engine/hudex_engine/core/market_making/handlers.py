"""The operator's commands on market makers' agreements."""

from __future__ import annotations

from datetime import timedelta

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_member, listed_contract, valid_amount, valid_count
from hudex_engine.core.market_making.events import MakerSchemeSet, QuotesRequested
from hudex_engine.core.market_making.presence import agreed_contracts
from hudex_engine.core.orders import checks
from hudex_engine.model.members import User
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.times import stamp
from hudex_engine.wording import sentence

_MOST_MINUTES = 600


@handles(commands.SetMakerScheme, "operator")
def set_scheme(ledger: Ledger, user: User, command: commands.SetMakerScheme) -> None:
    name, scheme = command.member, command.scheme
    record = known_member(ledger, name)
    if scheme:
        if record.member.agreement is None:
            raise RefusedError("no_agreement", member=name)
        valid_count(scheme.least_presence_percent, 0, 100, "least_presence_percent")
        valid_count(scheme.least_traded, 0, 10**9, "least_traded")
        valid_count(scheme.discount_percent, 0, 100, "discount_percent")
        valid_amount(scheme.penalty, 0, 10**6, "penalty")
    if scheme != (record.maker and record.maker.scheme):
        ledger.record(MakerSchemeSet(name, scheme))
        ledger.notify("maker_scheme_set" if scheme else "maker_scheme_ended", name, member=name)


@handles(commands.RequestQuotes, "operator")
def request_quotes(ledger: Ledger, user: User, command: commands.RequestQuotes) -> None:
    state, name = ledger.state, command.member
    record, contract = known_member(ledger, name), listed_contract(ledger, command.contract)
    agreement, maker = record.member.agreement, record.maker
    if agreement is None:
        raise RefusedError("no_agreement", member=name)
    if maker is None or not maker.scheme.on_request:
        raise RefusedError("quotes_continuously", member=name)
    agreed = [each.name for each in agreed_contracts(state, agreement)]
    if contract.name not in agreed:
        names = ", ".join(agreed) or sentence("nothing")
        raise RefusedError("unagreed_contract", contract=contract.name, agreed=names)
    minutes = valid_count(command.minutes, 1, _MOST_MINUTES, "minutes")
    checks.not_suspended(state, name, contract.segment)
    checks.not_halted(ledger, contract.name)
    if state.phases[contract.segment] != "open":
        raise RefusedError("quotes_while_closed")
    for each in maker.requests:
        if each.contract == contract.name and each.ends > state.now:
            raise RefusedError("already_requested", contract=contract.name, until=stamp(each.ends))
    ends = min(state.now + timedelta(minutes=minutes), ledger.next_close(contract.segment))
    ledger.record(QuotesRequested(name, contract.name, state.now, ends))
    ledger.notify(
        "quotes_requested",
        name,
        member=name,
        contract=contract.name,
        until=stamp(ends),
        quantity=agreement.least_quantity,
        spread=euros(cents(agreement.widest_spread)),
    )
