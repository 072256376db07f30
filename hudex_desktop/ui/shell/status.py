"""Says in the window's frame whether the market is connected, and whether others share it."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.shell.window import MainWindow
from hudex_desktop.ui.widgets.basics import set_tone


def show_connection(
    window: MainWindow, trader: hudex.Client, *, joined: bool, hosting_port: int | None
) -> None:
    is_shared = joined or hosting_port is not None
    if not trader.connected:
        text = tr("STOPPED") if trader.next_try is None else tr("RECONNECTING")
    elif hosting_port is not None:
        text = tr("Hosting on port {port}", port=hosting_port)
    else:
        text = tr("Connected to the host") if is_shared else tr("Only on this computer")
    window.link.setText(text)
    set_tone(window.link, ("good" if is_shared else "strong") if trader.connected else "red")
    window.company.setText(tr("SHARED MARKET") if is_shared else tr("PRIVATE MARKET"))
    set_tone(window.company, "shared" if is_shared else "private")
