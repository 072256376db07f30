import asyncio
import json
import re
from typing import get_args

import jsonschema
import msgspec
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from websockets.exceptions import ConnectionClosed

from hudex_desktop import client as hudex
from hudex_desktop.client._wire import Wire
from hudex_desktop.hosting.loopback import Loopback
from hudex_engine.transports import limits
from hudex_engine.transports.websocket import protocol
from tests.samples import sample
from tests.server.process import Raw, serving
from tests.support import AUG, CHECKOUT, MONDAY, at
from tests.support import hudex as run_hudex

MANUAL = (CHECKOUT / "docs" / "protocol.md").read_text(encoding="utf-8")
LOGIN = {"type": "Login", "version": 1, "user": "public"}


async def test_the_manuals_messages_work_and_all_traffic_fits_the_schema(server):
    validator = jsonschema.Draft202012Validator(json.loads(run_hudex("schema").stdout))
    sent = [json.loads(each) for each in re.findall(r"^-> (.*)$", MANUAL, re.MULTILINE)]
    sent[0]["password"] = await server.password("alfa1")
    raw = Raw(await server.socket())
    await raw.write(sent[0])
    await raw.read()
    await raw.write(sent[1])
    assert (await raw.read("Answer"))["reply"]["order"]["state"] == "firm"
    for kind in get_args(hudex.Command):
        sent.append({"type": "Send", "id": len(sent), "request": msgspec.to_builtins(sample(kind))})
        await raw.write(sent[-1])
        await raw.read("Answer")
    heard = [json.loads(each) for each in raw.heard]
    for message in json.loads(json.dumps(sent)) + heard:
        validator.validate(message)
    numbers = [each["number"] for each in heard if each["type"] == "Updates"]
    assert numbers == list(range(1, len(numbers) + 1))
    assert heard[0]["updates"][0] == {"update": "Reset"}
    assert not validator.is_valid({"type": "Send", "id": 1, "request": {"command": "SubmitOrder"}})


async def test_what_breaks_a_limit_is_refused_with_the_cause(server):
    for first, code, cause in (
        ({**LOGIN, "version": 2, "new": 1}, "version", "speaks version 1"),
        ({"type": "Resync"}, "bad_message", "must be a login"),
        ({**LOGIN, "password": "x" * protocol.MOST_BYTES}, "bad_message", "bytes"),
        ("[" * 5000, "bad_message", "nested"),
        (b"\x00", "bad_message", "text frames"),
        ("{", "bad_message", "truncated"),
    ):
        raw = Raw(await server.socket())
        await raw.write(first)
        goodbye = await raw.read()
        assert (goodbye["code"], cause in goodbye["message"]) == (code, True), goodbye
        await raw.socket.wait_closed()
    raw = await server.raw("operator")
    with pytest.raises(ConnectionClosed):
        await raw.ask("Announce", text="x" * protocol.MOST_OPERATOR_BYTES)


async def test_a_flood_is_refused_and_every_request_is_answered(server):
    raw = await server.raw("alfa1")
    for number in range(1, 801):
        await raw.write({"type": "Send", "id": number, "request": {"command": "Ping"}})
    answers = [await raw.read("Answer") for _ in range(800)]
    assert {each["id"] for each in answers} == set(range(1, 801))
    assert "requests a second" in json.dumps(answers)


async def test_the_python_client_paces_itself_under_the_limits(server):
    alfa = await server.connect("alfa1")
    replies = await asyncio.gather(*(alfa.send(hudex.Ping()) for _ in range(700)))
    assert {each.status for each in replies} == {"ok"}


async def test_a_full_server_and_a_late_login_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_CONNECTIONS", 2)
    served = await Loopback.start(await hudex.LocalExchange.create(at=at(MONDAY)))
    try:
        remote = served.session.remote()
        async with await remote.connect("public"), await remote.connect("public"):
            with pytest.raises(hudex.NotConnectedError, match="full"):
                await remote.connect("public")
        monkeypatch.setattr(limits, "LOGIN_SECONDS", 0.1)
        monkeypatch.setattr(limits, "MOST_CONNECTIONS", 9)
        idle = await Wire.open(remote.server, remote.port, remote.fingerprint)
        with pytest.raises(hudex.LoginError, match="a login must come within"):
            await idle.receive()
        idle.abort()
    finally:
        await served.close()


ODD = st.sampled_from(
    [
        *("NaN", "-Infinity", "1e999999999", "1e-999999999", "sNaN", "0", "-1", "9" * 400, "\x00"),
        *("0001-01-01", "9999-12-31", "0001-01-01T00:00:00+14:00", "9999-12-31T23:59:59-12:00"),
        *(AUG, "BL Wk53-21", "ALFA", "alfa1", "power", "buy", "gtd", "{x}", "%s", "70.10"),
        *(0, -1, 1, 2**63 - 1, 2**64 - 1, -(2**63), 10**30, 1e308, 0.1),
    ]
)
VALUES = st.recursive(
    st.one_of(ODD, st.none(), st.booleans(), st.text(max_size=8)),
    lambda inner: st.one_of(
        st.lists(inner, max_size=2), st.dictionaries(ODD.map(str), inner, max_size=2)
    ),
    max_leaves=3,
)


@st.composite
def bent_requests(draw):
    kind = draw(st.sampled_from(get_args(hudex.Command)))
    request = msgspec.to_builtins(sample(kind))
    request.update({key: AUG for key in request if key == "contract"})
    names = st.sampled_from([*kind.__struct_fields__, "command"])
    return {**request, **draw(st.dictionaries(names, st.one_of(ODD, VALUES), max_size=2))}


def test_malformed_messages_get_an_answer_or_a_goodbye_and_harm_nobody(tmp_path):
    loop, raws = asyncio.new_event_loop(), {}
    running = serving(tmp_path)
    server = loop.run_until_complete(running.__aenter__())

    async def send(user, message):
        raw = raws[user] = raws.get(user) or await server.raw(user)
        await raw.write(message)
        await raw.write({"type": "Send", "id": 2, "request": {"command": "Ping"}})
        waiting = {1, 2} if isinstance(message, dict) else {2}
        while waiting:
            heard = await raw.read()
            waiting.discard(heard.get("id"))
            if heard["type"] == "Goodbye":
                assert heard["code"] == "bad_message", heard
                await raws.pop(user).socket.wait_closed()
                break

    @settings(max_examples=300, deadline=None, suppress_health_check=list(HealthCheck))
    @given(st.sampled_from(["alfa1", "operator"]), bent_requests())
    def requests(user, request):
        # A well-formed move of the clock by decades would only be slow.
        if request["command"] not in ("MoveClock", "SetClockSpeed"):
            loop.run_until_complete(send(user, {"type": "Send", "id": 1, "request": request}))

    @settings(max_examples=40, deadline=None, suppress_health_check=list(HealthCheck))
    @given(st.one_of(st.text(), st.binary(), VALUES.map(json.dumps)))
    def frames(frame):
        try:
            loop.run_until_complete(send("public", frame))
        except ConnectionClosed:
            raws.pop("public")
        assert "public" not in raws

    try:
        requests()
        frames()
        assert loop.run_until_complete(server.connect("beta1")).connected
    finally:
        for raw in raws.values():
            loop.run_until_complete(raw.socket.close())
        loop.run_until_complete(running.__aexit__(None, None, None))
        loop.close()
