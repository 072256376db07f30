from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from hudex_desktop import client as hudex
from hudex_engine.imports.history import read_history
from tests.support import AUG, order, shared


def daily_file(folder, heading="Country,ISO3 Code,Date,Price (EUR/MWhe)", days=40):
    first, path = date(2023, 3, 1), folder / "daily.csv"
    rows = [f"Hungary,HUN,{first + timedelta(days=n)},{100 + 4 * n}.25" for n in range(days)]
    path.write_text("\n".join([heading, *rows]), encoding="utf-8")
    return path


def test_a_history_ends_before_its_average(tmp_path):
    path = daily_file(tmp_path, days=7)
    path.write_text(path.read_text(encoding="utf-8") + "\nAverage,,,112.25", encoding="utf-8")
    days = read_history(path)
    assert (len(days), days[date(2023, 3, 7)]) == (7, (Decimal("124.25"),))


async def spot_days(client):
    found = (await client.send(hudex.DescribeDayAhead())).day_ahead
    return {each.day: each for each in found.days}


async def test_a_daily_history_gives_the_day_ahead_prices_and_draws_the_futures(tmp_path):
    path, stored = daily_file(tmp_path), tmp_path / "a.hudex"
    await (await hudex.LocalExchange.create(stored, seed=1, market=path)).close()
    path.unlink()
    async with await hudex.LocalExchange.open(stored) as made:
        operator = await made.connect("operator")
        market = operator.market
        assert market.clock.now.date() == date(2023, 3, 6)
        assert max(await spot_days(operator)) == date(2023, 3, 6)
        before = market.mark("BL May-23")
        await operator.send(hudex.MoveClock(to=datetime(2023, 3, 27, 11)))
        days = await spot_days(operator)
        for n in range(27):
            found = days[date(2023, 3, 1) + timedelta(days=n)]
            assert abs(found.base - Decimal(f"{100 + 4 * n}.25")) <= Decimal("0.01")
        assert len(days[date(2023, 3, 26)].hours) == 23
        assert market.mark("BL May-23") > before * Decimal("1.15")
        assert market.mark("BL 28/03/2023") == pytest.approx(Decimal("208.25"), rel=Decimal("0.2"))
        assert market.status.segments["power"].sane_high > 208


async def test_an_hourly_history_gives_its_own_hours():
    path = shared("data/spot/GUI_ENERGY_PRICES_202312312300-202412312300.csv")
    async with await hudex.LocalExchange.create(at=date(2024, 5, 14), seed=1, market=path) as made:
        days = await spot_days(await made.connect("alfa1"))
    assert days[date(2024, 5, 12)].hours == read_history(path)[date(2024, 5, 12)]
    assert min(days[date(2024, 5, 12)].hours) < 0


def test_embers_daily_file_is_read_whole():
    days = read_history(shared("data/spot/ember_hungary_daily_2015-2026.csv"))
    assert days[date(2022, 8, 30)] == (Decimal("745.53"),)
    assert len(days) == 4132


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"heading": "Country,Code,Date,Price (HUF/MWh)"}, "only prices in EUR/MWh"),
        ({"heading": "Country,Code,When,Load"}, "no day-ahead power prices"),
        ({"days": 6}, "at least 7 whole days, and it has 6"),
    ],
)
async def test_a_wrong_history_is_refused_with_its_cause(tmp_path, options, cause):
    with pytest.raises(hudex.BadFileError, match=cause):
        await hudex.LocalExchange.create(
            tmp_path / "a.hudex", seed=1, market=daily_file(tmp_path, **options)
        )
    assert not (tmp_path / "a.hudex").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seed": 1, "market": "crisis", "at": date(2023, 1, 2)}, "from 2021-01-01 to 2022-12-31"),
        ({"seed": 1, "market": "boom"}, "ordinary, crisis, solar"),
        ({"market": "solar"}, "simulated members"),
    ],
)
async def test_a_market_that_cannot_be_had_is_refused(options, cause):
    with pytest.raises((ValueError, hudex.BadFileError), match=cause):
        await hudex.LocalExchange.create(**options)


async def test_a_restart_carries_on_where_it_was(tmp_path):
    async def live(path, restarts):
        made = await hudex.LocalExchange.create(path, at=date(2021, 7, 19), seed=5)
        operator, alfa = await made.connect("operator"), await made.connect("alfa1")
        await operator.send(hudex.SetMood(mood="trending"))
        await operator.send(hudex.ShockPrices(percent=Decimal(3), headline="Outage"))
        await operator.send(hudex.MoveClock(to=datetime(2021, 7, 19, 11)))
        price = alfa.market.asks(AUG)[-1].price
        assert (await alfa.send(order("buy", 30, price, type="fill_and_kill", confirm=True))).fills
        if restarts:
            await made.close()
            made = await hudex.LocalExchange.open(path)
            operator = await made.connect("operator")
        await operator.send(hudex.MoveClock(to=datetime(2021, 7, 19, 11, 5)))
        opinions = made._host._simulation.outlook.opinions
        fair = {name: round(each.fair, 3) for name, each in opinions.items()}
        await operator.send(hudex.MoveClock(to=datetime(2021, 7, 20, 14)))
        seen = fair, list(operator.market.headlines), await spot_days(operator)
        await made.close()
        return seen

    assert await live(tmp_path / "a.hudex", True) == await live(tmp_path / "b.hudex", False)
