"""What every feature asks of a command's names and texts. Each raises RefusedError."""

from __future__ import annotations

from decimal import Decimal

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import MemberState
from hudex_engine.model.contracts import Contract
from hudex_engine.model.identifiers import SHORT_CODE_LENGTH, is_short_code
from hudex_engine.model.instruments import contract_of
from hudex_engine.model.members import User
from hudex_engine.model.prices import to_cents
from hudex_engine.wording import grouped, sentence

_LONGEST_SENTENCE = 500
FIELD_WORDS = {
    "account": sentence("account"),
    "name": sentence("name"),
    "ref": sentence("reference"),
    "code": sentence("short code"),
    "client_id": sentence("client id"),
    "algo_id": sentence("algo id"),
    "decision_maker": sentence("decision maker"),
    "execution_maker": sentence("execution maker"),
    "non_executing_broker": sentence("non-executing broker"),
    "purpose": sentence("purpose"),
    "liquidity_provision": sentence("liquidity provision"),
}


LONGEST_TEXT = 64


def known_contract(ledger: Ledger, name: str) -> Contract:
    listing = ledger.state.listings.get(name)
    contract = listing.contract if listing else ledger.catalogue.find(contract_of(name) or name)
    if contract is None:
        raise RefusedError("malformed_contract", contract=name)
    return contract


def listed_contract(ledger: Ledger, name: str) -> Contract:
    if listing := ledger.state.listings.get(name):
        return listing.contract
    contract = known_contract(ledger, name)
    if contract.name in ledger.state.listings:
        return contract
    if contract.expires_at <= ledger.state.now:
        last_day = contract.last_trading_day
        raise RefusedError("expired_contract", contract=contract.name, last_trading_day=last_day)
    raise RefusedError("unlisted_contract", contract=contract.name)


def known_member(ledger: Ledger, name: str) -> MemberState:
    if name not in ledger.state.members:
        raise RefusedError("unknown_member", member=name)
    return ledger.state.members[name]


def member_asked_about(ledger: Ledger, user: User, name: str | None) -> MemberState:
    """The user's own. Only the operator can name another."""
    if user.role != "operator" and (name or user.member) != user.member:
        raise RefusedError("not_permitted", user=user.name, who=sentence("the operator"))
    return known_member(ledger, name or user.member)


def valid_amount(amount: Decimal, least: int, most: int, field: str) -> int:
    """In hundredths."""
    found = to_cents(amount)
    if found is None or not 100 * least <= found <= 100 * most:
        raise RefusedError(
            "bad_amount", blames=field, amount=amount, least=grouped(least), most=grouped(most)
        )
    return found


def valid_count(count: int, least: int, most: int, field: str) -> int:
    if not least <= count <= most:
        facts = {"count": count, "least": grouped(least), "most": grouped(most)}
        raise RefusedError("bad_count", blames=field, **facts)
    return count


def valid_text(field: str, text: str) -> str:
    if len(text) > LONGEST_TEXT or not text.isprintable():
        raise RefusedError("bad_text", blames=field, field=FIELD_WORDS[field], most=LONGEST_TEXT)
    return text


def valid_sentence(text: str) -> str:
    text = " ".join(text.split())
    if not 1 <= len(text) <= _LONGEST_SENTENCE or not text.isprintable():
        cause = sentence(
            "the text must have 1 to {longest_sentence} printable characters",
            longest_sentence=_LONGEST_SENTENCE,
        )
        raise RefusedError("bad_request", blames="text", cause=cause)
    return text


def check_code(field: str, code: str) -> None:
    if not is_short_code(code):
        facts = {"field": FIELD_WORDS[field], "value": code, "most": SHORT_CODE_LENGTH}
        raise RefusedError("bad_short_code", blames=field, **facts)
