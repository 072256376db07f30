"""The simulated market's figures, from resources/scenarios/market.toml and news.toml."""

from __future__ import annotations

from datetime import date, datetime
from functools import lru_cache
from typing import Dict, Optional, Tuple

import msgspec
from msgspec import Struct

from hudex_engine.model.vocabulary import Period, Profile, Segment
from hudex_engine.resources import read_toml

Shares = Tuple[float, ...]


class _Figures(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class Move(_Figures, frozen=True, kw_only=True):
    power: float
    gas: float
    together: float
    peak: float = 0
    reach_days: Optional[float] = None
    seasonal: bool = False


class Story(_Figures, frozen=True, kw_only=True):
    up: str = ""
    down: str = ""
    power: float = 0
    gas: float = 0
    period: Optional[Period] = None
    reach_days: Optional[float] = None
    per_day: float = 0
    months: Tuple[int, ...] = ()
    market: str = ""
    at: Optional[datetime] = None


class MarketKind(_Figures, frozen=True, kw_only=True):
    months: Shares
    weekdays: Shares
    peak_quarters: Shares
    sun: float
    rest_day_sun: float
    yearly_change: float
    volatility: float = 1
    spread: float = 1
    first_month: Optional[date] = None
    monthly_means: Dict[Profile, Shares] = {}
    usual_start: str = ""


class DayAhead(_Figures, frozen=True, kw_only=True):
    hours: Shares
    sunshine: Shares
    surprise: Dict[Segment, float]
    spike_chance: float
    spike: float


class Impact(_Figures, frozen=True, kw_only=True):
    reach_days: float
    per_mwh: float


class Liquidity(_Figures, frozen=True, kw_only=True):
    interest: float
    spread: float
    quantity: int


class Temper(_Figures, frozen=True, kw_only=True):
    spread: float
    size: float
    impact: float
    activity: float
    movement: float
    drift: float = 0


class Scenario(_Figures, frozen=True, kw_only=True):
    requotes: float
    takes: float
    hedges: float
    levels: Dict[Segment, float]
    gas_months: Shares
    holidays: Dict[str, float]
    markets: Dict[str, MarketKind]
    moves: Dict[str, Move]
    day_ahead: DayAhead
    impacts: Tuple[Impact, ...]
    liquidity: Dict[str, Liquidity]
    moods: Dict[str, Temper]
    stories: Tuple[Story, ...]


@lru_cache(maxsize=1)
def load_scenario() -> Scenario:
    figures = {**read_toml("scenarios/market.toml"), **read_toml("scenarios/news.toml")}
    plain = msgspec.json.Encoder(decimal_format="number").encode(figures)
    return msgspec.json.decode(plain, type=Scenario)
