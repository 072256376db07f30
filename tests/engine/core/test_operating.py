from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from hudex_engine.api import commands
from hudex_engine.errors import LoginError
from hudex_engine.model.members import Agreement, Member, Person, User
from tests.support import AUG, Floor, at, order

DELTA = Member("DELTA", segments=("gas",), accounts=("D1", "D2"))


def record(floor, name):
    members = floor.operate(commands.DescribeMembers()).members
    return next(each for each in members if each.member.name == name)


def sanction(kind, **fields):
    return commands.SanctionMember(member="ALFA", kind=kind, reason="Late reports", **fields)


def test_a_new_member_trades_where_it_is_admitted_with_its_accounts_and_defaults():
    floor = Floor()
    floor.operate(commands.SaveMember(member=DELTA))
    person = Person("Minta", "Példa", "HU", date(1990, 1, 2))
    floor.operate(commands.SaveUser(user=User("dóra", "DELTA", person=person, purpose="hedging")))
    assert floor.codes("dóra", "buy", 1, "70") == ["member_suspended"]
    assert floor.codes("dóra", "buy", 1, "18", "Aug-21", account="X") == ["bad_order"]
    sent = floor.do("dóra", order("buy", 1, "18", "Aug-21")).order
    assert (sent.account, sent.purpose, sent.execution_maker) == (
        "D1",
        "hedging",
        "HU19900102MINTAPELDA",
    )
    floor.operate(commands.SaveMember(member=Member("DELTA", segments=("power",))))
    assert floor.order_state(sent.id) == "cancelled"


@pytest.mark.parametrize(
    "command",
    [
        commands.SaveMember(member=Member("two words")),
        commands.SaveMember(member=Member("alfa")),
        commands.SaveMember(member=Member("X", algo_ids=("a b",))),
        commands.SaveMember(member=Member("SIM-MAKER-1")),
        commands.SaveUser(user=User("x", "NOBODY", short_code="X")),
        commands.SaveUser(user=User("x", "ALFA")),
        commands.SaveUser(user=User("alfa1", "BETA", short_code="X")),
        commands.SaveUser(user=User("operator", "ALFA", short_code="X")),
        commands.SaveUser(user=User("x", "ALFA", role="operator", short_code="X")),
        sanction("fine", fine_huf=99_999),
        commands.Announce(text=" "),
        commands.ShockPrices(percent=Decimal("NaN"), headline="x"),
        commands.SetTradingHours(segment="power", opens="06:00", closes="17:00"),
        commands.SetTradingHours(segment="power", opens="05:00", closes="06:00"),
        commands.SetTradingHours(segment="power", opens="9", closes="17:00"),
    ],
)
def test_a_wrong_request_changes_nothing(command):
    floor = Floor("2021-07-19T07:00", seed=1)
    floor.gateway.log_in("operator")
    floor.ledger.take_changes()
    assert floor.send("operator", command).status == "rejected"
    assert floor.ledger.take_changes().events == []


def test_a_trader_is_told_only_of_their_own_member():
    floor = Floor()
    assert [each.member.name for each in floor.do("alfa1", commands.DescribeMembers()).members] == [
        "ALFA"
    ]


@pytest.mark.parametrize(("segment", "in_gas"), [(None, ["member_suspended"]), ("power", [])])
def test_a_restricted_member_loses_its_orders_and_its_right_to_trade(segment, in_gas):
    floor = Floor()
    floor.trade(5, "70")
    bid, gas = floor.enter("alfa1", "buy", 1, "69"), floor.enter("alfa2", "buy", 1, "18", "Aug-21")
    floor.operate(sanction("restriction", segment=segment))
    assert floor.order_state(bid) == "cancelled"
    assert floor.order_state(gas) == ("cancelled" if in_gas else "firm")
    assert floor.codes("alfa1", "sell", 5, "70") == ["member_suspended"]
    assert floor.codes("alfa1", "buy", 1, "18", "Aug-21") == in_gas
    otc = commands.RegisterOtcTrade(
        buyer="BETA", seller="ALFA", contract=AUG, price=Decimal(70), quantity=1
    )
    assert floor.send("operator", otc).codes == ["member_suspended"]
    floor.operate(commands.ReinstateMember(member="ALFA", segment="power"))
    assert floor.codes("alfa1", "buy", 1, "69") == []
    assert record(floor, "ALFA").restricted_in == (("gas",) if in_gas else ())
    floor.operate(commands.ReinstateMember(member="ALFA"))
    assert floor.codes("alfa1", "buy", 1, "18", "Aug-21") == []


def test_a_suspension_as_a_sanction_is_of_the_whole_membership():
    floor = Floor()
    in_gas = commands.ReinstateMember(member="ALFA", segment="gas")
    assert floor.send("operator", sanction("suspension", segment="gas")).codes == ["bad_request"]
    floor.operate(sanction("suspension"))
    assert floor.send("operator", in_gas).codes == ["bad_request"]
    assert record(floor, "ALFA").suspended == ("power", "gas")
    floor.operate(commands.ReinstateMember(member="ALFA"))
    floor.operate(commands.SuspendMember(member="ALFA"))
    floor.operate(in_gas)
    assert record(floor, "ALFA").suspended == ("power",)


def test_termination_cancels_orders_and_deregisters_traders():
    floor = Floor()
    resting = floor.enter("alfa1", "buy", 1, "70")
    floor.operate(sanction("fine", fine_huf=100_000))
    floor.operate(sanction("termination"))
    assert floor.order_state(resting) == "cancelled"
    assert [each.kind for each in record(floor, "ALFA").sanctions] == ["fine", "termination"]
    with pytest.raises(LoginError, match="deregistered"):
        floor.gateway.log_in("alfa2")


def test_the_operator_acts_for_a_member_under_the_same_checks():
    floor = Floor()
    floor.set_prices({AUG: "70"})

    def act(request):
        return floor.send("operator", commands.ActForMember(trader="beta1", request=request))

    assert act(order("buy", 1, "99")).codes == ["price_collar"]
    entered = act(order("buy", 1, "70")).order
    assert entered.member == "BETA"
    assert act(commands.CancelOrder(order_id=floor.enter("alfa1", "buy", 1, "69"))).codes == [
        "unknown_order"
    ]
    assert act(commands.CancelOrder(order_id=entered.id)).ok
    assert [each.member for each in floor.notices("acted_for_member")] == ["BETA", "BETA"]


@pytest.mark.parametrize("closes", ["12:00", "20:00"])
def test_new_hours_move_the_close_its_orders_and_the_settlement(closes):
    floor = Floor("2021-07-29T09:00")
    until = datetime(2021, 7, 29, 19)
    orders = [
        floor.enter(
            "alfa1", "buy", 1, "69", validity=validity, until=until if validity == "gtd" else None
        )
        for validity in ("day", "gtc", "session", "gtd")
    ]
    floor.operate(commands.SetTradingHours(segment="power", opens="08:00", closes=closes))
    close = at(f"2021-07-29T{closes}")
    ends = [floor.state.orders[each].terms.expires_at for each in orders]
    assert ends == [close] * 3 + [min(close, at("2021-07-29T19:00"))]
    floor.exchange.schedule.advance(close - timedelta(seconds=1))
    floor.trade(7, "70")
    floor.exchange.schedule.advance(close)
    assert (floor.price(), AUG in floor.state.listings, floor.state.orders) == ("70.00", False, {})


def test_a_makers_compliance_is_the_share_of_agreed_time_with_both_quotes():
    floor = Floor("2021-07-19T08:30")
    agreement = Agreement(
        contracts=("base_month",), least_quantity=5, widest_spread=Decimal("0.50")
    )
    floor.operate(
        commands.SaveMember(member=Member("MAKER", market_maker=True, agreement=agreement))
    )
    floor.enter("maker1", "buy", 5, "70.00")
    ask = floor.enter("maker1", "sell", 5, "70.50")
    floor.enter("beta1", "sell", 9, "70.40")
    for when, change in (
        ("09:10", {"price": Decimal("70.51")}),
        ("09:20", {"price": Decimal("70.50"), "quantity": 4}),
        ("09:45", {"quantity": 5}),
    ):
        floor.move_to(f"2021-07-19T{when}")
        floor.do("maker1", commands.ModifyOrder(order_id=ask, **change))
    floor.move_to("2021-07-19T10:00")
    (found,) = record(floor, "MAKER").compliance
    assert (found.contract, found.due_seconds, found.quoted_seconds) == (AUG, 3600, 25 * 60)
