"""The figures of the rules. The structure mirrors a rulebook file."""

from __future__ import annotations

from datetime import time
from decimal import Decimal
from typing import Dict, Literal, Optional, Tuple

from msgspec import Struct, field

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
    spreads: bool = False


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
    late_request_days: int = 10


class SanctionRules(_Section, frozen=True):
    least_fine_huf: int
    most_fine_huf: int


class ProcedureRules(_Section, frozen=True):
    admission_days: int = 15
    papers_days: int = 60
    papers_extension_days: int = 60
    registration_trading_days: int = 3
    resignation_days: int = 30
    suspension_months: int = 3
    suspension_extension_months: int = 3
    most_warnings: int = 2
    fine_days: int = 8
    earlier_sanction_years: int = 2
    appeal_days: int = 60
    chief_executive_trading_days: int = 1
    committee_members: int = 2
    slow_down_minutes: int = 5
    liquidity_trading_days: int = 1
    information_trading_days: int = 3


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


# In percent a day, for each product's front contract.
STARTING_VOLATILITIES = {
    "base_day": Decimal(9),
    "base_weekend": Decimal(8),
    "base_week": Decimal(5),
    "base_month": Decimal(3),
    "peak_month": Decimal("3.2"),
    "base_quarter": Decimal("2.6"),
    "peak_quarter": Decimal("2.7"),
    "base_year": Decimal("1.6"),
    "peak_year": Decimal("1.7"),
    "gas_bom": Decimal("4.5"),
    "gas_month": Decimal("3.8"),
    "gas_quarter": Decimal("3.2"),
    "gas_season": Decimal("2.7"),
    "gas_year": Decimal(2),
    "gas_october_year": Decimal(2),
}


class CreditStep(_Section, frozen=True):
    days: int
    credit: Decimal


class CollateralRules(_Section, frozen=True):
    starting_sum: Decimal = Decimal(1_000_000)
    call_due: str = "09:00"
    holding_days: int = 2
    deviations: Decimal = Decimal(3)
    buffer: Decimal = Decimal("1.25")
    decay: Decimal = Decimal("0.99")
    further_factor: Decimal = Decimal("0.9")
    close_out_percent: Decimal = Decimal(2)
    overlap_credit: Decimal = Decimal("0.99")
    credits: Tuple[CreditStep, ...] = tuple(
        CreditStep(days, Decimal(credit))
        for days, credit in ((31, "0.85"), (92, "0.75"), (183, "0.66"), (366, "0.5"), (731, "0.3"))
    )
    starting_volatilities: Dict[str, Decimal] = field(default_factory=STARTING_VOLATILITIES.copy)

    @property
    def factor(self) -> Decimal:
        """A margin parameter is a day's usual move times this."""
        return Decimal(self.holding_days).sqrt() * self.deviations * self.buffer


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
    procedures: ProcedureRules = ProcedureRules()
    reports: ReportRules = ReportRules()
    controls: ControlRules = ControlRules()
    collateral: CollateralRules = CollateralRules()

    def segment(self, segment: Segment) -> SegmentRules:
        return self.power if segment == "power" else self.gas


def time_of_day(text: str) -> time:
    hour, minute = text.split(":")
    return time(int(hour), int(minute))
