"""After a crash of the host's desktop: the offer to host as before, so that guests come back."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from pathlib import Path

from hudex_desktop import client as hudex
from hudex_desktop.hosting.running import Running, remove_note
from hudex_desktop.hosting.session import Listening
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import ask

# A desktop that has lost its server tries again every 30 seconds.
_LONGEST_WAIT_SECONDS, _LOOK_SECONDS = 40, 0.2


async def offer_to_host_again(shell: Shell, operator: hudex.Client, note: Running) -> None:
    """The market stands still meanwhile, or a scenario would run on without its class."""
    exchange, journal = shell.exchange, shell.data_folder.path(shell.name)
    speed, own = operator.market.clock.speed, {"operator", shell.data_folder.preferences.trader}
    await operator.send(hudex.SetClockSpeed(speed=0))
    if await _host_again(shell, note):
        shell.window.statusBar().showMessage(
            tr("Hosting again. The market waits a moment for the others to reconnect.")
        )
        for _ in range(int(_LONGEST_WAIT_SECONDS / _LOOK_SECONDS)):
            if not shell.session or shell.session.not_back <= own:
                break
            await asyncio.sleep(_LOOK_SECONDS)
    elif shell.exchange is exchange and not shell.session:
        remove_note(journal)
    if not operator.market.clock.speed:
        await operator.send(hudex.SetClockSpeed(speed=speed))


async def _host_again(shell: Shell, note: Running) -> bool:
    certificate, key = (Path(e) if e else None for e in (note.certificate, note.certificate_key))
    where = Listening(
        note.listens_on or note.address, note.port, certificate, key, note.fix_port, note.fix_plain
    )
    text = tr(
        "The program stopped while it was hosting this exchange on port {port}. Nothing that was"
        " confirmed is lost. If you host again, the others' windows reconnect by themselves within"
        " half a minute, and a scenario or an exam carries on.",
        port=note.port,
    )
    title, yes, no = tr("Host the session again?"), tr("Host again"), tr("Stay private")
    while await ask(Message(shell.window, title, text, yes, no)):
        try:
            await shell.host(where)
        except hudex.HudexError as error:
            text = translate(error)
            continue
        # Reports can wait, and File > Host a session shows whether they are served.
        with suppress(hudex.HudexError):
            if shell.session and note.sftp_port:
                await shell.session.serve_sftp(shell.data_folder.root, note.sftp_port)
        return True
    return False
