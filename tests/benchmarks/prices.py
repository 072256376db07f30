"""The simulated market's settlement and day-ahead prices, beside what real ones do."""

from collections import defaultdict
from datetime import date, timedelta
from math import log
from statistics import fmean, median, pvariance, stdev

from hudex_engine.model.times import at_local
from tests.benchmarks.report import show, verdict
from tests.support import Floor

YEAR = 2027
WATCHED = "base_year", "base_month", "gas_month"
# One tick of a clock that runs at 600 times real time, the fastest that the desktop offers.
TICK_SECONDS = 150


class Record:
    """Each trading day's move of the front contracts, from one settlement price to the next."""

    def __init__(self, seed, days, *, stepped, first=date(YEAR, 1, 4), market="ordinary"):
        self.floor = floor = Floor(f"{first}T07:00", seed=seed, market=market)
        self.moves, self.prices, self.days = defaultdict(list), defaultdict(list), []
        # Each day contract's final price over its settlement price two days before.
        self.surprises, last_traded = [], {}
        for day in (first + timedelta(days=n) for n in range(days)):
            if not all(
                each.is_trading_day(day) for each in floor.ledger.catalogue.calendars.values()
            ):
                continue
            floor.move_to(f"{day}T07:59")
            names = {product: floor.front(product).name for product in WATCHED}
            before, in_two_days = dict(floor.state.settlement_prices), floor.front("base_day", 1)
            if stepped:
                floor.run(10 * 3600 + TICK_SECONDS, TICK_SECONDS)
            else:
                # Far off, as when a user skips weeks at once.
                while floor.state.now < at_local(day) + timedelta(hours=20):
                    floor.simulation.step_towards(at_local(day + timedelta(days=9)))
            floor.gateway.collect()
            self.days.append(day)
            for product, name in names.items():
                self.prices[product].append(floor.state.settlement_prices[name])
                self.moves[product].append(log(self.prices[product][-1] / before[name]))
            last_traded[in_two_days.name] = floor.state.settlement_prices.get(in_two_days.name, 0)
        final = floor.state.pricing.final
        prices = floor.state.settlement_prices
        self.surprises = [prices[n] / p for n, p in last_traded.items() if n in final and p > 100]

    def hours(self):
        return [each for day in self.floor.state.pricing.spot.power.values() for each in day]

    def day_price(self, day, profile="base"):
        state = self.floor.state
        return state.pricing.spot.day_mean(state.rules.delivery, profile, day)


def correlation(xs, ys):
    x, y = fmean(xs), fmean(ys)
    return (
        fmean([(a - x) * (b - y) for a, b in zip(xs, ys)]) / (pvariance(xs) * pvariance(ys)) ** 0.5
    )


def figures(records):
    """Each figure by its title, with the least and the most that it should be."""
    moves = {p: [move for each in records for move in each.moves[p]] for p in WATCHED}
    year, gas = moves["base_year"], moves["gas_month"]
    tens = [
        sum(each.moves[product][start : start + 10]) / stdev(moves[product])
        for each in records
        for product in WATCHED
        for start in range(len(each.days) - 9)
    ]
    ranges = [max(each.prices["base_year"]) / min(each.prices["base_year"]) for each in records]
    sizes = [abs(each) for each in gas]
    return {
        "power year, daily deviation in %": (100 * stdev(year), 1.2, 2.2),
        "power month, daily deviation in %": (100 * stdev(moves["base_month"]), 2.3, 4),
        "gas month, daily deviation in %": (100 * stdev(gas), 2.7, 4.5),
        "power year, high over low": (median(ranges), 1.2, 1.8),
        "variance of ten days over ten daily ones": (pvariance(tens) / 10, 0.7, 1.3),
        "gas month, kurtosis": (fmean(each**4 for each in gas) / pvariance(gas) ** 2, 3, 16),
        "gas month, size of a move with the next day's": (correlation(sizes, sizes[1:]), 0.01, 1),
        "power year with gas month": (correlation(year, gas), 0.4, 0.85),
        "a day's final price over its futures price": (
            fmean(each for record in records for each in record.surprises),
            0.97,
            1.03,
        ),
    }


def _show(title, figure, least, most):
    show(title, f"{figure:.2f}" + verdict(f"{least} to {most}", least <= figure <= most))


def prices(folder):
    """The simulation's prices beside the real ones"""
    for title, seeds, stepped in (("skipped", range(8), False), ("stepped", range(3), True)):
        print(f"  {len(seeds)} years of {title} days")
        for name, each in figures([Record(seed, 358, stepped=stepped) for seed in seeds]).items():
            _show(f"  {name}", *each)
    solar = Record(1, 358, stepped=False, market="solar")
    hours = solar.hours()
    _show("solar market, negative hours in %", 100 * fmean(each < 0 for each in hours), 2, 4)
    spring = [date(YEAR, 4, 1) + timedelta(days=n) for n in range(91)]
    peak, base = (
        fmean(filter(None, (solar.day_price(d, p) for d in spring))) for p in ("peak", "base")
    )
    _show("solar market, peak over base in the second quarter", peak / base, 0.74, 0.94)
    crisis = Record(1, 365, stepped=False, first=date(2022, 1, 3), market="crisis").floor
    real = 205, 194, 285, 189, 205, 237, 371, 496, 390, 194, 223, 261
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    gaps = [float(crisis.price(f"BL {m}-22")) / mean - 1 for m, mean in list(zip(months, real))[1:]]
    _show(
        "crisis, a month's final price from the real mean, at worst, in %",
        100 * max(map(abs, gaps)),
        0,
        10,
    )
