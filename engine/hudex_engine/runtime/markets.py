"""The markets that a new exchange with simulated members can start in."""

from __future__ import annotations

from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from hudex_engine.core.settlement.spot import QUARTERS
from hudex_engine.core.world.events import MarketChosen
from hudex_engine.errors import BadFileError
from hudex_engine.imports.history import read_history
from hudex_engine.model.periods import add_months
from hudex_engine.model.times import ONE_DAY, starting_day
from hudex_engine.model.vocabulary import MARKETS
from hudex_engine.simulation.scenario import load_scenario
from hudex_engine.wording import sentence

# From this year on, a history's summer peak is below its base load.
_FIRST_SOLAR_YEAR = 2024
# A history starts this long after its first day, so that there are real days to look back on.
_RUN_UP = timedelta(days=3)


class Market(NamedTuple):
    name: str
    usual_start: date
    # The days that it has prices for, if it follows any.
    days: tuple[date, date] | None = None
    history: dict[date, tuple[int, ...]] | None = None

    def starting(self, day: date) -> MarketChosen:
        """Raises ValueError for a day that it does not cover."""
        if self.days and not self.days[0] <= day <= self.days[1]:
            raise ValueError(
                sentence(
                    "this market has prices from {first} to {last}, so it cannot start on {day}",
                    first=self.days[0],
                    last=self.days[1],
                    day=day,
                )
            )
        if self.history is None:
            return MarketChosen(self.name)
        # The month that is in delivery needs its earlier days too.
        since = add_months(day, -1)
        kept = {each: prices for each, prices in self.history.items() if each >= since}
        return MarketChosen("solar" if day.year >= _FIRST_SOLAR_YEAR else "ordinary", kept)


def find_market(name_or_file: str | Path) -> Market:
    """Raises BadFileError."""
    if name_or_file not in MARKETS:
        return _following(Path(name_or_file))
    name, today = str(name_or_file), starting_day()
    kind, days = load_scenario().markets[name], None
    if kind.first_month:
        months = len(kind.monthly_means["base"])
        days = kind.first_month, add_months(kind.first_month, months) - ONE_DAY
    start = f"{today.year}-{kind.usual_start}"[-len("2021-07-19") :]
    return Market(name, date.fromisoformat(start) if kind.usual_start else today, days)


def _following(path: Path) -> Market:
    if not path.suffix and not path.exists():
        raise BadFileError(
            sentence(
                'There is no market called "{name}". Choose one of {names}, or a price file.',
                name=str(path),
                names=", ".join(MARKETS),
            )
        )
    history = {
        day: tuple(round(100 * QUARTERS * each) for each in prices)
        for day, prices in read_history(path).items()
    }
    return Market(path.name, min(history) + _RUN_UP, (min(history), max(history)), history)
