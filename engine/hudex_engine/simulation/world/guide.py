"""The past day-ahead prices that some markets follow. Their forward curves are modelled."""

from __future__ import annotations

from datetime import date
from math import exp, log
from statistics import fmean

from hudex_engine.core.settlement.spot import QUARTERS, peak_hours
from hudex_engine.core.world.events import MarketChosen
from hudex_engine.model import periods
from hudex_engine.model.contracts import days_of
from hudex_engine.model.rulebook import DeliveryRules
from hudex_engine.model.vocabulary import PROFILES, Profile
from hudex_engine.simulation.scenario import MarketKind
from hudex_engine.simulation.world import shapes
from hudex_engine.simulation.world.curve import Curve, Prices

# Each day the whole curve closes this share of its gap to the coming weeks' real prices.
_PULL, _WEEKS_AHEAD = 0.12, 3
# The far end follows by half, and the rest fades over this many days.
_REACH_DAYS = 365
# Futures stay above zero, in cents, even if a day's mean did not.
_LOWEST = 100


class Guide:
    def __init__(self, chosen: MarketChosen, kind: MarketKind, rules: DeliveryRules) -> None:
        self.history = chosen.history
        self._prices: dict[Profile, dict[date, float]] = {profile: {} for profile in PROFILES}
        for profile in kind.monthly_means:
            self._prices[profile] = _from_monthly_means(kind, profile)
        for day, hours in self.history.items():
            self._prices["base"][day] = max(fmean(hours) / QUARTERS, _LOWEST)
            if peak := hours[peak_hours(rules, day)] if len(hours) > 1 else ():
                self._prices["peak"][day] = max(fmean(peak) / QUARTERS, _LOWEST)

    def price(self, profile: Profile, day: date) -> float | None:
        return self._prices[profile].get(day)

    def gaps(self, curve: Curve) -> dict[Profile, float]:
        """How far the coming weeks' real prices are above the curve's, as logarithms.

        A profile that has none follows base load.
        """
        gaps: dict[Profile, float] = {}
        for profile in PROFILES:
            real, ahead = self._prices[profile], curve.spans[: min(7 * _WEEKS_AHEAD, curve.days)]
            row = zip(ahead, curve.prices[profile])
            pairs = [(real[day], price) for (day, _), price in row if day in real]
            real_sum, own_sum = map(sum, zip(*pairs)) if pairs else (0, 0)
            gaps[profile] = log(real_sum / own_sum) if pairs else gaps.get("base", 0)
        return gaps

    def drifts(self, curve: Curve) -> Prices:
        """By how much each price is drawn today, as logarithms."""
        drifts: Prices = {}
        for profile, gap in self.gaps(curve).items():
            real, row = self._prices[profile], []
            for place, (first, last) in enumerate(curve.spans):
                ahead = (first - curve.today).days
                drift = _PULL * gap * (1 + exp(-ahead / _REACH_DAYS)) / 2
                if first == last and first in real:
                    # A single day arrives at its real price on the eve of its auction.
                    missing = log(real[first] / curve.prices[profile][place]) - drift
                    drift += missing / max(ahead - 1, 1) ** 1.5
                elif first == last and profile == "peak":
                    drift = drifts["base"][place]
                row.append(drift)
            drifts[profile] = row
        return drifts


def _from_monthly_means(kind: MarketKind, profile: Profile) -> dict[date, float]:
    assert kind.first_month
    months = (periods.add_months(kind.first_month, ahead) for ahead in range(1200))
    means = dict(zip(months, kind.monthly_means[profile]))
    first, last = min(means), max(means)
    prices = {}
    for month, mean in means.items():
        shares = shapes.day_shares(kind, profile, month, lambda m: means[min(max(m, first), last)])
        days = days_of(month, periods.last_day("month", month))
        prices.update({day: 100 * mean * share for day, share in zip(days, shares)})
    return prices
