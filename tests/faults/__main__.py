"""Runs seeds of the fault simulation. The exit status is 1 if any fails."""

import argparse
import gc
import sys
import time
import traceback
from collections import Counter

from hudex_engine.core.clearing.events import PositionsCascaded
from hudex_engine.core.orders.events import TradeMade
from tests.faults.simulation import never_accepted, simulate


def main():
    parser = argparse.ArgumentParser("python -m tests.faults", description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("last", type=int, nargs="?", help="the last seed; by default the first")
    parser.add_argument("--trace", action="store_true", help="print all that happens")
    options = parser.parse_args()
    seeds = range(options.first, (options.first if options.last is None else options.last) + 1)
    if not seeds:
        parser.error("the last seed must not be below the first")
    # The collector would otherwise spend a tenth of the time on modules and types.
    gc.freeze()
    gc.set_threshold(50_000)
    restarts = 0
    failed, accepted, faults, stored, reached = [], Counter(), Counter(), Counter(), Counter()
    for seed in seeds:
        outcome = simulate(seed)
        accepted, faults = accepted + outcome.accepted, faults + outcome.faults
        stored, reached = stored + outcome.events, reached + outcome.reached
        restarts += sum(line.endswith("the server starts") for line in outcome.trace)
        if options.trace:
            print(*outcome.trace, sep="\n")
        if error := outcome.error:
            failed.append(seed)
            print(*traceback.format_tb(error.__traceback__)[-4:], outcome.report(), sep="")
        else:
            print(f"Seed {seed} passed: {outcome.digest[:16]}", flush=True)
    print(
        f"{len(seeds)} seeds in {time.process_time():.0f} CPU seconds. Failed: {failed or 'none'}"
    )
    print(f"Accepted: {sum(accepted.values())}. Never: {never_accepted(accepted) or 'none'}")
    print(
        f"Events: {sum(stored.values())}, with {stored[TradeMade]} trades and"
        f" {stored[PositionsCascaded]} cascades"
    )
    print(f"Reached: {dict(sorted(reached.items()))}")
    print(f"Restarts: {restarts}. Faults: {sum(faults.values())}, {dict(sorted(faults.items()))}")
    return bool(failed)


sys.exit(main())
