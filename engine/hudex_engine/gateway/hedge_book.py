"""Sets a member's load beside its futures, month by month, and values both."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.api.risk import HedgeBook, HedgeLine
from hudex_engine.core.collateral.initial_margin import initial_margin, net_positions
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import valid_amount
from hudex_engine.core.state import MemberState, State
from hudex_engine.gateway.marks import Marks
from hudex_engine.model import periods
from hudex_engine.model.contracts import delivery_hours
from hudex_engine.model.members import User
from hudex_engine.model.prices import euros, nearest, optional_euros, two_decimals
from hudex_engine.model.vocabulary import Block, Profile, Segment
from hudex_engine.wording import sentence

_LARGEST_FALL, _LARGEST_RISE = -100, 1000
_BLOCKS: dict[Segment, tuple[Block, ...]] = {"power": ("peak", "off_peak"), "gas": ("gas",)}


def describe_hedge_book(ledger: Ledger, user: User, query: commands.DescribeHedgeBook) -> Reply:
    if user.role != "trader":
        raise RefusedError("not_permitted", user=user.name, who=sentence("traders"))
    state, member = ledger.state, ledger.state.members[user.member]
    moves = {
        segment: Fraction(valid_amount(percent, _LARGEST_FALL, _LARGEST_RISE, "move"), 10_000)
        for segment, percent in query.moves.items()
    }
    marks = Marks(ledger, moves)
    lines = tuple(_lines(state, member, marks))
    profit, margin, collateral = if_closed_now(state, member, marks)
    book = HedgeBook(
        exposures=tuple(member.exposures.values()),
        lines=lines,
        load_profit=two_decimals(Fraction(sum(each.profit or 0 for each in lines))),
        futures_profit=euros(profit - member.account.fees),
        initial_margin=margin,
        collateral=optional_euros(collateral),
        call=euros(0 if collateral is None else max(int(margin * 100) - collateral, 0)),
    )
    return Reply(status="ok", hedge_book=book)


def if_closed_now(
    state: State, member: MemberState, marks: Marks
) -> tuple[int, Decimal, int | None]:
    """The futures' profit in cents, the initial margin in EUR, and the collateral in cents."""
    held = [each for by in member.portfolio.by_contract.values() for each in by.values()]
    profit = member.portfolio.realised + sum(each.profit(marks.of(each.contract)) for each in held)
    collateral = member.collateral.balance
    if collateral is not None:
        unbooked = (member.account.totals - member.collateral.seen).net
        collateral += unbooked + profit - member.account.margin
    return profit, initial_margin(state, net_positions(member), marks.of).total, collateral


def _lines(state: State, member: MemberState, marks: Marks) -> Iterator[HedgeLine]:
    loads: defaultdict[tuple[date, Block], Decimal] = defaultdict(Decimal)
    values: defaultdict[tuple[date, Block], Decimal] = defaultdict(Decimal)
    for exposure in member.exposures.values():
        way = -1 if exposure.kind == "sale" else 1
        for load in exposure.months:
            profile: Profile = "gas" if exposure.segment == "gas" else "base"
            every, peak = (_hours(state, each, load.month) for each in (profile, "peak"))
            parts = way * load.peak * peak, way * load.off_peak * (every - peak)
            for block, energy in zip(
                _BLOCKS[exposure.segment], parts if profile == "base" else [parts[0] + parts[1]]
            ):
                loads[load.month, block] += energy
                values[load.month, block] += energy * exposure.price
    hedges = _hedges(state, member)
    for month, block in sorted(
        {*loads, *hedges}, key=lambda key: (key[1] == "gas", key[0], key[1] != "peak")
    ):
        base, peak = (_hours(state, each, month) for each in ("base", "peak"))
        yield HedgeLine(
            month=month,
            block=block,
            hours={"peak": peak, "off_peak": base - peak, "gas": _hours(state, "gas", month)}[
                block
            ],
            load=loads[month, block],
            hedge=Decimal(hedges.get((month, block), 0)),
            fixed_value=values[month, block],
            price=_price(marks.months(month), block, base, peak),
        )


def _hedges(state: State, member: MemberState) -> dict[tuple[date, Block], int]:
    hedges: defaultdict[tuple[date, Block], int] = defaultdict(int)
    rules = state.rules.delivery
    for contract, net in net_positions(member).items():
        for month in periods.months_of(contract.first_day, contract.last_day) if net else ():
            span = (
                max(month, contract.first_day),
                min(periods.last_day("month", month), contract.last_day),
            )
            hours = delivery_hours(rules, contract.profile, *span)
            if contract.profile == "gas":
                hedges[month, "gas"] += net * hours
            else:
                peak = delivery_hours(rules, "peak", *span)
                hedges[month, "peak"] += net * peak
                hedges[month, "off_peak"] += net * (hours - peak)
    return hedges


def _price(
    prices: Mapping[Profile, Fraction], block: Block, hours: int, peak_hours: int
) -> Decimal | None:
    """Off-peak hours cost what base load leaves when its peak hours are paid for."""
    price = prices.get("gas" if block == "gas" else "base")
    if price is None:
        return None
    if block != "gas":
        peak = prices.get("peak", price)
        price = (
            peak if block == "peak" else (price * hours - peak * peak_hours) / (hours - peak_hours)
        )
    return Decimal(nearest(price * 100)).scaleb(-4)


def _hours(state: State, profile: Profile, month: date) -> int:
    return delivery_hours(state.rules.delivery, profile, month, periods.last_day("month", month))
