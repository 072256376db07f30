"""The files against what the operator's client was told, live, by the exchange."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest

from hudex_desktop import client as hudex
from tests.reports.venue import Venue, rows, texts
from tests.support import order

NOV, DEC = "BL Nov-21", "BL Dec-21"


async def lift(venue, user, contract, quantity, **terms):
    """Buys what the simulated members offer."""
    price = (await venue.client(user)).market.contracts[contract].settlement + 3
    sent = order("buy", quantity, price, contract, type="fill_and_kill", confirm=True, **terms)
    return (await venue.do(user, sent)).fills[0].trade


async def monday(venue):
    await venue.do("operator", hudex.SetSpreads(on=True))
    await venue.do("operator", hudex.Deposit(member="ALFA", amount=Decimal(5_000_000)))
    await venue.do("operator", hudex.Deposit(member="GAMMA", amount=Decimal(100)))
    await lift(venue, "gamma1", NOV, 3)
    await lift(venue, "alfa1", "BL Q4-21", 2, client_id="C1", ref="cascades")
    await lift(venue, "alfa1", "Oct-21", 1)
    await venue.do("operator", hudex.RefuseClearing(trade=await lift(venue, "alfa1", NOV, 1)))
    spread = {"first": NOV, "second": DEC, "side": "buy", "price": Decimal(40), "quantity": 1}
    assert (await venue.do("alfa1", hudex.DealSpread(**spread, confirm=True, ref="spread"))).fills


async def tuesday(venue):
    """GAMMA has missed its call. A trade in the quarter is cancelled once that has cascaded."""
    await venue.do("operator", hudex.CloseOut(member="GAMMA"))
    price = (await venue.client("alfa1")).market.contracts["BL Q4-21"].settlement
    otc = {"contract": "BL Q4-21", "price": price, "quantity": 4}
    await venue.do("operator", hudex.RegisterOtcTrade(buyer="ALFA", seller="BETA", **otc))


async def wednesday(venue):
    await venue.cancel_late((await venue.client("beta1")).market.fills[-1].trade)


@pytest.mark.slow
async def test_a_simulated_weeks_files_reconcile_with_what_the_exchange_did(tmp_path):
    # The fourth quarter cascades on the Tuesday, and the month turns on the Friday.
    days = [date(2021, 9, 27) + timedelta(days=each) for each in range(5)]
    plans = dict(zip(days, (monday, tuesday, wednesday)))
    async with await Venue.open(tmp_path / "a.hudex", "2021-09-27T07:00", seed=9) as venue:
        operator, fills, positions, prices = await venue.client("operator"), {}, {}, {}
        standing = {}
        operator.subscribe(
            lambda updates: fills.update(
                ((each.trade, each.side), each) for each in updates if isinstance(each, hudex.Fill)
            )
        )
        for day in days:
            await venue.move_to(f"{day}T11:00")
            if day in plans:
                await plans[day](venue)
            await venue.move_to(f"{day}T23:00")
            positions[day] = Counter()
            for each in operator.market.positions:
                positions[day][each.member, each.contract] += each.net
            explained = (await operator.send(hudex.ExplainSettlement())).explanations
            prices[day] = {each.contract: each.price for each in explained if each.price}
            standing[day] = [each for each in fills.values() if each.at.date() == day]
        await venue.move_to("2021-10-04T15:00")
        assert {"TECHNICAL"} == {
            e.account for e in fills.values() if e.member == "GAMMA" and e.side == "sell"
        }
        week = [each for each in fills.values() if each.at.date() in days]
        kinds = "daily", "trades", "positions", "orders", "clearing", "contracts", "mifir", "remit"
        mifir, remit, paid = Counter(), Counter(), Counter()
        for day in days:
            files, made = await venue.files(day=day, kinds=kinds), standing[day]
            assert len(made) > 100
            check_trades(files, made)
            sizes = check_contracts(files)
            check_positions(files, sizes, positions[day], day, week)
            check_daily(files, made, positions[day], prices[day], tmp_path)
            await check_clearing(venue, day, files, positions[day], paid)
            count_reports(files, mifir, remit)
        (collateral,) = (e for e in rows(files["clearing_ALFA.csv"]) if e["Item"] == "collateral")
        assert Decimal(collateral["Total (EUR)"]) == 5_000_000 + paid["ALFA"]
    stand = [each for each in week if not each.cancelled]
    assert len(stand) <= len(week) - 4
    assert +remit == Counter((e.member, e.side, e.trade, e.quantity, e.price) for e in stand)
    assert +mifir == Counter(
        (e.member, e.side, e.trade, e.quantity, e.price) for e in stand if not e.otc
    )
    assert -remit == -mifir == Counter()


def by_member(files, kind):
    for name, content in files.items():
        if name.startswith(kind + "_") and name.endswith(".csv"):
            yield from ((name[len(kind) + 1 : -4], row) for row in rows(content))


def check_trades(files, fills):
    live = {
        (e.member, str(e.trade), e.contract, str(e.price), str(e.quantity), e.ref) for e in fills
    }
    first = min(each.trade for each in fills)
    titles = "Trade", "Contract", "Price (EUR/MWh)", "Quantity (MW)", "Reference"
    assert live == {
        (member, *map(row.get, titles))
        for member, row in by_member(files, "trades")
        if int(row["Trade"]) >= first
    }
    otc = {str(each.trade) for each in fills if each.otc}
    titles = "Trade", "Contract", "Trade price (EUR/MWh)", "Traded (MW)", "Reference"
    assert {each for each in live if each[1] not in otc} == {
        (member, *map(row.get, titles))
        for member, row in by_member(files, "order-records")
        if row["Event"] in ("PARF", "FILL")
    }
    assert sum(int(each["Trade"]) >= first for each in rows(files["post-trade.csv"])) * 2 == len(
        fills
    )


def check_contracts(files):
    sizes = {e["ISIN"]: int(e["Contract size (MWh)"]) for e in rows(files["contracts.csv"])}
    for kind in ("trades", "clearing", "positions"):
        assert {row["ISIN"] for _, row in by_member(files, kind)} - {""} <= set(sizes)
    return sizes


def check_positions(files, sizes, held, day, fills):
    """The last record of each reference stands. A later cancellation has been taken out."""
    latest = {
        row["Report reference"]: (m, row) for m, row in by_member(files, "positions-submitted")
    }
    reported, expected = Counter(), Counter(held)
    for member, row in latest.values():
        if row["Report status"] != "CANC":
            reported[member, row["Contract"]] += Decimal(row["Net quantity"]) / sizes[row["ISIN"]]
    for each in fills:
        if each.otc and each.cancelled and each.at.date() == day:
            for month in ("BL Oct-21", NOV, DEC):
                expected[each.member, month] -= each.quantity * (1 if each.side == "buy" else -1)
    assert not_zero(reported) == not_zero(expected)


async def check_clearing(venue, day, files, held, paid):
    amounts, totals, positions, margin = Counter(), Counter(), Counter(), 0
    for member, row in by_member(files, "clearing"):
        amounts[member] += Decimal(row["Amount (EUR)"] or 0)
        if row["Item"] == "variation_margin":
            margin += Decimal(row["Amount (EUR)"])
        elif row["Item"] == "position":
            positions[member, row["Contract"]] += int(row["Net (MW)"])
        elif row["Item"] == "net_payment":
            totals[member] = Decimal(row["Total (EUR)"])
    assert (margin, not_zero(positions), not_zero(amounts)) == (0, not_zero(held), not_zero(totals))
    for member in (await venue.client("operator")).market.identity.members:
        clearing = (await venue.do("operator", hudex.DescribeClearing(member=member))).clearing
        assert totals[member] == sum(
            each.payment for each in clearing.statements if each.day == day
        )
    paid.update(totals)


def count_reports(files, mifir, remit):
    """A cancellation takes off the report that has its identifier."""
    for member, row in by_member(files, "mifir"):
        key = (
            member,
            "buy" if row["2 Transaction reference number"][-1] == "B" else "sell",
            int(row["Trade"]),
        )
        if row["1 Report status"] == "NEWT":
            mifir[(*key, int(row["30 Quantity"]), Decimal(row["33 Price"]))] += 1
        else:
            mifir[next(each for each in mifir if each[:3] == key)] -= 1
    paths = (
        "uniqueTransactionIdentifier/uniqueTransactionIdentifier",
        "quantity/value",
        "priceDetails/price",
    )
    for name in (each for each in files if each.startswith("remit_")):
        for side, action, uti, quantity, price in texts(
            files[name], "TradeReport", "buySellIndicator", "actionType", *paths
        ):
            key = name[6:-4], "buy" if side == "B" else "sell", int(uti[-10:])
            remit[(*key, int(quantity), Decimal(price))] += {"N": 1, "C": -1}[action]


def not_zero(counts):
    return {key: each for key, each in counts.items() if each}


def check_daily(files, fills, held, prices, folder):
    read, volumes, interest = {}, Counter(), Counter()
    for segment in ("power", "gas"):
        (folder / "daily.xlsx").write_bytes(files[f"daily-{segment}.xlsx"])
        read.update(hudex.read_price_file(folder / "daily.xlsx").settlement)
        for row in rows(files[f"daily-{segment}.csv"].split(b"\n", 3)[3]):
            name = row["Contract"]
            volumes[name] = int(row["Exchange volume (MW)"]) + int(row["OTC volume (MW)"])
            interest[name] = int(row["Open interest (MW)"])
    for fill in fills:
        volumes[fill.contract] -= fill.quantity * (fill.side == "buy" and not fill.cancelled)
    for (_, contract), net in held.items():
        if contract in interest:
            interest[contract] -= max(net, 0)
    assert (set(volumes.values()), set(interest.values()), read) == ({0}, {0}, prices)
