"""Runs the acceptance test without a screen."""

from __future__ import annotations

import argparse
import asyncio
import inspect
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from engine.server.deadline import within
from hudex_desktop import __version__
from hudex_desktop.cli.display import require_display
from hudex_desktop.cli.running import interruption
from hudex_desktop.client import BadFileError, HudexError
from hudex_desktop.conformance import example, run, wording
from hudex_desktop.conformance.cases import CASES, Case
from hudex_desktop.conformance.faulty import EXAMPLES
from hudex_desktop.conformance.junit import failure_text, junit_xml
from hudex_desktop.conformance.record import record_html, record_title, verdict_text
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.steps import Pace
from hudex_desktop.conformance.verdict import outstanding, standing
from hudex_desktop.hosting.session import Listening
from hudex_desktop.ui.library import Library

_LOGON_SECONDS, _FAREWELL_SECONDS = 600, 5


async def test_member(options: argparse.Namespace) -> int:
    language = options.language or "en"
    if options.list:
        for key in CASES:
            print(f"{key:24}{wording.title(key, language)} ({wording.rule(key, language)})")
        return 0
    if options.save_example:
        _write(options.save_example, inspect.getsource(example).encode())
        return 0
    _check(options)
    with ExitStack() as stack:
        folder = Library(options.data_dir).folder
        if options.example and not options.data_dir:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hudex-")))
        referee = Referee(*_run_of(options, folder), Pace(options.timeout), language)
        cases = [CASES[key] for key in options.case] or outstanding(referee.run)
        is_started_here = options.example or options.program
        port = (
            (0 if is_started_here else Listening().port) if options.port is None else options.port
        )
        if cases:
            async with referee.serving(folder, Listening(options.host, port)):
                await _supervise(referee, cases, options, language)
        print(verdict_text(referee.run, language))
        if not options.example:
            print(f"The run is kept in {referee.path}. --resume goes on with it.")
    _write_results(referee.run, options, language)
    return int(any(standing(referee.run, each) != "passed" for each in cases))


def _check(options: argparse.Namespace) -> None:
    """Before the run, so that none is wasted."""
    if unknown := [each for each in options.case if each not in CASES]:
        raise HudexError(f'There is no case "{unknown[0]}". --list shows them.')
    if options.example and options.program:
        raise HudexError("Give either --example or a program, not both.")
    if not 0 < options.timeout <= 86_400:
        raise HudexError("--timeout must be above 0, and at most 86400.")
    for path in options.record:
        if path.suffix.lower() not in (".pdf", ".html", ".htm"):
            raise HudexError(f"The record's name must end in .pdf or .html, unlike {path.name}.")
        if path.suffix.lower() == ".pdf":
            require_display(need_screen=False)
    for path in filter(None, [options.junit, *options.record]):
        if not path.parent.is_dir():
            raise BadFileError(f"Cannot write {path}: there is no such folder.")


def _run_of(options: argparse.Namespace, folder: Path) -> tuple[run.Run, Path]:
    if options.resume is not None:
        paths = [Path(options.resume)] if options.resume else run.stored_runs(folder)
        if not paths:
            raise HudexError(f"There is no run to resume in {folder}.")
        stored = run.load(paths[0])
        is_examples = stored.questionnaire.system.startswith("Example client")
        if stored.by_hand or is_examples != bool(options.example):
            raise HudexError(f"{paths[0].name} is a test of another system.")
        return stored, paths[0]
    names = (options.member, options.system, options.system_version)
    if options.example:
        names = ("Example member", f"Example client ({options.example})", __version__)
    elif not all(names):
        raise HudexError("Give --member, --system and --system-version, or try --example good.")
    does_all = bool(options.example) and options.front_end == "joule"
    member = run.Questionnaire(
        member=names[0],
        system=names[1],
        version=names[2],
        segments=(options.segment,) if options.segment else ("power", "gas"),
        front_end=options.front_end,
        algorithmic=options.algorithmic or does_all,
        clients=options.clients or does_all,
        market_making=options.market_making or does_all,
    )
    new = run.Run(questionnaire=member, rules=run.rules_source(options.rules))
    return new, run.new_path(folder, new)


async def _supervise(
    referee: Referee, cases: list[Case], options: argparse.Namespace, language: str
) -> None:
    """It stops early on Ctrl+C, or if the program that it started ends."""
    login = referee.bench.login
    system: asyncio.Future[Any]
    if options.example:
        system = asyncio.ensure_future(EXAMPLES[options.example](*login).run())
    elif options.program:
        system = asyncio.ensure_future(_run_program(options.program, login._asdict()))
    else:
        system = asyncio.get_event_loop().create_future()
        print(
            "\n".join(f"  {name.title() + ':':13}{text}" for name, text in login._asdict().items())
        )
        print("Waiting for the program to log on.")
    playing = asyncio.ensure_future(_play(referee, cases, language))
    await asyncio.wait([playing, system, interruption()], return_when=asyncio.FIRST_COMPLETED)
    if system.done() and not playing.done():
        print("The program ended before the test did.", file=sys.stderr)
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


async def _play(referee: Referee, cases: list[Case], language: str) -> None:
    try:
        await within(_LOGON_SECONDS, referee.bench.tap.logged_on.wait())
    except asyncio.TimeoutError:
        print(f"Nothing logged on within {_LOGON_SECONDS} s.", file=sys.stderr)
        return
    for case in cases:
        result = await referee.play(case)
        print(f"{wording.word(standing(referee.run, case), language):11}{case.key}")
        if not result.passed:
            print("\n".join(f"    {line}" for line in failure_text(result, language).splitlines()))


async def _run_program(command: list[str], login: dict[str, object]) -> None:
    given = {f"HUDEX_{name.upper()}": str(text) for name, text in login.items()}
    try:
        process = subprocess.Popen(command, env={**os.environ, **given})
    except OSError as error:
        raise HudexError(f"Cannot start {command[0]}: {error.strerror}.") from None
    try:
        while process.poll() is None:
            await asyncio.sleep(0.1)
    finally:
        process.kill()
        process.wait()


def _write_results(done: run.Run, options: argparse.Namespace, language: str) -> None:
    if options.junit:
        _write(options.junit, junit_xml(done, language))
    for path in options.record:
        html = record_html(done, language)
        if path.suffix.lower() == ".pdf":
            _write(path, _pdf(html, record_title(done, language)))
        else:
            _write(path, html.encode())


def _pdf(html: str, title: str) -> bytes:
    from hudex_desktop.ui.application import prepare_application
    from hudex_desktop.ui.pdf import render_pdf

    prepare_application()
    return render_pdf(html, title)


def _write(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise BadFileError(f"Cannot write {path}: {error.strerror}.") from None
