"""All that falls due as the clock moves: expiry, phases, settlement, listings and midnight."""

from __future__ import annotations

from datetime import date, datetime, time

from hudex_engine.core.clearing import delivery, gas
from hudex_engine.core.clearing.clearing_house import wind_up
from hudex_engine.core.collateral import close_out
from hudex_engine.core.course import play, tracking
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market.events import (
    ClockMoved,
    ContractDelisted,
    ContractListed,
    DayStarted,
    HaltEnded,
    PhaseChanged,
)
from hudex_engine.core.market.halts import end_halt
from hudex_engine.core.market_making.assessment import assess_makers
from hudex_engine.core.orders.events import OrderExpired
from hudex_engine.core.orders.otr_assessment import assess_otr, send_monthly_otr
from hudex_engine.core.procedures import case
from hudex_engine.core.procedures.halts import follow_halts
from hudex_engine.core.regulatory import position_reports
from hudex_engine.core.settlement import closing
from hudex_engine.core.settlement.session import MICROSECOND
from hudex_engine.core.trades import cancellation
from hudex_engine.core.world.events import MoodSet
from hudex_engine.model.orders import Scope
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.model.times import at_local, local_day


class Schedule:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._state = ledger.state
        self._calendars = ledger.catalogue.calendars
        self.replan()

    def replan(self) -> None:
        self.next_boundary = self._boundary_after(self._state.now)

    def advance(self, to: datetime) -> None:
        while (due := self.next_due()) <= to:
            self._ledger.record(ClockMoved(due))
            self._run_due()
        if to > self._state.now:
            self._ledger.record(ClockMoved(to))

    def next_phase_change(self) -> datetime:
        return min(each.next_phase_change(self._state.now) for each in self._calendars.values())

    def follow_calendar(self) -> None:
        """Bring phases and listings into line with the clock."""
        state, record = self._state, self._ledger.record
        for segment, calendar in self._calendars.items():
            if (phase := calendar.phase(state.now)) != state.phases[segment]:
                is_closing = state.phases[segment] == "open"
                record(PhaseChanged(segment, phase))
                if is_closing:
                    assess_makers(self._ledger, segment)
                    closing.run_settlement(self._ledger, segment)
        for name, listing in list(state.listings.items()):
            if listing.contract.expires_at <= state.now:
                record(ContractDelisted(name))
                if any(halt.scope.contract == name for halt in state.halts):
                    record(HaltEnded(Scope(contract=name)))
        for contract in self._ledger.catalogue.listed_at(state.now):
            if contract.name not in state.listings:
                record(ContractListed(contract))

    def _boundary_after(self, instant: datetime) -> datetime:
        boundary = min(calendar.next_boundary(instant) for calendar in self._calendars.values())
        rules = self._state.rules
        daily = time(rules.delivery.gas_day_starts_hour), time_of_day(rules.reports.positions_due)
        today = (at_local(local_day(instant), each) for each in daily)
        return min([boundary, *(each for each in today if each > instant)])

    def next_due(self) -> datetime:
        due, expiry = self.next_boundary, self._ledger.index.next_expiry()
        if expiry and expiry < due:
            due = expiry
        due = min(due, self._state.risk.next_due or due, self._state.course.next_due or due)
        due = min(due, self._state.procedures.next_due or due)
        for halt in self._state.halts:
            due = min(due, halt.ends_at or due)
        for answer_by in self._state.open_requests.values():
            # An answer at the very last instant is still in time.
            due = min(due, answer_by + MICROSECOND)
        return due

    def _run_due(self) -> None:
        ledger, now, first = self._ledger, self._state.now, len(self._ledger.changes.events)
        for order in ledger.index.expiring(now):
            ledger.record(OrderExpired(order.id))
        for halt in self._state.halts:
            if halt.ends_at and halt.ends_at <= now:
                end_halt(ledger, halt.scope)
        for number, answer_by in list(self._state.open_requests.items()):
            if answer_by < now:
                cancellation.decline(ledger, self._state.trades[number], None)
        if now >= self.next_boundary:
            self._pass_boundary(now)
        if self._state.procedures.open:
            follow_halts(ledger)
            case.run_due(ledger)
        if self._state.risk.called or self._state.risk.next_due:
            close_out.run_due(ledger)
        if self._state.course.next_due:
            tracking.follow(ledger, first)
            play.run_due(ledger)

    def _pass_boundary(self, now: datetime) -> None:
        ledger = self._ledger
        self.next_boundary = self._boundary_after(now)
        if (today := local_day(now)) != self._state.day:
            self._turn_the_day(today)
        self.follow_calendar()
        wind_up(ledger)
        position_reports.run_due(ledger)
        if now == gas.start_of(self._state, today):
            gas.match_nominations(ledger)

    def _turn_the_day(self, today: date) -> None:
        ledger = self._ledger
        for segment in list(self._state.pricing.waiting):
            closing.publish(ledger, segment, {})
        assess_otr(ledger)
        if today.day == 1:
            send_monthly_otr(ledger)
            closing.drop_old_prices(ledger)
        ledger.record(DayStarted(today))
        delivery.start_deliveries(ledger)
        gas.begin_gas_day(ledger)
        if self._state.world.mood != "normal":
            ledger.record(MoodSet(self._state.now, "normal"))
