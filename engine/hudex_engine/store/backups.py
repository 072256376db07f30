"""Copies an exchange into the folder `backups` beside it."""

from __future__ import annotations

from contextlib import closing
from datetime import datetime
from itertools import count
from pathlib import Path

from hudex_engine.api.problems import RefusedError
from hudex_engine.store.failures import explained
from hudex_engine.store.inspection import inspect
from hudex_engine.store.journal import Journal, discard, publish


def back_up(journal: Journal) -> Path:
    """The copy appears only once all its records are verified.

    Raises JournalError, or RefusedError if one is damaged.
    """
    path = journal.path
    stem = f"{path.stem} {datetime.now():%Y-%m-%d %H%M%S}"
    names = (f"{stem}{f' ({n})' if n > 1 else ''}{path.suffix}" for n in count(1))
    target = next(
        each for each in map((path.parent / "backups").joinpath, names) if not each.exists()
    )
    draft = target.with_suffix(".draft")
    try:
        journal.copy_to(draft)
        with closing(Journal(draft)) as copy:
            if damage := inspect(copy):
                raise RefusedError("damaged_backup", path=path, **damage)
        with explained(target):
            publish(draft, target)
    finally:
        discard(draft)
    return target
