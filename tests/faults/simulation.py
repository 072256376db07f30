"""One seed's run: rounds of traffic, each with a fault in it and all the checks after it."""

import asyncio
import logging
import tempfile
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import NamedTuple, get_args

from hudex_engine.api import commands
from hudex_engine.model.times import local
from tests.faults import classwork, course, member_traffic, operator_traffic  # noqa: F401 (they register)
from tests.faults.checks import check_public_view
from tests.faults.dealer import Dealer
from tests.faults.fix_users import FIX_USERS
from tests.faults.injection import FAULTS
from tests.faults.loop import Loop
from tests.faults.operator_traffic import DELTA, NEW_USERS
from tests.faults.setting import Setting
from tests.faults.world import World

KINDS = get_args(commands.Command)
# Only a server that runs an acceptance test takes these. Here they are sent, and refused.
ALWAYS_REFUSED = (commands.AnswerStep, commands.FetchRecord)
# Commands in a round.
_BY_DAY, _BY_EVENING = 45, 12
# How many messages each FIX user sends for one such command.
_FIX_SHARE = 0.12
# In this share of runs, a member has too little collateral for the positions that it starts with.
_THIN_COLLATERAL = 0.5
# A real disk would spend most of a run on flushing, which no check can see.
_MEMORY = "/dev/shm" if Path("/dev/shm").is_dir() else None


class Outcome(NamedTuple):
    seed: int
    error: Exception
    trace: list
    digest: str
    accepted: Counter
    faults: Counter
    events: Counter
    reached: Counter

    def report(self):
        return "\n".join(
            [
                *(line[:200] for line in self.trace[-12:]),
                f"Seed {self.seed} failed: {type(self.error).__name__}: {self.error}",
                f"Replay it with: python -m tests.faults {self.seed} --trace",
            ]
        )


def never_accepted(accepted):
    return sorted(kind.__name__ for kind in KINDS if not accepted[kind])


def simulate(seed):
    random = Random(seed)
    loop, setting = Loop(random), Setting(seed, random)
    loop.note(f"seed {seed}: {setting}")
    with tempfile.TemporaryDirectory(dir=_MEMORY) as folder:
        world = World(loop, random, Path(folder))
        run, errors = _Run(world, random, setting), _LoggedErrors(loop)
        logging.getLogger().addHandler(errors)
        try:
            with setting.stand_ins(loop, world.network, world.disk):
                ends = [loop.start(run.play()), loop.failure]
                loop.run_until_complete(asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED))
                error = loop.failure.result() if loop.failure.done() else None
                seen = list(loop.trace), loop.digest.hexdigest(), Counter(world.tap.accepted)
                _tear_down(world)
        finally:
            logging.getLogger().removeHandler(errors)
            loop.close()
    reached = world.history.audit.reached
    reached["FIX executions"] = sum(sum(e.told.values()) for e in world.tap.fix_users.values())
    reached["released files"] = int(bool(setting.released_file))
    return Outcome(seed, error, *seen, run.faults, world.history.kinds, reached)


class _Run:
    def __init__(self, world, random, setting):
        self._world, self._loop, self._random, self._setting = world, world.loop, random, setting
        self._dealer = Dealer(random, world.history, setting)
        self._requests = []
        self.faults = Counter()

    async def play(self):
        world, setting = self._world, self._setting
        await world.found(setting)
        await self._insist(commands.SaveMember(member=DELTA))
        for user in NEW_USERS:
            await self._insist(commands.SaveUser(user=user))
        for user in FIX_USERS if setting.has_fix else ():
            await self._insist(commands.SaveUser(user=user))
            await world.add_fix_user(user)
            await self._rest()
        await self._insist(commands.SetSpreads(on=True))
        if self._random.random() < _THIN_COLLATERAL:
            self._send("operator", commands.Deposit(member="BETA", amount=Decimal(5000)))
        for expiring in setting.expiring:
            # So that there is always something to cascade.
            terms = {"contract": expiring.name, "price": self._dealer.price(expiring)}
            self._send(
                "operator",
                commands.RegisterOtcTrade(buyer="ALFA", seller="BETA", quantity=3, **terms),
            )
        await self._rest()
        faults = self._random.sample(list(FAULTS), len(FAULTS))
        for stop, name in zip(setting.stops, faults):
            await self._round(stop, name, _BY_DAY if local(stop).hour < 17 else _BY_EVENING)
        await self._last_night()

    async def _round(self, stop, fault, size):
        world, random = self._world, self._random
        move = commands.MoveClock(to=stop)
        if world.history.state.now < stop and random.random() < 0.7:
            await self._insist(move)
        elif world.history.state.now < stop:
            self._send("operator", move)
        strikes_at = random.randrange(size - 3)
        for place in range(size):
            if place == strikes_at and world.is_up:
                self._loop.note(f"FAULT: {fault}")
                self.faults[fault] += 1
                FAULTS[fault](world, random)
            user, command = self._dealer.deal()
            self._send(user, command)
            for each in world.tap.fix_users.values():
                if random.random() < _FIX_SHARE:
                    each.act(self._dealer)
            await asyncio.sleep(random.choice([0, 0, 0, 0.001, 0.01, 0.05, 0.2]))
            if not world.is_up:
                # Until the first users are back, so that traffic meets the recovery.
                await self._loop.until(self._anyone_back, "nobody gets back in")
        await self._rest()

    def _anyone_back(self):
        return self._world.is_up and len(self._world.network.open_lines()) > 3

    async def _last_night(self):
        world = self._world
        await self._insist(commands.SetClockSpeed(speed=0))
        end = self._setting.end
        while end <= world.history.state.now:
            end += timedelta(days=1)
        await self._insist(commands.MoveClock(to=end))
        await self._rest()
        stored = sum(world.history.kinds.values())
        await self._insist(commands.MoveClock(to=end + timedelta(minutes=16)))
        await self._rest()
        # Unless a late crash, or an order's expiry, has made more news than the move itself.
        if sum(world.history.kinds.values()) == stored + 2:
            check_public_view(world.clients["public"].market, world.clients["operator"].market)

    def _send(self, user, command):
        async def request():
            reply = await self._world.send(user, command)
            if reply and reply.file_names:
                self._dealer.files[user] = reply.file_names

        self._requests.append(self._loop.start(request()))

    async def _insist(self, command):
        # Longer than the minute that a client waits for a server that died during its login.
        for _ in range(400):
            if await self._world.send("operator", command):
                return
            await asyncio.sleep(0.3)
        raise AssertionError(f"stuck: no reply to {command}")

    async def _rest(self):
        def unrest():
            self._requests = [each for each in self._requests if not each.done()]
            return "a request has no reply" if self._requests else self._world.unrest()

        await self._loop.until(lambda: not unrest(), unrest)
        self._loop.note(f"at rest, {self._world.history.state.now}")
        self._world.check()


class _LoggedErrors(logging.Handler):
    """The product logs an internal error and carries on, or stops. Either fails the seed."""

    def __init__(self, loop):
        super().__init__(logging.ERROR)
        self._loop = loop

    def emit(self, record):
        self._loop.fail(record.exc_info[1] if record.exc_info else AssertionError(record.msg))


def _tear_down(world):
    loop = world.loop
    loop.fail(asyncio.CancelledError())
    world.crash()
    while tasks := asyncio.all_tasks(loop):
        for task in tasks:
            task.cancel()
        loop.run_until_complete(asyncio.wait(tasks, timeout=1))
    with suppress(AttributeError):
        world.exchange._host._journal.close()
