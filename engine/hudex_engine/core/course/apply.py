"""What each event of a course does to the state."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.core.course import events
from hudex_engine.core.course.exposure import open_mwh
from hudex_engine.core.course.records import KEPT_DEBRIEFS, Entrant, RoundRecord
from hudex_engine.core.course.slate import hand_over
from hudex_engine.core.ledger import Ledger, applies


def _round(ledger: Ledger) -> RoundRecord:
    return ledger.state.course.rounds[-1]


@applies(events.RoundPlanned)
def _planned(ledger: Ledger, event: events.RoundPlanned) -> None:
    course, plan = ledger.state.course, event.plan
    entrants = {name: Entrant(name in plan.robots, name in event.over_otr) for name in plan.cast}
    course.rounds.append(RoundRecord(plan, list(event.steps), event.speed, event.mood, entrants))
    course.robots = sorted({*course.robots, *plan.robots})
    course.next_due = event.steps[0].at
    if len(course.rounds) > KEPT_DEBRIEFS:
        old = course.rounds[-KEPT_DEBRIEFS - 1]
        course.rounds[-KEPT_DEBRIEFS - 1] = replace(old, entrants={}, prices={}, news=[], offers=[])


@applies(events.SlateWiped)
def _wiped(ledger: Ledger, event: events.SlateWiped) -> None:
    members = ledger.state.members
    hand_over(members[event.member], members[event.house])
    members[event.member].wiped_up_to = ledger.state.last_trade


@applies(events.RoundStepTaken)
def _step_taken(ledger: Ledger, event: events.RoundStepTaken) -> None:
    steps = _round(ledger).steps
    if (cue := steps.pop(0).cue) and cue.action == "halt":
        _round(ledger).halted.append(cue.scope)
    ledger.state.course.next_due = steps[0].at if steps else None


@applies(events.RolePriced)
def _role_priced(ledger: Ledger, event: events.RolePriced) -> None:
    _round(ledger).costs[event.role] = event


@applies(events.RoundLookedAt)
def _looked(ledger: Ledger, event: events.RoundLookedAt) -> None:
    round_ = _round(ledger)
    for name, price in event.prices.items():
        round_.prices.setdefault(name, []).append((ledger.state.now, price))
    for member in event.arrived:
        round_.entrants[member].present = True
    for member, is_quoting in event.quoting.items():
        round_.entrants[member].looks_quoting += is_quoting
        round_.entrants[member].looks_silent += not is_quoting


@applies(events.RoundNewsTold)
def _told(ledger: Ledger, event: events.RoundNewsTold) -> None:
    _round(ledger).news.append(event)


@applies(events.NeedArose)
def _need_arose(ledger: Ledger, event: events.NeedArose) -> None:
    entrant = _round(ledger).entrants[event.member]
    entrant.needs.append(event)
    _add(ledger, entrant, entrant.wanted, event.contract, event.net)


@applies(events.OfferMade)
def _offered(ledger: Ledger, event: events.OfferMade) -> None:
    _round(ledger).offers.append(event)


@applies(events.OfferAnswered)
def _answered(ledger: Ledger, event: events.OfferAnswered) -> None:
    entrant = _round(ledger).entrants[event.member]
    entrant.answers[event.offer], entrant.present = event, True


@applies(events.RoundDealt)
def _dealt(ledger: Ledger, event: events.RoundDealt) -> None:
    entrant = _round(ledger).entrants[event.member]
    before, entrant.present = entrant.open_mwh, True
    entrant.deals.append(event)
    _add(ledger, entrant, entrant.held, event.contract, event.net)
    if entrant.open_mwh > before:
        entrant.opening_trades.append(event.trade)


@applies(events.RoundDealUndone)
def _undone(ledger: Ledger, event: events.RoundDealUndone) -> None:
    entrant = _round(ledger).entrants[event.member]
    deal = next(each for each in entrant.deals if each.trade == event.trade)
    entrant.deals.remove(deal)
    _add(ledger, entrant, entrant.held, deal.contract, -deal.net)


def _add(ledger: Ledger, entrant: Entrant, nets: dict[str, int], contract: str, net: int) -> None:
    second = _round(ledger).plan.played(ledger.state.now)
    entrant.carried, entrant.since = entrant.carried_until(second), second
    nets[contract] = nets.get(contract, 0) + net
    entrant.open_mwh = open_mwh(ledger, entrant.gaps)


@applies(events.RoundOrderRefused)
def _refused(ledger: Ledger, event: events.RoundOrderRefused) -> None:
    entrant = _round(ledger).entrants[event.member]
    entrant.refusals += 1
    entrant.last_refusal, entrant.present = event.refusal, True


@applies(events.RoundRuleBroken)
def _rule_broken(ledger: Ledger, event: events.RoundRuleBroken) -> None:
    breaches = _round(ledger).entrants[event.member].breaches
    breaches[event.code] = breaches.get(event.code, 0) + 1


@applies(events.RoundEnded)
def _ended(ledger: Ledger, event: events.RoundEnded) -> None:
    round_ = _round(ledger)
    round_.ended, round_.ended_at, round_.steps = event, ledger.state.now, []
    ledger.state.course.next_due = None


@applies(events.HandMoved)
def _hand_moved(ledger: Ledger, event: events.HandMoved) -> None:
    if event.raised_at:
        ledger.state.course.hands[event.member] = event.raised_at
    else:
        ledger.state.course.hands.pop(event.member, None)
