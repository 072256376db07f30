"""What a member holds, by contract and trading account. Values are cents times MW."""

from __future__ import annotations

from typing import Dict, List, Optional

from msgspec import Struct

from hudex_engine.model.contracts import Contract
from hudex_engine.model.vocabulary import Origin, Side


class Lot(Struct, frozen=True, array_like=True, gc=False):
    """MW that came into a position in one way and one direction. Both are negative if short."""

    origin: Origin
    quantity: int
    value: int


class Position(Struct):
    contract: Contract
    bought: int = 0
    sold: int = 0
    bought_value: int = 0
    sold_value: int = 0
    # Net MW that came in by cascading, or went out.
    cascaded: int = 0
    cascaded_value: int = 0
    # The variation margin paid so far in cents, and the price that it was last paid at.
    margined: int = 0
    margin_price: Optional[int] = None
    # What has come since then.
    new_lots: List[Lot] = []

    @property
    def net(self) -> int:
        return self.bought - self.sold + self.cascaded

    @property
    def is_void(self) -> bool:
        """True once all that made it has been cancelled, and its margin paid back."""
        return not (self.bought or self.sold or self.cascaded or self.profit(0) or self.margined)

    def profit(self, price: int) -> int:
        cost = self.bought_value - self.sold_value + self.cascaded_value
        return (self.net * price - cost) * self.contract.hours

    def add(self, side: Side, quantity: int, price: int) -> None:
        """A negative quantity takes a trade out again."""
        origin: Origin = "trade" if quantity > 0 else "cancellation"
        self._note(origin, quantity if side == "buy" else -quantity, price)
        if side == "buy":
            self.bought += quantity
            self.bought_value += quantity * price
        else:
            self.sold += quantity
            self.sold_value += quantity * price

    def cascade(self, quantity: int, price: int) -> None:
        self.cascaded += quantity
        self.cascaded_value += quantity * price
        self._note("cascade", quantity, price)

    def pay_margin(self, amount: int, price: int) -> list[Lot]:
        """Returns the lots whose way to this price makes up the amount."""
        lots, self.new_lots = self.new_lots, []
        if held := self.net - sum(each.quantity for each in lots):
            lots.insert(0, Lot("held", held, held * (self.margin_price or 0)))
        self.margined += amount
        self.margin_price = price
        return lots

    def _note(self, origin: Origin, quantity: int, price: int) -> None:
        for place, lot in enumerate(self.new_lots):
            if lot.origin == origin and (lot.quantity > 0) == (quantity > 0):
                value = lot.value + quantity * price
                self.new_lots[place] = Lot(origin, lot.quantity + quantity, value)
                return
        self.new_lots.append(Lot(origin, quantity, quantity * price))


class Portfolio(Struct):
    by_contract: Dict[str, Dict[str, Position]] = {}
    # The profit of positions that have ended, in cents.
    realised: int = 0

    def position(self, contract: Contract, account: str) -> Position:
        accounts = self.by_contract.setdefault(contract.name, {})
        if account not in accounts:
            accounts[account] = Position(contract)
            self.follow(contract)
        return accounts[account]

    def follow(self, contract: Contract) -> None:
        """New trading hours move its expiry, and only positions in equal contracts net."""
        for position in self.accounts(contract.name).values():
            position.contract = contract

    def accounts(self, contract: str) -> dict[str, Position]:
        return self.by_contract.get(contract, {})

    def net(self, contract: str) -> int:
        return sum(position.net for position in self.accounts(contract).values())

    def drop_void(self, contract: str) -> None:
        left = {name: each for name, each in self.accounts(contract).items() if not each.is_void}
        if left:
            self.by_contract[contract] = left
        else:
            self.by_contract.pop(contract, None)
