from collections import Counter
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hudex_engine.api import commands
from hudex_engine.api.commands import ConfirmDelivery, RequestDelivery
from hudex_engine.model.contracts import delivery_hours
from hudex_engine.model.periods import add_months, last_day
from hudex_engine.model.prices import euros
from tests.support import AUG, Floor

USERS = ("alfa1", "beta1", "gamma1", "maker1")


def otc(contract=AUG, **fields):
    terms = {"buyer": "ALFA", "seller": "BETA", "price": Decimal(70), "quantity": 3, **fields}
    return commands.RegisterOtcTrade(contract=contract, **terms)


def test_variation_margin_runs_from_the_trade_price_then_from_settlement_to_settlement():
    floor = Floor("2021-07-19T16:59")
    floor.trade(5, "70")
    floor.trade(5, "72", buyer="gamma1", seller="maker1")
    floor.move_to("2021-07-20T16:59")
    floor.trade(7, "69.50", buyer="gamma1", seller="maker1")
    floor.move_to("2021-07-20T17:00")
    first, second = floor.clearing().statements
    assert (first.margin, second.margin) == (5 * 744, -5 * 744 * Decimal("1.5"))
    assert (second.lines[0].previous, second.lines[0].price) == (71, Decimal("69.5"))
    assert first.total == first.margin - 93


@pytest.mark.parametrize(
    ("contract", "price", "initiator", "aggressor"),
    [
        (AUG, "70", "0", "18.60"),
        ("Aug-21", "18", "2.23", "2.23"),
        ("BoM 21 Jul-21", "18", "2.64", "2.64"),
    ],
)
def test_fees(contract, price, initiator, aggressor):
    floor = Floor()
    floor.trade(1, price, contract)
    fees = [floor.clearing(user).statements[0].trade_fees for user in ("beta1", "alfa1")]
    assert fees == [Decimal(initiator), Decimal(aggressor)]


def test_a_trade_is_pending_until_the_close_and_a_refused_one_is_cancelled():
    floor = Floor()
    refused, cleared, gas = (
        floor.trade(1, "70"),
        floor.trade(2, "70"),
        floor.trade(1, "18", "Aug-21"),
    )
    floor.operate(commands.RefuseClearing(trade=refused))
    floor.move_to("2021-07-19T17:00")
    statuses = [floor.state.trades[each].status for each in (refused, cleared, gas)]
    assert (statuses, floor.net("ALFA")) == (["refused", "cleared", "pending"], 2)
    assert floor.notices("cancelled_clearing_refused")[0].facts["clearing_house"] == "ECC"
    assert not floor.send("operator", commands.RefuseClearing(trade=cleared)).ok


def test_an_otc_trade_is_cleared_but_is_no_exchange_trade():
    floor = Floor()
    floor.set_prices({AUG: "71"})
    floor.operate(otc())
    assert floor.send("operator", otc(seller="ALFA")).codes == ["self_trade"]
    contract = floor.do("alfa1", commands.DescribeContract(contract=AUG)).contract
    assert (contract.last, contract.volume, contract.otc_volume) == (None, 0, 3)
    assert contract.open_interest == 3
    floor.move_to("2021-07-19T17:00")
    (statement,) = floor.clearing().statements
    assert (floor.price(), statement.margin, statement.otc_fees) == (
        "71.00",
        2232,
        Decimal("22.32"),
    )


def test_a_contract_that_never_gets_a_price_still_cascades():
    floor = Floor("2021-12-28T10:00")
    floor.operate(otc("PL YR-22"))
    floor.move_to("2021-12-29T10:00")
    assert list(floor.holdings().values()) == [3] * 6


@pytest.mark.parametrize(
    ("day", "parent", "children"),
    [
        ("2021-09-28", "PL Q4-21", ["PL Oct-21", "PL Nov-21", "PL Dec-21"]),
        ("2021-09-28", "Winter-21", ["Oct-21", "Nov-21", "Dec-21", "Q1-22"]),
        ("2022-03-29", "Summer-22", ["Apr-22", "May-22", "Jun-22", "Q3-22"]),
    ],
)
def test_cascading_keeps_the_account_and_tells_the_member(day, parent, children):
    floor = Floor(f"{day}T10:00")
    floor.trade(4, "20", parent, account="A2")
    floor.move_to(f"{day}T18:00")
    held = floor.state.members["ALFA"].portfolio.by_contract
    assert list(held) == children
    assert {(each["A2"].net, each["A2"].cascaded_value) for each in held.values()} == {(4, 8000)}
    assert floor.notices("cascaded")[0].facts["into"] == ", ".join(children)


def energy_by_month(floor, member):
    energy, rules = Counter(), floor.state.rules.delivery
    for accounts in member.portfolio.by_contract.values():
        for held in accounts.values():
            first, profile = held.contract.first_day, held.contract.profile
            while first <= held.contract.last_day:
                hours = delivery_hours(rules, profile, first, last_day("month", first))
                energy[profile, first] += held.net * hours
                first = add_months(first, 1)
    return {key: amount for key, amount in energy.items() if amount}


def profit_at(floor, member, monthly):
    """Each contract valued exactly, as the sum of its months."""
    held = [
        each for accounts in member.portfolio.by_contract.values() for each in accounts.values()
    ]
    value = sum(
        mwh * monthly[month.month - 1] for (_, month), mwh in energy_by_month(floor, member).items()
    )
    return member.portfolio.realised + sum(each.profit(0) for each in held) + value


DEALS = st.lists(
    st.tuples(
        st.sampled_from(
            [
                "BL YR-22",
                "PL YR-22",
                "BL Q1-22",
                "BL Q2-22",
                "BL Feb-22",
                "Y-2022",
                "Q1-22",
                "Summer-22",
            ]
        ),
        st.permutations(USERS),
        st.integers(1, 20),
        st.integers(2000, 2100),
        st.sampled_from(["A1", "A2"]),
    ),
    min_size=1,
    max_size=12,
)


def trade_all(floor, deals):
    for contract, (buyer, seller, *_), quantity, price, account in deals:
        floor.trade(quantity, euros(price), contract, buyer, seller, account=account)


@settings(deadline=None, max_examples=60)
@given(DEALS, st.lists(st.integers(1000, 9000), min_size=12, max_size=12))
def test_cascading_keeps_each_members_energy_by_month_and_its_profit(deals, monthly):
    floor = Floor("2021-12-28T16:00")
    trade_all(floor, deals)

    def snapshot():
        members = floor.state.members.values()
        return [(energy_by_month(floor, each), profit_at(floor, each, monthly)) for each in members]

    before = snapshot()
    floor.move_to("2021-12-28T18:00")
    assert snapshot() == before
    assert not any(name.endswith(("YR-22", "Q1-22", "Y-2022")) for name in floor.holdings())


@settings(deadline=None, max_examples=40)
@given(DEALS, DEALS, st.integers(1, 12))
def test_variation_margin_sums_to_zero_and_to_each_members_profit(first, second, cancelled):
    floor = Floor("2021-12-27T16:00")
    trade_all(floor, first)
    floor.move_to("2021-12-28T16:00")
    trade_all(floor, second)
    floor.move_to("2021-12-29T09:00")
    trade = floor.state.trades.get(cancelled)
    if trade:
        floor.operate(commands.AllowLateRequest(trade=cancelled))
        if not floor.do(trade.buyer.user, commands.CancelTrade(trade=cancelled)).fills[0].cancelled:
            floor.do(trade.seller.user, commands.AnswerCancellation(trade=cancelled, agree=True))
    floor.move_to("2021-12-30T20:00")
    by_day = Counter()
    for user in USERS:
        for statement in floor.clearing(user).statements:
            by_day[statement.day] += statement.margin
    assert set(by_day.values()) == {0}
    prices = floor.state.settlement_prices
    for member in floor.state.members.values():
        held = [
            each for accounts in member.portfolio.by_contract.values() for each in accounts.values()
        ]
        priced = sum(
            each.profit(prices[each.contract.name]) for each in held if each.contract.name in prices
        )
        assert member.account.margin == member.portfolio.realised + priced


def test_power_is_delivered_only_if_asked_for_and_confirmed():
    floor = Floor()
    week = "BL Wk30-21"
    floor.trade(5, "70", week)
    floor.trade(1, "70", week, buyer="gamma1")
    floor.trade(1, "70", "BL Q4-21")
    for user, contract, quantity, code in (
        ("alfa1", week, -1, "bad_quantity"),
        ("gamma1", week, 1, "bad_order"),
        ("alfa1", "BL Q4-21", 1, "bad_order"),
        ("alfa1", "Aug-21", 1, "bad_order"),
    ):
        assert floor.send(user, RequestDelivery(contract=contract, quantity=quantity)).codes == [
            code
        ]
    assert floor.send("alfa1", ConfirmDelivery(contract=week)).codes == ["bad_order"]
    for user in ("alfa1", "beta1"):
        floor.do(user, RequestDelivery(contract=week, quantity=5))
    floor.trade(2, "70", week, buyer="maker1", seller="alfa1")
    floor.move_to("2021-07-23T09:00")
    assert floor.send("alfa1", RequestDelivery(contract=week, quantity=1)).codes == ["too_late"]
    floor.do("alfa1", ConfirmDelivery(contract=week))
    floor.move_to("2021-07-26T00:00")
    (alfa,), (beta,) = floor.clearing("alfa1").deliveries, floor.clearing("beta1").deliveries
    assert [(each.quantity, each.state) for each in (alfa, beta)] == [(3, "physical"), (-5, "cash")]


@pytest.mark.parametrize(("before", "after"), [(6, 0), (2, 4), (0, 6)])
def test_a_request_larger_than_the_position_is_delivered_up_to_the_position(before, after):
    floor, week = Floor(), "BL Wk30-21"
    if before:
        floor.trade(before, "70", week)
    for user in ("alfa1", "beta1"):
        floor.do(user, RequestDelivery(contract=week, quantity=10))
        floor.do(user, ConfirmDelivery(contract=week))
    if after:
        floor.trade(after, "70", week)
    floor.move_to("2021-07-26T00:00")
    found = [floor.clearing(user).deliveries[0] for user in ("alfa1", "beta1")]
    assert [(each.quantity, each.state) for each in found] == [(6, "physical"), (-6, "physical")]


def test_gas_is_nominated_net_for_each_gas_day_and_ends_at_six():
    floor = Floor("2021-09-28T10:00")
    floor.trade(5, "20", "Oct-21")
    floor.move_to("2021-10-27T10:00")
    floor.trade(2, "20", "BoM 29 Oct-21", buyer="beta1", seller="alfa1")
    floor.move_to("2021-11-01T05:59")
    last = [(each.gas_day.day, each.quantity, each.hours) for each in floor.clearing().nominations]
    assert len(last) == 31
    assert last[-4:] == [(28, 5, 24), (29, 3, 24), (30, 3, 25), (31, 3, 24)]
    assert floor.holdings() == {"Oct-21": 5, "BoM 29 Oct-21": -2}
    floor.move_to("2021-11-01T06:00")
    assert floor.holdings() == {}


def test_no_member_reads_anothers_statements_or_unapproved_prices():
    floor = Floor()
    assert floor.send("alfa1", commands.DescribeClearing(member="BETA")).codes == ["not_permitted"]
    assert floor.send("alfa1", commands.ExplainSettlement(waiting=True)).codes == ["not_permitted"]
