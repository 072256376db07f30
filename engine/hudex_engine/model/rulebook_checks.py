"""Turns plain data into a Rulebook, or names the key that is wrong and why."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any, TypeVar

import msgspec
from stdnum.eu import eic

from hudex_engine.model.calendar import holiday_in
from hudex_engine.model.prices import cents, to_cents
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.rulebook import CollateralRules, ProductRules, Rulebook, SegmentRules
from hudex_engine.model.vocabulary import SEGMENTS
from hudex_engine.wording import joined, sentence, with_hint

FORMAT = 1

_T = TypeVar("_T")
_MOST_HOLIDAYS = 200
_KINDS = {
    "int": sentence("a whole number"),
    "decimal": sentence("a number"),
    "float": "a fraction",
    "str": sentence("text in quotes"),
    "array": sentence("a list in [brackets]"),
    "object": sentence("a [section]"),
    "bool": sentence("true or false"),
}
_THRESHOLD = re.compile(
    r"orders\.(m(in|ax)_(price|quantity)|messages_per_second)"
    r"|(power|gas)\.(sane_(low|high)|otr_limit_by_(number|volume))"
    r"|(power|gas)\.(spot_month|other_months)_limit"
    rf"|products\.({'|'.join(PRODUCTS)})\.(warning|collar|error|benchmark_error)_percent"
    r"|cancellation\.administration_fee"
)


class RuleError(ValueError):
    def __init__(self, key: str, cause: str) -> None:
        super().__init__(joined([key, cause], ": "))
        self.key = key


def build_rulebook(data: dict[str, Any]) -> Rulebook:
    found = data.get("format", FORMAT)
    if isinstance(found, int) and found != FORMAT:
        raise RuleError(
            "format",
            sentence("this program reads format {format}, not {found}", format=FORMAT, found=found),
        )
    products = data.get("products")
    if isinstance(products, dict):
        # One by one, because msgspec leaves a dictionary's keys out of its messages.
        for key, section in products.items():
            if key not in PRODUCTS:
                raise RuleError(
                    f"products.{key}", with_hint(sentence("no such product"), key.lower(), PRODUCTS)
                )
            _convert(section, ProductRules, f"products.{key}")
    rules = _convert(data, Rulebook, "")
    _check_general(rules)
    _check_post_trade(rules)
    _check_reports(rules)
    _check_collateral(rules.collateral)
    for segment in SEGMENTS:
        _check_segment(segment, rules.segment(segment))
    for key in PRODUCTS:
        _check_product(key, rules)
    return rules


def with_threshold(rules: Rulebook, key: str, value: Decimal | None) -> Rulebook:
    """The rulebook with one threshold changed, or removed if the value is None."""
    if not _THRESHOLD.fullmatch(key):
        raise RuleError(key, sentence("not a threshold that can change while the exchange runs"))
    data = msgspec.to_builtins(rules, builtin_types=(Decimal,))
    *sections, name = key.split(".")
    section = data
    for part in sections:
        section = section[part]
    hundredths = None if value is None else to_cents(value)
    section[name] = hundredths // 100 if hundredths is not None and not hundredths % 100 else value
    return build_rulebook(data)


def thresholds(rules: Rulebook) -> dict[str, Decimal | None]:
    data = msgspec.to_builtins(rules, builtin_types=(Decimal,))
    sections = {name: each for name, each in data.items() if isinstance(each, dict)}
    sections.update({f"products.{name}": each for name, each in data["products"].items()})
    return {
        f"{section}.{name}": None if value is None else Decimal(value)
        for section, values in sections.items()
        for name, value in values.items()
        if _THRESHOLD.fullmatch(f"{section}.{name}")
    }


def with_hours(rules: Rulebook, segment: str, opens: str, closes: str) -> Rulebook:
    data = msgspec.to_builtins(rules, builtin_types=(Decimal,))
    data[segment].update(opens=opens, closes=closes)
    return build_rulebook(data)


def is_time_of_day(text: str) -> bool:
    return bool(re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]", text))


def _convert(data: object, kind: type[_T], prefix: str) -> _T:
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        cause, _, where = str(error).partition(" - at `$")
    key = prefix + where.rstrip("`")
    names = re.findall(r"`([^`]*)`", cause)
    if "unknown field" in cause:
        key, cause = (
            f"{key}.{names[0]}",
            sentence("no such key; check its spelling and its section"),
        )
    elif "missing required field" in cause:
        key, cause = f"{key}.{names[0]}", sentence("this key is missing")
    elif cause.startswith("Expected"):
        cause = sentence("must be {kind}", kind=_KINDS.get(names[0].split(" | ")[0], names[0]))
    elif "Invalid enum" in cause:
        cause = sentence('must be "harmonic" or "geometric"')
    elif "decimal" in cause:
        cause = sentence("must be a number with a decimal point, such as 7.5")
    raise RuleError(key.lstrip("."), cause)


def _within(key: str, value: int | None, low: int, high: int) -> None:
    if value is not None and not low <= value <= high:
        raise RuleError(
            key,
            sentence("must be from {low} to {high}, not {value}", low=low, high=high, value=value),
        )


def _positive(key: str, value: Decimal | None, most: int = 1_000_000) -> None:
    if value is not None and not 0 < (to_cents(value) or 0) <= most * 100:
        raise RuleError(
            key,
            sentence(
                "must be from 0.01 to {most}, with at most two decimals, not {value}",
                most=most,
                value=value,
            ),
        )


def _fee(key: str, value: Decimal) -> None:
    if not (value.is_finite() and 0 <= value <= 100_000 and value == round(value, 4)):
        raise RuleError(
            key,
            sentence(
                "must be from 0 to 100000, with at most four decimals, not {value}", value=value
            ),
        )


def _check_post_trade(rules: Rulebook) -> None:
    for name in ("request_minutes", "consent_minutes", "malfunction_minutes"):
        _within(f"cancellation.{name}", getattr(rules.cancellation, name), 0, 1440)
    _within("cancellation.late_request_days", rules.cancellation.late_request_days, 1, 30)
    _within("sanctions.least_fine_huf", rules.sanctions.least_fine_huf, 1, 10**12)
    _within(
        "sanctions.most_fine_huf",
        rules.sanctions.most_fine_huf,
        rules.sanctions.least_fine_huf,
        10**12,
    )
    for name, figure in msgspec.structs.asdict(rules.procedures).items():
        _within(f"procedures.{name}", figure, 1, 366)
    _fee("cancellation.administration_fee", rules.cancellation.administration_fee)
    for name in ("least_order_seconds", "least_quote_seconds", "venue_pair_minutes"):
        _within(f"settlement.{name}", getattr(rules.settlement, name), 0, 86_400)
    _positive("settlement.enough_quality", rules.settlement.enough_quality, 1000)
    _positive("settlement.indication_percent", rules.settlement.indication_percent, 10_000)


def _time(key: str, text: str) -> None:
    if not is_time_of_day(text):
        raise RuleError(key, sentence('must be a time such as "08:00", not "{text}"', text=text))


def _check_collateral(rules: CollateralRules) -> None:
    _time("collateral.call_due", rules.call_due)
    _within("collateral.holding_days", rules.holding_days, 1, 30)
    for name, most in (
        ("starting_sum", 10**10),
        ("deviations", 100),
        ("buffer", 100),
        ("decay", 1),
        ("further_factor", 2),
        ("close_out_percent", 100),
        ("overlap_credit", 1),
    ):
        _positive(f"collateral.{name}", getattr(rules, name), most)
    for step in rules.credits:
        _within("collateral.credits", step.days, 1, 36_600)
        _positive("collateral.credits", step.credit, 1)
    if (days := [each.days for each in rules.credits]) != sorted(set(days)):
        raise RuleError("collateral.credits", sentence("its days must rise from step to step"))
    for key, percent in rules.starting_volatilities.items():
        name = f"collateral.starting_volatilities.{key}"
        if key not in PRODUCTS:
            raise RuleError(name, with_hint(sentence("no such product"), key.lower(), PRODUCTS))
        _positive(name, percent, 100)


def _check_reports(rules: Rulebook) -> None:
    reports, controls = rules.reports, rules.controls
    _time("reports.positions_due", reports.positions_due)
    _within("reports.correction_days", reports.correction_days, 1, 20)
    for name in ("power_zone", "gas_point"):
        code = getattr(reports, name)
        if not (re.fullmatch("[0-9]{2}[XYZTWV][A-Z0-9-]{13}", code) and eic.is_valid(code)):
            raise RuleError(
                f"reports.{name}", sentence("must be an EIC code with a valid check character")
            )
    for name, most in (
        ("concentration_percent", 100),
        ("large_order_quantity", 100_000),
        ("large_order_factor", 1000),
        ("pulled_within_seconds", 86_400),
        ("closing_minutes", 1440),
        ("closing_share_percent", 100),
        ("round_trip_minutes", 1440),
    ):
        _within(f"controls.{name}", getattr(controls, name), 1, most)
    _positive("controls.closing_move_percent", controls.closing_move_percent, 100)


def _check_general(rules: Rulebook) -> None:
    if not 1 <= len(rules.name.strip()) <= 40:
        raise RuleError("name", sentence("must have 1 to 40 characters"))
    orders, delivery = rules.orders, rules.delivery
    for name in ("price_step", "min_price", "max_price"):
        _positive(f"orders.{name}", getattr(orders, name))
    if orders.max_price <= orders.min_price:
        raise RuleError(
            "orders.max_price",
            sentence("must be above min_price ({min_price})", min_price=orders.min_price),
        )
    if cents(orders.price_step) > cents(orders.max_price):
        raise RuleError(
            "orders.price_step",
            sentence("must not be above max_price ({max_price})", max_price=orders.max_price),
        )
    _within("orders.min_quantity", orders.min_quantity, 1, 100_000)
    _within("orders.max_quantity", orders.max_quantity, orders.min_quantity, 100_000)
    _within("orders.messages_per_second", orders.messages_per_second, 1, 100_000)
    _within("delivery.peak_starts_hour", delivery.peak_starts_hour, 0, 23)
    _within("delivery.peak_ends_hour", delivery.peak_ends_hour, delivery.peak_starts_hour + 1, 24)
    _within("delivery.gas_day_starts_hour", delivery.gas_day_starts_hour, 0, 23)
    delay = rules.publication.public_delay_minutes
    _within("publication.public_delay_minutes", delay, 0, 60)
    _within("halts.suspension_notice_minutes", rules.halts.suspension_notice_minutes, 0, 1440)
    for name in ("insert_weight", "remove_weight", "update_weight"):
        _within(f"otr.{name}", getattr(rules.otr, name), 0, 100)
    _within("otr.market_maker_factor", rules.otr.market_maker_factor, 1, 100)


def _check_segment(key: str, rules: SegmentRules) -> None:
    for name in ("opens", "closes"):
        _time(f"{key}.{name}", getattr(rules, name))
    if rules.closing_time <= rules.opening_time:
        raise RuleError(
            f"{key}.closes", sentence("must be later than opens ({opens})", opens=rules.opens)
        )
    if len(rules.holidays) > _MOST_HOLIDAYS:
        raise RuleError(
            f"{key}.holidays",
            sentence("may have at most {most_holidays} entries", most_holidays=_MOST_HOLIDAYS),
        )
    for holiday in rules.holidays:
        try:
            holiday_in(holiday, 2000)
        except ValueError:
            forms = '"12-24" (month-day), "2021-12-27" or "easter+1"'
            raise RuleError(
                f"{key}.holidays",
                sentence('"{holiday}" is no date like {forms}', holiday=holiday, forms=forms),
            ) from None
    _positive(f"{key}.sane_low", rules.sane_low)
    _positive(f"{key}.sane_high", rules.sane_high)
    if rules.sane_high <= rules.sane_low:
        raise RuleError(
            f"{key}.sane_high",
            sentence("must be above sane_low ({sane_low})", sane_low=rules.sane_low),
        )
    if not 1 <= len(rules.clearing_house) <= 40:
        raise RuleError(f"{key}.clearing_house", sentence("must have 1 to 40 characters"))
    _fee(f"{key}.otc_fee", rules.otc_fee)
    _within(f"{key}.broker_weight", rules.broker_weight, 0, 100)
    _positive(f"{key}.primary_share", rules.primary_share, 1)
    _within(f"{key}.closing_quote_minutes", rules.closing_quote_minutes, 0, 1440)
    for name in ("cap_with_inputs_percent", "cap_without_inputs_percent"):
        _positive(f"{key}.{name}", getattr(rules, name), 100)
    _within(f"{key}.otr_limit_by_number", rules.otr_limit_by_number, 1, 10**9)
    _within(f"{key}.otr_limit_by_volume", rules.otr_limit_by_volume, 1, 10**9)
    for name in ("spot_month_limit", "other_months_limit"):
        _within(f"{key}.{name}", getattr(rules, name), 1, 10**9)


def _check_product(product: str, rulebook: Rulebook) -> None:
    key = f"products.{product}"
    rules = rulebook.products.get(product)
    if rules is None:
        raise RuleError(
            key, sentence("this section is missing; set listed = 0 to leave a product out")
        )
    _within(f"{key}.listed", rules.listed, 0, 1 if PRODUCTS[product].period == "bom" else 24)
    _within(f"{key}.expires_trading_days_before", rules.expires_trading_days_before, 1, 20)
    _within(f"{key}.always_settled", rules.always_settled, 0, 24)
    _within(f"{key}.volume_divisor", rules.volume_divisor, 1, 100_000)
    for name in (
        "warning_percent",
        "collar_percent",
        "error_percent",
        "benchmark_error_percent",
        "halving_spread",
        "halving_hours",
        "spread_threshold",
        "time_threshold_hours",
    ):
        _positive(f"{key}.{name}", getattr(rules, name), 10_000)
    for name in ("initiator_fee", "aggressor_fee"):
        _fee(f"{key}.{name}", getattr(rules, name))
