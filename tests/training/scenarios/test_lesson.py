"""Scenarios played to a class whose members, like the instructor, come in over the network."""

import asyncio
import re
import subprocess
import sys
from contextlib import asynccontextmanager
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.hosting.loopback import Loopback
from hudex_desktop.training.drills.crowd import carry_out, churn, let_pass, place
from hudex_desktop.training.scenarios.lesson import Lesson
from hudex_desktop.training.scenarios.scenario_file import read_scenario, shipped_files
from tests.support import AUG, CHECKOUT, at, order

MONDAY = datetime(2021, 7, 19, 9)
TOP = 'title = "T"\nbrief = "B"\nminutes = 10\n'
HEDGE = TOP + 'max_position = 6\n[[target]]\ncontract = "base_month"\nnet = 5\nmiss_cost = 2\n'


@pytest.fixture
def scenario(tmp_path):
    def read(text):
        (tmp_path / "mine.toml").write_text(text)
        return read_scenario(tmp_path / "mine.toml")

    return read


@asynccontextmanager
async def hosted(start=MONDAY):
    server = await Loopback.start(await hudex.LocalExchange.create(at=start))
    try:
        operator = await server.connect("operator")
        await carry_out(operator, hudex.SetSettlementPrices(prices={AUG: Decimal(70)}))
        yield server, operator
    finally:
        await server.close()


async def begin(scenario, operator, onlooker=""):
    lesson = Lesson(scenario, operator, "en", onlooker)
    playing = asyncio.ensure_future(lesson.play(lambda _: ["Go"], "Done"))
    await operator.wait_until(lambda market: lesson.running and market.clock.speed, 60)
    return lesson, playing


async def finish(lesson, playing):
    await carry_out(lesson.operator, hudex.MoveClock(to=lesson.ends))
    await playing
    return {each.member: each for each in lesson.standings}


async def trade(buyer, seller, quantity, price):
    await place(seller, AUG, "sell", quantity, Decimal(price))
    await place(buyer, AUG, "buy", quantity, Decimal(price))
    return buyer.market.fills[-1].trade


def test_the_class_is_ranked_by_result_misses_and_breaches(scenario):
    async def play():
        async with hosted() as (server, operator):
            alfa, beta, gamma = [await server.connect(n) for n in ("alfa1", "beta1", "gamma1")]
            # None of this counts.
            await trade(gamma, alfa, 9, 60)
            await alfa.send(order("buy", 1, "10"))
            lesson, playing = await begin(scenario(HEDGE), operator)
            await trade(alfa, beta, 5, 70)
            await trade(gamma, beta, 3, 71)
            for price in ("11", "70.001"):
                await gamma.send(order("buy", 1, price))
            await place(beta, AUG, "buy", 1, Decimal("71.90"))
            await place(beta, AUG, "sell", 1, Decimal("72.10"))
            assert (await beta.send(order("buy", 1, "72.10"))).codes == ["self_trade"]
            found = await finish(lesson, playing)
            await trade(gamma, alfa, 2, 72)
            assert list(found.values()) == lesson.standings
            await beta.send(hudex.Ping())
            assert [each.text for each in beta.market.notices] == ["Go", "Done"]
            assert operator.market.clock.speed == 0
            return [(s.place, s.member, s.result, s.breaches, s.score) for s in lesson.standings]

    # The mark is 72, a MW is 744 MWh, and the aggressor pays 0.025 for each.
    assert asyncio.run(play()) == [
        (1, "ALFA", 7440 - 93, {}, 7347),
        (2, "GAMMA", Decimal("2176.20"), {"price_collar": 1}, Decimal("2176.20") - 2976 - 1000),
        (3, "BETA", -9672, {"self_trade": 1, "position": 1}, -9672 - 13 * 1488 - 2000),
    ]


def test_ties_onlookers_latecomers_cancelled_trades_ratios_and_sanctions(scenario):
    async def play():
        async with hosted() as (server, operator):
            _, beta, gamma = [await server.connect(n) for n in ("alfa1", "beta1", "gamma1")]
            lesson, playing = await begin(scenario(TOP), operator, onlooker="ALFA")
            await carry_out(operator, hudex.RefuseClearing(trade=await trade(beta, gamma, 1, 75)))
            await churn(beta, operator, await place(beta, AUG, "buy", 1, Decimal(70)), 501)
            warning = hudex.SanctionMember(member="GAMMA", kind="warning", reason="Talking")
            await carry_out(operator, warning)
            await carry_out(operator, hudex.SaveMember(member=hudex.Member("LATE")))
            late = hudex.User("late", "LATE", short_code="LATE")
            await carry_out(operator, hudex.SaveUser(user=late))
            await server.connect("late")
            await finish(lesson, playing)
            return [(s.place, s.member, s.trades, s.breaches, s.score) for s in lesson.standings]

    assert asyncio.run(play()) == [
        (1, "LATE", 0, {}, 0),
        (2, "BETA", 0, {"otr": 1}, -1000),
        (2, "GAMMA", 0, {"sanction": 1}, -1000),
    ]


def test_a_late_start_moves_to_the_next_opening_and_an_early_end_lifts_the_halt(scenario):
    text = TOP + '[[event]]\nminute = 2\nhalt = "base_month"\n[[event]]\nminute = 9\nannounce = "X"'

    async def play():
        async with hosted(datetime(2021, 7, 23, 16, 50)) as (_, operator):
            lesson, playing = await begin(scenario(text), operator)
            assert (lesson.begun, operator.market.status.halts) == (at("2021-07-26T08:00"), ())
            await let_pass(operator, minutes=2)
            await operator.wait_until(lambda market: market.status.halts, 60)
            with pytest.raises(hudex.HudexError, match="End every halt"):
                await Lesson(scenario(TOP), operator, "en").play(lambda _: [], "")
            lesson.stop()
            await playing
            assert operator.market.status.halts == ()
            assert "X" not in [each.text for each in operator.market.notices]

    asyncio.run(play())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TOP + '[[event]]\nminute = 1\nmood = "thin"', "this exchange has none"),
        (TOP + '[[event]]\nminute = 1\nhalt = "BL Jan-19"', '"BL Jan-19", which is not listed'),
        (TOP + '[[target]]\ncontract = "BL Jan-19"\nnet = 1', '"BL Jan-19", which is not listed'),
        (TOP.replace("10", "60"), "longer than this exchange's trading day"),
    ],
)
def test_a_scenario_that_does_not_fit_changes_nothing(scenario, text, cause):
    async def play():
        async with await hudex.LocalExchange.create(at=MONDAY.replace(hour=6)) as exchange:
            operator = await exchange.connect("operator")
            hours = hudex.SetTradingHours(segment="power", opens="08:00", closes="09:00")
            await carry_out(operator, hours)
            before = operator.market.clock, list(operator.market.notices)
            with pytest.raises(hudex.HudexError, match=cause):
                await Lesson(scenario(text), operator, "en").play(lambda _: ["Go"], "Done")
            assert (operator.market.clock, list(operator.market.notices)) == before

    asyncio.run(play())


def test_an_instructor_who_loses_the_connection_catches_up(scenario):
    async def play():
        async with hosted() as (server, first):
            await first.close()
            remote = server.session.remote(reconnect_interval=1)
            operator = await remote.connect("operator", await server.password("operator"))
            alfa, beta = await server.connect("alfa1"), await server.connect("beta1")
            lesson, playing = await begin(scenario(HEDGE), operator)
            lost = asyncio.Event()
            operator.subscribe(lambda updates: updates or lost.set())
            operator._transport._wire.abort()
            await lost.wait()
            await trade(alfa, beta, 5, 70)
            await operator.wait_until(lambda market: market.fills, 60)
            found = await finish(lesson, playing)
            assert (found["ALFA"].trades, found["ALFA"].score) == (1, -93)

    asyncio.run(play())


def test_the_shipped_scenarios_are_played_to_their_end_on_hudex_serve(tmp_path):
    command = [sys.executable, "-u", "-m", "hudex_desktop", "--data-dir", str(tmp_path), "serve"]
    options = ["--port", "0", "--at", "2021-07-19T08:10"]
    with subprocess.Popen(command + options, cwd=CHECKOUT, stdout=subprocess.PIPE, text=True) as p:
        try:
            greeting = ""
            while "Ready" not in greeting:
                line = p.stdout.readline()
                assert line, greeting
                greeting += line
            asyncio.run(play_shipped(dict(re.findall(r"(\w+): +(\S+)", greeting))))
        finally:
            p.terminate()


async def play_shipped(told):
    remote = hudex.RemoteExchange("127.0.0.1", int(told["Port"]), fingerprint=told["Fingerprint"])
    async with await remote.connect("operator", told["Password"]) as operator:
        await carry_out(operator, hudex.SetPassword(user="beta1", password="a long password"))
        async with await remote.connect("beta1", "a long password") as beta:
            await carry_out(operator, hudex.SetClockSpeed(speed=0))
            for scenario in map(read_scenario, shipped_files()):
                lesson, playing = await begin(scenario, operator)
                target, contract = lesson.targets[0]
                side = "buy" if target.net > 0 else "sell"
                best = (beta.market.asks if side == "buy" else beta.market.bids)(contract.name)[0]
                through = best.price + (1 if side == "buy" else -1)
                await place(beta, contract.name, side, 1, through, type="fill_and_kill")
                await carry_out(operator, hudex.MoveClock(to=lesson.ends - timedelta(minutes=1)))
                standing = (await finish(lesson, playing))["BETA"]
                asked = sum(abs(each.net) for each in scenario.targets)
                assert (len(lesson.standings), standing.missed_megawatts) == (1, asked - 1)
                await beta.send(hudex.Ping())
                heard = " ".join(each.text for each in beta.market.notices)
                assert [e for e in scenario.events if e.text and e.text.en not in heard] == []
                status = operator.market.status
                assert (lesson.problems, status.mood, status.halts) == ([], "normal", ())
