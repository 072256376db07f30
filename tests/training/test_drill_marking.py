"""What a drill sets and how it marks, without the screen: above all, attempts to get round it."""

import asyncio
import re
from contextlib import asynccontextmanager
from datetime import timedelta
from decimal import Decimal
from string import Formatter

import pytest
from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.training.drills import attempt as attempts
from hudex_desktop.training.drills.attempt import Attempt
from hudex_desktop.training.drills.catalogue import forms
from hudex_desktop.training.drills.crowd import carry_out, let_pass, place
from hudex_desktop.training.drills.phrases import Filled
from hudex_desktop.training.drills.playing import play
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.resources import read_toml

FORMS = {each.key: each for each in forms()}
RULES = load_rulebook("2021")


@pytest.fixture(autouse=True)
def _moves_only_when_told(monkeypatch):
    monkeypatch.setattr(attempts, "MOVE_SECONDS", 60)


def english(fact):
    if isinstance(fact, Filled):
        return fact.phrase.en.format_map({name: english(e) for name, e in fact.facts.items()})
    return fact


class Player:
    def __init__(self, attempt):
        self.attempt, self.facts, self._steps = attempt, attempt.facts, asyncio.Queue()
        attempt.show = lambda: self._steps.put(True)
        self.playing = asyncio.ensure_future(play(attempt))
        self.playing.add_done_callback(lambda _: self._steps.put_nowait(False))

    async def next_step(self):
        assert await self._steps.get(), self.playing.result()

    async def press(self):
        self.attempt.press()
        await self.next_step()

    async def send(self, command):
        return await carry_out(self.attempt.trader, command)

    async def order(self, side, quantity, price, contract=None, **terms):
        name = contract or self.attempt.contract
        return await place(self.attempt.trader, name, side, quantity, price, **terms)

    async def trade(self, net, contract=None):
        name, market = contract or self.attempt.contract, self.attempt.market
        worst = (market.asks if net > 0 else market.bids)(name)[-1].price
        await self.order("buy" if net > 0 else "sell", abs(net), worst, name)

    async def verdict(self, *, press=False):
        """Empty for a pass."""
        if press:
            self.attempt.press()
        return " ".join(map(english, await self.playing))


@asynccontextmanager
async def playing(key, seed=1, rules=RULES):
    player = Player(Attempt(FORMS[key], rules, seed))
    try:
        await player.next_step()
        yield player
    finally:
        player.playing.cancel()
        await player.attempt.exchange.close()


def pairs(table):
    if isinstance(table, dict) and "en" in table:
        yield table["en"], table["hu"]
    elif isinstance(table, (dict, list)):
        for each in table.values() if isinstance(table, dict) else table:
            yield from pairs(each)


@pytest.mark.parametrize(
    "part",
    ["common", "orders", "safeguards", "positions", "portfolio", "back_office", "membership"],
)
def test_both_languages_have_the_same_blanks(part):
    def blanks(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    assert [e for e, h in pairs(read_toml(f"drills/{part}.toml")) if blanks(e) != blanks(h)] == []


@pytest.mark.parametrize("key", FORMS)
async def test_each_seed_sets_its_own_task_and_the_same_seed_the_same(key):
    async def task(seed):
        async with playing(key, seed) as me:
            drill = me.attempt.drill
            shown = me.attempt.step.task if me.attempt.guided else drill.goal or drill.steps[0].task
            # The debrief follows a failure at the first step too.
            return english(Filled(shown, me.facts)), english(Filled(drill.debrief, me.facts))

    first, other, again = [await task(seed) for seed in (1, 2, 1)]
    assert first == again != other


@pytest.mark.parametrize("key", FORMS)
async def test_pressing_on_and_waiting_passes_nothing(key):
    async with playing(key) as me:
        for _ in me.attempt.form.steps:
            me.attempt.press()
            await let_pass(me.attempt.operator, minutes=1)
        while not me.playing.done():
            await let_pass(me.attempt.operator, hours=4)
        assert await me.verdict()


@pytest.mark.parametrize(("key", "moves"), [("hit_and_lift", False), ("hit_and_lift/goal", True)])
async def test_only_the_goal_form_has_a_moving_market_and_it_spares_a_resting_order(key, moves):
    async with playing(key) as me:
        attempt, prices = me.attempt, set()
        await attempt.others.order(attempt.contract, "buy", 1, attempt.resting_price("buy"))
        for _ in range(60):
            await let_pass(attempt.operator, minutes=1)
            await me.send(hudex.Ping())
            prices.add(attempt.market.asks(attempt.contract)[0].price)
        assert (len(prices) > 3, len(prices) > 1, attempt.market.trades) == (moves, moves, [])


async def test_a_price_that_has_gone_fails_nobody():
    async with playing("hit_and_lift/goal") as me:
        quantity = me.facts["quantity"]
        await me.order("buy", quantity, me.attempt.resting_price("buy"), type="fill_and_kill")
        await me.trade(quantity)
        await me.next_step()
        await me.trade(-quantity)
        assert await me.verdict() == ""


async def test_a_step_that_only_shows_something_says_what_was_sent():
    async with playing("halt") as me:
        await me.send(hudex.CancelAllOrders())
        assert await me.verdict() == (
            "You sent: the cancellation of all orders. Wanted: nothing yet, since this step only"
            " shows what happens."
        )


async def test_an_order_that_is_changed_on_its_way_back_is_not_the_same_order():
    async with playing("lost_connection") as me:
        await me.press()
        await me.press()
        bid, ask = me.attempt.market.orders.values()
        await me.send(hudex.ModifyOrder(order_id=bid.id, quantity=1))
        for each in (bid, ask):
            await me.send(hudex.FirmOrder(order_id=each.id))
        assert f"and is not: buy {bid.remaining} MW of {bid.contract}" in await me.verdict()


async def test_a_fill_and_kill_that_reaches_nothing_does_not_pass():
    async with playing("fill_and_kill") as me:
        await me.order("buy", me.facts["quantity"], me.attempt.settlement, type="fill_and_kill")
        assert f"left {me.facts['available']} MW that you could have had" in await me.verdict()


async def test_chasing_the_rival_breaches_the_ratio():
    async with playing("otr") as me:
        market = me.attempt.market
        bid = next(each for each in market.orders.values() if each.live)
        for cents in (2, 4, 6):
            await me.send(
                hudex.ModifyOrder(order_id=bid.id, price=bid.price + Decimal(cents) / 100)
            )
        assert "1003.00 by number. Wanted: at most 1000." in await me.verdict(press=True)
        assert any(each.kind == "otr_breach" for each in market.notices)


async def test_a_trade_in_another_contract_fails_the_right_position():
    async with playing("otr") as me:
        await me.send(hudex.CancelAllOrders())
        await me.trade(me.facts["quantity"])
        gas = me.attempt.listed("gas_quarter")[0].name
        await me.trade(-3, gas)
        assert f"In {gas} you ended with 3 MW short. Wanted: 0 MW." in await me.verdict(press=True)


async def test_a_hedge_may_be_mended_and_built_from_other_contracts():
    async with playing("hedge/goal") as me:
        told, market = me.facts, me.attempt.market
        quarter = market.contracts[told["quarter"]]
        await me.trade(2, quarter.name)
        await me.trade(-2, quarter.name)
        for each in list(market.contracts.values()):
            if each.product == "base_month" and told["first"] <= each.first_day <= told["last"]:
                await me.trade(
                    told["raised" if each.name == told["contract"] else "base"], each.name
                )
        await me.trade(told["peak"], told["peak_quarter"])
        assert await me.verdict(press=True) == ""


async def test_buying_the_parts_is_not_carrying_the_year():
    async with playing("cascade/goal") as me:
        await me.trade(me.facts["quantity"], me.facts["into"].split(", ")[0])
        assert "into the close with 0 MW of" in await me.verdict(press=True)


async def test_a_quote_that_is_too_wide_is_measured():
    async with playing("market_maker/goal") as me:
        await me.order("buy", me.facts["quantity"], me.facts["bid"] - Decimal("0.01"))
        await me.order("sell", me.facts["quantity"], me.facts["ask"])
        wide = me.facts["spread"] + Decimal("0.01")
        assert f"were {wide} apart" in await me.verdict(press=True)


async def test_a_spread_that_cost_a_round_trip_misses_its_difference():
    async with playing("calendar-spread") as me:
        told = me.facts
        net = told["quantity"] * (1 if english(told["side"]) == "buy" else -1)
        for each in (-1, 1, net):
            await me.trade(each, told["first"])
        await me.trade(-net, told["second"])
        assert f"Wanted: {english(told['bound'])} {told['limit']}" in await me.verdict(press=True)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (None, "The hedge book is empty."),
        ({"kind": "production"}, "You entered a production"),
        ({"price": Decimal(1)}, "a fixed price of 1"),
        ({"months": 2}, "you entered 0.00 MW"),
    ],
)
async def test_the_right_futures_do_not_pass_without_the_right_load(change, said):
    async with playing("hedge-load/goal") as me:
        told = me.facts
        await me.trade(told["off_peak"])
        await me.trade(told["extra"], told["peak_quarter"])
        if change:
            days = ((told["first"] + timedelta(31 * n)).replace(day=1) for n in range(3))
            loads = tuple(hudex.MonthLoad(day, told["peak"], told["off_peak"]) for day in days)
            terms = {"name": "Mill", "kind": "sale", "price": told["price"], **change}
            terms["months"] = loads[: change.get("months")]
            await me.send(hudex.SaveExposure(exposure=hudex.Exposure(**terms)))
        assert said in await me.verdict(press=True)


@pytest.mark.parametrize(
    ("automatic", "said"), [(True, "You ticked Send my side"), (False, "you nominated: nothing")]
)
async def test_gas_must_be_nominated_by_hand(automatic, said):
    async with playing("gas-nomination/goal") as me:
        sign = 1 if english(me.facts["flow"]).startswith("take") else -1
        await me.trade(sign * me.facts["quantity"] - me.attempt.market.positions[0].net)
        await me.press()
        await me.send(hudex.SetNominating(automatic=automatic))
        assert said in await me.verdict(press=True)


@pytest.mark.parametrize(
    ("shares", "said"), [([-1], "ended with 0 MW in"), ([-1, 1], "EUR above the collateral")]
)
async def test_a_call_is_not_met_by_closing_everything_or_by_buying_it_back(shares, said):
    async with playing("margin-call/goal") as me:
        await me.press()
        net = me.attempt.market.positions[0].net
        for share in shares:
            await me.trade(share * net)
        assert not me.attempt.market.balance().call
        assert said in await me.verdict(press=True)


async def test_a_missed_call_suspends_the_member_as_the_drill_says():
    async with playing("margin-call") as me:
        await let_pass(me.attempt.operator, minutes=61)
        assert re.match(r"The call fell due at .* is suspended\.", await me.verdict())
        assert "power" in me.attempt.market.identity.suspended


async def test_a_hedge_must_stay_with_its_holder():
    async with playing("position-report/goal") as me:
        (report,) = (
            each
            for each in (await me.send(hudex.DescribeReporting())).reporting.reports
            if each.day == me.facts["day"]
        )
        lines = tuple(replace(each, holder="CLIENT7") for each in report.lines)
        await me.send(hudex.AmendPositionReport(day=report.day, lines=lines))
        assert "under the holder CLIENT7" in await me.verdict(press=True)


async def test_the_figures_follow_a_users_own_rulebook():
    products = {k: replace(each, collar_percent=Decimal(30)) for k, each in RULES.products.items()}
    rules = replace(
        RULES,
        orders=replace(RULES.orders, price_step=Decimal("0.1"), min_price=Decimal("0.1")),
        power=replace(RULES.power, sane_low=Decimal(200), sane_high=Decimal(600)),
        products=products,
    )
    async with playing("collar/goal", rules=rules) as me:
        assert 200 < me.attempt.settlement < 600
        low = me.facts["low"]
        assert 0 <= low - me.attempt.settlement * Decimal("0.7") < Decimal("0.1")
        await me.order("buy", me.facts["quantity"], low)
        assert await me.verdict() == ""
