"""Position limits (Market Rules III.18). Passing one blocks no order: it raises an alert."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.regulatory.events import PositionLimitsReviewed
from hudex_engine.core.regulatory.position_lines import entity_of, held_as, maturity
from hudex_engine.core.regulatory.records import OWN_ACCOUNT
from hudex_engine.core.state import MemberState
from hudex_engine.model.orders import Trade
from hudex_engine.model.reporting import LimitUse, Maturity
from hudex_engine.model.vocabulary import Profile
from hudex_engine.wording import Figure, grouped, sentence

_TITLES = {
    "base": sentence("power base load"),
    "peak": sentence("power peak load"),
    "gas": "gas",
    "SPOT": sentence("the spot month"),
    "OTHR": sentence("the other months"),
}


def uses(ledger: Ledger, member: MemberState) -> list[LimitUse]:
    state, catalogue = ledger.state, ledger.catalogue
    totals: defaultdict[tuple[str, Profile, Maturity], int | Decimal] = defaultdict(int)
    for code, name, quantity in _speculative(member):
        # A company may be named by its LEI in one order, and by a short code in another.
        entry = member.reporting.register.get(code)
        holder = entry.lei if entry and entry.lei else code
        for each in held_as(catalogue, catalogue.named(name), state.now):
            totals[holder, each.profile, maturity(catalogue, each, state.day)] += (
                quantity * each.hours
            )
    found = []
    for (holder, profile, term), net in sorted(totals.items()):
        rules = state.rules.segment("gas" if profile == "gas" else "power")
        limit = rules.spot_month_limit if term == "SPOT" else rules.other_months_limit
        names = {"member": member.member.name, "holder": holder}
        if net:
            found.append(
                LimitUse(profile=profile, maturity=term, net=round(net), limit=limit, **names)
            )
    return found


def review_trade(ledger: Ledger, trade: Trade) -> None:
    for party in (trade.buyer, trade.seller):
        review_member(ledger, ledger.state.members[party.member])


def review_all(ledger: Ledger) -> None:
    for member in ledger.state.members.values():
        review_member(ledger, member)


def review_member(ledger: Ledger, member: MemberState) -> None:
    """One alert as a limit is passed, and no more until the holder has been back within it."""
    before, name = member.reporting.over_limits, member.member.name
    if not before and _far_from_limits(ledger, member):
        return
    over = {(e.holder, e.profile, e.maturity): e for e in uses(ledger, member) if e.over}
    new = [each for key, each in over.items() if key not in before]
    if new or len(over) != len(before):
        ledger.record(PositionLimitsReviewed(name, tuple(over)))
    for each in new:
        ledger.notify("position_limit", name, **limit_facts(each))


def _speculative(member: MemberState) -> Iterator[tuple[str, str, int | Decimal]]:
    """The live positions, with what the member changed in its latest report."""
    entity, purpose = entity_of(member), member.reporting.details.purpose
    for client, held in member.reporting.holdings.items():
        for name, each in held.items():
            yield entity if client == OWN_ACCOUNT else client, name, each.split(purpose)[0]
    latest = next(reversed(member.reporting.reports.values()), None)
    if latest and latest.drafted is not None:
        # The draft is taken off as the live positions count it, even if the default is newer.
        for sign, lines, default in ((1, latest.lines, None), (-1, latest.drafted, purpose)):
            for line in lines:
                if not (default == "hedging" if default else line.risk_reducing):
                    holder = entity if line.holder == latest.entity else line.holder
                    yield holder, line.contract, sign * line.quantity


def _far_from_limits(ledger: Ledger, member: MemberState) -> bool:
    """A quick bound, since this runs after every trade."""
    rules, reporting = ledger.state.rules, member.reporting
    latest = next(reversed(reporting.reports.values()), None)
    if latest and latest.drafted is not None:
        return False
    short = long = 0
    for held in reporting.holdings.values():
        for each in held.values():
            energy = abs(each.split(reporting.details.purpose)[0]) * each.contract.hours
            long += energy
            if not each.contract.cascades or each.contract.last_trading_day <= ledger.state.day:
                short += energy
    for limits in (rules.power, rules.gas):
        if short > (limits.spot_month_limit or short) or long > (limits.other_months_limit or long):
            return False
    return True


def limit_facts(use: LimitUse) -> dict[str, str]:
    return {
        "holder": use.holder,
        "member": use.member,
        "product": _TITLES[use.profile],
        "maturity": _TITLES[use.maturity],
        "net": Figure(f"{use.net:+,}"),
        "limit": grouped(use.limit or 0),
    }
