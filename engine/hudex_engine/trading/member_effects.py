"""What each event about members and users does to the state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hudex_engine.model import events
from hudex_engine.model.vocabulary import SEGMENTS, segments_of
from hudex_engine.trading.state import (
    KEPT_INTERVENTIONS,
    KEPT_REQUESTS,
    MemberState,
    State,
    UserState,
)


class MemberEffects:
    def __init__(self, state: State) -> None:
        self._state = state

    def by_event(self) -> dict[type, Callable[[Any], object]]:
        return {
            events.MemberChanged: self._member_changed,
            events.SuspensionChanged: self._suspension_changed,
            events.TraderLimitsSet: self._limits_set,
            events.UserLoggedIn: self._logged_in,
            events.UserLoggedOut: self._logged_out,
            events.RequestHandled: self._handled,
            events.OrderRefused: self._refused,
            events.UserChanged: self._user_changed,
            events.MemberSanctioned: self._sanctioned,
            events.RestrictionLifted: self._restriction_lifted,
        }

    def _member_changed(self, event: events.MemberChanged) -> None:
        record = self._state.members.setdefault(event.member.name, MemberState(event.member))
        record.member = event.member

    def _suspension_changed(self, event: events.SuspensionChanged) -> None:
        member = self._state.members[event.member]
        member.suspended = event.segments
        member.suspended_as_sanction &= len(event.segments) == len(SEGMENTS)

    def _limits_set(self, event: events.TraderLimitsSet) -> None:
        self._state.users[event.trader].limits = event.limits

    def _logged_in(self, event: events.UserLoggedIn) -> None:
        user = self._state.users[event.user]
        user.logged_in, user.cancel_on_disconnect = True, event.cancel_on_disconnect
        if user.series != event.series:
            user.series, user.handled = event.series, {}

    def _handled(self, event: events.RequestHandled) -> None:
        handled = self._state.users[event.user].handled
        handled[event.number] = event
        if len(handled) > KEPT_REQUESTS:
            del handled[min(handled)]

    def _refused(self, event: events.OrderRefused) -> None:
        refusals = self._state.users[event.user].refusals
        refusals[event.code] = refusals.get(event.code, 0) + 1

    def _logged_out(self, event: events.UserLoggedOut) -> None:
        self._state.users[event.user].logged_in = False

    def _user_changed(self, event: events.UserChanged) -> None:
        self._state.users.setdefault(event.user.name, UserState(event.user)).user = event.user

    def _sanctioned(self, event: events.MemberSanctioned) -> None:
        member = self._state.members[event.member]
        member.sanctions = [*member.sanctions, event][-KEPT_INTERVENTIONS:]
        member.suspended_as_sanction |= event.kind == "suspension"
        if event.kind == "restriction":
            barred = {*member.restricted, *segments_of(event.segment)}
            member.restricted = tuple(each for each in SEGMENTS if each in barred)

    def _restriction_lifted(self, event: events.RestrictionLifted) -> None:
        member, lifted = self._state.members[event.member], segments_of(event.segment)
        member.restricted = tuple(each for each in member.restricted if each not in lifted)
