"""Every figure of the rules. The structure mirrors a rulebook file."""

from __future__ import annotations

from datetime import time
from decimal import Decimal
from typing import Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.vocabulary import Segment


class _Section(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class OrderRules(_Section, frozen=True):
    price_step: Decimal
    min_price: Decimal
    max_price: Decimal
    min_quantity: int
    max_quantity: int
    messages_per_second: int


class DeliveryRules(_Section, frozen=True):
    peak_starts_hour: int
    peak_ends_hour: int
    gas_day_starts_hour: int


class HaltRules(_Section, frozen=True):
    suspension_notice_minutes: int


class OtrRules(_Section, frozen=True):
    insert_weight: int
    remove_weight: int
    update_weight: int
    market_maker_factor: int


class CancellationRules(_Section, frozen=True):
    request_minutes: int
    consent_minutes: int
    malfunction_minutes: int
    administration_fee: Decimal


class SanctionRules(_Section, frozen=True):
    least_fine_huf: int
    most_fine_huf: int


class SettlementRules(_Section, frozen=True):
    least_order_seconds: int
    least_quote_seconds: int
    venue_pair_minutes: int
    enough_quality: Decimal
    indication_percent: Decimal


class SegmentRules(_Section, frozen=True):
    opens: str
    closes: str
    holidays: Tuple[str, ...]
    sane_low: Decimal
    sane_high: Decimal
    clearing_house: str
    otc_fee: Decimal
    quality_mean: Literal["harmonic", "geometric"]
    broker_weight: int
    primary_share: Decimal
    closing_quote_minutes: int
    cap_with_inputs_percent: Decimal
    cap_without_inputs_percent: Decimal
    otr_limit_by_number: Optional[int] = None
    otr_limit_by_volume: Optional[int] = None
    spot_month_limit: Optional[int] = None
    other_months_limit: Optional[int] = None

    @property
    def opening_time(self) -> time:
        return time_of_day(self.opens)

    @property
    def closing_time(self) -> time:
        return time_of_day(self.closes)


class ProductRules(_Section, frozen=True):
    listed: int
    expires_trading_days_before: int
    warning_percent: Decimal
    always_settled: int
    halving_spread: Decimal
    halving_hours: Decimal
    volume_divisor: int
    spread_threshold: Decimal
    time_threshold_hours: Decimal
    initiator_fee: Decimal
    aggressor_fee: Decimal
    collar_percent: Optional[Decimal] = None
    error_percent: Optional[Decimal] = None
    benchmark_error_percent: Optional[Decimal] = None
    physical_on_request: bool = False


class PublicationRules(_Section, frozen=True):
    public_delay_minutes: int = 15


class ReportRules(_Section, frozen=True):
    positions_due: str = "14:00"
    correction_days: int = 5
    power_zone: str = "10YHU-MAVIR----U"
    gas_point: str = "99YTEST-HU-GAS-B"


class ControlRules(_Section, frozen=True):
    concentration_percent: int = 40
    large_order_quantity: int = 25
    large_order_factor: int = 3
    pulled_within_seconds: int = 120
    closing_minutes: int = 15
    closing_move_percent: Decimal = Decimal(1)
    closing_share_percent: int = 50
    round_trip_minutes: int = 10


class Rulebook(_Section, frozen=True):
    format: int
    name: str
    orders: OrderRules
    delivery: DeliveryRules
    halts: HaltRules
    otr: OtrRules
    cancellation: CancellationRules
    settlement: SettlementRules
    sanctions: SanctionRules
    power: SegmentRules
    gas: SegmentRules
    products: Dict[str, ProductRules]
    publication: PublicationRules = PublicationRules()
    reports: ReportRules = ReportRules()
    controls: ControlRules = ControlRules()

    def segment(self, segment: Segment) -> SegmentRules:
        return self.power if segment == "power" else self.gas


def time_of_day(text: str) -> time:
    hour, minute = text.split(":")
    return time(int(hour), int(minute))
