"""What every feature asks of a command's names and texts. Each raises RefusedError."""

from __future__ import annotations

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import MemberState
from hudex_engine.model.contracts import Contract
from hudex_engine.model.identifiers import SHORT_CODE_LENGTH, is_short_code
from hudex_engine.wording import sentence

_LONGEST_SENTENCE = 500
FIELD_WORDS = {
    "account": sentence("account"),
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
    contract = listing.contract if listing else ledger.catalogue.find(name)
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
