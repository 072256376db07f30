from fractions import Fraction
from math import floor

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hudex_engine.core.settlement.arbitrage import Leeway, reconcile
from hudex_engine.core.settlement.covers import families
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.prices import euros
from tests.support import Floor

CATALOGUE = Catalogue(load_rulebook("2021"))
POWER = {
    "BL Wknd02-22": ["BL 15/01/2022", "BL 16/01/2022"],
    "BL Q2-22": ["BL Apr-22", "BL May-22", "BL Jun-22"],
    "BL Q1-23": ["BL Jan-23", "BL Feb-23", "BL Mar-23"],
    "BL YR-23": ["BL Q1-23", "BL Q2-23", "BL Q3-23", "BL Q4-23"],
}
GAS = {
    "Q2-22": ["Apr-22", "May-22", "Jun-22"],
    "Summer-22": ["Q2-22", "Q3-22"],
    "Winter-22": ["Q4-22", "Q1-23"],
    "Summer-23": ["Q2-23", "Q3-23"],
    "Y-2023": ["Q1-23", "Q2-23", "Q3-23", "Q4-23"],
    "GY-2022": ["Q4-22", "Q1-23", "Q2-23", "Q3-23"],
}
COVERS = [
    *POWER.items(),
    *GAS.items(),
    ("BL YR-23", ["BL Jan-23", "BL Feb-23", "BL Mar-23", "BL Q2-23", "BL Q3-23", "BL Q4-23"]),
    ("Y-2023", ["Q1-23", "Summer-23", "Q4-23"]),
    ("GY-2022", ["Winter-22", "Summer-23"]),
]
NAMES = sorted({name for whole, parts in COVERS for name in (whole, *parts)})


def rounded_mean(prices, parts):
    hours = [CATALOGUE.named(name).hours for name in parts]
    mean = Fraction(sum(prices[name] * size for name, size in zip(parts, hours)), sum(hours))
    return floor(mean + Fraction(1, 2))


@settings(deadline=None, max_examples=120)
@given(st.randoms(use_true_random=True), st.sampled_from([5, 60, 900]))
def test_published_prices_are_free_of_arbitrage(random, scatter):
    market = Floor("2022-01-12T16:00")

    def price():
        return euros(5000 + random.randint(-scatter, scatter))

    market.set_prices({name: price() for name in NAMES if random.random() < 0.9})
    for name in random.sample([each for each in NAMES if each in market.state.listings], 8):
        terms = {"contract": name, "confirm": True}
        if random.random() < 0.6 and not market.codes(
            "beta1", "sell", 3, limit := price(), **terms
        ):
            market.codes("alfa1", "buy", 3, limit, **terms)
        else:
            market.codes("gamma1", random.choice(["buy", "sell"]), 1, price(), **terms)
    market.move_to("2022-01-12T18:00")
    prices = market.state.settlement_prices
    for whole, parts in COVERS:
        if all(name in prices for name in (whole, *parts)):
            assert prices[whole] == rounded_mean(prices, parts)


@settings(deadline=None, max_examples=150, derandomize=True)
@given(st.randoms(use_true_random=True), st.sampled_from([POWER, GAS]))
def test_caps_and_quotes_hold_whenever_they_can(random, tree):
    """Builds the limits around prices that are known to agree."""
    fair = {}
    for whole, parts in tree.items():
        fair.update({name: random.randint(4000, 6000) for name in parts if name not in fair})
        fair[whole] = rounded_mean(fair, parts)
    assume(
        all(fair[whole] == rounded_mean(fair, parts) for whole, parts in COVERS if whole in fair)
    )
    leeway = {}
    for name, price in fair.items():
        quality = random.choice([0, 0, 0.3, 4])
        cap = 2 if quality else 150
        start = price + random.randint(-cap, cap)
        bid = min(start, price) - random.choice([0, 3]) if random.random() < 0.3 else None
        ask = max(start, price) + random.choice([0, 3]) if random.random() < 0.3 else None
        leeway[CATALOGUE.named(name)] = Leeway(start, quality, cap, bid, ask)
    for covers in families(list(leeway)):
        for contract, price in reconcile(covers, leeway).items():
            limits = leeway[contract]
            assert abs(price - limits.price) <= limits.cap
            assert (limits.bid or price) <= price <= (limits.ask or price)


def test_weeks_are_not_tied_to_a_month_that_they_happen_to_cover():
    names = ["BL Feb-21", *(f"BL Wk{week:02}-21" for week in range(5, 9))]
    assert families([CATALOGUE.named(name) for name in names]) == []
