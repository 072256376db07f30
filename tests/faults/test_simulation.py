import os
import subprocess
import sys
from collections import Counter
from functools import lru_cache

import pytest
from msgspec.structs import replace

from hudex_engine.core.clearing.events import PositionsCascaded
from hudex_engine.core.ledger import APPLY
from hudex_engine.core.market.events import DayStarted
from hudex_engine.core.membership.events import UserLoggedIn
from hudex_engine.gateway import projection
from hudex_engine.gateway.feed import Feed
from hudex_engine.gateway.gateway import Gateway
from hudex_engine.runtime.host import Host
from tests.faults.dealer import MAKERS
from tests.faults.injection import FAULTS
from tests.faults.simulation import ALWAYS_REFUSED, KINDS, never_accepted, simulate
from tests.support import CHECKOUT

SEEDS = range(1, 9)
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
    accepted, faults, stored = Counter(), Counter(), Counter()
    refused = sorted(kind.__name__ for kind in ALWAYS_REFUSED)
    # Any change to the engine deals other cards, so it goes on to more seeds if it must.
    for seed in (*SEEDS, 28, 48, 68, *range(9, 20)):
        outcome = outcome_of(seed)
        accepted, faults = accepted + outcome.accepted, faults + outcome.faults
        stored += outcome.events
        if never_accepted(accepted) == refused and faults.keys() == FAULTS.keys():
            break
    assert never_accepted(accepted) == refused, "these kinds were never accepted"
    assert faults.keys() == FAULTS.keys()
    assert stored[PositionsCascaded]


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


@pytest.mark.parametrize(
    ("plant", "finding"),
    [
        (reply_before_the_commit, "not stored: "),
        (repeat_forgotten, "doubled: "),
        (repeat_forgotten_at_login, "doubled: "),
        (order_leaked_in_the_feed, "secret: "),
        (hidden_quantity_leaked, "secret: "),
        (quote_never_removed, "view: "),
    ],
)
def test_a_planted_fault_is_caught_and_replays(monkeypatch, plant, finding):
    plant(monkeypatch.setattr)
    failures = (each for each in map(simulate, SEEDS) if each.error)
    # A fault can break several promises, and a seed stops at the first.
    caught = next((each for each in failures if str(each.error).startswith(finding)), None)
    assert caught, f"no seed found {plant.__name__}"
    assert f"python -m tests.faults {caught.seed} " in caught.report()
    assert simulate(caught.seed).trace == caught.trace
