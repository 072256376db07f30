import asyncio
import re
from contextlib import asynccontextmanager, suppress

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.conformance import run as runs
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.conformance.example import TradingSystem
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.steps import Pace
from hudex_desktop.conformance.verdict import cases_of, mandatory
from hudex_desktop.hosting.session import Listening
from hudex_engine.resources import edition_file, read_toml
from tests.support import CHECKOUT, until

MEMBER = {"member": "M", "system": "S", "version": "1"}
BRISK = Pace(patience=60, hold=0.3)


@asynccontextmanager
async def refereeing(tmp_path, kind=TradingSystem, pace=BRISK, rules="2021", **answers):
    run = runs.Run(questionnaire=runs.Questionnaire(**MEMBER, **answers), rules=rules)
    async with Referee(run, tmp_path / "run.json", pace, "en").serving(
        tmp_path, Listening(port=0)
    ) as referee:
        system = kind(*referee.bench.login)
        running = asyncio.ensure_future(system.run())
        await until(lambda: hasattr(system, "client"))
        try:
            yield referee, system
        finally:
            running.cancel()
            with suppress(asyncio.CancelledError):
                await running


class Idle(TradingSystem):
    async def log_on(self, task):
        pass

    async def perform(self, task):
        pass


async def test_a_client_that_does_nothing_passes_no_case(tmp_path):
    async with refereeing(tmp_path, Idle, Pace(patience=0.05, hold=0.01)) as (referee, _):
        results = [await referee.play(each) for each in cases_of(referee.run)]
    assert len(results) >= 30
    assert {each.seen.key for each in results} == {"seen_nothing", "seen_quotes"}


class Slips(TradingSystem):
    """Does everything right but for one step."""

    wrong_step = 0

    def answer(self, question, task):
        right = super().answer(question, task)
        return f"1{right}" if int(task["step"]) == self.wrong_step else right

    async def look_up(self, question, task):
        right = await super().look_up(question, task)
        return right + 1 if int(task["step"]) == self.wrong_step else right

    async def perform(self, task):
        if int(task["step"]) != self.wrong_step or task["action"].startswith("ask_"):
            await super().perform(task)
        elif "price" in task and "quantity" in task:
            await super().perform({**task, "quantity": str(int(task["quantity"]) + 1)})
        elif "energy" in task:
            energy = int(task["energy"]) // int(task["quantity"]) * (int(task["quantity"]) - 1)
            await super().perform({**task, "energy": str(energy)})
        elif task["action"] == "follow":
            await self.buy(task, self.client.market.bids(task["contract"])[0].price)
            (order,) = (each for each in self.client.market.orders.values() if each.live)
            while True:
                await self.send(hudex.ModifyOrder(order_id=order.id, quantity=1))
        elif task["action"] == "reduce":
            order_id, total = int(task["order_id"]), int(task["total"])
            await self.send(hudex.ModifyOrder(order_id=order_id, quantity=total))
        elif task["action"] == "take":
            await asyncio.sleep(0.2)
            await self.buy(task, self.client.market.asks(task["contract"])[0].price)
        else:
            await self.send(hudex.CancelOrder(order_id=int(task.get("order_id", 0)) + 1000))


@pytest.mark.slow
async def test_every_case_passes_in_gas_under_2019_and_fails_for_a_slip_in_its_last_step(tmp_path):
    seen = {}
    async with refereeing(tmp_path, Slips, rules="2019", segments=("gas",)) as (referee, system):
        # Quoting has no one step in which to slip.
        for case in (each for each in cases_of(referee.run) if each.key != "quoting"):
            right = await referee.play(case)
            assert right.passed, (case.key, right.expected, right.seen)
            system.wrong_step = referee.step_number + len(right.steps)
            wrong = await referee.play(case)
            assert (wrong.passed, len(wrong.steps)) == (False, len(right.steps)), case.key
            seen[case.key] = wrong.seen.key
    assert "seen_nothing" not in seen.values()
    assert [seen[each] for each in ("amendment-crosses-fill", "stale-market-data")] == [
        "seen_total",
        "seen_stale",
    ]
    assert seen["stressed-market"] == "seen_ratio"
    assert runs.load(tmp_path / "run.json").results["logon"].attempt == 2


class ConfirmsEverything(TradingSystem):
    async def perform(self, task):
        await super().perform({**task, "confirm": "true"})


class NeverCancelsOnDisconnect(TradingSystem):
    async def log_on(self, task):
        await super().log_on({"cancel_on_disconnect": "false"})


class SendsTwice(TradingSystem):
    async def send(self, command):
        return (await asyncio.gather(*(self.client.send(command) for _ in range(2))))[0]


class BuysTooMuch(TradingSystem):
    async def buy(self, task, price):
        await super().buy({**task, "quantity": "2"}, price)


@pytest.mark.parametrize(
    ("kind", "case", "seen"),
    [
        (ConfirmsEverything, "warning-confirmed", "seen_outcome"),
        (ConfirmsEverything, "warning-heeded", "seen_outcome"),
        (NeverCancelsOnDisconnect, "cancel-on-disconnect", "seen_logon"),
        (SendsTwice, "decision-maker", "seen_extra"),
        (BuysTooMuch, "stale-market-data", "seen_other"),
    ],
)
@pytest.mark.slow
async def test_a_careless_habit_fails_its_case(tmp_path, kind, case, seen):
    async with refereeing(tmp_path, kind) as (referee, _):
        assert (await referee.play(CASES[case])).seen.key == seen


async def test_a_bid_that_is_not_the_one_asked_for_is_named_with_the_right_one(tmp_path):
    async with refereeing(tmp_path, BuysTooMuch, Pace(patience=3)) as (referee, _):
        result = await referee.play(CASES["stressed-market"])
    assert (result.seen.key, result.seen.facts["quantity"]) == ("seen_behind", "2")
    assert result.expected.facts["price"] == result.seen.facts["price"]


class BidsOffTheStep(TradingSystem):
    async def buy(self, task, price):
        await super().buy(task, f"{price}5")


async def test_a_bid_that_never_gets_in_is_reported_with_its_refusal(tmp_path):
    async with refereeing(tmp_path, BidsOffTheStep, Pace(patience=3)) as (referee, _):
        seen = (await referee.play(CASES["stressed-market"])).seen
    assert (seen.key, seen.facts["outcome"]) == ("seen_refused", "bad_price")


class AlwaysCancelsOnDisconnect(TradingSystem):
    async def log_on(self, task):
        await super().log_on({"cancel_on_disconnect": "true"})


async def test_a_system_may_always_cancel_on_disconnect(tmp_path):
    async with refereeing(tmp_path, AlwaysCancelsOnDisconnect) as (referee, _):
        for case in ("logon", "lost-connection", "lost-reply"):
            assert (await referee.play(CASES[case])).passed, case


@pytest.mark.slow
async def test_a_rulebook_with_a_coarse_step_and_narrow_quantities_fails_no_good_system(tmp_path):
    text = edition_file("2021").read_text(encoding="utf-8")
    own = {"price_step": "0.05", "min_price": "0.05", "min_quantity": "5", "max_quantity": "25"}
    for key, value in own.items():
        text = re.sub(f"(?m)^{key} = .*", f"{key} = {value}", text)
    (rules := tmp_path / "own.toml").write_text(text, encoding="utf-8")
    async with refereeing(tmp_path, rules=str(rules), segments=("gas",)) as (referee, _):
        for case in ("market-data", "partial-fills", "liquidity-provision", "stressed-market"):
            result = await referee.play(CASES[case])
            assert result.passed, (case, result.seen)


async def test_only_the_member_and_the_operator_get_the_record_or_may_answer(tmp_path):
    async with refereeing(tmp_path, Idle) as (referee, system):
        bench = referee.bench
        playing = asyncio.ensure_future(referee.play(CASES["market-data"]))
        step = int((await system.next_task(0))["step"])
        async with await bench.session.remote().connect("public") as public:
            clients = (system.client, bench.operator, bench.rival, public)
            records = [(await each.send(hudex.FetchRecord())).record for each in clients]
        assert ["It is not a HUDEX certificate" in each for each in records] == [1, 1, 0, 0]
        stranger = await bench.rival.send(hudex.AnswerStep(step=step, answer="1"))
        late = await system.client.send(hudex.AnswerStep(step=step + 1, answer="1"))
        assert (stranger.codes, late.codes) == (["not_permitted"], ["bad_request"])
        playing.cancel()
        await asyncio.wait([playing])
        assert referee.run.results == {}


def test_the_questionnaire_decides_what_is_mandatory():
    def keys(**answers):
        run = runs.Run(questionnaire=runs.Questionnaire(**MEMBER, **answers))
        return {each.key for each in mandatory(run)}

    assert keys() - keys(segments=("power",)) == {"static-data-gas", "submit-gas"}
    assert keys() ^ keys(front_end="hudex_client") == {
        "purpose",
        "decision-maker",
        "default-purpose",
    }
    assert keys(algorithmic=True) - keys() == {"algo-id", "throttle-burst"}
    assert keys(clients=True, market_making=True) - keys() == {"client-id", "liquidity-provision"}
    assert len(keys(back_office=True) - keys()) == 4
    assert keys(quoting=True) - keys() == {"quoting"}
    assert {each[:4] for each in keys(fix=True) - keys()} == {"fix-"}


def test_every_sentence_exists_in_both_languages_and_the_manual_names_every_action():
    words = read_toml("conformance/words.toml")
    assert list(read_toml("conformance/cases.toml")) == list(CASES)
    files = (CHECKOUT / "hudex_desktop" / "conformance").rglob("*.py")
    source = "".join(each.read_text(encoding="utf-8") for each in files)
    used = set(re.findall(r'"((?:seen|expected)_\w+)"', source))
    used |= {f"seen_{each}" for each in re.findall(r'forbid\("(\w+)"', source)}
    assert used == {key for key in words if key.startswith(("seen_", "expected_"))}
    manual = (CHECKOUT / "docs" / "conformance.md").read_text(encoding="utf-8")
    actions = list(words)[: list(words).index("field_type")]
    assert [each for each in actions if f"`{each}`" not in manual] == []
