"""What settlement, margin, cascading and delivery events do to the state."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.settlement.events import (
    ApprovalModeSet,
    IndicationAdded,
    OldPricesDropped,
    SettlementApproved,
    SettlementComputed,
    SettlementPricesPublished,
    SpotPricesLoaded,
    VenueDataAdded,
)
from hudex_engine.core.state import KEPT_SETTLEMENTS
from hudex_engine.model.orders import Trade
from hudex_engine.model.prices import cents, euros


@applies(SettlementPricesPublished)
def _published(ledger: Ledger, event: SettlementPricesPublished) -> None:
    ledger.state.settlement_prices.update(event.prices)
    if ledger.state.world.curve:
        ledger.state.world.given_prices.update(event.prices)
    for name in event.final:
        ledger.state.pricing.final.setdefault(name, ledger.state.day)


@applies(IndicationAdded)
def _indication_added(ledger: Ledger, event: IndicationAdded) -> None:
    ledger.state.pricing.indications.setdefault(event.contract, []).append(event)


@applies(VenueDataAdded)
def _venue_data_added(ledger: Ledger, event: VenueDataAdded) -> None:
    ledger.state.pricing.venues.setdefault(event.contract, []).append(event)


@applies(SpotPricesLoaded)
def _spot_loaded(ledger: Ledger, event: SpotPricesLoaded) -> None:
    spot = ledger.state.pricing.spot
    spot.revision += 1
    spot.gas.update(event.gas)
    for day, hours in event.power.items():
        before = spot.power.get(day, hours)
        spot.power[day] = [old if new is None else new for old, new in zip(before, hours)]


@applies(OldPricesDropped)
def _dropped(ledger: Ledger, event: OldPricesDropped) -> None:
    pricing, spot = ledger.state.pricing, ledger.state.pricing.spot
    for name in event.contracts:
        ledger.state.settlement_prices.pop(name, None)
        pricing.final.pop(name, None)
        pricing.anchors.pop(name, None)
    spot.power = {day: each for day, each in spot.power.items() if day >= event.spot_before}
    spot.gas = {day: each for day, each in spot.gas.items() if day >= event.spot_before}


@applies(ApprovalModeSet)
def _mode_set(ledger: Ledger, event: ApprovalModeSet) -> None:
    ledger.state.pricing.manual_approval = event.manual


@applies(SettlementComputed)
def _computed(ledger: Ledger, event: SettlementComputed) -> None:
    ledger.state.pricing.waiting[event.segment] = event.explanations
    if event.references is not None:
        days = ledger.state.pricing.references.setdefault(event.segment, {})
        days[event.day] = event.references
        if len(days) > ledger.state.rules.cancellation.late_request_days:
            del days[min(days)]


@applies(SettlementApproved)
def _approved(ledger: Ledger, event: SettlementApproved) -> list[Trade]:
    state, pricing = ledger.state, ledger.state.pricing
    _undo_todays_prices(ledger, event)
    approved = pricing.published[event.segment] = {}
    for name, found in pricing.waiting.pop(event.segment).items():
        price = euros(event.amended[name]) if name in event.amended else found.computed
        approved[name] = replace(found, price=price)
        if price is not None:
            state.settlement_prices[name] = cents(price)
            history = pricing.history.setdefault(name, {})
            history[found.day] = cents(price)
            if len(history) > KEPT_SETTLEMENTS:
                del history[next(iter(history))]
        if found.final:
            pricing.final[name] = found.day
            pricing.history.pop(name, None)
    pricing.anchors.update(event.anchors)
    cleared = [
        trade
        for trade in state.trades.values()
        if trade.status == "pending" and trade.segment == event.segment
    ]
    for trade in cleared:
        trade.status = "cleared"
    return cleared


def _undo_todays_prices(ledger: Ledger, event: SettlementApproved) -> None:
    """In a rerun, a contract whose only trade was cancelled may be left with no price."""
    for name, found in ledger.state.pricing.published.get(event.segment, {}).items():
        if found.day == ledger.state.day and found.previous is None:
            ledger.state.settlement_prices.pop(name, None)
            ledger.state.pricing.anchors.pop(name, None)
            ledger.state.pricing.history.pop(name, None)
