"""Starts a new exchange: empty for scripts and tests, or with a morning's trading behind it."""

from __future__ import annotations

from datetime import date, datetime, timedelta

from engine.errors import BadFileError
from engine.gateway.gateway import Gateway
from engine.imports.rosters import load_roster
from engine.model.contracts import Catalogue
from engine.model.events import ClockSpeedSet, ExchangeCreated
from engine.model.rulebook import Rulebook
from engine.model.terms import SEGMENTS
from engine.model.times import ONE_DAY, at_local, local_day
from engine.simulation.simulation import Simulation
from engine.trading.exchange import Exchange

_MORNING = timedelta(hours=2, minutes=30)


def mid_morning(rules: Rulebook, first: date) -> datetime:
    """Well after the opening, on this day or the next on which both segments trade."""
    calendars = Catalogue(rules).calendars.values()
    for day in (first + ONE_DAY * ahead for ahead in range(366)):
        if all(calendar.is_trading_day(day) for calendar in calendars):
            opening = max(calendar.opening(day) for calendar in calendars)
            closing = min(calendar.closing(day) for calendar in calendars)
            return opening + max(min(_MORNING, (closing - opening) / 3), timedelta(0))
    raise BadFileError("The rulebook's holidays leave no day on which both segments trade.")


def found(
    rules: Rulebook, at: datetime, seed: int | None, speed: int
) -> tuple[Gateway, Simulation | None]:
    """With a seed there are simulated members, who have been trading since the opening."""
    simulated = seed is not None
    start = at_local(local_day(at)) if simulated else at
    created = ExchangeCreated(start, rules, load_roster(simulated=simulated), seed)
    gateway = Gateway(Exchange.create(created))
    gateway.exchange.ledger.record(ClockSpeedSet(speed))
    if seed is None:
        return gateway, None
    simulation = Simulation(gateway, seed)
    for segment in SEGMENTS:
        simulation.publish_prices(segment)
    while gateway.exchange.state.now < at:
        gateway.exchange.schedule.advance(simulation.next_stop(at))
        simulation.act()
    return gateway, simulation
