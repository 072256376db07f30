"""Runs an exchange and its server until it is told to stop."""

from __future__ import annotations

import argparse
import asyncio
import gc
import logging
import secrets
from datetime import date, datetime
from pathlib import Path
from typing import Any

from engine.server.server import LOOPBACK
from hudex_desktop.cli.running import exchange_file, interruption
from hudex_desktop.client import HudexError, LocalExchange
from hudex_desktop.hosting.session import Listening, Session


async def serve(options: argparse.Namespace) -> int:
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("hudex.server").setLevel(logging.INFO)
    path, asked_to_stop = exchange_file(options), interruption()
    where = Listening(options.host, options.port, options.certificate, options.key)
    async with await _exchange(path, options) as exchange:
        session = await Session.start(exchange, path.parent.parent, where)
        try:
            await _greet(session, path)
            # What is loaded by now stays, and scanning it again would only delay orders.
            gc.freeze()
            ends: list[asyncio.Future[Any]] = [asked_to_stop, session.server.stopped]
            await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
            if session.server.stopped.done():
                raise HudexError(session.server.stopped.result())
        finally:
            await session.close()
    print("Stopped. Everything is saved.")
    return 0


async def _exchange(path: Path, options: argparse.Namespace) -> LocalExchange:
    if path.exists():
        return await LocalExchange.open(path)
    seed = None if options.no_simulation else secrets.randbelow(2**31)
    try:
        kind = date if len(options.at or "") == len("2021-07-19") else datetime
        at = kind.fromisoformat(options.at) if options.at else None
        return await LocalExchange.create(path, rules=options.rules, at=at, seed=seed, speed=1)
    except ValueError as error:
        raise HudexError(f"--at must be like 2021-07-19 or 2021-07-19T09:00: {error}.") from None


async def _greet(session: Session, path: Path) -> None:
    lines = {
        "Exchange": path,
        "Server": session.server_name,
        "Port": session.port,
        "Fingerprint": session.fingerprint,
    }
    if not session.has_password("operator"):
        lines.update(Account="operator", Password=await session.issue_password("operator"))
    print("HUDEX Desktop server: a simulator, not connected to HUDEX or Trayport.\n")
    print("\n".join(f"  {title + ':':13}{text}" for title, text in lines.items()))
    if "Password" in lines:
        print("\nThe password is shown this once. `hudex users password operator` makes a new one.")
    print("\nTo join, open HUDEX Desktop and choose File > Join a session.")
    print("To give people logins: `hudex users add NAME`, or `hudex users import FILE`.")
    if session.address == LOOPBACK:
        print("Only this computer can join. To let others in, start it with --host 0.0.0.0.")
    print("Ready. Ctrl+C stops it.")
