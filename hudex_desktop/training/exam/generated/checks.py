"""Accepted, warned or refused? And is this trade an obvious error?"""

from __future__ import annotations

from datetime import timedelta
from decimal import Decimal
from random import Random

from hudex_desktop.training.exam.generated.situation import OTHER, Rehearsal, UnsuitableError
from hudex_desktop.training.exam.generated.wording import (
    SIDES,
    Draft,
    deal,
    joined,
    named,
    percent_off,
)
from hudex_desktop.training.exam.question import Text, both
from hudex_engine.api import commands
from hudex_engine.model.rulebook import Rulebook

_PERIODS = ("week", "month", "quarter", "season", "year")
_VERDICTS = {
    "ok": both("It is accepted with no warning"),
    "warning": both("You get a warning, but may go on"),
    "rejected": both("It is refused"),
    "never": both("It is accepted at a corrected price"),
}
_FATES = {
    "obvious_error": both(
        "It is an obvious error: it is cancelled without the other side's consent",
    ),
    "consent": both(
        "It is no obvious error: it is cancelled only if the other side agrees",
    ),
    "too_late": both(
        "The request is late: it can be granted only as an exception",
    ),
    "never": both(
        "It is an obvious error: its price is corrected to the settlement price",
    ),
}


def order_check(rules: Rulebook, chance: Random) -> Draft:
    market = Rehearsal.of(rules, chance, *_PERIODS)
    warning, collar, band = market.terms.warning_percent, market.terms.collar_percent, market.band
    if collar is None:
        raise UnsuitableError
    settled, side, quantity = market.price, market.side(), market.lots()
    case = chance.choice(("near", "near", "near", "far", "far", "sane", "collar", "collar", "size"))
    reach = {"far": (warning, collar), "collar": (collar, collar * 3 / 2)}.get(case, (0, warning))
    shift = (reach[0] + (reach[1] - reach[0]) * chance.randint(20, 80) / 100) / 100
    if case == "sane":
        settled = market.on_step(band.sane_high - market.tick * 4)
    elif case == "size":
        quantity = rules.orders.max_quantity + 100 * market.lots()
    shift *= 1 if case == "sane" else chance.choice((1, -1))
    price = market.on_step(round(settled * (1 + shift), 1))
    bid, ask = settled - market.tick, settled + market.tick * 2
    _keep_clear(price, settled, collar)
    # How a distance is measured is an assumption, so every reading must give the same answer.
    if _keep_clear(price, bid, warning) != _keep_clear(price, ask, warning):
        raise UnsuitableError
    market.publish(settled)
    market.enter(OTHER, "buy", market.lots(), bid)
    market.enter(OTHER, "sell", market.lots(), ask)
    name, order = market.contract.name, deal(quantity, price)
    caption = both(
        "Enter an order to {side} {order} in {name} (Ctrl+N), and see what the exchange says.",
        side=SIDES[side],
        order=order,
        name=name,
    )
    situation = market.situation(caption, "orders")
    reply = market.ask(
        commands.SubmitOrder(contract=name, side=side, price=price, quantity=quantity)
    )
    text = both(
        "{contract} last settled at {settled}. The best bid is {bid} and the best ask {ask}.\n\n"
        "You enter an order to {side} {order}. What does the trading system do?",
        contract=named(market.contract),
        settled=settled,
        bid=bid,
        ask=ask,
        side=SIDES[side],
        order=order,
    )
    why = _reasons(market, reply.codes, price, (settled, bid, ask), collar)
    return Draft(text, _VERDICTS[reply.status], list(_VERDICTS.values()), why, situation)


def _keep_clear(price: Decimal, reference: Decimal, percent: Decimal) -> bool:
    """Whether the price is beyond the threshold. A close call is not asked about."""
    if reference <= 0:
        raise UnsuitableError
    shares = [abs(price - reference) * 100 / base / percent for base in (reference, price)]
    if min(shares) < Decimal("1.05") and max(shares) > Decimal("0.95"):
        raise UnsuitableError
    return shares[0] > 1


def _reasons(
    market: Rehearsal,
    codes: list[str],
    price: Decimal,
    around: tuple[Decimal, ...],
    collar: Decimal,
) -> Text:
    if codes == ["bad_quantity"]:
        return both(
            "An order can be for at most {most} MW, whatever its price.",
            most=market.rules.orders.max_quantity,
        )
    if not set(codes) <= {"price_collar", "far_from_market", "sane_price"}:
        raise UnsuitableError
    from_settlement, from_bid, from_ask = (percent_off(price, each) for each in around)
    against_collar = both(
        "The price is {off}% from the settlement price, which is {where} the collar of {collar}%.",
        off=from_settlement,
        where=both("beyond") if "price_collar" in codes else both("inside"),
        collar=collar,
    )
    if "price_collar" in codes:
        return against_collar
    others = both(
        "It is {bid}% from the best bid and {ask}% from the best ask, which is {far} the warning"
        " threshold of {warning}%. It is {sane} the sane band of {low} to {high}{so}.",
        bid=from_bid,
        ask=from_ask,
        warning=market.terms.warning_percent,
        far=both("above") if "far_from_market" in codes else both("not above"),
        sane=both("not inside") if "sane_price" in codes else both("strictly inside"),
        so=both(", so you are warned") if "sane_price" in codes else "",
        low=market.band.sane_low,
        high=market.band.sane_high,
    )
    return joined((against_collar, others))


def obvious_error(rules: Rulebook, chance: Random) -> Draft:
    market = Rehearsal.of(rules, chance, *_PERIODS)
    threshold, allowed = market.terms.error_percent, rules.cancellation.request_minutes
    if threshold is None or allowed < 2:
        raise UnsuitableError
    share = chance.choice((40, 55, 70, 85, 108, 112, 116, 120))
    sign, settled, quantity = chance.choice((1, -1)), market.price, market.lots()
    price = market.on_step(round(settled * (1 + sign * threshold * share / 10_000), 1))
    if abs(percent_off(price, settled) - threshold) < Decimal("0.2"):
        raise UnsuitableError
    # A late request about a small error would need consent too, so two answers would hold.
    late = share > 100 and chance.random() < 0.35
    minutes = allowed + chance.randint(2, 15) if late else chance.randint(1, allowed - 1)
    market.publish(settled)
    market.trade(sign * quantity, price)
    market.move_to(market.state.now + timedelta(minutes=minutes))
    caption = both(
        "Right-click the trade in the Trades panel, and choose to cancel it.",
    )
    situation = market.situation(caption, "trades")
    reply = market.ask(commands.CancelTrade(trade=market.state.last_trade))
    if reply.ok:
        fate = "obvious_error" if reply.fills[0].cancelled else "consent"
    elif (fate := reply.codes[0]) not in _FATES:
        raise UnsuitableError
    text = both(
        "{contract} settled at {settled} on the previous trading day. In today's only trade, you"
        " {dealt} {deal} by mistake.\n\nYou ask for its cancellation {minutes} min later. What"
        " happens to the trade?",
        contract=named(market.contract),
        settled=settled,
        dealt=both("bought") if sign > 0 else both("sold"),
        deal=deal(quantity, price),
        minutes=minutes,
    )
    why = both(
        "A request is due within {allowed} minutes, and yours is {timely}. The price is {off}% from"
        " the settlement price. In this product an obvious error begins at {threshold}%.",
        allowed=allowed,
        timely=both("late") if fate == "too_late" else both("in time"),
        off=percent_off(price, settled),
        threshold=threshold,
    )
    return Draft(text, _FATES[fate], list(_FATES.values()), why, situation)
