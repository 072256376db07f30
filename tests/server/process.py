"""A real `hudex serve` on loopback, and ways to reach it."""

import asyncio
import json
import ssl
import subprocess
import sys
from contextlib import asynccontextmanager, suppress

from websockets.asyncio.client import connect

from hudex_desktop import client as hudex
from hudex_desktop.client._wire import _DIRECT
from hudex_desktop.hosting.session import reach_running
from tests.support import CHECKOUT, MONDAY
from tests.support import hudex as run_hudex


def password_of(user):
    return f"secret-of-{user}"


class ServerProcess:
    def __init__(self, folder, *arguments, **options):
        self.folder, self._arguments = folder, arguments
        self._options = {"cwd": CHECKOUT, **options}
        self.port, self.process, self._passwords, self._clients = 0, None, {}, []
        self.journal = folder / "exchanges" / "Server.hudex"
        self.log = folder / "server.log"

    def start(self):
        """Again on the same port, if it has run before."""
        command = [sys.executable, "-m", "hudex_desktop", "serve", "--data-dir", self.folder]
        self.folder.mkdir(exist_ok=True)
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [*map(str, (*command, "--port", self.port, *self._arguments))],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                **self._options,
            )
        self.greeting = ""
        for line in self.process.stdout:
            self.greeting += line
            if line.startswith("Ready"):
                break
        assert "Ready" in self.greeting, self.log.read_text()
        lines = (line.split(":", 1) for line in self.greeting.splitlines() if line[:2] == "  ")
        facts = {title.strip(): text.strip() for title, text in lines}
        self.port, self.fingerprint = int(facts["Port"]), facts["Fingerprint"]
        self.fix_port = int(facts.get("FIX port", 0))
        self._passwords.setdefault("operator", facts.get("Password"))
        return self

    @property
    def operator_password(self):
        return self._passwords["operator"]

    def stop(self, kill=False):
        self.process.kill() if kill else self.process.terminate()
        self.process.stdout.read()
        self.process.stdout.close()
        return self.process.wait(30)

    def tool(self, *arguments):
        return run_hudex(*arguments, "--data-dir", self.folder, text=True)

    def remote(self, port=None, **options):
        options = {"fingerprint": self.fingerprint, "reconnect_interval": None, **options}
        return hudex.RemoteExchange("127.0.0.1", port or self.port, **options)

    async def password(self, user):
        if user != "public" and user not in self._passwords:
            async with await reach_running(self.journal) as local:
                await local.send(hudex.SetPassword(user=user, password=password_of(user)))
            self._passwords[user] = password_of(user)
        return self._passwords.get(user, "")

    async def connect(self, user, cancel_on_disconnect=False, **options):
        client = await self.remote(**options).connect(
            user, await self.password(user), cancel_on_disconnect=cancel_on_disconnect
        )
        self._clients.append(client)
        return client

    async def close(self):
        if self.process.poll() is None:
            await asyncio.get_event_loop().run_in_executor(None, self.stop)
        for client in self._clients:
            await client.close()

    async def socket(self, **options):
        context = ssl.create_default_context(cafile=self.folder / "server.pem")
        context.verify_flags = ssl.VERIFY_DEFAULT
        return await connect(
            f"wss://127.0.0.1:{self.port}/", ssl=context, max_size=None, **_DIRECT, **options
        )

    async def raw(self, user, series="", understands=(), **options):
        login = {"user": user, "password": await self.password(user), "series": series}
        if understands:
            login["understands"] = understands
        raw = Raw(await self.socket(**options))
        await raw.write({"type": "Login", "version": 1, **login})
        raw.snapshot = await raw.read()
        assert raw.snapshot["type"] == "Updates", raw.snapshot
        return raw


class Raw:
    """A client written from the protocol's manual alone. It keeps all that it is sent."""

    def __init__(self, socket):
        self.socket, self.heard, self._number = socket, [], 0

    async def write(self, message):
        await self.socket.send(
            message if isinstance(message, (str, bytes)) else json.dumps(message)
        )

    async def read(self, kind=None):
        while True:
            self.heard.append(await asyncio.wait_for(self.socket.recv(), 60))
            message = json.loads(self.heard[-1])
            if kind in (None, message["type"]):
                return message

    async def ask(self, kind, number=None, **fields):
        self._number = number or self._number + 1
        await self.write(
            {"type": "Send", "id": self._number, "request": {"command": kind, **fields}}
        )
        answer = await self.read("Answer")
        assert answer["id"] == self._number
        return answer["reply"]


@asynccontextmanager
async def serving(folder, at=MONDAY, simulated=False, arguments=()):
    """With its clock paused, a moment after `at`."""
    members = [] if simulated else ["--no-simulation"]
    server = ServerProcess(folder, "--at", at, *members, *arguments)
    await asyncio.get_event_loop().run_in_executor(None, server.start)
    try:
        async with await reach_running(server.journal) as local:
            await local.send(hudex.SetClockSpeed(speed=0))
        yield server
    finally:
        await server.close()
    assert "Traceback" not in server.log.read_text()


class Relay:
    """A network between client and server that can be cut, or can lose the way back."""

    def __init__(self, target):
        self._target, self._writers, self.deaf, self.down = target, set(), False, False

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._join, "127.0.0.1", 0)
        self.port = self._server.sockets[0].getsockname()[1]
        return self

    async def __aexit__(self, *error):
        self._server.close()
        self.cut()

    def cut(self):
        self.deaf = False
        while self._writers:
            self._writers.pop().transport.abort()

    async def _join(self, reader, writer):
        with suppress(OSError):
            if not self.down:
                far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._target)
                self._writers |= {writer, far_writer}
                await asyncio.gather(
                    self._pass(reader, far_writer, False), self._pass(far_reader, writer, True)
                )
        writer.transport.abort()

    async def _pass(self, reader, writer, is_way_back):
        with suppress(OSError):
            while data := await reader.read(2**16):
                if not (is_way_back and self.deaf):
                    writer.write(data)
        writer.close()
