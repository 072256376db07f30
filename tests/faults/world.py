"""A server that can crash and be started again, and the users who keep coming back to it."""

import asyncio
import shutil
from contextlib import suppress
from types import SimpleNamespace

from hudex_desktop.client import LocalExchange, RemoteExchange
from hudex_engine.errors import LoginError, NotConnectedError
from hudex_engine.transports.fix.log import MessageLog
from hudex_engine.transports.fix.server import FixServer
from hudex_engine.transports.sessions import Sessions
from hudex_engine.transports.websocket.server import Server
from tests.faults import checks
from tests.faults.dealer import USERS, password_of
from tests.faults.disk import CRASHES, Disk
from tests.faults.fix_users import FixUser
from tests.faults.history import History
from tests.faults.network import Network, OrderedSet
from tests.faults.procedures import check_docket
from tests.faults.wiretap import Wiretap

_NO_CERTIFICATE = SimpleNamespace(fingerprint="", context=None)
_CRASHES_AGAIN = 0.15


class World:
    def __init__(self, loop, random, folder):
        self.loop, self._random = loop, random
        self.history = History(loop)
        self.tap = Wiretap(loop, self.history)
        self.network = Network(loop, random, self.tap.to_server, self.tap.to_client)
        self.disk = Disk(folder / "exchange.hudex", random, self.history, self.crash)
        self.exchange = self.sessions = self.server = self.fix = None
        self.clients = {}
        self.is_up = self._must_end = False

    async def found(self, setting):
        self._has_fix = setting.has_fix
        if setting.released_file:
            shutil.copy(setting.released_file, self.disk.path)
            self.history.is_inherited = True
            self.exchange = await LocalExchange.open(self.disk.path)
        else:
            rules = self.disk.path.with_name("rules.toml")
            rules.write_text(setting.rules, "utf-8")
            self.exchange = await LocalExchange.create(
                self.disk.path,
                rules=rules,
                at=setting.start,
                seed=setting.simulation_seed,
                speed=self._random.choice([0, 1]),
            )
        self.history.follow(self.exchange._host._journal._database)
        for user in USERS[:-1]:
            await self.exchange._passwords.set(user, password_of(user))
        await self._listen()
        self.loop.start(self._keep_serving())
        for user in USERS:
            self.loop.start(self._keep_coming(user))

    async def add_fix_user(self, user):
        await self.exchange._passwords.set(user.name, password_of(user.name))
        self.tap.fix_users[user.name] = added = FixUser(self, user)
        self.history.listeners.append(added.expect)
        self.loop.start(added.keep_coming())

    def crash(self):
        self.loop.note("the server crashes")
        self.disk.freeze()
        self.network.close()
        # When the whole computer dies, nobody is told.
        is_told = self._random.random() < 0.8
        for line in self.network.lines:
            line.cut(line.server, *[line.client] * is_told)
        self.shut_down()

    def shut_down(self):
        self.is_up, self._must_end = False, True

    async def send(self, user, command):
        """None if the user is not connected, or never hears."""
        with suppress(NotConnectedError):
            if user in self.clients:
                return await self.clients[user].send(command)
        return None

    def admitted(self):
        users, is_locked = self.history.state.users, self.history.state.procedures.is_locked
        known = [e for e in USERS if e == "public" or (e in users and users[e].user.registered)]
        return [each for each in known if not is_locked(each)]

    def unrest(self):
        """Why the exchange and its users are not at rest, or "" if they are."""
        if not self.is_up or self.disk.has_failed:
            return "the server is down"
        if self.loop.jobs or self.exchange._host.gateway.exchange.ledger.changes.events:
            return "a commit is under way"
        for user in self.admitted():
            if user not in self.clients or not self.clients[user].connected:
                return f"{user} is not connected"
            if not any(each.user == user for each in self.network.open_lines()):
                return f"{user} believes in a dead line"
        for name, each in self.tap.fix_users.items():
            if not each.is_level(self.fix._office._accounts.get(name)):
                return f"{name}'s FIX session has a gap"
        for line in self.network.lines:
            if not line.quiet:
                return f"{line.user}'s line is busy"
        if any(each.outbox._pending or each.outbox._queue for each in self.server.connections):
            return "updates are waiting"
        return ""

    def check(self):
        stored, live = self.history.ledger, self.exchange._host.gateway.exchange.ledger
        checks.check_books(live)
        checks.check_sums(live.state)
        check_docket(live.state)
        present = [each for each in self.admitted() if each != "public"]
        with self.history.showing(live.state.now):
            checks.stored_exactly(live.state, stored.state, "the running state")
            checks.check_views(stored, {user: self.clients[user].market for user in present})
        for each in self.tap.fix_users.values():
            each.check()
        logged_in = [e for e in USERS if e in live.state.users and live.state.users[e].logged_in]
        assert set(present) <= set(logged_in), f"{present} are connected, {logged_in} logged in"

    async def _listen(self):
        host = self.exchange._host
        self.tap.services = tuple(host.services)
        self.sessions = Sessions(host, self.exchange._passwords)
        self.server = Server(self.sessions, _NO_CERTIFICATE)
        self.server.connections, self.sessions._public.readers = OrderedSet(), OrderedSet()
        await self.sessions.open()
        await self.server.listen("", 0)
        if self._has_fix:
            self.fix = FixServer(self.sessions, None, MessageLog())
            await self.fix.listen("", 0)
        self.is_up = not self._must_end

    async def _keep_serving(self):
        while True:
            while not (self._must_end or self.sessions.stopped.done()):
                await asyncio.sleep(0.23)
            assert self._must_end or self.disk.has_failed, self.sessions.stopped.result()
            self.is_up = False
            if self.fix:
                await self.fix.close()
            await self.server.close()
            await self.sessions.close()
            await self.exchange.close()
            await self.network.wait_closed()
            await self.loop.until(lambda: not self.loop.jobs, "the old server's threads")
            await asyncio.sleep(self._random.choice([0, 0.1, 1, 1, 11]))
            self._must_end = False
            self.disk.thaw()
            self.loop.note("the server starts")
            self.exchange = await LocalExchange.open(self.disk.path)
            await self._listen()
            if self._random.random() < _CRASHES_AGAIN:
                self.disk.plan = self._random.choice(CRASHES)

    async def _keep_coming(self, user):
        random = self._random
        while True:
            client = self.clients.get(user)
            if user in self.admitted() and not (client and _is_alive(client)):
                remote = RemoteExchange(
                    user, keep_alive=random.choice([4, 8]), reconnect_interval=random.choice([1, 3])
                )
                try:
                    self.clients[user] = await remote.connect(
                        user, password_of(user), cancel_on_disconnect=random.random() < 0.3
                    )
                except NotConnectedError:
                    pass
                except LoginError as error:
                    if "password" in str(error):
                        raise AssertionError(f"lost: {user}'s password") from error
            await asyncio.sleep(0.7)


def _is_alive(client):
    return client.connected or client.next_try is not None
