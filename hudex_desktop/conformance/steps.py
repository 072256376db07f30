"""Tells the member's system what to do next, and marks what comes back."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Awaitable, Callable, Collection
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from typing import NamedTuple, TypeVar

from hudex_desktop import client as hudex
from hudex_desktop.conformance.run import Remark, Step
from hudex_desktop.conformance.tap import Fault, Logon, Request, Tap, described, facts_of, text_of
from hudex_engine.deadline import within
from hudex_engine.model.instruments import isin_of
from hudex_engine.model.times import to_utc
from hudex_engine.transports.fix.log import LogEntry

_T = TypeVar("_T")
_ACTIONS: dict[type, str] = {
    hudex.SubmitOrder: "submit",
    hudex.ModifyOrder: "modify",
    hudex.WithholdOrder: "withhold",
    hudex.FirmOrder: "firm",
    hudex.CancelOrder: "cancel",
    hudex.CancelOrders: "cancel",
    hudex.CancelAllOrders: "cancel_all",
    hudex.CancelTrade: "cancel_trade",
    hudex.AnswerCancellation: "answer_cancellation",
    hudex.SetTraderLimits: "set_limits",
}
# Besides the fields that an instruction names, these must keep their defaults.
_NEVER_FREE = ("type", "withheld")
_LAST_LOOK_SECONDS = 0.05


class Pace(NamedTuple):
    """In seconds: how long a step may take, if there is a limit, and how long a ban is watched."""

    patience: float | None
    hold: float = 1.5


# A person needs time to read a ban before being watched for keeping it.
BY_HAND = Pace(patience=None, hold=8)


class FailedError(Exception):
    """Without `expected`, what was expected is the step's instruction."""

    def __init__(self, seen: str, expected: Remark | None = None, **facts: object) -> None:
        super().__init__(seen)
        self.seen, self.expected = worded(seen, **facts), expected


def worded(key: str, **facts: object) -> Remark:
    return Remark(key, {name: text_of(each) for name, each in facts.items()})


class Steps:
    _step: Step

    def __init__(self, tap: Tap, pace: Pace, announce: Callable[[Remark], Awaitable[Step]]) -> None:
        self.tap, self.pace, self._announce = tap, pace, announce
        # Whether the last instruction still stands when the case ends.
        self.allows_more = False

    async def tell(self, action: str, **facts: object) -> None:
        self._step = await self._announce(worded(action, **facts))

    def met(self, expected: Remark) -> None:
        """For the record. Only once it has been seen, since the checklist shows it at once."""
        if expected not in self._step.met:
            self._step.met.append(expected)

    async def tell_to_send(self, wanted: hudex.Command, action: str = "", **facts: object) -> None:
        await self.tell(action or _ACTIONS[type(wanted)], **{**facts_of(wanted), **facts})

    async def have(
        self, wanted: hudex.Command, outcome: str = "ok", **facts: object
    ) -> hudex.Reply:
        """Has the system send this command. `facts` name fields even where they are defaults."""
        await self.tell_to_send(wanted, "", **facts)
        return await self.expect(wanted, outcome, also=facts)

    async def expect(
        self,
        wanted: hudex.Command,
        outcome: str = "ok",
        also: Collection[str] = (),
        tolerated: int = 0,
    ) -> hudex.Reply:
        """`outcome` is "ok" or a problem's code. `tolerated` tries may be throttled first."""
        sent, reply = await self.request()
        while tolerated and reply.codes == ["throttled"]:
            (sent, reply), tolerated = await self.request(), tolerated - 1
        if isinstance(sent, hudex.CancelOrders) and sent.ref and reply.order:
            sent = hudex.CancelOrder(order_id=reply.order.id)
        named = {*facts_of(wanted), *also, *_NEVER_FREE} & {*wanted.__struct_fields__}
        if type(sent) is not type(wanted) or any(_differs(sent, wanted, each) for each in named):
            raise FailedError("seen_other", message=described(sent))
        expected = worded("expected_outcome", outcome=outcome)
        if outcome not in (reply.codes or ["ok"]):
            raise FailedError("seen_outcome", expected, outcome=", ".join(reply.codes or ["ok"]))
        self.met(expected)
        return reply

    async def ask(self, question: str, right: object, **facts: object) -> None:
        await self.tell(f"ask_{question}", **facts)
        sent, _ = await self.request()
        if not isinstance(sent, hudex.AnswerStep):
            raise FailedError("seen_other", message=described(sent))
        expected = worded("expected_answer", right=right)
        if not _is_right(sent.answer.strip(), right):
            raise FailedError("seen_answer", expected, answer=sent.answer[:100])
        self.met(expected)

    async def request(self) -> Request:
        async def next_request() -> Request:
            while isinstance(heard := await self._next(), Logon):
                pass
            return heard

        return await self.patiently(next_request())

    async def logon(self, otherwise: str = "seen_other", expected: Remark | None = None) -> Logon:
        heard = await self.patiently(self._next(), expected)
        if isinstance(heard, Request):
            raise FailedError(otherwise, expected, message=described(heard.command))
        usual = "expected_second_logon" if heard.refused_as_second else "expected_logon"
        self.met(expected or Remark(usual))
        return heard

    async def message(self, kind: str, expected: Remark | None = None) -> LogEntry:
        """The system's next FIX message since the instruction: of this type, or else of any."""

        async def next_message() -> LogEntry:
            while kind not in ("", (entry := await self.tap.messages.get()).value(35)):
                pass
            return entry

        return await self.patiently(next_message(), expected)

    async def forbid(self, reason: str, tolerated: int = 0) -> None:
        """Nothing may be sent for a while, but for `tolerated` tries that are throttled."""
        await asyncio.sleep(self.pace.hold)
        sent = self.unread()
        wrong = [each for each in sent if each.reply.codes != ["throttled"]] or sent[tolerated:]
        if wrong:
            message = described(wrong[0].command)
            raise FailedError(f"seen_{reason}", count=len(sent), message=message)

    async def expect_no_more(self) -> None:
        """No later step would notice a command that follows the last one."""
        await asyncio.sleep(_LAST_LOOK_SECONDS)
        sent = [] if self.allows_more else self.unread()
        if extra := [each for each in sent if not isinstance(each.command, hudex.AnswerStep)]:
            raise FailedError("seen_extra", message=described(extra[0].command))

    def unread(self) -> list[Request]:
        heard = [_unless_fault(self.tap.heard.get_nowait()) for _ in range(self.tap.heard.qsize())]
        return [each for each in heard if isinstance(each, Request) and _counts(each)]

    async def patiently(self, work: Awaitable[_T], expected: Remark | None = None) -> _T:
        try:
            return await within(self.pace.patience, work)
        except asyncio.TimeoutError:
            raise FailedError("seen_nothing", expected, seconds=f"{self.pace.patience:g}") from None

    async def _next(self) -> Logon | Request:
        while isinstance(heard := await self.tap.heard.get(), Request) and not _counts(heard):
            pass
        return _unless_fault(heard)


def _unless_fault(heard: Logon | Request | Fault) -> Logon | Request:
    if isinstance(heard, Fault):
        raise FailedError("seen_fault", cause=heard.text)
    return heard


def _counts(request: Request) -> bool:
    """A system may ask whatever it likes, and an answer to an earlier step is only refused."""
    if isinstance(request.command, hudex.AnswerStep):
        return request.reply.ok
    return isinstance(request.command, tuple(_ACTIONS))


def _differs(sent: hudex.Command, wanted: hudex.Command, field: str) -> bool:
    given, right = getattr(sent, field), getattr(wanted, field)
    if isinstance(given, datetime):
        try:
            given = to_utc(given)
        except ValueError:
            return True
    if field == "contract":
        return given != isin_of(right) and bool(given.casefold() != right.casefold())
    # Even comparing a signalling NaN raises.
    return (isinstance(given, Decimal) and not given.is_finite()) or bool(given != right)


def _is_right(answer: str, right: object) -> bool:
    if isinstance(right, date):
        return re.sub("[ .-]", "", answer) == f"{right:%Y%m%d}"
    if isinstance(right, (int, Decimal)):
        try:
            return Decimal(answer.replace(",", ".")) == right
        except InvalidOperation:
            return False
    return answer.casefold() == text_of(right)
