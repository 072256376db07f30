"""A settlement price's steps, in words."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr, translate
from hudex_desktop.ui.desk.words import term

METHODS = {
    "estimate": N_("Trades and pairs"),
    "technical": N_("Technical price"),
    "incoming": N_("Incoming price"),
    "delivery": N_("In delivery"),
    "kept": N_("Unchanged"),
    "none": N_("No price"),
}
INPUT_KINDS = {
    "trade": N_("Trade"),
    "pair": N_("Bid-ask pair"),
    "venue_trade": N_("Other venue: trade"),
    "venue_pair": N_("Other venue: pair"),
    "venue_change": N_("Other venue: change"),
}


def steps(found: hudex.Explanation) -> list[tuple[str, str, Decimal | None]]:
    """Each step's title, what happened in it, and the price after it."""
    start = (
        tr("Previous price"),
        "" if found.previous is not None else tr("There was none."),
        found.previous,
    )
    end = (tr("8  Approval"), _approval(found), found.price)
    if found.method in ("delivery", "kept"):
        text = tr("In place of steps 1 to 7: {basis}.", basis=translate(found.basis, found.wording))
        if found.missing_hours:
            text += " " + tr(
                "Hours without a price: {missing_hours}.", missing_hours=found.missing_hours
            )
        return [start, (tr(METHODS[found.method]), text, found.computed), end]
    estimated = found.method == "estimate"
    return [
        start,
        (tr("1, 2  Inputs"), _inputs(found), None),
        (
            tr("3  Estimate"),
            tr("The inputs' mean price, weighted by quality.")
            if estimated
            else tr("None, since Q is 0."),
            found.primary if estimated else None,
        ),
        (tr("4  Without inputs"), _fallback(found), None if estimated else found.primary),
        (tr("5  Indications"), _indications(found), found.blended),
        (tr("6  Closing quotes"), _quotes(found), found.within_quotes),
        (tr("7  No arbitrage"), _arbitrage(found), found.computed),
        end,
    ]


def _inputs(found: hudex.Explanation) -> str:
    if not found.inputs:
        return tr("No trade and no bid-ask pair.")
    kinds = Counter(each.kind for each in found.inputs)
    trades, pairs, quality = kinds["trade"], kinds["pair"], round(found.quality, 4)
    others = len(found.inputs) - trades - pairs
    return tr(
        "Trades: {trades}, pairs: {pairs}, from other venues: {others}. Their"
        " qualities add up to Q = {quality}.",
        trades=trades,
        pairs=pairs,
        others=others,
        quality=quality,
    )


def _fallback(found: hudex.Explanation) -> str:
    if found.method == "estimate":
        return tr("Not needed.")
    if found.primary is None:
        return tr("There is no previous price, and no related contract to take one from.")
    return f"{tr(METHODS[found.method])}: {translate(found.basis, found.wording)}."


def _indications(found: hudex.Explanation) -> str:
    if not found.indications:
        return tr("None were given, so the price is only rounded.")
    parts = [
        f"{term(each.source)} {formats.price(each.price)}"
        + ("." if each.used else " (" + tr("not used") + ").")
        for each in found.indications[:8]
    ]
    if found.secondary is not None:
        parts.append(
            tr("Blended with the secondary price, {secondary}.", secondary=found.secondary)
        )
    return " ".join(parts)


def _quotes(found: hudex.Explanation) -> str:
    if found.closing_bid is None and found.closing_ask is None:
        return tr("There were none.")
    bid, ask = (formats.price(each) or "–" for each in (found.closing_bid, found.closing_ask))
    result = (
        tr("No change.") if found.within_quotes == found.blended else tr("Moved to a cent inside.")
    )
    return tr("Bid {bid}, ask {ask}", bid=bid, ask=ask) + ". " + result


def _arbitrage(found: hudex.Explanation) -> str:
    if not found.tied_to:
        return tr("It neither covers nor is covered by other priced contracts.")
    names, agrees = ", ".join(found.tied_to), found.computed == found.within_quotes
    text = (
        tr("Already agrees with {names}.", names=names)
        if agrees
        else tr("Moved to agree with {names}.", names=names)
    )
    return text + (
        " " + tr("That took it beyond its cap or its closing quotes.") if found.forced else ""
    )


def _approval(found: hudex.Explanation) -> str:
    if found.price is None:
        return (
            tr("Nothing is published.")
            if found.computed is None
            else tr("Waiting for the operator.")
        )
    text = tr("Published.") if found.price == found.computed else tr("Amended by the operator.")
    return text + (" " + tr("This is its final price.") if found.final else "")
