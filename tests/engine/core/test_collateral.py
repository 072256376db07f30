from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hudex_engine.api import commands as c
from hudex_engine.gateway import projection
from hudex_engine.model.prices import euros
from tests.support import AUG, Floor, at, order

SEP, GAS = "BL Sep-21", "Aug-21"


def otc(floor, quantity, contract=AUG, price=None, member="ALFA", other="BETA"):
    """A negative quantity sells."""
    buyer, seller = (member, other) if quantity > 0 else (other, member)
    deal = {"contract": contract, "price": Decimal(price or floor.price(contract))}
    floor.operate(c.RegisterOtcTrade(buyer=buyer, seller=seller, quantity=abs(quantity), **deal))


def deposit(floor, amount, member="ALFA"):
    return floor.send("operator", c.Deposit(member=member, amount=Decimal(amount)))


def balance(floor, member="ALFA"):
    return projection.balance(floor.state, member)


def report(floor, **fields):
    return floor.do("alfa1", c.DescribeMargin(**fields)).margin


def priced():
    floor = Floor()
    names = AUG, SEP, "BL Q4-21", "BL Oct-21", "BL YR-22", "BL YR-25", "PL Aug-21"
    floor.set_prices({**dict.fromkeys(names, "70"), GAS: "20", "Q4-21": "20"})
    return floor


@pytest.fixture
def floor():
    return priced()


@pytest.fixture
def called(floor):
    """ALFA holds 10 MW at a parameter of 10.00, and is called for 24,474.40 by Tuesday at 09:00."""
    floor.operate(c.SetMargin(parameters={AUG: Decimal(10)}))
    deposit(floor, 50_000)
    otc(floor, 10)
    floor.move_to("2021-07-20T08:30")
    assert (balance(floor).call, balance(floor).call_due) == (
        Decimal("24474.40"),
        at("2021-07-20T09:00"),
    )
    return floor


def test_a_parameter_comes_from_the_price_and_rises_after_a_shock(floor):
    otc(floor, 2)
    (held,) = report(floor).now.positions
    # 70 x 3% x 1.41421 x 3 x 1.25
    assert (held.volatility, held.parameter, held.amount) == (
        3,
        Decimal("11.14"),
        Decimal("16576.32"),
    )
    floor.move_to("2021-07-19T16:59")
    floor.trade(10, "84", buyer="gamma1", seller="maker1")
    for _ in range(2):
        floor.move_to("2021-07-19T17:10")
        (held,) = report(floor).now.positions
        # The root of 0.99 x 3 x 3 + 0.01 x 20 x 20. A rerun must not count the day twice.
        assert (held.price, held.volatility, held.parameter) == (
            84,
            Decimal("3.5930"),
            Decimal("16.01"),
        )
        floor.operate(c.RerunSettlement(segment="power"))


def test_the_highest_credit_is_used_first_and_gas_never_offsets_power(floor):
    names = AUG, "PL Aug-21", SEP, "BL YR-25", GAS
    floor.operate(c.SetMargin(parameters=dict.fromkeys(names, Decimal(10))))
    for name, quantity in zip(names, (2, -1, -3, -1, -5)):
        otc(floor, quantity, name)
    found = report(floor).now
    assert [(each.short, each.credit, each.used) for each in found.offsets] == [
        ("PL Aug-21", Decimal("0.99"), 2640),
        (SEP, Decimal("0.85"), 14880 - 2640),
    ]
    gross = 14880 + 2640 + 21600 + 87600 + 37200
    assert found.total == gross - Decimal("1.98") * 2640 - Decimal("1.7") * 12240
    refused = floor.send("operator", c.SetMargin(credits=((AUG, GAS, Decimal("0.5")),)))
    assert "one segment" in refused.message


def test_what_the_operator_sets_stands_until_it_is_cleared(floor):
    otc(floor, 1)
    floor.operate(c.SetMargin(parameters={"bl aug-21": Decimal(1)}))
    floor.move_to("2021-07-21T09:00")
    assert balance(floor).initial_margin == 744
    floor.operate(c.SetMargin(parameters={AUG: None}))
    assert balance(floor).initial_margin > 7000


def test_collateral_is_booked_at_each_close_and_only_from_the_first_deposit(floor):
    otc(floor, 1, price="60")
    floor.move_to("2021-07-20T09:00")
    deposit(floor, 20_000)
    otc(floor, 1, price="69")
    assert (balance(floor).collateral, report(floor).collateral.unbooked) == (
        20_000,
        Decimal("-7.44"),
    )
    floor.move_to("2021-07-20T18:00")
    assert balance(floor).collateral == 20_000 + 744 - Decimal("7.44")
    statement = floor.clearing().statements[-1]
    assert (statement.deposits, statement.collateral) == (20_000, balance(floor).collateral)
    assert statement.initial_margin == balance(floor).initial_margin


def test_only_what_is_free_can_be_withdrawn(floor):
    floor.operate(c.SetMargin(parameters={AUG: Decimal(10)}))
    assert deposit(floor, -1).codes == ["not_free"]
    deposit(floor, 10_000)
    otc(floor, 1)
    assert "Only 2,552.56 EUR" in deposit(floor, "-2552.57").message
    assert deposit(floor, "-2552.56").ok
    for wrong in ("0.001", "NaN", "1e30"):
        assert deposit(floor, wrong).codes == ["bad_request"]


def test_a_call_waits_for_the_days_last_close_and_is_due_on_the_next_trading_day():
    floor = Floor("2021-07-23T09:00")
    floor.set_prices({AUG: "70"})
    deposit(floor, 1)
    otc(floor, 1)
    floor.move_to("2021-07-23T17:30")
    assert balance(floor).call_due is None
    floor.move_to("2021-07-23T18:00")
    assert balance(floor).call_due == at("2021-07-26T09:00")
    assert balance(floor, "BETA").call_due is None


def test_a_smaller_position_meets_a_call_and_a_larger_one_does_not_raise_it(called):
    otc(called, 5)
    assert balance(called).call == Decimal("24474.40")
    otc(called, -8)
    assert balance(called).call == Decimal("2154.40")
    otc(called, -1)
    called.move_to("2021-07-20T09:30")
    assert (balance(called).call_due, len(called.notices("margin_call_met"))) == (None, 1)
    assert called.notices("member_suspended") == []


def test_a_missed_call_suspends_until_it_is_met_and_other_causes_remain(called):
    resting = called.enter("alfa1", "buy", 1, "19", GAS)
    called.move_to("2021-07-20T09:00")
    assert called.order_state(resting) == "cancelled"
    assert called.codes("alfa1", "sell", 1, "70") == ["member_suspended"]
    assert "ends by itself" in called.send("operator", c.ReinstateMember(member="ALFA")).message
    called.operate(c.SuspendMember(member="ALFA", segment="gas"))
    deposit(called, "24474.39")
    assert balance(called).fault == "missed_call"
    deposit(called, "0.01")
    assert called.codes("alfa1", "buy", 1, "69") == []
    assert called.codes("alfa1", "buy", 1, "19", GAS) == ["member_suspended"]
    assert [each.facts["segments"] for each in called.notices("member_reinstated")] == ["power"]


def test_a_clearing_members_failure_suspends_its_own_from_power_until_they_have_another(called):
    called.operate(c.ArrangeClearing(member="GAMMA", clearing_member="ALFA"))
    for member, clearer in (("ALFA", "BETA"), ("MAKER", "GAMMA"), ("BETA", "BETA")):
        chain = c.ArrangeClearing(member=member, clearing_member=clearer)
        assert "cannot clear through" in called.send("operator", chain).message
    called.move_to("2021-07-20T09:00")
    assert called.codes("gamma1", "buy", 1, "69") == ["member_suspended"]
    assert called.codes("gamma1", "buy", 1, "19", GAS) == []
    called.operate(c.ArrangeClearing(member="GAMMA", clearing_member="BETA"))
    assert called.codes("gamma1", "buy", 1, "69") == []
    called.operate(c.ArrangeClearing(member="BETA", excluded=True))
    assert [balance(called, each).fault for each in ("BETA", "GAMMA")] == [
        "excluded",
        "clearing_member",
    ]
    called.operate(c.ArrangeClearing(member="BETA"))
    assert balance(called, "GAMMA").fault is None


def test_the_technical_account_closes_out_until_the_cause_is_gone(called):
    assert "has not failed" in called.send("operator", c.CloseOut(member="ALFA")).message
    called.move_to("2021-07-20T09:00")
    called.enter("gamma1", "buy", 2, "69")
    called.enter("maker1", "buy", 50, "60")
    fills = called.operate(c.CloseOut(member="ALFA")).fills
    assert [(e.account, e.quantity) for e in fills if e.member == "ALFA"] == [("TECHNICAL", 2)]
    assert (called.net("ALFA"), balance(called).closing_out) == (8, True)
    called.do("maker1", c.CancelAllOrders())
    called.enter("gamma1", "buy", 3, "68.50")
    called.move_to("2021-07-20T09:01")
    assert (called.net("ALFA"), balance(called).closing_out, balance(called).fault) == (
        5,
        False,
        None,
    )


def test_a_terminated_members_close_out_goes_on_overnight_until_it_is_flat(floor):
    otc(floor, -4)
    floor.operate(c.SanctionMember(member="ALFA", kind="termination", reason="Insolvent"))
    floor.move_to("2021-07-19T17:30")
    floor.operate(c.CloseOut(member="ALFA"))
    floor.move_to("2021-07-20T08:00")
    floor.enter("gamma1", "sell", 9, "70.50")
    floor.move_to("2021-07-20T08:01")
    assert (floor.net("ALFA"), floor.state.risk.next_due) == (0, None)


def test_simulated_members_take_no_deposit_and_a_trader_sees_only_its_own_margin():
    floor = Floor(seed=1)
    assert "always solvent" in deposit(floor, 1, "SIM-MAKER-1").message
    assert floor.send("alfa1", c.DescribeMargin(member="BETA")).codes == ["not_permitted"]


def test_an_orders_margin_is_told_alone_and_with_the_other_orders_on_its_side(floor):
    floor.operate(c.SetMargin(parameters={AUG: Decimal(10)}))
    first = floor.enter("alfa2", "buy", 3, "69")
    floor.enter("alfa1", "sell", 9, "72")
    found = report(floor, orders=(order("buy", 2, "69"),))
    assert (found.now.total, found.if_filled, found.if_all_filled) == (0, 14_880, 37_200)
    assert report(floor, orders=(order("buy", 4, "69"),), replaces=first).if_all_filled == 29_760
    assert report(floor, orders=(order("buy", 1, "50", "BL Jan-22"),)).if_filled > 3000


@pytest.fixture
def gas():
    """ALFA has bought 5 MW of August gas at 20.00, which ends at 23.00."""
    floor = Floor("2021-07-29T09:00")
    floor.set_prices({GAS: "23"})
    deposit(floor, 500_000)
    otc(floor, 5, GAS, "20")
    floor.move_to("2021-07-31T12:00")
    return floor


def test_gas_is_invoiced_day_by_day_so_that_it_costs_its_trade_price(gas):
    gas.move_to("2021-08-01T12:00")
    statement = gas.clearing().statements[-1]
    assert [(e.quantity, e.hours, e.price, e.amount) for e in statement.gas] == [(5, 24, 23, -2760)]
    assert (statement.total, statement.payment) == (0, -2760)
    assert gas.clearing("beta1").statements[-1].payment == 2760
    gas.move_to("2021-09-01T19:00")
    assert balance(gas).collateral == 500_000 - 5 * 744 * 20 - Decimal("37.20")


def test_gas_counts_at_ceegexs_price_whatever_its_final_price_was(gas):
    spot = {
        date(2021, 7, 31): Decimal(21),
        date(2021, 8, 1): Decimal(21),
        date(2021, 8, 2): Decimal(21),
    }
    gas.operate(c.SetSpotPrices(gas=spot))
    for moment in ("2021-07-31T13:00", "2021-08-01T13:00"):
        gas.move_to(moment)
        assert balance(gas).margin + balance(gas).gas_result == 5 * 744 * (21 - 20)


def test_the_members_side_of_a_nomination_is_sent_for_it_or_by_hand(gas):
    gas.move_to("2021-08-01T07:00")
    gas.do("alfa1", c.SetNominating(automatic=False))
    assert (
        "begins at 06:00"
        in gas.send("alfa1", c.Nominate(gas_day=date(2021, 8, 1), quantity=5)).message
    )
    gas.do("alfa1", c.Nominate(gas_day=date(2021, 8, 2), quantity=5))
    gas.do("alfa1", c.Nominate(gas_day=date(2021, 8, 3), quantity=-5))
    assert [each.sent for each in gas.clearing().coming[:3]] == [5, -5, None]
    gas.move_to("2021-08-05T05:00")
    gas.do("alfa1", c.SetNominating(automatic=True))
    gas.move_to("2021-08-06T07:00")
    assert [each.sent for each in gas.clearing().nominations] == [5, 5, -5, None, 5, 5]
    told = [(each.member, each.facts["day"]) for each in gas.notices("nomination_mismatch")]
    assert told == [("ALFA", "2021-08-03"), ("ALFA", "2021-08-04")]


def test_a_day_without_an_auction_settles_in_cash(floor):
    otc(floor, 5)
    floor.do("alfa1", c.RequestDelivery(contract=AUG, quantity=5))
    floor.do("alfa1", c.ConfirmDelivery(contract=AUG))
    floor.move_to("2021-08-02T12:00")
    assert floor.send("operator", c.DeclareFailedAuction(day=date(2021, 8, 2))).codes == [
        "bad_request"
    ]
    floor.operate(c.DeclareFailedAuction(day=date(2021, 8, 3)))
    (delivery,) = floor.clearing().deliveries
    assert (delivery.state, delivery.cash_days) == ("physical", (date(2021, 8, 3),))
    assert len(floor.notices("auction_failed")) == 1


MEMBERS = ("ALFA", "BETA", "GAMMA")
CONTRACTS = st.sampled_from(
    [AUG, SEP, "PL Aug-21", "BL Q4-21", "BL Oct-21", "BL YR-22", GAS, "Q4-21"]
)
DEALS = st.tuples(st.permutations(MEMBERS), CONTRACTS, st.integers(1, 40), st.integers(1500, 9000))


@settings(max_examples=60)
@given(st.lists(DEALS, max_size=12), st.integers(0, 100))
def test_margin_is_never_negative_and_never_more_than_without_offsets(deals, credit):
    floor = priced()
    floor.operate(c.SetMargin(credits=((AUG, SEP, euros(credit)),)))
    for (buyer, seller, _), contract, quantity, price in deals:
        otc(floor, quantity, contract, euros(price), buyer, seller)
    for member in MEMBERS:
        found = floor.operate(c.DescribeMargin(member=member)).margin.now
        assert 0 <= found.total <= sum(each.amount for each in found.positions)
        for held in found.positions:
            used = (e.used for e in found.offsets if held.contract in (e.long, e.short))
            assert sum(used) <= held.amount


@settings(max_examples=15)
@given(st.lists(st.tuples(DEALS, st.integers(1500, 9000), st.integers(0, 4)), max_size=6))
def test_money_is_conserved_over_members_clearing_houses_and_fees(steps):
    floor, day, paid_in = priced(), 19, Decimal(0)
    for member in MEMBERS:
        deposit(floor, 100_000, member)
        paid_in += 100_000
    for ((buyer, seller, _), contract, quantity, price), settlement, days in steps:
        deal = {"contract": contract, "price": euros(price), "quantity": quantity}
        floor.send("operator", c.RegisterOtcTrade(buyer=buyer, seller=seller, **deal))
        floor.send("operator", c.SetSettlementPrices(prices={contract: euros(settlement)}))
        day = min(day + days, 31)
        floor.move_to(f"2021-07-{day}T09:30")
        for member in MEMBERS[:2]:
            paid_in += (due := balance(floor, member).call)
            deposit(floor, due, member)
    floor.move_to("2021-08-04T19:00")
    balances = [balance(floor, member) for member in MEMBERS]
    assert sum(each.collateral + each.fees for each in balances) == paid_in
    for each in balances:
        assert each.call == max(each.initial_margin - each.collateral, 0)
