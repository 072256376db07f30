"""How homework is named, for the instructor and for the learner."""

from __future__ import annotations

from datetime import date

from hudex_desktop.i18n import formats, tr
from hudex_desktop.training.drills.catalogue import forms
from hudex_desktop.ui.training.coach import numbered


def drill_titles() -> dict[str, str]:
    kinds = {True: tr("Guided"), False: tr("Goal only")}
    return {each.key: f"{numbered(each.drill)} ({kinds[each.guided]})" for each in forms()}


def in_order(due: dict[str, date]) -> list[tuple[str, str, date]]:
    """Each drill's key, title and day. One of a later release has its key as its title."""
    titles = drill_titles()
    keys = [*(each for each in titles if each in due), *sorted(due.keys() - titles)]
    return sorted(((key, titles.get(key, key), due[key]) for key in keys), key=lambda each: each[2])


def progress(due: date, passed: date | None) -> str:
    if passed is None:
        return tr("Overdue") if due < date.today() else tr("Not passed yet")
    day = formats.day(passed)
    return tr("Passed on {day}", day=day) if passed <= due else tr("Late, on {day}", day=day)
