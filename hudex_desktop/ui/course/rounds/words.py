"""How a round, a task and an offer are put into words."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from math import ceil

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, language, tr
from hudex_desktop.ui.desk.words import contract_title

# The real time in which the members read their tasks.
READING_SECONDS = 30


def said(phrase: hudex.Phrase) -> str:
    return phrase.in_language(language())


def numbered(round_: hudex.Round) -> str:
    return f"{round_.number}. {said(round_.title)}"


def when(round_: hudex.Round, instant: datetime) -> str:
    return formats.short_moment(instant) if len(round_.sessions) > 1 else formats.clock(instant)


def duration(seconds: float) -> str:
    minutes, rest = divmod(max(ceil(seconds), 0), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes > 59 else f"{minutes}:{rest:02}"
    )


def time_left(round_: hudex.Round, clock: hudex.Clock) -> str:
    if round_.phase == "over":
        return tr("The round is over")
    left, days = duration(round_.seconds_left), len(round_.sessions)
    if not clock.speed:
        return tr("Paused, {time} left", time=left)
    if round_.phase == "waiting":
        wait = (round_.sessions[0][0] - clock.now).total_seconds() / clock.speed
        if 0 <= wait <= 2 * READING_SECONDS:
            return tr("Play begins in {time}", time=duration(wait))
        return tr("The clock is skipping ahead…")
    real = duration(round_.seconds_left / clock.speed)
    text = (
        tr("{time} left ({real} in real time)", time=left, real=real)
        if clock.speed > 1
        else tr("{time} left", time=left)
    )
    day = max(sum(start <= clock.now for start, _ in round_.sessions), 1)
    return tr("Day {day} of {days}, {left}", day=day, days=days, left=text) if days > 1 else text


def place(placing: hudex.Placing) -> str:
    if placing.place:
        return tr("{place} of {length}", place=placing.place, length=placing.rivals)
    return tr("robot") if placing.robot else tr("absent")


def goals(task: hudex.RoundTask, placing: hudex.Placing, *, is_live: bool) -> Iterator[str]:
    """`is_live` adds what is to be done now."""
    if task.quote_quantity:
        yield _duty(task, is_live=is_live)
    for goal in task.goals:
        gap, facts = (
            goal.wanted - goal.held,
            {
                "contract": contract_title(goal.contract),
                "wanted": formats.signed_whole(goal.wanted),
                "held": formats.signed_whole(goal.held),
            },
        )
        if placing.job != "hedger" and not goal.wanted:
            yield tr("{contract}: you hold {held} MW.", **facts)
            continue
        text = tr("{contract}: you need {wanted} MW and hold {held}.", **facts)
        # Other contracts may cover the same hours, and then nothing is open.
        if is_live and gap and (placing.open_mwh or not placing.trades):
            buy, sell = tr("Buy {count} more.", count=gap), tr("Sell {count} more.", count=-gap)
            text += " " + (buy if gap > 0 else sell)
        yield text
    if placing.job == "hedger" and placing.trades and not placing.open_mwh:
        yield tr("Nothing is open.")


def _duty(task: hudex.RoundTask, *, is_live: bool) -> str:
    facts = {"contract": contract_title(task.contracts[0]), "count": task.quote_quantity}
    if not task.quote_spread:
        return tr("Quote {count} MW on each side of {contract}.", **facts)
    duty = tr(
        "Quote {count} MW on each side of {contract}, at most {spread} apart.",
        spread=formats.price(task.quote_spread),
        **facts,
    )
    now = tr("You are quoting.") if task.is_quoting else tr("You are NOT quoting.")
    return f"{duty} {now}" if is_live else duty


def limits(task: hudex.RoundTask) -> Iterator[str]:
    if task.contracts:
        names = ", ".join(map(contract_title, task.contracts))
        yield tr("You may trade: {contracts}.", contracts=names)
    if task.max_position is not None:
        yield tr("Position limit: {most} MW in each contract.", most=task.max_position)


def deal(offer: hudex.RoundOffer) -> str:
    if not offer.contract:
        loan, fee = formats.money(offer.loan), formats.money(offer.fee)
        return tr("{loan} EUR more collateral, for a fee of {fee} EUR.", loan=loan, fee=fee)
    facts = {
        "count": abs(offer.net),
        "contract": contract_title(offer.contract),
        "price": formats.price(offer.price),
    }
    if offer.net > 0:
        return tr("You would sell {count} MW of {contract} at {price}.", **facts)
    return tr("You would buy {count} MW of {contract} at {price}.", **facts)


def hedge_price(offer: hudex.RoundOffer, market: hudex.Market) -> str:
    """The side of the book on which the tender would be hedged."""
    if not offer.contract:
        return ""
    quotes = (market.asks if offer.net > 0 else market.bids)(offer.contract)
    if not quotes:
        return tr("The market has no price for it now.")
    if offer.net > 0:
        return tr("The market's best ask is {price}.", price=formats.price(quotes[0].price))
    return tr("The market's best bid is {price}.", price=formats.price(quotes[0].price))


def news(item: hudex.RoundNews) -> str:
    return tr("For you alone: {text}", text=said(item.text)) if item.private else said(item.text)
