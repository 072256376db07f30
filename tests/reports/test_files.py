import io
import re
from datetime import date
from decimal import Decimal
from functools import partial

import openpyxl
import pytest
import xmlschema

from hudex_desktop import client as hudex
from hudex_desktop.hosting.loopback import Loopback
from hudex_engine.reports.sheets import as_xlsx
from tests.reports.venue import DAY, LEI, Venue, columns, rows
from tests.reports.venue import texts as texts_of
from tests.support import AUG, order, shared

HOSTILE = '=HYPERLINK("x")<&ő'


async def busy_day(venue):
    """Every kind of order event, in each kind of load."""
    await venue.set_price(70)
    iceberg = await venue.enter("alfa2", "sell", 9, "71", type="iceberg", visible=4, ref=HOSTILE)
    await venue.enter("gamma1", "buy", 1, "69.50", validity="gtc", client_id="C1")
    await venue.move_to("2021-07-19T10:00")
    await venue.do("alfa1", hudex.ModifyOrder(order_id=iceberg, price=Decimal("70.50")))
    await venue.enter("beta1", "buy", 2, "70.50", client_id=LEI)
    await venue.do("alfa1", hudex.WithholdOrder(order_id=iceberg))
    await venue.do("alfa1", hudex.FirmOrder(order_id=iceberg))
    await venue.enter("beta1", "buy", 8, "70.50", type="fill_and_kill")
    await venue.send("alfa1", order("buy", 1, "-5", "@SUM(A1)"))
    await venue.do("alfa1", hudex.CancelOrder(order_id=await venue.enter("alfa1", "buy", 1, "69")))
    until = (await venue.client("alfa1")).market.clock.now.replace(hour=9)
    await venue.enter("alfa1", "buy", 1, "80", "PL Q4-21", validity="gtd", until=until)
    await venue.move_to("2021-07-19T12:00")
    await venue.do("operator", hudex.RefuseClearing(trade=await venue.trade(3, "18", "Aug-21")))
    otc = {"contract": AUG, "price": Decimal(70), "quantity": 4}
    await venue.do("operator", hudex.RegisterOtcTrade(buyer="ALFA", seller="GAMMA", **otc))
    await venue.enter("alfa1", "buy", 1, "17", "Q4-21")
    await venue.do("operator", hudex.HaltTrading(segment="gas"))
    await venue.do("operator", hudex.SuspendMember(member="ALFA"))
    await venue.move_to("2021-07-19T18:00")


async def test_order_records_code_every_event_and_keep_text_as_text(venue):
    await busy_day(venue)
    records = await venue.table("order-records_ALFA", "alfa1")
    assert " ".join(each["Event"] for each in records) == (
        "NEWO REME PARF CHME CHME PARF FILL REMO NEWO CAME NEWO EXPI NEWO FILL NEWO CHMO CAMO"
    )
    assert columns(records[:3], "Remaining (MW)", "Traded (MW)", "Acting user", "Side") == [
        ("9", "", "alfa2", "SELL"),
        ("9", "", "alfa1", "SELL"),
        ("7", "2", "", "SELL"),
    ]
    assert records[0]["Execution maker"] == "HU19900101ALFA#TWO##"
    assert records[0]["Reference"] == "'" + HOSTILE
    assert columns(records[7:8], "Contract", "Price (EUR/MWh)", "Cause") == [
        ("'@SUM(A1)", "-5", "unknown_contract")
    ]
    beta = await venue.table("order-records_BETA", "beta1")
    assert columns(beta[:1], "Client", "Capacity") == [(LEI, "AOTC")]


def test_a_workbook_holds_no_formula():
    book = openpyxl.load_workbook(
        io.BytesIO(as_xlsx([("a", "b"), (HOSTILE + "\x07", Decimal(-5))]))
    )
    assert [(c.value, c.data_type) for c in book.active[2]] == [(HOSTILE + " ", "s"), (-5, "n")]


async def test_the_daily_report_has_the_days_figures_and_our_importer_reads_it(venue, tmp_path):
    await busy_day(venue)
    files, market = await venue.files("gamma1"), (await venue.client("gamma1")).market
    sheet = openpyxl.load_workbook(io.BytesIO(files["daily-power.xlsx"])).active
    found = {row[0]: row[1:] for row in sheet.iter_rows(values_only=True)}
    price = market.contracts[AUG].settlement
    change = float(round(price / 70 - 1, 6))
    assert found[AUG] == (744, 69.5, 71, 69.5, None, 3, 9, 4, 70.5, float(price), change, 9)
    gas = files["daily-gas.csv"].decode().splitlines()
    assert next(each for each in gas if each.startswith("Aug-21")).startswith(
        "Aug-21,744,,,,,0,0,0"
    )
    for name in ("daily-power.xlsx", "daily-power.csv"):
        (tmp_path / name).write_bytes(files[name])
        read = hudex.read_price_file(tmp_path / name)
        assert (read.kind, read.day, read.settlement[AUG]) == ("daily_report", DAY, price)
    listed = rows(files["post-trade.csv"])
    assert columns(listed[-2:], "OTC", "Cancelled") == [("FALSE", "TRUE"), ("TRUE", "FALSE")]


async def test_the_daily_report_is_laid_out_as_hudexs_own(venue):
    theirs = openpyxl.load_workbook(shared("data/hudex/power_daily_data_export_19-07-2021.xlsx"))
    ours = openpyxl.load_workbook(io.BytesIO((await venue.files())["daily-power.xlsx"]))
    tops = [list(each.active.iter_rows(max_row=4, values_only=True)) for each in (ours, theirs)]
    assert tops[0] == tops[1]


async def test_prices_that_wait_for_approval_are_not_in_the_daily_report(venue):
    await venue.do("operator", hudex.SetSettlementApproval(manual=True))
    await venue.trade(10, "70")
    for moment, price in (("2021-07-19T19:00", ""), ("2021-07-20T01:00", "70.00")):
        await venue.move_to(moment)
        lines = (await venue.files("alfa1"))["daily-power.csv"].decode().splitlines()
        assert next(each for each in lines if each.startswith(AUG)).split(",")[10] == price


async def test_remit_has_the_members_own_orders_and_trades(venue):
    await busy_day(venue)
    texts = partial(texts_of, (await venue.files("alfa1"))["remit_ALFA.xml"])
    assert texts("OrderReport", "orderStatus", "actionType", "quantity/value")[:8] == [
        ("ACT", "N", "4"),
        ("ACT", "M", "4"),
        ("PMA", "M", "2"),
        ("SUS", "M", "4"),
        ("ACT", "M", "4"),
        ("PMA", "M", "0"),
        ("REF", "M", "3"),
        ("MAC", "M", "3"),
    ]
    amount = "notionalAmountDetails/notionalAmount"
    trades = texts("TradeReport", "buySellIndicator", "aggressor", amount, "actionType")
    assert [trades[0], *trades[-2:]] == [
        ("S", "I", "104904.00", "N"),
        ("B", None, "208320.00", "N"),
        ("B", "A", "40176.00", "C"),
    ]
    assert (AUG, "10YHU-MAVIR----U") in texts("contract", "contractName", "deliveryPointOrZone")


async def test_remit_files_are_valid_against_acers_schema(venue):
    schema = xmlschema.XMLSchema(shared("data/remit/REMITTable1_V3.xsd"))
    await busy_day(venue)
    files = {**await venue.files(kinds=("remit",)), **await venue.files("maker1", kinds=("remit",))}
    assert len(files) == 4
    for content in files.values():
        schema.validate(io.BytesIO(content))
    assert not schema.is_valid(io.BytesIO(files["remit_ALFA.xml"].replace(b">LIM<", b">X<")))


async def test_a_member_gets_nothing_of_anothers(venue):
    await busy_day(venue)
    theirs = await venue.enter("beta1", "buy", 777, "70", withheld=True, ref="HUSH")
    assert not (await venue.send("gamma1", hudex.CancelOrder(order_id=theirs))).ok
    everything = await venue.files()
    secrets = re.compile(rb"(?i)alfa|beta|hush|,777,|" + LEI.encode())
    assert secrets.search(everything["order-records_BETA.csv"])
    own = await venue.files("gamma1")
    assert [n for n, data in own.items() if not n.endswith("xlsx") and secrets.search(data)] == []
    for command in (
        hudex.MakeReports(day=DAY, member="BETA"),
        hudex.MakeReports(day=DAY, kinds=("controls",)),
        hudex.DescribeReporting(member="BETA"),
    ):
        assert (await venue.send("gamma1", command)).codes == ["not_permitted"]
    with pytest.raises(hudex.HudexError, match="not among the files"):
        await (await venue.client("gamma1")).fetch(f"{DAY}_order-records_BETA.csv")
    await venue.do("operator", hudex.SaveUser(user=hudex.User("feed", role="vendor")))
    assert {name.split("-")[0] for name in await venue.files("feed")} == {
        "daily",
        "post",
        "contracts.csv",
    }
    for day in (date(2021, 7, 18), date.max):
        assert "no record" in (await venue.send("gamma1", hudex.MakeReports(day=day))).message


async def test_the_otr_statement_has_the_month_so_far_and_a_breach_gets_a_warning(venue):
    await venue.do(
        "operator", hudex.SetThreshold(key="power.otr_limit_by_number", value=Decimal(2))
    )
    for _ in range(3):
        await venue.enter("alfa1", "buy", 2, "70")
    assert "otr-warning_ALFA.txt" not in await venue.files("alfa1")
    await venue.move_to("2021-07-20T09:00")
    await venue.trade(1)
    statement = await venue.table("otr-statement_ALFA", "alfa1", date(2021, 7, 20))
    assert columns(statement, "Trading day", "By number", "By volume", "Breach", "Final") == [
        ("2021-07-19", "3.00", "6.00", "TRUE", "TRUE"),
        ("2021-07-20", "0.00", "0.00", "FALSE", "FALSE"),
    ]
    (notice,) = await venue.notices("alfa1", "otr_breach")
    assert (await venue.files("alfa1"))["otr-warning_ALFA.txt"].decode().strip() == notice.text


async def test_the_public_gets_the_daily_report_once_its_feed_has_shown_the_close(venue):
    await venue.trade(5)
    served = await Loopback.start(venue.exchange)
    try:
        first, second = [await served.session.remote().connect("public", "") for _ in range(2)]
        today = hudex.MakeReports(day=DAY)
        for moment, count in (("17:14", 0), ("17:15", 2), ("18:15", 4)):
            await venue.move_to(f"{DAY}T{moment}")
            reply = await first.send(today)
            assert len(reply.file_names) == count
            assert count or "15 minutes after the close" in reply.message
        await venue.move_to("2021-07-20T19:00")
        assert (await first.send(today)).ok
        assert (await second.send(hudex.MakeReports(day=date(2021, 7, 20)))).ok
        ours = (await venue.files("alfa1"))["daily-power.csv"]
        assert await first.fetch(f"{DAY}_daily-power.csv") == ours
        for wanted in ({"kinds": ("trades",)}, {"member": "ALFA"}):
            assert (await first.send(hudex.MakeReports(day=DAY, **wanted))).codes == [
                "not_permitted"
            ]
        assert not (await first.send(hudex.FetchReport(name=f"{DAY}_trades_ALFA.csv"))).ok
        for each in (first, second):
            await each.close()
    finally:
        await served.close()


async def test_a_weekend_has_no_daily_report(tmp_path):
    async with await Venue.open(tmp_path / "a.hudex", "2021-07-17T09:00") as venue:
        assert await venue.files(day=date(2021, 7, 17), kinds=("daily", "positions")) == {}
