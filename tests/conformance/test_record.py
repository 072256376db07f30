"""What the record says of attempts, versions and signers."""

import asyncio
import re
import shutil
from html import unescape

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.conformance import run as runs
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.conformance.example import TradingSystem
from hudex_desktop.conformance.findings import verdict_text
from hudex_desktop.conformance.record import record_html
from hudex_desktop.conformance.steps import Pace
from hudex_engine.model.identifiers import made_up_lei
from tests.conformance.test_marking import Idle, refereeing
from tests.support import CHECKOUT, until


def text_of(run):
    return unescape(re.sub("<[^>]+>", " ", record_html(run, "en")))


class Mendable(TradingSystem):
    is_broken = True

    def answer(self, question, task):
        return 1 if self.is_broken else super().answer(question, task)


async def test_a_run_that_failed_and_went_on_with_another_version_says_so(tmp_path):
    lei = made_up_lei("M")
    async with refereeing(tmp_path, Mendable, lei=lei, tester="First tester") as (referee, system):
        run = referee.run
        assert (await referee.play(CASES["submit-power"])).passed
        failed = await referee.play(CASES["market-data"])
        run.questionnaire = replace(run.questionnaire, version="2", tester="Second tester")
        system.is_broken = False
        passed = await referee.play(CASES["market-data"])
    stored = runs.load(referee.path)
    assert verdict_text(stored, "en") == (
        "Not finished: 2 of 42 mandatory cases have passed. No single version passed them all."
        " Cases by version: 1 × 1; 1 × 2. Other attempts that did not pass: 1."
    )
    page = " ".join(text_of(stored).split())
    right = [each.facts["right"] for each in (failed.expected, passed.steps[0].met[0])]
    for words in (
        f"Run {run.id}",
        f"LEI {lei}",
        "Version 1; 2 Tester First tester; Second tester",
        "Attempt 1: Failed",
        f'Expected: The answer "{right[0]}". Seen: The answer "1".',
        f'Expected and seen: The answer "{right[1]}".',
        "Tester Compliance officer",
        "We will test again before any material change",
    ):
        assert words in page


async def test_stopping_or_killing_the_test_hides_no_attempt(tmp_path):
    async with refereeing(tmp_path, Idle) as (referee, _):
        playing = asyncio.ensure_future(referee.play(CASES["market-data"]))
        await until(lambda: referee.task)
        if_killed = runs.load(referee.path)
        assert "did not pass" not in verdict_text(referee.run, "en")
        playing.cancel()
        await asyncio.wait([playing])
    for run in (if_killed, runs.load(referee.path)):
        assert verdict_text(run, "en").endswith("Other attempts that did not pass: 1.")
        assert "The attempt was stopped before its end." in text_of(run)


def test_a_released_run_has_an_id_and_owns_up_to_the_attempts_that_it_dropped(tmp_path):
    path = tmp_path / "run.json"
    shutil.copy(CHECKOUT / "tests" / "stored" / "test-run-1.json", path)
    run = runs.load(path)
    run.results["logon"].attempt = 3
    runs.save(run, path)
    assert runs.load(path).id == run.id
    assert run.results["logon"].version == run.questionnaire.version
    assert "kept no record at the time: 2." in text_of(run)


class QuotesOnce(TradingSystem):
    async def send(self, command):
        is_first = isinstance(command, hudex.SubmitOrder) and len(self.client.market.orders) < 2
        return await super().send(command) if is_first else None


class QuotesTooWide(TradingSystem):
    async def quote(self, task):
        await super().quote({**task, "spread": f"{float(task['spread']) + 0.02:.2f}"})


async def test_only_a_maker_that_keeps_its_quotes_passes_the_quoting_case(tmp_path):
    found = {}
    for kind, patience in ((TradingSystem, 60), (QuotesOnce, 2), (QuotesTooWide, 2)):
        async with refereeing(tmp_path, kind, Pace(patience), quoting=True) as (referee, _):
            result = await referee.play(CASES["quoting"])
        found[kind] = result.seen and result.seen.key
    assert found == {TradingSystem: None, QuotesOnce: "seen_quotes", QuotesTooWide: "seen_quotes"}
