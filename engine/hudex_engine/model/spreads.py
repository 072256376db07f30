"""How two books are taken side by side. Prices are in cents."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hudex_engine.model.vocabulary import Side


class Step(NamedTuple):
    """So many MW of each leg are to be had at these two prices."""

    first: int
    second: int
    quantity: int


def steps(first: Iterable[tuple[int, int]], second: Iterable[tuple[int, int]]) -> Iterator[Step]:
    """From each leg's prices and quantities, best first."""
    others, other, left = iter(second), 0, 0
    for price, quantity in first:
        while quantity:
            if not left:
                other, left = next(others, (0, 0))
                if not left:
                    return
            taken = min(quantity, left)
            yield Step(price, other, taken)
            quantity, left = quantity - taken, left - taken


def reach(offered: Iterable[Step], side: Side, limit: int, quantity: int) -> list[Step]:
    """The steps that a deal with this limit on the difference takes."""
    way, taken = 1 if side == "buy" else -1, []
    for step in offered:
        if not quantity or way * (step.first - step.second - limit) > 0:
            break
        taken.append(step._replace(quantity=min(step.quantity, quantity)))
        quantity -= taken[-1].quantity
    return taken
