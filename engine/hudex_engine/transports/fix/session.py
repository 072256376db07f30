"""The FIX session layer: a state machine without I/O, for any application."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from hudex_engine.transports.fix import messages, wire
from hudex_engine.transports.fix.dictionary import ADMIN_TYPES
from hudex_engine.transports.fix.mailbox import HangUp, Item, Mailbox, Resend
from hudex_engine.transports.fix.messages import Message, RejectError
from hudex_engine.wording import cause_of, sentence

MOST_SKEW_SECONDS = 120
LONGEST_HEARTBEAT_SECONDS = 3600
_LOGOUT_SECONDS = 2
# A ResendRequest asks for all that follows, so those that are not held come again.
_MOST_HELD = 1_000
_ASK_AGAIN_SECONDS = 10


class Application(Protocol):
    def receive(self, message: Message) -> None:
        """Each checked application message, once and in order."""

    def resent(self) -> None:
        """The other side has missed messages, and some kinds are not sent again."""


class LogonError(Exception):
    """The line is closed without a word, since a Logout would use up the real user's number."""


def check_logon(message: Message, us: str, now: float) -> None:
    """A connection's first message, before its sender is known. Raises LogonError."""
    if message.type != "A":
        raise LogonError(sentence("the first message must be a Logon"))
    try:
        message.check()
        _check_time(message, now)
    except RejectError as error:
        raise LogonError(cause_of(error)) from None
    if (message.texts[8], message.texts[56]) != (wire.VERSION, us):
        raise LogonError(
            sentence(
                "BeginString (8) must be {version}, and TargetCompID (56) {name}",
                version=wire.VERSION,
                name=us,
            )
        )


class Session:
    """One connection's stay, from a Logon that has passed `check_logon`.

    All that it says goes through the mailbox to `reader`. `complain` hears why it refused anything.
    """

    def __init__(
        self,
        mailbox: Mailbox,
        application: Application,
        reader: Callable[[Item], None],
        complain: Callable[[str], None],
    ) -> None:
        self._mailbox, self._application, self._complain = mailbox, application, complain
        self._reader = mailbox.reader = reader
        self.heartbeat_seconds = 0
        self._heard_at = mailbox.clock()
        # When each was sent, while it waits for its answer.
        self._tested_at: float | None = None
        self._logged_out_at: float | None = None
        self.is_over = False
        # Those that came early. None stands for one that has been acted on already.
        self._held: dict[int, Message | None] = {}
        self._asked_until, self._asked_at = 0, 0.0

    @property
    def is_silent(self) -> bool:
        """It has missed a heartbeat, and not yet answered our TestRequest."""
        return self._tested_at is not None

    def hear(self) -> None:
        """The other side is alive, although its messages may be made to wait."""
        self._heard_at, self._tested_at = self._mailbox.clock(), None

    @property
    def _is_overdue(self) -> bool:
        patience = max(1.2 * self.heartbeat_seconds, self.heartbeat_seconds + 1)
        return self._mailbox.clock() - max(self._heard_at, self._tested_at or 0) >= patience

    def receive(self, message: Message) -> None:
        mailbox = self._mailbox
        if self.is_over:
            return
        self.hear()
        if self._logged_out_at is not None:
            if message.type == "5":
                self._count(message)
                self.hang_up()
        elif message.texts[8] != wire.VERSION:
            self._count(message)
            self._refuse(sentence("BeginString (8) must be {version}", version=wire.VERSION))
        elif message.number is None:
            self._refuse(sentence("MsgSeqNum (34) is missing or is no number"))
        else:
            try:
                self._check_sender(message)
                self._sequence(message, message.number)
            except RejectError as error:
                self._reject(message, error)
        while mailbox.next_in in self._held and self._is_live:
            if held := self._held.pop(mailbox.next_in):
                self._take(held)
            else:
                mailbox.expect(mailbox.next_in + 1)

    def tick(self) -> None:
        """Call it several times a second."""
        now = self._mailbox.clock()
        if self._logged_out_at is not None:
            if now - self._logged_out_at >= _LOGOUT_SECONDS:
                self.hang_up()
        elif self.is_over:
            return
        elif self._tested_at is not None:
            if self._is_overdue:
                self._complain(sentence("a TestRequest got no answer"))
                self.hang_up()
        elif self._is_overdue:
            self._tested_at = now
            self._mailbox.send("1", TestReqID="TEST")
        elif now - self._mailbox.posted_at >= self.heartbeat_seconds:
            self._mailbox.send("0")

    def log_out(self, text: str = "") -> None:
        """The line closes on the other side's Logout, or soon without it."""
        if self._is_live:
            self._mailbox.send("5", Text=text)
            self._logged_out_at, self._mailbox.reader = self._mailbox.clock(), None

    def hang_up(self) -> None:
        if not self.is_over:
            self.is_over, self._mailbox.reader = True, self._reader
            self._mailbox.add(HangUp())
            self._mailbox.reader = None

    @property
    def _is_live(self) -> bool:
        return not self.is_over and self._logged_out_at is None

    def _check_sender(self, message: Message) -> None:
        """A field that is missing or unreadable is left to the dictionary's check."""
        mailbox = self._mailbox
        for tag, right in ((49, mailbox.them), (56, mailbox.us)):
            if (message.texts.get(tag) or right) != right:
                detail = sentence("{tag} must be {value}", tag=messages.tag_name(tag), value=right)
                raise RejectError("9", detail=detail)
        _check_time(message, mailbox.clock())

    def _sequence(self, message: Message, number: int) -> None:
        mailbox, kind = self._mailbox, message.type
        if kind == "A":
            self._log_on(message, number)
        elif kind == "5":
            self._count(message)
            self.log_out()
            self.hang_up()
        elif kind == "4" and message.texts.get(123) != "Y":
            message.check()
            self._move_to(message.fields["NewSeqNo"], mailbox.next_in)
        elif number == mailbox.next_in:
            self._take(message)
        elif number < mailbox.next_in and message.texts.get(43) == "Y":
            _check_repeat(message)
        elif kind == "2":
            # At once, or two sides that both have a gap would wait for each other.
            message.check()
            self._resend(message)
            self._hold(number, None)
        elif number < mailbox.next_in:
            self._refuse_low(number)
        else:
            self._hold(number, message)

    def _log_on(self, message: Message, number: int) -> None:
        message.fields.clear()
        message.check()
        mailbox, seconds = self._mailbox, message.fields["HeartBtInt"]
        resets = message.fields.get("ResetSeqNumFlag") or None
        if not 1 <= seconds <= LONGEST_HEARTBEAT_SECONDS:
            self._refuse(
                sentence(
                    "HeartBtInt (108) must be from 1 to {most}", most=LONGEST_HEARTBEAT_SECONDS
                )
            )
        elif resets and number != 1:
            self._refuse(sentence("a Logon that resets must have MsgSeqNum (34) 1"))
        elif self.heartbeat_seconds and not resets:
            self._count(message)
            self._refuse(sentence("it has logged in already"))
        elif number < mailbox.next_in and not resets:
            self._refuse_low(number)
        else:
            if resets:
                mailbox.reset()
                self._held, self._asked_until = {}, 0
            self.heartbeat_seconds = seconds
            mailbox.send("A", EncryptMethod=0, HeartBtInt=seconds, ResetSeqNumFlag=resets)
            self._count(message)
            self._hold(number, None)

    def _take(self, message: Message) -> None:
        mailbox, kind, fields = self._mailbox, message.type, message.fields
        try:
            message.check()
            if fields.get("PossDupFlag") and kind not in ADMIN_TYPES:
                _check_repeat(message)
            self._count(message)
            if kind == "1":
                mailbox.send("0", TestReqID=fields["TestReqID"])
            elif kind == "2":
                self._resend(message)
            elif kind == "4":
                self._move_to(fields["NewSeqNo"], mailbox.next_in)
            elif kind == "3":
                cause = str(fields.get("Text") or fields.get("SessionRejectReason"))[:200]
                self._complain(
                    sentence(
                        "the other side rejected our message {number}: {cause}",
                        number=str(fields["RefSeqNum"]),
                        cause=cause,
                    )
                )
            elif kind not in ADMIN_TYPES:
                self._application.receive(message)
        except RejectError as error:
            self._reject(message, error)

    def _count(self, message: Message) -> None:
        if message.number == self._mailbox.next_in:
            self._mailbox.expect(self._mailbox.next_in + 1)

    def _hold(self, number: int, message: Message | None) -> None:
        mailbox, now = self._mailbox, self._mailbox.clock()
        if number < mailbox.next_in:
            return
        if len(self._held) < _MOST_HELD:
            self._held.setdefault(number, message)
        if mailbox.next_in > self._asked_until or now - self._asked_at > _ASK_AGAIN_SECONDS:
            self._asked_until, self._asked_at = number - 1, now
            mailbox.send("2", BeginSeqNo=mailbox.next_in, EndSeqNo=0)

    def _move_to(self, number: int, least: int) -> None:
        if number < least:
            detail = sentence("NewSeqNo (36) must be at least {least}", least=str(least))
            raise RejectError("5", detail=detail)
        self._mailbox.expect(number)
        self._held = {key: each for key, each in self._held.items() if key >= number}

    def _resend(self, message: Message) -> None:
        mailbox, newest = self._mailbox, self._mailbox.next_out - 1
        first = max(message.fields["BeginSeqNo"], 1)
        last = min(message.fields["EndSeqNo"] or newest, newest)
        if first > last:
            raise RejectError("5", 7)
        mailbox.add(Resend(first, last, mailbox.resets))
        self._application.resent()

    def _reject(self, message: Message, error: RejectError) -> None:
        # A reset's own number means nothing.
        if message.type != "4" or message.texts.get(123) == "Y":
            self._count(message)
        fields = {
            "RefSeqNum": message.number,
            "RefTagID": error.tag,
            "RefMsgType": message.type[:20],
            "SessionRejectReason": error.reason,
            "Text": str(error),
        }
        self._complain(cause_of(error))
        self._mailbox.post("3", message.return_route() + messages.body("3", fields))
        if error.reason in ("9", "10"):
            self.log_out(str(error))

    def _refuse_low(self, number: int) -> None:
        self._refuse(
            sentence(
                "MsgSeqNum too low, expecting {expected} but received {number}",
                expected=str(self._mailbox.next_in),
                number=str(number),
            )
        )
        self.hang_up()

    def _refuse(self, text: str) -> None:
        self._complain(text)
        self.log_out(text)


def _check_time(message: Message, now: float) -> None:
    with suppress(ValueError):
        skew = abs(wire.read_timestamp(message.texts.get(52, "")).timestamp() - now)
        if skew > MOST_SKEW_SECONDS:
            detail = sentence(
                "SendingTime (52) must be UTC, within {seconds} s", seconds=MOST_SKEW_SECONDS
            )
            raise RejectError("10", detail=detail)


def _check_repeat(message: Message) -> None:
    if 122 not in message.texts and message.type != "4":
        raise RejectError("1", 122)
    with suppress(ValueError):
        first, now = (wire.read_timestamp(message.texts.get(tag, "")) for tag in (122, 52))
        if first > now:
            detail = sentence("OrigSendingTime (122) is later than SendingTime (52)")
            raise RejectError("10", detail=detail)
