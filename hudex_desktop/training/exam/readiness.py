"""How ready a learner is in each topic, and what to do next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from hudex_desktop.training.exam import papers
from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.generated.kinds import KINDS, kind_of
from hudex_desktop.training.exam.history import RECENT, History
from hudex_desktop.training.exam.question import TOPICS

STALE_AFTER = timedelta(days=30)
# The drills that act a chapter out.
DRILLS = {
    "trading_system/the-order-book": ("hit_and_lift", "sweep"),
    "trading_system/orders": ("keep_priority", "iceberg", "fill_and_kill", "withhold_and_firm"),
    "trading_system/spreads": ("calendar-spread",),
    "trading_system/phases": ("halt",),
    "trading_system/warnings-and-refusals": ("collar", "fat_finger"),
    "trading_system/cancelling-a-trade": ("erroneous_trade",),
    "trading_system/the-order-to-trade-ratio": ("otr",),
    "netting/initial-margin-and-margin-calls": ("margin-call",),
    "netting/cascading": ("cascade",),
    "physical_delivery/gas-always-delivered": ("gas-nomination",),
    "risks/price-risk-and-hedging": ("hedge", "hedge-load"),
    "risks/operational-risk": ("kill", "lost_connection"),
    "risks/position-reports-and-limits": ("position-report",),
}


class Readiness(NamedTuple):
    topic: str
    # The latest answers to unseen questions, and the chapters of those that were missed.
    marks: list[bool]
    missed: list[str]
    verdict: Literal["unknown", "weak", "ready"]
    has_unseen: bool


class Advice(NamedTuple):
    step: Literal["chapter", "drill", "revision", "practice", "exam"]
    topic: str = ""
    # The chapter's or the drill's.
    key: str = ""


def readiness(bank: Bank, history: History, pass_percent: int, now: datetime) -> list[Readiness]:
    found = []
    for topic in TOPICS:
        recent = [a for a in history.unseen if a.topic == topic and now - a.at < STALE_AFTER]
        marks = [each.correct for each in recent[-RECENT:]]
        missed = [_chapter(bank, each.question) for each in recent[-RECENT:] if not each.correct]
        has_unseen = any(kind.topic == topic for kind in KINDS.values()) or not all(
            history.has_seen(each.id, now) for each in bank.of_topic(topic)
        )
        made = Readiness(topic, marks, list(filter(None, missed)), "unknown", has_unseen)
        # A verdict needs no more answers once the missing ones cannot change it.
        if (RECENT - marks.count(False)) * 100 < pass_percent * RECENT:
            made = made._replace(verdict="weak")
        elif len(marks) == RECENT:
            made = made._replace(verdict="ready")
        found.append(made)
    return found


def advice(
    topics: list[Readiness], bank: Bank, history: History, drills: Collection[str]
) -> Advice:
    """`drills` are the keys of those that exist and are not passed yet."""
    owes = bool(papers.due(bank, history))
    weak = [each for each in topics if each.verdict == "weak"]
    for worst in sorted(weak, key=lambda each: sum(each.marks) / len(each.marks)):
        # What revision has cleared needs no more reading.
        owed = {_chapter(bank, subject) for subject in history.owed}
        chapters = [key for key, _ in Counter(worst.missed).most_common() if key in owed]
        if chapters and sum(worst.marks) * 2 < len(worst.marks):
            return Advice("chapter", worst.topic, chapters[0])
        for drill in (key for chapter in chapters for key in DRILLS.get(chapter, ())):
            if drill in drills:
                return Advice("drill", worst.topic, drill)
        if chapters and owes:
            return Advice("revision", worst.topic)
        if worst.has_unseen:
            return Advice("practice", worst.topic)
    unknown = [each for each in topics if each.verdict == "unknown" and each.has_unseen]
    if unknown:
        nearest = max(unknown, key=lambda each: len(each.marks))
        is_new = not history.marks[nearest.topic]
        return Advice("chapter" if is_new else "practice", nearest.topic)
    return Advice("revision" if owes else "exam")


def _chapter(bank: Bank, question: str) -> str:
    if kind := kind_of(question):
        return KINDS[kind].chapter
    return bank.entries[question].chapter if question in bank.entries else ""
