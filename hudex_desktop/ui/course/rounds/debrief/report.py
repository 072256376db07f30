"""A debrief in words: one member's score and mistakes, or the whole class's ranking."""

from __future__ import annotations

from collections.abc import Iterator

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.debrief.chart import letters_of
from hudex_desktop.ui.course.rounds.names import Names, titled
from hudex_desktop.ui.course.rounds.score import write_offers, write_score
from hudex_desktop.ui.course.rounds.text import Text
from hudex_desktop.ui.desk.words import contract_title, term

MISTAKES = {
    "dear_trade": N_(
        "At {time} you dealt {net} MW of {contract} at a price more than half the spread worse"
        " than the market's."
    ),
    "wrong_way": N_(
        "At {time} you dealt {net} MW of {contract}, which added to your risk, and you paid the"
        " spread for it."
    ),
    "bad_tender": N_(
        "You accepted the tender of {time} for {count} MW of {contract}. It paid less than its"
        " hedge would cost."
    ),
    "tender_let_go": N_(
        "You let the tender of {time} for {count} MW of {contract} go. It paid more than its hedge"
        " would have cost."
    ),
    "needless_loan": N_("At {time} you paid for a loan, though you had no margin call."),
    "price_loss": N_("Prices moved against what you had open."),
    "risk": N_("You carried an open position. The sooner it is closed, the less this costs."),
    "left_open": N_("You ended the round with {energy} MWh open."),
    "not_quoting": N_("For some of the time you did not show the quotes that your duty asks for."),
    "breach": N_("Breaches: {times} × {breach}."),
}
BREACHES = {
    "price_collar": N_("an order outside the price collar"),
    "self_trade": N_("an order that would have traded with your own"),
    "throttled": N_("too many messages in a second"),
    "member_limit": N_("an order over your role's or your member's limit"),
    "member_suspended": N_("an order without the right to trade"),
    "otr": N_("a day over an order-to-trade limit"),
    "sanction": N_("a sanction"),
    "margin_call": N_("a margin call that was not met"),
}


def heading(round_: hudex.Round, names: Names) -> str:
    who = titled(round_.placings[0].member, names) if round_.task else tr("The whole class")
    return f"{words.numbered(round_)} – {who}"


def write_verdict(text: Text, round_: hudex.Round, debrief: hudex.Debrief) -> None:
    if not (task := round_.task):
        text.paragraph(words.said(round_.brief), faint=True)
        text.paragraph(tr("The letters on the chart are those of the ranking."), faint=True)
        return
    placing = round_.placings[0]
    text.paragraph(f"{words.said(placing.role)}: {words.said(task.brief)}", faint=True)
    text.paragraph(" ".join(_verdict(task, placing, debrief)))


def _verdict(
    task: hudex.RoundTask, placing: hudex.Placing, debrief: hudex.Debrief
) -> Iterator[str]:
    yield tr("You scored {score} EUR.", score=formats.signed_money(placing.score.total))
    if placing.rivals > 1:
        yield tr("Your place in your role is {place}.", place=words.place(placing))
    score = formats.signed_money(debrief.plain_score)
    if any(each.contract for each in task.offers):
        yield tr(
            "A plain execution would have scored {score} EUR: it accepts just the tenders that"
            " pay, and hedges each need at once at the market's prices.",
            score=score,
        )
    elif placing.job == "hedger":
        yield tr(
            "A plain execution would have scored {score} EUR: it hedges each need at once at the"
            " market's prices.",
            score=score,
        )
    elif placing.job == "market_maker":
        yield tr("Quoting all the time without a trade would have scored {score} EUR.", score=score)
    else:
        yield tr("Taking no position would have scored {score} EUR.", score=score)
    if any(each.loan and each.state == "accepted" for each in task.offers):
        yield tr("That includes the fee of any loan that met a margin call.")


def write_findings(text: Text, round_: hudex.Round, debrief: hudex.Debrief, names: Names) -> None:
    if task := round_.task:
        text.heading(tr("What cost you, in EUR"))
        if debrief.mistakes:
            rows = ((formats.money(e.cost), _mistake(round_, e)) for e in debrief.mistakes)
            text.table(rows, "rw")
        else:
            text.paragraph(tr("You made no mistake that cost anything."))
        write_score(text, task, round_.placings[0])
    else:
        _write_ranking(text, round_, names)
    if round_.news:
        text.heading(tr("News"))
        news = enumerate(round_.news, 1)
        text.table(((str(n), words.when(round_, e.at), words.news(e)) for n, e in news), "rlw")
    if task:
        write_offers(text, round_, task)
        _write_trades(text, round_, debrief)


def _mistake(round_: hudex.Round, mistake: hudex.Mistake) -> str:
    return tr(
        MISTAKES[mistake.kind],
        time=words.when(round_, mistake.at) if mistake.at else "",
        net=formats.signed_whole(mistake.net),
        count=abs(mistake.net),
        contract=contract_title(mistake.contract),
        energy=formats.whole(round_.placings[0].open_mwh),
        times=mistake.count,
        breach=tr(BREACHES.get(mistake.code, mistake.code)),
    )


def _write_ranking(text: Text, round_: hudex.Round, names: Names) -> None:
    text.heading(tr("Ranking"))
    titles = tr("Role"), tr("Place"), tr("Score, EUR"), "", tr("Learner")
    letters = letters_of(round_)
    rows = (
        (
            words.said(each.role),
            words.place(each),
            formats.signed_money(each.score.total),
            letters[each.member],
            titled(each.member, names),
        )
        for each in round_.placings
    )
    text.table([titles, *rows], "llrlw", bold_row=0)


def _write_trades(text: Text, round_: hudex.Round, debrief: hudex.Debrief) -> None:
    if not debrief.trades:
        return
    text.heading(tr("Trades"))
    titles = tr("Time"), tr("Contract"), tr("Side"), "MW", tr("Price"), tr("Market's price")
    rows = (
        (
            words.when(round_, each.at),
            contract_title(each.contract),
            term("buy" if each.net > 0 else "sell"),
            str(abs(each.net)),
            formats.price(each.price),
            formats.price(each.market_price),
        )
        for each in debrief.trades
    )
    text.table([titles, *rows], "lllrrr", bold_row=0)
