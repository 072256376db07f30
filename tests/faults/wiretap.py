"""Holds every message that the server writes against what is on disk at that instant."""

import hashlib
from collections import Counter
from pathlib import Path

import msgspec

from hudex_engine.api import commands, views
from hudex_engine.gateway.queries import QUERIES
from hudex_engine.store.journal import Journal
from hudex_engine.transports.websocket import protocol
from tests.faults.checks import stored_exactly
from tests.faults.classwork import check_classwork
from tests.faults.course import check_course
from tests.faults.privacy import check_secrets

_TO_SERVER = msgspec.json.Decoder(protocol.ToServer)
_TO_CLIENT = msgspec.json.Decoder(protocol.ToClient)


class Wiretap:
    def __init__(self, loop, history):
        self._loop, self._history = loop, history
        # The kinds that the host hands to a service. They are not numbered in the journal.
        self.services = ()
        self.accepted = Counter()
        # Requests that changed something and were acknowledged, by user and series.
        self.acknowledged = {}
        # Called in place of the next such acknowledgement.
        self.instead_of_reply = None
        # By name. They read their own lines.
        self.fix_users = {}

    def to_server(self, line, text):
        if line.user in self.fix_users:
            self._loop.note(f"{line.user} -> {text[:400]}".replace("\x01", "|"))
            return True
        message = _TO_SERVER.decode(text)
        if isinstance(message, protocol.Login):
            line.series = hashlib.sha256(message.series.encode()).hexdigest()[:24]
        elif isinstance(message, protocol.Send):
            self._history.sent[line.user, line.series, message.id] = message.request
        self._loop.note(f"{line.user} -> {text[:400]}")
        return True

    def to_client(self, line, text):
        if line.severed:
            return False
        with self._loop.checking():
            if line.user in self.fix_users:
                return self.fix_users[line.user].overhear(line, text)
            message, request = _TO_CLIENT.decode(text), None
            if isinstance(message, protocol.Answer):
                request = self._history.sent[line.user, line.series, message.id]
                self._answer(line, message, request)
            elif isinstance(message, protocol.Updates):
                self._updates(line, message)
            else:
                self._loop.note(f"{line.user} <- goodbye: {message.code}")
            check_secrets(self._history, line.user, text, message, request)
            if line.loses and line.loses(message):
                line.loses, line.has_gap = None, True
                self._loop.note(f"{line.user} never gets that")
                return False
        return not line.severed

    def _updates(self, line, message):
        state, latest = self._history.state, self._history.latest
        if message.updates:
            line.has_gap &= type(message.updates[0]) is not views.Reset
            self._loop.note(f"{line.user} <- {len(message.updates)} updates, #{message.number}")
        for each in message.updates:
            kind = type(each)
            is_early = (
                (kind is views.Order and each.id > state.last_order_id)
                or (kind is views.Quote and each.entry > state.last_entry)
                or (kind is views.Trade and each.number > state.last_trade)
                or (kind is views.Clock and each.now > latest and line.user != "public")
            )
            assert not is_early, f"not stored: {line.user} was shown {each}"

    def _answer(self, line, message, request):
        history, reply, kind = self._history, message.reply, type(request)
        key = line.user, line.series, message.id
        self._loop.note(f"{line.user} <- {message.id} {reply.status} {' '.join(reply.codes)}")
        if not reply.ok:
            is_old = any(each.reason == "old_request" for each in reply.problems)
            assert is_old or key not in history.handled, f"{key} was refused, but took effect"
            return
        self.accepted[kind] += 1
        check_classwork(history.state, line.user, request, reply)
        check_course(history.state, reply)
        if kind is commands.BackUp:
            self._check_backup(Path(reply.saved_as))
        if kind in QUERIES or kind in self.services:
            return
        if kind is commands.MoveClock:
            assert history.state.now >= request.to, f"not stored: {key}, {request}"
        else:
            assert key in history.handled, f"not stored: {key}, {request}"
        mark = _mark(request)
        assert mark is None or mark in history.marks, f"not stored: {key}, {request}"
        if reply.order:
            assert reply.order.id == history.handled[key].order_id, f"{key} got another's reply"
        if key in history.handled:
            self.acknowledged.setdefault(key[:2], {})[message.id] = request
        if self.instead_of_reply:
            act, self.instead_of_reply = self.instead_of_reply, None
            act(line)

    def _check_backup(self, path):
        journal = Journal(path)
        try:
            recovered = journal.recover().state
            ((groups,),) = journal._database.execute("SELECT count(*) FROM event_groups").fetchall()
        finally:
            journal.close()
        if groups == self._history.groups:
            with self._history.showing(self._history.latest):
                stored_exactly(recovered, self._history.state, "the backup")


def _mark(request):
    if isinstance(request, commands.ActForMember):
        return _mark(request.request)
    if isinstance(request, commands.SubmitOrder):
        return request.ref
    return request.text if isinstance(request, commands.Announce) else None
