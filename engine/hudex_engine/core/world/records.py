"""What the exchange remembers for its simulation, so that a restart carries on where it was."""

from __future__ import annotations

from decimal import Decimal
from typing import Dict, List, Optional, Tuple, Union

from msgspec import Struct

from hudex_engine.core.world.events import (
    CurveSet,
    HeadlinePublished,
    MarketChosen,
    MoodSet,
    PricesShocked,
)
from hudex_engine.model.vocabulary import Mood

KEPT_HEADLINES = 200


class WorldState(Struct):
    market: MarketChosen = MarketChosen("ordinary")
    curve: Optional[CurveSet] = None
    mood_set: Optional[MoodSet] = None
    # The operator's directions, and settlement prices, that the curve has not taken in yet.
    directions: List[Union[MoodSet, PricesShocked]] = []
    given_prices: Dict[str, int] = {}
    headlines: List[HeadlinePublished] = []
    headline_count: int = 0
    widened_collars: Dict[str, Tuple[Decimal, Decimal]] = {}

    @property
    def mood(self) -> Mood:
        return self.mood_set.mood if self.mood_set else "normal"
