"""Turns a submission's validity, account and MiFID fields into terms, or refuses `bad_order`."""

from __future__ import annotations

from datetime import datetime
from functools import lru_cache

from hudex_engine.api.commands import SubmitOrder
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import FIELD_WORDS, check_code, valid_text
from hudex_engine.model.contracts import Contract
from hudex_engine.model.identifiers import SHORT_CODE_LENGTH, is_client_id
from hudex_engine.model.members import Member, User
from hudex_engine.model.orders import Mifid, Terms
from hudex_engine.model.times import stamp, to_utc
from hudex_engine.model.vocabulary import Validity


def build_terms(
    ledger: Ledger, user: User, command: SubmitOrder, contract: Contract, visible: int | None
) -> Terms:
    member = ledger.state.members[user.member].member
    if command.withheld and command.type == "fill_and_kill":
        raise RefusedError("withheld_fill_and_kill")
    until = _valid_until(command, ledger.state.now)
    return Terms(
        member=member.name,
        user=user.name,
        contract=contract.name,
        side=command.side,
        type=command.type,
        validity=command.validity,
        expires_at=end_of_validity(ledger, contract, command.validity, until),
        until=until,
        account=valid_account(member, command.account),
        mifid=_mifid(member, user, command),
        visible=visible,
        ref=valid_text("ref", command.ref),
    )


def valid_account(member: Member, account: str | None) -> str:
    account = (account and valid_text("account", account.strip())) or member.default_account
    if member.accounts and account not in member.accounts:
        raise RefusedError("unknown_account", account=account, accounts=", ".join(member.accounts))
    return account


def end_of_validity(
    ledger: Ledger, contract: Contract, validity: Validity, until: datetime | None
) -> datetime:
    if validity == "day":
        until = ledger.next_close(contract.segment)
    elif validity == "session":
        until = ledger.catalogue.calendars[contract.segment].next_phase_change(ledger.state.now)
    return until if until and until <= contract.expires_at else contract.expires_at


def _valid_until(command: SubmitOrder, now: datetime) -> datetime | None:
    if command.validity != "gtd":
        if command.until is not None:
            raise RefusedError("until_without_gtd")
        return None
    try:
        until = to_utc(command.until) if command.until else now
    except ValueError as error:
        raise RefusedError("impossible_time", cause=error) from None
    if until <= now:
        raise RefusedError("bad_until", now=stamp(now))
    return until


@lru_cache(maxsize=2048)
def _default_mifid(user: User, non_executing_broker: str) -> Mifid:
    return Mifid(
        decision_maker=user.decision_maker or user.code,
        execution_maker=user.code,
        purpose=user.purpose,
        non_executing_broker=non_executing_broker,
    )


def _mifid(member: Member, user: User, command: SubmitOrder) -> Mifid:
    default = _default_mifid(user, member.non_executing_broker)
    names_maker = command.algo_id or command.decision_maker or command.execution_maker
    if not (names_maker or command.purpose or command.client_id or command.liquidity_provision):
        return default
    chosen = Mifid(
        decision_maker=command.algo_id or command.decision_maker or default.decision_maker,
        execution_maker=command.algo_id or command.execution_maker or default.execution_maker,
        purpose=command.purpose or default.purpose,
        client_id=command.client_id or "",
        algo_id=command.algo_id or "",
        liquidity_provision=command.liquidity_provision,
        non_executing_broker=default.non_executing_broker,
    )
    if chosen == default:
        return default
    if user.front_end != "joule":
        # Backwards, so that an algo id is named rather than the makers that it replaces.
        fields = reversed(Mifid.__struct_fields__)
        field = next(name for name in fields if getattr(chosen, name) != getattr(default, name))
        raise RefusedError("needs_joule", blames=field, field=FIELD_WORDS[field])
    if chosen.client_id and not is_client_id(chosen.client_id):
        raise RefusedError("bad_client_id", value=chosen.client_id, most=SHORT_CODE_LENGTH)
    for field, code in (
        ("decision_maker", command.decision_maker),
        ("execution_maker", command.execution_maker),
    ):
        if code:
            check_code(field, code)
    if chosen.algo_id and chosen.algo_id not in member.algo_ids:
        raise RefusedError("unregistered_algo", value=chosen.algo_id, member=member.name)
    if chosen.liquidity_provision and not member.market_maker:
        raise RefusedError("not_market_maker")
    return chosen
