"""A real exchange for the flow to run on, with one member for each user."""

import asyncio
import gc

from hudex_engine.api import commands
from hudex_engine.model.members import Member, User
from hudex_engine.model.prices import euros
from hudex_engine.runtime.host import Host, Listener
from hudex_engine.store.journal import Journal
from tests.benchmarks.report import clock
from tests.support import AUG, Floor

IN_FLIGHT = 100
# The throttle counts by the exchange's clock, so this lets a member send 6,000 orders a second.
_CLOCK_SPEED = 60


def name_of(user):
    return f"user{user}"


def enrolment(users):
    """The operator's commands. The settlement price brings the collar into force."""
    yield commands.SetSettlementPrices(prices={AUG: euros(7500)})
    for name in map(name_of, range(users)):
        yield commands.SaveMember(member=Member(name.upper()))
        yield commands.SaveUser(user=User(name, name.upper(), short_code=name.upper()))


def command_for(operation):
    number, _, side, price, quantity = operation
    if quantity:
        return commands.SubmitOrder(contract=AUG, side=side, price=euros(price), quantity=quantity)
    return commands.CancelOrder(order_id=number)


def new_floor(users):
    floor = Floor()
    for command in enrolment(users):
        floor.operate(command)
    return floor


class Durable:
    """The host with its journal on disk. Every user is logged in and is sent their updates."""

    def __init__(self, path, users):
        self._path, self._users = path, users

    async def __aenter__(self):
        floor = new_floor(self._users)
        self._operator = floor.state.users["operator"].user
        journal = Journal.create(self._path, floor.gateway.collect().events, floor.state.now)
        self._host = Host(floor.gateway, None, journal)
        listener = Listener(lambda updates: None, lambda reason: None)
        self._subscriptions = [
            await self._host.connect(name, False, listener)
            for name in map(name_of, range(self._users))
        ]
        return self

    async def __aexit__(self, *error):
        await self._host.close()
        self._path.unlink()

    async def run(self, flow):
        """Seconds until all is acknowledged."""
        work = iter([(self._subscriptions[each.user], command_for(each)) for each in flow])

        async def send_in_turn():
            for subscription, command in work:
                reply = await self._host.send(subscription, command)
                assert reply.status == "ok", reply.message

        gc.collect()
        await self._set_speed(_CLOCK_SPEED)
        began = clock()
        await asyncio.gather(*(send_in_turn() for _ in range(IN_FLIGHT)))
        seconds = clock() - began
        # Or the market would close while other exchanges take their turns.
        await self._set_speed(0)
        return seconds

    async def _set_speed(self, speed):
        reply = await self._host.act(self._operator, commands.SetClockSpeed(speed=speed))
        assert reply.ok, reply.message
