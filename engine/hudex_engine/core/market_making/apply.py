"""What the events about market makers do to the state."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.market_making.events import MakerAssessed, MakerSchemeSet, QuotesRequested
from hudex_engine.core.market_making.records import Maker
from hudex_engine.core.state import KEPT_INTERVENTIONS
from hudex_engine.model.times import local_day


@applies(MakerSchemeSet)
def _scheme_set(ledger: Ledger, event: MakerSchemeSet) -> None:
    state = ledger.state
    member = state.members[event.member]
    if event.scheme is None:
        member.maker = None
    elif member.maker is None:
        member.maker = Maker(event.scheme, state.now, state.last_trade)
    else:
        if member.maker.scheme.on_request != event.scheme.on_request:
            member.maker.since = state.now
        member.maker.scheme = event.scheme


@applies(QuotesRequested)
def _requested(ledger: Ledger, event: QuotesRequested) -> None:
    if maker := ledger.state.members[event.member].maker:
        todays = (each for each in maker.requests if local_day(each.starts) == ledger.state.day)
        maker.requests = [*todays, event]


@applies(MakerAssessed)
def _assessed(ledger: Ledger, event: MakerAssessed) -> None:
    member = ledger.state.members[event.member]
    member.maker_days = [*member.maker_days, event][-KEPT_INTERVENTIONS:]
    if event.discount or event.penalty:
        # Inside the fees that the first release's clients know, so that their sums still hold.
        member.account.charge(event.day, trade=-event.discount, administration=event.penalty)
        statement = member.account.statement(event.day)
        statement.maker_discount += event.discount
        statement.maker_penalty += event.penalty
