"""Stands in for TCP, TLS and WebSocket, under the real servers and the real remote client."""

import asyncio
from collections import deque
from random import Random
from types import SimpleNamespace

from websockets.exceptions import ConnectionClosed

from hudex_desktop.client._wire import Wire
from hudex_engine.errors import NotConnectedError

_DELAYS_SECONDS = (0.0001, 0.001, 0.001, 0.02)
_CLOSE = object()
_BUFFER_BYTES = 2**12


class End:
    """One end of a line. It is its own transport. What it sends arrives in order, or never."""

    def __init__(self, line, tap):
        self._line, self._loop, self._tap = line, line.loop, tap
        self.transport, self.remote_address = self, (line.user,)
        self.peer = self.request = None
        self.closed = False
        self.stalled_until = 0.0
        self.travelling = deque()
        self._inbox = asyncio.Queue()

    async def send(self, text):
        if self.closed:
            raise ConnectionClosed(None, None)
        self.write(text)
        while self._is_held_up():
            await asyncio.sleep(0.05)

    def write(self, text):
        if not self.closed and self._tap(self._line, text):
            self._post(text)

    async def recv(self, decode=True):
        item = await self._inbox.get()
        if item is _CLOSE:
            self._inbox.put_nowait(_CLOSE)
            raise ConnectionClosed(None, None)
        return item

    async def ping(self):
        if self.closed:
            raise ConnectionClosed(None, None)
        self._post(pong := self._loop.create_future())
        return pong

    async def close(self):
        self.hang_up()

    def hang_up(self):
        self._post(_CLOSE)
        self._shut()

    def abort(self):
        """What is still on its way is lost."""
        if not self.closed:
            self.travelling.clear()
            self._post(_CLOSE)
            self._shut()

    def is_closing(self):
        return self.closed

    def _is_held_up(self):
        is_stalled = not self.closed and self._loop.now < self.peer.stalled_until
        texts = (each for each in self.travelling if isinstance(each, str))
        return is_stalled and sum(map(len, texts)) > _BUFFER_BYTES

    def _shut(self):
        self.closed = True
        self._inbox.put_nowait(_CLOSE)

    def _post(self, item):
        self.travelling.append(item)
        self._loop.call_later(self._line.random.choice(_DELAYS_SECONDS), self._arrive)

    def _arrive(self):
        if self._loop.now < self.peer.stalled_until:
            self._loop.call_at(self.peer.stalled_until + 0.001, self._arrive)
        elif self.travelling:
            item = self.travelling.popleft()
            if self._line.severed or self.peer.closed:
                return
            if item is _CLOSE:
                self.peer._shut()
            elif isinstance(item, str):
                self.peer._inbox.put_nowait(item)
            elif not item.done():
                item.set_result(None)


class Stream:
    """The server's end of a line, as the reader and the writer that a FIX connection takes."""

    def __init__(self, end):
        self._end, self.transport = end, self
        self.close, self.abort, self.is_closing = end.hang_up, end.abort, end.is_closing

    async def read(self, most):
        try:
            return (await self._end.recv()).encode()
        except ConnectionClosed:
            return b""

    def write(self, frame):
        self._end.write(frame.decode())

    async def drain(self):
        pass

    wait_closed = drain

    def get_write_buffer_size(self):
        return 0

    def get_extra_info(self, name):
        return self._end.remote_address


class Line:
    def __init__(self, network, user):
        self.loop, self.user = network.loop, user
        self.random = Random(network.random.random())
        self.series = ""
        self.severed = False
        # Picks the server's next message to lose.
        self.loses = None
        # A client learns of a loss only from the next message.
        self.has_gap = False
        self.client, self.server = End(self, network.to_server), End(self, network.to_client)
        self.client.peer, self.server.peer = self.server, self.client

    @property
    def open(self):
        return not (self.severed or self.client.closed or self.server.closed)

    @property
    def quiet(self):
        if self.client.closed and self.server.closed:
            return True
        return self.open and not (self.client.travelling or self.server.travelling or self.has_gap)

    def cut(self, *noticed_by):
        """An end that does not notice has to find out from the silence."""
        self.severed = True
        for end in noticed_by:
            end.abort()


class Network:
    """Each tap sees a message as it is written, and says whether it goes."""

    def __init__(self, loop, random, to_server, to_client):
        self.loop, self.random = loop, random
        self.to_server, self.to_client = to_server, to_client
        self.lines, self.handlers = [], []
        self._accept = self._accept_fix = None
        self.sockets = [SimpleNamespace(getsockname=lambda: ("", 1), fileno=lambda: 1)]

    async def serve(self, accept, *where, **options):
        self._accept, self.lines, self.handlers = accept, [], []
        return self

    async def serve_fix(self, accept, *where, **options):
        self._accept_fix = accept
        return self

    def close(self, close_connections=False):
        self._accept = self._accept_fix = None

    async def wait_closed(self):
        await self.loop.until(lambda: all(each.done() for each in self.handlers), "a handler")

    async def dial(self, user, port, fingerprint):
        """Clients give their user's name as the server's, so that a line knows whose it is."""
        await asyncio.sleep(0.003)
        if self._accept is None:
            raise NotConnectedError("No server answers.")
        self.lines.append(line := Line(self, user))
        self.handlers.append(self.loop.create_task(_handle(self._accept, line.server)))
        return Wire(line.client)

    async def dial_fix(self, user):
        await asyncio.sleep(0.003)
        if self._accept_fix is None:
            raise NotConnectedError("No server answers.")
        self.lines.append(line := Line(self, user))
        self._accept_fix(*[Stream(line.server)] * 2)
        return line.client

    def open_lines(self):
        return [each for each in self.lines if each.open]


async def _handle(accept, socket):
    await accept(socket)
    await socket.close()


class OrderedSet(dict):
    """A set of objects goes through them by address, which no seed decides."""

    def add(self, item):
        self[item] = None

    def discard(self, item):
        self.pop(item, None)
