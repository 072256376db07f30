"""The matching rules written the slow, obvious way, to compare the engine with."""

from copy import deepcopy
from dataclasses import dataclass, replace


@dataclass
class Entry:
    id: int
    user: str
    member: str
    side: str
    price: int
    remaining: int
    kind: str
    visible: int
    expires_at: object
    firm: bool = False
    shown: int = 0
    arrival: int = 0


class Twin:
    def __init__(self):
        self.live = {}
        self.trades = []
        self.arrivals = 0

    def queue(self, side):
        sign = -1 if side == "buy" else 1
        firm = [each for each in self.live.values() if each.firm and each.side == side]
        return sorted(firm, key=lambda each: (sign * each.price, each.arrival))

    def send(self, entry):
        """Trades on a copy, and keeps the copy unless it holds a self-trade."""
        trial = deepcopy(self)
        if not trial._match(deepcopy(entry)):
            return False
        self.__dict__ = trial.__dict__
        return True

    def _match(self, entry):
        self.live.pop(entry.id, None)
        while entry.remaining:
            facing = self.queue("sell" if entry.side == "buy" else "buy")
            sign = 1 if entry.side == "buy" else -1
            if not facing or sign * facing[0].price > sign * entry.price:
                break
            best = facing[0]
            if best.member == entry.member:
                return False
            quantity = min(best.shown, entry.remaining)
            self.trades.append((best.price, quantity, best.id, entry.id))
            entry.remaining -= quantity
            best.remaining -= quantity
            best.shown -= quantity
            if not best.remaining:
                del self.live[best.id]
            elif not best.shown:
                self._rest(best)
        if entry.remaining and entry.kind != "fill_and_kill":
            self._rest(entry)
        return True

    def _rest(self, entry):
        self.arrivals += 1
        entry.firm, entry.arrival = True, self.arrivals
        entry.shown = min(entry.visible or entry.remaining, entry.remaining)
        self.live[entry.id] = entry


def deal_spread(twins, entries, limit):
    """Step by step on copies, which are kept unless a leg meets its own member's order."""
    trials, way = deepcopy(twins), 1 if entries[0].side == "buy" else -1
    left = entries[0].remaining
    while left:
        queues = [t.queue("sell" if e.side == "buy" else "buy") for t, e in zip(trials, entries)]
        if not all(queues) or way * (queues[0][0].price - queues[1][0].price) > way * limit:
            break
        quantity = min(left, *(queue[0].shown for queue in queues))
        for trial, entry, queue in zip(trials, entries, queues):
            if not trial.send(replace(entry, price=queue[0].price, remaining=quantity)):
                return False
        left -= quantity
    for twin, trial in zip(twins, trials):
        twin.__dict__ = trial.__dict__
    return True
