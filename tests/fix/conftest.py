import pytest

from hudex_desktop import client as hudex
from hudex_desktop.hosting.session import Listening, Session
from tests.fix.plain import Member
from tests.server.process import serving
from tests.support import MONDAY, at


class Venue:
    """A stored exchange in this process, with FIX on loopback."""

    def __init__(self, folder, seed=None):
        self._folder, self._seed, self._members = folder, seed, []

    async def start(self, fix_port=0):
        path = self._folder / "a.hudex"
        create = hudex.LocalExchange.create
        self.exchange = await (
            hudex.LocalExchange.open(path)
            if path.exists()
            else create(path, at=at(MONDAY), seed=self._seed)
        )
        where = Listening(port=0, fix_port=fix_port, fix_plain=True)
        self.session = await Session.start(self.exchange, self._folder, where)
        self.port = self.session.fix and self.session.fix.port
        self.operator = await self.exchange.connect("operator")
        self.beta = await self.exchange.connect("beta1")
        return self

    async def stop(self):
        while self._members:
            self._members.pop().cut()
        await self.session.close()
        await self.exchange.close()

    async def member(self, user="alfa1", more="", **options):
        member = Member(user, await self.session.issue_password(user))
        self._members.append(member)
        assert (await member.log_on(self.port, more, **options))[35] == "A"
        return member

    async def back_office(self, **options):
        await self.operator.send(hudex.SaveUser(user=hudex.User("books", "ALFA", "back_office")))
        return await self.member("books", **options)

    def notes(self):
        return [each.note for each in self.session.fix.log.entries if each.note]


@pytest.fixture
async def venue(tmp_path, caplog):
    running = await Venue(tmp_path).start()
    yield running
    await running.stop()
    assert [each for each in caplog.get_records("call") if each.exc_info] == []


@pytest.fixture
async def server(tmp_path):
    arguments = "--fix-port", 0, "--fix-plain", "--fix-log", tmp_path / "fix.log"
    async with serving(tmp_path, arguments=arguments) as running:
        yield running
