"""Commands that need files or threads, which the core may not touch. Private."""

from __future__ import annotations

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.gateway.feed import Subscription
from hudex_engine.gateway.gateway import require_role
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.services.fills import Fills
from hudex_engine.runtime.services.housekeeping import Housekeeping
from hudex_engine.runtime.services.passwords import Passwords
from hudex_engine.runtime.services.replays import Replays
from hudex_engine.runtime.services.reporting import ReportService

__all__ = ()


def add_services(host: Host, passwords: Passwords) -> None:
    host.grace.queue = passwords.queue
    housekeeping, reports = Housekeeping(host, passwords), ReportService(host)
    host.services.update(
        {
            commands.SetPassword: housekeeping.set_password,
            commands.ChangeSftpKeys: housekeeping.change_keys,
            commands.BackUp: housekeeping.back_up,
            commands.DescribeFills: Fills(host).describe,
            commands.SeekReplay: Replays(host).seek,
            commands.MakeReports: reports.make,
            commands.FetchReport: reports.fetch,
            commands.UploadPositionReport: reports.upload,
            commands.AnswerStep: _no_test,
            commands.FetchRecord: _no_test,
        }
    )


async def _no_test(subscription: Subscription, command: commands.Command) -> Reply:
    require_role(subscription.user, "trader", "operator")
    raise RefusedError("no_test")
