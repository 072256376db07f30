"""Runs an exchange and its server until it is told to stop."""

from __future__ import annotations

import argparse
import asyncio
import gc
import logging
import secrets
import sys
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

from hudex_desktop.cli.fix_log import fix_log
from hudex_desktop.cli.support import exchange_file, interruption, print_facts
from hudex_desktop.client import HudexError, LocalExchange
from hudex_desktop.hosting.session import (
    PUBLIC_CERTIFICATE,
    SFTP_PORT,
    Listening,
    NoSftpError,
    Session,
)
from hudex_engine.model.vocabulary import MARKETS
from hudex_engine.resources import EDITIONS
from hudex_engine.transports.websocket.server import LOOPBACK


async def serve(options: argparse.Namespace) -> int:
    if options.key and not options.certificate:
        raise HudexError("--key needs the --certificate that belongs to it.")
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("hudex.server").setLevel(logging.INFO)
    path, asked_to_stop = exchange_file(options), interruption()
    where = Listening(options.host, options.port, options.certificate, options.key)
    if options.fix_port is None and (options.fix_plain or options.fix_log):
        raise HudexError("--fix-plain and --fix-log need --fix-port.")
    where = where._replace(fix_port=options.fix_port, fix_plain=options.fix_plain)
    log = fix_log(options.fix_log)
    async with await _exchange(path, options) as exchange:
        session = await Session.start(exchange, path.parent.parent, where, log=log)
        try:
            if not options.no_sftp:
                is_usual = options.sftp_port is None and options.port
                ports = (SFTP_PORT, 0) if is_usual else (options.sftp_port or 0,)
                with suppress(NoSftpError):
                    await session.serve_sftp(path.parent.parent, *ports)
            await _greet(session, path, is_sftp_wanted=not options.no_sftp)
            # What is loaded by now stays, and scanning it again would only delay orders.
            gc.freeze()
            # The journal's thread needs the interpreter several times a commit, and waits for each.
            sys.setswitchinterval(0.0005)
            ends: list[asyncio.Future[Any]] = [asked_to_stop, session.stopped]
            await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
            if session.stopped.done():
                raise HudexError(session.stopped.result())
        finally:
            await session.close()
    print("Stopped. Everything is saved.")
    return 0


async def _exchange(path: Path, options: argparse.Namespace) -> LocalExchange:
    if path.exists():
        if options.rules or options.at or options.market or options.no_simulation:
            print(
                f"{path.stem} exists and carries on as it was. --rules, --at, --market and"
                " --no-simulation shape only a new exchange, which --exchange NAME starts.",
                file=sys.stderr,
            )
        return await LocalExchange.open(path)
    seed = None if options.no_simulation else secrets.randbelow(2**31)
    try:
        kind = date if len(options.at or "") == len("2021-07-19") else datetime
        at = kind.fromisoformat(options.at) if options.at else None
    except ValueError as error:
        raise HudexError(f"--at must be like 2021-07-19 or 2021-07-19T09:00: {error}.") from None
    rules, market = options.rules or EDITIONS[0], options.market or MARKETS[0]
    try:
        return await LocalExchange.create(
            path, rules=rules, at=at, seed=seed, speed=1, market=market
        )
    except ValueError as error:
        raise HudexError(f"The exchange cannot start: {error}.") from None


async def _greet(session: Session, path: Path, *, is_sftp_wanted: bool) -> None:
    lines: dict[str, object] = {"Exchange": path, "Server": session.server_name}
    if session.addresses:
        lines["Or its address"] = ", ".join(session.addresses)
    lines.update(Port=session.port, Fingerprint=session.fingerprint)
    if session.fix:
        lines["FIX port"] = session.fix.port
    if session.fix and session.fix.has_tls:
        lines["FIX certificate"] = path.parent.parent / PUBLIC_CERTIFICATE
    if sftp := session.sftp:
        lines.update({"SFTP port": sftp.port, "SFTP key": sftp.fingerprint})
        lines["Or as ECDSA"] = sftp.ecdsa_fingerprint
    if not session.has_password("operator"):
        lines.update(Account="operator", Password=await session.issue_password("operator"))
    print("HUDEX Desktop server: a simulator, not connected to HUDEX or Trayport.\n")
    print_facts(lines)
    if "Password" in lines:
        print("\nThe password is shown this once. `hudex users password operator` makes a new one.")
    print("\nTo join, open HUDEX Desktop and choose File > Join a session.")
    print("To give people logins: `hudex users add NAME`, or `hudex users import FILE`.")
    if is_sftp_wanted and not sftp:
        print('SFTP is off. To get it: pip install "hudex-desktop[server]", or ".[server]" in')
        print("the program's folder. The desktop's Reports menu works without it.")
    if session.address == LOOPBACK:
        print("Only this computer can join. To let others in, start it with --host 0.0.0.0.")
    print("Ready. Ctrl+C stops it.")
