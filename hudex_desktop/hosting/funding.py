"""The starting sum that a new desktop exchange, or a class, gives each member."""

from __future__ import annotations

from collections.abc import Iterable

from hudex_desktop import client as hudex


async def give_starting_sums(operator: hudex.Client, members: Iterable[str] | None = None) -> None:
    """To these members or to all, unless they are simulated or have an account already."""
    market, rules = operator.market, (await operator.send(hudex.DescribeRules())).rules
    for name in filter(
        None, dict.fromkeys(market.identity.members if members is None else members)
    ):
        balance = market.balance(member=name)
        # Neither a simulated member nor an older server has an initial margin.
        if rules and balance.collateral is None and balance.initial_margin is not None:
            await operator.send(hudex.Deposit(member=name, amount=rules.collateral.starting_sum))
