"""A trader's commands on their member's hedge book."""

from __future__ import annotations

from decimal import Decimal

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.hedging.events import ExposureRemoved, ExposureSaved
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import valid_amount, valid_text
from hudex_engine.model.hedging import MOST_MONTHS, MonthLoad
from hudex_engine.model.members import User
from hudex_engine.model.prices import euros
from hudex_engine.model.times import FIRST_YEAR, LAST_YEAR

_MOST_EXPOSURES, _MOST_MW, _HIGHEST_PRICE = 50, 100_000, 10_000
_WATT = Decimal("0.000001")


@handles(commands.SaveExposure, "trader")
def save(ledger: Ledger, user: User, command: commands.SaveExposure) -> None:
    exposure, book = command.exposure, ledger.state.members[user.member].exposures
    name = valid_text("name", exposure.name.strip())
    if not name:
        raise RefusedError("exposure_name", blames="name")
    if name not in book and len(book) >= _MOST_EXPOSURES:
        raise RefusedError("hedge_book_full", most=_MOST_EXPOSURES)
    price = euros(valid_amount(exposure.price, -_HIGHEST_PRICE, _HIGHEST_PRICE, "fixed_price"))
    distinct = {each.month for each in exposure.months}
    if not 1 <= len(distinct) == len(exposure.months) <= MOST_MONTHS:
        raise RefusedError("exposure_months", most=MOST_MONTHS)
    months = tuple(sorted(map(_valid_month, exposure.months), key=lambda each: each.month))
    ledger.record(
        ExposureSaved(user.member, replace(exposure, name=name, price=price, months=months))
    )


@handles(commands.RemoveExposure, "trader")
def remove(ledger: Ledger, user: User, command: commands.RemoveExposure) -> None:
    if command.name not in ledger.state.members[user.member].exposures:
        raise RefusedError("unknown_exposure", name=command.name)
    ledger.record(ExposureRemoved(user.member, command.name))


def _valid_month(load: MonthLoad) -> MonthLoad:
    if load.month.day != 1 or not FIRST_YEAR <= load.month.year <= LAST_YEAR:
        raise RefusedError("exposure_month", month=load.month, first=FIRST_YEAR, last=LAST_YEAR)
    for each in (load.peak, load.off_peak):
        if not (each.is_finite() and each.copy_abs() <= _MOST_MW):
            raise RefusedError("exposure_load", blames="load", most=_MOST_MW)
    return MonthLoad(load.month, load.peak.quantize(_WATT), load.off_peak.quantize(_WATT))
