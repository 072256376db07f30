"""Random flows of every order feature at once, against the twin, the journal and the clients."""

import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from hudex_desktop.client import Market
from hudex_engine.api import commands
from hudex_engine.model.prices import euros
from hudex_engine.model.vocabulary import opposite
from hudex_engine.store.journal import Journal
from hudex_engine.store.snapshots import Snapshot
from tests.engine.core.naive_twin import Entry, Twin, deal_spread
from tests.support import Floor, at, encoded, order

CONTRACT, OTHER_LEG = "BL YR-23", "BL YR-24"
MEMBERS = {"alfa1": "ALFA", "alfa2": "ALFA", "beta1": "BETA", "gamma1": "GAMMA"}
USERS = st.sampled_from(sorted(MEMBERS))
PRICES = st.integers(7000, 7003)
QUANTITIES = st.integers(1, 12)
has_orders = precondition(lambda flow: flow.twin.live)


class Flow(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.floor, self.twin, self.other_leg = Floor(), Twin(), Twin()
        self.floor.operate(commands.SetSpreads(on=True))
        self.folder = tempfile.TemporaryDirectory()
        gateway = self.floor.gateway
        self.path = Path(self.folder.name) / "flow.hudex"
        self.journal = Journal.create(self.path, gateway.collect().events, self.floor.state.now)
        gateway.subscribe(gateway.log_in("maker1"))
        self.screen = Market()
        self.snapshot_next = False

    def teardown(self):
        try:
            self.journal.append(self.floor.gateway.collect().events, self.floor.state.now)
            recovered = self.journal.recover()
            assert encoded(recovered.state) == encoded(self.floor.state)
            assert list(recovered.index.books[CONTRACT]) == list(self.book())
        finally:
            self.journal.close()
            self.folder.cleanup()

    def book(self):
        return self.floor.ledger.index.books[CONTRACT]

    def pick(self, data):
        return self.twin.live[data.draw(st.sampled_from(sorted(self.twin.live)))]

    def expect(self, reply, accepted):
        assert reply.codes == ([] if accepted else ["self_trade"])

    @rule(
        user=USERS,
        side=st.sampled_from(["buy", "sell"]),
        price=PRICES,
        quantity=QUANTITIES,
        kind=st.sampled_from(["firm", "iceberg", "iceberg", "fill_and_kill", "withheld", "hidden"]),
        visible=st.integers(1, 4),
        validity=st.sampled_from(["day", "gtc", "gtd", "session"]),
        repeats=st.integers(1, 3),
    )
    def submit(self, user, side, price, quantity, kind, visible, validity, repeats):
        withheld = kind in ("withheld", "hidden")
        kind = {"withheld": "firm", "hidden": "iceberg"}.get(kind, kind)
        visible = min(visible, quantity) if kind == "iceberg" else None
        now = self.floor.state.now
        until = now + timedelta(seconds=30) if validity == "gtd" else None
        close = at(f"{now.date()}T17:00")
        expires_at = {"gtd": until, "gtc": at("2022-12-28T17:00")}.get(validity, close)
        fields = {"visible": visible, "withheld": withheld, "validity": validity, "until": until}
        for _ in range(repeats):
            number = self.floor.state.last_order_id + 1
            terms = (side, price, quantity, kind, visible, expires_at)
            entry = Entry(number, user, MEMBERS[user], *terms)
            command = order(side, quantity, euros(price), CONTRACT, type=kind, **fields)
            if withheld:
                self.twin.live[number] = entry
            self.expect(self.floor.send(user, command), withheld or self.twin.send(entry))

    @has_orders
    @rule(
        user=USERS,
        side=st.sampled_from(["buy", "sell"]),
        limit=st.integers(-3, 3),
        quantity=QUANTITIES,
        book=st.lists(st.tuples(USERS, PRICES, QUANTITIES, st.integers(1, 4)), max_size=3),
    )
    def spread(self, user, side, limit, quantity, book):
        """The other leg's book is made for this deal, and cleared after it."""
        floor, state, sides = self.floor, self.floor.state, (side, opposite(side))
        for owner, price, size, visible in book:
            terms = side, price, size, "iceberg", min(visible, size), None
            self.other_leg.send(Entry(state.last_order_id + 1, owner, MEMBERS[owner], *terms))
            fields = {"type": "iceberg", "visible": min(visible, size)}
            floor.do(owner, order(side, size, euros(price), OTHER_LEG, **fields))
        entries = [
            Entry(number, user, MEMBERS[user], each, 0, quantity, "fill_and_kill", None, None)
            for number, each in enumerate(sides, state.last_order_id + 1)
        ]
        asked = {"side": side, "price": euros(limit), "quantity": quantity}
        before = state.last_trade
        reply = floor.send(user, commands.DealSpread(first=CONTRACT, second=OTHER_LEG, **asked))
        self.expect(reply, deal_spread([self.twin, self.other_leg], entries, limit))
        assert reply.ok or state.last_trade == before
        first, second = reply.fills[::2], reply.fills[1::2]
        assert [(CONTRACT, OTHER_LEG, each.quantity) for each in first] == [
            (one.contract, other.contract, other.quantity) for one, other in zip(first, second)
        ]
        while self.other_leg.live:
            _, entry = self.other_leg.live.popitem()
            floor.do(entry.user, commands.CancelOrder(order_id=entry.id))

    @has_orders
    @rule(data=st.data(), price=st.none() | PRICES, quantity=st.none() | QUANTITIES)
    def modify(self, data, price, quantity):
        entry = self.pick(data)
        command = commands.ModifyOrder(
            order_id=entry.id, price=price and euros(price), quantity=quantity
        )
        new = replace(entry, price=price or entry.price, remaining=quantity or entry.remaining)
        stays = not entry.firm or (new.price == entry.price and new.remaining <= entry.remaining)
        if stays:
            self.twin.live[entry.id] = replace(new, shown=min(new.shown, new.remaining))
        self.expect(self.floor.send(entry.user, command), stays or self.twin.send(new))

    @has_orders
    @rule(data=st.data())
    def withhold_or_firm(self, data):
        entry = self.pick(data)
        if entry.firm:
            entry.firm = False
            self.floor.do(entry.user, commands.WithholdOrder(order_id=entry.id))
        else:
            reply = self.floor.send(entry.user, commands.FirmOrder(order_id=entry.id))
            self.expect(reply, self.twin.send(entry))

    @has_orders
    @rule(data=st.data())
    def cancel(self, data):
        entry = self.twin.live.pop(self.pick(data).id)
        self.floor.do(entry.user, commands.CancelOrder(order_id=entry.id))

    @has_orders
    @rule(user=USERS, what=st.sampled_from(["kill", "disconnect", "halt", "snapshot"]))
    def interrupt(self, user, what):
        if what == "kill":
            self.floor.do(user, commands.CancelAllOrders())
            self.keep(lambda entry: entry.member != MEMBERS[user])
        elif what == "snapshot":
            self.snapshot_next = True
        else:
            if what == "halt":
                self.floor.operate(commands.HaltTrading(contract=CONTRACT))
                self.floor.operate(commands.ResumeTrading(contract=CONTRACT))
            else:
                self.floor.gateway.log_out(user)
            for entry in self.twin.live.values():
                entry.firm = entry.firm and what != "halt" and entry.user != user

    @has_orders
    @rule(seconds=st.sampled_from([1, 15, 30, 7 * 86_400]))
    def wait(self, seconds):
        target = self.floor.state.now + timedelta(seconds=seconds)
        if target < at("2021-10-01T00:00"):
            self.floor.exchange.schedule.advance(target)
            self.keep(lambda entry: entry.expires_at > target)

    def keep(self, wanted):
        self.twin.live = {number: each for number, each in self.twin.live.items() if wanted(each)}

    @invariant()
    def queues_and_trades_equal_the_twins(self):
        for side in ("buy", "sell"):
            queue = [(each.id, each.price, each.shown) for each in self.book().side(side)]
            assert queue == [(each.id, each.price, each.shown) for each in self.twin.queue(side)]
        trades = {CONTRACT: [], OTHER_LEG: []}
        for trade in self.floor.state.trades.values():
            parties = (trade.seller, trade.buyer)[:: 1 if trade.aggressor == "buy" else -1]
            orders = (each.order_id for each in parties)
            trades[trade.contract].append((trade.price, trade.quantity, *orders))
        assert trades == {CONTRACT: self.twin.trades, OTHER_LEG: self.other_leg.trades}

    @invariant()
    def never_crossed_and_no_self_trade(self):
        bid, ask = self.book().bids.best(), self.book().asks.best()
        assert not (bid and ask) or bid.price < ask.price
        assert all(
            each.buyer.member != each.seller.member for each in self.floor.state.trades.values()
        )

    @invariant()
    def quantity_is_conserved(self):
        state = self.floor.state
        assert {number: each.remaining for number, each in state.orders.items()} == {
            number: each.remaining for number, each in self.twin.live.items()
        }
        ended = [each for member in state.members.values() for each in member.ended_orders]
        filled = sum(each.filled for each in (*state.orders.values(), *ended))
        assert filled == 2 * sum(each.quantity for each in state.trades.values())
        assert sum(self.floor.net(member, CONTRACT) for member in state.members) == 0

    @invariant()
    def a_watcher_sees_the_book(self):
        state, outgoing = self.floor.state, self.floor.gateway.collect()
        group = self.journal.append(outgoing.events, state.now)
        if self.snapshot_next:
            self.journal.add_snapshot(group, Snapshot(state).packed())
        self.snapshot_next = False
        for _, updates in outgoing.deliveries:
            self.screen._apply_all(updates)
        seen = [*self.screen.bids(CONTRACT), *self.screen.asks(CONTRACT)]
        assert [(each.price, each.quantity) for each in seen] == [
            (euros(each.price), each.shown) for each in self.book()
        ]


TestFlow = Flow.TestCase
# At most 30 steps of 4 messages among 3 members, which stays under the throttle.
TestFlow.settings = settings(max_examples=150, stateful_step_count=30, deadline=None)
