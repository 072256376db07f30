"""One segment's daily settlement prices, steps 1 to 7 (Settlement Price Regulation II and III)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from statistics import mean

from msgspec.structs import replace

from hudex_engine.core.settlement import technical
from hudex_engine.core.settlement.arbitrage import Leeway, reconcile
from hudex_engine.core.settlement.covers import families
from hudex_engine.core.settlement.events import IndicationAdded, VenueDataAdded
from hudex_engine.core.settlement.inputs import Scales, estimate, total_quality
from hudex_engine.core.settlement.quotes import closing_quotes
from hudex_engine.core.settlement.relatives import Derived, incoming_price
from hudex_engine.core.settlement.session import Session
from hudex_engine.core.settlement.spot import SpotPrices
from hudex_engine.model.contracts import Contract
from hudex_engine.model.prices import cents, euros, nearest, optional_euros, two_decimals
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.settlement import Explanation, Indication, Method
from hudex_engine.model.times import ONE_DAY
from hudex_engine.wording import sentence, wording_of

# Nobody holds it and its spot prices never came, so there is no point in computing it for ever.
LONGEST_WAIT_FOR_SPOT = timedelta(days=90)

# A technical price is a ratio of prices, so absurd ones could otherwise grow without end.
_LARGEST = 100_000_000


@dataclass(frozen=True)
class Close:
    """All that the calculation may look at."""

    rules: Rulebook
    day: date
    at: datetime
    next_trading_day: date
    session: Session
    tradable: Sequence[Contract]
    # Unfinished contracts, and those of them that are priced even without a primary input.
    candidates: Sequence[Contract]
    required: set[str]
    held: set[str]
    previous: Mapping[str, int]
    anchors: Mapping[str, int]
    spot: SpotPrices
    indications: Mapping[str, Sequence[IndicationAdded]]
    venues: Mapping[str, Sequence[VenueDataAdded]]


def settle(close: Close) -> dict[str, Explanation]:
    done: dict[Contract, Explanation] = {}
    traded: dict[Contract, Explanation] = {}
    for contract in close.candidates:
        start = _start(close, contract)
        has_own_input = any(each.kind in ("trade", "pair") for each in start.inputs)
        if has_own_input or contract.name in close.required:
            special = _outside_the_steps(close, contract, start)
            (done if special else traded)[contract] = special or start
    traded = _up_to_step_five(close, traded)
    traded = {each: _within_quotes(close, each, found) for each, found in traded.items()}
    for contract, found in _without_arbitrage(close, traded).items():
        done[contract] = _tradable_tomorrow(close, contract, found)
    return {each.name: done[each] for each in close.candidates if each in done}


def _start(close: Close, contract: Contract) -> Explanation:
    name, previous = contract.name, close.previous.get(contract.name)
    scales = Scales(close.rules, contract, close.at)
    inputs = scales.inputs(close.session, close.venues.get(name, ()), previous)
    if contract.cascades:
        final = contract.last_trading_day <= close.day
    elif contract.segment == "gas":
        final = contract.first_day <= close.next_trading_day
    else:
        final = name not in close.held and contract.last_day + LONGEST_WAIT_FOR_SPOT < close.day
    return Explanation(
        contract=name,
        segment=contract.segment,
        day=close.day,
        method="none",
        previous=optional_euros(previous),
        inputs=tuple(inputs),
        quality=total_quality(inputs),
        final=final,
    )


def _outside_the_steps(close: Close, contract: Contract, start: Explanation) -> Explanation | None:
    """Power in delivery, and whatever was past its final price before it got one."""
    expired, begun = contract.last_trading_day < close.day, contract.first_day <= close.day
    method: Method = "none" if start.previous is None else "kept"
    kept = replace(start, method=method, computed=start.previous)
    if contract.cascades or contract.segment == "gas":
        is_over = expired if contract.cascades else begun
        return _based(kept, sentence("it no longer trades")) if is_over else None
    found = close.spot.delivered(close.rules.delivery, contract, close.day + ONE_DAY)
    anchor = close.anchors.get(contract.name, close.previous.get(contract.name))
    complete = found.hours == contract.hours
    if complete or (expired and found.hours and anchor is not None):
        price = (found.total + (contract.hours - found.hours) * (anchor or 0)) / contract.hours
        basis = sentence(
            "{hours} of its {other_hours} hours have a day-ahead price, with a mean of {total}",
            hours=found.hours,
            other_hours=contract.hours,
            total=two_decimals(found.total / found.hours / 100),
        )
        if not complete:
            basis = sentence(
                "{known}; the others count at {price}, its last trading day's price",
                known=basis,
                price=optional_euros(anchor),
            )
        return replace(
            _based(start, basis),
            method="delivery",
            computed=euros(nearest(price)),
            final=complete or start.final,
            missing_hours=found.missing_hours,
        )
    basis = sentence("none of its hours has a day-ahead price yet")
    return replace(_based(kept, basis), missing_hours=found.missing_hours) if begun else None


def _based(found: Explanation, basis: str) -> Explanation:
    return replace(found, basis=str(basis), wording=wording_of(basis))


def _up_to_step_five(
    close: Close, started: Mapping[Contract, Explanation]
) -> dict[Contract, Explanation]:
    """Long contracts first, because a technical price follows its parent's result."""
    results: dict[Contract, Explanation] = {}
    prices: dict[Contract, int] = {}
    for contract in sorted(started, key=lambda each: (each.period == "bom", -each.hours)):
        start, estimated = started[contract], estimate(started[contract].inputs)
        primary: Derived | None
        if estimated is not None:
            primary = Derived(estimated, "")
        elif contract.period == "bom":
            front = next((each for each in close.tradable if each.product == "gas_month"), None)
            primary = technical.for_bom(
                contract, close.day, close.previous, prices, close.spot, front
            )
        else:
            primary = technical.from_parent(contract, close.previous, prices)
        result = _blend(close, start, "technical" if estimated is None else "estimate", primary)
        if primary and result.blended is not None:
            results[contract], prices[contract] = result, cents(result.blended)
    sources = {each: price for each, price in prices.items() if each in close.tradable}
    for contract, start in started.items():
        if contract not in results:
            results[contract] = _blend(close, start, "incoming", incoming_price(contract, sources))
    return results


def _blend(
    close: Close, start: Explanation, method: Method, primary: Derived | None
) -> Explanation:
    rules, segment = close.rules.settlement, close.rules.segment(start.segment)

    def counts(given: IndicationAdded) -> bool:
        needed = start.quality < rules.enough_quality
        allowed = given.source == "member" or segment.broker_weight > 0
        reach = Fraction(rules.indication_percent) / 100
        near = (
            primary is not None and abs(given.price - primary.cents) <= abs(primary.cents) * reach
        )
        return needed and allowed and near

    given = close.indications.get(start.contract, ())
    weighted = [
        (weight, mean(Fraction(each.price) for each in used))
        for source, weight in (("member", 1), ("broker", segment.broker_weight))
        if (used := [each for each in given if each.source == source and counts(each)])
    ]
    secondary = None
    if weighted:
        secondary = sum(w * price for w, price in weighted) / Fraction(sum(w for w, _ in weighted))
    if primary is None:
        method, blended = "none", None
    elif secondary is None:
        blended = primary.cents
    else:
        share = Fraction(start.quality) / Fraction(rules.enough_quality)
        share = share or Fraction(segment.primary_share)
        blended = share * primary.cents + (1 - share) * secondary
    return replace(
        start,
        method=method,
        primary=_four_decimals(primary.cents if primary else None),
        basis=str(primary.basis) if primary else "",
        wording=wording_of(primary.basis) if primary else None,
        indications=tuple(
            Indication(each.source, euros(each.price), counts(each)) for each in given
        ),
        secondary=_four_decimals(secondary),
        blended=None if blended is None else euros(max(-_LARGEST, min(nearest(blended), _LARGEST))),
    )


def _four_decimals(amount_cents: Fraction | None) -> Decimal | None:
    return None if amount_cents is None else Decimal(nearest(amount_cents * 100)).scaleb(-4)


def _within_quotes(close: Close, contract: Contract, found: Explanation) -> Explanation:
    window = timedelta(minutes=close.rules.segment(contract.segment).closing_quote_minutes)
    intervals = close.session.intervals.get(contract.name, ())
    bid, ask = closing_quotes(
        intervals, close.session.offset(close.at - window), close.rules.settlement
    )
    price = None if found.blended is None else cents(found.blended)
    if price is not None and bid is not None and price < bid:
        price = bid + 1
    elif price is not None and ask is not None and price > ask:
        price = ask - 1
    return replace(
        found,
        closing_bid=optional_euros(bid),
        closing_ask=optional_euros(ask),
        within_quotes=optional_euros(price),
        computed=optional_euros(price),
    )


def _tradable_tomorrow(close: Close, contract: Contract, found: Explanation) -> Explanation:
    """A collar around zero would let no order through."""
    if found.computed is None or found.computed > 0 or contract.last_trading_day <= close.day:
        return found
    return replace(found, computed=close.rules.orders.min_price)


def _without_arbitrage(
    close: Close, found: Mapping[Contract, Explanation]
) -> dict[Contract, Explanation]:
    leeway, results = {}, dict(found)
    for contract, each in found.items():
        if each.computed is not None and contract.period != "bom":
            rules, price = close.rules.segment(contract.segment), cents(each.computed)
            cap = rules.cap_with_inputs_percent if each.inputs else rules.cap_without_inputs_percent
            bid, ask = (
                cents(quote) if quote else None for quote in (each.closing_bid, each.closing_ask)
            )
            leeway[contract] = Leeway(
                price, float(each.quality), int(abs(price) * cap / 100), bid, ask
            )
    for covers in families(list(leeway)):
        for contract, price in reconcile(covers, leeway).items():
            shared = [(cover.whole, *cover.parts) for cover in covers]
            tied = {each.name: None for group in shared if contract in group for each in group}
            results[contract] = replace(
                found[contract],
                tied_to=tuple(name for name in tied if name != contract.name),
                forced=leeway[contract].excess(price) > 0,
                computed=euros(price),
            )
    return results
