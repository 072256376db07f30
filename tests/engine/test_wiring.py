from typing import get_args

from hudex_desktop import client as hudex
from hudex_engine.api import commands
from hudex_engine.core.dispatch import HANDLERS
from hudex_engine.core.event import Event
from hudex_engine.core.ledger import APPLY
from tests.samples import sample
from tests.support import Floor, order

KINDS = get_args(commands.Command)


async def test_every_command_is_public_and_has_a_handler(tmp_path):
    assert [each for each in KINDS if each.__name__ not in hudex.__all__] == []
    unhandled = []
    async with await hudex.LocalExchange.create(tmp_path / "a.hudex", speed=0) as exchange:
        operator = await exchange.connect("operator")
        for kind in KINDS:
            reply = await operator.send(sample(kind))
            unhandled += [kind for each in reply.problems if each.reason == "no_handler"]
    assert unhandled == []


def test_a_command_without_a_handler_is_refused_and_trading_goes_on(monkeypatch):
    floor = Floor()
    monkeypatch.delitem(HANDLERS, commands.Announce)
    (problem,) = floor.send("operator", commands.Announce(text="Good morning")).problems
    assert (problem.code, problem.reason) == ("unavailable", "no_handler")
    assert floor.send("alfa1", order("buy", 1, "70")).ok


def test_every_event_can_be_applied():
    assert set(Event.__subclasses__()) == set(APPLY)
