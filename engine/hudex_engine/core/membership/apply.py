"""What each event about members and users does to the state."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.membership.events import (
    GroundChanged,
    MemberChanged,
    MemberSanctioned,
    OrderRefused,
    RequestHandled,
    RestrictionLifted,
    SanctionAnnulled,
    SuspensionChanged,
    UserChanged,
    UserLoggedIn,
    UserLoggedOut,
)
from hudex_engine.core.state import (
    KEPT_INTERVENTIONS,
    KEPT_REQUESTS,
    MemberState,
    UserState,
)
from hudex_engine.model.vocabulary import SEGMENTS, segments_of


@applies(MemberChanged)
def _member_changed(ledger: Ledger, event: MemberChanged) -> None:
    record = ledger.state.members.setdefault(event.member.name, MemberState(event.member))
    record.member = event.member


@applies(SuspensionChanged)
def _suspension_changed(ledger: Ledger, event: SuspensionChanged) -> None:
    member = ledger.state.members[event.member]
    member.suspended = event.segments
    member.suspended_as_sanction &= len(event.segments) == len(SEGMENTS)


@applies(GroundChanged)
def _ground_changed(ledger: Ledger, event: GroundChanged) -> None:
    grounds = ledger.state.members[event.member].grounds
    grounds[event.ground] = event.segments
    if not event.segments:
        del grounds[event.ground]


@applies(UserLoggedIn)
def _logged_in(ledger: Ledger, event: UserLoggedIn) -> None:
    user = ledger.state.users[event.user]
    user.logged_in, user.cancel_on_disconnect = True, event.cancel_on_disconnect
    if user.series != event.series:
        user.series, user.handled = event.series, {}


@applies(RequestHandled)
def _handled(ledger: Ledger, event: RequestHandled) -> None:
    handled = ledger.state.users[event.user].handled
    handled[event.number] = event
    if len(handled) > KEPT_REQUESTS:
        del handled[min(handled)]


@applies(OrderRefused)
def _refused(ledger: Ledger, event: OrderRefused) -> None:
    refusals = ledger.state.users[event.user].refusals
    refusals[event.code] = refusals.get(event.code, 0) + 1


@applies(UserLoggedOut)
def _logged_out(ledger: Ledger, event: UserLoggedOut) -> None:
    ledger.state.users[event.user].logged_in = False


@applies(UserChanged)
def _user_changed(ledger: Ledger, event: UserChanged) -> None:
    ledger.state.users.setdefault(event.user.name, UserState(event.user)).user = event.user


@applies(MemberSanctioned)
def _sanctioned(ledger: Ledger, event: MemberSanctioned) -> None:
    member = ledger.state.members[event.member]
    member.sanctions = [*member.sanctions, event][-KEPT_INTERVENTIONS:]
    member.suspended_as_sanction |= event.kind == "suspension"
    if event.kind == "restriction":
        barred = {*member.restricted, *segments_of(event.segment)}
        member.restricted = tuple(each for each in SEGMENTS if each in barred)


@applies(SanctionAnnulled)
def _annulled(ledger: Ledger, event: SanctionAnnulled) -> None:
    sanctions = ledger.state.members[event.member].sanctions
    for place, each in enumerate(sanctions):
        if (each.at, each.kind, each.reason) == (event.at, event.kind, event.reason):
            del sanctions[place]
            return


@applies(RestrictionLifted)
def _restriction_lifted(ledger: Ledger, event: RestrictionLifted) -> None:
    member, lifted = ledger.state.members[event.member], segments_of(event.segment)
    member.restricted = tuple(each for each in member.restricted if each not in lifted)
