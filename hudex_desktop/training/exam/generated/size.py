"""How much energy is this trade, and what is it worth?"""

from __future__ import annotations

from decimal import Decimal
from random import Random

from hudex_desktop.training.exam.generated.situation import (
    Rehearsal,
)
from hudex_desktop.training.exam.generated.wording import (
    Draft,
    deal,
    named,
)
from hudex_desktop.training.exam.question import Text, both
from hudex_engine.model.prices import euros
from hudex_engine.model.rulebook import Rulebook

_CLOCK_CHANGES = {
    -1: both(", less the hour lost in March"),
    0: Text("", ""),
    1: both(", plus the hour gained in October"),
}


def size_and_value(rules: Rulebook, chance: Random) -> Draft:
    market = Rehearsal.of(rules, chance, "month", "quarter", "season", "year")
    contract, quantity, price = market.contract, market.lots(2, 10), market.price
    market.trade(quantity, price)
    held = market.state.members["ALFA"].portfolio.accounts(contract.name)
    (bought,) = held.values()
    hours, days = bought.contract.hours, (contract.last_day - contract.first_day).days + 1
    # What would be lost if the price fell to nothing is what it is worth.
    value = euros(-bought.profit(0))
    daily = rules.delivery.peak_ends_hour - rules.delivery.peak_starts_hour
    if contract.profile == "peak":
        weekdays = hours // daily
        calendar = both(
            "{days} days, of which {weekdays} are Monday to Friday",
            days=days,
            weekdays=weekdays,
        )
        counted = both(
            "Peak load has {daily} hours on each of the {weekdays} days from Monday to Friday",
            daily=daily,
            weekdays=weekdays,
        )
        mistakes = [days * daily, weekdays * 24, days * 24]
        mistakes += [weekdays * each for each in (daily // 2, daily - 2, daily - 1)]
    else:
        calendar = both("{days} days", days=days)
        counted = both(
            "It delivers 24 hours on each of {days} days{change}",
            days=days,
            change=_CLOCK_CHANGES[hours - days * 24],
        )
        mistakes = [days * 24 + each for each in (0, 1, -1, 24, -24, 48, -48)]

    def answer(energy: int, worth: Decimal) -> Text:
        return both("{energy} MWh, worth EUR {worth}", energy=energy, worth=worth)

    text = both(
        "You buy {deal} of {contract}. Its delivery period has {calendar}.\n\n"
        "How much energy have you bought, and what is it worth?",
        deal=deal(quantity, price),
        contract=named(contract),
        calendar=calendar,
    )
    why = both(
        "{counted}: {hours} hours."
        " {mw} MW × {hours} h = {energy} MWh; {energy} × {price} = {value} EUR.",
        counted=counted,
        hours=hours,
        mw=quantity,
        energy=quantity * hours,
        price=price,
        value=value,
    )
    caption = both(
        "The trade is made. The Trades panel shows its value.",
    )
    wrong = [answer(quantity * each, quantity * each * price) for each in mistakes]
    right = answer(quantity * hours, value)
    return Draft(text, right, wrong, why, market.situation(caption, "trades"))
