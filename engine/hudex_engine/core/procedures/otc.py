"""An OTC trade that one member enters and the other confirms (Technical Requirements 2.7)."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.api.commands import RegisterOtcTrade
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.course.tasks import within_task
from hudex_engine.core.limits.exposure import Asked
from hudex_engine.core.limits.member_limits import within_member_limits
from hudex_engine.core.limits.trader_limits import within_limits
from hudex_engine.core.lookups import known_member, listed_contract
from hudex_engine.core.membership.suspension import traders_of
from hudex_engine.core.orders import checks
from hudex_engine.core.procedures.case import Case, acts, lapses, opens, require
from hudex_engine.core.trades.events import OtcTradeRegistered
from hudex_engine.core.trades.handlers import checked_otc
from hudex_engine.model.orders import Mifid, Terms
from hudex_engine.model.prices import euros
from hudex_engine.model.procedures import Particulars
from hudex_engine.model.times import ONE_SECOND
from hudex_engine.model.vocabulary import SEGMENT_WORDS
from hudex_engine.wording import sentence

_TERMS = "counterparty", "side", "contract", "price", "quantity", "account"


@opens("otc", "member", "Technical Requirements 2.7", *_TERMS)
def offer(case: Case, given: Particulars) -> None:
    require(given.counterparty, sentence("Choose a member."), "counterparty")
    require(given.side, sentence("Say whether you buy or sell."), "side")
    require(given.price is not None, sentence("Give the price."), "price")
    case.amend(trader=case.user, **{name: getattr(given, name) for name in _TERMS})
    trade = _checked(case, "")
    _check_limits(case, trade, case.name)
    terms = {"contract": trade.contract, "price": euros(trade.price), "quantity": trade.quantity}
    case.amend(**terms)
    said = sentence(
        "OTC trade to confirm: {buyer} buys {quantity} MW of {contract} from {seller} at {price}.",
        buyer=trade.buyer.member,
        seller=trade.seller.member,
        **terms,
    )
    segment = case.state.listings[trade.contract].contract.segment
    case.move("offered", said, case.ledger.next_close(segment) - ONE_SECOND)


@acts(["otc"], ["offered"], "counterparty", "confirm", "account")
def confirm(case: Case, given: Particulars) -> None:
    cause = sentence("The trader who entered the trade is no longer registered with that member.")
    require(case.details.trader in traders_of(case.state, case.name), cause)
    trade = _checked(case, given.account)
    _check_limits(case, trade, case.details.counterparty)
    try:
        # Other trades may have used them up since. Their figures are not for the counterparty.
        _check_limits(case, trade, case.name)
    except RefusedError:
        cause = sentence("The trade no longer fits the limits of the member that entered it.")
        raise RefusedError("procedure", cause=cause) from None
    case.ledger.record(trade)
    said = sentence(
        "Confirmed, and registered for clearing as trade {trade}.", trade=str(trade.number)
    )
    case.move("done", said)


def _checked(case: Case, counterpartys_account: str) -> OtcTradeRegistered:
    details, ledger = case.details, case.ledger
    assert details.price is not None
    parties = [(case.name, details.account), (details.counterparty, counterpartys_account)]
    buyer, seller = parties if details.side == "buy" else parties[::-1]
    _other_may_trade(case)
    trade = checked_otc(
        ledger,
        RegisterOtcTrade(
            buyer=buyer[0],
            seller=seller[0],
            contract=details.contract,
            price=details.price,
            quantity=details.quantity,
            buyer_account=buyer[1] or None,
            seller_account=seller[1] or None,
        ),
    )
    checks.inside_collar(case.state, case.state.listings[trade.contract].contract, trade.price)
    traders = {details.counterparty: case.user, case.name: details.trader}
    return replace(
        trade,
        buyer=replace(trade.buyer, user=traders[trade.buyer.member]),
        seller=replace(trade.seller, user=traders[trade.seller.member]),
    )


def _other_may_trade(case: Case) -> None:
    """The market is told of a suspension, but not that a clearing house asked for it."""
    own = case.state.users[case.user].user.member
    other = known_member(case.ledger, case.details.counterparty if own == case.name else case.name)
    segment = listed_contract(case.ledger, case.details.contract).segment
    if segment in other.suspended_in:
        name = other.member.name
        raise RefusedError("member_suspended", member=name, segment=SEGMENT_WORDS[segment])


def _check_limits(case: Case, trade: OtcTradeRegistered, member: str) -> None:
    """As for an order, or this would be a way round them."""
    ledger, is_buyer = case.ledger, member == trade.buyer.member
    party = trade.buyer if is_buyer else trade.seller
    user = case.state.users[party.user].user
    terms = Terms(
        member,
        user.name,
        party.account,
        trade.contract,
        "buy" if is_buyer else "sell",
        "firm",
        "day",
        case.state.now,
        Mifid(user.code, user.code),
    )
    within_limits(ledger, user.name, terms, trade.price, trade.quantity, None)
    within_member_limits(ledger, user, [Asked(terms, trade.price, trade.quantity)])
    within_task(ledger, member, trade.contract, terms.side, trade.quantity)


@acts(["otc"], ["offered"], "counterparty", "reject")
def reject(case: Case, given: Particulars) -> None:
    case.move("rejected", sentence("The counterparty does not confirm the trade."))


@lapses(["otc"], "offered")
def lapse(case: Case) -> None:
    case.move("lapsed", sentence("The trade was not confirmed before the close."))
