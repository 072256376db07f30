"""Admission, a trader's registration and the declaration of tests (Market Rules II.1, II.2, II.5).

All three hand in papers, and the rules of admission hold for a registration too (II.2.3.5).
"""

from __future__ import annotations

from datetime import datetime

from msgspec.structs import replace

from hudex_engine.core.collateral import standing
from hudex_engine.core.limits.events import TraderLimitsSet
from hudex_engine.core.lookups import check_code
from hudex_engine.core.membership.events import MemberChanged, UserChanged
from hudex_engine.core.membership.handlers import MOST_ENTRIES, MOST_USERS, check_name
from hudex_engine.core.membership.suspension import review_traders, segments_in_words, traders_of
from hudex_engine.core.orders.events import OrderCancelled
from hudex_engine.core.procedures import papers
from hudex_engine.core.procedures.case import Case, acts, end_of, lapses, opens, reasons, require
from hudex_engine.core.procedures.grounds import follow_grounds
from hudex_engine.core.procedures.records import is_ban
from hudex_engine.core.regulatory.events import ReportingDetailsSet
from hudex_engine.model.identifiers import is_lei
from hudex_engine.model.members import PUBLIC, TraderLimits, User
from hudex_engine.model.procedures import Particulars, ProcedureKind
from hudex_engine.model.times import at_local, local_day
from hudex_engine.wording import joined, sentence

APPLICATIONS: list[ProcedureKind] = ["admission", "registration", "tests"]
_PROOFS = "papers", "lei", "test_run"


@opens("admission", "member", "Market Rules II.1.3", "segments", "trader", *_PROOFS)
def apply(case: Case, given: Particulars) -> None:
    require(given.segments, sentence("Choose at least one segment."), "segments")
    held = [each for each in given.segments if each in case.member.member.segments]
    if held:
        cause = sentence(
            "You are already admitted to {segments}.", segments=segments_in_words(held)
        )
        require(False, cause, "segments")
    _require_no_other(case)
    trader = given.trader or case.user
    cause = sentence("Name one of your own traders.")
    require(trader in traders_of(case.state, case.name), cause, "trader")
    case.amend(segments=given.segments, trader=trader)
    said = sentence(
        "Admission to {segments} is applied for.", segments=segments_in_words(given.segments)
    )
    _hand_in(case, given)
    review(case, said)


@opens("registration", "member", "Market Rules II.2.3", "trader", "code", "papers")
def register(case: Case, given: Particulars) -> None:
    """Whether the name is another member's trader comes out only in the decision."""
    check_name(given.trader, (), 1, "trader")
    check_code("code", given.code)
    cause = sentence("{trader} is already registered with you.", trader=given.trader)
    require(given.trader not in traders_of(case.state, case.name), cause, "trader")
    case.amend(trader=given.trader, code=given.code)
    _require_no_other(case)
    _hand_in(case, given)
    review(case, sentence("The registration of {trader} is applied for.", trader=given.trader))


@opens("tests", "member", "Market Rules II.5.1.1", "papers", "algo_id", "text")
def declare_tests(case: Case, given: Particulars) -> None:
    require(given.text, sentence("Name the tools with which you tested."), "text")
    if given.algo_id:
        check_code("algo_id", given.algo_id)
    case.amend(text=given.text, algo_id=given.algo_id)
    _hand_in(case, given)
    review(case, sentence('Tests are declared. The tools were: "{text}"', text=given.text))


def _require_no_other(case: Case) -> None:
    for each in case.state.procedures.running(case.procedure.kind, case.name):
        cause = sentence("Procedure {number} already asks for this.", number=str(each.number))
        require(each.kind == "registration" and each.details.trader != case.details.trader, cause)


def _hand_in(case: Case, given: Particulars) -> None:
    lei, had = given.lei.strip().upper(), case.details
    cause = sentence(
        "The LEI is wrong: it has 20 letters and digits, and ends in two check digits."
    )
    require(not lei or is_lei(lei), cause, "lei")
    case.amend(
        papers=tuple(dict.fromkeys((*had.papers, *given.papers))),
        lei=lei or had.lei,
        test_run=given.test_run.strip() or had.test_run,
    )


def review(case: Case, said: str) -> None:
    case.move("review", said, _decide_by(case))


def _decide_by(case: Case) -> datetime:
    """The three trading days are for the traders of those who are members already."""
    if case.procedure.kind == "registration" and case.member.member.segments:
        return end_of(case.trading_day(case.rules.registration_trading_days))
    return case.after_days(case.rules.admission_days)


@acts(["admission"], ["review", "papers"], "member", "supply", *_PROOFS)
@acts(["registration", "tests"], ["review", "papers"], "member", "supply", "papers")
def supply(case: Case, given: Particulars) -> None:
    before, lacked = case.details, papers.missing(case.state, case.procedure)
    _hand_in(case, given)
    lacking = papers.missing(case.state, case.procedure)
    # An exam that was passed meanwhile can complete it without any new paper.
    is_complete = not lacking and (lacked or case.procedure.stage == "papers")
    require(is_complete or case.details != before, sentence("Hand in something new."), "papers")
    if is_complete:
        review(case, sentence("The papers are complete, and the time to decide starts again."))
    elif lacking:
        case.note(sentence("Still missing: {papers}.", papers=papers.in_words(lacking)))
    else:
        case.note(sentence("More papers are handed in."))


@acts(APPLICATIONS, ["review"], "operator", "ask_papers", "papers")
def ask_papers(case: Case, given: Particulars) -> None:
    """The operator may also strike out papers that were handed in."""
    had, struck = case.details, given.papers
    case.amend(
        papers=tuple(each for each in had.papers if each not in struck),
        lei="" if "lei" in struck else had.lei,
        test_run="" if "conformance" in struck else had.test_run,
    )
    lacking = papers.missing(case.state, case.procedure)
    require(lacking, sentence("No paper is missing. Name one that you do not accept."), "papers")
    said = sentence("HUDEX asks for what is missing: {papers}.", papers=papers.in_words(lacking))
    case.move("papers", said, case.after_days(case.rules.papers_days))


# The first extension is the applicant's right. Any other is for the chief executive (II.1.3.3).
@acts(APPLICATIONS, ["papers"], "member", "extend", "text", when=lambda e: not e.has_had("extend"))
@acts(APPLICATIONS, ["papers"], "operator", "extend", "text", when=lambda e: e.has_had("extend"))
def extend(case: Case, given: Particulars) -> None:
    assert case.procedure.due is not None
    days = case.rules.papers_extension_days
    said = sentence(
        'The time for the papers is extended by {days} days: "{text}"',
        days=days,
        text=reasons(given),
    )
    left = local_day(case.procedure.due) - case.state.day
    case.move("papers", said, case.after_days(left.days + days))


@lapses(APPLICATIONS, "papers")
def papers_missed(case: Case) -> None:
    case.move("rejected", sentence("Rejected: the missing papers did not come in time."))


@acts([*APPLICATIONS, "deregistration"], ["review", "papers"], "member", "withdraw")
@acts(["resignation"], ["notice"], "member", "withdraw")
@acts(["otc"], ["offered"], "member", "withdraw")
def withdraw(case: Case, given: Particulars) -> None:
    case.move("withdrawn", sentence("The request is withdrawn."))


@acts(APPLICATIONS, ["review"], "operator", "reject", "text")
def reject(case: Case, given: Particulars) -> None:
    case.move("rejected", sentence('Rejected: "{text}"', text=reasons(given)))


def _require_complete(case: Case) -> None:
    lacking = papers.missing(case.state, case.procedure)
    require(not lacking, sentence("Still missing: {papers}.", papers=papers.in_words(lacking)))


@acts(["admission"], ["review"], "operator", "approve", "segments", "day")
def admit(case: Case, given: Particulars) -> None:
    segments, day = given.segments or case.details.segments, given.day or case.trading_day(1)
    cause = sentence("Only a segment that was applied for can be approved.")
    require(set(segments) <= set(case.details.segments), cause, "segments")
    case.amend(segments=segments, day=day)
    _require_complete(case)
    cause = sentence("A member needs at least one trader.")
    require(traders_of(case.state, case.name), cause)
    said = sentence(
        "Admission to {segments} is approved. It starts on {day}.",
        segments=segments_in_words(segments),
        day=day,
    )
    case.move("starting", said, at_local(day))
    if day == case.state.day:
        start(case)


@lapses(["admission"], "starting")
def start(case: Case) -> None:
    ledger, details, member = case.ledger, case.details, case.member.member
    segments = tuple(sorted({*member.segments, *details.segments}, reverse=True))
    is_on_hupx = member.hupx_member or "hupx" in details.papers
    ledger.record(MemberChanged(replace(member, segments=segments, hupx_member=is_on_hupx)))
    if details.lei:
        reported = replace(case.member.reporting.details, lei=details.lei)
        ledger.record(ReportingDetailsSet(case.name, reported))
    case.move("approved", sentence("The membership has started."), quiet=True)
    ledger.notify("member_admitted", member=case.name, segments=segments_in_words(details.segments))
    standing.review(ledger)
    follow_grounds(ledger, case.member)


@acts(["registration"], ["review"], "operator", "approve")
def register_trader(case: Case, given: Particulars) -> None:
    ledger, state, name = case.ledger, case.state, case.details.trader
    _require_complete(case)
    check_name(name, state.users, MOST_USERS, "trader")
    known = state.users[name].user if name in state.users else User(name, case.name)
    is_free = known.role == "trader" and name.casefold() != PUBLIC.name
    require(is_free, sentence("The name {trader} is taken.", trader=name))
    is_banned = any(is_ban(e) and e.details.trader == name for e in state.procedures.every())
    require(not is_banned, sentence("{trader} is banned from trading.", trader=name))
    said = sentence("{trader} is registered as a trader.", trader=name)
    if known.member != case.name:
        cause = sentence(
            "{trader} is still registered with another member, and must be deregistered first.",
            trader=name,
        )
        require(not known.registered, cause)
        # Nothing of the old member's may follow the trader to the new one.
        for order in list(ledger.index.by_member[known.member].values()):
            if order.terms.user == name:
                ledger.record(OrderCancelled(order.id, "suspension"))
        ledger.record(TraderLimitsSet(name, TraderLimits()))
        known = User(name, case.name, person=known.person)
        said = joined([said, sentence("The trader has moved from another member.")])
    ledger.record(UserChanged(replace(known, short_code=case.details.code, registered=True)))
    case.move("approved", said)
    review_traders(ledger, case.member)


@acts(["tests"], ["review"], "operator", "approve")
def accept_tests(case: Case, given: Particulars) -> None:
    _require_complete(case)
    member, algo_id = case.member.member, case.details.algo_id
    said = sentence("The declaration of tests is accepted.")
    if algo_id and algo_id not in member.algo_ids:
        cause = sentence("A member can have at most {most} algo ids.", most=MOST_ENTRIES)
        require(len(member.algo_ids) < MOST_ENTRIES, cause)
        case.ledger.record(MemberChanged(replace(member, algo_ids=(*member.algo_ids, algo_id))))
        said = joined([said, sentence("Algo id {algo_id} may now be used.", algo_id=algo_id)])
    case.move("approved", said)
