"""Tells each user what changed. Anonymity is enforced here: a member gets only its own records."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple, Tuple

from msgspec.structs import replace

from hudex_engine.api import views
from hudex_engine.core.classwork.events import ExamAnswered, ExamTimePassed
from hudex_engine.core.course.events import (
    RoundDealt,
    RoundLookedAt,
    RoundOrderRefused,
    RoundStepTaken,
)
from hudex_engine.core.ledger import Changes, Ledger
from hudex_engine.core.market.events import ClockMoved
from hudex_engine.core.membership.events import OrderRefused, RequestHandled
from hudex_engine.core.orders.events import (
    OrderCancelled,
    OrderEntered,
    OrderExpired,
    OrderFirmed,
    OrderModified,
    OrderQueued,
    OrderWithheld,
    TradeMade,
)
from hudex_engine.core.state import KEPT_MARKET_TRADES, Notice, State
from hudex_engine.gateway import projection
from hudex_engine.model.members import User
from hudex_engine.model.orders import Order, Trade

# After these, only the books, trades and the members concerned need looking at.
_ROUTINE = frozenset(
    {
        ClockMoved,
        OrderEntered,
        OrderQueued,
        OrderModified,
        OrderFirmed,
        OrderWithheld,
        OrderCancelled,
        OrderExpired,
        TradeMade,
        OrderRefused,
        RequestHandled,
        ExamAnswered,
        ExamTimePassed,
        RoundDealt,
        RoundLookedAt,
        RoundOrderRefused,
        RoundStepTaken,
    }
)
_entry = attrgetter("entry")


@dataclass(eq=False)
class Subscription:
    user: User
    has_snapshot: bool = False
    # The last ones sent, so that only changes follow.
    identity: views.Identity | None = None
    throttle_used: int = 0
    throttle_falls_at: datetime | None = None
    # The positions last sent, by member, contract and account.
    positions: dict[str, dict[str, dict[str, views.Position]]] = field(default_factory=dict)


class _MemberNews(NamedTuple):
    """Worked out once a commit, for all of a member's users and for the operator."""

    records: list[views.Update]
    # The contracts in which its positions may have changed. None stands for all.
    traded: list[str] | None
    ratios: list[views.Otr]


Updates = Tuple[views.Update, ...]
Delivery = Tuple[Subscription, Updates]


class Feed:
    """Compares the state with what was last shown, so a burst of changes costs one update."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._state = ledger.state
        self._day = self._state.day
        self._last_trade = self._state.last_trade
        self._status = projection.status(ledger)
        self._clock = views.Clock(now=self._state.now, speed=self._state.speed)
        self._contracts: dict[str, views.Contract] = {}
        self._quotes: dict[int, views.Quote] = {}
        self._last_notice = self._state.notices[-1].number if self._state.notices else 0
        self._headline_count = self._state.world.headline_count
        self._follow_contracts(self._state.listings)
        self._follow_quotes(self._state.orders.values())

    def publish(self, changes: Changes, subscriptions: Iterable[Subscription]) -> list[Delivery]:
        routine = _ROUTINE.issuperset(map(type, changes.events))
        notices = [] if routine else self._new_notices()
        public = self._public_changes(changes, routine)
        orders: defaultdict[str, list[Order]] = defaultdict(list)
        for order in changes.orders.values():
            orders[order.terms.member].append(order)
        news: dict[str, _MemberNews] = {}
        trades: defaultdict[str, list[Trade]] = defaultdict(list)
        for trade in changes.trades.values():
            for member in {trade.buyer.member, trade.seller.member}:
                trades[member].append(trade)
        for member in self._holders_of_unsettled(changes):
            orders.setdefault(member, [])
            trades.setdefault(member, [])
        onlookers, deliveries, now = [], [], self._state.now
        for subscription in subscriptions:
            user, falls_at = subscription.user, subscription.throttle_falls_at
            if not subscription.has_snapshot:
                updates = self._whole_snapshot(subscription)
            elif not routine or user.member in orders or user.role == "operator":
                updates = (
                    *self._personal(subscription, routine),
                    *public,
                    *self._private_changes(subscription, orders, trades, routine, news),
                    *(_notices(user, notices) if notices else ()),
                )
            elif falls_at is not None and falls_at <= now:
                updates = (*public, *self._personal(subscription, routine))
            else:
                onlookers.append((subscription, public))
                continue
            if updates:
                deliveries.append((subscription, updates))
        # Side by side, so that a server encodes what they share once.
        return deliveries + onlookers if public else deliveries

    def _holders_of_unsettled(self, changes: Changes) -> list[str]:
        """Until a contract has a settlement price, each trade in it moves their initial margin."""
        traded = {each.contract for each in changes.trades.values()}
        unsettled = [each for each in traded if each not in self._state.settlement_prices]
        members = self._state.members.items() if unsettled else ()
        return [
            name
            for name, each in members
            if any(contract in each.portfolio.by_contract for contract in unsettled)
        ]

    def _public_changes(self, changes: Changes, routine: bool) -> Updates:
        updates: list[views.Update] = []
        if (clock := views.Clock(now=self._state.now, speed=self._state.speed)) != self._clock:
            self._clock = clock
            updates.append(clock)
        if self._day != self._state.day:
            self._day = self._state.day
            updates.append(views.NewDay(day=self._day))
        if not routine and (status := projection.status(self._ledger)) != self._status:
            self._status = status
            updates.append(status)
        if new := self._state.world.headline_count - self._headline_count:
            self._headline_count += new
            updates += map(projection.headline, self._state.world.headlines[-new:])
        traded = {trade.contract: None for trade in changes.trades.values()}
        updates += self._follow_contracts(traded if routine else self._state.listings)
        updates += self._follow_quotes(changes.orders.values())
        # Being cleared changes nothing that the market sees.
        updates += (
            projection.trade(each)
            for each in changes.trades.values()
            if each.number > self._last_trade or each.cancelled
        )
        self._last_trade = self._state.last_trade
        if not routine:
            for name in [name for name in self._contracts if name not in self._state.listings]:
                del self._contracts[name]
                updates.append(views.ContractRemoved(name=name))
        return tuple(updates)

    def _follow_contracts(self, names: Iterable[str]) -> list[views.Contract]:
        changed = []
        for name in names:
            if name in self._state.listings:
                view = projection.contract(self._ledger, self._state.listings[name].contract)
                if self._contracts.get(name) != view:
                    self._contracts[name] = view
                    changed.append(view)
        return changed

    def _follow_quotes(self, orders: Iterable[Order]) -> list[views.Quote]:
        gone, shown = [], []
        for order in orders:
            before = self._quotes.pop(order.id, None)
            if before and before.entry != order.entry:
                gone.append(replace(before, quantity=0))
            if order.entry:
                self._quotes[order.id] = now = projection.quote_of(order)
                if before is None or now != before:
                    shown.append(now)
        # By entry, because the order of the changes would show which quote replaced which.
        return sorted(gone, key=_entry) + sorted(shown, key=_entry)

    def _new_notices(self) -> list[Notice]:
        new = [notice for notice in self._state.notices if notice.number > self._last_notice]
        self._last_notice = new[-1].number if new else self._last_notice
        return new

    def _personal(self, subscription: Subscription, routine: bool) -> list[views.Update]:
        state = self._state
        updates: list[views.Update] = []
        if (
            not routine
            and (identity := projection.identity(state, subscription.user)) != subscription.identity
        ):
            subscription.identity = identity
            updates.append(identity)
        member = state.members.get(subscription.user.member)
        used = member.messages.count(state.now) if member else 0
        subscription.throttle_falls_at = (
            member.messages.first_expiry(used) if member and used else None
        )
        if used != subscription.throttle_used or not routine:
            subscription.throttle_used = used
            limit = state.rules.orders.messages_per_second
            if member and member.throttle:
                limit = member.throttle_under(state.rules)
            updates.append(views.Throttle(used=used, limit=limit))
        return updates

    def _private_changes(
        self,
        subscription: Subscription,
        changed: Mapping[str, list[Order]],
        trades: Mapping[str, list[Trade]],
        routine: bool,
        news: dict[str, _MemberNews],
    ) -> list[views.Update]:
        updates: list[views.Update] = []
        for member in members_seen_by(self._state, subscription.user):
            if routine and member not in changed:
                continue
            if member not in news:
                news[member] = self._news(
                    member, changed.get(member, ()), trades.get(member), routine
                )
            records, traded, ratios = news[member]
            updates += records
            if traded != []:
                updates += self._follow_positions(subscription, member, traded)
            updates += ratios
        return updates

    def _news(
        self, member: str, orders: Collection[Order], trades: list[Trade] | None, routine: bool
    ) -> _MemberNews:
        records: list[views.Update] = [*map(projection.order, orders)]
        if trades is not None or not routine:
            records += projection.fills(member, trades or ())
            records.append(projection.balance(self._state, member))
        if not routine:
            return _MemberNews(records, None, projection.otr(self._state, member, None))
        touched = {order.terms.contract: None for order in orders}
        traded = [trade.contract for trade in trades or ()]
        return _MemberNews(records, traded, projection.otr(self._state, member, touched))

    def _follow_positions(
        self, subscription: Subscription, member: str, contracts: list[str] | None
    ) -> Iterator[views.Update]:
        """The changes in these contracts, or in all."""
        sent = subscription.positions.setdefault(member, {})
        held = self._state.members[member].portfolio.by_contract
        for contract in dict.fromkeys([*sent, *held] if contracts is None else contracts):
            before = sent.pop(contract, {})
            now = {
                each.account: each for each in projection.positions(self._state, member, contract)
            }
            yield from (each for account, each in now.items() if before.get(account) != each)
            for account in before.keys() - now.keys():
                yield views.PositionRemoved(member=member, account=account, contract=contract)
            if now:
                sent[contract] = now

    def _whole_snapshot(self, subscription: Subscription) -> Updates:
        subscription.has_snapshot, subscription.identity, subscription.positions = True, None, {}
        personal = self._personal(subscription, routine=False)
        return (views.Reset(), self._clock, *personal, *self._everything(subscription))

    def _everything(self, subscription: Subscription) -> Iterator[views.Update]:
        state, user = self._state, subscription.user
        yield self._status
        yield from self._contracts.values()
        yield from sorted(self._quotes.values(), key=_entry)
        oldest = state.last_trade - KEPT_MARKET_TRADES
        yield from (
            projection.trade(each) for each in state.trades.values() if each.number > oldest
        )
        for name in members_seen_by(state, user):
            member = state.members[name]
            yield from map(projection.order, member.ended_orders)
            yield from map(projection.order, self._ledger.index.by_member[name].values())
            yield from projection.fills(name, (state.trades[number] for number in member.trades))
            yield projection.balance(state, name)
            yield from self._follow_positions(subscription, name, None)
            yield from projection.otr(state, name, None)
        yield from _notices(user, state.notices)
        yield from map(projection.headline, state.world.headlines)


def members_seen_by(state: State, user: User) -> Collection[str]:
    if user.role == "operator":
        return state.members
    return (user.member,) if user.member else ()


def _notices(user: User, notices: Iterable[Notice]) -> Iterator[views.Notice]:
    for notice in notices:
        if user.role == "operator" or (
            notice.sent.member in (None, user.member) and not notice.sent.operator_only
        ):
            yield projection.notice(notice)
