"""What settlement, margin, cascading and delivery events do to the state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from msgspec.structs import asdict, replace

from hudex_engine.clearing.accounts import KEPT_NOMINATIONS, PaidMargin
from hudex_engine.errors import BrokenInvariantError
from hudex_engine.model import events
from hudex_engine.model.orders import Trade
from hudex_engine.model.prices import cents, euros
from hudex_engine.trading.state import KEPT_REFERENCE_DAYS, KEPT_SETTLEMENTS, State


class PriceEffects:
    def __init__(self, state: State) -> None:
        self._state = state
        self._pricing = state.pricing

    def by_event(self) -> dict[type, Callable[[Any], object]]:
        return {
            events.SettlementPricesPublished: self._published,
            events.IndicationAdded: self._indication_added,
            events.VenueDataAdded: self._venue_data_added,
            events.SpotPricesLoaded: self._spot_loaded,
            events.OldPricesDropped: self._dropped,
            events.ApprovalModeSet: self._mode_set,
            events.SettlementComputed: self._computed,
            events.SettlementApproved: self._approved,
        }

    def _published(self, event: events.SettlementPricesPublished) -> None:
        self._state.settlement_prices.update(event.prices)
        for name in event.final:
            self._pricing.final.setdefault(name, self._state.day)

    def _indication_added(self, event: events.IndicationAdded) -> None:
        self._pricing.indications.setdefault(event.contract, []).append(event)

    def _venue_data_added(self, event: events.VenueDataAdded) -> None:
        self._pricing.venues.setdefault(event.contract, []).append(event)

    def _spot_loaded(self, event: events.SpotPricesLoaded) -> None:
        spot = self._pricing.spot
        spot.gas.update(event.gas)
        for day, hours in event.power.items():
            before = spot.power.get(day, hours)
            spot.power[day] = [old if new is None else new for old, new in zip(before, hours)]

    def _dropped(self, event: events.OldPricesDropped) -> None:
        pricing, spot = self._pricing, self._pricing.spot
        for name in event.contracts:
            self._state.settlement_prices.pop(name, None)
            pricing.final.pop(name, None)
            pricing.anchors.pop(name, None)
        spot.power = {day: each for day, each in spot.power.items() if day >= event.spot_before}
        spot.gas = {day: each for day, each in spot.gas.items() if day >= event.spot_before}

    def _mode_set(self, event: events.ApprovalModeSet) -> None:
        self._pricing.manual_approval = event.manual

    def _computed(self, event: events.SettlementComputed) -> None:
        self._pricing.waiting[event.segment] = event.explanations
        if event.references is not None:
            days = self._pricing.references.setdefault(event.segment, {})
            days[event.day] = event.references
            if len(days) > KEPT_REFERENCE_DAYS:
                del days[min(days)]

    def _approved(self, event: events.SettlementApproved) -> list[Trade]:
        state, pricing = self._state, self._pricing
        self._undo_todays_prices(event)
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

    def _undo_todays_prices(self, event: events.SettlementApproved) -> None:
        """In a rerun, a contract whose only trade was cancelled may be left with no price."""
        for name, found in self._pricing.published.get(event.segment, {}).items():
            if found.day == self._state.day and found.previous is None:
                self._state.settlement_prices.pop(name, None)
                self._pricing.anchors.pop(name, None)
                self._pricing.history.pop(name, None)


class AccountEffects:
    def __init__(self, state: State) -> None:
        self._state = state

    def by_event(self) -> dict[type, Callable[[Any], object]]:
        return {
            events.MarginBooked: self._margin_booked,
            events.PositionsCascaded: self._cascaded,
            events.PositionsEnded: self._ended,
            events.DeliveryChanged: self._delivery_changed,
            events.GasNominated: self._nominated,
        }

    def _margin_booked(self, event: events.MarginBooked) -> None:
        member = self._state.members[event.member]
        statement = member.account.statement(self._state.day)
        for line in event.lines:
            position = member.portfolio.by_contract[line.contract][line.account]
            lots = position.pay_margin(line.amount, line.price)
            statement.margin.append(PaidMargin(**asdict(line), lots=lots))
            member.account.margin += line.amount
            member.portfolio.drop_void(line.contract)

    def _cascaded(self, event: events.PositionsCascaded) -> None:
        for member in self._state.members.values():
            portfolio = member.portfolio
            for account, parent in portfolio.accounts(event.contract).items():
                if sum(each.hours for each in event.into) != parent.contract.hours:
                    raise BrokenInvariantError(f"cascading {event.contract} would change its size")
                if net := parent.net:
                    parent.cascade(-net, event.price)
                    for contract in event.into:
                        portfolio.position(contract, account).cascade(net, event.price)
                        portfolio.drop_void(contract.name)

    def _ended(self, event: events.PositionsEnded) -> None:
        for member in self._state.members.values():
            for position in member.portfolio.by_contract.pop(event.contract, {}).values():
                member.portfolio.realised += position.margined
            member.account.deliveries.pop(event.contract, None)

    def _delivery_changed(self, event: events.DeliveryChanged) -> None:
        deliveries = self._state.members[event.member].account.deliveries
        if event.quantity:
            deliveries[event.contract.name] = event
        else:
            deliveries.pop(event.contract.name, None)

    def _nominated(self, event: events.GasNominated) -> None:
        nominations = self._state.members[event.member].account.nominations
        nominations.append(event)
        del nominations[:-KEPT_NOMINATIONS]
