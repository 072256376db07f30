"""Deals commands of every kind. It looks at the stored state, so that most of them make sense."""

from datetime import timedelta
from decimal import Decimal
from itertools import count

from hudex_engine.api import commands
from hudex_engine.model.prices import euros
from hudex_engine.model.vocabulary import SEGMENTS
from tests.faults.history import ONCE

TRADERS = ("alfa1", "alfa2", "beta1", "gamma1", "maker1")
# The operator registers these two during the run, and may deregister them.
NEWCOMER, VENDOR = "delta1", "subscription"
USERS = ("operator", *TRADERS, NEWCOMER, VENDOR, "public")

# For each kind of command: how often it comes, and what makes one and names its sender.
MAKERS = {}
_WRONG_SENDER, _FOLLOW_UP = 0.03, 0.15
# These carry their member's name, which would look like a leak in another member's records.
_SIGNED = (
    commands.SubmitOrder,
    commands.DealSpread,
    commands.SetMemberLimit,
    commands.OpenProcedure,
    commands.SaveExposure,
    commands.AmendPositionReport,
    commands.UploadPositionReport,
)


def deals(kind, weight=1):
    def register(make):
        MAKERS[kind] = weight, make
        return make

    return register


def password_of(user):
    return f"password-of-{user}"


class Dealer:
    def __init__(self, random, history, setting):
        self.random, self._history, self._setting = random, history, setting
        self.pick = random.choice
        self._marks, self._deck = count(1), []
        # The files that each user's last MakeReports named.
        self.files = {}

    @property
    def state(self):
        return self._history.state

    def deal(self):
        """From a shuffled deck, so that a rare kind cannot be missed by chance."""
        if not self._deck:
            self._deck = [kind for kind, (weight, _) in MAKERS.items() for _ in range(weight)]
            self.random.shuffle(self._deck)
        waiting = self._follow_ups() if self.chance(_FOLLOW_UP) else ()
        user, command = self.make(self.pick(waiting) if waiting else self._deck.pop())
        if self.chance(_WRONG_SENDER):
            is_signed = isinstance(command, _SIGNED)
            user = self.pick(("operator", VENDOR, "public") if is_signed else USERS)
        return user, command

    def make(self, kind):
        made = MAKERS[kind][1](self)
        return made if isinstance(made, tuple) else ("operator", made)

    def _follow_ups(self):
        """What would otherwise stand still, or stop the trading, for the rest of the run."""
        state, members = self.state, self.state.members.values()
        due = {
            commands.ResumeTrading: any(not each.ends_at for each in state.halts),
            commands.ReinstateMember: any(each.suspended or each.restricted for each in members),
            commands.AnswerCancellation: state.open_requests,
            commands.ApproveSettlement: state.pricing.waiting,
            commands.ConfirmDelivery: self.deliveries(),
            commands.Deposit: self.chance(0.5) and state.risk.called,
            commands.ArrangeClearing: any(each.collateral.excluded for each in members),
            commands.SetMakerScheme: any(e.member.agreement and not e.maker for e in members),
            commands.RequestQuotes: any(
                e.maker and e.maker.scheme.on_request and not e.maker.requests for e in members
            )
            and state.phases["power"] == "open",
            commands.CloseOut: any(each.collateral.suspended for each in members),
            commands.FetchReport: self.files,
            commands.EndRound: self.chance(0.3) and state.course.running,
            commands.AnswerOffer: self.open_offers(),
            commands.AnswerProcedure: any(each.grounds for each in members),
            commands.OrderReduction: self.chance(0.3) and self.over_limits(),
        }
        return [kind for kind, is_due in due.items() if is_due]

    def chance(self, share):
        return self.random.random() < share

    def any_of(self, items, otherwise=None):
        items = list(items)
        return self.pick(items) if items else otherwise

    def mark(self, owner):
        return f"{owner}{ONCE}{next(self._marks)}"

    def trader(self, member=None):
        users = self.state.users
        names = [each for each in (*TRADERS, NEWCOMER) if each in users]
        return self.any_of(
            (each for each in names if member in (None, users[each].user.member)), TRADERS[0]
        )

    def member(self, trader=None):
        return self.state.users[trader or self.trader()].user.member

    def segment(self):
        return self.pick(SEGMENTS)

    def contract(self):
        """Mostly one of a few, so that orders meet: what expires next, and the front week."""
        listed = [each.contract for each in self.state.listings.values()]
        delivery = self._setting.expiring[0].first_day
        busy = [each for each in listed if each.first_day == delivery and each.profile != "peak"]
        busy += [each for each in listed if each.period == "week"][:1]
        return self.pick(busy if busy and self.chance(0.85) else listed)

    def price(self, contract, side=None):
        usual = 1500 if contract.segment == "gas" else 6000
        middle = self.state.settlement_prices.get(contract.name, usual)
        if self.chance(0.06):
            return euros(middle * self.pick([70, 88, 112, 130]) // 100)
        lean = {"buy": 10, "sell": -10, None: 0}[side]
        return euros(middle + lean + 5 * self.random.randint(-3, 3))

    def order(self, state=None):
        """Its owner and its id. Now and then the order has ended, or never was."""
        live = (each for each in self.state.orders.values() if each.terms.user in USERS)
        order = self.any_of(each for each in live if state in (None, each.state))
        if order is None or self.chance(0.05):
            return self.trader(), self.random.randint(0, self.state.last_order_id + 1)
        return self.trader(order.terms.member), order.id

    def trade(self):
        """A trader of one of its parties, and its number. Mostly it is a late one."""
        trades = list(self.state.trades.values())
        trade = self.any_of(trades[-3:] if self.chance(0.7) else trades)
        if trade is None:
            return self.trader(), 1
        return self.trader(self.pick([trade.buyer, trade.seller]).member), trade.number

    def deliveries(self):
        return [
            each
            for member in self.state.members.values()
            for each in member.account.deliveries.values()
            if each.state == "requested"
        ]

    def open_offers(self):
        round_ = self.state.course.running
        return [
            (member, each.number)
            for member, entrant in (round_.entrants.items() if round_ else ())
            for each in round_.offers_to(member)
            if each.until > self.state.now and each.number not in entrant.answers
        ]

    def over_limits(self):
        from hudex_engine.core.regulatory.position_limits import uses

        ledger, members = self._history.ledger, self.state.members.values()
        return [use for each in members for use in uses(ledger, each) if use.over]

    def day(self):
        days = (self.state.day - self.state.first_day).days
        return self.state.first_day + timedelta(days=self.random.randint(0, days))

    def soon(self, most_minutes):
        return self.state.now + timedelta(seconds=self.random.randint(-1, most_minutes * 60))

    def number(self, *choices):
        chosen = self.pick(choices)
        return None if chosen is None else Decimal(chosen)
