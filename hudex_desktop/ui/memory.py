"""Frees memory at a moment of the screen's choosing."""

from __future__ import annotations

import ctypes
import gc
import sys

_OLDEST = 2
# glibc keeps freed pages that lie between used ones, unless it is asked for them.
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def collect_garbage() -> None:
    counts, thresholds = gc.get_count(), gc.get_threshold()
    due = [age for age in range(_OLDEST + 1) if counts[age] > thresholds[age] > 0]
    if due:
        gc.collect(max(due))
        if _trim and max(due):
            _trim(0)
