"""Takes timings, and prints each figure beside its target."""

import gc
import os
from contextlib import contextmanager
from statistics import median
from time import perf_counter, process_time

ROUNDS = 3
# In the environment, so that it reaches the processes that a row starts.
CPU_TIME = "HUDEX_BENCHMARK_CPU_TIME"


class NotMeasuredError(Exception):
    pass


def clock():
    return process_time() if CPU_TIME in os.environ else perf_counter()


def seconds_for(work, *arguments):
    """The collector runs as usual, but does not have to scan the benchmark's prepared input."""
    gc.collect()
    gc.freeze()
    try:
        began = clock()
        result = work(*arguments)
        return clock() - began, result
    finally:
        gc.unfreeze()


def in_turns(*measurements, rounds=ROUNDS):
    """The median of each. They take turns, so that a busy spell of the machine hits all alike."""
    taken = [[measure() for measure in measurements] for _ in range(rounds)]
    return [median(each) for each in zip(*taken)]


def show(title, figures, ratio=None, *, at_least=None, at_most=None):
    text = f"{title}: {figures}" + ("" if ratio is None else f"; ratio {ratio:.2f}")
    if at_least is not None:
        text += verdict(f"at least {at_least}", ratio >= at_least)
    elif at_most is not None:
        text += verdict(f"at most {at_most}", ratio <= at_most)
    print(f"  {text}", flush=True)


def verdict(target, is_met):
    return f"; target {target}: {'met' if is_met else 'missed'}"


def rates(ours, theirs):
    return f"{ours:,.0f} against {theirs:,.0f} a second"


@contextmanager
def measuring(title):
    try:
        yield title
    except NotMeasuredError as error:
        show(title, f"not measured, because {error}")
