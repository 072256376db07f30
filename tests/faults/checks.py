"""What must hold whenever the exchange has come to rest."""

from collections import Counter

import msgspec

from hudex_desktop.client import Market
from hudex_engine.core import state as engine_state
from hudex_engine.core.ledger import Changes
from hudex_engine.gateway.feed import Feed, Subscription
from hudex_engine.model.prices import euros


def stored_exactly(state, stored, what):
    if state != stored:
        found = _difference(msgspec.to_builtins(state), msgspec.to_builtins(stored))
        assert not found, f"{what} is not what the journal's events give: {found}"


def check_books(ledger):
    queued = []
    for name, book in ledger.index.books.items():
        bids, asks = list(book.bids), list(book.asks)
        if bids and asks:
            assert max(each.price for each in bids) < min(each.price for each in asks), (
                f"crossed: {name}"
            )
        assert bids == sorted(bids, key=lambda each: (-each.price, each.entry)), f"queue: {name}"
        assert asks == sorted(asks, key=lambda each: (each.price, each.entry)), f"queue: {name}"
        queued += [each.id for each in (*bids, *asks)]
    firm = [each.id for each in ledger.state.orders.values() if each.state == "firm"]
    assert sorted(queued) == sorted(firm), "the books do not hold exactly the firm orders"


def check_sums(state):
    sums = Counter()
    for member in state.members.values():
        sums["variation margin"] += member.account.margin
        sums["gas invoices"] += member.account.gas
        sums["realised profit"] += member.portfolio.realised
        for statement in member.account.statements:
            sums[f"the margin of {statement.day}"] += sum(each.amount for each in statement.margin)
        for contract in member.portfolio.by_contract:
            sums[f"the positions in {contract}"] += member.portfolio.net(contract)
        held = (each for by in member.portfolio.by_contract.values() for each in by.values())
        paid = member.portfolio.realised + sum(each.margined for each in held)
        assert paid == member.account.margin, f"{member.member.name}'s margin has no positions"
    for what, total in sums.items():
        assert total == 0, f"not zero: {what} sum to {total}"


def check_views(ledger, markets):
    """Each client's snapshot, built from all its updates, against one made afresh from the disk."""
    subscriptions = [Subscription(ledger.state.users[user].user) for user in markets]
    for subscription, updates in Feed(ledger).publish(Changes(), subscriptions):
        user, fresh = subscription.user, Market()
        fresh._apply_all(updates)
        seen, real = snapshot(markets[user.name]), snapshot(fresh)
        _allow_for_forgetting(ledger.state, seen, real)
        found = _difference(seen, real)
        assert not found, f"view: {user.name}'s differs from the exchange's: {found}"
        _check_against_state(ledger, user, markets[user.name])


def check_public_view(market, current):
    """Once nothing has happened for longer than its delay, the public knows the whole market."""
    parts = ("contracts", "quotes", "trades", "status")
    found = _difference(
        *({key: snapshot(each)[key] for key in parts} for each in (market, current))
    )
    assert not found, f"view: the public's differs from the exchange's: {found}"


def snapshot(market):
    parts = {name.lstrip("_"): part for name, part in vars(market).items()}
    del parts["sorted"], parts["ended"]
    return {
        **parts,
        "notices": list(market.notices),
        "fills": market.fills,
        "trades": market.trades,
    }


def _allow_for_forgetting(state, seen, real):
    """Past their limits, a client and the exchange need not drop the same old records."""
    if len(state.notices) == engine_state.KEPT_NOTICES:
        del seen["notices"][: max(len(seen["notices"]) - len(real["notices"]), 0)]
    for ours, theirs in ((seen, real), (real, seen)):
        ours["orders"] = {
            number: each
            for number, each in ours["orders"].items()
            if each.live
            or number in theirs["orders"]
            or len(state.members[each.member].ended_orders) < engine_state.KEPT_ENDED_ORDERS
        }


def _check_against_state(ledger, user, market):
    """Without the feed, which could be wrong in the same way twice."""
    for name, book in ledger.index.books.items():
        seen = [(each.entry, each.price, each.quantity) for each in market.bids(name)]
        seen += [(each.entry, each.price, each.quantity) for each in market.asks(name)]
        real = [(each.entry, euros(each.price), each.shown) for each in book]
        assert seen == real, f"view: {user.name} sees {name} as {seen}, not {real}"
    members = ledger.state.members if user.role == "operator" else filter(None, [user.member])
    orders, nets = {}, {}
    for name in members:
        orders.update({n: each.remaining for n, each in ledger.index.by_member[name].items()})
        for contract, accounts in ledger.state.members[name].portfolio.by_contract.items():
            nets.update({(name, contract, key): each.net for key, each in accounts.items()})
    live = {number: each.remaining for number, each in market.orders.items() if each.live}
    held = {(each.member, each.contract, each.account): each.net for each in market.positions}
    found = _difference(live, orders) or _difference(held, nets)
    assert not found, f"view: {user.name}'s orders or positions are wrong: {found}"


def _difference(ours, theirs):
    """The way to the first thing that differs, or "" if nothing does."""
    if ours == theirs:
        return ""
    if isinstance(ours, msgspec.Struct) and type(ours) is type(theirs):
        ours, theirs = map(msgspec.structs.asdict, (ours, theirs))
    elif isinstance(ours, (list, tuple)) and isinstance(theirs, (list, tuple)):
        ours, theirs = dict(enumerate(ours)), dict(enumerate(theirs))
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in (*ours, *theirs):
            if found := _difference(ours.get(key, "nothing"), theirs.get(key, "nothing")):
                return f"[{key!r}]{found}"
        return ""
    return f" is {ours!r:.400}, not {theirs!r:.400}"
