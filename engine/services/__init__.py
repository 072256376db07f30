"""Commands that need files or threads, which the core may not touch. Private."""

from __future__ import annotations

from engine.gateway.feed import Watcher
from engine.gateway.gateway import require_role
from engine.gateway.views import Reply
from engine.host import Host
from engine.model import commands
from engine.model.problems import RefusedError
from engine.services.housekeeping import Housekeeping
from engine.services.passwords import Passwords
from engine.services.replays import Replays
from engine.services.reporting import ReportService

__all__ = ()


def add_services(host: Host, passwords: Passwords) -> None:
    host.grace.queue = passwords.queue
    housekeeping, reports = Housekeeping(host, passwords), ReportService(host)
    host.services.update(
        {
            commands.SetPassword: housekeeping.set_password,
            commands.BackUp: housekeeping.back_up,
            commands.SeekReplay: Replays(host).seek,
            commands.MakeReports: reports.make,
            commands.FetchReport: reports.fetch,
            commands.UploadPositionReport: reports.upload,
            commands.AnswerStep: _no_test,
            commands.FetchRecord: _no_test,
        }
    )


async def _no_test(watcher: Watcher, command: commands.Command) -> Reply:
    require_role(watcher.user, "trader", "operator")
    raise RefusedError("no_test")
