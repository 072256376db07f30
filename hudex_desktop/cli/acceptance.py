"""Runs the acceptance test without a screen."""

from __future__ import annotations

import argparse
import asyncio
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from hudex_desktop import __version__
from hudex_desktop.cli.acceptance_files import check_results, save_example, write_results
from hudex_desktop.cli.acceptance_system import program_title, run_system
from hudex_desktop.cli.acceptance_terminal import prompt_at_terminal
from hudex_desktop.cli.fix_log import fix_log
from hudex_desktop.cli.support import interruption
from hudex_desktop.client import HudexError
from hudex_desktop.conformance import run, wording
from hudex_desktop.conformance.cases import CASES, Case
from hudex_desktop.conformance.findings import verdict_text
from hudex_desktop.conformance.junit import failure_text
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.steps import BY_HAND, Pace, worded
from hudex_desktop.conformance.verdict import outstanding, standing
from hudex_desktop.hosting.session import FIX_PORT, Listening
from hudex_desktop.product import TITLE
from hudex_desktop.settings.data_folder import DataFolder
from hudex_engine.deadline import within
from hudex_engine.model.vocabulary import SEGMENTS
from hudex_engine.resources import EDITIONS

# A person who starts the program needs longer than the command does.
_PERSONS_LOGON_SECONDS, _LOGON_SECONDS, _FAREWELL_SECONDS = 600, 60, 5
_STEP_SECONDS = 30
_EXAMPLE = "Example client"


async def test_member(options: argparse.Namespace) -> int:
    language = options.language or "en"
    if options.list:
        for key in CASES:
            print(f"{key:24}{wording.title(key, language)} ({wording.rule(key, language)})")
        return 0
    if options.save_example:
        save_example(options.save_example)
        return 0
    _check(options)
    with ExitStack() as stack:
        folder = DataFolder(options.data_dir).root
        if options.example and not options.data_dir:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hudex-")))
        chosen = _new_run if options.resume is None else _resumed_run
        stored, path = chosen(options, folder)
        _check_run(options, stored)
        if stored.by_hand or stored.questionnaire.fix:
            pace = BY_HAND._replace(patience=options.timeout)
        else:
            pace = Pace(options.timeout or _STEP_SECONDS)
        referee = Referee(stored, path, pace, language, program_title(options.program))
        cases = [CASES[key] for key in dict.fromkeys(options.case)] or outstanding(referee.run)
        began = run.now()
        if cases:
            log = fix_log(options.fix_log)
            async with referee.serving(folder, _listening(options, stored)):
                referee.bench.log.listeners += log.listeners
                await _supervise(referee, cases, options, language)
        # An earlier pass does not stand in for a case that was not reached now.
        results = (referee.run.results.get(each.key) for each in cases)
        passed = sum(each.passed and each.began >= began for each in results if each)
        if options.case:
            print(
                wording.sentence(worded("chosen_cases", chosen=len(cases), done=passed), language)
            )
        else:
            print(verdict_text(referee.run, language))
        if not options.example:
            hint = " --resume goes on with it." if outstanding(referee.run) else ""
            print(f"The run is kept in {referee.path}.{hint}")
    write_results(referee.run, options, language)
    return int(passed < len(cases))


def _check(options: argparse.Namespace) -> None:
    if unknown := [each for each in options.case if each not in CASES]:
        raise HudexError(f'There is no case "{unknown[0]}". --list shows them.')
    if options.example and options.program:
        raise HudexError("Give either --example or a program, not both.")
    if options.timeout is not None and not 0 < options.timeout <= 86_400:
        raise HudexError("--timeout must be above 0, and at most 86400.")
    check_results(options)


def _check_run(options: argparse.Namespace, stored: run.Run) -> None:
    member = stored.questionnaire
    if not member.fix and (options.fix_port is not None or options.fix_plain or options.fix_log):
        raise HudexError("--fix-port, --fix-plain and --fix-log are for a test with --fix.")
    if stored.by_hand + member.fix + bool(options.example) > 1 or (
        stored.by_hand and options.program
    ):
        raise HudexError("Test one thing: an example, a program, a person, or a system over FIX.")
    if unfit := [each for each in options.case if not CASES[each].fits(member)]:
        raise HudexError(f'The case "{unfit[0]}" cannot be played over this run\'s protocol.')


def _listening(options: argparse.Namespace, stored: run.Run) -> Listening:
    """Someone who sets a system up by hand wants the same port each time."""
    is_started = options.example or options.program
    port = 0 if is_started or stored.questionnaire.fix else Listening().port
    fix_port = 0 if is_started else FIX_PORT
    return Listening(
        options.host,
        port if options.port is None else options.port,
        fix_port=fix_port if options.fix_port is None else options.fix_port,
        fix_plain=options.fix_plain,
    )


def _answers(options: argparse.Namespace) -> dict[str, Any]:
    """Those of the questionnaire's that were given."""
    answers = {
        "member": options.member,
        "system": options.system,
        "version": options.system_version,
        "segments": options.segment and tuple(each for each in SEGMENTS if each in options.segment),
        "front_end": options.front_end,
        "algorithmic": options.algorithmic,
        "clients": options.clients,
        "market_making": options.market_making,
        "quoting": options.quoting or (options.market_making and options.fix),
        "back_office": options.back_office,
        "fix": options.fix,
        "lei": options.lei.upper(),
        "tester": options.tester,
    }
    if options.person:
        answers.update(system=TITLE, version=__version__)
    if options.example:
        system = f"{_EXAMPLE} ({options.example})"
        answers.update(
            member="Example member", system=system, version=__version__, back_office=True
        )
        if options.front_end != "hudex_client":
            answers.update(algorithmic=True, clients=True, market_making=True, quoting=True)
    return {name: answer for name, answer in answers.items() if answer}


def _new_run(options: argparse.Namespace, folder: Path) -> tuple[run.Run, Path]:
    answers = _answers(options)
    if not {"member", "system", "version"} <= set(answers):
        raise HudexError("Give --member, --system and --system-version, or try --example good.")
    rules = run.rules_source(options.rules or EDITIONS[0])
    new = run.Run(questionnaire=run.Questionnaire(**answers), rules=rules)
    new.by_hand = new.joined = options.person
    return new, run.new_path(folder, new)


def _resumed_run(options: argparse.Namespace, folder: Path) -> tuple[run.Run, Path]:
    """The record names what was tested, so an option that contradicts it is refused."""
    paths = [Path(options.resume)] if options.resume else run.stored_runs(folder)
    if not paths:
        raise HudexError(f"There is no run to resume in {folder}.")
    path, stored = paths[0], run.load(paths[0])
    is_example = stored.questionnaire.system.startswith(_EXAMPLE)
    if (stored.by_hand, is_example) != (options.person, bool(options.example)):
        raise HudexError(f"{path.name} is a test of another system.")
    answers = _answers(options)
    stored.joined = options.person
    free = {name: answers[name] for name in ("version", "tester") if name in answers}
    stored.questionnaire = replace(stored.questionnaire, **free)
    changed = [name for name in answers if answers[name] != getattr(stored.questionnaire, name)]
    if changed:
        raise HudexError(
            f"{path.name} began with another answer for {', '.join(changed)}."
            " Leave that option out, or leave out --resume to start a new run."
        )
    if options.rules:
        # The file may have moved. The referee compares its checksum.
        stored.rules = run.rules_source(options.rules)
    return stored, path


async def _supervise(
    referee: Referee, cases: list[Case], options: argparse.Namespace, language: str
) -> None:
    """It stops early on Ctrl+C, or if the program that it started ends."""
    asked_to_stop = interruption()
    system = asyncio.ensure_future(run_system(options, referee.bench))
    patience = max(
        options.timeout or 0, _LOGON_SECONDS if options.program else _PERSONS_LOGON_SECONDS
    )
    playing = asyncio.ensure_future(_play(referee, cases, patience, language))
    ends: list[asyncio.Future[Any]] = [playing, system, asked_to_stop]
    if referee.run.questionnaire.fix:
        ends.append(asyncio.ensure_future(prompt_at_terminal(referee, language)))
    await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
    if asked_to_stop.done():
        print("Stopped. The cases that have ended keep their results.", file=sys.stderr)
    elif system.done() and not playing.done() and not system.exception():
        status = system.result()
        print(f"The program ended before the test did, with status {status}.", file=sys.stderr)
    for each in (playing, *ends[3:]):
        each.cancel()
    with suppress(asyncio.CancelledError):
        try:
            await playing
            await referee.finish()
            # Time for it to fetch the record and log off.
            if not referee.run.questionnaire.fix:
                await asyncio.wait([system], timeout=_FAREWELL_SECONDS)
        finally:
            system.cancel()
            await system


async def _play(referee: Referee, cases: list[Case], patience: float, language: str) -> None:
    try:
        await within(patience, referee.bench.tap.logged_on.wait())
    except asyncio.TimeoutError:
        print(f"Nothing logged on within {patience:g} s.", file=sys.stderr)
        return
    for case in cases:
        result = await referee.play(case)
        print(f"{wording.word(standing(referee.run, case), language):11}{case.key}")
        if not result.passed:
            print("\n".join(f"    {line}" for line in failure_text(result, language).splitlines()))
