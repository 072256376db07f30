"""What the exchange demands of a member: to slow down (Market Rules II.5.13), liquidity or
information (III.18), and the pricing committee's indications (III.16.3).
"""

from __future__ import annotations

from datetime import timedelta
from hashlib import sha256
from math import ceil

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.lookups import listed_contract
from hudex_engine.core.membership.suspension import traders_of
from hudex_engine.core.orders import checks
from hudex_engine.core.procedures.case import (
    Case,
    acts,
    end_of,
    lapses,
    new_case,
    opens,
    require,
)
from hudex_engine.core.regulatory.position_limits import uses
from hudex_engine.core.regulatory.position_lines import maturity
from hudex_engine.core.settlement.events import IndicationAdded
from hudex_engine.model.contracts import Contract
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.procedures import Particulars, ProcedureKind
from hudex_engine.model.times import ONE_SECOND
from hudex_engine.model.vocabulary import SEGMENT_WORDS, Side
from hudex_engine.wording import sentence

_DEMANDS: list[ProcedureKind] = ["slow_down", "liquidity", "information"]
_SIDES = {"buy": sentence("bid for"), "sell": sentence("offer")}


@opens("slow_down", "operator", "Market Rules II.5.13", "rate")
def call_to_slow_down(case: Case, given: Particulars) -> None:
    most = case.state.rules.orders.messages_per_second
    cause = sentence("Give from 1 to {most} messages a second.", most=most)
    require(1 <= given.rate <= most, cause, "rate")
    case.amend(rate=given.rate)
    said = sentence(
        "The flow of orders endangers the system. Send at most {rate} messages a second,"
        " and confirm that, or a login can be suspended.",
        rate=given.rate,
    )
    case.move("asked", said, case.state.now + timedelta(minutes=case.rules.slow_down_minutes))


@acts(["slow_down"], ["asked"], "member", "comply")
def slow_down(case: Case, given: Particulars) -> None:
    sent = case.member.messages.count(case.state.now)
    cause = sentence("Your member has still sent {count} messages in the last second.", count=sent)
    require(sent <= case.details.rate, cause)
    case.move("answered", sentence("The member says that it has slowed down."))


@acts(["slow_down"], ["answered", "missed"], "operator", "suspend", "trader")
def suspend_login(case: Case, given: Particulars) -> None:
    if case.member.member.simulated:
        raise RefusedError("simulated_member")
    cause = sentence("The member has no such trader.")
    require(given.trader in traders_of(case.state, case.name), cause, "trader")
    case.amend(trader=given.trader)
    case.move("locked", sentence("The login of {name} is suspended.", name=given.trader))


@acts(["slow_down"], ["locked"], "operator", "lift")
def restore_login(case: Case, given: Particulars) -> None:
    case.move("done", sentence("{name} may log in again.", name=case.details.trader))


def _excess(case: Case, holder: str, contract: Contract) -> tuple[Side, int]:
    """The side, and the MW of this contract, that would bring the holder within the limit."""
    term = maturity(case.ledger.catalogue, contract, case.state.day)
    for use in uses(case.ledger, case.member):
        if use.over and (use.holder, use.profile, use.maturity) == (holder, contract.profile, term):
            excess = abs(use.net) - (use.limit or 0)
            return "sell" if use.net > 0 else "buy", ceil(excess / contract.hours)
    return "sell", 0


@opens("liquidity", "operator", "Market Rules III.18", "holder", "contract", "price", "quantity")
def order_liquidity(case: Case, given: Particulars) -> None:
    contract, rules = listed_contract(case.ledger, given.contract), case.state.rules.orders
    side, least = _excess(case, given.holder, contract)
    cause = sentence(
        "This holder is within the position limit that {contract} counts towards.",
        contract=contract.name,
    )
    require(least, cause, "holder")
    require(given.price is not None, sentence("Give the price."), "price")
    assert given.price is not None
    price, quantity = checks.valid_price(rules, given.price), given.quantity or least
    checks.inside_collar(case.state, contract, price)
    cause = sentence("The order must cover at least the excess, {least} MW.", least=least)
    require(quantity >= least, cause, "quantity")
    if quantity > least:
        checks.valid_quantity(rules, quantity)
    terms = {"contract": contract.name, "price": euros(price), "quantity": quantity}
    case.amend(holder=given.holder, side=side, **terms)
    said = sentence(
        "{holder} is over a position limit, and must give liquidity back:"
        " {side} {quantity} MW of {contract} at {price}.",
        holder=given.holder,
        side=_SIDES[side],
        **terms,
    )
    case.move("asked", said, end_of(case.trading_day(case.rules.liquidity_trading_days)))


def _still_to_show(case: Case) -> int:
    """The MW that the member's firm orders lack. Nothing is due once the breach has ended."""
    details = case.details
    contract = case.ledger.catalogue.named(details.contract)
    side, excess = _excess(case, details.holder, contract)
    if not excess:
        return 0
    assert details.price is not None
    sign, price = 1 if side == "buy" else -1, cents(details.price)
    book = case.ledger.index.books.get(contract.name)
    shown = sum(
        each.remaining
        for each in (book.side(side) if book else ())
        if each.terms.member == case.name and sign * (each.price - price) >= 0
    )
    return max(min(details.quantity, excess) - shown, 0)


@acts(["liquidity"], ["asked"], "member", "comply")
def give_liquidity(case: Case, given: Particulars) -> None:
    lacking = _still_to_show(case)
    cause = sentence(
        "Your firm orders at that price or better are still {lacking} MW short.", lacking=lacking
    )
    require(not lacking, cause)
    case.move("answered", sentence("The member has given the liquidity back."))


@opens("information", "operator", "Market Rules III.18", "text")
def ask_for_information(case: Case, given: Particulars) -> None:
    require(given.text, sentence("Say which position you ask about."), "text")
    said = sentence(
        'HUDEX asks for the size, the purpose and the owners of a position: "{text}"',
        text=given.text,
    )
    case.move("asked", said, end_of(case.trading_day(case.rules.information_trading_days)))


@acts(["information"], ["asked", "missed"], "member", "comply", "text")
def inform(case: Case, given: Particulars) -> None:
    require(given.text, sentence("Write your answer."), "text")
    case.move("answered", sentence('The member answers: "{text}"', text=given.text))


@lapses(_DEMANDS, "asked")
def miss(case: Case) -> None:
    if case.procedure.kind == "liquidity" and not _still_to_show(case):
        case.move("answered", sentence("The member has given the liquidity back."))
    else:
        case.move("missed", sentence("The member has missed the deadline, and can be sanctioned."))


@acts(_DEMANDS, ["asked", "answered", "missed"], "operator", "close")
def close(case: Case, given: Particulars) -> None:
    case.move("done", sentence("HUDEX closes the matter."))


@opens("indications", "operator", "Market Rules III.16.3", "contracts")
def convene(case: Case, given: Particulars) -> None:
    """Each member of the committee gets a procedure of its own, and learns of no other."""
    ledger, state = case.ledger, case.state
    contracts = [listed_contract(ledger, each) for each in given.contracts]
    segments = {each.segment for each in contracts}
    require(len(segments) == 1, sentence("Choose contracts of one segment."), "contracts")
    (segment,), names = segments, tuple(dict.fromkeys(each.name for each in contracts))
    checks.market_open(state, segment)
    for each in state.procedures.open.values():
        cause = sentence("The committee has been asked already, and some answers are still due.")
        require(each.kind != "indications" or each.details.segments != (segment,), cause)
    able = [
        e.member
        for name, e in state.members.items()
        if e.may_trade(segment) and traders_of(state, name)
    ]
    draw = f"{state.seed}/{state.day}/{segment}/{state.procedures.last_number}/"
    others = sorted(
        (each.name for each in able if not each.market_maker),
        key=lambda name: sha256((draw + name).encode()).digest(),
    )
    committee = [e.name for e in able if e.market_maker] + others[: case.rules.committee_members]
    require(committee, sentence("No member can trade in this segment."))
    said = sentence(
        "You are on today's pricing committee for {segment}."
        " Give your indications for {contracts}.",
        segment=SEGMENT_WORDS[segment],
        contracts=", ".join(names),
    )
    # The prices are computed at the close.
    due = ledger.next_close(segment) - ONE_SECOND
    for name in committee:
        asked = new_case(ledger, "indications", name, "operator")
        asked.amend(segments=(segment,), contracts=names)
        asked.move("asked", said, due)


@acts(["indications"], ["asked"], "member", "comply", "prices")
def indicate(case: Case, given: Particulars) -> None:
    require(given.prices, sentence("Give the price."), "prices")
    checks.market_open(case.state, case.details.segments[0])
    prices = {}
    for name, price in given.prices.items():
        contract = listed_contract(case.ledger, name).name
        cause = sentence("You were not asked about {contract}.", contract=contract)
        require(contract in case.details.contracts, cause, "prices")
        prices[contract] = checks.valid_price(case.state.rules.orders, price)
    for contract, in_cents in prices.items():
        case.ledger.record(IndicationAdded(contract, "member", in_cents))
    case.amend(prices={name: euros(price) for name, price in prices.items()})
    case.move("done", sentence("The indications are given."))


@lapses(["indications"], "asked")
def no_indications(case: Case) -> None:
    case.move("lapsed", sentence("No indications came before the close."))
