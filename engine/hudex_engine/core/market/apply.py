"""What each event about the clock, contracts, halts and notices does to the state."""

from __future__ import annotations

from hudex_engine.core.clearing.gas import gas_result
from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.market.events import (
    ClockMoved,
    ClockSpeedSet,
    ContractDelisted,
    ContractListed,
    DayStarted,
    ExchangeCreated,
    HaltEnded,
    HaltSet,
    NoticeSent,
    PhaseChanged,
    RulesChanged,
)
from hudex_engine.core.orders.book import Book
from hudex_engine.core.settlement.session import Session
from hudex_engine.core.state import (
    KEPT_NOTICES,
    Listing,
    Notice,
    ShownOrder,
    end_interval,
)
from hudex_engine.errors import BrokenInvariantError


@applies(ExchangeCreated)
def _created(ledger: Ledger, event: ExchangeCreated) -> None:
    """The first state is made from it."""


@applies(ClockMoved)
def _clock_moved(ledger: Ledger, event: ClockMoved) -> None:
    if event.to < ledger.state.now:
        raise BrokenInvariantError("the clock would move back")
    ledger.state.now = event.to


@applies(ClockSpeedSet)
def _speed_set(ledger: Ledger, event: ClockSpeedSet) -> None:
    ledger.state.speed = event.speed


@applies(DayStarted)
def _day_started(ledger: Ledger, event: DayStarted) -> None:
    ledger.state.day = event.day
    ledger.state.pricing.indications.clear()
    ledger.state.pricing.venues.clear()
    for member in ledger.state.members.values():
        member.segment_otr.clear()
        member.contract_otr.clear()
        member.reporting.forget_before(event.day)
        account = member.account
        account.profit_before_today = (
            account.margin - account.fees + gas_result(ledger.state, member)
        )
        if member.collateral.deposits is None:
            # An exchange of the first release has never booked, and its past is no collateral.
            member.collateral.seen = account.totals
        if event.day.day == 1:
            member.month_otr.clear()


@applies(PhaseChanged)
def _phase_changed(ledger: Ledger, event: PhaseChanged) -> None:
    state = ledger.state
    listings = [each for each in state.listings.values() if each.contract.segment == event.segment]
    resting = [order for each in listings for order in ledger.index.books[each.contract.name]]
    for order in resting:
        end_interval(state, order)
    state.phases[event.segment] = event.phase
    if event.phase == "open":
        before = state.sessions[event.segment]
        stood = {name: before.standing(name) for name in {o.terms.contract for o in resting}}
        overnight = [(o.id, o.price, stood[o.terms.contract][o.id, o.price]) for o in resting]
        state.sessions[event.segment] = Session(state.now, overnight=overnight)
        for listing in listings:
            listing.last_price = None
            listing.last_quantity = listing.volume = listing.otc_volume = 0
            listing.halts = [each for each in listing.halts if each[1] is None]
    elif state.sessions[event.segment].closed_at is None:
        state.sessions[event.segment].closed_at = state.now


@applies(ContractListed)
def _listed(ledger: Ledger, event: ContractListed) -> None:
    listing = ledger.state.listings.setdefault(event.contract.name, Listing(event.contract))
    listing.contract = event.contract
    for member in ledger.state.members.values():
        member.portfolio.follow(event.contract)
    ledger.index.books.setdefault(event.contract.name, Book())
    _follow_halts(ledger)


@applies(ContractDelisted)
def _delisted(ledger: Ledger, event: ContractDelisted) -> None:
    del ledger.state.listings[event.contract]
    if any(ledger.index.books.pop(event.contract)):
        raise BrokenInvariantError(f"{event.contract} expired with orders in its book")


@applies(RulesChanged)
def _rules_changed(ledger: Ledger, event: RulesChanged) -> None:
    ledger.state.rules = event.rules
    ledger.catalogue.follow(event.rules)


@applies(HaltSet)
def _halt_set(ledger: Ledger, event: HaltSet) -> None:
    others = [halt for halt in ledger.state.halts if halt.scope != event.halt.scope]
    ledger.state.halts = [*others, event.halt]
    _follow_halts(ledger)


@applies(HaltEnded)
def _halt_ended(ledger: Ledger, event: HaltEnded) -> None:
    ledger.state.halts = [halt for halt in ledger.state.halts if halt.scope != event.scope]
    _follow_halts(ledger)


def _follow_halts(ledger: Ledger) -> None:
    for name, listing in ledger.state.listings.items():
        if not any(halt.scope.covers(listing.contract) for halt in ledger.state.halts):
            listing.halted_book = None
            listing.halts = [(since, until or ledger.state.now) for since, until in listing.halts]
        elif listing.halted_book is None:
            listing.halts.append((ledger.state.now, None))
            listing.halted_book = [
                ShownOrder(order.entry, order.terms.side, order.price, order.shown)
                for order in ledger.index.books[name]
            ]


@applies(NoticeSent)
def _notice_sent(ledger: Ledger, event: NoticeSent) -> None:
    notices = ledger.state.notices
    notices.append(Notice(notices[-1].number + 1 if notices else 1, ledger.state.now, event))
    del notices[:-KEPT_NOTICES]
