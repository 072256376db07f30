"""The operator's directions to the simulated members."""

from __future__ import annotations

from decimal import Decimal

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import valid_sentence
from hudex_engine.core.world.events import HeadlinePublished, MoodSet, PricesShocked
from hudex_engine.model.members import User
from hudex_engine.model.prices import to_cents
from hudex_engine.model.vocabulary import Segment, segments_of
from hudex_engine.wording import sentence, wording_of

_LARGEST_SHOCK = 50


@handles(commands.SetMood, "operator")
def set_mood(ledger: Ledger, user: User, command: commands.SetMood) -> None:
    _need_simulation(ledger)
    ledger.record(MoodSet(ledger.state.now, command.mood))


@handles(commands.ShockPrices, "operator")
def shock(ledger: Ledger, user: User, command: commands.ShockPrices) -> None:
    _need_simulation(ledger)
    headline = valid_sentence(command.headline)
    if not 0 < abs(to_cents(command.percent) or 0) <= _LARGEST_SHOCK * 100:
        cause = sentence(
            "a shock must be from -{largest_shock}% to {largest_shock}%, and not 0",
            largest_shock=_LARGEST_SHOCK,
        )
        raise RefusedError("bad_request", cause=cause)
    shock_prices(ledger, segments_of(command.segment), command.percent, headline)


def shock_prices(
    ledger: Ledger, segments: tuple[Segment, ...], percent: Decimal, headline: str
) -> None:
    now = ledger.state.now
    for segment in segments:
        ledger.record(PricesShocked(now, segment, percent))
    ledger.record(
        HeadlinePublished(now, str(headline), segments, wording_of(headline), percent > 0)
    )
    ledger.notify("headline", text=headline)


def _need_simulation(ledger: Ledger) -> None:
    if ledger.state.seed is None:
        raise RefusedError("bad_request", cause=sentence("this exchange has no simulated members"))
