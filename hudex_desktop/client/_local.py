"""An exchange that runs inside this process, and the transport that reaches it."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Optional, Tuple

from hudex_desktop.client._client import Client
from hudex_desktop.client._transport import Link
from hudex_engine.api.commands import Command
from hudex_engine.api.replies import Reply
from hudex_engine.background import in_background
from hudex_engine.core.exchange import Exchange
from hudex_engine.core.market.handlers import FASTEST_SPEED
from hudex_engine.gateway.feed import Subscription
from hudex_engine.gateway.gateway import Gateway
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.members import User
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.times import FIRST_YEAR, clock_time, local_day
from hudex_engine.model.vocabulary import MARKETS
from hudex_engine.runtime.bootstrap import bootstrap
from hudex_engine.runtime.host import Host, Listener
from hudex_engine.runtime.markets import find_market
from hudex_engine.runtime.morning import mid_morning
from hudex_engine.runtime.services import add_services
from hudex_engine.runtime.services.passwords import Passwords
from hudex_engine.simulation.simulation import Simulation
from hudex_engine.store.journal import Journal, MemoryJournal
from hudex_engine.transports.fix.resuming import resume_fix
from hudex_engine.wording import sentence


class LocalExchange:
    """An exchange on this event loop. Make one with `create` or `open`, and close it."""

    def __init__(self, _host: Host) -> None:
        self._host, self._passwords = _host, Passwords(_host.path)
        add_services(_host, self._passwords)

    @classmethod
    async def create(
        cls,
        path: str | Path | None = None,
        *,
        rules: str | Path = "2021",
        at: datetime | date | None = None,
        seed: int | None = None,
        speed: int = 0,
        prices: Mapping[str, Decimal] | None = None,
        market: str | Path = "ordinary",
        _recorded: bool = False,
    ) -> LocalExchange:
        """Start a new exchange, stored at `path` or else kept in memory.

        `rules` is "2021", "2019" or a rulebook file. `at` is the time on its clock. A date, by
        default today's, means mid-morning then or on the next day on which both segments trade.
        A `seed` brings simulated members and prices.
        `speed` is the clock's, as a multiple of real time; at 0 it moves only when told.
        `prices` are its previous settlement prices, from which simulated members start.
        `market` is what they live through: "ordinary", "crisis" (2021 and 2022), "solar", or a
        file of past day-ahead prices to follow. Without `at`, each has a first day of its own.
        Raises BadFileError, JournalError, or ValueError for a wrong time, speed or price.
        """
        if not 0 <= speed <= FASTEST_SPEED:
            raise ValueError(
                sentence("the speed must be from 0 to {fastest_speed}", fastest_speed=FASTEST_SPEED)
            )

        if seed is None and market != MARKETS[0]:
            raise ValueError(
                sentence("only an exchange with simulated members has a market to choose")
            )

        def build() -> _Parts:
            rulebook = load_rulebook(rules)
            found, has_eve = find_market(market), seed is not None and not prices
            start = _start(rulebook, at or found.usual_start, has_eve=has_eve)
            chosen = found.starting(local_day(start))
            gateway, simulation = bootstrap(rulebook, start, seed, speed, prices, chosen)
            events = gateway.collect().events
            if path is not None:
                return gateway, simulation, Journal.create(Path(path), events, start)
            return gateway, simulation, MemoryJournal(events, start) if _recorded else None

        return cls(Host(*await in_background(build)))

    @classmethod
    async def open(cls, path: str | Path) -> LocalExchange:
        """Carry on with a stored exchange from where it stopped. Raises JournalError."""

        def recover() -> _Parts:
            journal = Journal(Path(path))
            try:
                gateway = Gateway(Exchange(journal.recover()))
                seed = gateway.exchange.state.seed
                return gateway, None if seed is None else Simulation(gateway, seed), journal
            except BaseException:
                journal.close()
                raise

        host = Host(*(parts := await in_background(recover)))
        try:
            resume_fix(host, parts[2])
        except BaseException:
            await host.close()
            raise
        host.inspect_journal()
        return cls(host)

    async def connect(self, user: str, *, cancel_on_disconnect: bool = False) -> Client:
        """Log in. Raises LoginError if the user is unknown or already logged in."""
        log_in = partial(self._host.connect, user, cancel_on_disconnect)
        return await Client._connect(_InProcess(self._host, log_in))

    async def _visit(self, guest: User) -> Client:
        return await Client._connect(_InProcess(self._host, partial(self._host.admit, guest)))

    async def close(self) -> None:
        """Log every user out and release the file."""
        await self._host.close()

    async def __aenter__(self) -> LocalExchange:
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.close()


_Parts = Tuple[Gateway, Optional[Simulation], Optional[Journal]]


def _start(rules: Rulebook, at: datetime | date, *, has_eve: bool) -> datetime:
    """Raises ValueError."""
    if not isinstance(at, datetime):
        at = mid_morning(rules, local_day(clock_time(datetime.combine(at, time(12)))))
    start = clock_time(at)
    eves = (each.shift(local_day(start), -1) for each in Catalogue(rules).calendars.values())
    if has_eve and min(eves).year < FIRST_YEAR:
        raise ValueError(
            sentence(
                "simulated members begin on the trading day before, and the clock runs only"
                " from {first_year}, so choose a later day",
                first_year=FIRST_YEAR,
            )
        )
    return start


class _InProcess:
    _subscription: Subscription

    def __init__(self, host: Host, log_in: Callable[[Listener], Awaitable[Subscription]]) -> None:
        self._host, self._log_in = host, log_in

    async def open(self, link: Link) -> None:
        self._subscription = await self._log_in(Listener(link.receive, link.lose))

    async def send(self, command: Command) -> Reply:
        return await self._host.send(self._subscription, command)

    async def close(self) -> None:
        await self._host.disconnect(self._subscription)
