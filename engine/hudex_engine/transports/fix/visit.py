"""What each part of the application works with while a user is logged on."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Coroutine
from typing import Any, NamedTuple

from hudex_engine.api.commands import Command
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_contract, listed_contract
from hudex_engine.model.members import User
from hudex_engine.transports.fix.messages import Fields
from hudex_engine.transports.fix.post_office import Account, PostOffice
from hudex_engine.transports.fix.reports import NO_SYMBOL
from hudex_engine.wording import sentence


class BusinessError(Exception):
    """It is answered with a BusinessMessageReject of this reason."""

    def __init__(self, reason: str, text: str) -> None:
        super().__init__(text)
        self.reason = reason


class Visit(NamedTuple):
    user: User
    account: Account
    office: PostOffice
    # To read. Whatever is posted leaves only after the state that it shows is stored.
    ledger: Ledger
    # A command of the core takes effect at once. One that needs the journal is awaited.
    carry_out: Callable[[Command], Reply]
    ask: Callable[[Command], Awaitable[Reply]]
    start: Callable[[Coroutine[Any, Any, None]], None]
    # Returns when the other side has taken all that was posted.
    drained: Callable[[], Awaitable[None]]
    # Tells the log why something was refused, and whether it never reached the exchange.
    note: Callable[[str, bool], None]

    def contract(self, fields: Fields, *, is_listed: bool = True) -> str:
        """By Symbol or by ISIN, which must agree. Raises RefusedError."""
        look_up = listed_contract if is_listed else known_contract
        found = [look_up(self.ledger, each) for each in contract_names(fields)]
        if len({each.name for each in found}) != 1 or fields.get("SecurityType", "FUT") != "FUT":
            raise RefusedError("fix_contract")
        if month := fields.get("MaturityMonthYear"):
            days = found[0].first_day, found[0].last_trading_day
            if month[:6] not in (f"{each:%Y%m}" for each in days):
                raise RefusedError("fix_contract")
        return found[0].name

    def contract_if_named(self, fields: Fields, *, is_listed: bool = True) -> str | None:
        return self.contract(fields, is_listed=is_listed) if contract_names(fields) else None


def contract_names(fields: Fields) -> list[str]:
    isin = fields.get("SecurityID") if fields.get("SecurityIDSource", "4") in "48" else None
    return [each for each in (fields.get("Symbol"), isin) if each and each != NO_SYMBOL]


def not_offered(what: str) -> RefusedError:
    return RefusedError("fix_not_offered", what=what)


def not_authorised(user: User) -> BusinessError:
    return BusinessError("6", sentence("{user} may not send this message.", user=user.name))
