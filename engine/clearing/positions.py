"""What a member has bought and sold, by contract and trading account."""

from __future__ import annotations

from typing import Dict

from msgspec import Struct

from engine.model.terms import Side


class Position(Struct):
    hours: int
    bought: int = 0
    sold: int = 0
    # Cents times MW, so that average prices stay exact.
    bought_value: int = 0
    sold_value: int = 0

    @property
    def net(self) -> int:
        return self.bought - self.sold

    def add(self, side: Side, quantity: int, price: int) -> None:
        if side == "buy":
            self.bought += quantity
            self.bought_value += quantity * price
        else:
            self.sold += quantity
            self.sold_value += quantity * price


class Portfolio(Struct):
    by_contract: Dict[str, Dict[str, Position]] = {}

    def position(self, contract: str, account: str, hours: int) -> Position:
        accounts = self.by_contract.setdefault(contract, {})
        if account not in accounts:
            accounts[account] = Position(hours)
        return accounts[account]

    def net(self, contract: str) -> int:
        return sum(position.net for position in self.by_contract.get(contract, {}).values())
