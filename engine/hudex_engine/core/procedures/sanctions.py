"""Sanctions on members and traders, fines, and appeals to the Board (Market Rules II.3.6)."""

from __future__ import annotations

from typing import cast

from dateutil.relativedelta import relativedelta
from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.collateral import standing
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_member, valid_sentence
from hudex_engine.core.membership.events import (
    MemberChanged,
    MemberSanctioned,
    SanctionAnnulled,
    UserChanged,
)
from hudex_engine.core.membership.suspension import (
    cancel_orders,
    impose_suspension,
    lift_restriction,
    lift_suspension,
    review_traders,
    traders_of,
)
from hudex_engine.core.procedures.applications import review
from hudex_engine.core.procedures.case import (
    Case,
    acts,
    lapses,
    new_case,
    opens,
    reasons,
    require,
)
from hudex_engine.core.procedures.grounds import follow_grounds
from hudex_engine.core.procedures.leaving import deregister, end_membership
from hudex_engine.model.members import User
from hudex_engine.model.procedures import Particulars, Penalty, Procedure, ProcedureKind
from hudex_engine.model.vocabulary import (
    SEGMENT_WORDS,
    SEGMENTS,
    SanctionKind,
    Segment,
    segments_of,
)
from hudex_engine.wording import grouped, joined, sentence

_OF_TRADERS = ("warning", "deregistration", "ban")
_GRAVEST = ("termination", "deregistration", "ban")
_REJECTED: list[ProcedureKind] = ["admission", "registration"]
_WORDS: dict[Penalty, str] = {
    "warning": sentence("Warning"),
    "restriction": sentence("Restriction of the trading right"),
    "suspension": sentence("Suspension of the membership"),
    "termination": sentence("Termination of the membership"),
    "deregistration": sentence("Deregistration"),
    "ban": sentence("Ban from trading"),
}


@handles(commands.SanctionMember, "operator")
def sanction_at_once(ledger: Ledger, user: User, command: commands.SanctionMember) -> None:
    """It names no breach, so the operator answers for the escalation."""
    known_member(ledger, command.member)
    case = new_case(ledger, "sanction", command.member, "operator")
    fine = command.fine_huf if command.kind == "fine" else 0
    case.amend(penalty=command.kind, text=valid_sentence(command.reason), fine_huf=fine)
    _sanction_member(case, command.segment)


@opens(
    "sanction",
    "operator",
    "Market Rules II.3.6",
    *("trader", "breach", "penalty", "fine_huf", "segments", "exceptional", "text"),
)
def sanction(case: Case, given: Particulars) -> None:
    require(given.breach, sentence("Choose the breach."), "breach")
    require(given.penalty, sentence("Choose the sanction."), "penalty")
    reasons(given)
    trader = case.state.users.get(given.trader)
    if given.trader:
        is_theirs = trader and trader.user.role == "trader" and trader.user.member == case.name
        require(is_theirs, sentence("The member has no such trader."), "trader")
        cause = sentence("A trader can be warned, deregistered or banned, and never fined.")
        require(given.penalty in _OF_TRADERS, cause, "penalty")
        if case.member.member.simulated:
            raise RefusedError("simulated_member")
    else:
        cause = sentence("Name the trader who is to be deregistered or banned.")
        require(given.penalty not in _OF_TRADERS[1:], cause, "trader")
    _check_escalation(case, given)
    fine = given.fine_huf if given.penalty == "fine" else 0
    case.procedure = replace(case.procedure, details=replace(given, fine_huf=fine, segments=()))
    if not given.trader:
        _sanction_member(case, given.segments[0] if len(given.segments) == 1 else None)
        return
    case.move("imposed", joined([given.trader, _decision(case.details)], ": "))
    if given.penalty != "warning" and given.trader in traders_of(case.state, case.name):
        deregister(case.ledger, given.trader)


def _check_escalation(case: Case, given: Particulars) -> None:
    rules = case.rules
    earlier = [
        each
        for each in case.state.procedures.every()
        if each.kind == "sanction"
        and each.stage != "annulled"
        and each.details.trader == given.trader
        and (given.trader or each.member == case.name)
    ]
    same = [each for each in earlier if _breach(each.details) == _breach(given)]
    cause = sentence(
        "This breach has been sanctioned {count} times already, so a warning is no longer enough.",
        count=len(same),
    )
    require(given.penalty != "warning" or len(same) < rules.most_warnings, cause, "penalty")
    times = [each.steps[0].at for each in earlier]
    if not given.trader:
        times += (each.at for each in case.member.sanctions)
    since = case.state.now - relativedelta(years=rules.earlier_sanction_years)
    cause = sentence(
        "This sanction needs an earlier one in the last {years} years,"
        " unless the case is exceptional.",
        years=rules.earlier_sanction_years,
    )
    is_due = given.exceptional or any(each >= since for each in times)
    require(given.penalty not in _GRAVEST or is_due, cause, "penalty")


def _breach(details: Particulars) -> object:
    """Two breaches of no listed kind are the same only if their reasons are."""
    return details.text.casefold() if details.breach in (None, "other") else details.breach


def _decision(details: Particulars) -> str:
    assert details.penalty is not None
    fine = sentence("Fine of {fine} HUF", fine=grouped(details.fine_huf))
    return sentence(
        '{sanction}: "{text}"', sanction=_WORDS.get(details.penalty, fine), text=details.text
    )


def _sanction_member(case: Case, segment: Segment | None) -> None:
    ledger, name, fines = case.ledger, case.name, case.state.rules.sanctions
    kind, fine = cast(SanctionKind, case.details.penalty), case.details.fine_huf
    if kind == "termination" and case.member.member.simulated:
        raise RefusedError("simulated_member")
    if kind == "fine" and not fines.least_fine_huf <= fine <= fines.most_fine_huf:
        raise RefusedError("bad_fine", low=fines.least_fine_huf, high=fines.most_fine_huf)
    if segment and kind != "restriction":
        raise RefusedError(
            "whole_membership" if kind == "suspension" else "segment_without_restriction"
        )
    reason = case.details.text
    ledger.record(MemberSanctioned(name, case.state.now, kind, reason, fine, segment))
    if segment:
        facts = {"text": reason, "segment": SEGMENT_WORDS[segment]}
        ledger.notify("sanction_segment_restriction", member=name, **facts)
    else:
        ledger.notify(f"sanction_{kind}", member=name, text=reason, fine=fine)
    # What an annulment would have to give back.
    case.amend(segments=(segment,) if segment else case.member.member.segments)
    _stand(case, _decision(case.details), quiet=True)
    if kind == "restriction":
        cancel_orders(ledger, name, segments_of(segment))
    elif kind == "suspension":
        impose_suspension(ledger, case.member, SEGMENTS)
    elif kind == "termination":
        end_membership(ledger, case.member, SEGMENTS, announce=False)


def _stand(case: Case, said: str, *, quiet: bool = False) -> None:
    if case.details.penalty == "fine" and not case.procedure.has_had("pay"):
        case.move("fine", said, case.after_days(case.rules.fine_days), quiet=quiet)
    else:
        case.move("imposed", said, quiet=quiet)


@acts(["sanction"], ["fine"], "member", "pay")
def pay(case: Case, given: Particulars) -> None:
    late = sentence("The fine is paid late, so interest is due on it.")
    case.move("imposed", late if case.procedure.overdue else sentence("The fine is paid."))


@lapses(["sanction"], "fine")
def fine_overdue(case: Case) -> None:
    said = sentence(
        "The fine is overdue. It bears interest from now, and can lead to a suspension."
    )
    case.note(said, overdue=True)


def _may_appeal(procedure: Procedure) -> bool:
    return not procedure.has_had("appeal")


# The operator enters the appeal of somebody who has lost their login.
@acts(["sanction"], ["imposed", "fine"], "member", "appeal", "text", when=_may_appeal)
@acts(["sanction"], ["imposed", "fine"], "operator", "appeal", "text", when=_may_appeal)
@acts(_REJECTED, ["rejected"], "member", "appeal", "text", when=_may_appeal)
def appeal(case: Case, given: Particulars) -> None:
    said = sentence('Appeal to the Board: "{text}"', text=reasons(given))
    case.move("appeal", said, case.after_days(case.rules.appeal_days))


@acts(["sanction", *_REJECTED], ["appeal"], "operator", "uphold", "text")
def uphold(case: Case, given: Particulars) -> None:
    """A fine's days count from the final decision (II.3.6.8)."""
    said = sentence(
        'The Board upholds the decision, and that is final: "{text}"', text=reasons(given)
    )
    if case.procedure.kind == "sanction":
        _stand(case, said)
    else:
        case.move("rejected", said)


@acts(["sanction", *_REJECTED], ["appeal"], "operator", "annul", "text")
def annul(case: Case, given: Particulars) -> None:
    said = sentence('The Board annuls the decision: "{text}"', text=reasons(given))
    if case.procedure.kind != "sanction":
        review(case, said)
        return
    case.move("annulled", said)
    if not case.details.trader:
        _restore_member(case)
    elif case.details.penalty != "warning":
        _restore_trader(case)


def _restore_member(case: Case) -> None:
    ledger, record, details = case.ledger, case.member, case.details
    kind = cast(SanctionKind, details.penalty)
    ledger.record(SanctionAnnulled(case.name, case.procedure.steps[0].at, kind, details.text))
    ledger.notify("sanction_annulled", member=case.name, text=details.text)
    if kind in ("warning", "fine"):
        return
    if any(each.kind == kind for each in record.sanctions):
        case.note(
            sentence(
                "Another such sanction is on record, so the operator must reinstate the member."
            )
        )
    elif kind == "restriction":
        lift_restriction(ledger, record, None)
    elif kind == "suspension" and record.suspended_as_sanction:
        lift_suspension(ledger, record, SEGMENTS)
    elif kind == "termination" and not record.member.segments:
        ledger.record(MemberChanged(replace(record.member, segments=details.segments)))
        case.note(sentence("The membership is restored. Its traders must be registered again."))
        standing.review(ledger)
        follow_grounds(ledger, record)


def _restore_trader(case: Case) -> None:
    user = case.state.users[case.details.trader].user
    stands = any(
        each.details.trader == user.name
        and each.details.penalty in _GRAVEST
        and each.stage != "annulled"
        for each in case.state.procedures.every()
    )
    if user.member == case.name and case.member.member.segments and not stands:
        case.ledger.record(UserChanged(replace(user, registered=True)))
        review_traders(case.ledger, case.member)
