from datetime import date
from decimal import Decimal

import pytest

from hudex_engine.api import commands
from tests.support import AUG, Floor, at

CLOSE, GAS_CLOSE = "2021-07-19T17:00", "2021-07-19T18:00"


def indicate(floor, source, price, contract=AUG):
    floor.operate(commands.AddIndication(contract=contract, source=source, price=Decimal(price)))


def venue(floor, kind, price, quantity=7, contract=AUG):
    fields = {"kind": kind, "price": Decimal(price), "quantity": quantity}
    floor.operate(commands.AddVenueData(contract=contract, **fields))


def cancel(floor, order_id, user="alfa1"):
    floor.do(user, commands.CancelOrder(order_id=order_id))


def inputs(floor, contract=AUG):
    return [
        (each.kind, each.at, str(each.price), each.quantity) for each in floor.why(contract).inputs
    ]


def test_exactly_the_contracts_that_the_rule_names_are_computed():
    floor = Floor()
    floor.set_prices({"BL YR-22": "60", "BL Wk30-21": "70", "BL Q4-21": "80"})
    floor.trade(1, "61", "BL YR-26")
    floor.move_to(CLOSE)
    years = {year: floor.price(f"BL YR-{year}") for year in range(22, 28)}
    assert years == {22: "60.00", 23: "60.00", 24: "60.00", 25: None, 26: "61.00", 27: None}
    assert [floor.price(f"BL Q{each}-22") for each in (1, 3, 4)] == ["60.00", "60.00", None]
    assert [floor.price(each) for each in ("BL Oct-21", "BL Nov-21", AUG)] == ["80.00", None, None]
    assert (floor.price("BL Wk33-21"), floor.price("BL 20/07/2021")) == ("70.00", None)


def test_pairs_come_from_orders_that_stood_three_minutes_in_all():
    floor = Floor("2021-07-19T16:00")
    floor.enter("alfa1", "buy", 5, "70.00")
    ask = floor.enter("beta1", "sell", 9, "70.40")
    floor.move_to("2021-07-19T16:10")
    fleeting = floor.enter("gamma1", "buy", 1, "70.20")
    floor.move_to("2021-07-19T16:12:59")
    cancel(floor, fleeting, "gamma1")
    floor.move_to("2021-07-19T16:20")
    twice = floor.enter("gamma1", "buy", 2, "70.10")
    floor.move_to("2021-07-19T16:22")
    floor.do("gamma1", commands.WithholdOrder(order_id=twice))
    floor.move_to("2021-07-19T16:30")
    floor.do("gamma1", commands.FirmOrder(order_id=twice))
    floor.move_to("2021-07-19T16:31")
    cancel(floor, twice, "gamma1")
    floor.move_to("2021-07-19T16:31:00.500")
    floor.do("beta1", commands.ModifyOrder(order_id=ask, quantity=3))
    floor.move_to(CLOSE)
    assert inputs(floor) == [
        ("pair", at("2021-07-19T16:20"), "70.20", 5),
        ("pair", at("2021-07-19T16:22"), "70.25", 2),
        ("pair", at("2021-07-19T16:30"), "70.20", 5),
        ("pair", at("2021-07-19T16:31"), "70.25", 2),
        ("pair", at(CLOSE), "70.20", 3),
    ]


def test_orders_from_the_day_before_pair_and_a_halt_ends_the_pair():
    floor = Floor()
    floor.enter("alfa1", "buy", 5, "70.00", validity="gtc")
    floor.enter("beta1", "sell", 50, "70.40", validity="gtc", type="iceberg", visible=4)
    floor.move_to("2021-07-20T08:01")
    floor.operate(commands.HaltTrading())
    floor.move_to("2021-07-20T17:00")
    assert inputs(floor) == [("pair", at("2021-07-20T08:01"), "70.20", 4)]


@pytest.mark.parametrize(("ask", "method"), [("71.01", "estimate"), ("71.02", "technical")])
def test_a_pair_wider_than_the_threshold_weighs_nothing(ask, method):
    floor = Floor()
    floor.set_prices({AUG: "70.10"})
    floor.enter("alfa1", "buy", 5, "70.00")
    floor.enter("beta1", "sell", 5, ask)
    floor.move_to(CLOSE)
    assert floor.why().method == method


def test_a_half_cent_rounds_up():
    floor = Floor("2021-07-19T16:13")
    floor.trade(3, "70.00")
    floor.trade(3, "70.01")
    floor.move_to(CLOSE)
    assert floor.price() == "70.01"


def test_other_venues_count_only_while_quality_is_short():
    floor = Floor("2021-07-19T14:00")
    venue(floor, "bid", "60")
    floor.move_to("2021-07-19T15:36")
    venue(floor, "ask", "72.20")
    venue(floor, "bid", "71.80")
    for contract in (AUG, "BL Sep-21"):
        venue(floor, "trade", "74", contract=contract)
        floor.trade(7, "70", contract)
    floor.trade(7, "70", "BL Sep-21")
    floor.move_to(CLOSE)
    assert [each[::2] for each in inputs(floor)] == [
        ("trade", "70.00"),
        ("venue_pair", "72.00"),
        ("venue_trade", "74.00"),
    ]
    assert (floor.price(), floor.price("BL Sep-21"), floor.why("BL Sep-21").quality) == (
        "72.00",
        "70.00",
        1,
    )


def test_in_gas_another_venues_change_is_applied_to_our_previous_price():
    floor = Floor()
    floor.set_prices({"Aug-21": "18"})
    venue(floor, "change", "-0.35", contract="Aug-21")
    floor.move_to(GAS_CLOSE)
    assert floor.price("Aug-21") == "17.65"


def test_without_inputs_indications_take_their_share_for_one_day():
    floor = Floor("2021-07-19T07:00")
    floor.set_prices({AUG: "70", "Aug-21": "20"})
    indicate(floor, "broker", "73.50")
    indicate(floor, "broker", "73.51")
    indicate(floor, "member", "21", "Aug-21")
    indicate(floor, "broker", "19", "Aug-21")
    floor.move_to("2021-07-20T18:00")
    assert (floor.price(), floor.price("Aug-21")) == ("71.75", "20.25")


def test_a_gas_month_follows_its_nearest_parent_that_has_both_prices():
    floor = Floor()
    floor.set_prices({"Oct-21": "20", "Winter-21": "20", "Q2-22": "10", "Y-2022": "15"})
    floor.trade(1, "21", "Winter-21")
    floor.trade(1, "16.50", "Y-2022")
    floor.move_to(GAS_CLOSE)
    assert [floor.why(name).blended for name in ("Oct-21", "Q2-22")] == [21, 11]


def test_a_bom_moves_with_the_spot_and_the_front_month():
    floor = Floor()
    floor.set_prices({"Jul-21": "30", "Aug-21": "20"})
    gas = {date(2021, 7, 19): Decimal(10), date(2021, 7, 20): Decimal("10.31")}
    floor.operate(commands.SetSpotPrices(gas=gas))
    floor.trade(1, "20.62", "Aug-21")
    floor.move_to(GAS_CLOSE)
    assert floor.price("BoM 21 Jul-21") == "30.93"
    floor.operate(commands.SetSpotPrices(gas={date(2021, 7, 21): Decimal("20.62")}))
    floor.move_to("2021-07-20T18:00")
    # 30.93 x (1 + 22/31 x 100%)
    assert floor.price("BoM 22 Jul-21") == "52.88"


def test_a_gas_price_is_final_before_delivery():
    floor = Floor("2021-07-29T10:00")
    floor.trade(1, "20", "Aug-21")
    floor.move_to("2021-07-29T18:00")
    assert not floor.why("Aug-21").final
    floor.move_to("2021-07-30T18:00")
    assert floor.why("Aug-21").final
    floor.move_to("2021-08-02T18:00")
    assert floor.do("alfa1", commands.ExplainSettlement(contract="Aug-21")).explanations == ()


@pytest.mark.parametrize(
    ("quotes", "price"),
    [
        ([("sell", "69.00", "16:00", "16:45:01")], "68.99"),
        ([("sell", "69.00", "16:00", "16:45:00.900")], "70.00"),
        ([("buy", "71.00", "16:50", "16:50:00.900")], "70.00"),
        ([("buy", "70.00", "16:50", "16:51")], "70.00"),
        ([("buy", "72.00", "16:50", "16:51"), ("buy", "71.00", "16:52", "16:53")], "71.01"),
        ([("buy", "71.00", "16:50", "16:51"), ("sell", "69.00", "16:52", "16:53")], "68.99"),
        ([("sell", "69.00", "16:50", "16:51"), ("buy", "71.00", "16:52", "16:53")], "71.01"),
    ],
)
def test_closing_quotes(quotes, price):
    floor = Floor()
    floor.set_prices({AUG: "70"})
    for side, limit, start, end in quotes:
        floor.move_to(f"2021-07-19T{start}")
        quote = floor.enter("alfa1", side, 1, limit)
        floor.move_to(f"2021-07-19T{end}")
        cancel(floor, quote)
    floor.move_to(CLOSE)
    assert floor.price() == price


def test_the_illiquid_contract_gives_way_whether_parent_or_child():
    floor = Floor("2021-07-19T16:59")
    months = ("BL Oct-21", "BL Nov-21", "BL Dec-21")
    floor.set_prices({"BL Q4-21": "80", "BL Wknd29-21": "50", "BL 25/07/2021": "50"})
    for name in months:
        floor.trade(9, "81", name)
    floor.trade(10, "51", "BL Wknd29-21")
    floor.trade(10, "51.50", "BL 24/07/2021")
    floor.move_to(CLOSE)
    assert [floor.price(name) for name in ("BL Q4-21", *months)] == ["81.00"] * 4
    assert (floor.price("BL Wknd29-21"), floor.price("BL 24/07/2021")) == ("51.00", "51.50")
    assert floor.price("BL 25/07/2021") in ("50.49", "50.50")
    assert floor.notices("arbitrage_forced") == []


def test_no_arbitrage_wins_over_the_caps_and_only_the_operator_is_told():
    floor = Floor("2021-07-19T16:59")
    for name, price in (("BL Wknd29-21", "60"), ("BL 24/07/2021", "50"), ("BL 25/07/2021", "50")):
        floor.trade(10, price, name)
    floor.move_to(CLOSE)
    days = sorted(floor.price(f"BL {day}/07/2021") for day in (24, 25))
    # The mean of the days, 54.995, rounds up to the weekend's price.
    assert (floor.price("BL Wknd29-21"), days) == ("55.00", ["54.99", "55.00"])
    (told,) = floor.notices("arbitrage_forced")
    assert told.operator_only


def test_power_in_delivery_blends_spot_with_its_last_trading_days_price():
    floor = Floor("2021-07-22T16:00")
    week = "BL Wk30-21"
    floor.trade(2, "70", week)
    floor.load_spot("2021-07-26", 7, "-7")
    floor.move_to("2021-07-23T17:00")
    assert (floor.price(week), floor.why(week).method) == ("70.00", "technical")
    prices = []
    for day in ("07-26", "07-27", "07-30"):
        floor.move_to(f"2021-{day}T17:00")
        prices.append(floor.price(week))
    assert prices == ["48.00", "37.00", "4.00"]
    floor.move_to("2021-08-02T16:59")
    assert floor.holdings() == {week: 2}
    floor.move_to("2021-08-02T17:00")
    assert (floor.price(week), floor.holdings()) == ("-7.00", {})
    assert floor.state.members["ALFA"].account.margin == -7700 * 2 * 168


def test_on_its_last_trading_day_the_formula_applies_only_to_a_complete_contract():
    floor = Floor("2021-07-23T16:00")
    floor.load_spot("2021-07-24", 2, "10")
    for name in ("BL 24/07/2021", "BL Wknd29-21"):
        floor.trade(1, "50", name)
    floor.move_to("2021-07-24T23:59")
    assert (floor.price("BL 24/07/2021"), floor.price("BL Wknd29-21")) == ("10.00", "50.00")
    assert "BL 24/07/2021" in floor.holdings()
    floor.move_to("2021-07-25T00:00")
    assert floor.holdings() == {"BL Wknd29-21": 1}


def test_peak_takes_peak_hours_and_missing_hours_are_reported():
    floor = Floor("2021-09-29T16:00")
    for name in ("PL Oct-21", "BL Oct-21"):
        floor.trade(1, "70", name)
    floor.load_spot(
        "2021-10-01", 30, lambda hour: 90 if hour.weekday() < 5 and 8 <= hour.hour < 20 else 0
    )
    floor.move_to("2021-11-01T17:00")
    assert (floor.price("PL Oct-21"), floor.why("BL Oct-21").missing_hours) == ("90.00", 25)
    assert floor.holdings() == {"BL Oct-21": 1}
    assert "BL Oct-21" in floor.notices("spot_missing")[-1].facts["contracts"]
    floor.load_spot("2021-10-31", 1, "0")
    floor.move_to("2021-11-02T17:00")
    # 252 x 90 / 745
    assert (floor.price("BL Oct-21"), floor.holdings()) == ("30.44", {})


def test_a_position_waits_for_its_spot_prices_however_long_that_takes():
    floor = Floor()
    day = "BL 20/07/2021"
    floor.trade(1, "70", day)
    floor.move_to("2021-11-01T09:00")
    floor.set_prices({day: "60"})
    floor.move_to("2021-11-02T09:00")
    assert floor.holdings() == {day: 1}
    floor.load_spot("2021-07-20", 1, "50")
    floor.move_to("2021-11-02T17:00")
    assert (floor.price(day), floor.holdings()) == ("50.00", {})


def test_a_trade_cancelled_before_approval_is_no_input():
    floor = Floor("2021-07-19T16:55")
    floor.set_prices({AUG: "80"})
    floor.operate(commands.SetSettlementApproval(manual=True))
    trade = floor.trade(7, "90")
    floor.move_to("2021-07-19T17:05")
    floor.do("alfa1", commands.CancelTrade(trade=trade))
    floor.operate(commands.ApproveSettlement(segment="power"))
    assert floor.price() == "80.00"


def test_time_outside_open_phases_does_not_count_as_standing():
    floor = Floor("2021-07-19T16:59:50")
    for user, side, price in (("alfa1", "buy", "70.00"), ("beta1", "sell", "70.40")):
        floor.enter(user, side, 5, price, validity="gtc")
    floor.move_to("2021-07-20T08:02:49")
    floor.operate(commands.HaltTrading())
    floor.move_to("2021-07-20T17:00")
    assert inputs(floor) == []


def test_indications_or_other_venues_alone_do_not_start_a_price():
    floor = Floor()
    indicate(floor, "member", "70")
    venue(floor, "trade", "70", contract="BL Jan-22")
    floor.move_to(CLOSE)
    assert (floor.price(), floor.price("BL Jan-22")) == (None, None)


def test_absurd_prices_do_not_stop_the_exchange():
    floor = Floor()
    for day in (19, 20, 21):
        floor.set_prices({"BL YR-22": "0.01", "BL Q1-22": "1000000"})
        floor.operate(commands.SetThreshold(key="products.base_year.collar_percent", value=None))
        floor.trade(1, "1000", "BL YR-22")
        floor.move_to(f"2021-07-{day + 1}T09:00")
    assert floor.price("BL Q1-22") == "1000000.00"


def test_the_operator_approves_or_amends_and_midnight_approves_the_rest():
    floor = Floor()
    floor.operate(commands.SetSettlementApproval(manual=True))
    floor.trade(1, "70")
    floor.trade(1, "18", "Aug-21")
    floor.move_to(GAS_CLOSE)
    assert (floor.price(), floor.clearing().statements[0].lines) == (None, ())
    floor.operate(commands.ApproveSettlement(segment="power", prices={AUG: Decimal(71)}))
    assert (floor.price(), floor.why().computed, floor.price("Aug-21")) == ("71.00", 70, None)
    assert floor.clearing().statements[0].margin == 744
    floor.move_to("2021-07-20T09:00")
    assert floor.price("Aug-21") == "18.00"
    assert floor.codes("alfa1", "buy", 1, "85.21") == ["price_collar"]
    assert not floor.send("operator", commands.RerunSettlement(segment="power")).ok


@pytest.mark.parametrize("price", ["0", "-5"])
def test_only_a_contract_that_no_longer_trades_can_be_given_a_price_of_zero_or_less(price):
    floor = Floor()
    for name in (AUG, "BL YR-35"):
        given = commands.SetSettlementPrices(prices={name: Decimal(price)})
        assert floor.send("operator", given).codes == ["bad_price"]
    floor.set_prices({"BL 18/07/2021": price, AUG: "70"})
    floor.operate(commands.SetSettlementApproval(manual=True))
    floor.move_to("2021-07-19T17:00")
    amended = commands.ApproveSettlement(segment="power", prices={AUG: Decimal(price)})
    assert floor.send("operator", amended).codes == ["bad_price"]


def test_a_computed_price_leaves_room_for_orders():
    floor = Floor()
    floor.set_prices({"Aug-21": "18"})
    floor.operate(
        commands.AddVenueData(contract="Aug-21", kind="change", price=Decimal(-30), quantity=10)
    )
    floor.move_to("2021-07-19T18:00")
    assert floor.price("Aug-21") == "0.01"
