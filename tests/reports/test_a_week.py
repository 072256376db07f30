"""The files against what the operator's client was told, live, by the exchange."""

from collections import Counter
from datetime import date, timedelta

import pytest

from hudex_desktop import client as hudex
from tests.reports.venue import Venue, rows


@pytest.mark.slow
async def test_a_simulated_weeks_reports_reconcile_with_its_trades_and_positions(tmp_path):
    # The fourth quarter cascades on the Tuesday, and the month turns on the Friday.
    days = [date(2021, 9, 27) + timedelta(days=each) for each in range(5)]
    async with await Venue.open(tmp_path / "a.hudex", "2021-09-27T07:00", seed=9) as venue:
        operator, fills, positions, prices = await venue.client("operator"), {}, {}, {}
        operator.subscribe(
            lambda updates: fills.update(
                ((each.trade, each.side), each) for each in updates if isinstance(each, hudex.Fill)
            )
        )
        for day in days:
            await venue.move_to(f"{day}T23:00")
            positions[day] = Counter()
            for each in operator.market.positions:
                positions[day][each.member, each.contract] += each.net
            explained = (await operator.send(hudex.ExplainSettlement())).explanations
            prices[day] = {each.contract: each.price for each in explained if each.price}
        await venue.move_to("2021-10-04T15:00")
        for day in days:
            files = await venue.files(day=day, kinds=("daily", "trades", "positions", "orders"))
            made = [e for e in fills.values() if e.at.date() == day]
            assert len(made) > 100
            check_trades(files, made)
            check_positions(files, positions[day])
            check_daily(files, made, positions[day], prices[day], tmp_path)
        for name, content in (await venue.files(day=day, kinds=("remit",))).items():
            own = [each for each in made if name == f"remit_{each.member}.xml"]
            assert content.count(b"<TradeReport>") == len(own)


def by_member(files, kind):
    for name, content in files.items():
        if name.startswith(kind + "_") and name.endswith(".csv"):
            yield from ((name[len(kind) + 1 : -4], row) for row in rows(content))


def check_trades(files, fills):
    live = {(e.member, str(e.trade), e.contract, str(e.price), str(e.quantity)) for e in fills}
    assert live == {
        (member, row["Trade"], row["Contract"], row["Price (EUR/MWh)"], row["Quantity (MW)"])
        for member, row in by_member(files, "trades")
    }
    otc = {str(each.trade) for each in fills if each.otc}
    assert {each for each in live if each[1] not in otc} == {
        (member, row["Trade"], row["Contract"], row["Trade price (EUR/MWh)"], row["Traded (MW)"])
        for member, row in by_member(files, "order-records")
        if row["Event"] in ("PARF", "FILL")
    }
    assert len(rows(files["post-trade.csv"])) * 2 == len(fills)


def check_positions(files, held):
    reported = Counter()
    for member, row in by_member(files, "positions-submitted"):
        reported[member, row["Contract"]] += int(row["Net quantity"])
    assert {k: v for k, v in reported.items() if v} == {k: v for k, v in held.items() if v}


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
