"""The simulated operator moves the sane band and widens collars when prices outgrow them."""

from __future__ import annotations

from datetime import date, datetime, timedelta
from decimal import Decimal
from math import ceil, floor

from hudex_engine.api.commands import SetThreshold
from hudex_engine.core.world.events import CollarsWidened
from hudex_engine.gateway.terminal import Terminal
from hudex_engine.model.vocabulary import SEGMENTS, Segment
from hudex_engine.simulation.members.outlook import Opinion, Outlook

# A price within this factor of the band's end is near it. A new end leaves _ROOM.
_NEAR, _ROOM = 1.08, 1.5
# A band that an instructor has just set stays until prices move by this share, or until morning.
_WORTH_A_LOOK = 0.03
_COLLAR_BITES_FOR = timedelta(minutes=10)
_WIDEST_COLLAR = 10_000


class Supervision:
    def __init__(self, operator: Terminal, outlook: Outlook) -> None:
        self._operator, self._outlook = operator, outlook
        self._state = outlook.overview.state
        self._day: date | None = None
        self._seen: dict[Segment, tuple[float, float]] = {}
        self._biting_since: dict[str, datetime] = {}

    @property
    def next_decision(self) -> datetime | None:
        since = min(self._biting_since.values(), default=None)
        return since and since + _COLLAR_BITES_FOR

    def review(self, opinions: list[Opinion]) -> None:
        if self._day and self._day != self._state.day:
            self._seen, self._biting_since = {}, {}
            self._restore_collars()
        self._day = self._state.day
        for segment in SEGMENTS:
            if own := [each for each in opinions if each.contract.segment == segment]:
                self._review_band(segment, own)
        self._review_collars(opinions)

    def _review_band(self, segment: Segment, opinions: list[Opinion]) -> None:
        # A sunny holiday may be worth nothing, and that is no reason to move the band.
        lasting = [each for each in opinions if each.contract.period not in ("day", "weekend")]
        bottom = max(min(each.fair for each in lasting or opinions) / 100, 0.1)
        top = max(*(each.fair / 100 for each in opinions), bottom)
        seen = self._seen.get(segment)
        if seen and all(abs(a / b - 1) < _WORTH_A_LOOK for a, b in zip((bottom, top), seen)):
            return
        self._seen[segment], band = (bottom, top), self._state.rules.segment(segment)
        if top * _NEAR > band.sane_high:
            high = _rounded(top * _ROOM, up=True)
            if high > self._state.rules.orders.max_price:
                self._set("orders.max_price", 2 * high)
            self._set(f"{segment}.sane_high", high)
        if bottom / _NEAR < band.sane_low:
            self._set(f"{segment}.sane_low", _rounded(bottom / _ROOM, up=False))

    def _review_collars(self, opinions: list[Opinion]) -> None:
        state = self._state
        needed: dict[str, float] = {}
        for opinion in opinions:
            contract, reach = opinion.contract, 2 * opinion.half_spread
            collar = self._outlook.overview.collar(contract)
            if collar and not collar[0] + reach < opinion.fair < collar[1] - reach:
                reference = state.settlement_prices[contract.name]
                percent = 100 * (abs(opinion.fair - reference) + reach) / reference
                if percent > (state.rules.products[contract.product].collar_percent or 0):
                    needed[contract.product] = max(percent, needed.get(contract.product, 0))
        self._biting_since = {each: self._biting_since.get(each, state.now) for each in needed}
        for product, percent in needed.items():
            if state.now - self._biting_since[product] >= _COLLAR_BITES_FOR:
                del self._biting_since[product]
                self._widen(
                    product, min(_rounded(percent * _ROOM, up=True), Decimal(_WIDEST_COLLAR))
                )

    def _widen(self, product: str, percent: Decimal) -> None:
        widened = self._state.world.widened_collars
        before = self._state.rules.products[product].collar_percent
        if before and before < percent:
            self._set(f"products.{product}.collar_percent", percent)
            usual = widened[product][0] if product in widened else before
            self._outlook.overview.record(CollarsWidened({**widened, product: (usual, percent)}))

    def _restore_collars(self) -> None:
        """Each is now around a new settlement price. One that a person has changed since stays."""
        if widened := self._state.world.widened_collars:
            for product, (usual, percent) in widened.items():
                if self._state.rules.products[product].collar_percent == percent:
                    self._set(f"products.{product}.collar_percent", usual)
            self._outlook.overview.record(CollarsWidened({}))

    def _set(self, key: str, value: Decimal) -> None:
        self._operator.send(SetThreshold(key=key, value=value))


def _rounded(figure: float, *, up: bool) -> Decimal:
    """To a figure that a person would choose."""
    step = next(
        Decimal(each) for each in ("100", "10", "5", "1", "0.01") if figure >= 3 * float(each)
    )
    return step * (ceil if up else floor)(figure / float(step))
