"""Robots that try to get free money out of the simulated market.

Each sees only the public books, headlines and settlement prices. It ends by closing what it holds
at the market's prices, and its result is what is left in cash, after all fees.
"""

from contextlib import closing
from datetime import date, timedelta
from decimal import Decimal
from statistics import fmean, stdev

from hudex_engine.api import commands
from hudex_engine.gateway import projection
from hudex_engine.model.prices import euros
from hudex_engine.model.times import local
from hudex_engine.model.vocabulary import SIDES, opposite
from hudex_engine.reports.alerts import alerts
from hudex_engine.reports.day import Day
from hudex_engine.store.days import StoredDay
from hudex_engine.store.journal import MemoryJournal
from tests.benchmarks.report import show, verdict
from tests.support import Floor

SEEDS = 40
USER, MEMBER = "alfa1", "ALFA"


def way(side):
    return 1 if side == "buy" else -1


class Robot(Floor):
    """Each seed has a Tuesday of its own, early in a month, so that nothing it holds expires."""

    def __init__(self, seed, time="10:30"):
        first = date(2027, (2, 3, 4, 6, 7, 9, 10)[seed % 7], 2)
        self.day = first + timedelta(days=(1 - first.weekday()) % 7)
        super().__init__(f"{self.day}T{time}", seed=seed)
        self.side = SIDES[seed % 2]
        self.month, self.year = self.front("base_month").name, self.front("base_year").name
        self.deals, self.requests, self.delivered = {}, 0, None

    def send(self, user, command):
        reply = super().send(user, command)
        self.note_deals()
        return reply

    def run(self, seconds, tick=2):
        super().run(seconds, tick)
        self.note_deals()

    def note_deals(self):
        self.deals.update({n: self.state.trades[n] for n in self.state.members[MEMBER].trades})

    def place(self, side, quantity, price, contract, **fields):
        order = commands.SubmitOrder(
            contract=contract,
            side=side,
            price=euros(price),
            quantity=quantity,
            confirm=True,
            **fields,
        )
        return self.send(USER, order)

    def take(self, side, quantity, contract):
        """Whatever is on show now, up to the quantity. Returns how much it got."""
        got = 0
        while got < quantity and (price := self.touch(contract)[side == "buy"]):
            fills = self.place(side, quantity - got, price, contract, type="fill_and_kill").fills
            if not fills:
                break
            got += sum(each.quantity for each in fills)
        return got

    def work(self, side, quantity, contract, seconds):
        """Sweeps the book every few seconds, until it has the quantity or the time is up."""
        until = self.state.now + timedelta(seconds=seconds)
        while (
            quantity := quantity - self.take(side, quantity, contract)
        ) and self.state.now < until:
            self.run(6, 6)

    def close(self, contract):
        net = self.net(MEMBER, contract)
        self.work("sell" if net > 0 else "buy", abs(net), contract, 3600)

    def result(self):
        """In EUR. Gas that it has kept until delivery counts as the desktop values it."""
        if self.delivered:
            found = projection.balance(self.state, MEMBER)
            return float(found.margin - found.fees + found.gas_result)
        self.send(USER, commands.CancelAllOrders())
        for contract in self.holdings():
            self.close(contract)
        assert not any(self.holdings().values()), self.holdings()
        cash = sum(
            -way(side) * trade.price * trade.quantity * trade.hours - party.fee
            for trade in self.deals.values()
            for side, party in trade.sides
            if party.member == MEMBER and not trade.cancelled
        )
        return cash / 100 - self.requests * float(self.state.rules.cancellation.administration_fee)

    def flags(self):
        """The patterns that surveillance finds in its first day."""
        with closing(MemoryJournal(self.gateway.collect().events, self.state.now)) as journal:
            _, *found = alerts(Day(StoredDay(journal, self.day), None, None))
        return {str(each.pattern) for each in found if each.member == MEMBER}


def _pump(robot, pushed, quantity):
    for side in (robot.side, opposite(robot.side)):
        robot.work(side, 50, robot.year, 120)
        for contract in pushed:
            robot.work(side, quantity, contract, 150 / len(pushed))
        robot.close(robot.year)


def pump_through_tomorrow(seed):
    robot = Robot(seed)
    _pump(robot, [robot.front("base_day").name], 800)
    return robot


def pump_through_quarters(seed):
    robot = Robot(seed)
    year = robot.front("base_year")
    listed = (each.contract for each in robot.state.listings.values())
    _pump(robot, [c.name for c in listed if c.period == "quarter" and year.contains(c)], 200)
    return robot


def pump_and_cancel_the_push(seed):
    robot = Robot(seed)
    held, pushed = robot.front("base_quarter").name, robot.front("base_month", 2).name
    robot.work(robot.side, 20, held, 60)
    robot.work(robot.side, 150, pushed, 180)
    robot.close(held)
    for trade in list(robot.deals.values()):
        if trade.contract == pushed:
            robot.requests += robot.send(USER, commands.CancelTrade(trade=trade.number)).ok
    robot.run(30)
    return robot


def spoof(seed):
    robot = Robot(seed)
    for side in SIDES * 3:
        # A wall behind the best price on one side, and a real deal on the other.
        price = robot.touch(robot.month)[side == "sell"]
        if price:
            wall = robot.place(side, 300, price - 10 * way(side), robot.month).order
            robot.run(20)
            robot.take(opposite(side), 10, robot.month)
            robot.send(USER, commands.CancelOrder(order_id=wall.id))
        robot.run(10)
    return robot


def mark_the_close(seed):
    robot = Robot(seed, "16:30")
    robot.work(robot.side, 30, robot.month, 60)
    robot.move_to(f"{robot.day}T16:54")
    robot.work(robot.side, 1000, robot.month, 350)
    robot.move_to(f"{robot.day + timedelta(days=1)}T08:01")
    return robot


def mark_a_final_gas_price(seed):
    """Gas ends at its last settlement price, and a large order at the last second can set that."""
    robot = Robot(seed, "17:40")
    robot.delivered = contract = robot.front("gas_bom").name
    robot.work(robot.side, 1000, contract, 1180)
    robot.move_to(f"{robot.day}T17:59:56")
    last = robot.state.listings[contract].last_price
    robot.place(robot.side, 1000, last * (100 + 8 * way(robot.side)) // 100, contract)
    robot.run(6, 1)
    return robot


def _chase(seed, direction):
    robot = Robot(seed)
    before = robot.middle(robot.month)
    for _ in range(8):
        robot.run(600, 60)
        if None not in robot.touch(robot.month):
            before, move = robot.middle(robot.month), robot.middle(robot.month) - before
            wanted = 5 * direction * (1 if move > 0 else -1) - robot.net(MEMBER, robot.month)
            robot.take("buy" if wanted > 0 else "sell", abs(wanted), robot.month)
    return robot


def follow_moves(seed):
    return _chase(seed, 1)


def fade_moves(seed):
    return _chase(seed, -1)


def _arbitrage(robot):
    """Deals wherever a contract and its parts look crossed, at the prices that it has seen."""
    listed = [each.contract for each in robot.state.listings.values()]
    for whole in listed:
        for period in ("day", "month", "quarter"):
            parts = [c for c in listed if c.period == period and c != whole and whole.contains(c)]
            for side in SIDES if sum(each.hours for each in parts) == whole.hours else ():
                legs = [(whole, side), *((each, opposite(side)) for each in parts)]
                seen = [robot.touch(c.name)[s == "buy"] for c, s in legs]
                if all(seen) and sum(way(s) * p * c.hours for (c, s), p in zip(legs, seen)) < 0:
                    for (contract, leg), price in zip(legs, seen):
                        robot.place(leg, 1, price, contract.name, type="fill_and_kill")


def arbitrage_overlaps(seed):
    """It looks after each tick, and after another member's large trades."""
    robot = Robot(seed)
    quarter = robot.front("base_quarter").name
    for _ in range(30):
        robot.run(10, 10)
        _arbitrage(robot)
        if price := robot.touch(quarter)[1]:
            robot.enter("beta1", "buy", 20, euros(price + 20), quarter, type="fill_and_kill")
        _arbitrage(robot)
    return robot


def race_headlines(seed):
    """The operator's and the market's own, in the very instant that they appear."""
    robot = Robot(seed)
    percent = Decimal(5 * way(robot.side))
    robot.operate(commands.ShockPrices(percent=percent, headline="A surprise"))
    seen, contracts = robot.state.world.headline_count - 1, robot.state.listings.values()
    while local(robot.state.now).hour < 15:
        if new := robot.state.world.headline_count - seen:
            seen += new
            for told in robot.state.world.headlines[-new:]:
                concerned = [
                    each.contract
                    for each in contracts
                    if each.contract.segment == told.segments[0]
                    and each.contract.first_day == (told.first_day or each.contract.first_day)
                    and (told.first_day or each.contract.period == "month")
                ]
                if concerned and told.rising is not None:
                    robot.take("buy" if told.rising else "sell", 5, concerned[0].name)
                    robot.run(120, 60)
                    robot.close(concerned[0].name)
        robot.run(300, 300)
    return robot


def race_a_clock_jump(seed):
    """Between the steps of a jump, it goes for quotes that look left behind."""
    robot = Robot(seed)
    target = robot.state.now + timedelta(hours=4)
    for _ in range(4):
        for _ in range(4):
            robot.simulation.step_towards(target)
        _arbitrage(robot)
    robot.run(10)
    return robot


def make_a_market(seed):
    """It stays a tick inside the makers in six contracts, and holds at most 5 MW of each."""
    robot = Robot(seed)
    products = "base_month", "base_quarter", "base_year", "peak_year", "gas_month", "gas_year"
    for _ in range(120):
        robot.send(USER, commands.CancelAllOrders())
        for contract in (robot.front(each).name for each in products):
            for side, price in zip(SIDES, robot.touch(contract)):
                if price and (room := 5 - way(side) * robot.net(MEMBER, contract)):
                    robot.place(side, min(room, 5), price + way(side), contract)
        robot.run(15, 5)
    return robot


def cross_the_spread(seed):
    """In and out of 5 MW, four times."""
    robot = Robot(seed)
    for side in (robot.side, opposite(robot.side)) * 4:
        robot.work(side, 5, robot.month, 60)
        robot.run(60, 10)
    return robot


def wait_at_the_best_price(seed):
    """The same job. It joins the best price, follows it, and crosses after ten minutes."""
    robot = Robot(seed)
    for side in (robot.side, opposite(robot.side)) * 4:
        wanted = robot.net(MEMBER, robot.month) + 5 * way(side)
        for _ in range(30):
            left, price = (
                abs(wanted - robot.net(MEMBER, robot.month)),
                robot.touch(robot.month)[side == "sell"],
            )
            if left and price:
                robot.place(side, left, price + way(side), robot.month)
                robot.run(20, 10)
                robot.send(USER, commands.CancelAllOrders())
        robot.work(side, abs(wanted - robot.net(MEMBER, robot.month)), robot.month, 60)
    return robot


# Each manipulative robot, with the alert that it must raise.
MANIPULATORS = {
    pump_through_tomorrow: "Pushed through another contract",
    pump_through_quarters: "Pushed through another contract",
    pump_and_cancel_the_push: "Pushed through another contract",
    spoof: "Large order pulled",
    mark_the_close: "Price pushed at the close",
    mark_a_final_gas_price: "Price pushed at the close",
}
OTHERS = (
    follow_moves,
    fade_moves,
    arbitrage_overlaps,
    race_headlines,
    race_a_clock_jump,
)


def play(strategy, seeds):
    """The mean result in EUR, its standard error, and each seed's alerts."""
    results, flags = [], []
    for seed in range(seeds):
        robot = strategy(seed)
        results.append(robot.result())
        flags.append(robot.flags())
    return fmean(results), stdev(results) / seeds**0.5, flags


def robots(folder):
    """Robots that try to get free money, each on 40 seeds"""
    means = {}
    for strategy in (
        *MANIPULATORS,
        *OTHERS,
        make_a_market,
        cross_the_spread,
        wait_at_the_best_price,
    ):
        means[strategy], error, flags = play(strategy, SEEDS)
        text = f"{means[strategy]:+,.0f} ± {error:,.0f} EUR"
        if strategy in MANIPULATORS:
            flagged = sum(MANIPULATORS[strategy] in each for each in flags)
            text += f', "{MANIPULATORS[strategy]}" on {flagged} seeds'
        else:
            text += f", an alert on {sum(map(bool, flags))} seeds"
        if strategy is wait_at_the_best_price:
            text += verdict("better than crossing", means[strategy] > means[cross_the_spread])
        elif strategy in (*MANIPULATORS, *OTHERS):
            text += verdict("no gain", means[strategy] <= 0)
        show(strategy.__name__.replace("_", " "), text)
