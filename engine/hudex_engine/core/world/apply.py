"""What each event of the simulated world does to the state."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.world.events import (
    CollarsWidened,
    CurveSet,
    HeadlinePublished,
    MarketChosen,
    MoodSet,
    PricesShocked,
)
from hudex_engine.core.world.records import KEPT_HEADLINES


@applies(MarketChosen)
def _market_chosen(ledger: Ledger, event: MarketChosen) -> None:
    ledger.state.world.market = event


@applies(CurveSet)
def _curve_set(ledger: Ledger, event: CurveSet) -> None:
    world = ledger.state.world
    world.curve, world.directions, world.given_prices = event, [], {}


@applies(HeadlinePublished)
def _headline_published(ledger: Ledger, event: HeadlinePublished) -> None:
    world = ledger.state.world
    world.headlines = [*world.headlines, event][-KEPT_HEADLINES:]
    world.headline_count += 1


@applies(CollarsWidened)
def _collars_widened(ledger: Ledger, event: CollarsWidened) -> None:
    ledger.state.world.widened_collars = event.percents


@applies(MoodSet)
@applies(PricesShocked)
def _directed(ledger: Ledger, event: MoodSet | PricesShocked) -> None:
    world = ledger.state.world
    if isinstance(event, MoodSet):
        world.mood_set = event
    if world.curve:
        world.directions.append(event)
