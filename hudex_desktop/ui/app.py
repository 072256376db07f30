"""Wires the features into the shell, and starts it."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from hudex_desktop.ui.shell.application import run_with_window

if TYPE_CHECKING:
    from hudex_desktop.ui.shell.shell import Feature, Shell


def features() -> list[Feature]:
    """In the order of their menu entries. They are imported behind a window that is there."""
    from hudex_desktop.ui.conformance.feature import CONFORMANCE
    from hudex_desktop.ui.course.feature import COURSE
    from hudex_desktop.ui.course.rounds.feature import ROUNDS
    from hudex_desktop.ui.imports.feature import IMPORTS
    from hudex_desktop.ui.ladder.feature import LADDER
    from hudex_desktop.ui.limits.feature import LIMITS
    from hudex_desktop.ui.market_making.feature import MARKET_MAKING
    from hudex_desktop.ui.news.feature import NEWS
    from hudex_desktop.ui.operator.feature import OPERATOR
    from hudex_desktop.ui.procedures.feature import PROCEDURES
    from hudex_desktop.ui.publications.feature import PUBLICATIONS
    from hudex_desktop.ui.replay.feature import REPLAY
    from hudex_desktop.ui.reports.feature import REPORTS
    from hudex_desktop.ui.risk.feature import RISK
    from hudex_desktop.ui.sessions.feature import SESSIONS
    from hudex_desktop.ui.spreads.feature import SPREADS
    from hudex_desktop.ui.trading.feature import TRADING
    from hudex_desktop.ui.training.feature import TRAINING

    return [
        TRADING,
        LIMITS,
        MARKET_MAKING,
        LADDER,
        SPREADS,
        RISK,
        NEWS,
        PROCEDURES,
        OPERATOR,
        IMPORTS,
        REPLAY,
        SESSIONS,
        REPORTS,
        PUBLICATIONS,
        TRAINING,
        ROUNDS,
        COURSE,
        CONFORMANCE,
    ]


async def open_at_start(
    shell: Shell, exchange: str | None, then: Callable[[Shell], None] | None
) -> None:
    """`then` opens something in front of the desktop, in place of any offer."""
    from hudex_desktop.ui.training.feature import offer_tour

    is_first_start = not shell.data_folder.names()
    await shell.open_exchange(exchange or shell.data_folder.last_exchange())
    if then:
        then(shell)
    elif shell.data_folder.preferences.joined and not exchange:
        from hudex_desktop.ui.sessions.joining import offer_to_rejoin

        shell.tasks.start(offer_to_rejoin(shell))
    elif is_first_start and shell.workspace:
        offer_tour(shell, shell.workspace)


def run_desktop(
    data: Path | None,
    exchange: str | None,
    language: str | None,
    then: Callable[[Shell], None] | None = None,
) -> int:
    async def work(shell: Shell) -> int:
        from hudex_desktop.ui.shell.errors import ErrorReporter

        reporter = ErrorReporter(shell.window, shell.data_folder.root)
        try:
            await open_at_start(shell, exchange, then)
            await shell.window.closed.wait()
        finally:
            reporter.stop()
        return 0

    return run_with_window(data, language, features, work)


def run_demo(
    data: Path | None,
    language: str | None,
    selection: str,
    *,
    loop: bool,
    speed: float,
    close_at_end: bool,
) -> int:
    """The demo's window on its own, without opening any of the user's exchanges."""
    errors: list[BaseException] = []

    async def work(shell: Shell) -> int:
        from hudex_desktop.ui.training.demo.presenter import present

        def fail(
            kind: type[BaseException], error: BaseException, trace: TracebackType | None
        ) -> None:
            # A demo that has failed would otherwise stand still for ever.
            errors.append(error)
            sys.__excepthook__(kind, error, trace)
            shell.window.closed.set()

        sys.excepthook = fail
        shell.window.hide()
        try:
            await present(shell, selection, loop=loop, speed=speed, close_at_end=close_at_end)
        finally:
            sys.excepthook = sys.__excepthook__
        return 1 if errors else 0

    return run_with_window(data, language, features, work)
