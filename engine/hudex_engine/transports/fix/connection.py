"""One FIX socket, as the line of a session."""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Coroutine
from contextlib import suppress
from functools import partial
from typing import Any

from hudex_engine.api.replies import Reply
from hudex_engine.deadline import within
from hudex_engine.errors import AlreadyLoggedInError, HudexError
from hudex_engine.gateway.feed import Updates
from hudex_engine.transports import limits
from hudex_engine.transports.fix import wire
from hudex_engine.transports.fix.application import Application
from hudex_engine.transports.fix.log import MessageLog
from hudex_engine.transports.fix.mailbox import Mailbox, Posted
from hudex_engine.transports.fix.messages import Message
from hudex_engine.transports.fix.outbox import Outbox
from hudex_engine.transports.fix.post_office import COMP_ID, Account, PostOffice
from hudex_engine.transports.fix.session import LogonError, Session, check_logon
from hudex_engine.transports.fix.visit import Visit
from hudex_engine.transports.sessions import Credentials, Sessions
from hudex_engine.wording import cause_of, sentence

_log = logging.getLogger("hudex.server")

_LONGEST_NAME = 200
_MOST_GARBLED_IN_A_ROW = 100
# Others get their turn after this many messages, however many have arrived.
_MOST_AT_A_TIME = 20
# An answer of this size counts as one more message, so that dear questions come more slowly.
_BYTES_A_MESSAGE = 2_000
_LAST_WORDS_SECONDS = 3
_ROLES = ("trader", "back_office", "vendor")


class Connection:
    account: Account
    outbox: Outbox

    def __init__(
        self,
        sessions: Sessions,
        office: PostOffice,
        log: MessageLog,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
    ) -> None:
        self._sessions, self._office, self._log = sessions, office, log
        self._reader, self._writer = reader, writer
        self.address: str = (writer.get_extra_info("peername") or ("",))[0]
        self.session = sessions.begin(self)
        # The SenderCompID, which before the Logon is only a claim.
        self.user = ""
        self.fix: Session | None = None
        self._application: Application | None = None
        self._tasks: set[asyncio.Future[None]] = set()
        self._ended_at: float | None = None
        # A fault that an acceptance test injects: the message that has just come is lost.
        self.loses_message = False

    @property
    def is_idle(self) -> bool:
        """It is open, and has sent no Logon."""
        return not (self.user or self._writer.is_closing())

    async def serve(self) -> None:
        frames = self._frames()
        try:
            fix = await self._log_on(await within(limits.LOGIN_SECONDS, frames.__anext__()))
            await self._read(fix, frames)
        except wire.TooLongError as error:
            self._note(cause_of(error), True)
            if self.fix:
                self.fix.log_out(str(error))
        except asyncio.TimeoutError:
            self._refuse(
                sentence("a login must come within {seconds} s", seconds=limits.LOGIN_SECONDS)
            )
        except (LogonError, wire.GarbledError) as error:
            self._refuse(cause_of(error))
        except (OSError, StopAsyncIteration, HudexError):
            pass
        finally:
            for each in self._tasks:
                each.cancel()
            if self.fix:
                self.fix.hang_up()
            # It waits for a commit, after which the last words have been written.
            await self.session.close()
            self._writer.close()
            with suppress(Exception):
                await within(_LAST_WORDS_SECONDS, self._writer.wait_closed())
            self.cut()

    def tick(self) -> None:
        if self.fix:
            self.fix.tick()
            if self.fix.is_over:
                self._ended_at = self._ended_at or time.monotonic()
                # A reader that has stopped would keep a closing socket open.
                if time.monotonic() - self._ended_at > _LAST_WORDS_SECONDS:
                    self.cut()

    def deliver(self, updates: Updates) -> None:
        if self._application and self.fix and not self.fix.is_over:
            self._application.follow(updates)

    def flush(self) -> None:
        pass

    def answer(self, number: int, reply: Reply) -> None:
        """Requests are answered where they are read."""

    def end(self, code: str, message: str) -> None:
        # No number can be stored for a Logout once the exchange has stopped.
        if self.fix and not self._sessions.stopped.done():
            self.fix.log_out(message)
        else:
            self.cut()

    def cut(self) -> None:
        # With Python 3.11, that is how a TLS transport shows that it is closed already.
        with suppress(AttributeError):
            self._writer.transport.abort()

    async def answers_ping(self, seconds: float) -> bool:
        """Its heartbeats tell. A TestRequest would let a stranger's Logon disturb the session."""
        fix = self.fix
        return not self._writer.is_closing() and not (fix and (fix.is_over or fix.is_silent))

    async def _frames(self) -> AsyncIterator[bytes]:
        framer = wire.Framer()
        while data := await self._reader.read(2**16):
            for frame in framer.feed(data):
                yield frame

    async def _log_on(self, frame: bytes) -> Session:
        """Raises LogonError or GarbledError."""
        message: Message | None = None
        try:
            message = Message(wire.parse(frame))
            self.user = message.texts.get(49, "")[:_LONGEST_NAME]
        finally:
            self._log.add(self.user, "in", frame)
        check_logon(message, COMP_ID, time.time())
        fields, host = message.fields, self._sessions.host
        if fields.get("Username", self.user) != self.user:
            raise LogonError(sentence("Username (553) must be the same as SenderCompID (49)"))
        password, cancels = fields.get("Password", ""), fields.get("CancelOnDisconnect", False)
        try:
            user = await self.session.log_in(Credentials(self.user, password, "", cancels, _ROLES))
        except HudexError as error:
            if fields.get("ResetSeqNumFlag") and not isinstance(error, AlreadyLoggedInError):
                self._say_why(cause_of(error))
            raise LogonError(cause_of(error)) from None
        account = self.account = self._office.account(user)
        written = partial(self._log.add, self.user, "out")
        self.outbox = Outbox(self._writer, self._office, account, written, self._drop_slow_reader)
        visit = Visit(
            user,
            account,
            self._office,
            host.gateway.exchange.ledger,
            partial(self._sessions.carry_out, self.session),
            partial(self._sessions.send, self.session, 0),
            self._start,
            self._drained,
            self._note,
        )
        self._application = Application(visit)
        self.fix = Session(account, self._application, self.outbox.take, self._complain)
        self._receive(self.fix, message)
        return self.fix

    async def _read(self, fix: Session, frames: AsyncIterator[bytes]) -> None:
        allowance = limits.Allowance(limits.REQUESTS_A_SECOND)
        garbled = taken = 0
        async for frame in frames:
            if fix.is_over:
                return
            self._log.add(self.user, "in", frame)
            posted = self.account.posted_bytes
            try:
                if not self.loses_message:
                    self._receive(fix, Message(wire.parse(frame)))
                garbled, self.loses_message = 0, False
            except wire.GarbledError as error:
                self._complain(sentence("The message is ignored: {cause}.", cause=error))
                if (garbled := garbled + 1) >= _MOST_GARBLED_IN_A_ROW:
                    fix.log_out(sentence("it keeps sending what is no FIX message"))
                    return
            wait = allowance.spend(1 + (self.account.posted_bytes - posted) // _BYTES_A_MESSAGE)
            if wait or not (taken := taken + 1) % _MOST_AT_A_TIME:
                await asyncio.sleep(wait)
                fix.hear()

    def _receive(self, fix: Session, message: Message) -> None:
        resets = self.account.resets
        fix.receive(message)
        if self.account.resets != resets:
            self._office.name_live_orders(self.account)
        if message.fields.get("MifidFields"):
            self.account.knows_mifid = True

    def _say_why(self, text: str) -> None:
        """After a Logon that resets, a Logout with the number 1 can make nobody miss a message."""
        passing = Mailbox(COMP_ID, self.user, lambda _: None)
        passing.send("5", Text=text)
        for item, _ in passing.waiting:
            assert type(item) is Posted
            self._writer.write(item.frame)
            self._log.add(self.user, "out", item.frame)

    def _refuse(self, cause: str) -> None:
        _log.info("A FIX Logon from %s is refused: %s", self.address, cause)
        self._note(sentence("The connection is refused: {cause}", cause=cause), False)

    def _complain(self, text: str) -> None:
        self._note(text, True)

    def _note(self, text: str, is_fault: bool) -> None:
        self._log.add(self.user, "note", note=text, is_fault=is_fault)

    def _drop_slow_reader(self) -> None:
        _log.info("%s reads too slowly, and is dropped.", self.address)
        self._complain(sentence("it reads too slowly"))
        self.cut()

    async def _drained(self) -> None:
        await self._sessions.host.publish()
        await self.outbox.drained()

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        def finished(task: asyncio.Future[None]) -> None:
            self._tasks.discard(task)
            if not task.cancelled() and (error := task.exception()):
                if not isinstance(error, HudexError):
                    _log.error("A request failed.", exc_info=error)
                self.cut()

        self._tasks.add(task := asyncio.ensure_future(work))
        task.add_done_callback(finished)
