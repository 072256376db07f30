"""A score's parts with the figures that check them, and a whole task as a page."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.text import Text
from hudex_desktop.ui.desk.words import contract_title

# By the fields of Score.
PARTS = {
    "execution": N_("Execution"),
    "price_moves": N_("Price moves"),
    "offers": N_("Tenders, loans"),
    "windfall": N_("Not counted"),
    "risk": N_("Risk"),
    "missed": N_("Missed"),
    "breaches": N_("Breaches"),
}
_ANSWERS = {
    "open": N_("unanswered"),
    "accepted": N_("accepted"),
    "refused": N_("declined"),
    "lapsed": N_("lapsed"),
}


def write_score(text: Text, task: hudex.RoundTask, placing: hudex.Placing) -> None:
    score, how = placing.score, _explanations(task, placing)
    rows = [
        (tr(title), formats.signed_money(getattr(score, key)), how[key])
        for key, title in PARTS.items()
    ]
    rows.append((tr("Score"), formats.signed_money(score.total), ""))
    text.heading(tr("The score, in EUR"))
    text.table(rows, "lrw", bold_row=len(PARTS))
    made = formats.signed_money(score.result)
    text.paragraph(
        tr("The first three parts are money really made: {sum} EUR.", sum=made), faint=True
    )


def _explanations(task: hudex.RoundTask, placing: hudex.Placing) -> dict[str, str]:
    score = placing.score
    gifts = tr("Gains from a classmate beyond the usual spread.")
    luck = tr("Luck with an open position, beyond what paid for execution.")
    return {
        "execution": tr("Each trade's price against the market's just before it, less fees."),
        "price_moves": tr("What prices did to the needs and the trades together."),
        "offers": tr("Accepted tenders' prices against the market's, less the fees of loans."),
        "windfall": gifts if placing.job == "speculator" else f"{luck} {gifts}",
        "risk": _risk(task, score),
        "missed": " ".join(_missed(task, placing)),
        "breaches": tr(
            "{count} × {cost} EUR.",
            count=_times(score.breaches, task.breach_cost),
            cost=formats.money(task.breach_cost),
        ),
    }


def _times(part: Decimal, rate: Decimal) -> str:
    return formats.whole(round(-part / rate) if rate else 0)


def _risk(task: hudex.RoundTask, score: hudex.Score) -> str:
    if not task.risk_cost:
        return tr("Nothing is charged.") if task.collateral else tr("Set when play begins.")
    return tr(
        "About {energy} MWh open, averaged over the whole round, × {rate} EUR/MWh.",
        energy=_times(score.risk, task.risk_cost),
        rate=formats.price(task.risk_cost),
    )


def _missed(task: hudex.RoundTask, placing: hudex.Placing) -> Iterator[str]:
    if not task.collateral:
        yield tr("Set when play begins.")
        return
    rates = {each.contract: each.miss_cost for each in task.goals}
    if len(set(rates.values())) > 1:
        rate = "; ".join(f"{formats.price(e)} ({contract_title(n)})" for n, e in rates.items())
    else:
        rate = formats.price(next(iter(rates.values()), task.miss_cost))
    energy = formats.whole(placing.open_mwh)
    yield tr("{energy} MWh open at the end × {rate} EUR/MWh.", energy=energy, rate=rate)
    if task.quote_quantity and placing.done_percent is not None:
        yield tr(
            "The same rate on the MWh of the {count} MW limit, for about {percent}% of the time"
            " without quotes.",
            count=task.max_position or 0,
            percent=100 - placing.done_percent,
        )


def write_offers(text: Text, round_: hudex.Round, task: hudex.RoundTask) -> None:
    if task.offers:
        text.heading(tr("Tenders and loans"))
        rows = (
            (words.when(round_, each.at), tr(_ANSWERS[each.state]), words.deal(each))
            for each in task.offers
        )
        text.table(rows, "llw")


def task_page(round_: hudex.Round, task: hudex.RoundTask, market: hudex.Market) -> Text:
    """`market` has the instructor's messages: for the operator, those to every member."""
    text, placing = Text(), round_.placings[0]
    text.title(f"{words.said(round_.title)}: {words.said(placing.role)}")
    text.paragraph(words.said(round_.brief), faint=True)
    text.paragraph(words.said(task.brief))
    text.paragraph("\n".join(words.goals(task, placing, is_live=round_.phase != "over")))
    terms = list(words.limits(task))
    if task.collateral:
        terms.append(tr("Starting collateral: {sum} EUR.", sum=formats.money(task.collateral)))
    text.paragraph(" ".join(terms))
    write_score(text, task, placing)
    if round_.phase != "over":
        text.paragraph(tr("This is the score if the round ended now."), faint=True)
    told = [(each.at, words.news(each)) for each in round_.news]
    told += [
        (each.at, tr("From the instructor: {text}", text=each.facts["text"]))
        for each in market.notices
        if (each.kind, each.member) == ("private_message", placing.member)
    ]
    if told:
        text.heading(tr("News and messages"))
        text.table(((formats.short_moment(at), e) for at, e in sorted(told, reverse=True)), "lw")
    write_offers(text, round_, task)
    return text
