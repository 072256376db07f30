"""Each drill is passed through the real widgets, and failed with a typical mistake."""

import json
from datetime import timedelta
from decimal import Decimal

import pytest
from qtpy.QtTest import QTest

from hudex_desktop.client import MoveClock
from hudex_desktop.i18n import tr
from hudex_desktop.training.drills.catalogue import drills
from hudex_desktop.ui.trading.cancellation import CancellationDialog
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.locale import apply_language
from tests.support import AUG, order
from tests.ui.seat import LEFT
from tests.ui.stage_seat import Learner

# Each of these does the drill, and with `slip` makes the mistake instead.


def first_order(me, slip):
    me.click(AUG, "Ask" if slip else "Bid", 4)
    me.fill_in(me.shown(OrderTicket), price="69.95", quantity=5)
    if not slip:
        me.step(2)
        me.carry_on(3)
        me.on_order("cancel", remaining=3)


def hit_and_lift(me, slip):
    me.deal("Bid" if slip else "Ask", 2)
    if not slip:
        me.step(2)
        me.deal("Bid", 2)


def sweep(me, slip):
    me.deal("Ask") if slip else me.deal("Ask", 10, level=2)


def keep_priority(me, slip):
    if slip:
        me.on_order("cancel")
    else:
        me.change("buy", quantity=6)
        me.step(2)
        me.carry_on()
        me.until(lambda: [each.quantity for each in me.market.fills] == [6])


def iceberg(me, slip):
    me.order("sell", 30, "70.05", **({} if slip else {"type": "iceberg", "visible": 5}))
    if not slip:
        me.step(2)
        me.carry_on()
        me.until(lambda: [each.quantity for each in me.market.asks(AUG)[:2]] == [2, 5])


def fill_and_kill(me, slip):
    me.order("buy", 10, "70.30", type="firm" if slip else "fill_and_kill")


def withhold_and_firm(me, slip):
    me.on_order("cancel" if slip else "withhold")
    if not slip:
        me.step(2)
        me.carry_on(3)
        assert (len(me.market.trades), me.market.fills) == (1, [])
        me.on_order("firm")


def fat_finger(me, slip):
    ticket = me.order("buy", 20, "79.95")
    warning = me.shown(PriceWarning)
    me.until(lambda: me.coach.attempt and me.coach.attempt.steps_begun == 2)
    me.press(warning.confirm if slip else warning.go_back)
    if not slip:
        me.until(lambda: not me.screen.desk.tasks)
        me.fill_in(ticket, price="69.95")


def collar(me, slip):
    ticket = me.order("buy", 5, "50.00")
    me.step(2)
    me.fill_in(ticket, price="67.50" if slip else "56.00")
    if not slip:
        me.press(me.shown(PriceWarning).confirm)


def halt(me, slip):
    me.carry_on(2)
    me.screen.part(TradingBar).order_commands[2].trigger()
    me.until(lambda: "halt" in me.window.statusBar().currentMessage())
    me.carry_on(3)
    if slip:
        me.press_banner("withheld")
    else:
        me.on_order("cancel", side="sell")
        me.until(lambda: len(me.screen.panel("orders").table.records) == 1)
        me.on_order("firm", side="buy")


def kill(me, slip):
    me.press(
        me.screen.part(TradingBar).widgetForAction(
            me.screen.part(TradingBar).order_commands[1 if slip else 3]
        )
    )
    if not slip:
        me.enter(me.shown(Message))


def lost_connection(me, slip):
    me.carry_on(2)
    me.press_banner("lost")
    me.step(3)
    me.order("buy", 5, "69.95") if slip else me.press_banner("withheld")


def erroneous_trade(me, slip):
    table = me.screen.panel("trades")
    menu = me.right_click(table, me.pick(table, price=Decimal("70.10" if slip else "78.00")))
    me.choose(menu, tr("&Cancel this trade… ({terms})").replace("&", "")[:12])
    me.press(me.shown(CancellationDialog).send_button)


def otr(me, slip):
    if slip:
        me.change("buy", price="69.97")
        me.until(lambda: me.market.bids(AUG)[0].price == Decimal("69.98"))
        me.change("buy", price="69.99")
    else:
        me.deal("Ask", 10)
    me.carry_on()
    me.verdict()
    assert any(each.kind == "otr_breach" for each in me.market.notices) == slip


def hedge(me, slip):
    for contract, quantity in (("BL Q4-21", 10), ("BL Dec-21", 15 if slip else 5), ("PL Q4-21", 4)):
        me.deal("Ask", quantity, contract=contract)
    me.carry_on()


def cascade(me, slip):
    me.deal("Ask", 5, contract="BL YR-22")
    me.step(2)
    me.carry_on(3)
    assert "BL Jan-22, BL Feb-22, BL Mar-22, BL Q2-22, BL Q3-22, BL Q4-22" in me.coach.advice.text()
    me.deal("Ask" if slip else "Bid", 5, contract="BL Feb-22")


def market_maker(me, slip):
    for side, price in (("buy", "69.80"), ("sell", "70.20")):
        me.order(side, 5, price)
        me.no_ticket()
    me.carry_on(2)
    if not slip:
        me.change("sell", quantity=5)
    me.carry_on()


# What the debrief says after a pass, and after the mistake. The figures are worked out apart.
SAID = {
    first_order: ("the rest keeps its place", "You sent a sell order"),
    hit_and_lift: ("× 2 MW × 744 hours = 297.60 EUR", "the task needed a buy order"),
    sweep: ("still buys the first 3 MW at 70.10", "for 3 MW, not 10 MW"),
    keep_priority: ("the only change that keeps", "lost its place"),
    iceberg: ("Hidden quantity has no priority", "sees 30 MW of your order, not 5 MW"),
    fill_and_kill: ("here 7 MW", "3 MW of your order is still in the book"),
    withhold_and_firm: ("Firming it is a new submission", "a cancelled one is gone"),
    # (3 x 0.15 + 4 x 0.35 + 10 x 0.65 + 3 x 1.25) x 744
    fat_finger: ("more than 5% from the best", "cost 9,002.40 EUR more"),
    collar: ("more than 20% from", "You bid 67.50, but the exchange accepts prices down to 56.00"),
    halt: ("ends 15 minutes after", "it sold at once"),
    kill: ("cannot be undone", "Withheld orders are still there"),
    lost_connection: ("withholds your firm orders", "you trade twice"),
    erroneous_trade: ("78.00 is 11.42% from 70.00", "the trade at 70.10"),
    otr: ("the limit of 1,000", "by number (limit 1,000)"),
    # 10 x 2,209 + 5 x 744 + 4 x 792
    hedge: ("28,978 MWh", "From 1 Dec 2021 you hold 25 MW of base load"),
    cascade: ("the same 8,760 hours", "the task needed a sell order"),
    market_maker: ("2 times the usual", "10 of 20 minutes: one side had no order showing 5 MW"),
}


@pytest.fixture
def me(bare_seat):
    return Learner(bare_seat)


def passed(me):
    file = me.shell.data_folder.root / "drills.json"
    return list(json.loads(file.read_text())["passed"]) if file.exists() else []


def test_every_drill_is_tried_here():
    assert [each.__name__ for each in SAID] == [each.key for each in drills()]


@pytest.mark.parametrize("drill", SAID, ids=lambda drill: drill.__name__)
def test_a_drill_is_failed_by_a_typical_mistake_and_then_passed(me, drill):
    me.begin(drill.__name__)
    drill(me, slip=True)
    state, text = me.verdict()
    assert (state, passed(me)) == ("Not passed", [])
    assert SAID[drill][1] in text
    me.press(me.coach.again)
    me.step(1)
    drill(me, slip=False)
    state, text = me.verdict()
    assert (state, passed(me)) == ("Drill passed", [drill.__name__]), text
    assert SAID[drill][0] in text
    assumed = "The simulator's assumption" in me.coach.footnote.text()
    assert assumed == bool(me.coach.drill.assumption)


def test_a_drill_in_hungarian(bare_seat):
    apply_language("hu")
    bare_seat.run(bare_seat.shell.rebuild())
    me = Learner(bare_seat)
    me.begin("erroneous_trade")
    assert "töröltesse eddig: 10:22:00" in me.coach.task.text()
    erroneous_trade(me, slip=False)
    state, text = me.verdict()
    assert state == "Sikerült"
    assert "itt az ár 78,00, az elszámolóár 70,00, az eltérés 11,42%" in text
    assert "Piaci Szabályzat III.9.1, Technikai " in me.coach.footnote.text()


def test_the_time_to_cancel_runs_out(me):
    me.begin("erroneous_trade")
    late = me.market.clock.now + timedelta(minutes=17)
    me.run(me.coach.attempt.operator.send(MoveClock(to=late)))
    assert me.verdict() == (
        "Not passed",
        "The time to ask ran out at 10:22:00, so the trade stands. Only the operator can allow a"
        " later request.",
    )


def test_a_double_click_does_not_skip_a_step(me):
    me.begin("halt")
    me.carry_on(2)
    QTest.mouseDClick(me.coach.carry_on, LEFT)
    me.on_order("cancel", side="buy")
    me.until(lambda: len(me.screen.desk.live_orders()) == 1)
    assert me.coach.attempt.steps_begun == 2


def test_drills_leave_the_users_exchange_alone_and_carry_on_where_they_stopped(seat):
    seat.send("alfa1", order("buy", 2, "69.80"))
    me = Learner(seat)
    me.begin("first_order")
    first_order(me, slip=False)
    me.verdict()
    me.press(me.coach.next)
    me.step(1)
    assert me.coach.title.text() == "2. Hit and lift"
    me.begin("kill")
    kill(me, slip=False)
    me.verdict()
    trader = me.screen.desk.trader
    me.window.close()
    seat.until(lambda: not seat.shell.tasks)
    assert not trader.connected
    assert [each.state for each in seat.market.orders.values()] == ["firm"]
    assert (seat.market.fills, seat.shell.data_folder.names()) == ([], ["Test"])
    me = Learner(seat)
    me.step(1)
    assert me.coach.title.text() == "2. Hit and lift"
    assert me.coach.list.text() == "Drills: 2 of 17 passed"
    ticked = [each.text() for each in me.coach.choices.actions() if "✓" in each.text()]
    assert ticked == ["1. A first order  ✓", "11. The kill function  ✓"]


def test_a_pass_that_cannot_be_stored_is_said(me):
    (me.shell.data_folder.root / "drills.json").write_text('{"format": 2}')
    me.begin("sweep")
    sweep(me, slip=False)
    assert me.verdict()[0] == "Drill passed"
    assert "a later version of the program wrote it" in me.coach.advice.text()
