"""Runs the cases against the member's system, and keeps their results."""

from __future__ import annotations

import asyncio
import hashlib
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path

from hudex_desktop import client as hudex
from hudex_desktop.conformance import wording
from hudex_desktop.conformance.bench import MEMBER, Bench
from hudex_desktop.conformance.cases import Case
from hudex_desktop.conformance.record import record_html
from hudex_desktop.conformance.run import Evidence, Remark, Result, Run, Step, now, save
from hudex_desktop.conformance.scene import Scene
from hudex_desktop.conformance.steps import FailedError, Pace, worded
from hudex_desktop.conformance.verdict import has_passed
from hudex_desktop.hosting.session import Listening
from hudex_engine.api.problems import RefusedError
from hudex_engine.gateway.feed import Subscription
from hudex_engine.model.vocabulary import SEGMENTS
from hudex_engine.resources import EDITIONS, edition_file
from hudex_engine.wording import sentence

_MOST_EVIDENCE = 40
# After a failure, what the system still had on its way must not land in the next case.
_SETTLE_SECONDS = 0.3


class Referee:
    bench: Bench

    def __init__(self, run: Run, path: Path, pace: Pace, language: str) -> None:
        self.run, self.path, self.pace, self._language = run, path, pace, language
        # The case that is being played, with its attempt so far.
        self.playing: tuple[Case, Result] | None = None
        self.step_number = 0
        self.changed: Callable[[], None] = lambda: None

    @asynccontextmanager
    async def serving(self, folder: Path, where: Listening) -> AsyncIterator[Referee]:
        """Raises HudexError."""
        self.run.questionnaire.check()
        services: dict[type, object] = {
            hudex.AnswerStep: self._take_answer,
            hudex.FetchRecord: self._give_record,
        }
        self.bench = Bench(folder, where, services)
        try:
            await self.bench.start(self.run.rules)
            await self._note_rules()
            yield self
        finally:
            await self.bench.close()

    async def play(self, case: Case) -> Result:
        """If it is cancelled, the case keeps the result that it had."""
        earlier, member = self.run.results.get(case.key), self.run.questionnaire
        result = Result(attempt=earlier.attempt + 1 if earlier else 1, began=now())
        segment = next((each for each in SEGMENTS if each in case.needs), member.segments[0])
        announce = partial(self._announce, case, result)
        traits = case.traits_for(member)
        scene = Scene(self.bench, traits, segment, self.pace, announce, by_hand=self.run.by_hand)
        self.playing = case, result
        try:
            await scene.set_up()
            scene.unread()
            await case.play(scene)
            await scene.expect_no_more()
        except FailedError as error:
            task = result.steps[-1].task if result.steps else Remark("expected_scene")
            result.expected, result.seen = error.expected or task, error.seen
        finally:
            self.bench.tap.keep = self.playing = None
            await self._end(case, scene, is_clean=result.seen is None)
        result.ended = now()
        self.run.results[case.key] = result
        save(self.run, self.path)
        self.changed()
        return result

    async def finish(self) -> None:
        await self._notify("", worded("finished", passed=has_passed(self.run)))

    async def _end(self, case: Case, scene: Scene, *, is_clean: bool) -> None:
        await self._notify(case.key, Remark("wait"))
        if not is_clean:
            await asyncio.sleep(min(_SETTLE_SECONDS, self.pace.hold))
        await scene.clear_away()

    async def _announce(self, case: Case, result: Result, task: Remark) -> None:
        result.steps.append(step := Step(task))
        self.bench.tap.keep = partial(self._keep, step.evidence)
        await self._notify(case.key, task)

    async def _notify(self, case: str, task: Remark) -> None:
        self.step_number += 1
        heading = {"case": case, "step": str(self.step_number), "action": task.key}
        await self.bench.notify(
            {**heading, "text": wording.sentence(task, self._language), **task.facts}
        )
        self.changed()

    def _keep(self, kept: list[Evidence], evidence: Evidence) -> None:
        """The first and the last, if there are very many."""
        if len(kept) >= _MOST_EVIDENCE:
            middle = _MOST_EVIDENCE // 2
            kept[middle : middle + 2] = [Evidence(kept[middle].at, "exchange", "…")]
        kept.append(evidence)

    async def _note_rules(self) -> None:
        run, rules = self.run, (await self.bench.operator.send(hudex.DescribeRules())).rules
        assert rules is not None
        source = edition_file(run.rules) if run.rules in EDITIONS else Path(run.rules)
        checksum = hashlib.sha256(source.read_bytes()).hexdigest()[:16]
        if run.results and run.rules_checksum != checksum:
            raise hudex.HudexError(
                sentence("The rulebook has changed since this run began. Start a new run.")
            )
        run.rules_name, run.rules_checksum = rules.name, checksum
        save(run, self.path)

    async def _take_answer(
        self, subscription: Subscription, command: hudex.AnswerStep
    ) -> hudex.Reply:
        _require(subscription, subscription.user.member == MEMBER)
        steps = self.playing[1].steps if self.playing else []
        if command.step != self.step_number or not (
            steps and steps[-1].task.key.startswith("ask_")
        ):
            raise RefusedError("no_question", step=command.step)
        return hudex.Reply(status="ok")

    async def _give_record(
        self, subscription: Subscription, command: hudex.FetchRecord
    ) -> hudex.Reply:
        _require(
            subscription, subscription.user.member == MEMBER or subscription.user.role == "operator"
        )
        return hudex.Reply(status="ok", record=record_html(self.run, command.language))


def _require(subscription: Subscription, allowed: bool) -> None:
    if not allowed:
        raise RefusedError("not_in_test", user=subscription.user.name)
