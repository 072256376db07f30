"""Large messages, bursts, silent addresses, closed ports and the way back in."""

import asyncio
import shutil
import socket
import ssl
import subprocess
import sys
from contextlib import ExitStack, suppress
from decimal import Decimal

import msgspec
import pytest
from websockets.asyncio.client import connect

from hudex_desktop import client as hudex
from hudex_desktop.client._wire import _DIRECT, Wire
from hudex_desktop.hosting.session import Listening, Session
from hudex_engine.transports import limits
from hudex_engine.transports.addresses import own_addresses
from hudex_engine.transports.sessions import Credentials
from hudex_engine.transports.websocket import outbox, protocol
from hudex_engine.transports.websocket.certificate import own_certificate
from tests.server.process import Raw
from tests.support import AUG, MONDAY, at, order, until


async def sweep_icebergs(seller, buyer, count):
    """Each sweep makes 1,000 trades."""
    for _ in range(count):
        reply = await seller.send(
            order("sell", 1000, "70", type="iceberg", visible=1, confirm=True)
        )
        assert reply.ok, reply.message
    sweeps = (buyer.send(order("buy", 1000, "70", confirm=True)) for _ in range(count))
    return await asyncio.gather(*sweeps)


class PlainClient(Raw):
    """With the library's default limits. It keeps its snapshot as the manual says."""

    @classmethod
    async def log_in(cls, server, user):
        context = ssl.create_default_context(cafile=server.folder / "server.pem")
        self = cls(await connect(f"wss://127.0.0.1:{server.port}/", ssl=context, **_DIRECT))
        self.market, self.parts = hudex.Market(), []
        password = await server.password(user)
        login = {"user": user, "password": password, "understands": ["additions"]}
        await self.write({"type": "Login", "version": 1, **login})
        await self.read_whole()
        return self

    async def read_whole(self):
        while True:
            self.parts.append(
                part := msgspec.json.decode(await self.socket.recv(), type=protocol.Updates)
            )
            assert part.number == len(self.parts)
            self.market._apply_all(part.updates)
            if not part.more:
                return


def records(market):
    return market.trades, market.fills, market.orders, market.positions, list(market.notices)


async def test_bursts_cut_nobody_off_and_no_message_is_too_large_for_a_plain_client(server):
    alfa, beta = await server.connect("alfa1"), await server.connect("beta1")
    operator, early = await server.connect("operator"), await PlainClient.log_in(server, "alfa2")
    replies = await sweep_icebergs(beta, alfa, 20)
    assert [len(each.fills) for each in replies] == [1000] * 20
    await alfa.send(order("buy", 3, "69"))
    for client in (alfa, beta, operator):
        assert (await client.send(hudex.Ping())).ok
    while not early.market.bids(AUG):
        await early.read_whole()
    assert any(each.more for each in early.parts)
    assert records(early.market) == records(alfa.market)

    await alfa.close()
    await early.socket.close()
    late, whole = await PlainClient.log_in(server, "alfa2"), await server.connect("alfa1")
    assert len(whole.market.trades) == 10_000
    await late.socket.close()
    assert len(late.parts) > 1
    assert records(late.market) == records(whole.market)
    assert {type(each) for part in late.parts[1:] for each in part.updates} == {hudex.Trade}


async def test_a_reader_is_dropped_at_once_when_too_much_waits(inside, monkeypatch):
    monkeypatch.setattr(outbox, "MOST_UNREAD_BYTES", 2**16)
    monkeypatch.setattr(outbox, "_MOST_KEPT_BYTES", 2**18)
    alfa = await inside.connect("alfa1")
    line = inside.session.line_of("alfa1")
    for _ in range(100):
        line.deliver(tuple(alfa.market.contracts.values()))
        line.flush()
    assert line.outbox._queued_bytes < 2**19
    with pytest.raises(hudex.NotConnectedError):
        await alfa.wait_until(lambda market: False, timeout=30)


@pytest.mark.skipif(sys.platform != "linux", reason="others refuse when a backlog is full")
async def test_a_name_whose_first_address_is_silent_is_reached_by_its_second(inside, monkeypatch):
    port = inside.session.port
    with ExitStack() as stack:
        silent = stack.enter_context(socket.create_server(("127.0.0.1", 0), backlog=0))
        # Once its backlog is full, it answers nobody.
        with pytest.raises(socket.timeout):  # noqa: PT012
            for _ in range(20):
                stack.enter_context(socket.create_connection(silent.getsockname(), 0.3))
        places = [silent.getsockname(), ("127.0.0.1", port)]
        found = [(socket.AF_INET, socket.SOCK_STREAM, 6, "", each) for each in places]
        monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: found)
        remote = hudex.RemoteExchange("localhost", port, fingerprint=inside.session.fingerprint)
        async with await remote.connect("public") as client:
            assert client.market.contracts


def close_as_windows_does(monkeypatch, port):
    """What asyncio's proactor loop leaves behind when an accept fails."""
    loop, (listening,) = asyncio.get_event_loop(), port._acceptor.sockets
    loop.remove_reader(listening.fileno())
    listening._sock.close()
    stop = loop._stop_serving
    monkeypatch.setattr(loop, "_stop_serving", lambda each: each.fileno() < 0 or stop(each))
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port.number))


@pytest.mark.skipif(sys.platform == "win32", reason="it imitates Windows")
async def test_a_port_that_the_system_closes_is_opened_again(inside, monkeypatch):
    alfa, port = await inside.connect("alfa1"), inside.session.server._port
    for user in ("beta1", "gamma1"):
        close_as_windows_does(monkeypatch, port)
        await until(lambda: port._acceptor.sockets and port._acceptor.sockets[0].fileno() >= 0)
        assert (await inside.connect(user)).connected
    assert (await alfa.send(hudex.Ping())).ok
    await inside.session.close()
    with pytest.raises(hudex.NotConnectedError, match="shut down"):
        await alfa.wait_until(lambda market: False, timeout=30)


@pytest.mark.skipif(sys.platform == "win32", reason="it imitates Windows")
async def test_the_sftp_port_is_opened_again_too(inside, monkeypatch, tmp_path):
    from hudex_engine.transports.sftp.server import SftpService

    sftp = SftpService(inside.session.host, inside.session.passwords, tmp_path)
    await sftp.listen("127.0.0.1", 0)
    closed = sftp._port._acceptor
    close_as_windows_does(monkeypatch, sftp._port)
    await until(lambda: sftp._port._acceptor is not closed)
    reader, writer = await asyncio.open_connection("127.0.0.1", sftp.port)
    assert (await reader.readline()).startswith(b"SSH-2.0")
    writer.close()
    await sftp.close()


async def reconnected(inside, user, meanwhile):
    """Why the client was not connected, at each of its tries."""
    password, reasons = await inside.password(user), []
    async with await inside.session.remote(0.3).connect(user, password) as client:
        client.subscribe(lambda _: reasons.append(client.disconnect_reason))
        await meanwhile()
        inside.session.line_of(user).cut()
        await until(lambda: reasons)
        await client.wait_until(lambda market: client.connected, timeout=30)
    return " ".join(filter(None, reasons))


async def test_anothers_wrong_passwords_only_delay_a_reconnection(inside):
    async def guess():
        for _ in range(3):
            with suppress(hudex.LoginError):
                await inside.session.remote().connect("alfa1", "a guess")

    assert "Too many wrong passwords" in await reconnected(inside, "alfa1", guess)


async def test_a_login_that_comes_too_late_only_delays_a_reconnection(inside, monkeypatch):
    send = Wire.send

    async def lose_one(wire, message):
        monkeypatch.setattr(Wire, "send", send)

    async def stall():
        monkeypatch.setattr(limits, "LOGIN_SECONDS", 0.5)
        monkeypatch.setattr(Wire, "send", lose_one)

    assert "a login must come within" in await reconnected(inside, "alfa1", stall)


class Line:
    """A transport that is no WebSocket."""

    address = "a test"

    def __init__(self, sessions):
        self.session, self.market, self.answers = sessions.begin(self), hudex.Market(), {}
        self.deliver, self.answer = self.market._apply_all, self.answers.__setitem__

    def flush(self):
        pass

    def cut(self, *why):
        self._closing = asyncio.ensure_future(self.session.close())

    end = cut

    async def answers_ping(self, seconds):
        return True


async def test_another_transport_shares_the_logins_and_the_limits(inside):
    sessions, password = inside.session._sessions, await inside.password("alfa1")
    line = Line(sessions)
    await line.session.log_in(Credentials("alfa1", password, "mine"))
    with pytest.raises(hudex.LoginError, match="already logged in"):
        await inside.connect("alfa1")
    for number in range(1, limits.MOST_UNANSWERED + 2):
        line.session.count_message()
        line.session.request(number, order("buy", 1, "70") if number == 1 else hudex.Ping())
    await until(lambda: len(line.answers) == number)
    assert [each for each, reply in line.answers.items() if not reply.ok] == [number]
    assert [each.price for each in line.market.bids(AUG)] == [Decimal(70)]
    await line.session.close()
    assert not (await inside.connect("alfa1")).market.bids(AUG)


async def test_a_second_try_is_not_refused_because_of_its_own_first(inside, monkeypatch):
    async def accept(*_):
        pass

    sessions = inside.session._sessions
    monkeypatch.setattr(sessions.passwords, "check", accept)
    first, second = Line(sessions), Line(sessions)
    await asyncio.gather(
        *(e.session.log_in(Credentials("alfa1", "", "a")) for e in (first, second))
    )
    assert first.session.ended.is_set()
    assert sessions.by_user == {"alfa1": second.session}
    await second.session.close()


@pytest.mark.parametrize(
    ("own", "asked"),
    [
        ("Room-4", "room-4"),
        ("Éva-PC", "éva-pc.local"),
        ("pc_7.school.test", "pc_7.local"),
        ("..", "::1"),
    ],
)
async def test_a_new_certificate_names_the_host(tmp_path, monkeypatch, own, asked):
    monkeypatch.setattr(socket, "gethostname", lambda: own)
    async with await hudex.LocalExchange.create(at=at(MONDAY)) as exchange:
        session = await Session.start(exchange, tmp_path, Listening(port=0))
        context = ssl.create_default_context(cafile=tmp_path / "server.pem")
        context.verify_flags |= ssl.VERIFY_X509_STRICT

        async def greet(name):
            place = "127.0.0.1", session.port
            _, writer = await asyncio.open_connection(*place, ssl=context, server_hostname=name)
            writer.close()

        for name in (asked, "localhost", *own_addresses()):
            await greet(name)
        with pytest.raises(ssl.SSLCertVerificationError):
            await greet("another")
        await session.close()


def test_a_stored_certificate_outlives_a_change_of_name(tmp_path, monkeypatch):
    first = own_certificate(tmp_path, "127.0.0.1")
    monkeypatch.setattr(socket, "gethostname", lambda: "renamed")
    assert own_certificate(tmp_path, "0.0.0.0").fingerprint == first.fingerprint


@pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("hostname"), reason="needs hostname"
)
def test_the_hosts_addresses_are_those_that_the_system_lists():
    listed = subprocess.run(["hostname", "-I"], capture_output=True, text=True, check=True).stdout
    assert set(own_addresses()) == {each for each in listed.split() if "." in each}
