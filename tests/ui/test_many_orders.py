"""Withholding, firming and cancelling hundreds of orders at once."""

import asyncio
from collections import Counter

from qtpy.QtCore import Qt
from qtpy.QtTest import QTest

from hudex_desktop import client as hudex
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.widgets.dialogs import Message
from tests.support import at, order


def enter_withheld(seat, count, price="69"):
    async def enter():
        trader, operator = seat.screen.desk.trader, seat.screen.desk.operator
        for done in range(0, count, 100):
            some = [order("buy", 1, price, withheld=True, confirm=True)] * min(count - done, 100)
            assert all(each.ok for each in await asyncio.gather(*map(trader.send, some)))
            await operator.send(hudex.MoveClock(to=at(f"2021-07-19T09:{done // 100 + 1:02}")))

    seat.run(enter())
    seat.until(lambda: len(seat.screen.panel("orders").table.records) == count)


def states(seat):
    return Counter(each.state for each in seat.screen.desk.live_orders())


def finish(seat):
    seat.until(lambda: not seat.screen.desk.tasks)
    return seat.window.statusBar().currentMessage()


def test_two_thousand_chosen_orders_are_cancelled_without_choosing_each_again(seat):
    enter_withheld(seat, 2000)
    table, changes = seat.screen.panel("orders").table, []
    QTest.keyClick(table, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    table.selectionModel().selectionChanged.connect(lambda *_: changes.append(1))
    QTest.keyClick(table, Qt.Key.Key_Delete)
    assert (finish(seat), states(seat)) == ("Orders cancelled: 2,000.", {})
    assert len(changes) <= 2000 / 50


def test_firm_all_keeps_under_the_throttle(seat):
    enter_withheld(seat, 300)
    seat.send("operator", hudex.SetClockSpeed(speed=10))
    seat.press_tool("Firm all")
    assert (finish(seat), states(seat)) == ("Orders firmed: 300.", {"firm": 300})
    entries = [each.entry for each in seat.market.orders.values()]
    assert entries == sorted(entries)
    (record,) = seat.send("alfa1", hudex.DescribeMembers()).members
    assert not any(each.refusals for each in record.traders)


def test_with_the_clock_paused_it_says_what_is_left(seat):
    enter_withheld(seat, 300)
    seat.press_tool("Firm all")
    said = seat.shown(Message).text.text()
    assert said.startswith("Orders firmed: 100.\n\nNot sent: 200.")
    assert "the clock is paused" in said
    assert states(seat) == {"firm": 100, "withheld": 200}


def test_withhold_all_stops_the_firming(seat):
    enter_withheld(seat, 300)
    seat.send("operator", hudex.SetClockSpeed(speed=1))
    seat.press_tool("Firm all")
    seat.until(lambda: states(seat)["firm"])
    seat.press_tool("Withhold all")
    finish(seat)
    assert states(seat) == {"withheld": 300}


def test_many_warnings_can_be_left_at_once(seat):
    enter_withheld(seat, 30, "60")
    seat.press_tool("Firm all")
    seat.press(seat.shown(PriceWarning).confirm)
    warning = seat.shown(PriceWarning)
    assert warning.leave.text() == "Go back on all 29"
    seat.press(warning.leave)
    assert (finish(seat), states(seat)) == ("Orders firmed: 1.", {"firm": 1, "withheld": 29})
