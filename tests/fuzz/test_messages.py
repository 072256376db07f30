import asyncio
import json
import tempfile
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import get_args
from unittest.mock import patch

import msgspec
from hypothesis import given
from hypothesis import strategies as st
from msgspec import inspect

from hudex_desktop.client import LocalExchange
from hudex_engine.api import commands, views
from hudex_engine.api.replies import Reply
from hudex_engine.schemas import UnreadableError
from hudex_engine.transports.websocket import protocol
from hudex_engine.transports.websocket.vocabulary import read_tolerantly
from tests.fuzz.mangling import CONTRACTS, NUMBERS, ODDITIES, TIMES, assert_clear, fuzz, mangled
from tests.samples import sample
from tests.support import AUG, MONDAY, at, encoded, order

KINDS = get_args(commands.Command)
MESSAGES = [
    msgspec.json.encode(each).decode()
    for each in (
        *[protocol.Login(version=1, user="alfa1", password="secret", series="a")] * 10,
        protocol.Resync(),
        *(protocol.Send(id=1, request=sample(kind)) for kind in KINDS),
    )
]
FROM_A_SERVER = [
    msgspec.json.encode(protocol.Updates(number=1, updates=(sample(kind),))).decode()
    for kind in get_args(views.Update)
]
# Values that get past the first checks, so that the odd one among them reaches the later ones.
_LIKELY = {
    "contract": [AUG, "Q4-21"],
    "member": ["ALFA"],
    "buyer": ["ALFA"],
    "seller": ["BETA"],
    "trader": ["alfa1"],
    "user": ["alfa1"],
    "key": ["orders.max_price", "products.base_month.collar_percent", "power.spot_month_limit"],
    "opens": ["08:00"],
    "closes": ["17:00"],
    "prices": [AUG],
    "contracts": [AUG],
}
_PLAIN = {
    inspect.StrType: (["NAME1"], ODDITIES),
    inspect.IntType: ([1, 2], st.sampled_from([0, -1, 2**31, 2**63 - 1, -(2**63), 2**64, 10**30])),
    inspect.BoolType: ([True, False], st.booleans()),
    inspect.BytesType: (["eA=="], st.sampled_from(["", "UEsDBA==", "AAAA"])),
    inspect.DecimalType: (["70", "1"], st.sampled_from(NUMBERS)),
    inspect.DateType: (["2021-07-19"], st.sampled_from([e for e in TIMES if len(e) == 10])),
    inspect.DateTimeType: ([MONDAY + ":00"], st.sampled_from([e for e in TIMES if "T" in e])),
    inspect.NoneType: ([None], st.none()),
}


def value(draw, info, name=""):
    """JSON of the declared type, and now and then an extreme of it."""
    if isinstance(info, inspect.Metadata):
        return value(draw, info.type, name)
    if isinstance(info, inspect.StructType):
        chosen = (each for each in info.fields if each.required or draw(st.integers(0, 3)) == 3)
        fields = {each.name: value(draw, each.type, each.name) for each in chosen}
        return {info.tag_field: info.tag, **fields} if info.tag else fields
    if isinstance(info, inspect.UnionType):
        return value(draw, draw(st.sampled_from(info.types)), name)
    if isinstance(info, inspect.LiteralType):
        return draw(st.sampled_from(info.values))
    if isinstance(info, inspect.DictType):
        return {value(draw, info.key_type, name): value(draw, info.value_type)}
    if isinstance(info, (inspect.VarTupleType, inspect.ListType)):
        return [value(draw, info.item_type, name) for _ in range(draw(st.integers(0, 2)))]
    if isinstance(info, inspect.TupleType):
        return [value(draw, each, name) for each in info.item_types]
    likely, odd = _PLAIN[type(info)]
    if isinstance(info, inspect.StrType) and name in _LIKELY:
        likely, odd = _LIKELY[name], odd | st.sampled_from(CONTRACTS)
    return draw(odd if draw(st.integers(0, 2)) == 2 else st.sampled_from(likely))


@st.composite
def sends(draw):
    request = value(draw, draw(st.sampled_from(_TYPES)))
    return json.dumps({"type": "Send", "id": 1, "request": request})


_TYPES = inspect.multi_type_info(KINDS)


def read(text):
    try:
        return protocol.read(text, protocol.MOST_OPERATOR_BYTES)
    except protocol.BadMessageError as error:
        cause = str(error)
    assert_clear(cause)
    return None


@fuzz(400)
@given(mangled(MESSAGES) | st.text() | st.binary())
def test_a_frame_is_read_or_refused(text):
    assert isinstance(read(text), (*get_args(protocol.ToServer), type(None)))


@fuzz(150)
@given(mangled(FROM_A_SERVER))
def test_what_a_later_server_sends_is_read_or_refused(text):
    with suppress(msgspec.DecodeError, UnreadableError):
        assert isinstance(read_tolerantly(text), get_args(protocol.ToClient))


@fuzz(12)
@given(st.lists(sends(), min_size=30, max_size=30))
def test_no_request_stops_the_exchange_or_spoils_its_file(texts):
    requests = [message.request for message in map(read, texts) if message]
    with tempfile.TemporaryDirectory() as folder, patch(
        "hudex_engine.runtime.services.passwords._COST", 2
    ):
        asyncio.run(trade_with(Path(folder, "fuzzed.hudex"), requests))


async def trade_with(path, requests):
    async with await LocalExchange.create(
        path, at=at(MONDAY), prices={AUG: Decimal(70)}
    ) as exchange:
        alfa, beta, operator = [await exchange.connect(e) for e in ("alfa1", "beta1", "operator")]
        await alfa.send(order("sell", 5, "70"))
        await beta.send(order("buy", 2, "70"))
        for request in requests:
            if _only_wastes_time(request):
                continue
            for client in (each for each in (alfa, operator) if each.connected):
                reply = await client.send(request)
                msgspec.json.decode(msgspec.json.encode(reply), type=Reply)
                assert reply.ok or all(each.message for each in reply.problems)
        # What was accepted must get through a settlement too.
        tomorrow = operator.market.clock.now + timedelta(days=1)
        assert (await operator.send(commands.MoveClock(to=tomorrow))).ok
    state = exchange._host.gateway.exchange.state
    with patch("hudex_engine.store.journal.Journal._snapshots", return_value=()):
        async with await LocalExchange.open(path) as reopened:
            assert encoded(reopened._host.gateway.exchange.state) == encoded(state)


def _only_wastes_time(request):
    """Months of an exchange's life are slow, but no hang."""
    return isinstance(request, commands.MoveClock) and date(2021, 8, 1) < request.to.date() < date(
        2071, 1, 1
    )
