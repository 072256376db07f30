"""What the journal's file holds, read back after each commit and applied to a state of its own."""

import zlib
from collections import Counter
from contextlib import contextmanager

import msgspec

from hudex_engine.core.ledger import Ledger, stored_events
from hudex_engine.core.market.events import NoticeSent
from hudex_engine.core.membership.events import RequestHandled
from hudex_engine.core.orders.events import OrderEntered, OrderQueued
from hudex_engine.core.state import first_state
from tests.faults.audit import Audit

_EVENTS = msgspec.json.Decoder(stored_events())
# Every order's reference and every announcement in the traffic has it, and is like no other.
ONCE = "#"


class History:
    def __init__(self, loop):
        self._loop = loop
        self.ledger = self.state = None
        self.groups = 0
        # How far the clock may show unstored.
        self.reserved = None
        # Whether the last commit may be in the file or not.
        self.in_doubt = False
        # Whether the file had commits before the run began.
        self.is_inherited = False
        self.kinds = Counter()
        # Numbered requests, by user, series and number.
        self.sent, self.handled = {}, {}
        self.marks = set()
        # What each entry in a book showed at first.
        self.shown = {}
        self.audit = Audit()
        # Each hears every stored event.
        self.listeners = []

    def follow(self, database):
        with self._loop.checking():
            query = "SELECT events FROM event_groups WHERE id > ? ORDER BY id"
            for (packed,) in database.execute(query, (self.groups,)).fetchall():
                text = zlib.decompress(packed)
                assert b"password-of-" not in text, "secret: a password is in the journal"
                self._loop.digest.update(text)
                self.groups += 1
                group = _EVENTS.decode(text)
                self.reserved = getattr(group[-1], "reserved", None) if group else None
                self._loop.note(f"commit {self.groups}: {len(group)} events")
                for event in group:
                    self._apply(event)
                self.audit.after_commit(self.state)

    @property
    def latest(self):
        """The clock after a crash."""
        return self.reserved or self.state.now

    @contextmanager
    def showing(self, now):
        """The stored state, with the clock at a time that the journal covers."""
        stored = self.state.now
        assert stored <= now <= self.latest, f"not stored: the clock shows {now}"
        self.state.now = now
        try:
            yield
        finally:
            self.state.now = stored

    def reopen(self, database):
        ((found,),) = database.execute("SELECT count(*) FROM event_groups").fetchall()
        assert found >= self.groups, f"lost: {self.groups} commits were made, and {found} are left"
        is_possible = self.is_inherited or found <= self.groups + self.in_doubt
        assert is_possible, "a commit that failed is in the file"
        self.in_doubt = self.is_inherited = False
        self.follow(database)

    def _apply(self, event):
        if self.ledger is None:
            self.ledger = Ledger(first_state(event))
            self.state = self.ledger.state
        self.audit.before(self.state, event)
        self.ledger.replay([event])
        for each in self.listeners:
            each(event)
        kind = type(event)
        self.kinds[kind] += 1
        if kind is OrderQueued:
            self.shown[event.entry] = event.shown
        elif kind is OrderEntered and event.terms.spread in (0, event.order_id):
            self._mark(event.terms.ref)
        elif kind is NoticeSent and event.kind == "announcement":
            self._mark(event.facts["text"])
        elif kind is RequestHandled:
            key = event.user, self.state.users[event.user].series, event.number
            assert key in self.sent, f"request {key} is stored as done, but was never sent"
            assert key not in self.handled, f"doubled: request {key} took effect twice"
            self.handled[key] = event

    def _mark(self, text):
        if ONCE in text:
            assert text not in self.marks, f"doubled: {text} is stored twice"
            self.marks.add(text)
