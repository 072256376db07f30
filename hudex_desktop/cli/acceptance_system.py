"""Starts and ends the system that `hudex conformance` tests."""

from __future__ import annotations

import argparse
import asyncio
import os
import signal
import subprocess
import sys
from contextlib import suppress

from hudex_desktop.cli.support import print_facts
from hudex_desktop.client import HudexError
from hudex_desktop.conformance.bench import Login
from hudex_desktop.conformance.faulty import EXAMPLES


async def run_system(options: argparse.Namespace, login: Login) -> int:
    """Returns its exit status. One that the member starts is never seen to end."""
    if options.example:
        await EXAMPLES[options.example](*login).run()
        return 0
    if options.program:
        return await _run_program(options.program, login)
    print_facts({name.title(): text for name, text in login._asdict().items()})
    print("Waiting for the program to log on.")
    never: asyncio.Future[int] = asyncio.get_event_loop().create_future()
    return await never


async def _run_program(command: list[str], login: Login) -> int:
    given = {f"HUDEX_{name.upper()}": str(text) for name, text in login._asdict().items()}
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
