"""FIX as a member would write it from the standard, sharing no code with the gateway."""

import asyncio
import re
import time
from datetime import datetime, timezone

from tests.support import AUG

SOH = "\x01"


def stamp(seconds):
    return datetime.fromtimestamp(seconds, timezone.utc).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def completed(text):
    """With the tags 9 and 10 filled in where they are absent."""
    start, _, rest = text.partition(SOH)
    has_sum = f"{SOH}10=" in text
    if start.startswith("8=") and not rest.startswith("9="):
        content = rest[: rest.rindex("10=")] if has_sum else rest
        text = f"{start}{SOH}9={len(content.encode())}{SOH}{rest}"
    return (text if has_sum else f"{text}10={sum(text.encode()) % 256:03}{SOH}").encode()


class Heard(dict):
    """Each tag's first value. `every` gives those of a group."""

    def __init__(self, frame):
        text = frame.decode()
        start = re.match(rb"8=FIX\.4\.4\x019=(\d+)\x01(?=35=)", frame)
        assert int(start[1]) == len(frame) - start.end() - 7, text
        assert frame.endswith(b"10=%03d\x01" % (sum(frame[:-7]) % 256)), text
        self.pairs = [(int(t), v) for t, _, v in (e.partition("=") for e in text.split(SOH)[:-1])]
        super().__init__(reversed(self.pairs))

    def every(self, tag):
        return [value for each, value in self.pairs if each == tag]

    def of(self, *tags):
        return tuple(map(self.get, tags))


class Member:
    """An initiator that keeps its sequence numbers over its connections, and no more."""

    def __init__(self, user, password):
        self.user, self.password, self.next_out, self.heard = user, password, 1, []

    async def connect(self, port, context=None):
        self._reader, self.writer = await asyncio.open_connection("127.0.0.1", port, ssl=context)
        return self

    async def log_on(self, port, more="", heartbeat=30, context=None):
        await self.connect(port, context)
        self.next_out = 1 if "141=Y" in more else self.next_out
        self.send("A", f"98=0|108={heartbeat}|553={self.user}|554={self.password}|{more}")
        return await self.read()

    def framed(self, kind, fields="", number=None):
        number, self.next_out = (
            (number, self.next_out) if number else (self.next_out, self.next_out + 1)
        )
        head = f"8=FIX.4.4|35={kind}|34={number}|49={self.user}|56=HUDEX|52=<TIME>|"
        text = head + "".join(f"{each}|" for each in fields.split("|") if each)
        return completed(text.replace("<TIME>", stamp(time.time())).replace("|", SOH))

    def send(self, *message, **number):
        self.writer.write(self.framed(*message, **number))

    async def frame(self):
        """None when the line has closed."""
        try:
            start = await asyncio.wait_for(self._reader.readuntil(b"\x0110="), 60)
            return start + await self._reader.readexactly(4)
        except (asyncio.IncompleteReadError, ConnectionError):
            return None

    async def read(self, kind=None):
        while frame := await self.frame():
            self.heard.append(Heard(frame))
            if kind in (None, self.heard[-1][35]):
                return self.heard[-1]
        return None

    async def rest(self):
        """All that the exchange had to say before now."""
        self.send("1", "112=rest")
        found = []
        while (message := await self.read()).get(112) != "rest":
            found.append(message)
        return found

    async def ask(self, *message):
        self.send(*message)
        return await self.rest()

    async def order(self, name, side, quantity, price, more="", kind="D"):
        terms = f"11={name}|54={side}|38={quantity}|40=2|44={price}|60=<TIME>|{more}"
        return await self.ask(
            kind, terms if more.startswith(("55=", "48=")) else f"{terms}|55={AUG}"
        )

    async def log_out(self):
        self.send("5")
        assert await self.read("5")
        assert await self.read() is None
        self.cut()

    def cut(self):
        self.writer.transport.abort()
