from datetime import date, datetime, time, timedelta

import pytest

from hudex_desktop import client as hudex

FIRST, LAST = date(2021, 12, 13), date(2022, 1, 14)


def assert_sensible(market):
    for name, contract in market.contracts.items():
        if contract.phase == "open":
            band = market.status.segments[contract.segment]
            bid, ask = market.bids(name)[0].price, market.asks(name)[0].price
            assert band.sane_low < bid < ask < band.sane_high, name
            assert ask - bid < bid / 10, name
            # The weather moves the next days far more than anything else.
            most = 0.5 if contract.period in ("day", "weekend", "week", "bom") else 0.15
            assert abs(bid / (contract.settlement or bid) - 1) < most, name
            if contract.profile == "peak":
                assert market.mark(name) > market.mark("BL" + name[2:]), name


@pytest.mark.slow
async def test_a_run_across_a_years_end_with_restarts(tmp_path):
    path = tmp_path / "year.hudex"
    exchange = await hudex.LocalExchange.create(path, at=FIRST, seed=11)
    seen, settled, cascaded = {}, set(), set()
    for number in range((LAST - FIRST).days):
        if number % 6 == 5:
            await exchange.close()
            exchange = await hudex.LocalExchange.open(path)
        day = FIRST + timedelta(days=number)
        async with await exchange.connect("operator") as operator, await exchange.connect(
            "alfa1"
        ) as alfa:
            market = alfa.market
            if number:
                await operator.send(hudex.MoveClock(to=datetime.combine(day, time(8, 1))))
            assert_sensible(market)
            for name, contract in list(market.contracts.items()):
                if name not in seen and contract.phase == "open":
                    seen[name] = contract
                    buy = hudex.SubmitOrder(
                        contract=name,
                        side="buy",
                        price=market.asks(name)[0].price,
                        quantity=1,
                        confirm=True,
                    )
                    assert (await alfa.send(buy)).fills
            told = (await alfa.send(hudex.ExplainSettlement())).explanations
            settled |= {each.contract for each in told if each.price is not None}
            cascaded |= {
                each.facts["contract"] for each in market.notices if each.kind == "cascaded"
            }
            members = operator.market.identity.members
            assert sum(operator.market.balance(member=each).margin for each in members) == 0
            held = {each.contract for each in market.positions}
            kinds = {each.kind for each in operator.market.notices}
            nominations = (await alfa.send(hudex.DescribeClearing())).clearing.nominations
    await exchange.close()
    old = {name: each for name, each in seen.items() if each.last_trading_day < day}
    assert old.keys() <= settled
    assert cascaded == {"BL YR-22", "PL YR-22", "BL Q1-22", "PL Q1-22", "Y-2022", "Q1-22"}
    assert {"BL YR-28", "BL Wk06-22", "Y-2024", "BoM 14 Jan-22"} <= seen.keys()
    delivered = {name for name, each in seen.items() if each.last_day < day - timedelta(days=1)}
    assert len(delivered) > 30
    assert held.isdisjoint(delivered | cascaded)
    assert {"BL Jan-22", "Jan-22"} <= held
    assert nominations[-1].gas_day == day
    assert kinds.isdisjoint({"spot_missing", "otr_breach"})
