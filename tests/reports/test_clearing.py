"""The files that a trade-capture system loads every night."""

from datetime import date
from decimal import Decimal

from hudex_desktop import client as hudex
from tests.reports.venue import DAY, Venue, columns
from tests.support import AUG

FIGURES = "Item", "Contract", "Net (MW)", "Amount (EUR)", "Total (EUR)"


async def test_the_statement_has_margin_fees_positions_and_the_call(venue):
    await venue.do("operator", hudex.Deposit(member="ALFA", amount=Decimal(1000)))
    await venue.trade(10, "70", ref="=deal 1")
    await venue.trade(10, "71", buyer="gamma1")
    gone = await venue.trade(2, "70")
    await venue.cancel_late(gone)
    await venue.move_to("2021-07-20T08:00")
    alfa = await venue.client("alfa1")
    (told, *_) = (await alfa.send(hudex.DescribeClearing())).clearing.statements
    margin, fee = (alfa.market.contracts[AUG].settlement - 70) * 7440, told.administration_fees
    paid = margin - 186 - fee
    statement = await venue.table("clearing_ALFA", "alfa1")
    assert columns(statement, *FIGURES) == [
        ("variation_margin", AUG, "10", str(margin), ""),
        ("trade_fee", AUG, "10", "-186.00", ""),
        ("trade_fee", AUG, "2", "-37.20", ""),
        ("fee_refund", AUG, "2", "37.20", ""),
        ("administration_fee", "", "", str(-fee), ""),
        ("position", AUG, "10", "", ""),
        ("net_payment", "", "", "", str(paid)),
        ("deposit", "", "", "", "1000.00"),
        ("initial_margin", "", "", "", str(told.initial_margin)),
        ("collateral", "", "", "", str(1000 + paid)),
        ("margin_call", "", "", "", str(told.initial_margin - 1000 - paid)),
    ]
    assert statement[-1]["Due (UTC)"].startswith("2021-07-20T07:00")
    assert columns(await venue.table("trades_ALFA", "alfa1"), "Reference") == [("'=deal 1",), ("",)]


async def test_a_cascade_is_in_its_own_days_statement_even_if_cleared_at_midnight(tmp_path):
    tuesday, months = date(2021, 9, 28), ("BL Oct-21", "BL Nov-21", "BL Dec-21")
    statements = []
    for manual in (False, True):
        async with await Venue.open(tmp_path / f"{manual}.hudex", f"{tuesday}T09:00") as venue:
            await venue.do("operator", hudex.SetSettlementApproval(manual=manual))
            await venue.trade(5, "70", "BL Q4-21")
            await venue.trade(5, "71", "BL Q4-21", buyer="gamma1")
            await venue.move_to("2021-09-29T09:00")
            statements.append(await venue.table("clearing_ALFA", day=tuesday))
            following = await venue.table("clearing_ALFA", day=date(2021, 9, 29))
            assert {each["Item"] for each in following} == {"position", "net_payment"}
    assert statements[0] == statements[1]
    moves = [
        each for each in columns(statements[0], *FIGURES[:3]) if each[0] in ("cascade", "position")
    ]
    assert moves == [
        ("cascade", "BL Q4-21", "-5"),
        *((item, name, "5") for item in ("cascade", "position") for name in months),
    ]


async def test_the_contract_list_has_todays_tomorrows_and_those_in_delivery(venue):
    await venue.trade(1, "70", "BL 20/07/2021")
    market = (await venue.client("alfa1")).market
    today = dict(market.contracts)
    await venue.move_to("2021-07-20T09:00")
    listed = {each["Contract"]: each for each in await venue.table("contracts", "alfa1", DAY)}
    assert {name: each["Status"] for name, each in listed.items()} == {
        **dict.fromkeys(market.contracts, "coming"),
        **dict.fromkeys(today, "listed"),
    }
    for name, each in {**today, **market.contracts}.items():
        assert columns([listed[name]], "ISIN", "Contract size (MWh)", "Last trading day") == [
            (each.isin, str(each.hours), str(each.last_trading_day))
        ]
    assert listed["BL Q4-21"]["Cascades into"].split()[0] == listed["BL Oct-21"]["ISIN"]
    assert [listed[name]["Delivery type"] for name in (AUG, "Aug-21", "BL Q4-21")] == [
        "OPTL",
        "PHYS",
        "CASH",
    ]
    later = await venue.table("contracts", "alfa1", date(2021, 7, 20))
    assert ("BL 20/07/2021", "expired") in columns(later, "Contract", "Status")
