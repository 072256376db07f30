"""Starts a new exchange: empty for scripts and tests, or with a morning's trading behind it."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal

from hudex_engine.api.commands import SetSettlementPrices
from hudex_engine.api.problems import in_words
from hudex_engine.core.exchange import Exchange
from hudex_engine.core.market.events import ClockSpeedSet, ExchangeCreated
from hudex_engine.core.world.events import MarketChosen
from hudex_engine.errors import BadFileError
from hudex_engine.gateway.gateway import Gateway
from hudex_engine.imports.rosters import load_roster
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.times import at_local, local_day
from hudex_engine.model.vocabulary import SEGMENTS
from hudex_engine.simulation.simulation import Simulation


class _WrongPriceError(BadFileError, ValueError):
    """The prices come from a user's file, or else from a program."""


def bootstrap(
    rules: Rulebook,
    at: datetime,
    seed: int | None,
    speed: int,
    prices: Mapping[str, Decimal] | None = None,
    market: MarketChosen | None = None,
) -> tuple[Gateway, Simulation | None]:
    """With a seed there are simulated members. Unless `prices` are given, they have traded the
    day before, so that there is a settlement to explain. Raises ValueError for a wrong price.
    """
    midnight = at_local(local_day(at))
    start = at if seed is None else midnight if prices else _eve(rules, local_day(at))
    created = ExchangeCreated(start, rules, load_roster(simulated=seed is not None), seed)
    gateway = Gateway(Exchange.create(created))
    gateway.exchange.ledger.record(ClockSpeedSet(speed))
    if prices:
        reply = gateway.handle(gateway.log_in("operator"), SetSettlementPrices(prices=dict(prices)))
        gateway.log_out("operator")
        if not reply.ok:
            raise _WrongPriceError(in_words(reply.problems))
    if seed is None:
        return gateway, None
    if market:
        gateway.exchange.ledger.record(market)
    simulation = Simulation(gateway, seed, at)
    given = {gateway.exchange.ledger.catalogue.named(name).segment for name in prices or ()}
    for stop in (midnight, at):
        simulation.back_office.publish_prices(set(SEGMENTS) - given)
        while gateway.exchange.state.now < stop:
            simulation.step_towards(at)
    return gateway, simulation


def _eve(rules: Rulebook, day: date) -> datetime:
    calendars = Catalogue(rules).calendars.values()
    return at_local(min(calendar.shift(day, -1) for calendar in calendars))
