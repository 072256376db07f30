"""Each drill, done through the real widgets in either form.

With `slip`, a typical mistake is made instead. Each returns words that the verdict must then have.
"""

from decimal import Decimal
from math import ceil

from qtpy.QtCore import Qt
from qtpy.QtTest import QTest

from hudex_desktop.i18n import formats, tr
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.procedures.form import ProcedureForm
from hudex_desktop.ui.procedures.standing import StandingWindow
from hudex_desktop.ui.reports.positions import PositionWindow
from hudex_desktop.ui.risk.exposure_form import ExposureForm
from hudex_desktop.ui.risk.hedge_book import HedgeBookPage
from hudex_desktop.ui.spreads.page import SpreadsPage
from hudex_desktop.ui.spreads.ticket import SpreadTicket
from hudex_desktop.ui.trading.cancellation import CancellationDialog
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.widgets.dialogs import Message


def first_order(me, slip):
    told = me.facts
    me.painted()
    me.window.cell(told.contract, tr("Bid"))
    me.click(told.contract, "Ask" if slip else "Bid", 4)
    me.fill_in(me.shown(OrderTicket), price=told.price, quantity=told.quantity)
    if slip:
        terms = f"{told.quantity} MW of {told.contract} at {told.price}"
        return f"You sent: a new order to sell {terms} (firm). Wanted: a firm order to buy {terms}."
    me.next_step()
    me.carry_on()
    me.next_step()
    me.on_order("cancel", remaining=told.quantity - told.taken)
    return "the rest keeps its place"


def hit_and_lift(me, slip):
    told = me.facts
    me.deal("Bid" if slip else "Ask", told.quantity)
    if slip:
        return f"Wanted: a purchase of {told.quantity} MW"
    me.next_step()
    me.deal("Bid", told.quantity)
    bought, sold = me.market.fills
    loss = (bought.price - sold.price) * bought.quantity * bought.hours
    return f"{bought.hours:,} hours = " + (f"{loss:,} EUR" if me.attempt.guided else "")


def sweep(me, slip):
    told = me.facts
    if slip:
        me.deal("Ask")
        return f"to buy {told.first} MW of {told.contract}"
    me.deal("Ask", told.quantity, level=2)
    assert len(me.market.fills) == 3
    return f"still buys the first {told.first} MW at {told.best}"


def keep_priority(me, slip):
    if slip:
        me.on_order("cancel")
        return "You sent: the cancellation of your buy order"
    me.change("buy", quantity=me.facts.quantity)
    me.next_step()
    me.carry_on()
    return "the only change that keeps"


def iceberg(me, slip):
    told = me.facts
    terms = {} if slip else {"type": "iceberg", "visible": told.visible}
    me.order("sell", told.quantity, told.price, **terms)
    if slip:
        return f"sees {told.quantity} MW of your order, not {told.visible} MW"
    me.next_step()
    me.carry_on()
    me.verdict()
    rival, own = me.market.asks(told.contract)[:2]
    assert (rival.quantity, own.quantity) == (told.rival + told.visible - told.bought, told.visible)
    return "Hidden quantity has no priority"


def fill_and_kill(me, slip):
    told = me.facts
    there = sum(each.quantity for each in me.market.asks(told.contract) if each.price <= told.limit)
    me.order("buy", told.quantity, told.limit, type="firm" if slip else "fill_and_kill")
    return f"{told.quantity - there} MW of your order is still" if slip else "the rest is dropped"


def withhold_and_firm(me, slip):
    me.on_order("cancel" if slip else "withhold")
    if slip:
        return "Wanted: the withholding of your bid."
    me.next_step()
    me.carry_on()
    me.next_step()
    assert (len(me.market.trades), me.market.fills) == (1, [])
    me.on_order("firm")
    return "Firming it is a new submission"


def fat_finger(me, slip):
    told = me.facts
    if me.attempt.guided:
        ticket = me.order("buy", told.quantity, told.slip)
        me.until(lambda: me.attempt and me.attempt.steps_begun == 2)
    else:
        me.on_order("firm")
    warning = me.shown(PriceWarning)
    me.press(warning.confirm if slip else warning.go_back)
    if slip:
        me.verdict()
        excess = sum((e.price - told.price) * e.quantity * e.hours for e in me.market.fills)
        return f"cost {excess:,} EUR more"
    me.until(lambda: not me.screen.desk.tasks)
    if me.attempt.guided:
        me.fill_in(ticket, price=told.price)
    else:
        me.change("buy", price=told.price)
        me.on_order("firm")
    return "more than 5% from the best"


def collar(me, slip):
    told, listing = me.facts, me.attempt.listing
    percent = 20 if listing.period == "month" and me.market.status.rules == "2021" else 15
    low = Decimal(ceil(listing.settlement * (100 - percent))) / 100
    ticket = me.order("buy", told.quantity, told.wish)
    me.until(ticket.refusal.isVisible)
    if me.attempt.guided:
        me.next_step()
    me.fill_in(ticket, price=low + 1 if slip else low)
    me.press(me.shown(PriceWarning).confirm)
    return f"at {low:.2f}. That is the lowest" if slip else f"more than {percent}% from"


def halt(me, slip):
    me.carry_on()
    me.next_step()
    me.screen.part(TradingBar).order_commands[2].trigger()
    me.until(lambda: "halt" in me.window.statusBar().currentMessage())
    me.carry_on()
    me.next_step()
    bid = next(each for each in me.market.orders.values() if each.side == "buy")
    is_crossed = bid.price >= me.market.asks(bid.contract)[0].price
    stale, kept = ("buy", "sell") if is_crossed else ("sell", "buy")
    if slip:
        me.press_banner("withheld")
        return f"your old {stale} order, so it traded at once"
    me.on_order("cancel", side=stale)
    me.until(lambda: len(me.screen.panel("orders").table.records) == 1)
    me.on_order("firm", side=kept)
    return "ends 15 minutes after"


def kill(me, slip):
    bar = me.screen.part(TradingBar)
    me.press(bar.widgetForAction(bar.order_commands[1 if slip else 3]))
    if slip:
        return "Withheld orders are still there"
    me.enter(me.shown(Message))
    return "cannot be undone"


def lost_connection(me, slip):
    me.carry_on()
    me.next_step()
    me.press_banner("lost")
    me.next_step()
    if slip:
        me.order("buy", 5, me.facts.bid)
        return "you trade twice"
    me.press_banner("withheld")
    return "withholds your firm orders"


def erroneous_trade(me, slip):
    prices, table = sorted(each.price for each in me.market.fills), me.screen.panel("trades")
    me.screen.reveal("trades")
    menu = me.right_click(table, me.pick(table, price=prices[0 if slip else -1]))
    me.choose(menu, tr("&Cancel this trade… ({terms})").replace("&", "")[:12])
    me.press(me.shown(CancellationDialog).send_button)
    if slip:
        return f"trade at {prices[0]}. Wanted: a request to cancel the trade at {prices[-1]}."
    percent = (prices[-1] / me.attempt.settlement - 1) * 100
    return f"{prices[-1]} is {int(percent)}."


def otr(me, slip):
    told = me.facts
    me.deal("Ask", told.quantity)
    if not slip:
        me.on_order("cancel")
        me.until(lambda: not me.screen.desk.live_orders())
    me.carry_on()
    if slip:
        return f"You left an order working: buy {told.quantity} MW of {told.contract}"
    assert ("borrows" in me.coach.task.text()) == (me.market.status.rules == "2019")
    return "the limit of 1,000"


def hedge(me, slip):
    told = me.facts
    for contract, quantity in (
        (told.quarter, told.base),
        (told.contract, told.raised if slip else told.extra),
        (told.peak_quarter, told.peak),
    ):
        me.deal("Ask", quantity, contract=contract)
    me.carry_on()
    if slip:
        return f"From {formats.day(told.month_first)} you hold {told.base + told.raised} MW of base"
    return f"{sum(each.quantity * each.hours for each in me.market.fills):,} MWh"


def cascade(me, slip):
    told = me.facts
    me.deal("Ask", told.quantity, contract=told.year)
    me.carry_on()
    me.next_step()
    parts = [each for each in me.market.positions if each.net]
    assert [each.period for each in parts] == ["month"] * 3 + ["quarter"] * 3
    (shut,) = (e.contract for e in parts if (e.first_day, e.last_day) == (told.first, told.last))
    me.deal("Ask" if slip else "Bid", told.quantity, contract=shut)
    me.carry_on()
    if slip:
        return f"In {shut} you ended with {2 * told.quantity} MW long. Wanted: 0 MW."
    return f"the same {sum(each.hours for each in parts):,} hours"


def market_maker(me, slip):
    told = me.facts
    for side, price in (("buy", told.bid), ("sell", told.bid + told.spread)):
        me.order(side, told.quantity, price)
        me.no_ticket()
    me.carry_on()
    me.next_step()
    if not slip:
        me.change("sell", quantity=told.quantity)
    me.carry_on()
    return f"sell order showed {told.quantity // 2} MW" if slip else "2 times the usual"


def _open(me, menu, entry):
    me.choose(me.window.menus[menu], tr(entry).replace("&", ""))


def _send(me, form):
    me.press(form.send_button)
    me.until(lambda: not me.open_windows(type(form)))


def calendar_spread(me, slip):
    told, buys = me.facts, " to rise " in me.coach.task.text()
    _open(me, "view", "Spreads")
    table = me.screen.part(SpreadsPage).table
    me.painted()
    row = [each.pair[:2] for each in table.records].index((told.first, told.second))
    table.scrollTo(table.model().index(row, 0))
    me.click_cell(table, row, "Ask" if buys != slip else "Bid")
    ticket = me.shown(SpreadTicket)
    me.type(ticket.quantity, str(told.quantity))
    _send(me, ticket)
    me.carry_on()
    if slip:
        got, wanted = ("short", "long") if buys else ("long", "short")
        size = f"{told.quantity} MW"
        return f"In {told.first} you ended with {size} {got}. Wanted: {size} {wanted}."
    return "both trade, or neither" if me.market.status.rules == "2019" else "are two orders"


def hedge_load(me, slip):
    told = me.facts
    _open(me, "orders", "&Hedge book")
    me.press(me.screen.part(HedgeBookPage).add)
    form = me.shown(ExposureForm)
    form.first.setCurrentText(formats.month(told.first))
    typed = {"name": "Mill", "price": told.price, "count": 3}
    for name, text in {**typed, "peak": told.peak, "off_peak": told.off_peak}.items():
        me.type(getattr(form, name), str(text))
    _send(me, form)
    if me.attempt.guided:
        me.carry_on()
        me.next_step()
    me.deal("Ask", told.off_peak)
    me.deal("Ask", told.peak - (0 if slip else told.off_peak), contract=told.peak_quarter)
    me.carry_on()
    if slip:
        return f"{told.peak} MW of peak load, where the hedge needs {told.peak - told.off_peak} MW"
    return f"{sum(each.quantity * each.hours for each in me.market.fills):,} MWh"


def gas_nomination(me, slip):
    told, takes = me.facts, " must take " in me.coach.task.text()
    missing = (told.quantity if takes else -told.quantity) - me.market.positions[0].net
    me.deal("Ask" if missing > 0 else "Bid", abs(missing))
    me.carry_on()
    me.next_step()
    me.screen.reveal("delivery")
    panel = me.screen.panel("delivery")
    me.until(lambda: told.quantity in (abs(each.quantity) for each in panel.gas.records))
    me.press(panel.nominate)
    form = me.shown(Form)
    if slip:
        QTest.keyClick(form.fields[tr("Direction")], Qt.Key.Key_Down if takes else Qt.Key.Key_Up)
    _send(me, form)
    me.carry_on()
    me.verdict()
    assert any(each.kind == "nomination_mismatch" for each in me.market.notices) == slip
    if slip:
        return f"you nominated: {'deliver' if takes else 'take'} {told.quantity} MW. Wanted"
    return f"{told.quantity * me.market.positions[0].hours:,} MWh"


def margin_call(me, slip):
    call = me.market.balance().call
    me.carry_on()
    me.next_step()
    balance, net = me.market.balance(), me.market.positions[0].net
    needed = ceil(balance.call / balance.initial_margin * abs(net))
    me.deal("Bid" if net > 0 else "Ask", needed - 1 if slip else needed)
    assert bool(me.market.balance().call) == slip
    me.carry_on()
    if slip:
        return f"is {me.market.balance().call:,} EUR above the collateral"
    return f"= {call:,} EUR. After the deposit {balance.call:,} remained"


def position_report(me, slip):
    told = me.facts
    _open(me, "reports", "&Position report…")
    window = me.shown(PositionWindow)
    me.until(lambda: window.lines.records)
    me.pick(window.lines, contract=told.contract)
    me.press(window.change)
    form = me.shown(Form)
    me.type(form.fields["MW"], str(told.part))
    _send(me, form)
    me.until(lambda: len(window.lines.records) == 3)
    if me.attempt.guided:
        me.carry_on()
        me.next_step()
    is_long = " MW long in an OTC" in me.coach.task.text()
    me.press(window.add)
    form = me.shown(Form)
    form.fields[tr("Contract")].setCurrentText(told.outside)
    form.fields[tr("Side")].setCurrentIndex(0 if is_long else 1)
    form.fields[tr("Venue")].setCurrentIndex(1 if slip else 0)
    me.type(form.fields["MW"], str(told.otc_quantity))
    _send(me, form)
    me.carry_on()
    return f"For {told.outside} (venue XOFF" if slip else "submits an unamended draft as it is"


def admission(me, slip):
    told = me.facts
    _open(me, "member", "&Standing and requests…")
    window = me.shown(StandingWindow)
    docket = window.docket
    me.until(docket.new.isEnabled)
    me.choose(docket.kinds, tr("Admission"))
    form = me.shown(ProcedureForm)
    segments = form.parts["segments"].widget
    segments.setCurrentIndex(segments.findData(me.market.contracts[told.contract].segment))
    ticks = form.parts["papers"].widget.ticks
    late = next(e for e in ("clearing", "fgsz", "algorithms") if word(f"{e}_paper") == told.late)
    for name, box in ticks.items():
        if slip or name != late:
            box.click()
    _send(me, form)
    me.carry_on()
    if slip:
        return "which your firm did not have yet"
    me.next_step()
    me.until(lambda: docket.buttons["extend"].isVisible())
    me.press(docket.buttons["supply"])
    form = me.shown(ProcedureForm)
    form.parts["papers"].widget.ticks[late].click()
    _send(me, form)
    me.carry_on()
    me.next_step()
    window.close()
    me.deal("Ask", told.quantity)
    return "within 15 calendar days"
