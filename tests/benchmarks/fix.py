"""An order's way to its execution report over FIX, beside its way to the WebSocket's answer."""

import asyncio
import ssl
from itertools import count
from statistics import median
from time import perf_counter

from hudex_desktop.hosting.session import reach_running
from hudex_engine.api.commands import CancelAllOrders, SetThreshold
from tests.benchmarks.report import show
from tests.fix.plain import Member
from tests.server.process import ServerProcess
from tests.support import AUG, MONDAY

_ROUNDS, _ORDERS = 10, 200
# Well inside the 500 messages a second that either protocol takes.
_PAUSE_SECONDS = 0.003


async def _timed(send, answer):
    """Neither side's client encodes or decodes inside the timing."""
    await asyncio.sleep(_PAUSE_SECONDS)
    began = perf_counter()
    await send()
    await answer()
    return (perf_counter() - began) * 1000


async def _measure(process):
    async with await reach_running(process.journal) as operator:
        await operator.send(SetThreshold(key="orders.messages_per_second", value=10_000))
    raw, numbers = await process.raw("beta1", "series", ["additions"], max_queue=None), count(1)
    context = ssl.create_default_context(cafile=process.folder / "server.crt")
    context.verify_flags = ssl.VERIFY_DEFAULT
    member = Member("alfa1", await process.password("alfa1"))
    await member.log_on(process.fix_port, heartbeat=3600, context=context)

    async def over_fix():
        frame = member.framed("D", f"11={next(numbers)}|55={AUG}|54=1|38=1|40=2|44=70|60=<TIME>")

        async def send():
            member.writer.write(frame)

        async def report():
            assert b"\x01150=0\x01" in await member.frame()

        return await _timed(send, report)

    async def over_websocket():
        order = f'"contract":"{AUG}","side":"buy","price":"70","quantity":1'
        text = (
            f'{{"type":"Send","id":{next(numbers)},"request":{{"command":"SubmitOrder",{order}}}}}'
        )

        async def answer():
            while not (data := await raw.socket.recv()).startswith('{"type":"Answer"'):
                pass
            assert '"status":"ok"' in data

        return await _timed(lambda: raw.socket.send(text), answer)

    ours, theirs = [], []
    for _ in range(_ROUNDS):
        ours += [await over_fix() for _ in range(_ORDERS)]
        await member.ask("q", "11=all|530=7|60=<TIME>")
        theirs += [await over_websocket() for _ in range(_ORDERS)]
        await raw.ask(CancelAllOrders.__name__, next(numbers))
    for title, figure in (("median", median), ("99th percentile", _ninety_ninth)):
        times = f"FIX {figure(ours):.2f} ms, WebSocket {figure(theirs):.2f} ms"
        show(title, times, figure(ours) / figure(theirs), at_most=1.5)
    member.cut()
    raw.socket.transport.abort()


def _ninety_ninth(times):
    return sorted(times)[len(times) * 99 // 100]


def fix(folder):
    """From an order to its execution report over FIX, beside the WebSocket's answer"""
    arguments = "--at", MONDAY, "--no-simulation", "--fix-port", 0
    process = ServerProcess(folder / "server", *arguments).start()
    try:
        asyncio.run(_measure(process))
    finally:
        process.stop()
