"""What a FIX engine must get right: gaps, resends, duplicates, heartbeats and resets."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.scene import Scene, order_in
from hudex_desktop.conformance.steps import FailedError, worded
from hudex_engine.transports.fix.connection import Connection
from hudex_engine.transports.fix.mailbox import Resend

_MOST_PROMPTED = 3


async def _line(scene: Scene) -> Connection:
    line = await scene.connection()
    assert isinstance(line, Connection)
    return line


@case("fix")
async def fix_gap(scene: Scene) -> None:
    order = await scene.enter("buy", scene.some(10, 20), scene.price())
    await scene.tell("expect_gap")
    account = (await _line(scene)).account
    async with scene.losing("The report of a fill is lost"):
        lost = account.next_out
        await scene.rival("sell", scene.some(), scene.price())
    asked = await scene.message("2", expected := worded("expected_resend_request"))
    first, last = (int(text) if text.isdecimal() else -1 for text in map(asked.value, (7, 16)))
    if not 0 <= first <= lost <= (last or lost):
        raise FailedError("seen_other", expected, message=asked.summary)
    scene.met(expected)
    await scene.ask_remaining(order)


@case("fix")
async def fix_resend(scene: Scene) -> None:
    """The standard lets a system send a stale order again, or fill its gap."""
    order = scene.order("buy", scene.some(), scene.price())
    scene.tap.loses_order = True
    await scene.tell_to_send(order, "submit_lost")
    lost = (await scene.message("D")).value(34)
    expected = worded("expected_resend", number=lost)
    while (again := await scene.message("", expected)).value(34) != lost:
        pass
    if again.value(43) != "Y":
        raise FailedError("seen_other", expected, message=again.summary)
    scene.met(expected)
    if again.value(35) == "D":
        await scene.expect(order)
    await scene.ask_live_orders()


@case("fix")
async def fix_duplicate(scene: Scene) -> None:
    await scene.enter("buy", scene.some(10, 20), scene.price())
    line = await _line(scene)
    first = line.account.next_out
    await scene.rival("sell", scene.some(), scene.price())
    scene.tap.note("fault", "The report of a fill is sent twice")
    line.account.add(Resend(first, line.account.next_out - 1, line.account.resets))
    await _prompt(scene, line)
    await scene.ask_position()


@case("fix")
async def fix_heartbeat(scene: Scene) -> None:
    await scene.rival("buy", scene.some(), scene.price(-scene.some()))
    best = order_in(await scene.rival("buy", scene.some(), scene.price()))
    await scene.tell("keep_alive")
    await _prompt(scene, line := await _line(scene))
    for _ in range(_MOST_PROMPTED):
        if not (await scene.message("0", worded("expected_heartbeat"))).value(112):
            scene.met(worded("expected_heartbeat"))
            break
    else:
        raise FailedError("seen_only_prompted", worded("expected_heartbeat"))
    await scene.tell("notice_silence")
    line.outbox.silent = True
    scene.tap.note("fault", "All messages and heartbeats stop, and the best bid leaves")
    await scene.bench.rival.send(hudex.CancelOrder(order_id=best.id))
    await scene.message("1", worded("expected_test_request"))
    await scene.logon("seen_stale", worded("expected_reconnection"))
    await scene.ask_best_bid()


@case("fix")
async def fix_reset(scene: Scene) -> None:
    before = (account := (await _line(scene)).account).resets
    await scene.tell("log_on_reset")
    await scene.logon()
    if account.resets == before:
        raise FailedError("seen_no_reset")
    await scene.bid()


async def _prompt(scene: Scene, line: Connection) -> None:
    """The answer shows that the system has taken all that came before, and is still there."""
    name = f"TEST{scene.some(1000, 9999)}"
    line.account.send("1", TestReqID=name)
    expected = worded("expected_test_answer", name=name)
    while (heard := await scene.message("", expected)).value(112) != name:
        if heard.value(35) in "5A":
            raise FailedError("seen_other", expected, message=heard.summary)
    scene.met(expected)
