"""A round looked back on: its prices and trades, and what each of a member's mistakes cost."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from hudex_engine.api.course import Debrief, Mistake, RoundTrade
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.course.scoring import left_open_cost, placings, silence_cost
from hudex_engine.core.course.tasks import main_contract
from hudex_engine.core.ledger import Ledger
from hudex_engine.model.prices import cents, euros

# The latest trades of each member, and the dearest mistakes.
_MOST_TRADES, _MOST_MISTAKES = 500, 15


def debrief(ledger: Ledger, round_: RoundRecord, member: str | None) -> Debrief:
    """For the whole class if no member is given."""
    trades = tuple(
        RoundTrade(
            member=name,
            at=each.at,
            contract=each.contract,
            net=each.net,
            price=euros(each.price),
            market_price=euros(each.market_price),
        )
        for name in ([member] if member else round_.entrants)
        for each in round_.entrants[name].deals[-_MOST_TRADES:]
    )
    shown = _own_contracts(round_, member) if member else round_.plan.contracts
    prices = {
        name: tuple((at, euros(price)) for at, price in round_.prices[name])
        for name in shown
        if name in round_.prices
    }
    if not member:
        return Debrief(prices=prices, trades=trades)
    found = (
        *_poor_trades(round_, member),
        *_poor_answers(round_, member),
        *_costs(ledger, round_, member),
    )
    dearest = sorted((each for each in found if each.cost > 0), key=lambda each: -each.cost)
    return Debrief(
        prices=prices,
        trades=trades,
        mistakes=tuple(dearest[:_MOST_MISTAKES]),
        plain_score=euros(_plain_score(round_, member)),
    )


def _own_contracts(round_: RoundRecord, member: str) -> tuple[str, ...]:
    role, entrant = round_.role(member), round_.entrants[member]
    return (main_contract(round_, role), *role.contracts, *entrant.wanted, *entrant.held)


def _plain_score(round_: RoundRecord, member: str) -> int:
    """Each need is hedged at once, each tender that pays is taken, and so is a needed loan."""
    entrant, offers = round_.entrants[member], round_.offers_to(member)
    answers = entrant.answers.values()
    hedging = sum(each.plain_cost for each in entrant.needs) - sum(e.plain_cost for e in answers)
    needed = {each.offer for each in answers if each.accepted and not each.is_needless}
    loans = sum(each.fee for each in offers if each.number in needed)
    return sum(max(each.plain_gain, 0) for each in offers) - hedging - loans


def _poor_trades(round_: RoundRecord, member: str) -> Iterator[Mistake]:
    """The fills of one order are one mistake. Paying half the spread is none."""
    entrant, is_hedger = round_.entrants[member], round_.role(member).job == "hedger"
    opening = set(entrant.opening_trades) if is_hedger else set()
    for (at, contract, is_wrong), group in groupby(
        entrant.deals, lambda each: (each.at, each.contract, each.trade in opening)
    ):
        deals = list(group)
        usual = 0 if is_wrong else sum(abs(e.net) * e.hours * e.half_spread for e in deals)
        yield Mistake(
            kind="wrong_way" if is_wrong else "dear_trade",
            cost=euros(-sum(each.edge for each in deals) - usual),
            at=at,
            contract=contract,
            net=sum(each.net for each in deals),
        )


def _poor_answers(round_: RoundRecord, member: str) -> Iterator[Mistake]:
    for offer in round_.offers_to(member):
        answer = round_.entrants[member].answers.get(offer.number)
        taken = answer if answer and answer.accepted else None
        if offer.contract:
            yield Mistake(
                kind="bad_tender" if taken else "tender_let_go",
                cost=euros(taken.plain_cost - taken.margin if taken else offer.plain_gain),
                at=offer.at,
                contract=offer.contract,
                net=offer.net,
            )
        elif taken and taken.is_needless:
            yield Mistake(kind="needless_loan", cost=euros(offer.fee), at=taken.at)


def _costs(ledger: Ledger, round_: RoundRecord, member: str) -> Iterator[Mistake]:
    score = next(each.score for each in placings(ledger, round_) if each.member == member)
    yield Mistake(kind="price_loss", cost=-score.price_moves)
    yield Mistake(kind="risk", cost=-score.risk)
    yield Mistake(kind="left_open", cost=euros(left_open_cost(ledger, round_, member)))
    yield Mistake(kind="not_quoting", cost=euros(silence_cost(ledger, round_, member)))
    each_costs = cents(round_.plan.scenario.breach_cost)
    for code, count in round_.entrants[member].breaches.items():
        yield Mistake(kind="breach", cost=euros(count * each_costs), code=code, count=count)
