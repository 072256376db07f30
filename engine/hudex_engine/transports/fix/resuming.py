"""Carries on with the FIX sessions of a stored exchange."""

from __future__ import annotations

from hudex_engine.runtime.host import Host
from hudex_engine.store.journal import Journal
from hudex_engine.transports.fix import SESSIONS


def resume_fix(host: Host, journal: Journal | None) -> None:
    """Call it before anything happens. An exchange that has had no FIX user loads none of it."""
    if journal and journal.shelf(SESSIONS, most=1):
        from hudex_engine.transports.fix.post_office import PostOffice

        PostOffice(host, journal)
