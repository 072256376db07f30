import os
import subprocess
import sys
from collections import Counter
from functools import lru_cache

import pytest
from msgspec.structs import replace

from hudex_engine.core.clearing.events import PositionsCascaded
from hudex_engine.core.collateral import close_out, standing
from hudex_engine.core.collateral.events import CollateralBooked
from hudex_engine.core.ledger import APPLY
from hudex_engine.core.market.events import DayStarted
from hudex_engine.core.membership.events import UserLoggedIn
from hudex_engine.core.orders import spreads
from hudex_engine.gateway import projection
from hudex_engine.gateway.feed import Feed
from hudex_engine.gateway.gateway import Gateway
from hudex_engine.runtime.host import Host
from hudex_engine.transports.fix.mailbox import Mailbox
from hudex_engine.transports.fix.post_office import PostOffice
from tests.faults.dealer import MAKERS
from tests.faults.injection import FAULTS
from tests.faults.simulation import ALWAYS_REFUSED, KINDS, never_accepted, simulate
from tests.support import CHECKOUT

SEEDS = range(1, 9)
REACHED = {
    *("spreads", "margin calls", "missed calls", "close-out trades"),
    *("FIX executions", "released files"),
}
outcome_of = lru_cache(maxsize=None)(simulate)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_seed_passes(seed):
    outcome = outcome_of(seed)
    if outcome.error:
        raise AssertionError(outcome.report()) from outcome.error
    assert outcome.events[DayStarted] >= 4


def test_every_kind_of_command_is_dealt():
    missing = [kind.__name__ for kind in KINDS if kind not in MAKERS]
    assert not missing, f"add {missing} to member_traffic.py or operator_traffic.py"


def test_the_seeds_reach_every_command_and_fault_and_a_cascade():
    accepted, faults, stored, reached = Counter(), Counter(), Counter(), Counter()
    refused = sorted(kind.__name__ for kind in ALWAYS_REFUSED)
    # Any change to the engine deals other cards, so it goes on to more seeds if it must.
    for seed in (*SEEDS, 28, 48, 68, *range(9, 20)):
        outcome = outcome_of(seed)
        accepted, faults = accepted + outcome.accepted, faults + outcome.faults
        stored, reached = stored + outcome.events, reached + outcome.reached
        is_whole = faults.keys() == FAULTS.keys() and reached.keys() == REACHED
        if is_whole and never_accepted(accepted) == refused:
            break
    assert never_accepted(accepted) == refused, "these kinds were never accepted"
    assert faults.keys() == FAULTS.keys()
    assert stored[PositionsCascaded]
    assert reached.keys() == REACHED


@pytest.mark.slow
def test_a_seed_repeats_in_another_process():
    # Another hash seed, so that nothing may depend on the order of a set.
    printed = subprocess.run(
        [sys.executable, "-m", "tests.faults", "8", "--trace"],
        capture_output=True,
        cwd=CHECKOUT,
        env={**os.environ, "PYTHONHASHSEED": "12345"},
        check=True,
        text=True,
    ).stdout.splitlines()
    outcome = outcome_of(8)
    assert printed[: len(outcome.trace)] == outcome.trace
    assert f"Seed 8 passed: {outcome.digest[:16]}" in printed
    assert outcome.digest != outcome_of(7).digest


def reply_before_the_commit(patch):
    send = Host.send

    async def hasty(host, subscription, command, number=0):
        if type(command).__name__ == "SubmitOrder" and subscription in host._listeners:
            return host.gateway.handle(subscription.user, command, number)
        return await send(host, subscription, command, number)

    patch(Host, "send", hasty)


def repeat_forgotten(patch):
    patch(Gateway, "repeated", lambda *_: None)


def repeat_forgotten_at_login(patch):
    logged_in = APPLY[UserLoggedIn]

    def forgetful(ledger, event):
        logged_in(ledger, event)
        ledger.state.users[event.user].handled = {}

    patch("hudex_engine.core.ledger.APPLY", {**APPLY, UserLoggedIn: forgetful})


def order_leaked_in_the_feed(patch):
    public_changes = Feed._public_changes

    def leaky(feed, changes, routine):
        filled = (each for each in changes.orders.values() if each.state == "filled")
        return (*public_changes(feed, changes, routine), *map(projection.order, filled))

    patch(Feed, "_public_changes", leaky)


def hidden_quantity_leaked(patch):
    follow = Feed._follow_quotes
    patch(
        Feed,
        "_follow_quotes",
        lambda feed, orders: follow(feed, [replace(e, shown=e.remaining) for e in orders]),
    )


def quote_never_removed(patch):
    follow = Feed._follow_quotes
    patch(Feed, "_follow_quotes", lambda *each: [e for e in follow(*each) if e.quantity])


def second_leg_dropped(patch):
    trade = spreads.trade

    def one_legged(ledger, incoming, resting, quantity):
        if incoming.terms.spread == incoming.id:
            trade(ledger, incoming, resting, quantity)

    patch(spreads, "trade", one_legged)


def close_booked_twice(patch):
    booked = APPLY[CollateralBooked]

    def forgetful(ledger, event):
        seen = [(each.collateral, each.collateral.seen) for each in ledger.state.members.values()]
        booked(ledger, event)
        for account, before in seen:
            account.seen = before

    patch("hudex_engine.core.ledger.APPLY", {**APPLY, CollateralBooked: forgetful})


def missed_call_suspends_nobody(patch):
    patch(standing, "fault_of", lambda state, member: None)


def close_out_goes_too_far(patch):
    trade = close_out._trade
    patch(close_out, "_trade", lambda *each: trade(*each[:-1], each[-1] * 50))


def fix_report_sent_twice(patch):
    report = PostOffice.report
    patch(PostOffice, "report", lambda *each: [report(*each), report(*each)])


def fix_report_not_kept_for_a_resend(patch):
    patch(PostOffice, "kept", lambda office, account, first, last: (last, []))


def fix_report_before_the_commit(patch):
    patch(Mailbox, "add", lambda box, item: (box.reader and box.reader(item), box._changed(box)))


def drop_copy_of_every_member(patch):
    copy = PostOffice.copy
    patch(
        PostOffice,
        "copy",
        lambda office, _, *rest: [copy(office, e, *rest) for e in office._copies],
    )


@pytest.mark.parametrize(
    ("plant", "finding"),
    [
        (reply_before_the_commit, "not stored: "),
        (repeat_forgotten, "doubled: "),
        (repeat_forgotten_at_login, "doubled: "),
        (order_leaked_in_the_feed, "secret: "),
        (hidden_quantity_leaked, "secret: "),
        (quote_never_removed, "view: "),
        (second_leg_dropped, "legs: "),
        (close_booked_twice, "money: "),
        (missed_call_suspends_nobody, "default: "),
        (close_out_goes_too_far, "default: "),
        (fix_report_sent_twice, "execution: "),
        (fix_report_not_kept_for_a_resend, "execution: "),
        (fix_report_before_the_commit, "not stored: "),
        (drop_copy_of_every_member, "secret: "),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, plant, finding):
    plant(monkeypatch.setattr)
    # Even seeds have FIX users. It stops at the first that finds the fault.
    failures = (each for each in map(simulate, range(2, 80, 2)) if each.error)
    # A fault can break several promises, and a seed stops at the first.
    caught = next((each for each in failures if str(each.error).startswith(finding)), None)
    assert caught, f"no seed found {plant.__name__}"
    assert f"python -m tests.faults {caught.seed} " in caught.report()
    if plant is repeat_forgotten:
        assert simulate(caught.seed).trace == caught.trace
