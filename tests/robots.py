"""Learners that do not do their task, to set against the product's robot that does."""

from decimal import Decimal
from random import Random

from hudex_engine.api import commands
from hudex_engine.simulation.robots.policy import Sight, do_the_task, share_left, take

_LAST_MINUTES = 0.08
_PRICE_STEP = Decimal("0.01")


def idle(sight):
    return ()


def gambler(seed):
    """It bets its whole limit on one direction, and does its task only at the last minute."""
    way = Random(seed).choice([-1, 1])

    def play(sight):
        task = sight.round.task
        if share_left(sight.round) < _LAST_MINUTES:
            yield from do_the_task(sight)
            return
        for offer in task.offers:
            if offer.state == "open" and offer.loan and sight.has_margin_call:
                yield commands.AnswerOffer(offer=offer.number, accept=True)
        held = sum(each.held for each in task.goals if each.contract == task.contracts[0])
        yield from take(sight, task.contracts[0], way * task.max_position - held)

    return play


def styles(seed):
    return {"task": do_the_task, "idle": idle, "gambler": gambler(seed)}


async def take_turn(client, play):
    """Over a connection, from what that client has been sent."""
    market = client.market

    def best(contract, side):
        if contract not in market.contracts or market.contracts[contract].phase != "open":
            return None
        own = {each.entry for each in orders}
        quotes = (market.bids if side == "buy" else market.asks)(contract)
        return next((each for each in quotes if each.entry not in own), None)

    round_ = (await client.send(commands.DescribeRound())).round
    orders = [each for each in market.orders.values() if each.live]
    sight = Sight(market.clock.now, round_, best, orders, bool(market.balance().call), _PRICE_STEP)
    if round_.phase == "playing":
        for command in list(play(sight)):
            await client.send(command)
