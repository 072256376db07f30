import asyncio
import re
from datetime import datetime
from decimal import Decimal

import pytest
from qtpy.QtCore import Qt

from hudex_desktop.conformance import run as runs
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.conformance.example import TradingSystem
from hudex_desktop.conformance.steps import Pace
from hudex_desktop.conformance.verdict import has_passed, mandatory
from hudex_desktop.ui.conformance import testing
from hudex_desktop.ui.conformance.checklist import Checklist
from hudex_desktop.ui.conformance.prompter import Prompter
from hudex_desktop.ui.conformance.questionnaire import QuestionnaireDialog
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.limits.panel import LimitsPanel
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.cancellation import CancellationDialog
from hudex_desktop.ui.trading.tickets.order_ticket import ChangeTicket, OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.widgets.dialogs import Message
from tests.ui.seat import Seat


class Person(Seat):
    """Reads each instruction, and carries it out with the widgets alone."""

    def __init__(self, seat):
        self.qtbot, self.shell, self.window = seat.qtbot, seat.shell, seat.window
        self.prompter = seat.shown(Prompter)
        self.referee = self.prompter.checklist.referee
        self.until(lambda: self.prompter.client and hasattr(self.prompter.training, "workspace"))

    @property
    def screen(self):
        return self.prompter.training.workspace

    def follow_instructions(self):
        prompter, done = self.prompter, 0
        self.press(prompter.go_on)
        while True:
            self.until(lambda: self.is_told_more_than(done) or not prompter.checklist.is_running)  # noqa: B023
            if not prompter.checklist.is_running:
                return
            done, task = prompter.step, prompter.task
            assert prompter.text.isVisible()
            if task.key == "ask_best_bid":
                assert prompter.training.focusWidget() is prompter.typed
            if task.key == "ask_hours":
                assert "Point at the contract" in prompter.remark.text()
            if task.key.startswith("ask_"):
                self.answer(str(getattr(self, task.key)(**task.facts)))
            elif task.key not in ("reconnect", "restart"):
                getattr(self, task.key)(**task.facts)

    def is_told_more_than(self, done):
        """And the screen shows all that came before the instruction."""
        desk, step = self.screen.desk, self.prompter.step
        is_current = desk.trader is self.prompter.client and desk.trader.connected
        heard = str(step) in [each.facts.get("step") for each in desk.market.notices]
        is_painted = not desk._frame.kinds or desk._frame.kinds <= {type(desk.market.clock)}
        return self.prompter.task and step > done and is_current and heard and is_painted

    def answer(self, text):
        prompter = self.prompter
        if prompter.choices.isVisible():
            prompter.choices.setCurrentIndex(prompter.choices.findData(text))
        else:
            self.type(prompter.typed, text)
        self.press(prompter.answer)

    def log_on(self, cancel_on_disconnect):
        self.prompter.cancels.setChecked(cancel_on_disconnect == "true")
        self.press(self.prompter.log_on)

    def log_on_twice(self):
        prompter, step = self.prompter, self.prompter.step
        self.press(prompter.twice)
        self.until(lambda: prompter.step > step and "already logged in" in prompter.remark.text())

    def fill_in(self, contract, side, price, quantity, **rest):
        self.press_tool("New order")
        ticket = self.shown(OrderTicket)
        ticket.contract.setCurrentText(contract)
        self.press(ticket.sides[side])
        for name in {"type", "validity", "purpose"} & set(rest):
            box = ticket.mifid.purpose if name == "purpose" else getattr(ticket, name)
            box.setCurrentIndex(box.findData(rest[name]))
        boxes = {"price": ticket.price, "quantity": ticket.quantity, "visible": ticket.visible}
        for name, box in {**boxes, **ticket.mifid.texts}.items():
            if text := {"price": price, "quantity": quantity, **rest}.get(name):
                self.type(box, text)
        if "until" in rest:
            ticket.until.show_moment(datetime.fromisoformat(rest["until"]))
        ticket.withheld.setChecked("withheld" in rest)
        ticket.mifid.liquidity.setChecked("liquidity_provision" in rest)
        self.press(ticket.send_button)
        return ticket

    def submit(self, **facts):
        ticket = self.fill_in(**facts)
        self.until(lambda: ticket not in self.open_windows(OrderTicket))

    def submit_when_allowed(self, **facts):
        self.until(lambda: not self.screen.part(Banners).halt.isVisible())
        self.until(
            lambda: len(set(re.findall(r"\d+", self.screen.panel("otr").throttle.text()))) > 1
        )
        self.submit(**facts)

    def submit_wrong(self, **facts):
        ticket = self.fill_in(**facts)
        self.until(lambda: ticket.refusal.text() or self.open_windows(PriceWarning))
        self.problem = ticket.refusal.text() or "far"
        for warning in self.open_windows(PriceWarning):
            self.press(warning.go_back)
        self.until(lambda: ticket.close() and not ticket.isVisible())

    def submit_and_confirm(self, **facts):
        self.fill_in(**facts)
        self.press(self.shown(PriceWarning).confirm)

    def order_row(self, order_id):
        table = self.screen.panel("orders").table
        self.screen.reveal("orders")
        place = [row["Order"] for row in table.texts()].index(order_id)
        table.selectRow(place)
        return table.texts()[place]

    def press_for(self, order_id, name):
        self.order_row(order_id)
        self.press(self.screen.panel("orders").buttons[name])

    def modify(self, order_id, **change):
        self.press_for(order_id, "change")
        ticket = self.shown(ChangeTicket)
        for name, text in change.items():
            self.type(getattr(ticket, name), text)
        self.press(ticket.send_button)
        self.until(lambda: ticket not in self.open_windows(ChangeTicket) or ticket.refusal.text())
        return ticket

    def reduce(self, order_id, total):
        ticket = self.modify(order_id, quantity=total)
        self.until(lambda: self.ask_filled(order_id) not in ("", "0"))
        self.type(ticket.quantity, str(int(total) - int(self.ask_filled(order_id))))
        self.press(ticket.send_button)

    def withhold(self, order_id):
        self.press_for(order_id, "withhold")

    def firm(self, order_id):
        self.press_for(order_id, "firm")

    def cancel(self, order_id):
        self.press_for(order_id, "cancel")

    def cancel_all(self):
        self.press_tool("Cancel all")
        self.shown(Message).accept()

    def cancel_trade(self, trade):
        table = self.screen.panel("trades")
        self.screen.docking.reveal(table)
        table.selectRow([row["Trade"] for row in table.texts()].index(trade))
        self.qtbot.keyClick(table, Qt.Key.Key_Delete)
        self.press(self.shown(CancellationDialog).send_button)

    def answer_cancellation(self, trade, agree):
        self.press(self.screen.part(Banners).consent.buttons[agree == "false"])

    def set_limits(self, trader, max_quantity):
        self.choose(self.prompter.training.menuBar().actions()[0].menu(), "My member's")
        panel = self.shown(LimitsPanel)
        self.until(panel.isEnabled)
        panel.traders.selectRow([each.user.name for each in panel.traders.records].index(trader))
        self.press(panel.edit_trader)
        form = self.shown(Form)
        self.type(form.fields["Largest order, MW"], max_quantity)
        self.press(form.send_button)

    def take(self, contract, quantity, after):
        self.until(lambda: self.market.clock.now >= datetime.fromisoformat(after))
        self.until(lambda: self.is_told_more_than(0) and self.screen.part(TradingBar).isEnabled())
        self.submit(
            contract=contract, side="buy", price=self.text(contract, "Ask"), quantity=quantity
        )

    def follow(self, contract, quantity, limit):
        step, order_id = self.prompter.step, None
        while self.prompter.step == step:
            bids = [each for each in self.market.bids(contract) if each.quantity > 1]
            price = str(bids[0].price - self.market.status.price_step)
            if order_id is None:
                self.submit(contract=contract, side="buy", price=price, quantity=quantity)
                order_id = str(max(self.market.orders))
            elif self.order_row(order_id)["Price"] != price:
                self.modify(order_id, price=price)
            self.qtbot.wait(700)

    def quote(self, contract, quantity, spread):
        step, own = self.prompter.step, {}
        while self.prompter.step == step:
            live = {side: self.market.orders[number] for side, number in own.items()}
            entries = {each.entry for each in live.values()}
            low, high = (
                next((each.price for each in book(contract) if each.entry not in entries), None)
                for book in (self.market.bids, self.market.asks)
            )
            if low is None or high is None:
                return
            bid = round((low + high - Decimal(spread)) / 2, 2)
            for side, price in (("sell", bid + Decimal(spread)), ("buy", bid)):
                terms = {"price": str(price), "quantity": quantity}
                if side not in live or not live[side].live:
                    self.submit(contract=contract, side=side, liquidity_provision="true", **terms)
                    own[side] = max(self.market.orders)
                elif (live[side].price, live[side].remaining) != (price, int(quantity)):
                    self.modify(str(own[side]), **terms)
                else:
                    continue
                break
            self.qtbot.wait(400)

    def ask_best_bid(self, contract):
        return self.text(contract, "Bid")

    def ask_best_ask_quantity(self, contract):
        _, index = self.cell(contract, "Ask")
        return index.sibling(index.row(), index.column() + 1).data()

    def ask_last_price(self, contract):
        return self.text(contract, "Last")

    def ask_settlement(self, contract):
        return self.text(contract, "Settle")

    def hint(self, contract, pattern):
        return re.search(pattern, self.cell(contract, "Last")[1].data(Qt.ItemDataRole.ToolTipRole))[
            1
        ]

    def ask_hours(self, contract):
        return self.hint(contract, r"([\d,]+) MWh").replace(",", "")

    def ask_last_trading_day(self, contract):
        return datetime.strptime(self.hint(contract, r"trading day: (.*)"), "%a %d %b %Y").date()

    def ask_state(self, order_id, choices):
        return self.order_row(order_id)["State"].split()[0].lower()

    def ask_remaining(self, order_id):
        return self.order_row(order_id)["Left, MW"]

    def ask_filled(self, order_id):
        return self.order_row(order_id)["Traded"]

    def ask_live_orders(self):
        states = [row["State"] for row in self.screen.panel("orders").table.texts()]
        return sum(each.startswith(("Firm", "Withheld")) for each in states)

    def ask_position(self, contract):
        panel = self.screen.panel("positions")
        self.screen.docking.reveal(panel)
        return sum(
            int(row["Net MW"].replace("−", "-"))
            for row in panel.table.texts()
            if row["Contract"] == contract
        )

    def ask_problem(self, choices):
        signs = ("far", "settlement price", "whole number", "own member", "allows you")
        return next(code for code, sign in zip(choices.split(","), signs) if sign in self.problem)


def start(seat, subject="hand", resume=False):
    seat.choose(seat.shell.menus["training"], "Acceptance")
    dialog = seat.shown(QuestionnaireDialog)
    dialog.subject.setCurrentIndex(dialog.subject.findData(subject))
    dialog.runs.setCurrentIndex(int(resume))
    if not resume:
        seat.press(dialog.start)
        assert "Name the member" in dialog.refusal.text()
        for box in (dialog.member, dialog.system, dialog.version):
            seat.type(box, "<b>x")
        for name in ("clients", "market_making"):
            dialog.traits[name].setChecked(True)
    seat.press(dialog.start)


@pytest.mark.slow
def test_a_person_passes_the_whole_test_with_the_real_widgets(bare_seat, monkeypatch, tmp_path):
    monkeypatch.setattr(testing, "BY_HAND", Pace(patience=None, hold=0.5))
    start(bare_seat)
    person = Person(bare_seat)
    prompter = person.prompter
    person.press(prompter.go_on)
    person.until(prompter.log_on.isVisible)
    person.log_on("true")
    person.until(prompter.go_on.isVisible)
    assert (prompter.go_on.text(), "the other choice" in prompter.remark.text()) == ("Try again", 1)
    prompter.training.close()
    person.until(lambda: not bare_seat.shell.tasks and not bare_seat.window.findChild(Checklist))

    start(bare_seat, resume=True)
    person = Person(bare_seat)
    person.follow_instructions()
    assert has_passed(person.referee.run), person.prompter.remark.text()
    stored = runs.load(person.referee.path)
    assert (len(stored.results), stored.results["logon"].attempt) == (len(mandatory(stored)), 2)
    person.press(person.prompter.show_list)
    person.press(person.shown(Checklist).save)
    person.pick_file(tmp_path / "record.pdf")
    person.until((tmp_path / "record.pdf").exists)


def test_the_checklist_follows_a_program_live(bare_seat, monkeypatch):
    seat, listening = bare_seat, testing.Listening
    monkeypatch.setattr(testing, "Listening", lambda port=0: listening(port=0))
    start(seat, "program")
    checklist = seat.shown(Checklist)
    login = checklist.referee.bench.login
    assert login.password in checklist.login.text()
    checklist.table.selectRow(list(CASES).index("iceberg"))
    seat.press(checklist.run_chosen)
    system = asyncio.ensure_future(TradingSystem(*login).run())
    seat.until(lambda: "Passed" in [row["Result"] for row in checklist.table.texts()])
    assert "SubmitOrder" in checklist.details.toPlainText()
    system.cancel()
    seat.until(lambda: system.done() and checklist.run_all.isEnabled())
    seat.press(checklist.run_all)
    seat.press(checklist.stop)
    seat.until(checklist.run_all.isEnabled)
    assert list(checklist.referee.run.results) == ["iceberg"]
