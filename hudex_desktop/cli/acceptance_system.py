"""Starts and ends the system that `hudex conformance` tests."""

from __future__ import annotations

import argparse
import asyncio
import hashlib
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from hudex_desktop.cli.support import print_facts
from hudex_desktop.client import HudexError
from hudex_desktop.conformance.bench import Bench
from hudex_desktop.conformance.faulty import EXAMPLES
from hudex_engine.transports.fix.post_office import COMP_ID


def program_title(command: list[str]) -> str:
    """Its files' names and their checksum, so that the record shows a change of program."""
    files = [Path(each) for each in command if os.path.isfile(each)]  # noqa: PTH113
    checksum = hashlib.sha256()
    for each in files:
        with suppress(OSError), each.open("rb") as file:
            while part := file.read(2**20):
                checksum.update(part)
    names = " ".join(dict.fromkeys(each.name for each in (*map(Path, command[:1]), *files)))
    return f"{names[:60]}, SHA-256 {checksum.hexdigest()[:8]}" if files else names[:60]


async def run_system(options: argparse.Namespace, bench: Bench) -> int:
    """Returns its exit status. One that the member starts is never seen to end."""
    login, fix = bench.login, bench.session.fix
    if options.example:
        await EXAMPLES[options.example](*login).run()
        return 0
    facts = {name.title(): text for name, text in login._asdict().items()}
    if sftp := bench.session.sftp:
        facts.update({"SFTP port": sftp.port, "SFTP key": sftp.fingerprint})
    if options.program:
        return await _run_program(options.program, facts)
    if fix:
        facts["CompIDs"] = f"{login.user} to {COMP_ID}, from sequence number 1"
        facts["Certificate"] = bench.certificate if fix.has_tls else "none: plain FIX"
    print_facts(facts)
    print(f"Waiting for the {'person' if options.person else 'program'} to log on.")
    never: asyncio.Future[int] = asyncio.get_event_loop().create_future()
    return await never


async def _run_program(command: list[str], facts: dict[str, object]) -> int:
    given = {f"HUDEX_{name.upper().replace(' ', '_')}": str(text) for name, text in facts.items()}
    try:
        process = subprocess.Popen(command, env={**os.environ, **given}, start_new_session=True)
    except OSError as error:
        raise HudexError(f"Cannot start {command[0]}: {error.strerror}.") from None
    try:
        while process.poll() is None:
            await asyncio.sleep(0.1)
        return process.returncode
    finally:
        if sys.platform != "win32":
            # What a wrapper such as `npm start` has started would reconnect for ever.
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
