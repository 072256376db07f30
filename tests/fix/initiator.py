"""A real QuickFIX initiator in a process of its own, as a member's system would be.

It takes one JSON command a line, and prints each message that QuickFIX has validated and accepted.
"""

import asyncio
import json
import re
import sys
import time
from contextlib import asynccontextmanager

import pytest

from tests.fix.plain import SOH, Heard, completed, stamp
from tests.support import CHECKOUT, until


def printed_configuration(folder, **changes):
    """The manual's, with only these settings changed."""
    manual = (CHECKOUT / "docs" / "fix.md").read_text(encoding="utf-8")
    text = re.search(r"```ini\n(.*?)```", manual, re.DOTALL)[1]
    for key, value in changes.items():
        text, found = re.subn(f"(?m)^{key}=.*", f"{key}={value}", text)
        assert found == 1, key
    (folder / "hudex.cfg").write_text(text)


class Initiator:
    def __init__(self, process):
        self._process, self.heard, self.sent = process, [], []
        self.is_logged_on, self.logons = False, 0
        self.listeners = []

    def do(self, **command):
        self._process.stdin.write(json.dumps(command).encode() + b"\n")

    def send(self, kind, fields):
        self.do(send=f"8=FIX.4.4|35={kind}|{fields}|".replace("<TIME>", stamp(time.time())))

    async def ask(self, kind, fields, *awaited):
        """The next messages, which must be of these types."""
        start = len(self.heard)
        self.send(kind, fields)
        return await self.next(start, *awaited)

    async def next(self, start, *awaited):
        await until(lambda: len(self.heard) >= start + len(awaited))
        found = self.heard[start : start + len(awaited)]
        assert [each[35] for each in found] == list(awaited), found
        return found

    async def listen(self):
        async for line in self._process.stdout:
            kind, text = json.loads(line)
            if kind == "logged_on":
                self.is_logged_on, self.logons = text, self.logons + text
                message = None
            else:
                (self.heard if kind == "heard" else self.sent).append(Heard(text.encode()))
                message = self.heard[-1] if kind == "heard" else None
            for each in self.listeners if message or text is True else ():
                each(message)


@asynccontextmanager
async def initiator(folder, password):
    """It reads hudex.cfg in the folder."""
    pytest.importorskip("quickfix", reason="QuickFIX has no build for this system")
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "tests.fix.initiator", folder, password),
        cwd=CHECKOUT,
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.DEVNULL,
        limit=2**20,
    )
    system = Initiator(process)
    listening = asyncio.ensure_future(system.listen())
    try:
        yield system
    finally:
        process.kill()
        await process.wait()
        await listening


def _main(folder, password):
    import os

    import quickfix as fix

    os.chdir(folder)
    out, logon_fields = os.fdopen(os.dup(1), "w"), {}
    # QuickFIX prints remarks of its own.
    os.dup2(2, 1)

    def tell(kind, text):
        out.write(json.dumps([kind, text]) + "\n")
        out.flush()

    def set_fields(self, message, session):
        kind = message.getHeader().getField(35)
        for tag, value in {553: user, 554: password, **logon_fields}.items() if kind == "A" else ():
            message.setField(int(tag), value)
        if (kind, message.getHeader().getField(34)) == ("A", "1"):
            message.setField(141, "Y")
        if kind == "3":
            tell("sent", message.toString())

    calls = {
        **dict.fromkeys(("onCreate", "toApp", "fromAdmin"), lambda *_: None),
        "onLogon": lambda *_: tell("logged_on", True),
        "onLogout": lambda *_: tell("logged_on", False),
        "toAdmin": set_fields,
        "fromApp": lambda self, message, session: tell("heard", message.toString()),
    }
    application, settings = (
        type("Member", (fix.Application,), calls)(),
        fix.SessionSettings("hudex.cfg"),
    )
    with open("hudex.cfg") as file:  # noqa: PTH123
        user = re.search("SenderCompID=(.*)", file.read())[1]
    stores, ours = fix.FileStoreFactory(settings), fix.DataDictionary("HUDEX-FIX44.xml")
    engine = fix.SSLSocketInitiator(application, stores, settings)
    engine.start()
    name = fix.SessionID("FIX.4.4", user, "HUDEX")
    for command in map(json.loads, sys.stdin):
        session = fix.Session.lookupSession(name)
        if text := command.get("send"):
            message = fix.Message(completed(text.replace("|", SOH)).decode(), ours, False)
            fix.Session.sendToTarget(message, name)
        elif "log_off" in command:
            session.logout()
        else:
            logon_fields.clear()
            logon_fields.update(command["log_on"])
            session.setResetOnLogon(command.get("reset", False))
            session.logon()


if __name__ == "__main__":
    _main(*sys.argv[1:])
