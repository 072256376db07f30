"""Members' FIX engines. Each keeps its sequence numbers through every fault, and never resets."""

import asyncio
import time
from collections import Counter

from websockets.exceptions import ConnectionClosed

from hudex_engine.core.orders.events import OrderCancelled, OrderEntered, OrderExpired, TradeMade
from hudex_engine.core.trades.events import OtcTradeRegistered, TradeCancelled
from hudex_engine.errors import NotConnectedError
from hudex_engine.model.members import User
from tests.faults.dealer import password_of
from tests.faults.privacy import check_names
from tests.fix.plain import Heard, Member, stamp

# The back office gets a drop copy of all that its member's traders do.
FIX_USERS = (User("alfa3", "ALFA", short_code="ALFA3"), User("beta2", "BETA", role="back_office"))
_HEARTBEAT_SECONDS = 3
_EXEC_TYPES = {OrderEntered: "0", OrderCancelled: "4", OrderExpired: "C"}
_OTC = "NONE"


class FixUser:
    def __init__(self, world, user):
        self._world, self._loop, self._user = world, world.loop, user
        self._writer = Member(user.name, password_of(user.name))
        self._end, self.next_in = None, 1
        self._sent, self._early = {}, {}
        self._exec_ids, self._unanswered = set(), set()
        # Executions as the journal has them and as they came, by order, ExecType and trade.
        self._due, self.told = Counter(), Counter()
        self._orders, self._trades = set(), {}

    async def keep_coming(self):
        while True:
            try:
                self._end = await self._world.network.dial_fix(self._user.name)
                await self._visit()
            except (NotConnectedError, ConnectionClosed):
                pass
            await asyncio.sleep(0.7)

    def act(self, d):
        """While the line is down the message only takes its number, and a resend brings it."""
        name, contract, side = d.mark(self._user.name), d.contract(), d.pick(["buy", "sell"])
        own = [each for each in d.state.orders.values() if each.terms.user == self._user.name]
        if self._user.role == "back_office":
            books = f"262={name}|263=0|264=0|266=N|267=2|269=0|269=1|146=1|55={contract.name}"
            self._send(*d.pick([("AD", f"568={name}|569=0"), ("AF", "584=m|585=7"), ("V", books)]))
            return
        self._unanswered.add(name)
        if own and d.chance(0.3):
            order = d.pick(own)
            head = f"11={name}|41={order.terms.ref}|37={order.id}|60=<TIME>"
            self._send("F", f"{head}|54={1 if order.terms.side == 'buy' else 2}")
        else:
            terms = f"38={d.random.randint(1, 20)}|40=2|44={d.price(contract, side)}|59=1"
            head = f"11={name}|55={contract.name}|60=<TIME>"
            self._send("D", f"{head}|54={1 if side == 'buy' else 2}|{terms}")

    def expect(self, event):
        """Each stored event, from when the user first logged on."""
        kind, user = type(event), self._user
        is_copied = user.role == "back_office"
        if kind is OrderEntered:
            terms = event.terms
            if terms.user == user.name or (is_copied and terms.member == user.member):
                self._orders.add(event.order_id)
        if kind in _EXEC_TYPES and event.order_id in self._orders:
            self._due[str(event.order_id), _EXEC_TYPES[kind], None] += 1
        elif kind is TradeMade:
            self._fill(event.number, self._orders & {event.buy_order, event.sell_order})
        elif kind is OtcTradeRegistered and is_copied:
            self._fill(
                event.number, [_OTC] * (user.member in (event.buyer.member, event.seller.member))
            )
        elif kind is TradeCancelled and event.trade in self._trades:
            self._due[self._trades[event.trade], "H", str(event.trade)] += 1

    def is_level(self, account):
        """Whether each side has all that the other has sent."""
        is_open = self._end and not self._end.closed
        numbers = account and (account.next_out, account.next_in)
        return is_open and numbers == (self.next_in, self._writer.next_out)

    def check(self):
        name, twice, never = self._user.name, self.told - self._due, self._due - self.told
        assert not twice, f"execution: {name} was told {list(twice)} too often"
        assert not never, f"execution: {name} was never told {list(never)}"
        assert not self._unanswered, f"execution: {self._unanswered} got no answer"

    def overhear(self, line, text):
        """As the server writes it. Returns whether it goes."""
        state, message = self._world.history.state, Heard(text.encode())
        self._loop.note(f"{line.user} <- {' '.join(filter(None, message.of(35, 34, 150, 37, 58)))}")
        check_names(line.user, text)
        if message[35] == "8":
            order, trade = (
                int(each) if each and each.isdigit() else 0 for each in message.of(37, 527)
            )
            is_stored = order <= state.last_order_id and trade <= state.last_trade
            assert is_stored, f"not stored: {line.user} was sent {message}"
            if line.loses:
                line.loses = None
                return False
        return True

    def _fill(self, trade, orders):
        for order in orders:
            self._trades[trade] = str(order)
            self._due[str(order), "F", str(trade)] += 1

    async def _visit(self):
        end, self._early, self._heard_at = self._end, {}, self._loop.now
        self._send("A", f"98=0|108={_HEARTBEAT_SECONDS}|554={self._writer.password}")
        beating = self._loop.start(self._beat(end))
        try:
            while True:
                self._receive(Heard((await end.recv()).encode()))
        finally:
            beating.cancel()

    async def _beat(self, end):
        while self._loop.now < self._heard_at + 3 * _HEARTBEAT_SECONDS:
            await asyncio.sleep(_HEARTBEAT_SECONDS)
            self._send("0")
        end.abort()

    def _send(self, kind, fields=""):
        if not kind.isdigit() and kind != "A":
            self._sent[self._writer.next_out] = kind, fields
        self._write(self._writer.framed(kind, fields))

    def _write(self, frame):
        if self._end:
            self._end.write(frame.decode())

    def _receive(self, message):
        number, self._heard_at = int(message[34]), self._loop.now
        if number < self.next_in:
            assert message.get(43) == "Y", f"doubled: {self._user.name} got {number} as new again"
            if message[35] != "4" or int(message[36]) <= self.next_in:
                return
            number = self.next_in
        if message[35] == "2":
            self._resend(int(message[7]))
        elif message[35] == "5":
            assert "too low" not in message.get(58, ""), f"lost: {message[58]}"
            self._send("5")
        if number > self.next_in and (not self._early or message[35] == "0"):
            self._send("2", f"7={self.next_in}|16=0")
        self._early[number] = message
        while self.next_in in self._early:
            self._take(self._early[self.next_in])
        self._early = {key: each for key, each in self._early.items() if key > self.next_in}

    def _resend(self, first):
        again = f"43=Y|122={stamp(time.time() - 1)}"
        for number in range(first, self._writer.next_out):
            kind, fields = self._sent.get(number, ("4", f"123=Y|36={number + 1}"))
            self._write(self._writer.framed(kind, f"{again}|{fields}", number))

    def _take(self, message):
        kind = message[35]
        self.next_in = int(message[36]) if kind == "4" else self.next_in + 1
        assert kind not in ("3", "j"), f"{self._user.name}'s message was rejected: {message}"
        if kind == "1":
            self._send("0", f"112={message[112]}")
        elif kind in ("8", "9"):
            self._unanswered.discard(message.get(11))
        if kind == "8":
            assert message[17] not in self._exec_ids, f"execution: {message[17]} came twice"
            self._exec_ids.add(message[17])
            order, way, trade = message.of(37, 150, 527)
            # A stored file's trades are older than the session.
            if way in "04CF" or (way == "H" and int(trade) in self._trades):
                self.told[order, way, trade] += 1
