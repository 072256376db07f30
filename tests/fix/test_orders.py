"""An order's life over FIX."""

from datetime import timedelta
from decimal import Decimal

import pytest

from hudex_desktop import client as hudex
from hudex_engine.model.identifiers import made_up_lei
from tests.support import AUG, MONDAY, at, order

# ExecType, OrdStatus, ClOrdID, OrderQty, CumQty, LeavesQty.
STATE = 150, 39, 11, 38, 14, 151


def states(reports):
    return [" ".join(each.of(*STATE)) for each in reports]


async def test_each_event_of_a_sweep_has_its_report_in_order(venue):
    alfa = await venue.member()
    await venue.beta.send(order("sell", 2, "70.00"))
    await venue.beta.send(order("sell", 1, "70.01"))
    reports = await alfa.order("a", 1, 5, "70.10", "59=3")
    assert states(reports) == ["0 0 a 5 0 5", "F 1 a 5 2 3", "F 1 a 5 3 2", "4 4 a 5 3 0"]
    assert reports[2].of(31, 32, 6, 527, 851, 12) == ("70.01", "1", "70.003333", "2", "2", "18.60")
    assert reports[0][60] == "20210719-07:00:00.000"
    assert len({each[17] for each in reports}) == 4
    assert not any("BETA" in value or "beta" in value for e in alfa.heard for _, value in e.pairs)


async def test_a_replace_gives_the_new_total_and_renames_the_order(venue):
    alfa = await venue.member()
    await alfa.order("a", 1, 10, "70")
    await venue.beta.send(order("sell", 4, "70"))
    assert states(await alfa.order("b", 1, 7, "70", "41=a", "G")) == ["F 1 a 10 4 6", "5 1 b 7 4 3"]
    assert venue.beta.market.bids(AUG)[0].quantity == 3
    (refused,) = await alfa.order("c", 1, 4, "70", "41=b", "G")
    assert refused.of(35, 434, 102, 39) == ("9", "2", "99", "1")
    assert "more than the 4 MW" in refused[58]
    (cancelled,) = await alfa.ask("F", f"11=c|41=b|54=1|55={AUG}|60=<TIME>")
    assert (states([cancelled]), cancelled[41]) == (["4 4 c 7 4 0"], "b")
    for name, reason in (("c", "0"), ("never", "1")):
        (late,) = await alfa.ask("F", f"11=d|41={name}|54=1|55={AUG}|60=<TIME>")
        assert late.of(35, 434, 102) == ("9", "1", reason)


async def test_withholding_and_firming_go_by_exec_inst(venue):
    alfa = await venue.member()
    assert states(await alfa.order("a", 1, 5, "70", "18=S")) == ["0 9 a 5 0 5"]
    assert states(await alfa.order("b", 1, 6, "71", "41=a|18=S", "G")) == ["5 9 b 6 0 6"]
    assert (await alfa.order("c", 1, 6, "72", "41=b", "G"))[0][35] == "9"
    assert venue.beta.market.bids(AUG) == ()
    assert states(await alfa.order("c", 1, 6, "71", "41=b", "G")) == ["5 0 c 6 0 6"]
    assert states(await alfa.order("d", 1, 6, "71", "41=c|18=S", "G")) == ["9 9 d 6 0 6"]


@pytest.mark.parametrize(
    ("fields", "terms"),
    [
        ("59=1", {"validity": "gtc"}),
        ("59=6|126=20210720-10:00:00", {"validity": "gtd", "expires_at": at("2021-07-20T12:00")}),
        ("59=6|432=20210720", {"expires_at": at("2021-07-21T00:00")}),
        ("386=1|336=SESSION", {"validity": "session"}),
        ("111=2", {"type": "iceberg", "visible": 2}),
        ("48=HUXBM2108010|22=4|1=X1", {"contract": AUG, "account": "X1"}),
        ("21=1|167=FUT|15=EUR|207=HUDX|58=hello", {"validity": "day", "type": "firm"}),
        (
            "453=3|448=C1|447=P|452=3|448=D1|447=P|452=122|2376=24|448=E1|447=P|452=12|2376=24"
            "|2593=1|2594=3|2595=Y",
            {
                "client_id": "C1",
                "decision_maker": "D1",
                "execution_maker": "E1",
                "purpose": "hedging",
            },
        ),
        (f"453=1|448={made_up_lei('x')}|447=N|452=3", {"client_id": made_up_lei("x")}),
    ],
)
async def test_an_orders_terms_arrive_and_can_be_repeated_in_a_change(venue, fields, terms):
    alfa = await venue.member()
    await alfa.order("a", 2, "5.0", "70.5", fields)
    (entered,) = venue.operator.market.orders.values()
    assert {name: getattr(entered, name) for name in terms} == terms
    assert (entered.ref, entered.side, entered.price) == ("a", "sell", Decimal("70.50"))
    assert states(await alfa.order("b", 2, 4, "70.5", f"41=a|{fields}", "G")) == ["5 0 b 4 0 4"]


@pytest.mark.parametrize(
    ("price", "quantity", "fields", "reason", "text"),
    [
        ("70", 1, "55=Nothing", "1", "unknown_contract"),
        ("70", 1, f"55={AUG}|48=HUXBM2109018|22=4", "1", "unknown_contract"),
        ("70", 1, "200=202109", "1", "unknown_contract"),
        ("70", "1.5", "", "13", "bad_quantity"),
        ("70.001", 1, "", "99", "bad_price"),
        ("9" * 18, 1, "", "99", "bad_price"),
        ("100", 1, "", "99", "sane_price"),
        ("70", 1, "59=4", "11", "TimeInForce (59) = 4"),
        ("70", 1, "18=G", "11", "ExecInst (18) = G"),
        ("70", 1, "59=6|126=00010101-00:00:00", "99", "bad_order"),
        ("70", 1, "453=1|448=C1|447=N|452=3", "99", "no valid one"),
        ("70", 1, "453=1|448=A9|447=P|452=12|2376=22", "99", "A9"),
        ("70", 1, "2593=1|2594=2|2595=Y", "99", "market maker"),
    ],
)
async def test_a_rejection_names_its_cause(venue, price, quantity, fields, reason, text):
    (report,) = await (await venue.member()).order("a", 1, quantity, price, fields)
    assert report.of(150, 39, 11, 103) == ("8", "8", "a", reason)
    assert text in report[58]
    assert venue.operator.market.orders == {}


async def test_a_warning_is_confirmed_by_our_tag_and_an_id_serves_once(venue):
    alfa = await venue.member()
    await alfa.order("a", 1, 1, "100")
    assert states(await alfa.order("a", 1, 1, "100", "20001=Y")) == ["0 0 a 1 0 1"]
    assert (await alfa.order("a", 1, 1, "99"))[0].of(150, 103) == ("8", "6")
    alfa.send("D", f"97=Y|11=a|55={AUG}|54=1|38=1|40=2|44=99|60=<TIME>")
    assert states(await alfa.rest()) == ["I 0 a 1 0 1"]


async def test_a_cancelled_trade_is_taken_back_even_after_a_restart(venue):
    alfa = await venue.member()
    await venue.beta.send(order("sell", 3, "70"))
    fill = (await alfa.order("a", 1, 3, "70"))[1]
    await alfa.log_out()
    await venue.stop()
    await venue.start(fix_port=None)
    assert (await venue.operator.send(hudex.RefuseClearing(trade=1))).ok
    await venue.stop()
    await venue.start()
    logon = await alfa.log_on(venue.port)
    (taken_back,) = await alfa.ask("2", f"7={int(logon[34]) - 1}|16={int(logon[34]) - 1}")
    assert states([taken_back]) == ["H 4 a 3 0 0"]
    assert taken_back.of(19, 32, 31, 43) == (fill[17], "3", "70.00", "Y")
    assert (await alfa.order("a", 1, 1, "70"))[0][103] == "6"


@pytest.mark.parametrize(("logon", "state"), [("", "9 9 a 5 0 5"), ("20002=Y", "4 4 a 5 0 0")])
async def test_what_a_lost_connection_did_comes_with_the_resend(venue, logon, state):
    alfa = await venue.member(more=logon)
    await alfa.order("a", 1, 5, "70")
    alfa.cut()
    await venue.beta.wait_until(lambda market: not market.bids(AUG), 60)
    assert (await alfa.log_on(venue.port))[34] == "5"
    missed, _ = await alfa.ask("2", "7=4|16=0")
    assert (states([missed]), missed[58]) == ([state], "disconnect")


async def test_a_reset_forgets_all_but_the_names_of_live_orders(venue):
    alfa = await venue.member()
    await alfa.order("gone", 1, 1, "70", "59=3")
    await alfa.order("live", 1, 1, "70")
    await alfa.log_out()
    assert (await alfa.log_on(venue.port, "141=Y")).of(34, 141) == ("1", "Y")
    assert [each[35] for each in await alfa.ask("2", "7=1|16=0")] == ["4"]
    assert [(await alfa.order(e, 1, 1, "70"))[0][150] for e in ("gone", "live")] == ["0", "8"]


async def test_halts_expiry_and_a_colleagues_changes_are_reported(venue):
    alfa, colleague = await venue.member(), await venue.member("alfa2")
    number = (await alfa.order("a", 1, 5, "70"))[0][37]
    assert (await colleague.order("x", 1, 50, "70", "41=a", "G"))[0].of(35, 102) == ("9", "1")
    (answer,) = await colleague.order("x", 1, 4, "70", f"41=NONE|37={number}", "G")
    assert states([answer]) == ["5 0 x 4 0 4"]
    await venue.operator.send(hudex.HaltTrading())
    await venue.operator.send(hudex.MoveClock(to=at(MONDAY) + timedelta(hours=9)))
    assert states(await alfa.rest()) == ["D 0 a 4 0 4", "9 9 a 4 0 4", "C C a 4 0 0"]
    assert await colleague.rest() == []


async def test_another_members_order_is_unknown_however_it_is_named(venue):
    alfa = await venue.member()
    number = (await venue.beta.send(order("sell", 3, "70", ref="theirs"))).order.id
    for named in (f"37={number}|", ""):
        (refused,) = await alfa.ask("F", f"{named}11=b|41=theirs|54=2|55={AUG}|60=<TIME>")
        (status,) = await alfa.ask("H", f"{named}11=theirs|54=2|55={AUG}")
        assert (refused.of(102, 37), status.of(150, 39, 103)) == (("1", "NONE"), ("I", "8", "5"))
    assert (await alfa.ask("AF", "584=m|585=7"))[0].of(911, 912, 37) == ("0", "Y", "NONE")


async def test_mass_cancel_and_mass_status(venue):
    alfa = await venue.member()
    for name, side, price, more in (
        ("a", 1, 70, ""),
        ("b", 2, 71, ""),
        ("c", 1, 70, "55=BL Sep-21"),
    ):
        await alfa.order(name, side, 1, price, more)
    statuses = await alfa.ask("AF", "584=m|585=7|54=1")
    assert [each.of(11, 911, 912) for each in statuses] == [("a", "2", "N"), ("c", "2", "Y")]
    for fields, gone in ((f"530=1|55={AUG}|54=2", ["b"]), ("530=7", ["a", "c"])):
        *reports, answer = await alfa.ask("q", f"11=q|{fields}|60=<TIME>")
        assert [each[11] for each in reports] == gone
        assert answer.of(35, 531, 533) == ("r", fields[4], str(len(gone)))
    assert (await alfa.ask("q", "11=q|530=3|60=<TIME>"))[0].of(531, 532) == ("0", "0")
