"""Runs the acceptance test without a screen."""

from __future__ import annotations

import argparse
import asyncio
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from hudex_desktop import __version__
from hudex_desktop.cli.acceptance_files import check_results, save_example, write_results
from hudex_desktop.cli.acceptance_system import run_system
from hudex_desktop.cli.support import interruption
from hudex_desktop.client import HudexError
from hudex_desktop.conformance import run, wording
from hudex_desktop.conformance.cases import CASES, Case
from hudex_desktop.conformance.junit import failure_text
from hudex_desktop.conformance.record import verdict_text
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.steps import Pace, worded
from hudex_desktop.conformance.verdict import outstanding, standing
from hudex_desktop.hosting.session import Listening
from hudex_desktop.settings.data_folder import DataFolder
from hudex_engine.deadline import within
from hudex_engine.model.vocabulary import SEGMENTS
from hudex_engine.resources import EDITIONS

# A person who starts the program needs longer than the command does.
_PERSONS_LOGON_SECONDS, _LOGON_SECONDS, _FAREWELL_SECONDS = 600, 60, 5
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
        referee = Referee(*chosen(options, folder), Pace(options.timeout), language)
        cases = [CASES[key] for key in dict.fromkeys(options.case)] or outstanding(referee.run)
        began = run.now()
        if cases:
            async with referee.serving(folder, Listening(options.host, _port(options))):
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
    if not 0 < options.timeout <= 86_400:
        raise HudexError("--timeout must be above 0, and at most 86400.")
    check_results(options)


def _port(options: argparse.Namespace) -> int:
    if options.port is not None:
        return int(options.port)
    return 0 if options.example or options.program else Listening().port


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
    }
    if options.example:
        system = f"{_EXAMPLE} ({options.example})"
        answers.update(member="Example member", system=system, version=__version__)
        if options.front_end != "hudex_client":
            answers.update(algorithmic=True, clients=True, market_making=True)
    return {name: answer for name, answer in answers.items() if answer}


def _new_run(options: argparse.Namespace, folder: Path) -> tuple[run.Run, Path]:
    answers = _answers(options)
    if not {"member", "system", "version"} <= set(answers):
        raise HudexError("Give --member, --system and --system-version, or try --example good.")
    rules = run.rules_source(options.rules or EDITIONS[0])
    new = run.Run(questionnaire=run.Questionnaire(**answers), rules=rules)
    return new, run.new_path(folder, new)


def _resumed_run(options: argparse.Namespace, folder: Path) -> tuple[run.Run, Path]:
    """The record names what was tested, so an option that contradicts it is refused."""
    paths = [Path(options.resume)] if options.resume else run.stored_runs(folder)
    if not paths:
        raise HudexError(f"There is no run to resume in {folder}.")
    path, stored = paths[0], run.load(paths[0])
    if stored.by_hand or stored.questionnaire.system.startswith(_EXAMPLE) != bool(options.example):
        raise HudexError(f"{path.name} is a test of another system.")
    answers = _answers(options)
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
    system = asyncio.ensure_future(run_system(options, referee.bench.login))
    patience = max(options.timeout, _LOGON_SECONDS if options.program else _PERSONS_LOGON_SECONDS)
    playing = asyncio.ensure_future(_play(referee, cases, patience, language))
    ends: list[asyncio.Future[Any]] = [playing, system, asked_to_stop]
    await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
    if asked_to_stop.done():
        print("Stopped. The cases that have ended keep their results.", file=sys.stderr)
    elif not playing.done() and not system.exception():
        status = system.result()
        print(f"The program ended before the test did, with status {status}.", file=sys.stderr)
    playing.cancel()
    with suppress(asyncio.CancelledError):
        try:
            await playing
            await referee.finish()
            # Time for it to fetch the record and log off.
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
