"""A learner's or a presenter's hands on the stage's window."""

from types import SimpleNamespace

from qtpy.QtCore import Qt
from qtpy.QtTest import QTest

from hudex_desktop.i18n import tr
from hudex_desktop.training.drills import attempt
from hudex_desktop.training.drills.catalogue import drills
from hudex_desktop.training.drills.crowd import let_pass
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.training.coach import Coach
from hudex_desktop.ui.training.window import TrainingWindow
from tests.ui.seat import LEFT, PLAIN, Seat


class StageSeat(Seat):
    def __init__(self, seat, entry):
        """Opens the stage from this entry of the Training menu."""
        self.qtbot, self.shell = seat.qtbot, seat.shell
        seat.choose(seat.shell.menus["training"], tr(entry).replace("&", ""))
        self.window = seat.shown(TrainingWindow)

    @property
    def screen(self):
        return self.window.workspace


class Learner(StageSeat):
    def __init__(self, seat):
        super().__init__(seat, "&Drills…")
        self.coach = self.window.findChild(Coach)

    def begin(self, key, *, guided=True, seed=1):
        self.coach.dice.seed(seed)
        place = [each.key for each in drills()].index(key)
        self.choose(self.coach.menus[guided], f"{place + 1}. ")
        self.step(1)
        assert (self.attempt.drill.key, self.attempt.guided) == (key, guided)

    @property
    def attempt(self):
        return self.coach.attempt

    @property
    def facts(self):
        return SimpleNamespace(**self.attempt.facts)

    def step(self, number):
        """Waits for the step. Guided, it reads all the hints; otherwise it lets the market move."""
        coach = self.coach
        self._steps = number
        self.until(lambda: self.ended or (self.attempt and self.attempt.steps_begun == number))
        assert not self.ended, coach.task.text()
        if self.attempt.guided:
            for count in range(1, len(self.attempt.step.hints) + 1):
                self.press(coach.hint)
                assert len(coach.advice.text().splitlines()) == count
        else:
            assert (coach.state.text(), coach.hint.isVisible()) == (tr("Goal only"), False)
            if not self.attempt.step.is_watched:
                self.let_the_market_move()

    def next_step(self):
        self.step(self._steps + 1)

    def let_the_market_move(self):
        operator = self.attempt.operator

        def newest():
            return max(operator.market.orders)

        before = newest()
        self.run(let_pass(operator, seconds=attempt.MOVE_SECONDS * operator.market.clock.speed))
        if operator.market.status.segments["power"].phase == "open":
            self.until(lambda: newest() > before)

    @property
    def ended(self):
        return self.coach.footnote.isVisible()

    def verdict(self):
        self.until(lambda: self.ended)
        return self.coach.state.text(), self.coach.task.text()

    def carry_on(self):
        if self.attempt.guided or not self.attempt.step.is_watched:
            self.press(self.coach.carry_on)
        else:
            assert not self.coach.carry_on.isVisible()
            operator = self.attempt.operator
            self.run(let_pass(operator, seconds=attempt.MOVE_SECONDS))

    def painted(self):
        """Waits until the screen has caught up with the exchange."""
        self.until(lambda: not self.screen.desk._frame.kinds)

    def fill_in(self, ticket, **fields):
        for name, value in fields.items():
            field = getattr(ticket, name)
            if name == "type":
                field.setCurrentIndex(field.findData(value))
            else:
                self.type(field, str(value))
        self.press(ticket.send_button)
        return ticket

    def order(self, side, quantity, price, **fields):
        """By the toolbar's ticket, in the drill's contract."""
        self.press_tool(tr("&New order…").replace("&", "").rstrip("…"))
        ticket = self.shown(OrderTicket)
        ticket.contract.setCurrentText(self.attempt.contract)
        self.press(ticket.sides[side])
        return self.fill_in(ticket, price=price, quantity=quantity, **fields)

    def deal(self, title, quantity=None, level=0, contract=None):
        contract = contract or self.attempt.contract
        self.painted()
        self.window.cell(contract, tr(title))
        self.click(contract, title, level)
        self.fill_in(self.shown(DealTicket), **({"quantity": quantity} if quantity else {}))
        self.no_ticket()

    def no_ticket(self):
        self.until(lambda: not self.open_windows(DealTicket) and not self.open_windows(OrderTicket))

    def pick(self, table, **wanted):
        self.painted()
        row = next(
            number
            for number, record in enumerate(table.records)
            if all(getattr(record, name) == value for name, value in wanted.items())
        )
        index = table.model().index(row, 1)
        table.scrollTo(index)
        QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualRect(index).center())
        return index

    def on_order(self, button, **wanted):
        self.pick(self.screen.panel("orders").table, **wanted)
        self.press(self.screen.panel("orders").buttons[button])

    def change(self, side, **fields):
        self.pick(self.screen.panel("orders").table, side=side)
        QTest.keyClick(self.screen.panel("orders").table, Qt.Key.Key_Return)
        self.fill_in(self.shown(OrderTicket), **fields)
        self.no_ticket()

    def press_banner(self, name):
        banner = getattr(self.screen.part(Banners), name)
        self.until(banner.isVisible)
        self.press(banner.buttons[0])
