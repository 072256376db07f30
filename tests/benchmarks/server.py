"""A real `hudex serve` on loopback, under an open-loop load from 100 users over TLS."""

import asyncio
import gc
import os
from collections import Counter
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from random import Random
from time import perf_counter

import msgspec

from hudex_desktop.hosting.session import reach_running
from hudex_engine.api.commands import CancelOrder
from hudex_engine.transports.websocket import protocol
from tests.benchmarks.flow import Flow
from tests.benchmarks.market import command_for, enrolment, name_of
from tests.benchmarks.report import show, verdict
from tests.server.process import ServerProcess
from tests.support import MONDAY

_USERS, _TARGET_MS, _TARGET_RATE = 100, 25, 2_500
_RATES, _STEP_SECONDS = (500, 1_000, 1_500, 2_000, 2_500, 3_000, 4_000, 5_000), 8
_RESTING = 2_000
_ANSWER = msgspec.json.Decoder(protocol.Answer)
_encode = msgspec.json.Encoder().encode


class Trader:
    """It reads all that it is sent but decodes only answers, to leave the server a core."""

    def __init__(self, socket, answered):
        self.socket, self._answered = socket, answered
        self._numbers, self._waiting = count(1), {}
        self.reading = asyncio.ensure_future(self._read())

    async def send(self, command, note):
        number = next(self._numbers)
        self._waiting[number] = note
        await self.socket.send(_encode(protocol.Send(id=number, request=command)).decode())

    async def _read(self):
        while True:
            data = await self.socket.recv(decode=False)
            if data.startswith(b'{"type":"Answer"'):
                answer = _ANSWER.decode(data)
                self._answered(answer.reply, *self._waiting.pop(answer.id))


class Load:
    def __init__(self, sockets):
        self._traders = [Trader(each, self._answered) for each in sockets]
        self._flow, self._random = Flow(len(sockets)), Random(1)
        # The exchange's id for each of the flow's orders, since connections overtake each other.
        self._ids = {}

    async def fill_the_book(self):
        """Or the first cancels would be for orders that are still on their way."""
        await self._offer(self._flow.passive(_RESTING), 1_000)

    async def offer(self, rate, seconds):
        return await self._offer(self._flow.mixed(rate * seconds), rate)

    async def _offer(self, flow, rate):
        """Orders fall due at random instants, whatever has been answered, and are timed from then.

        Returns the sorted delays in ms, the refusals by code, and the answers a second.
        """
        self._delays, self._refused, self._expected = [], Counter(), len(flow)
        self._all_answered = asyncio.get_event_loop().create_future()
        began = due = perf_counter()
        for operation in flow:
            due += self._random.expovariate(rate)
            await asyncio.sleep(max(due - perf_counter(), 0))
            command = command_for(operation)
            if not operation.quantity:
                command = CancelOrder(order_id=self._ids.pop(operation.id, 0))
            await self._traders[operation.user].send(command, (operation, due))
        ends = [self._all_answered, *(each.reading for each in self._traders)]
        done, _ = await asyncio.wait(ends, timeout=60, return_when=asyncio.FIRST_COMPLETED)
        if self._all_answered not in done:
            raise SystemExit(f"The server left orders unanswered: {done or 'for 60 s'}.")
        return sorted(self._delays), self._refused, len(flow) / (perf_counter() - began)

    def close(self):
        for trader in self._traders:
            trader.reading.cancel()
            trader.socket.transport.abort()

    def _answered(self, reply, operation, due):
        self._delays.append((perf_counter() - due) * 1000)
        if not reply.ok:
            self._refused.update(reply.codes)
        elif operation.quantity:
            self._ids[operation.id] = reply.order.id
        if len(self._delays) == self._expected:
            self._all_answered.set_result(None)


def _percentile(delays, percent):
    return delays[len(delays) * percent // 100]


def _figures(delays, refused, answered):
    return (
        f"99th percentile {_percentile(delays, 99):.1f} ms, median {_percentile(delays, 50):.1f},"
        f" longest {delays[-1]:.0f}; {answered:,.0f} answers a second,"
        f" {sum(refused.values()) / len(delays):.1%} of them refusals"
    )


async def _measure(process):
    async with await reach_running(process.journal) as operator:
        for command in enrolment(_USERS):
            reply = await operator.send(command)
            assert reply.ok, reply.message
    # Nobody reads until all have logged in, and a full queue would hold up the pings.
    # They log in as today's client does. The first release's costs more, for its own vocabulary.
    login = "series", [protocol.ADDITIONS]
    users = [await process.raw(name_of(each), *login, max_queue=10_000) for each in range(_USERS)]
    load = Load([each.socket for each in users])
    try:
        await load.fill_the_book()
        highest = 0
        for rate in _RATES:
            result = await load.offer(rate, _STEP_SECONDS)
            show(f"{rate:,} orders a second", _figures(*result))
            if _percentile(result[0], 99) >= _TARGET_MS:
                break
            highest = rate
        aim = verdict(f"{_TARGET_RATE:,}", highest >= _TARGET_RATE)
        show(f"the 99th percentile stays under {_TARGET_MS} ms", f"up to {highest:,} a second{aim}")
    finally:
        load.close()


@contextmanager
def _on_separate_cores(server_id):
    """Real clients are on other computers, and do not take turns with the server on its core."""
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
    if len(cores) < 2:
        yield
        return
    for thread in Path(f"/proc/{server_id}/task").iterdir():
        with suppress(ProcessLookupError):
            os.sched_setaffinity(int(thread.name), cores[:1])
    os.sched_setaffinity(0, cores[1:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def server(folder):
    """The server with 100 users, from when an order is due to its acknowledgement"""
    process = ServerProcess(folder / "server", "--at", MONDAY, "--no-simulation").start()
    # The load's own pauses would be counted as the server's.
    gc.disable()
    try:
        with _on_separate_cores(process.process.pid):
            asyncio.run(_measure(process))
    finally:
        gc.enable()
        process.stop()
