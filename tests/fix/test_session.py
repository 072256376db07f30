"""The session layer alone, with an application that echoes and a clock that the test moves."""

from collections import deque

import pytest

from hudex_engine.transports.fix import dictionary, wire
from hudex_engine.transports.fix.mailbox import HangUp, Mailbox, Posted, Resend, Reset
from hudex_engine.transports.fix.messages import Message
from hudex_engine.transports.fix.session import LogonError, Session, check_logon
from tests.fix.definitions import play
from tests.fix.plain import SOH
from tests.support import CHECKOUT, shared

FOLDER = "data/fix/definitions"
NAMES = sorted(each.name for each in (CHECKOUT.parent / "shared" / FOLDER).glob("*.def"))


class Echo:
    def __init__(self, mailbox):
        self._mailbox, self._seen = mailbox, set()

    def receive(self, message):
        if message.type not in "Dd":
            facts = {"RefSeqNum": message.number, "RefMsgType": message.type}
            self._mailbox.send("j", **facts, BusinessRejectReason=3)
        elif not (message.texts.get(97) == "Y" and message.texts[11] in self._seen):
            self._seen.add(message.texts.get(11))
            kept = (e for e in message.pairs if e[0] == 97 or e[0] not in {*dictionary.HEADER, 10})
            self._mailbox.post(message.type, "".join(f"{t}={v}{SOH}" for t, v in kept).encode())

    def resent(self):
        pass


class Acceptor:
    """As the definitions assume, each connection starts at 1."""

    def __init__(self):
        self.seconds, self.session = 1_800_000_000.0, None

    def now(self):
        return self.seconds

    def adapt(self, text, is_sent=True):
        return text

    async def connect(self):
        return Line(self)


class Line:
    def __init__(self, acceptor):
        self._acceptor, self._framer, self._session = acceptor, wire.Framer(), None
        self._mailbox = Mailbox("ISLD", "TW44", lambda _: None, acceptor.now)
        self._kept, self._frames = {}, deque()

    async def write(self, data):
        for frame in self._framer.feed(data):
            try:
                message = Message(wire.parse(frame))
                self._session = self._session or self._admit(message)
                self._session.receive(message)
            except (wire.GarbledError, LogonError):
                if not self._session:
                    self._frames.append(None)
            self._post()

    async def read(self):
        for _ in range(1000):
            if self._frames:
                return self._frames.popleft()
            self._acceptor.seconds += 0.1
            self._session.tick()
            self._post()
        raise TimeoutError

    async def close(self):
        if self._session:
            self._session.hang_up()

    def _admit(self, message):
        acceptor = self._acceptor
        check_logon(message, "ISLD", acceptor.now())
        if message.texts[49] != "TW44" or (acceptor.session and not acceptor.session.is_over):
            raise LogonError
        acceptor.session = Session(self._mailbox, Echo(self._mailbox), self._take, lambda _: None)
        return acceptor.session

    def _post(self):
        while self._mailbox.waiting:
            item, reader = self._mailbox.waiting.pop(0)
            reader(item)

    def _take(self, item):
        if type(item) is Posted:
            self._frames.append(item.frame)
            self._kept.update({item.number: item.frame} if item.is_kept else {})
        elif type(item) is Resend:
            kept = (each for each in self._kept.items() if item.first <= each[0] <= item.last)
            self._frames += self._mailbox.resent(item.first, item.last, kept)
        elif type(item) is Reset:
            self._kept.clear()
        elif type(item) is HangUp:
            self._frames.append(None)


@pytest.mark.parametrize("name", NAMES or ["absent"])
async def test_a_definition_of_quickfixs_suite(name):
    await play(shared(f"{FOLDER}/{name}").read_text(), Acceptor())


ORDER = "11=a|40=2|54=1|55=X|60=<TIME>"
# What is sent after a Logon, and what must come back. Each line is a type, a number and fields.
OURS = {
    "an empty value": "I 0 2 112=; E 3 2 45=2|371=112|372=0|373=4; I 1 3 112=x; E 0 3 112=x",
    "a repeated tag": f"I D 2 {ORDER}|40=1; E 3 2 45=2|371=40|372=D|373=13",
    "an undefined tag": "I 0 2 5000=x; E 3 2 45=2|371=5000|372=0|373=0",
    "a tag that we lack": f"I D 2 {ORDER}|110=1; E 3 2 45=2|371=110|372=D|373=2",
    "a missing tag": "I 1 2; E 3 2 45=2|371=112|372=1|373=1",
    "a wrong format": f"I D 2 {ORDER}|44=1e3; E 3 2 45=2|371=44|372=D|373=6",
    "a wrong value": f"I D 2 {ORDER}|59=9; E 3 2 45=2|371=59|372=D|373=5",
    "a wrong count": f"I D 2 {ORDER}|453=2|448=a; E 3 2 45=2|371=453|372=D|373=16",
    "a group out of order": f"I D 2 {ORDER}|453=1|452=3|448=a; E 3 2 45=2|371=452|372=D|373=15",
    "data with a delimiter": "I 5 2 354=3|355=a|b; E 5 2; e",
    "a reset backwards": "I 0 2; I 4 0 36=1; E 3 2 45=0|372=4|373=5; I 1 3 112=x; E 0 3 112=x",
    "a gap fill repeated": "I 4 1 43=Y|122=<TIME>|123=Y|36=9; I 1 2 112=x; E 0 2 112=x",
    "a gap fill too low": "I 4 1 123=Y|36=9; E 5 2; e",
    "a repeat that is new": f"I D 2 43=Y|122=<TIME-5>|{ORDER}; E D 2 {ORDER}",
    "a repeat that is not": f"I 0 2; I D 2 43=Y|122=<TIME>|{ORDER}; I 1 3 112=x; E 0 2 112=x",
    "a gap": f"I D 3 {ORDER}; E 2 2 7=2|16=0; I 4 2 123=Y|36=3; E D 3 {ORDER}",
    "a resend": f"I D 2 {ORDER}; E D 2 {ORDER}; I 2 3 7=1|16=0; E 4 1 43=Y|123=Y|36=2;"
    f" E D 2 43=Y|{ORDER}",
    "a resend of the future": "I 2 2 7=9|16=0; E 3 2 45=2|371=7|372=2|373=5",
    "a reset": "I 0 2; I A 1 98=0|108=30|141=Y; E A 1 98=0|108=30|141=Y; I 1 2 112=x; E 0 2 112=x",
    "a second logon": "I A 2 98=0|108=30; E 5 2; e",
    "silence": "E 0 2; E 1 3 112=TEST; e",
}


def definition(steps):
    rows = ["iCONNECT"]
    for step in f"I A 1 98=0|108=30; E A 1 98=0|108=30; {steps}".split("; "):
        if step == "e":
            rows.append("eDISCONNECT")
            continue
        action, kind, number, *fields = step.split()
        ends = "49=TW44|56=ISLD" if action == "I" else "49=ISLD|56=TW44"
        rows.append(f"{action}8=FIX.4.4|35={kind}|34={number}|{ends}|52=<TIME>|")
        rows[-1] += "".join(f"{each}|" for each in fields)
    return "\n".join(rows).replace("|", SOH)


@pytest.mark.parametrize("name", OURS)
async def test_the_standards_answer_to(name):
    await play(definition(OURS[name]), Acceptor())


@pytest.mark.parametrize("seconds", ["+121", "-121"])
async def test_a_clock_that_is_off_is_rejected_and_logged_out(seconds):
    text = definition("I 0 2; E 3 2 45=2|372=0|373=10; E 5 3; e").split("\n")
    text[3] = text[3].replace("<TIME>", f"<TIME{seconds}>")
    await play("\n".join(text), Acceptor())
