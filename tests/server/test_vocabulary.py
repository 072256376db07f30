import json
from datetime import datetime, timezone

import msgspec
import pytest

from hudex_desktop import client as hudex
from hudex_engine.api.problems import problem
from hudex_engine.schemas import Reader, UnreadableError, bare
from hudex_engine.transports.websocket import protocol
from hudex_engine.transports.websocket.vocabulary import for_strict_client, read_tolerantly

NOW = datetime(2021, 7, 5, tzinfo=timezone.utc)
NOTICE = hudex.Notice(at=NOW, kind="x", text="x", facts={}, member=None, operator_only=False)


def plain(value):
    return json.loads(msgspec.json.encode(value))


def test_the_client_skips_a_later_releases_fields_values_and_updates():
    known = hudex.TraderRecord(
        user=hudex.User("anna", member="A"),
        limits=hudex.TraderLimits(),
        logged_in=False,
        refusals={},
    )
    answer = plain(protocol.Answer(id=1, reply=hudex.Reply(status="ok", vendors=(known, known))))
    first, second = answer["reply"]["vendors"]
    first["limits"]["max_margin"] = first["user"]["desk"] = "5"
    second["user"]["role"] = "auditor"
    found = read_tolerantly(json.dumps(answer)).reply.vendors
    assert found[0] == known
    assert found[1].user.name == "anna"

    updates = plain(protocol.Updates(number=1, updates=(NOTICE,)))
    updates["updates"].insert(0, {"update": "MarginCall", "amount": "5"})
    assert read_tolerantly(json.dumps(updates)).updates == (NOTICE,)


def test_a_message_that_cannot_be_read_at_all_is_an_error():
    with pytest.raises(UnreadableError):
        read_tolerantly('{"type": "Answer", "id": 1, "reply": {"status": "maybe"}}')
    with pytest.raises(msgspec.DecodeError):
        read_tolerantly('{"type": "Answer", "id": "x", "reply": {"status": "ok"}}')


def test_a_strict_client_gets_no_field_and_no_update_that_is_new():
    class MarginCall(msgspec.Struct):
        pass

    reply = hudex.Reply(status="rejected", problems=(problem("bad_request", cause="x"),))
    (sent,) = for_strict_client(reply)["problems"]
    assert set(sent) == {"code", "message", "rule", "reason", "facts"}
    assert for_strict_client(MarginCall()) is None


def test_an_unknown_value_costs_only_the_nearest_item_or_optional_field():
    kinds = {"enum": ["firm"]}
    order = {"properties": {"type": kinds, "id": {}}, "required": ["type"]}
    fields = {"orders": {"items": {"$ref": "#/$defs/Order"}}, "best": {"$ref": "#/$defs/Order"}}
    reader = Reader({"Order": order, "Book": {"properties": fields, "required": ["orders"]}})
    firm, spread = {"type": "firm", "id": 1}, {"type": "spread", "id": 2}
    assert reader.narrowed({"orders": [spread, firm], "best": spread}, "Book") == {"orders": [firm]}


def test_a_layout_does_not_hang_on_docstrings_but_on_fields():
    def layout(doc, *names):
        fields = [(name, int) for name in names]
        return bare(msgspec.json.schema(msgspec.defstruct("S", fields, namespace={"__doc__": doc})))

    assert layout("One.", "title") == layout("Another.", "title") != layout("One.", "description")


@pytest.mark.parametrize("understands", [[], ["additions", "telepathy"]])
async def test_the_login_decides_whether_wordings_are_sent(server, understands):
    raw = await server.raw("operator", understands=understands)
    reply = await raw.ask("HaltTrading", contract="nonsense")
    assert ("wording" in reply["problems"][0]) == bool(understands)
    await raw.socket.close()
