from datetime import date
from decimal import Decimal

import pytest

from hudex_engine.api import commands
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.prices import euros
from hudex_engine.runtime.morning import mid_morning
from tests.support import AUG, Floor, at, encoded

MORNING = "2021-07-19T10:30"


@pytest.mark.parametrize(
    ("today", "start"),
    [
        ("2021-07-19", MORNING),
        ("2021-07-17", MORNING),
        ("2021-08-20", "2021-08-23T10:30"),
    ],
)
def test_a_first_start_is_mid_morning_on_a_day_when_both_segments_trade(today, start):
    assert mid_morning(load_rulebook("2021"), date.fromisoformat(today)) == at(start)


@pytest.mark.parametrize("rules", ["2021", "2019"])
@pytest.mark.parametrize("start", [MORNING, "2024-01-09T10:30", "2027-05-05T10:30"])
def test_every_contract_opens_quoted_inside_the_sane_band_with_a_settlement_price(rules, start):
    floor = Floor(start, rules, seed=len(start) + int(start[3]))
    for name, listing in floor.state.listings.items():
        band = floor.state.rules.segment(listing.contract.segment)
        bid, ask = floor.touch(name)
        assert band.sane_low < euros(bid) < euros(ask) < band.sane_high
        move = floor.middle(name) / floor.state.settlement_prices[name] - 1
        assert abs(move) < (0.3 if listing.contract.hours < 200 else 0.1)
    assert floor.notices("threshold_changed") == []
    assert floor.state.last_trade > 100


@pytest.mark.parametrize("seed", range(3))
def test_the_curve_is_coherent(seed):
    floor = Floor(MORNING, seed=seed)
    assert floor.middle("BL Q1-22") > floor.middle("BL Q2-22")
    assert floor.middle("Winter-21") > floor.middle("Summer-22")
    for name in floor.state.listings:
        if name.startswith("PL"):
            assert floor.middle(name) > floor.middle("BL" + name[2:])
    for whole, parts in {
        "BL Q4-21": ["BL Oct-21", "BL Nov-21", "BL Dec-21"],
        "BL YR-22": ["BL Q1-22", "BL Q2-22", "BL Q3-22", "BL Q4-22"],
        "BL Wknd29-21": ["BL 24/07/2021", "BL 25/07/2021"],
        "Winter-21": ["Q4-21", "Q1-22"],
    }.items():
        hours = {name: floor.state.listings[name].contract.hours for name in parts}
        strip_bid, strip_ask = (
            sum(floor.touch(name)[side] * hours[name] for name in parts) / sum(hours.values())
            for side in (0, 1)
        )
        bid, ask = floor.touch(whole)
        assert bid < strip_ask
        assert strip_bid < ask
    front, back = (floor.touch(name) for name in ("BL YR-22", "PL YR-27"))
    assert front[1] - front[0] < back[1] - back[0]


def test_a_seed_gives_one_market():
    first, again, other = (encoded(Floor(MORNING, seed=seed).state) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("contract", [AUG, "PL YR-26", "Summer-22"])
def test_a_tight_order_is_hit(contract):
    floor = Floor(MORNING, seed=4)
    mine = floor.enter("alfa1", "buy", 1, euros(floor.touch(contract)[1] - 1), contract)
    floor.run(90)
    assert floor.order_state(mine) == "filled"


def test_makers_come_back_after_a_halt_and_on_the_next_day():
    floor = Floor(MORNING, seed=5)
    floor.operate(commands.HaltTrading())
    floor.run(5)
    assert floor.queue("buy") == []
    floor.operate(commands.ResumeTrading())
    floor.run(3)
    assert all(floor.touch(name) for name in floor.state.listings)
    floor.move_to("2021-07-20T08:00")
    floor.run(3)
    assert all(floor.touch(name) for name in floor.state.listings)
    assert floor.notices("otr_breach") == []


def test_the_market_follows_the_operators_settlement_prices():
    floor = Floor("2021-07-19T07:00", seed=6)
    floor.set_prices(
        {name: euros(price // 2) for name, price in floor.state.settlement_prices.items()}
    )
    floor.move_to(MORNING)
    assert abs(floor.middle(AUG) / floor.state.settlement_prices[AUG] - 1) < 0.08


def test_simulated_members_answer_a_request_to_cancel():
    floor = Floor(MORNING, seed=4)
    floor.enter("alfa1", "buy", 1, euros(floor.touch(AUG)[1]))
    trade = floor.state.trades[floor.state.last_trade]
    floor.do("alfa1", commands.CancelTrade(trade=trade.number))
    floor.move_to("2021-07-19T10:31")
    assert trade.status == "cancelled"


def test_the_simulation_leaves_imported_spot_prices_alone():
    floor = Floor(MORNING, seed=4)
    floor.load_spot("2021-07-20", 1, "12.34")
    floor.move_to("2021-07-20T17:00")
    assert floor.price("BL 20/07/2021") == "12.34"
    assert floor.why("BL 21/07/2021").method == "delivery"


def test_moods_change_spreads_and_movement_until_midnight():
    def lived(mood):
        floor = Floor(MORNING, seed=7)
        floor.operate(commands.SetMood(mood=mood))
        path = []
        for minute in range(0, 60, 5):
            floor.move_to(f"2021-07-19T11:{minute:02}")
            path.append(floor.middle(AUG))
        bid, ask = floor.touch("BL YR-27")
        return floor, ask - bid, sum(abs(a - b) for a, b in zip(path, path[1:])), path[-1]

    _, calm_spread, calm_moves, calm_end = lived("calm")
    assert lived("thin")[1] > 2 * calm_spread
    assert lived("volatile")[2] > 2 * calm_moves
    floor, _, _, trend_end = lived("trending")
    assert abs(trend_end / calm_end - 1) > 0.01
    floor.move_to("2021-07-20T00:00")
    assert floor.state.world.mood == "normal"


def test_a_shock_moves_one_segment_and_stays_overnight():
    floor = Floor(MORNING, seed=7)
    power, gas = floor.middle(AUG), floor.middle("Aug-21")
    floor.operate(commands.ShockPrices(segment="gas", percent=Decimal(10), headline="Outage"))
    for when in ("2021-07-19T10:31", "2021-07-20T09:00"):
        floor.move_to(when)
        assert 1.05 < floor.middle("Aug-21") / gas < 1.16
        assert abs(floor.middle(AUG) / power - 1) < 0.05
    assert floor.notices("headline")[0].facts["text"] == "Outage"
