"""The simulated market's figures, from resources/scenarios/market.toml."""

from __future__ import annotations

from functools import lru_cache
from typing import Dict, Tuple

import msgspec
from msgspec import Struct

from hudex_engine.resources import read_toml


class Shape(Struct, frozen=True):
    level: float
    months: Tuple[float, ...]
    weekdays: Tuple[float, ...]
    peak_ratio: Tuple[float, ...]
    yearly_change: float
    volatility: float


class Liquidity(Struct, frozen=True):
    interest: float
    spread: float
    quantity: int


class Temper(Struct, frozen=True):
    spread: float
    size: float
    activity: float
    movement: float
    drift: float


class Scenario(Struct, frozen=True):
    requotes: float
    takes: float
    hedges: float
    hours: Tuple[float, ...]
    power: Shape
    gas: Shape
    liquidity: Dict[str, Liquidity]
    moods: Dict[str, Temper]


@lru_cache(maxsize=1)
def load_scenario() -> Scenario:
    plain = msgspec.json.Encoder(decimal_format="number").encode(read_toml("scenarios/market.toml"))
    return msgspec.json.decode(plain, type=Scenario)
