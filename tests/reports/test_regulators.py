"""The regulators' rules that no schema can check."""

import re
from datetime import date, datetime
from decimal import Decimal

import pytest
from stdnum import lei

from hudex_desktop import client as hudex
from tests.reports.venue import DAY, EVA, EVAS_ID, LEI, Venue, columns, rows, texts
from tests.support import AUG, Floor, order

TUESDAY = date(2021, 7, 20)
ALFA_TWO = "HU19900101ALFA#TWO##"
MADE_UP = r"HU190[0-9]{5}TEST#[A-Z]{5}"


async def remit(venue, kind, *paths, user="alfa1", day=DAY):
    files = await venue.files(user, day, kinds=("remit",))
    return texts(next(iter(files.values())), kind, *paths)


async def mifir(venue, *numbers, member="ALFA", day=DAY):
    records = await venue.table(f"mifir_{member}", day=day)
    by_number = [{title.split()[0]: cell for title, cell in each.items()} for each in records]
    return columns(by_number, *map(str, numbers))


async def test_remit_has_an_icebergs_shown_and_hidden_parts_and_its_refills(venue):
    iceberg = await venue.enter("alfa1", "sell", 30, "70", type="iceberg", visible=10)
    for quantity in (4, 9):
        await venue.enter("beta1", "buy", quantity, "70")
    await venue.do("alfa1", hudex.CancelOrder(order_id=iceberg))
    fields = "orderStatus", "quantity/value", "undisclosedVolume/value", "actionType"
    assert await remit(venue, "OrderReport", *fields) == [
        ("ACT", "10", "20", "N"),
        ("PMA", "6", "20", "M"),
        ("PMA", "0", "20", "M"),
        ("REF", "10", "10", "M"),
        ("PMA", "7", "10", "M"),
        ("WIT", "7", "10", "C"),
    ]


async def test_remit_cancels_an_obvious_error_with_c_under_the_trades_own_id(venue, tmp_path):
    await venue.set_price(70)
    await venue.do("alfa1", hudex.CancelTrade(trade=await venue.trade(1, "80")))
    fields = "uniqueTransactionIdentifier/uniqueTransactionIdentifier", "actionType"
    (made, _), _ = ours = await remit(venue, "TradeReport", *fields)
    assert (
        ours
        == [(made, "N"), (made, "C")]
        == await remit(venue, "TradeReport", *fields, user="beta1")
    )
    assert re.fullmatch("HUDX[A-Z0-9]{1,47}", made)
    assert columns(await venue.table("trades_ALFA"), "Transaction id") == [(made,)]
    async with await Venue.open(tmp_path / "other.hudex") as other:
        await other.trade(1, "70")
        assert (await remit(other, "TradeReport", *fields))[0][0] != made


async def test_remits_contracts_have_their_duration_and_their_trading_hours_in_utc(tmp_path):
    durations = {"BL 12/01/2021": "D", "BL Wknd02-21": "O", "BL Wk03-21": "W", "BL Feb-21": "M"}
    durations.update({"PL Q2-21": "Q", "BL YR-22": "Y", "Summer-21": "S"})
    async with await Venue.open(tmp_path / "a.hudex", "2021-01-11T09:00") as venue:
        for name in durations:
            await venue.enter("alfa1", "buy", 1, "20", name)
        hours = "contractTradingHours/startTime", "contractTradingHours/endTime"
        found = await remit(
            venue, "contract", "contractName", "duration", *hours, day=date(2021, 1, 11)
        )
    assert sorted(found) == sorted(
        (name, code, "07:00:00Z", "17:00:00Z" if code == "S" else "16:00:00Z")
        for name, code in durations.items()
    )


async def test_remit_names_every_clients_beneficiary_and_says_which_are_made_up(venue):
    await venue.register("EVA", person=EVA, acer_code="A0000001B.HU")
    await venue.register("FIRM", lei=LEI)
    for client in (None, LEI, "FIRM", "EVA", "NOBODY"):
        await venue.trade(1, client_id=client)
    fields = "tradingCapacity", "beneficiaryIdentification/lei", "beneficiaryIdentification/ace"
    *known, (_, _, made_up) = await remit(venue, "TradeReport", *fields)
    assert known == [("P", None, None), *[("A", LEI, None)] * 2, ("A", None, "A0000001B.HU")]
    codes = {each["Short code"]: each for each in await venue.table("short-codes_ALFA")}
    assert [code for code, each in codes.items() if each["Warning"]] == ["ALFA1", "NOBODY"]
    assert codes["NOBODY"]["ACER code"] == made_up
    await venue.move_to("2021-07-19T18:00")
    (notice,) = await venue.notices("alfa1", "clients_unregistered")
    assert notice.facts["codes"] == "NOBODY"


async def test_order_records_have_validity_codes_priority_and_three_quantities(venue):
    iceberg = await venue.enter(
        "alfa2", "sell", 30, "70", type="iceberg", visible=10, validity="gtc"
    )
    for moment, act in (
        ("20T09:00", lambda: venue.enter("beta1", "buy", 4, "70")),
        ("20T10:00", lambda: venue.enter("beta1", "buy", 6, "70")),
        ("20T11:00", lambda: venue.do("alfa2", hudex.ModifyOrder(order_id=iceberg, quantity=15))),
        ("20T12:00", lambda: venue.do("alfa2", hudex.WithholdOrder(order_id=iceberg))),
        ("20T13:00", lambda: venue.do("alfa2", hudex.FirmOrder(order_id=iceberg))),
        ("20T14:00", lambda: venue.do("alfa2", hudex.CancelOrder(order_id=iceberg))),
    ):
        await venue.move_to(f"2021-07-{moment}")
        await act()
    until = datetime(2021, 7, 22, 10)
    for terms in ({}, {"validity": "session"}, {"validity": "gtd", "until": until}):
        await venue.enter("alfa2", "buy", 1, "60", **terms)
    await venue.enter("alfa2", "buy", 2, "60", type="fill_and_kill")
    await venue.send("alfa2", order("buy", 0, "60"))
    records = await venue.table("order-records_ALFA", day=TUESDAY)
    titles = "Event", "Validity", "Initial quantity (MW)", "Remaining (MW)", "Displayed (MW)"
    assert [
        (*figures, each["Priority time (UTC)"][8:13])
        for figures, each in zip(columns(records, *titles), records)
    ] == [
        ("PARF", "GTCV", "30", "26", "6", "19T07"),
        ("PARF", "GTCV", "30", "20", "10", "20T08"),
        ("REME", "GTCV", "25", "15", "10", "20T08"),
        ("CHME", "GTCV", "25", "15", "0", ""),
        ("CHME", "GTCV", "25", "15", "10", "20T11"),
        ("CAME", "GTCV", "25", "0", "0", "20T11"),
        ("NEWO", "DAVY", "1", "1", "1", "20T12"),
        ("NEWO", "GTTV", "1", "1", "1", "20T12"),
        ("NEWO", "GTSV", "1", "1", "1", "20T12"),
        ("NEWO", "IOCV", "2", "2", "0", "20T12"),
        ("EXPI", "IOCV", "2", "0", "0", "20T12"),
        ("REMO", "DAVY", "", "0", "", ""),
    ]
    assert records[0]["Execution maker's identifier"] == ALFA_TWO


async def test_mifir_names_buyer_seller_decision_and_execution(venue):
    await venue.do("operator", hudex.SaveMember(member=hudex.Member("ALFA", algo_ids=("Bot-1",))))
    await venue.register("EVA", person=EVA)
    await venue.trade(5, "70.10", buyer="alfa2", purpose="hedging")
    await venue.trade(1, buyer="alfa2", client_id="EVA")
    await venue.trade(1, buyer="alfa2", client_id="EVA", decision_maker="EVA")
    await venue.trade(1, "18", "Aug-21", client_id=LEI, algo_id="Bot-1")
    own, (power, *_, gas) = (await venue.report()).entity, await mifir(venue, 16)
    assert lei.is_valid(power[0])
    assert gas != power
    assert await mifir(venue, 29, 7, 8, 9, 10, 11, 12, 57, 58, 59, 60, "Warning") == [
        ("DEAL", own, "", "", "", "", "", ALFA_TWO, "HU", ALFA_TWO, "HU", ""),
        (
            "AOTC",
            EVAS_ID,
            "HU",
            "ÉVA,MÁRIA",
            "KŐVÁRI",
            "1980-02-03",
            own,
            ALFA_TWO,
            "HU",
            ALFA_TWO,
            "HU",
            "",
        ),
        (
            "AOTC",
            EVAS_ID,
            "HU",
            "ÉVA,MÁRIA",
            "KŐVÁRI",
            "1980-02-03",
            "",
            "",
            "",
            ALFA_TWO,
            "HU",
            "",
        ),
        ("AOTC", LEI, "HU", "", "", "", own, "BOT1", "", "BOT1", "", ""),
    ]
    assert (await mifir(venue, 1, 4, 5, 25, 28, 30, 33, 34, 36, 37, 64, 65))[0] == (
        *("NEWT", own, "false", "false", "2021-07-19T07:00:00.000000Z"),
        *("5", "70.10", "EUR", "HUDX", "HU", "true", "false"),
    )
    # The other side has the same clearing house and venue's id, and a reference of its own.
    theirs = (await mifir(venue, 7, 3, 2, member="BETA"))[0]
    ours = (await mifir(venue, 16, 3, 2))[0]
    assert (theirs[:2], theirs[2] != ours[2]) == (ours[:2], True)
    assert re.fullmatch("[A-Z0-9]{1,52}", ours[2])


async def test_mifir_cancels_on_the_day_of_the_cancellation_and_leaves_otc_trades_out(venue):
    trade = await venue.trade(1)
    otc = {"contract": AUG, "price": Decimal(70), "quantity": 4}
    await venue.do("operator", hudex.RegisterOtcTrade(buyer="ALFA", seller="GAMMA", **otc))
    await venue.move_to("2021-07-20T09:00")
    await venue.cancel_late(trade)
    ((status, *keys),) = await mifir(venue, 1, 2, 4, 6)
    (cancellation,) = await mifir(venue, *range(1, 66), day=TUESDAY)
    assert (status, [each for each in cancellation if each]) == ("NEWT", ["CANC", *keys])
    details = hudex.ReportingDetails(investment_firm=True)
    await venue.do("operator", hudex.SetReportingDetails(member="ALFA", details=details))
    assert await venue.files("alfa1", TUESDAY, kinds=("mifir",)) == {}


async def test_registering_a_code_afterwards_corrects_what_was_sent(venue):
    await venue.trade(5, buyer="alfa2", client_id="C1")
    gone = await venue.trade(1, buyer="alfa2", client_id="C1")
    await venue.cancel_late(gone)
    await venue.move_to("2021-07-20T15:00")
    await venue.register("C1", person=EVA)
    await venue.register("C1", person=EVA, acer_code="A0000001B.HU")
    await venue.do("alfa1", hudex.RemoveRegisterEntry(code="C1"))
    first, _, _, cancelled, anew = await mifir(venue, 1, 2, 7, "Warning")
    assert re.fullmatch(MADE_UP, first[2])
    assert first[3] == "C1 is not in the register, so its identifier is made up."
    assert (cancelled, anew) == (("CANC", first[1], "", ""), ("NEWT", first[1], EVAS_ID, ""))
    sent = await venue.table("positions-submitted_ALFA")
    assert columns(sent, "Report status", "Position holder", "Ultimate parent", "Warning") == [
        ("NEWT", first[2], first[2], first[3]),
        ("AMND", EVAS_ID, EVAS_ID, ""),
    ]
    assert len(set(columns(sent, "Report reference"))) == 1


async def test_a_file_with_identifiers_comes_back_to_the_same_holders(venue, tmp_path):
    await venue.register("FIRM", lei=LEI)
    for client in ("C1", "C2", "FIRM", LEI):
        await venue.trade(1, client_id=client)
    limits = (await venue.do("alfa1", hudex.DescribeReporting())).reporting.limits
    assert {each.holder: each.net for each in limits} == {"C1": 744, "C2": 744, LEI: 1488}
    await venue.move_to("2021-07-19T18:00")
    drafted, early = await venue.held(), (await venue.files("alfa1"))["positions_ALFA.csv"]
    await venue.register("C1", person=EVA)
    await venue.exchange.close()
    async with Venue(await hudex.LocalExchange.open(tmp_path / "test.hudex")) as again:
        for content in (early, (await again.files("alfa1"))["positions_ALFA.xml"]):
            (answer,) = rows((await again.upload(content)).file.content)
            assert answer["Cause"].endswith(
                "4. C2 is not in the register, so its identifier is made up."
            )
            assert (await again.held(), (await again.report()).state) == (drafted, "draft")
        reporting = (await again.do("alfa1", hudex.DescribeReporting())).reporting
    assert [each.identifier for each in reporting.register] == [LEI, EVAS_ID]
    assert reporting.unregistered == ("ALFA1", "C2")


def person(**changes):
    fields = {
        "first_names": "Jan",
        "surname": "Nowak",
        "nationality": "PL",
        "born": date(1980, 1, 1),
    }
    return hudex.Person(**{**fields, **changes})


@pytest.mark.parametrize(
    ("entry", "field"),
    [
        ({"code": LEI, "lei": LEI}, "code"),
        ({"code": "=1+1", "lei": LEI}, "code"),
        ({"person": EVA}, "code"),
        ({}, "lei"),
        ({"lei": LEI, "person": person()}, "lei"),
        ({"lei": LEI[:-1] + "6"}, "lei"),
        ({"person": person(surname="=cmd")}, "surname"),
        ({"person": person(surname="Иванов")}, "surname"),
        ({"person": person(first_names="")}, "first_names"),
        ({"person": person(nationality="Poland")}, "nationality"),
        ({"person": person(born=date(2021, 7, 19))}, "born"),
        ({"person": person(), "national_id": "80010112345"}, "national_id"),
        ({"person": person(), "acer_code": "12"}, "acer_code"),
    ],
)
def test_a_wrong_entry_is_refused_with_its_field(entry, field):
    floor, eva = Floor(), hudex.RegisterEntry("EVA", person=EVA)
    floor.do("alfa1", hudex.SaveRegisterEntry(entry=eva))
    wrong = hudex.SaveRegisterEntry(entry=hudex.RegisterEntry(**{"code": "C1", **entry}))
    assert [each.field for each in floor.send("alfa1", wrong).problems] == [field]
    assert floor.do("alfa1", hudex.DescribeReporting()).reporting.register == (eva,)
    assert floor.do("beta1", hudex.DescribeReporting()).reporting.register == ()
    assert not floor.send("beta1", hudex.RemoveRegisterEntry(code="EVA")).ok
