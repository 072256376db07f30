"""Reads the contracts and scopes that a scenario names."""

from __future__ import annotations

from hudex_engine.model.periods import contract_name, parse_name
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.scenarios.fields import Fields
from hudex_engine.model.vocabulary import SEGMENT_WORDS, Segment
from hudex_engine.wording import sentence


def read_scope(fields: Fields, key: str, word: str, wider: tuple[str, ...] = ()) -> str:
    """A product's key, a contract's name as the exchange writes it, or one of `wider`."""
    known = (*wider, *PRODUCTS)
    if word.lower() in known:
        return word.lower()
    if parsed := parse_name(word):
        return contract_name(*parsed)
    raise fields.unknown(key, word, (*known, "BL Aug-21"))


def read_contract(fields: Fields, segment: Segment, key: str = "contract", word: str = "") -> str:
    contract = read_scope(fields, key, word or fields.word(key))
    parsed = parse_name(contract)
    product = parsed[0] if parsed else PRODUCTS[contract]
    if product.segment != segment:
        cause = sentence(
            'this contract needs segment = "{segment}" at the top of the file',
            segment=SEGMENT_WORDS[product.segment],
        )
        raise fields.fault(key, cause)
    return contract
