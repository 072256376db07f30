"""The operator's commands on behalf of the clearing houses."""

from __future__ import annotations

from decimal import Decimal

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.collateral import close_out, standing
from hudex_engine.core.collateral.events import ClearingArranged, Deposited, MarginFiguresSet
from hudex_engine.core.collateral.initial_margin import margin_of, pair_key
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_contract, known_member, valid_amount
from hudex_engine.core.state import MemberState
from hudex_engine.model.members import User
from hudex_engine.model.prices import euros
from hudex_engine.wording import grouped

_LARGEST_DEPOSIT, _HIGHEST_PARAMETER, _MOST_FIGURES = 10**10, 10_000, 5_000


@handles(commands.Deposit, "operator")
def deposit(ledger: Ledger, user: User, command: commands.Deposit) -> None:
    member = _real_member(ledger, command.member)
    amount = valid_amount(command.amount, -_LARGEST_DEPOSIT, _LARGEST_DEPOSIT, "amount")
    if amount < 0:
        account = member.collateral
        # A loss that the next close will book is not free either, though a gain is not yet.
        owed = min((member.account.totals - account.seen).net, 0)
        free = max((account.balance or 0) + owed - margin_of(ledger.state, member), 0)
        if -amount > free:
            raise RefusedError(
                "not_free", blames="amount", member=command.member, free=grouped(euros(free))
            )
    ledger.record(Deposited(command.member, amount))


@handles(commands.SetMargin, "operator")
def set_margin(ledger: Ledger, user: User, command: commands.SetMargin) -> None:
    parameters: dict[str, int | None] = {}
    credits: dict[str, Decimal | None] = {}
    for name, given in command.parameters.items():
        found = None if given is None else valid_amount(given, 0, _HIGHEST_PARAMETER, "parameter")
        parameters[known_contract(ledger, name).name] = found
    for first, second, share in command.credits:
        one, other = known_contract(ledger, first), known_contract(ledger, second)
        if one == other or one.segment != other.segment:
            raise RefusedError("no_offset", first=one.name, second=other.name)
        credit = None if share is None else euros(valid_amount(share, 0, 1, "credit"))
        credits[pair_key(one.name, other.name)] = credit
    risk = ledger.state.risk
    figures = {**risk.parameters, **risk.credits, **parameters, **credits}
    if sum(each is not None for each in figures.values()) > _MOST_FIGURES:
        raise RefusedError("too_many_figures", most=_MOST_FIGURES)
    ledger.record(MarginFiguresSet(parameters, credits))


@handles(commands.ArrangeClearing, "operator")
def arrange(ledger: Ledger, user: User, command: commands.ArrangeClearing) -> None:
    name, clearer = command.member, command.clearing_member or ""
    _real_member(ledger, name)
    if clearer:
        members = ledger.state.members.values()
        clears_others = any(each.collateral.clearing_member == name for each in members)
        if (
            clearer == name
            or clears_others
            or _real_member(ledger, clearer).collateral.clearing_member
        ):
            raise RefusedError("two_tiers", member=name, clearing_member=clearer)
        if command.excluded:
            raise RefusedError("not_a_clearing_member", member=name)
    ledger.record(ClearingArranged(name, clearer, command.excluded))
    standing.review(ledger)


@handles(commands.CloseOut, "operator")
def start_close_out(ledger: Ledger, user: User, command: commands.CloseOut) -> None:
    member = _real_member(ledger, command.member)
    found = close_out.to_close(ledger.state, member)
    if found is None:
        raise RefusedError("no_ground_to_close_out", member=command.member)
    if not found:
        raise RefusedError("nothing_to_close_out", member=command.member)
    if not member.collateral.close_out:
        ledger.notify("close_out_begun", command.member)
        close_out.attempt(ledger, member, user.name)


def _real_member(ledger: Ledger, name: str) -> MemberState:
    member = known_member(ledger, name)
    if member.member.simulated:
        raise RefusedError("always_solvent", member=name)
    return member
