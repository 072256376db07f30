"""A settlement price's steps, in words."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats

METHODS = {
    "estimate": "Trades and pairs",
    "technical": "Technical price",
    "incoming": "Incoming price",
    "delivery": "In delivery",
    "kept": "Unchanged",
    "none": "No price",
}
INPUT_KINDS = {
    "trade": "Trade",
    "pair": "Bid-ask pair",
    "venue_trade": "Other venue: trade",
    "venue_pair": "Other venue: pair",
    "venue_change": "Other venue: change",
}


def steps(found: hudex.Explanation) -> list[tuple[str, str, Decimal | None]]:
    """Each step's title, what happened in it, and the price after it."""
    start = (
        "Previous price",
        "" if found.previous is not None else "There was none.",
        found.previous,
    )
    end = ("8  Approval", _approval(found), found.price)
    if found.method in ("delivery", "kept"):
        missing = f" {found.missing_hours} hours lack a price." if found.missing_hours else ""
        text = f"In place of steps 1 to 7: {found.basis}.{missing}"
        return [start, (METHODS[found.method], text, found.computed), end]
    estimated = found.method == "estimate"
    return [
        start,
        ("1, 2  Inputs", _inputs(found), None),
        (
            "3  Estimate",
            "The inputs' mean price, weighted by quality." if estimated else "None, since Q is 0.",
            found.primary if estimated else None,
        ),
        ("4  Without inputs", _fallback(found), None if estimated else found.primary),
        ("5  Indications", _indications(found), found.blended),
        ("6  Closing quotes", _quotes(found), found.within_quotes),
        ("7  No arbitrage", _arbitrage(found), found.computed),
        end,
    ]


def _inputs(found: hudex.Explanation) -> str:
    if not found.inputs:
        return "No trade and no bid-ask pair."
    kinds = Counter(each.kind for each in found.inputs)
    own = f"{formats.count(kinds['trade'], 'trade')} and {formats.count(kinds['pair'], 'pair')}"
    others = len(found.inputs) - kinds["trade"] - kinds["pair"]
    venues = f", and {others} from other venues" if others else ""
    return f"{own}{venues}. Their qualities add up to Q\u00a0=\u00a0{found.quality:.4f}."


def _fallback(found: hudex.Explanation) -> str:
    if found.method == "estimate":
        return "Not needed."
    if found.primary is None:
        return "There is no previous price, and no related contract to take one from."
    return f"{METHODS[found.method]}: {found.basis}."


def _indications(found: hudex.Explanation) -> str:
    if not found.indications:
        return "None were given, so the price is only rounded."
    given = ", ".join(
        f"{each.source} {each.price}" + ("" if each.used else " (not used)")
        for each in found.indications[:8]
    )
    more = " and more" if found.indications[8:] else ""
    blend = (
        "" if found.secondary is None else f" Blended with the secondary price, {found.secondary}."
    )
    return f"{given[0].upper()}{given[1:]}{more}.{blend}"


def _quotes(found: hudex.Explanation) -> str:
    sides = {"bid": found.closing_bid, "ask": found.closing_ask}
    quotes = " and ".join(f"{side} {price}" for side, price in sides.items() if price is not None)
    if not quotes:
        return "There were none."
    moved = found.within_quotes != found.blended
    return f"Closing {quotes}: " + ("moved to a cent inside." if moved else "no change.")


def _arbitrage(found: hudex.Explanation) -> str:
    if not found.tied_to:
        return "It neither covers nor is covered by other priced contracts."
    verb = "Already agrees" if found.computed == found.within_quotes else "Moved to agree"
    forced = " That took it beyond its cap or its closing quotes." if found.forced else ""
    return f"{verb} with {', '.join(found.tied_to)}.{forced}"


def _approval(found: hudex.Explanation) -> str:
    if found.price is None:
        return "Nothing is published." if found.computed is None else "Waiting for the operator."
    text = "Published." if found.price == found.computed else "Amended by the operator."
    return text + (" This is its final price." if found.final else "")
