from datetime import date
from decimal import Decimal

import pytest
from stdnum import isin, lei

from hudex_desktop import client as hudex
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.instruments import contract_of, isin_of
from tests.reports.venue import DAY, LEI, Venue, columns
from tests.support import AUG, Floor, at

TUESDAY = date(2021, 7, 20)


def amendment(report, *lines, holders=()):
    made = (
        hudex.PositionLine(holder or report.entity, name, Decimal(quantity), *rest)
        for holder, name, quantity, *rest in lines
    )
    return hudex.AmendPositionReport(day=report.day, lines=tuple(made), holders=holders)


async def test_the_draft_is_by_holder_and_purpose_and_goes_in_unamended(venue):
    await venue.trade(5)
    await venue.trade(2, purpose="hedging")
    await venue.trade(3, "71", "BL Sep-21", client_id=LEI)
    otc = {"contract": "Q4-21", "price": Decimal(20), "quantity": 4}
    await venue.do("operator", hudex.RegisterOtcTrade(buyer="GAMMA", seller="ALFA", **otc))
    early = await venue.report()
    assert early.state == "provisional"
    assert (await venue.send("alfa1", amendment(early))).codes == ["bad_report"]
    await venue.move_to("2021-07-20T13:59:59")
    assert (await venue.report()).state == "draft"
    assert "positions-submitted_ALFA.csv" not in await venue.files("alfa1")
    await venue.move_to("2021-07-20T14:00")
    sent = await venue.table("positions-submitted_ALFA", "alfa1")
    own = early.entity
    assert columns(
        sent, "Position holder", "Contract", "Maturity", "Net quantity", "Risk reducing"
    ) == [
        (LEI, "BL Sep-21", "OTHR", "2160", "FALSE"),
        (own, AUG, "SPOT", "3720", "FALSE"),
        (own, AUG, "SPOT", "1488", "TRUE"),
        (own, "Q4-21", "OTHR", "-8836", "FALSE"),
    ]
    assert {each["Notation"] for each in sent} == {"MWh"}
    fixed = "Submission time (UTC)", "Trading day", "Report status", "Venue", "Position type"
    assert set(columns(sent, *fixed)) == {
        ("2021-07-20T12:00:00.000000Z", "2021-07-19", "NEWT", "HUDX", "FUTR")
    }
    assert lei.is_valid(own)
    assert len({each["Report reference"] for each in sent}) == 4
    assert len(await venue.notices("alfa1", "positions_submitted")) == 1


async def test_corrections_are_amnd_canc_and_newt_under_the_same_references(venue):
    await venue.trade(5)
    await venue.move_to("2021-07-19T18:00")
    report = await venue.report()
    await venue.do("alfa1", amendment(report, ("", AUG, 5), ("", "q4-21", "2.50", True, "XXXX")))
    await venue.move_to("2021-07-21T10:00")
    correction = amendment(report, ("", AUG, 1), ("", AUG, 4, True))
    await venue.do("alfa2", correction)
    await venue.do("alfa2", correction)
    # By then the report is in the journal alone.
    await venue.move_to("2021-07-27T00:00")
    assert (await venue.send("alfa1", correction)).codes == ["bad_report"]
    sent = await venue.table("positions-submitted_ALFA", "alfa1")
    assert columns(sent, "Report status", "Contract", "Venue", "Net quantity") == [
        ("NEWT", AUG, "HUDX", "3720"),
        ("NEWT", "Q4-21", "XXXX", "5522.5"),
        ("CANC", "Q4-21", "XXXX", "5522.5"),
        ("AMND", AUG, "HUDX", "744"),
        ("NEWT", AUG, "HUDX", "2976"),
    ]
    references = [each["Report reference"] for each in sent]
    assert references[2:4] == references[1::-1]
    assert sent[2]["Submission time (UTC)"].startswith("2021-07-21T08:00")


async def test_the_parent_is_remembered_after_a_restart_but_the_split_is_not(venue, tmp_path):
    await venue.trade(5)
    await venue.move_to("2021-07-19T18:00")
    report = await venue.report()
    holder = hudex.PositionHolder(report.entity, parent=LEI, parent_email="group@parent.example")
    await venue.do("alfa1", amendment(report, ("", AUG, 5, True), holders=(holder,)))
    await venue.exchange.close()
    async with Venue(await hudex.LocalExchange.open(tmp_path / "test.hudex")) as again:
        assert (await again.report()).state == "amended"
        await again.move_to("2021-07-20T18:00")
        draft = await again.table("positions_ALFA", "alfa1", TUESDAY)
    assert columns(draft, "Ultimate parent", "Parent's email", "Risk reducing") == [
        (LEI, "group@parent.example", "FALSE")
    ]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (
            [("", AUG, 4)],
            "row 1: the HUDX lines of BL Aug-21 add up to 4 MW, but the position is 5",
        ),
        ([], "add up to 0 MW"),
        ([("", AUG, 2), ("", "bl aug-21", 3)], "row 2: an earlier line has the same"),
        ([("", AUG, "2.5"), ("C", AUG, "2.5")], "whole number"),
        ([("=1+1", AUG, 5)], "neither a valid LEI nor a short code"),
        ([("", AUG, 5), ("", "BL Jun-21", 1, False, "XXXX")], "was over before"),
        ([("", AUG, 5), ("", AUG, "NaN", False, "XXXX")], "two decimals"),
        ([("", AUG, 5), ("", AUG, "1e999999", False, "XXXX")], "at most 1,000,000"),
    ],
)
def test_a_wrong_amendment_changes_nothing(lines, cause):
    floor = Floor()
    floor.trade(5, "70")
    floor.move_to("2021-07-19T18:00")
    (report,) = floor.do("alfa1", hudex.DescribeReporting()).reporting.reports
    assert cause in floor.send("alfa1", amendment(report, *lines)).message
    assert floor.do("alfa1", hudex.DescribeReporting()).reporting.reports == (report,)


async def test_a_late_cancellation_corrects_each_report_that_had_the_trade(tmp_path):
    async with await Venue.open(tmp_path / "a.hudex", "2021-09-27T09:00") as venue:
        monday, tuesday = date(2021, 9, 27), date(2021, 9, 28)
        await venue.trade(1, "70", "BL Q4-21", client_id="C1")
        trade = await venue.trade(5, "70", "BL Q4-21", purpose="hedging")
        await venue.move_to("2021-09-29T09:00")
        months = "BL Oct-21", "BL Nov-21", "BL Dec-21"
        client = {("C1", name, False, "HUDX"): 1 for name in months}
        assert await venue.held(day=tuesday) == {
            **client,
            **{("own", name, True, "HUDX"): 5 for name in months},
        }
        await venue.cancel_late(trade)
        assert await venue.held(day=tuesday) == client
        sent = await venue.table("positions-submitted_BETA", "beta1", monday)
        assert columns(sent, "Report status", "Net quantity") == [
            ("NEWT", "-13254"),
            ("AMND", "-2209"),
        ]
        for day in (monday, date(2021, 9, 29)):
            listed = (await venue.table("post-trade", "gamma1", day))[-1]
            assert (listed["Trade"], listed["Cancelled"]) == (str(trade), "TRUE")
            assert listed["Cancelled at (UTC)"].startswith("2021-09-29T07:00")


async def test_an_investment_firm_gets_no_draft_and_a_members_own_lei_is_used(venue):
    for member, details in (("ALFA", {"investment_firm": True}), ("BETA", {"lei": LEI})):
        command = hudex.SetReportingDetails(
            member=member, details=hudex.ReportingDetails(**details)
        )
        await venue.do("operator", command)
    wrong = hudex.SetReportingDetails(member="BETA", details=hudex.ReportingDetails(LEI[:-1] + "6"))
    assert "not a valid LEI" in (await venue.send("operator", wrong)).message
    await venue.trade(5)
    await venue.move_to("2021-07-19T18:00")
    assert await venue.report() is None
    assert await venue.files("alfa1", kinds=("positions",)) == {}
    assert (await venue.report("beta1")).lines[0].holder == LEI


async def test_a_limit_alerts_once_leaves_hedges_out_and_counts_equivalent_otc(venue):
    async def alerts(user="alfa1"):
        return [each.facts["net"] for each in await venue.notices(user, "position_limit")]

    limit = hudex.SetThreshold(key="power.spot_month_limit", value=Decimal(10 * 744))
    await venue.do("operator", limit)
    await venue.trade(10)
    await venue.trade(30, purpose="hedging")
    await venue.trade(30, contract="BL Sep-21")
    assert await alerts() == []
    own = (await venue.report()).entity
    reduction = hudex.OrderReduction(member="ALFA", holder=own)
    assert "within the position limits" in (await venue.send("operator", reduction)).message
    await venue.trade(1)
    await venue.trade(1)
    assert (await alerts(), await alerts("gamma1")) == (["+8,184"], [])
    assert await alerts("operator") == ["-29,760", "+8,184"]
    await venue.do("operator", reduction)
    assert "at least 1,488 MWh" in (await venue.notices("alfa1", "reduction_ordered"))[0].text
    await venue.trade(2, buyer="beta1", seller="alfa1")
    await venue.move_to("2021-07-19T18:00")
    report = await venue.report()
    lines = *report.lines, hudex.PositionLine(own, AUG, Decimal(3), venue="XXXX")
    await venue.do("alfa1", hudex.AmendPositionReport(day=DAY, lines=lines))
    assert await alerts() == ["+8,184", "+9,672"]
    # September becomes the spot month when August has expired, on Thursday the 29th.
    await venue.move_to("2021-07-20T19:00")
    await venue.move_to("2021-07-30T00:00")
    assert (await alerts())[2:] == [f"{10 * 744 + 30 * 720:+,}"]


def default_purpose(purpose):
    return hudex.SetReportingDetails(member="ALFA", details=hudex.ReportingDetails(purpose=purpose))


async def test_the_members_default_purpose_governs_drafts_and_limits_until_it_amends(venue):
    async def counted():
        limits = (await venue.do("alfa1", hudex.DescribeReporting())).reporting.limits
        return sum(each.net for each in limits) // 744

    await venue.trade(2, purpose="hedging")
    flagged = await venue.trade(1)
    otc = {"contract": AUG, "price": Decimal(70), "quantity": 4}
    await venue.do("operator", hudex.RegisterOtcTrade(buyer="ALFA", seller="GAMMA", **otc))
    for purpose, speculative in ((None, 5), ("speculative", 7), ("hedging", 0)):
        await venue.do("operator", default_purpose(purpose))
        assert await counted() == speculative
    await venue.move_to("2021-07-19T18:00")
    assert await venue.held() == {("own", AUG, True, "HUDX"): 7}
    # The draft keeps the purpose with which it was made, also when a trade leaves it.
    await venue.do("operator", default_purpose("speculative"))
    await venue.cancel_late(flagged)
    assert (await venue.held(), await counted()) == ({("own", AUG, True, "HUDX"): 6}, 6)
    await venue.do("alfa1", amendment(await venue.report(), ("", AUG, 2), ("", AUG, 4, True)))
    assert await counted() == 2
    await venue.move_to("2021-07-20T18:00")
    assert await venue.held(day=TUESDAY) == {("own", AUG, False, "HUDX"): 6}


def test_every_listed_contract_has_its_own_valid_isin():
    catalogue = Catalogue(Floor().state.rules)
    days = ("2021-01-04T09:00", "2021-07-19T09:00", "2026-12-21T09:00")
    names = {each.name for day in days for each in catalogue.listed_at(at(day))} | {"GY-2021"}
    assert [name for name in names if not isin.is_valid(isin_of(name))] == []
    assert {contract_of(isin_of(name)) for name in names} == names
    assert contract_of("US0378331005") is None


def test_a_draft_follows_a_cascade_that_new_trading_hours_brought_forward():
    floor = Floor("2021-09-28T09:00")
    floor.trade(5, "70", "BL Q4-21")
    for segment in ("power", "gas"):
        floor.operate(hudex.SetTradingHours(segment=segment, opens="08:00", closes="12:00"))
    floor.move_to("2021-09-28T12:00")
    (report,) = floor.do("alfa1", hudex.DescribeReporting()).reporting.reports
    assert {each.contract: each.quantity for each in report.lines} == floor.holdings()
