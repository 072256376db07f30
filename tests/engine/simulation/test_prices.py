from datetime import date, timedelta
from decimal import Decimal
from statistics import fmean

import pytest

from hudex_engine.api import commands
from hudex_engine.model.prices import cents
from tests.benchmarks.prices import WATCHED, Record, correlation, figures
from tests.support import AUG, Floor, at

MORNING = "2021-07-19T10:30"


@pytest.mark.slow
def test_six_weeks_move_about_as_real_prices_do():
    found = figures([Record(seed, 42, stepped=False) for seed in (1, 2)])
    for title in (each for each in found if "deviation" in each or " with gas" in each):
        figure, least, most = found[title]
        assert 0.8 * least <= figure <= 1.1 * most, title


@pytest.mark.slow
def test_three_years_meet_every_target():
    records = [Record(seed, 358, stepped=False) for seed in (1, 2, 3)]
    found = figures(records)
    # One contract's 750 days give this only to within 0.04, so all three are judged together.
    del found["gas month, size of a move with the next day's"]
    sizes = [[abs(move) for each in records for move in each.moves[name]] for name in WATCHED]
    assert fmean(correlation(each, each[1:]) for each in sizes) > 0.05
    assert {title: f for title, (f, least, most) in found.items() if not least <= f <= most} == {}


@pytest.mark.slow
def test_stepped_and_skipped_days_are_the_same_market():
    stepped, skipped = (Record(3, 3, stepped=each) for each in (True, False))
    for product, prices in stepped.prices.items():
        assert prices == pytest.approx(skipped.prices[product], rel=0.01)
    ours, theirs = stepped.floor.state, skipped.floor.state
    assert ours.pricing.spot == theirs.pricing.spot
    assert ours.world.headlines == theirs.world.headlines


@pytest.mark.parametrize("seed", range(3))
def test_holidays_are_cheap(seed):
    floor = Floor("2026-12-28T10:30", seed=seed)
    assert floor.middle("BL 01/01/2027") < 0.9 * floor.middle("BL 30/12/2026")


def test_spreads_have_a_life_of_their_own():
    floor = Floor(MORNING, seed=2)
    names = "BL Sep-21", "PL Sep-21", "BL Q2-22", "BL YR-24", "Sep-21"
    before = [floor.middle(name) for name in names]
    floor.move_to("2021-08-09T10:30")
    moves = sorted(floor.middle(name) / price for name, price in zip(names, before))
    assert moves[-1] - moves[0] > 0.03
    assert len({round(each, 3) for each in moves}) == len(names)


def test_tomorrow_trades_at_its_auction_price_and_ends_on_it():
    floor = Floor(MORNING, seed=2)
    floor.move_to("2021-07-19T12:44")
    assert date(2021, 7, 20) not in floor.state.pricing.spot.power
    floor.move_to("2021-07-19T12:46")
    found = floor.do("alfa1", commands.DescribeDayAhead(contract="BL 20/07/2021")).day_ahead
    bid, ask = floor.touch("BL 20/07/2021")
    assert bid < cents(found.index.mean) < ask
    assert str(found.index.mean) in floor.state.world.headlines[-1].text
    floor.move_to("2021-07-19T17:00")
    assert floor.price("BL 20/07/2021") == str(found.index.mean)


def test_makers_do_not_bid_for_a_day_that_is_known_to_be_negative():
    floor = Floor(MORNING, seed=2)
    floor.load_spot("2021-07-22", 1, "-5")
    floor.run(2)
    bid, ask = floor.touch("BL 22/07/2021")
    assert bid is None
    assert ask <= 100


def test_a_solar_spring_has_negative_hours_spikes_and_peak_below_base():
    floor = Floor("2027-04-01T10:30", seed=1, market="solar")
    assert floor.middle("PL May-27") < floor.middle("BL May-27")
    assert floor.middle("PL Q4-27") > floor.middle("BL Q4-27")
    floor.move_to("2027-04-20T07:00")
    days = [h for day, h in floor.state.pricing.spot.power.items() if day >= date(2027, 3, 1)]
    assert 0.005 < fmean(price < 0 for hours in days for price in hours) < 0.12
    assert fmean(hours[13] for hours in days) < 0.7 * fmean(hours[19] for hours in days)
    assert max(max(hours) / fmean(hours) for hours in days) > 2


def before_weekly_news(seed):
    """A floor a minute before a large headline about next week."""
    floor = Floor(MORNING, seed=seed)
    for day in range(19, 23):
        floor.move_to(f"2021-07-{day}T10:30")
        for news in floor.simulation.world.news:
            is_ahead = floor.state.now + timedelta(minutes=2) < news.at < at(f"2021-07-{day}T16:00")
            if is_ahead and news.story.period == "week" and abs(news.size) > 0.9:
                floor.move_to((news.at - timedelta(minutes=1)).isoformat())
                return floor
    raise AssertionError("This seed has no such news.")


def test_news_moves_the_deliveries_that_it_concerns_and_makers_step_back_first():
    floor = before_weekly_news(1)
    names = week, later, far = "BL Wk30-21", "BL Wk32-21", "BL YR-24"
    before = {name: floor.middle(name) for name in names}
    bid, ask = floor.touch(week)
    told = floor.state.world.headline_count
    floor.run(45)
    assert floor.state.world.headline_count == told
    assert floor.touch(week)[1] - floor.touch(week)[0] > 2 * (ask - bid)
    assert len(floor.queue("buy", week)) == 1
    floor.run(75)
    headline = floor.state.world.headlines[-1]
    assert (headline.first_day, headline.last_day) == (date(2021, 7, 26), date(2021, 8, 1))
    move = floor.middle(week) / before[week] - 1
    assert move * (1 if headline.rising else -1) > 0.025
    assert [floor.middle(each) for each in (later, far)] == pytest.approx(
        [before[later], before[far]], rel=0.01
    )
    assert len(floor.queue("buy", week)) >= 3


def test_in_the_crisis_collars_bite_and_are_widened_and_put_back():
    floor = Floor("2022-02-24T08:50", seed=1, market="crisis")
    assert floor.state.rules.gas.sane_high > floor.middle("Mar-22") / 100 > 50
    assert floor.state.rules.power.sane_high > floor.middle("PL Mar-22") / 100 > 150
    floor.move_to("2022-02-24T09:05")
    limit = floor.state.settlement_prices["Mar-22"] * 125 // 100
    assert floor.touch("Mar-22") == (limit, None)
    floor.move_to("2022-02-24T09:15")
    assert floor.touch("Mar-22")[0] > limit
    changed = {each.facts["key"] for each in floor.notices("threshold_changed")}
    assert {"products.gas_month.collar_percent", "gas.sane_high"} <= changed
    floor.move_to("2022-02-25T08:01")
    assert floor.state.rules.products["gas_month"].collar_percent == 25


def test_a_band_that_the_instructor_has_set_is_not_undone_at_once():
    floor = Floor(MORNING, seed=1)
    floor.operate(commands.SetThreshold(key="power.sane_high", value=Decimal(50)))
    floor.run(60, 10)
    assert floor.state.rules.power.sane_high == 50
    floor.move_to("2021-07-20T08:01")
    assert floor.state.rules.power.sane_high > floor.middle(AUG) / 100
