"""Takes timings, and prints each figure beside its target."""

import gc
from contextlib import contextmanager
from statistics import median
from time import perf_counter

ROUNDS = 3


class NotMeasuredError(Exception):
    pass


def seconds_for(work, *arguments):
    """The collector runs as usual, but does not have to scan the benchmark's prepared input."""
    gc.collect()
    gc.freeze()
    try:
        began = perf_counter()
        result = work(*arguments)
        return perf_counter() - began, result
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
