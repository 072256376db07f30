"""Takes a round through its steps as the exchange's clock reaches them."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from hudex_engine.api import commands
from hudex_engine.core.collateral import calls
from hudex_engine.core.collateral.events import Deposited
from hudex_engine.core.collateral.initial_margin import initial_margin
from hudex_engine.core.course import cues
from hudex_engine.core.course.events import RolePriced, RoundEnded, RoundLookedAt, RoundStepTaken
from hudex_engine.core.course.needs import add_need
from hudex_engine.core.course.prices import mark
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.course.scoring import placings
from hudex_engine.core.course.tasks import is_quoting, main_contract
from hudex_engine.core.course.tracking import judge_otr
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market.events import ClockSpeedSet
from hudex_engine.core.orders.events import OrderCancelled
from hudex_engine.model.phrases import spoken
from hudex_engine.model.prices import cents, nearest
from hudex_engine.model.scenarios.scenario import Role

# A role that states no collateral has at least this many times the margin of its task.
_AMPLE_COVER = 3
_ROUND_SUM = 100_000


def run_due(ledger: Ledger) -> None:
    course = ledger.state.course
    while (round_ := course.running) and (step := round_.steps[0]).at <= ledger.state.now:
        ledger.record(RoundStepTaken())
        if step.cue:
            cues.perform(ledger, round_, step.cue)
        elif step.kind == "look":
            _look(ledger, round_)
        elif step.kind == "begin":
            _begin(ledger, round_)
        elif step.kind == "adjourn":
            judge_otr(ledger, round_)
            for member in round_.plan.cast:
                remove_orders(ledger, member)
            ledger.notify("round_adjourned")
        else:
            end(ledger, round_, counts=True)


def remove_orders(ledger: Ledger, member: str) -> None:
    for order_id in list(ledger.index.by_member[member]):
        ledger.record(OrderCancelled(order_id, "suspension"))


def end(ledger: Ledger, round_: RoundRecord, *, counts: bool) -> None:
    """Positions stay, for the class to look at. The next round wipes them."""
    state = ledger.state
    judge_otr(ledger, round_)
    ledger.record(RoundEnded(placings(ledger, round_), counts and bool(round_.costs)))
    for name in round_.plan.cast:
        remove_orders(ledger, name)
        member = state.members[name]
        # Nobody should stay poor or suspended because of a part that they played.
        usual = cents(state.rules.collateral.starting_sum) - (member.collateral.deposits or 0)
        if (amount := max(usual, calls.still_due(state, member))) > 0:
            ledger.record(Deposited(name, amount))
    calls.review(ledger)
    for scope in round_.halted:
        cues.resume(ledger, scope)
    if round_.mood_before != state.world.mood:
        cues.direct(ledger, commands.SetMood(mood=round_.mood_before))
    ledger.record(ClockSpeedSet(round_.speed_before))
    ledger.notify("round_over", title=spoken(round_.plan.scenario.title))


def _begin(ledger: Ledger, round_: RoundRecord) -> None:
    for role in round_.plan.scenario.roles:
        price = mark(ledger, round_, main_contract(round_, role))
        collateral = _collateral(ledger, round_, role)
        risk, miss, spread = (
            nearest(price * Fraction(each) / 100)
            for each in (role.risk_percent, role.miss_percent, role.quote_percent)
        )
        # Two orders of one member cannot have the same price.
        spread = max(spread, cents(ledger.state.rules.orders.price_step))
        ledger.record(RolePriced(role.key, collateral, risk, miss, spread))
        for member in round_.members_of(role.key):
            ledger.record(Deposited(member, collateral))
            for target in role.targets:
                add_need(ledger, round_, member, target.contract, target.net)
    ledger.notify("round_begun", title=spoken(round_.plan.scenario.title))


def _collateral(ledger: Ledger, round_: RoundRecord, role: Role) -> int:
    if role.collateral is not None:
        return cents(role.collateral)
    nets = {each.contract: each.net for each in role.targets if each.net}
    nets = nets or {main_contract(round_, role): role.max_position or 0}
    margin = initial_margin(ledger.state, {ledger.catalogue.named(c): n for c, n in nets.items()})
    cover = Decimal(role.margin_cover) / 100 if role.margin_cover else _AMPLE_COVER
    needed = -(-int(100 * margin.total * cover) // _ROUND_SUM) * _ROUND_SUM
    usual = cents(ledger.state.rules.collateral.starting_sum)
    return needed if role.margin_cover else max(needed, usual)


def _look(ledger: Ledger, round_: RoundRecord) -> None:
    online = {each.user.member for each in ledger.state.users.values() if each.logged_in}
    arrived = tuple(n for n, each in round_.entrants.items() if n in online and not each.present)
    found = ((name, is_quoting(ledger, round_, name)) for name in round_.entrants)
    # Nobody can have quotes up at the very instant at which a day's play starts.
    has_just_begun = any(start == ledger.state.now for start, _ in round_.plan.sessions)
    quoting = {name: each for name, each in found if each is not None and not has_just_begun}
    marks = ((name, mark(ledger, round_, name)) for name in round_.plan.contracts)
    ledger.record(RoundLookedAt({name: each for name, each in marks if each}, arrived, quoting))
