"""What a seed chooses before its run begins, and the stand-ins that make the run repeatable."""

import re
import sys
from contextlib import ExitStack
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from types import SimpleNamespace
from unittest.mock import patch

import hudex_engine.reports.bundle  # noqa: F401 (loaded now, or it would keep one seed's small limits)
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.times import ONE_DAY, at_local
from hudex_engine.resources import edition_file
from tests.faults.disk import APPEND, SNAPSHOT
from tests.faults.loop import READING_SECONDS
from tests.support import CHECKOUT

# The released commit stored it on 29 September 2021, just after a cascade.
_RELEASED_FILE = CHECKOUT / "tests" / "stored" / "format-1.hudex"
_WALL_CLOCK_START = 1_600_000_000
_ALL_LISTED, _SHORT_MEMORY = 0.05, 0.4
# Limits that a short run would never reach.
_SMALL_LIMITS = {
    "KEPT_MARKET_TRADES": 12,
    "KEPT_MEMBER_TRADES": 5,
    "KEPT_ENDED_ORDERS": 6,
    "KEPT_NOTICES": 15,
}


class Setting:
    def __init__(self, seed, random):
        self._random = random
        edition = random.choice(["2021", "2021", "2021", "2019"])
        # They treble a seed's cost. Seed 8 has them, for the commands that direct them.
        self.simulation_seed = seed if seed % 20 == 8 else None
        self.rules = edition_file(edition).read_text("utf-8")
        if self.simulation_seed is not None or random.random() > _ALL_LISTED:
            fewer = rf"\1 = {random.choice([1, 1, 2])}"
            self.rules = re.sub(r"(?m)^(listed|always_settled) = [2-9]", fewer, self.rules)
        self.short_memory = random.random() < _SHORT_MEMORY
        year, month = random.randrange(2020, 2030), random.choice([1, 4, 7, 10])
        self.has_fix = seed % 2 == 0
        self.released_file = _RELEASED_FILE if seed % 15 == 4 else None
        if self.released_file:
            edition, year, month, self.short_memory = "2021", 2021, 10, False
            self.simulation_seed = None
        self._plan_days(_catalogue(edition), date(year, month, 1))

    def __str__(self):
        traits = {
            "simulated members": self.simulation_seed is not None,
            "short memory": self.short_memory,
            "FIX": self.has_fix,
            "a released file": self.released_file,
        }
        return "; ".join([self.expiring[0].name, *(each for each in traits if traits[each])])

    def _plan_days(self, catalogue, delivery):
        """From a quarter's last trading day until its first month is being delivered."""
        listed = catalogue.listed_at(at_local(delivery - 20 * ONE_DAY))
        self.expiring = [each for each in listed if each.cascades and each.first_day == delivery]
        day = min(each.last_trading_day for each in self.expiring)
        self.stops = []
        while day <= delivery + ONE_DAY:
            is_first = not self.stops
            trades = catalogue.calendars["power"].is_trading_day(day)
            hours = [(9,), (16, 40), (18, 5)] if is_first else [(10,), (17, 30)][: trades * 2]
            self.stops += [at_local(day, time(*each)) for each in hours]
            day += ONE_DAY
        self.start = self.stops[0]
        self.end = at_local(day, time(1))

    def stand_ins(self, loop, network, disk):
        random = self._random

        def wall_clock():
            return _WALL_CLOCK_START + loop.now

        replacements = {
            "time.time": wall_clock,
            "hudex_engine.transports.fix.mailbox.Mailbox.__init__.__defaults__": (wall_clock,),
            "asyncio.start_server": network.serve_fix,
            "time.monotonic": loop.monotonic,
            "secrets.token_hex": lambda size: f"{random.getrandbits(size * 8):x}",
            "hudex_engine.store.backups.datetime": SimpleNamespace(
                now=lambda: datetime(2021, 1, 1)
            ),
            "hudex_engine.runtime.services.passwords._COST": 2,
            "hudex_engine.transports.websocket.server.sockets": SimpleNamespace(
                serve=network.serve
            ),
            "hudex_engine.transports.websocket.outbox.PATIENCE_SECONDS": 1,
            "hudex_desktop.client._wire.Wire.open": network.dial,
            "hudex_engine.store.journal.Journal.append": lambda *each: disk.commit(APPEND, *each),
            "hudex_engine.store.journal.Journal.add_snapshot": lambda *each: disk.commit(
                SNAPSHOT, *each
            ),
            "hudex_engine.store.journal.Journal.recover": lambda journal: disk.recover(journal),
            "hudex_engine.transports.websocket.outbox.MOST_UNREAD_BYTES": random.choice(
                [2**12, 2**16, 2**22]
            ),
            "hudex_engine.store.snapshots._EVERY_EVENTS": random.choice([60, 300, 20_000]),
            "hudex_engine.runtime.clock._BURST_SECONDS": random.choice([1.5, 3.5, 100])
            * READING_SECONDS,
            # The simulated members act less often, which makes their seeds ten times cheaper.
            **{
                f"hudex_engine.simulation.simulation.{name}": timedelta(hours=3)
                for name in ("_SHORTEST_STEP", "_USUAL_STEP")
            },
            "hudex_engine.simulation.simulation._BUSIEST_SECONDS": 10,
        }
        for name, module in list(sys.modules.items()) if self.short_memory else ():
            if name.startswith(("hudex_engine.", "hudex_desktop.client.")):
                for limit in _SMALL_LIMITS.keys() & vars(module).keys():
                    replacements[f"{name}.{limit}"] = _SMALL_LIMITS[limit]
        with ExitStack() as stack:
            for target, value in replacements.items():
                stack.enter_context(patch(target, value))
            return stack.pop_all()


@lru_cache(maxsize=2)
def _catalogue(edition):
    return Catalogue(load_rulebook(edition))
