import re

import jsonschema
import msgspec
import pytest

from hudex_engine.model.hedging import MonthLoad
from hudex_engine.model.margin import MarginOffset, MarginPosition
from hudex_engine.model.settlement import PriceInput
from hudex_engine.resources import read_toml
from hudex_engine.schemas import bare
from hudex_engine.transports.websocket.descriptions import COMMON, FILE, ITSELF, with_descriptions
from hudex_engine.transports.websocket.protocol import json_schema

ARRAYS = (MarginOffset, MarginPosition, MonthLoad, PriceInput)


@pytest.fixture(scope="module")
def definitions():
    return with_descriptions(json_schema())["$defs"]


def fields_of(definition):
    items = enumerate(definition.get("prefixItems", ()))
    return definition.get("properties") or {each.get("title", at): each for at, each in items}


def descriptions_in(definitions):
    for name, definition in definitions.items():
        yield name, definition.get("description", "")
        for field, each in fields_of(definition).items():
            yield f"{name}.{field}", each.get("description", "")


def test_every_definition_and_field_has_a_description(definitions):
    assert [place for place, text in descriptions_in(definitions) if not text.endswith(".")] == []


def test_no_description_says_none_for_null(definitions):
    found = descriptions_in(definitions)
    assert [place for place, text in found if re.search(r"\bNone\b", text)] == []


def test_no_entry_is_unused(definitions):
    tables = read_toml(FILE)
    common = tables.pop(COMMON)
    assert set(tables) <= set(definitions)
    unused, inherited = [], set()
    for name, definition in definitions.items():
        own, fields = set(tables.get(name, ())), set(fields_of(definition))
        unused += [f"{name}.{each}" for each in own - fields - {ITSELF}]
        inherited |= fields - own
    assert unused + sorted(set(common) - inherited) == []


def test_the_items_of_an_array_are_described_in_their_order(definitions):
    tables = read_toml(FILE)
    listed = {
        name: tuple(each for each in tables[name] if each != ITSELF)
        for name, definition in definitions.items()
        if "prefixItems" in definition
    }
    assert listed == {each.__name__: each.__struct_fields__ for each in ARRAYS}


def test_a_definitions_own_entry_wins_over_the_common_one(definitions):
    tables = read_toml(FILE)
    assert definitions["Login"]["properties"]["type"]["description"] == tables[COMMON]["type"]
    assert definitions["Order"]["properties"]["type"]["description"] == tables["Order"]["type"]


def test_the_result_is_a_valid_schema_of_the_same_shape():
    plain = json_schema()
    described = with_descriptions(plain)
    assert plain == json_schema()
    assert bare(described) == bare(plain)
    jsonschema.Draft202012Validator.check_schema(
        msgspec.json.decode(msgspec.json.encode(described))
    )
