"""Runs the cases against the member's system, and keeps their results."""

from __future__ import annotations

import asyncio
import hashlib
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.conformance import wording
from hudex_desktop.conformance.bench import MEMBER, Bench
from hudex_desktop.conformance.cases import Case
from hudex_desktop.conformance.findings import findings
from hudex_desktop.conformance.fix_tags import with_fix_tags
from hudex_desktop.conformance.record import record_html
from hudex_desktop.conformance.run import Evidence, Remark, Result, Run, Step, now, save
from hudex_desktop.conformance.scene import Scene
from hudex_desktop.conformance.steps import FailedError, Pace, worded
from hudex_desktop.conformance.tap import Request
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

    def __init__(self, run: Run, path: Path, pace: Pace, language: str, program: str = "") -> None:
        self._program = program
        self.run, self.path, self.pace, self._language = run, path, pace, language
        # The case that is being played, with its attempt so far.
        self.playing: tuple[Case, Result] | None = None
        self.step_number = self._answered = 0
        self.changed: Callable[[], None] = lambda: None

    @asynccontextmanager
    async def serving(self, folder: Path, where: Listening) -> AsyncIterator[Referee]:
        """Raises HudexError."""
        self.run.questionnaire.check()
        services: dict[type, object] = {
            hudex.AnswerStep: self._take_answer,
            hudex.FetchRecord: self._give_record,
        }
        if not self.run.questionnaire.fix:
            where = where._replace(fix_port=None, fix_plain=False)
        self.bench = Bench(folder, where, services)
        try:
            await self.bench.start(self.run.rules, with_sftp=self.run.questionnaire.back_office)
            await self._note_rules()
            yield self
        finally:
            await self.bench.close()

    async def play(self, case: Case) -> Result:
        """If it is cancelled, the case keeps the result that it had, beside the stopped attempt."""
        earlier, member = self.run.attempts(case.key), self.run.questionnaire
        result = Result(
            attempt=earlier[-1].attempt + 1 if earlier else 1,
            began=now(),
            version=member.version,
            program=self._program,
            tester=member.tester,
        )
        segment = next((each for each in SEGMENTS if each in case.needs), member.segments[0])
        announce = partial(self._announce, case, result)
        traits = case.traits_for(member)
        scene = Scene(self.bench, traits, segment, self.pace, announce, by_hand=self.run.by_hand)
        self.playing = case, result
        others = self.run.other_attempts.setdefault(case.key, [])
        stopped = replace(result, seen=Remark("seen_stopped"))
        try:
            # So that not even ending the program hides an attempt that is going badly.
            meanwhile = {**self.run.other_attempts, case.key: [*others, stopped]}
            save(replace(self.run, other_attempts=meanwhile), self.path)
            await scene.set_up()
            await case.play(scene)
            await scene.expect_no_more()
        except FailedError as error:
            task = result.steps[-1].task if result.steps else Remark("expected_scene")
            result.expected, result.seen = error.expected or task, error.seen
        except asyncio.CancelledError:
            others.append(replace(stopped, ended=now()))
            save(self.run, self.path)
            raise
        finally:
            self.bench.tap.keep = self.playing = None
            await self._end(case, scene, result)
        result.ended = now()
        others += [each for each in earlier if each is self.run.results.get(case.key)]
        self.run.results[case.key] = result
        save(self.run, self.path)
        self.changed()
        return result

    async def finish(self) -> None:
        await self._notify("", worded("finished", passed=has_passed(self.run)))

    @property
    def task(self) -> Remark | None:
        """The instruction that stands."""
        return self.playing[1].steps[-1].task if self.playing and self.playing[1].steps else None

    def answer(self, step: int, text: str) -> bool:
        """From a person who reads their own system's screen. False if that is no open question."""
        if is_open := self._is_question(step):
            self.bench.tap.note("member", f"Typed: {text}")
            answer = hudex.AnswerStep(step=step, answer=text)
            self.bench.tap.hear(Request(answer, hudex.Reply(status="ok")))
            self._answered = step
        return is_open

    def _is_question(self, step: int) -> bool:
        is_asked = self.task is not None and self.task.key.startswith("ask_")
        return is_asked and self._answered != step == self.step_number

    async def _end(self, case: Case, scene: Scene, result: Result) -> None:
        # A person at another desktop cannot see the checklist.
        found = " ".join(findings(result, self._language)) if self.run.joined else ""
        await self._notify(case.key, Remark("wait", {"failure": found} if found else {}))
        if result.seen:
            await asyncio.sleep(min(_SETTLE_SECONDS, self.pace.hold))
        await scene.clear_away()

    async def _announce(self, case: Case, result: Result, task: Remark) -> Step:
        bench = self.bench
        if bench.tap.is_fix:
            task = with_fix_tags(task, await bench.cl_ord_id(int(task.facts.get("order_id", 0))))
        result.steps.append(step := Step(task))
        bench.tap.keep, bench.tap.messages = partial(self._keep, step.evidence), asyncio.Queue()
        await self._notify(case.key, task)
        return step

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
        if not self._is_question(command.step):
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
