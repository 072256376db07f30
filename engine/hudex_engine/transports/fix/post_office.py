"""Every FIX user's mailbox, kept in the exchange's file.

An order's events, their execution reports and both sequence numbers go into one commit. So after a
crash, a request has either been counted and answered, or neither. It runs whether or not a port is
open, or a report could be missed.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import msgspec

from hudex_engine.core.event import Event
from hudex_engine.gateway.executions import Execution, executions
from hudex_engine.model.members import User
from hudex_engine.model.orders import Mifid
from hudex_engine.runtime.host import Host
from hudex_engine.store.annex import Entry
from hudex_engine.store.failures import reading
from hudex_engine.store.journal import Journal
from hudex_engine.transports.fix import SESSIONS, reports
from hudex_engine.transports.fix.mailbox import Item, Mailbox, Posted, Reset
from hudex_engine.transports.fix.messages import Fields
from hudex_engine.transports.fix.tickets import Tickets

COMP_ID = "HUDEX"
REMEMBERED_NAMES = 10_000
_COUNTER = "fix_counter"
_LONGEST_RESEND = 500


class _Saved(msgspec.Struct):
    """The file format."""

    user: str
    next_in: int = 1
    next_out: int = 1
    knows_mifid: bool = False
    name_count: int = 0


class Account(Mailbox):
    """A mailbox, with what the application remembers until the next reset."""

    def __init__(self, place: int, saved: _Saved, changed: Callable[[Mailbox], None]) -> None:
        super().__init__(COMP_ID, saved.user, changed)
        self.next_in, self.next_out, self._place = saved.next_in, saved.next_out, place
        self.knows_mifid, self._name_count = saved.knows_mifid, saved.name_count
        # The order of each accepted ClOrdID.
        self.names: dict[str, int] = {}
        self._unsaved: list[Entry] = []
        self.sent_shelf, self._name_shelf = f"fix_sent_{place}", f"fix_names_{place}"

    def load_names(self, journal: Journal) -> None:
        stored = journal.shelf(self._name_shelf, self._name_count - REMEMBERED_NAMES + 1)
        self.names = dict(msgspec.json.decode(each) for _, each in stored)

    def remember(self, name: str, order_id: int) -> None:
        self.names[name] = order_id
        if len(self.names) > REMEMBERED_NAMES:
            del self.names[next(iter(self.names))]
        self._name_count += 1
        entry = Entry(self._name_shelf, self._name_count, msgspec.json.encode((name, order_id)))
        self._unsaved.append(entry)

    def add(self, item: Item) -> None:
        if type(item) is Posted and item.is_kept:
            self._unsaved.append(Entry(self.sent_shelf, item.number, item.frame))
        elif type(item) is Reset:
            self.names, self.knows_mifid = {}, False
            self._unsaved += [Entry(self.sent_shelf), Entry(self._name_shelf)]
        super().add(item)

    def take_changes(self) -> list[Entry]:
        saved = _Saved(self.them, self.next_in, self.next_out, self.knows_mifid, self._name_count)
        entries, self._unsaved = self._unsaved, []
        return [*entries, Entry(SESSIONS, self._place, msgspec.json.encode(saved))]


class Asked(NamedTuple):
    """The request that is being carried out, so that its report can name it. 0 is a new order."""

    user: str
    order_id: int
    name: str
    former_name: str = ""


class PostOffice:
    def __init__(self, host: Host, journal: Journal) -> None:
        """Raises JournalError."""
        self._host, self._journal = host, journal
        self._ledger = ledger = host.gateway.exchange.ledger
        self.tickets = Tickets(ledger.state, journal)
        self.asked: Asked | None = None
        self._accounts: dict[str, Account] = {}
        # For each member that uses FIX, the accounts of its back offices.
        self._copies: dict[str, list[Account]] = {}
        self._changed: dict[Mailbox, None] = {}
        with reading(journal.path):
            self._last_id = next((int(each) for _, each in journal.shelf(_COUNTER)), 0)
            for _, each in journal.shelf(SESSIONS):
                self._open(msgspec.json.decode(each, type=_Saved))
        ledger.observer = self._observe
        host.commits.annex = self

    @classmethod
    async def of(cls, host: Host) -> PostOffice:
        """Raises JournalError."""
        journal, known = await host.stored_journal(), host.commits.annex
        return known if isinstance(known, cls) else cls(host, journal)

    def account(self, user: User) -> Account:
        return self._accounts.get(user.name) or self._open(_Saved(user.name))

    def name_live_orders(self, account: Account) -> None:
        """A reset frees all ClOrdIDs but theirs."""
        for each in self.tickets.live(self._ledger.state.users[account.them].user.member):
            if each.name and each.order.terms.user == account.them:
                account.remember(each.name, each.order.id)

    def new_id(self) -> str:
        self._last_id += 1
        return f"E{self._last_id}"

    def kept(self, account: Account, first: int, last: int) -> tuple[int, list[tuple[int, bytes]]]:
        """Some of these messages, and the number up to which that is all. For a worker thread."""
        found = self._journal.shelf(account.sent_shelf, first, last, _LONGEST_RESEND)
        return found[-1][0] if len(found) == _LONGEST_RESEND else last, found

    def report(self, account: Account, fields: Fields, mifid: Mifid | None = None) -> None:
        if mifid:
            added = reports.mifid_fields(mifid, is_understood=account.knows_mifid)
            parties = added["NoPartyIDs"] + fields.get("NoPartyIDs", [])
            fields = {**fields, **added, "NoPartyIDs": parties}
        account.send("8", **fields, TransactTime=self._ledger.state.now)

    def copy(self, member: str, user: str, fields: Fields, mifid: Mifid | None = None) -> None:
        """The drop copy of a report about this user's order."""
        for account in self._copies[member]:
            trader = [reports.party(user, reports.ENTERING_TRADER)] if user else []
            self.report(account, {**fields, "CopyMsgIndicator": True, "NoPartyIDs": trader}, mifid)

    def take_changes(self) -> tuple[list[Entry], Callable[[], None]]:
        """What to store, and what to do once it is stored."""
        accounts = [self._accounts[each.them] for each in self._changed]
        self._changed, entries = {}, self.tickets.take_changes()
        waiting = [pair for each in accounts for pair in each.waiting]
        for each in accounts:
            each.waiting = []
            entries += each.take_changes()
        if accounts:
            entries.append(Entry(_COUNTER, 0, b"%d" % self._last_id))
        return entries, partial(_hand_over, waiting)

    def _open(self, saved: _Saved) -> Account:
        account = self._accounts[saved.user] = Account(
            len(self._accounts), saved, self._note_change
        )
        account.load_names(self._journal)
        user = self._ledger.state.users[saved.user].user
        if user.member and user.member not in self._copies:
            self._copies[user.member] = []
            self.tickets.follow(user.member)
        if user.role == "back_office":
            self._copies[user.member].append(account)
        return account

    def _note_change(self, account: Mailbox) -> None:
        if not self._changed:
            self._host.commits.publish_soon()
        self._changed[account] = None

    def _observe(self, event: Event, touched: object) -> None:
        for execution in executions(self._ledger, event, touched, self._copies):
            if execution.trade and execution.side and not execution.order_id:
                self.copy(execution.member, "", reports.otc_fields(execution.trade, execution.side))
            else:
                self._tell(execution)

    def _tell(self, execution: Execution) -> None:
        if (ticket := self.tickets.update(execution)) is None:
            return
        terms, asked = ticket.order.terms, self.asked
        fields = reports.execution_fields(execution, ticket)
        fields["ExecID"] = fields.get("ExecID") or self.new_id()
        number = 0 if execution.kind == "entered" else execution.order_id
        if asked and (asked.user, asked.order_id) == (execution.by, number):
            self.asked, asker = None, self._accounts[asked.user]
            asker.remember(asked.name, execution.order_id)
            answer = {**fields, "ClOrdID": asked.name, "OrigClOrdID": asked.former_name}
            if asked.user == terms.user:
                fields, ticket.name = answer, asked.name
            else:
                self.report(asker, answer, terms.mifid)
        if execution.kind == "rescheduled" or (
            fields["ExecType"] == "5" and execution.by != terms.user
        ):
            fields.update(ExecType="D", ExecRestatementReason="99")
        if owner := self._accounts.get(terms.user):
            self.report(owner, fields, terms.mifid)
        self.copy(terms.member, terms.user, fields, terms.mifid)


def _hand_over(waiting: list[tuple[Item, Callable[[Item], None] | None]]) -> None:
    for item, reader in waiting:
        if reader:
            reader(item)
