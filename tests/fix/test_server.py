"""The gateway as a server: logins, limits, and a crash."""

import asyncio
import random
import re
import socket
import time
from collections import Counter

import pytest

from hudex_desktop import client as hudex
from hudex_engine.transports import limits
from hudex_engine.transports.fix import dictionary, outbox
from tests.fix.definitions import play
from tests.fix.plain import SOH, Member
from tests.fix.test_session import FOLDER, NAMES
from tests.support import AUG, order, shared, until
from tests.support import hudex as run_hudex


class Served:
    """Fits a definition to a real user. A later Logon resets, as the definitions assume."""

    now = staticmethod(time.time)

    def __init__(self, server, user, password):
        self._server, self._user, self._password = server, user, password
        self._logons = 0

    def adapt(self, text, is_sent=True):
        if f"{SOH}35=A{SOH}" in text:
            text += f"553={self._user}{SOH}554={self._password}{SOH}" * is_sent
            self._logons += is_sent
            text += f"141=Y{SOH}" * (self._logons > 1 and "141=" not in text)
        return text.replace("=TW44", f"={self._user}").replace("=ISLD", "=HUDEX")

    async def connect(self):
        member = await Member("", "").connect(self._server.fix_port)

        class Line:
            read = staticmethod(member.frame)

            async def write(self, data):
                member.writer.write(data)

            async def close(self):
                member.cut()

        return Line()


@pytest.mark.slow
async def test_the_definitions_that_need_no_echo_pass_against_a_server(server):
    texts = [shared(f"{FOLDER}/{each}").read_text() for each in NAMES or ["absent"]]
    plain = [each for each in texts if not re.search(rf"(?m)^E.*{SOH}35=[Dd]{SOH}", each)]
    operator = await server.connect("operator")
    acceptors = []
    for number in range(len(plain)):
        user = hudex.User(f"user{number}", "ALFA", short_code=f"U{number}")
        await operator.send(hudex.SaveUser(user=user))
        acceptors.append(Served(server, user.name, await server.password(user.name)))
    await asyncio.gather(*map(play, plain, acceptors))
    assert len(plain) > 30


async def test_after_kill_9_under_load_a_resend_gives_every_execution_once(server):
    users = {"alfa1": 1, "beta1": 2}
    members = [Member(each, await server.password(each)) for each in users]
    sent = {each: {} for each in users}
    operator = await server.connect("operator")
    await operator.send(hudex.SetThreshold(key="orders.messages_per_second", value=10_000))

    async def trade(member):
        async def listen():
            while await member.read():
                pass

        listening = asyncio.ensure_future(listen())
        while not listening.done():
            number = member.next_out
            fields = f"11=o{number}|55={AUG}|54={users[member.user]}|38={random.randint(1, 3)}"
            sent[member.user][number] = f"{fields}|40=2|44=70|60=<TIME>"
            member.send("D", sent[member.user][number])
            await asyncio.sleep(0.002)

    async def recover(member):
        await member.log_on(server.fix_port)
        member.send("2", "7=1|16=0")
        member.send("1", "112=whole")
        while (message := await member.read()).get(112) != "whole":
            for number in range(int(message[7]), member.next_out - 1) if message[35] == "2" else ():
                fields = sent[member.user].get(number)
                again = ("D", fields) if fields else ("4", f"123=Y|36={number + 1}")
                member.send(again[0], f"43=Y|122=20200101-00:00:00|{again[1]}", number=number)

    for each in members:
        await each.log_on(server.fix_port)
    for _ in range(3):
        load, heard = asyncio.gather(*map(trade, members)), len(members[0].heard)
        await until(lambda heard=heard: len(members[0].heard) > heard + 200)
        server.stop(kill=True)
        await load
        server.start()
        await asyncio.gather(*map(recover, members))
    operator = await server.connect("operator")
    for member, firm in zip(members, ("ALFA", "BETA")):
        before = {each[34]: each[17] for each in member.heard if each[35] == "8"}
        await member.rest()
        reports = [each for each in await member.ask("2", "7=1|16=0") if each[35] == "8"]
        assert before.items() <= {each[34]: each[17] for each in reports}.items()
        assert max(Counter(each[17] for each in reports).values()) == 1
        entered = [each[11] for each in reports if each[150] == "0"]
        assert entered == [f"o{number}" for number in sent[member.user]]
        fills, after = [], 0
        while more := (await operator.send(hudex.DescribeFills(member=firm, after=after))).fills:
            fills, after = [*fills, *more], more[-1].trade
        assert [each.of(527, 32) for each in reports if each[150] == "F"] == [
            (str(each.trade), str(each.quantity)) for each in fills
        ]
        assert len(fills) > 100
    for each in members:
        each.cut()


async def test_no_report_leaves_before_its_event_is_stored(venue, monkeypatch):
    alfa = await venue.member()

    def full_disk(*_):
        raise hudex.JournalError("The disk is full.")

    monkeypatch.setattr(venue.exchange._host._journal, "append", full_disk)
    alfa.send("D", f"11=a|55={AUG}|54=1|38=1|40=2|44=70|60=<TIME>")
    assert await alfa.read() is None


async def test_a_user_has_one_login_over_both_protocols(venue):
    alfa = await venue.member()
    with pytest.raises(hudex.LoginError, match="already logged in"):
        await venue.session.remote().connect("alfa1", alfa.password)
    assert await Member("alfa1", alfa.password).log_on(venue.port, "141=Y") is None
    assert await alfa.rest() == []
    assert (
        await Member("beta1", await venue.session.issue_password("beta1")).log_on(venue.port)
        is None
    )


async def test_a_refused_logon_uses_up_no_number_and_shows_no_password(venue):
    password = await venue.session.issue_password("alfa1")
    assert await Member("alfa1", "wrong-secret").log_on(venue.port) is None
    for user in ("alfa1", "nobody", "public"):
        told = await Member(user, "wrong-secret").log_on(venue.port, "141=Y")
        assert told.of(35, 58) == ("5", "The account name or the password is wrong.")
    operator = Member("operator", await venue.session.issue_password("operator"))
    assert "cannot log in this way" in (await operator.log_on(venue.port, "141=Y"))[58]
    alfa = Member("alfa1", password)
    assert (await alfa.log_on(venue.port)).of(35, 34) == ("A", "1")
    shown = "".join(each.line + repr(each.frame) for each in venue.session.fix.log.entries)
    assert ("Password=***" in shown, password in shown, "wrong-secret" in shown) == (
        True,
        False,
        False,
    )
    alfa.cut()


async def test_a_deregistered_user_is_logged_out(venue):
    alfa = await venue.member()
    user = hudex.User("alfa1", "ALFA", short_code="A", registered=False)
    await venue.operator.send(hudex.SaveUser(user=user))
    assert "deregistered" in (await alfa.read("5"))[58]
    assert await alfa.read() is None


async def test_garbage_idle_sockets_and_long_messages_harm_nobody_else(venue, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CONNECTIONS", 5)
    idle = [await Member("", "").connect(venue.port) for _ in range(8)]
    alfa, noisy, wordy = [await venue.member(each) for each in ("alfa1", "alfa2", "gamma1")]
    idle[-1].writer.write(b"GET / HTTP/1.1\r\n\r\n")
    noisy.writer.write(b"8=FIX nonsense\x01\x01" * 200)
    wordy.send("0", "112=" + "x" * 20_000)
    assert "no FIX message" in (await noisy.read("5"))[58]
    assert "at most 16384 bytes" in (await wordy.read("5"))[58]
    assert [await each.read() for each in (idle[0], idle[-1])] == [None, None]
    assert (await alfa.order("a", 1, 1, "70"))[0][150] == "0"
    for each in idle:
        each.cut()


async def test_a_slow_reader_is_dropped_and_loses_nothing(venue, monkeypatch):
    monkeypatch.setattr(outbox, "MOST_UNREAD_BYTES", 100_000)
    slow = await venue.member()
    await slow.order("a", 2, 1000, "70", "111=1")
    for end in (slow.writer, venue.session.line_of("alfa1")._writer):
        for option in (socket.SO_RCVBUF, socket.SO_SNDBUF):
            end.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, option, 4096)
    slow.writer.transport.pause_reading()
    assert len((await venue.beta.send(order("buy", 1000, "70"))).fills) == 1000
    await until(lambda: "alfa1" not in venue.session.users)
    assert "it reads too slowly" in venue.notes()
    slow.cut()
    monkeypatch.undo()
    await slow.log_on(venue.port)
    assert sum(each.get(150) == "F" for each in await slow.ask("2", "7=1|16=0")) == 1000


async def test_past_the_rate_messages_wait_and_none_is_lost(venue):
    alfa, count = await venue.member(), limits.REQUESTS_A_SECOND + 200
    for number in range(count):
        alfa.send("1", f"112={number}")
    assert [each[112] for each in await alfa.rest()] == [str(each) for each in range(count)]


async def test_any_well_framed_message_gets_an_answer_and_stops_nothing(venue):
    chance, alfa = random.Random(1), await venue.member()
    values = {
        "STRING": [AUG, "a", "b", "1", "é" * 70, "[N/A]", "SESSION", "²", "\t"],
        "UTCTIMESTAMP": ["<TIME>", "99991231-23:59:60", "00010101-00:00:00"],
        "LOCALMKTDATE": ["20210719", "99991231", "00010101"],
        "BOOLEAN": "YN",
    }
    numbers = ["0", "1", "2", "70", "9" * 18]

    def fields(layout, share):
        for place, (field, is_required, entries) in enumerate(layout.values()):
            if is_required or not place or chance.random() < share or field.tag in (55, 44, 38):
                choices = [*field.values] or values.get(field.type, numbers)
                yield f"{field.tag}={1 if entries else chance.choice(choices)}"
                yield from fields(entries or {}, 0.7)

    kinds = [each for each in dictionary.BODIES if each not in dictionary.ADMIN_TYPES]
    for _ in range(900):
        kind = chance.choice([*kinds, *"DDDDDGGGFF"])
        body = [e for e in fields(dictionary.BODIES[kind], 0.12) if not e.startswith("354=")]
        alfa.send(kind, "|".join(body))
    await alfa.rest()
    assert {*"389jrfy", "AQ", "AO"} <= {each[35] for each in alfa.heard}
    assert (await venue.beta.send(hudex.Ping())).ok


async def test_the_log_file_decodes_each_message_and_says_why_one_was_rejected(server):
    alfa = Member("alfa1", await server.password("alfa1"))
    await alfa.log_on(server.fix_port)
    await alfa.order("a", 9, 1, "70")
    await alfa.log_out()
    log = (server.folder / "fix.log").read_text()
    assert "alfa1 in NewOrderSingle MsgSeqNum=2 ClOrdID=a Side=9 OrderQty=1 OrdType=LIMIT" in log
    assert "alfa1 note Value is incorrect (out of range) for this tag: Side (54)" in log
    assert alfa.password not in log


def test_plain_fix_is_for_this_computer_only(tmp_path):
    arguments = "--host", "0.0.0.0", "--fix-port", 0, "--fix-plain", "--no-simulation"
    done = run_hudex("serve", "--data-dir", tmp_path, "--port", 0, *arguments, text=True)
    assert (done.returncode, "this computer only" in done.stderr) == (2, True)
