"""Carries out one event of a round's timetable."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from msgspec.structs import asdict

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.course.events import OfferMade, RoundNewsTold
from hudex_engine.core.course.needs import add_need
from hudex_engine.core.course.prices import mark, plain_cost
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.dispatch import HANDLERS
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.world.handlers import shock_prices
from hudex_engine.model.course import RoundNews
from hudex_engine.model.members import User
from hudex_engine.model.phrases import Phrase, spoken
from hudex_engine.model.prices import nearest
from hudex_engine.model.scenarios.scenario import Cue, scope_of
from hudex_engine.model.times import ONE_SECOND

_DIRECTOR = User("scenario", role="operator")


def direct(ledger: Ledger, command: commands.Command) -> None:
    """As the operator would. It is refused only if the instructor has got there first."""
    with suppress(RefusedError):
        HANDLERS[type(command)].carry_out(ledger, _DIRECTOR, command)


def resume(ledger: Ledger, scope: str) -> None:
    direct(ledger, commands.ResumeTrading(**asdict(scope_of(scope))))


def perform(ledger: Ledger, round_: RoundRecord, cue: Cue) -> None:
    if cue.mood:
        direct(ledger, commands.SetMood(mood=cue.mood))
    elif cue.action == "halt":
        direct(ledger, commands.HaltTrading(**asdict(scope_of(cue.scope))))
    elif cue.text is None:
        resume(ledger, cue.scope)
    elif cue.action in ("tender", "loan"):
        for role in round_.plan.scenario.roles:
            if cue.role in ("", role.key):
                _offer(ledger, round_, cue, cue.text, role.key)
    else:
        _tell(ledger, round_, cue, cue.text)


def _tell(ledger: Ledger, round_: RoundRecord, cue: Cue, text: Phrase) -> None:
    rising = cue.percent > 0 if cue.action == "shock" else cue.rising
    news = RoundNews(at=ledger.state.now, text=text, private=bool(cue.role), rising=rising)
    ledger.record(RoundNewsTold(news, cue.role))
    if cue.action == "shock":
        shock_prices(ledger, (round_.plan.scenario.segment,), cue.percent, spoken(text))
    elif cue.action == "announce":
        ledger.notify("announcement", text=spoken(text))
    else:
        for member in round_.members_of(cue.role):
            ledger.notify("round_news", member, text=spoken(text))
            if cue.net:
                add_need(ledger, round_, member, cue.contract, cue.net)


def _offer(ledger: Ledger, round_: RoundRecord, cue: Cue, text: Phrase, role: str) -> None:
    now = ledger.state.now
    session_end = round_.plan.sessions[cue.day - 1][1]
    until = min(now + int(cue.open_minutes * 60) * ONE_SECOND, session_end)
    price = gain = loan = 0
    if cue.action == "tender":
        contract, market = ledger.catalogue.named(cue.contract), mark(ledger, round_, cue.contract)
        premium = _percent(market, Fraction(cue.percent))
        price = market + (premium if cue.net > 0 else -premium)
        gain = premium * abs(cue.net) * contract.hours
        gain -= plain_cost(ledger, contract, cue.net, market)
    else:
        loan = _percent(round_.costs[role].collateral, Fraction(cue.loan_percent))
    # Numbered by role, or a gap would tell of another role's offer.
    number = 1 + sum(each.role == role for each in round_.offers)
    ledger.record(
        OfferMade(
            number=number,
            role=role,
            at=now,
            until=until,
            text=text,
            contract=cue.contract,
            net=cue.net,
            price=price,
            plain_gain=gain,
            loan=loan,
            fee=_percent(loan, Fraction(cue.fee_percent)),
        )
    )
    for member in round_.members_of(role):
        ledger.notify("round_offer", member, text=spoken(text))


def _percent(amount: int, percent: Fraction) -> int:
    return nearest(amount * percent / 100)
