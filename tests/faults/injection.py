"""The faults. Each is armed in the middle of the traffic, and some strike a little later."""

import msgspec

from hudex_engine.transports.websocket import protocol
from tests.faults.disk import CRASHES, FAILURES

FAULTS = {}


def fault(name):
    return lambda inject: FAULTS.setdefault(name, inject)


for _plan in (*CRASHES, *FAILURES):
    fault(_plan)(lambda world, random, plan=_plan: setattr(world.disk, "plan", plan))


@fault("crash between commits")
def _crash(world, random):
    world.crash()


@fault("crash before a reply")
def _crash_before_reply(world, random):
    world.tap.instead_of_reply = lambda line: world.crash()


@fault("shutdown")
def _shut_down(world, random):
    world.shut_down()


def _some_lines(world, random):
    lines = world.network.open_lines()
    return random.sample(lines, min(len(lines), random.choice([1, 2, 9])))


def _cut(line, random):
    line.cut(*(end for end in (line.client, line.server) if random.random() < 0.75))


@fault("cut connection")
def _cut_lines(world, random):
    for line in _some_lines(world, random):
        _cut(line, random)


@fault("cut before a reply")
def _cut_before_reply(world, random):
    world.tap.instead_of_reply = lambda line: _cut(line, random)


@fault("lost updates")
def _lose_updates(world, random):
    for line in _some_lines(world, random):
        line.loses = lambda sent: isinstance(sent, protocol.Updates) and sent.number > 1


@fault("slow reader")
def _stall(world, random):
    for line in _some_lines(world, random):
        line.client.stalled_until = world.loop.now + random.choice([0.5, 2, 6])


@fault("repeated requests")
def _repeat(world, random):
    for line in world.network.open_lines():
        done = list(world.tap.acknowledged.get((line.user, line.series), {}).items())
        for number, request in random.sample(done, min(len(done), 3)):
            repeat = protocol.Send(id=number, request=request)
            line.client.write(msgspec.json.encode(repeat).decode())


@fault("program restarted")
def _restart_clients(world, random):
    """Its user comes back with a new series, while the old one's requests may still run."""
    for line in _some_lines(world, random):
        if random.random() < 0.5:
            _cut(line, random)
        if client := world.clients.pop(line.user, None):
            world.loop.start(client.close())
