"""Bends a curve until it gives the prices that someone has set."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from hudex_engine.model.contracts import Contract
from hudex_engine.model.vocabulary import PROFILES
from hudex_engine.simulation.world.curve import Curve, Span

_MOST_ROUNDS = 200
_CLOSE_ENOUGH = 1e-5


def fitted(curve: Curve, targets: Mapping[Contract, float]) -> Curve:
    """Each contract in turn scales its own days and months, until all agree.

    Where the targets contradict each other, the shorter contracts have the last word.
    """
    curve = replace(curve, prices={profile: list(row) for profile, row in curve.prices.items()})
    longest_first = sorted(targets, key=lambda each: -each.hours)
    before: list[float] = []
    for _ in range(_MOST_ROUNDS):
        scales = []
        for contract in longest_first:
            scales.append(targets[contract] / curve.price(contract))
            (start, shares), row = curve.shares(contract), curve.prices[contract.profile]
            for place in range(start, start + len(shares)):
                row[place] *= scales[-1]
        if before and all(abs(a - b) < _CLOSE_ENOUGH for a, b in zip(scales, before)):
            break
        before = scales
    return curve


def lifted(curve: Curve, targets: Mapping[Contract, float]) -> Curve:
    """Every delivery goes to the level of the nearest target, so that none is left behind."""
    ratios = {each: price / curve.price(each) for each, price in targets.items()}
    prices = dict(curve.prices)
    for profile in PROFILES:
        segment = "gas" if profile == "gas" else "power"
        kin = [each for each in ratios if each.segment == segment]
        if kin := [each for each in kin if each.profile == profile] or kin:
            row = zip(prices[profile], curve.spans)
            prices[profile] = [price * ratios[_nearest(span, kin)] for price, span in row]
    return replace(curve, prices=prices)


def _nearest(span: Span, contracts: list[Contract]) -> Contract:
    """The shortest that overlaps it, or else the closest in time."""
    first, last = span
    return min(
        contracts,
        key=lambda each: (
            max((each.first_day - last).days, (first - each.last_day).days, 0),
            each.hours,
        ),
    )
