"""Opens and closes exchanges in the main window, and logs the trader in."""

from __future__ import annotations

import asyncio
import secrets
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from qtpy.QtCore import QObject, Signal
from qtpy.QtWidgets import QDialog, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.hosting.funding import give_starting_sums
from hudex_desktop.hosting.join_file import Invitation
from hudex_desktop.i18n import cause_of, tr, translate
from hudex_desktop.product import TITLE
from hudex_desktop.settings.data_folder import DataFolder, name_problem
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.side_window import SideWindow
from hudex_desktop.ui.desk.traders import traders_of
from hudex_desktop.ui.shell.appearance import add_appearance
from hudex_desktop.ui.shell.exchanges import NewExchange, NewExchangeDialog, OpenExchangeDialog
from hudex_desktop.ui.shell.help import add_help, show_keys
from hudex_desktop.ui.shell.manual import Guides
from hudex_desktop.ui.shell.menus import Entries, MenuBar
from hudex_desktop.ui.shell.status import show_connection
from hudex_desktop.ui.shell.window import MainWindow
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.widgets.basics import button
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import Tasks, ask

if TYPE_CHECKING:
    from hudex_desktop.hosting.session import Listening, Session


class Feature(NamedTuple):
    """How a feature plugs in. It gives only the parts that it needs."""

    # Adds panels, banners and entries to each trading screen, also in a drill or a replay.
    furnish: Callable[[Workspace], None] | None = None
    # Adds entries to the main window alone. It is called anew for each screen, and without one.
    extend: Callable[[Shell, Entries], None] | None = None
    # Called once.
    start: Callable[[Shell], None] | None = None


class Shell(QObject):
    # The language, the trader or the exchange may have changed.
    rebuilt = Signal()

    def __init__(
        self, window: MainWindow, data_folder: DataFolder, features: Sequence[Feature]
    ) -> None:
        super().__init__(window)
        self.window, self.data_folder = window, data_folder
        self.tasks = Tasks()
        # None in someone else's session.
        self.exchange: hudex.LocalExchange | None = None
        self.session: Session | None = None
        self.workspace: Workspace | None = None
        self.name = ""
        self._switching = asyncio.Lock()
        # Draws what stands in the window while no exchange does.
        self._show_stand_in: Callable[[], None] = window.show_text
        self._features = features
        self.menus, self._entries = MenuBar(window.menuBar()), Entries(QWidget())
        self.guides = Guides(window, lambda parent: show_keys(window, parent))
        window.may_close = self._may_close
        self._build_menus()
        for each in features:
            if each.start:
                each.start(self)

    def furnished(self, desk: Desk) -> Workspace:
        return Workspace(desk, [each.furnish for each in self._features if each.furnish])

    def ask_new(self) -> None:
        dialog = NewExchangeDialog(self.window, self.data_folder, self.tasks, self.start_exchange)
        self.tasks.start(ask(dialog))

    def ask_open(self) -> None:
        async def choose() -> None:
            dialog = OpenExchangeDialog(self.window, self.data_folder)
            if await ask(dialog) and (name := dialog.names.currentItem().text()) != self.name:
                await self.open_exchange(name)

        self.tasks.start(choose())

    @property
    def guests(self) -> list[str]:
        """Who is logged in to the session that this desktop hosts."""
        return self.session.users if self.session else []

    @property
    def invitation(self) -> Invitation | None:
        """How others reach the session that this desktop hosts or has joined."""
        if self.session:
            return self.session.invitation
        chosen = self.data_folder.preferences
        if self.workspace and not self.exchange and chosen.profiles:
            profile = chosen.profiles[0]
            return Invitation(profile.server, profile.port, chosen.fingerprints.get(self.name, ""))
        return None

    def require_no_guests(self) -> None:
        if self.guests:
            raise hudex.HudexError(
                tr("Others are in the session that you host. End it under File > Host a session.")
            )

    async def open_exchange(self, name: str) -> None:
        """Open it, or start it if it is new. A failure leaves the present one as it is."""
        try:
            self.require_no_guests()
            if problem := name_problem(name):
                raise hudex.HudexError(problem)
            if not self.data_folder.path(name).exists():
                await self.start_exchange(NewExchange(name))
                return
            async with self._switching:
                if name == self.name:
                    await self._leave()
                await self.show_exchange(
                    name, await hudex.LocalExchange.open(self.data_folder.path(name))
                )
        except (hudex.HudexError, OSError) as error:
            if self.workspace:
                Message(self.window, tr("Cannot open the exchange"), translate(error)).present()
                return
            self._show_stand_in = partial(self._show_failure, name, cause_of(error))
            self._show_stand_in()

    async def start_exchange(self, new: NewExchange) -> None:
        self.require_no_guests()
        seed = secrets.randbelow(2**31) if new.simulated else None
        async with self._switching:
            exchange = await hudex.LocalExchange.create(
                self.data_folder.path(new.name),
                rules=new.rules,
                at=new.day,
                seed=seed,
                speed=1,
                prices=new.prices,
                market=new.market,
            )
            await self.show_exchange(new.name, exchange, is_new=True)
            if self.workspace and new.spreads is not None:
                await self.workspace.desk.operator.send(hudex.SetSpreads(on=new.spreads))

    async def show_exchange(
        self, name: str, exchange: hudex.LocalExchange, *, is_new: bool = False
    ) -> None:
        try:
            desk = await self._log_in(exchange)
            if is_new:
                await give_starting_sums(desk.operator)
        except BaseException:
            await exchange.close()
            raise
        if self.workspace and not self.exchange:
            self.data_folder.preferences.joined = False
        await self._leave()
        self.name = self.data_folder.preferences.exchange = name
        self.exchange = exchange
        self._show_desk(desk)
        self._greet(desk)

    async def show_joined(self, address: str, client: hudex.Client) -> None:
        async with self._switching:
            await self._leave()
            self.name, self.data_folder.preferences.joined = address, True
            self._show_desk(desk := Desk(client, client, self.data_folder))
            self._greet(desk)

    async def host(self, where: Listening) -> None:
        """Raises HudexError."""
        from hudex_desktop.hosting.session import Session

        async with self._switching:
            if self.exchange and not self.session:
                self.session = await Session.start(self.exchange, self.data_folder.root, where)
                self._show_connection()

    async def may_end_session(self, parent: QWidget) -> bool:
        if not self.guests:
            return True
        text = tr(
            "Users logged in: {count}. They lose the connection, and their orders are withheld.",
            count=len(self.guests),
        )
        return await ask(Message(parent, tr("End the session?"), text, tr("End it")))

    async def stop_hosting(self) -> None:
        session, self.session = self.session, None
        if session:
            await session.close()
            self._show_connection()

    async def rebuild(self, trader: str = "") -> None:
        """Draw it all again, as after a change of language, or for another trader."""
        async with self._switching:
            if self.workspace is None:
                self._build_menus()
                self._show_stand_in()
                return
            old, client = self.workspace.desk, self.workspace.desk.trader
            if self.exchange and trader and trader != old.market.identity.user:
                try:
                    client = await self._connect(self.exchange, trader)
                except hudex.LoginError as error:
                    Message(self.window, tr("Refused"), translate(error)).present()
                    return
            view = self.workspace.view_state()
            beside = [w.successor() for w in self.window.findChildren(SideWindow) if w.isVisible()]
            await self._clear()
            if client is not old.trader:
                await old.trader.close()
            workspace = self._show_desk(Desk(client, old.operator, self.data_folder), view)
            for reopen in beside:
                workspace.desk.tasks.start(reopen(workspace, workspace.desk))

    async def shut_down(self) -> None:
        self.guides.discard()
        async with self._switching:
            await self.tasks.cancel()
            await self._leave()

    async def _connect(self, exchange: hudex.LocalExchange, trader: str) -> hudex.Client:
        cancel = self.data_folder.preferences.cancel_on_disconnect
        return await exchange.connect(trader, cancel_on_disconnect=cancel)

    async def _log_in(self, exchange: hudex.LocalExchange) -> Desk:
        # The trader first: after a crash, any command logs out whoever has not come back.
        try:
            trader = await self._connect(exchange, self.data_folder.preferences.trader)
        except hudex.LoginError:
            async with await exchange.connect("operator") as operator:
                others = await traders_of(operator)
                if not others:
                    raise
            trader = await self._connect(exchange, others[0])
        return Desk(trader, await exchange.connect("operator"), self.data_folder)

    def _show_failure(self, name: str, cause: str) -> None:
        self.window.show_text(
            name_problem(name) or translate(cause),
            button(tr("&Try again"), partial(self._open_soon, name)),
            button(tr("&Open exchange…"), self.ask_open),
            button(tr("&New exchange…"), self.ask_new),
        )

    def _show_desk(self, desk: Desk, view: Any = None) -> Workspace:
        window, name = self.window, self.name
        identity, rules = desk.market.identity, desk.market.status.rules
        self.workspace, self._show_stand_in = self.furnished(desk), window.show_text
        if view:
            self.workspace.restore_view(view)
        if self.exchange:
            self.data_folder.preferences.trader = identity.user
        self.data_folder.save()
        window.setCentralWidget(self.workspace)
        self._build_menus()
        self.workspace.setFocus()
        if self.exchange:
            self.workspace.reopen_asked.connect(partial(self._open_soon, name))
        desk.reported.connect(window.statusBar().showMessage)
        desk.changed.connect(self._show_connection)
        window.who.setText(" / ".join(filter(None, (identity.member, identity.user))))
        window.where.setText(tr("Exchange: {name}, rules {rules}", name=name, rules=rules))
        window.setWindowTitle(f"{name} – {TITLE}")
        self._show_connection()
        return self.workspace

    def _greet(self, desk: Desk) -> None:
        if desk.is_trader:
            self.window.statusBar().showMessage(
                tr("Click an ask to buy, a bid to sell, or an empty cell for an order. Help: F1")
            )

    async def _clear(self) -> None:
        workspace, self.workspace = self.workspace, None
        if workspace:
            if workspace.desk.is_trader:
                self.data_folder.preferences.layout = workspace.docking.layout_state()
            self.data_folder.save()
            await workspace.desk.close()
            # Tickets belong to the screen on which they were opened.
            for dialog in self.window.findChildren(QDialog):
                if not isinstance(dialog, NewExchangeDialog):
                    dialog.reject()
            self._build_menus()
            self.window.show_text()

    async def _leave(self) -> None:
        exchange, self.exchange, self.name = self.exchange, None, ""
        trader = self.workspace and self.workspace.desk.trader
        await self._clear()
        await self.stop_hosting()
        if exchange:
            await exchange.close()
        elif trader:
            await trader.close()

    def _build_menus(self) -> None:
        window, owner = self.window, QWidget(self.window)
        owner.hide()
        self._entries.owner.deleteLater()
        self._entries = entries = Entries(owner)
        entries.action("file", 1, tr("&New exchange…"), self.ask_new, "Ctrl+Shift+N")
        entries.action("file", 1, tr("&Open exchange…"), self.ask_open, "Ctrl+O")
        entries.action("file", 9, tr("E&xit"), window.close, "Ctrl+Q")
        add_appearance(entries, self.data_folder, lambda: self.tasks.start(self.rebuild()))
        add_help(entries, window, self.guides)
        for each in self._features:
            if each.extend:
                each.extend(self, entries)
        self.menus.show(entries, *([self.workspace.entries] if self.workspace else []))
        self.rebuilt.emit()

    def _show_connection(self, *_: object) -> None:
        if self.workspace:
            trader, port = self.workspace.desk.trader, self.session.port if self.session else None
            show_connection(self.window, trader, joined=self.exchange is None, hosting_port=port)

    def _may_close(self) -> bool:
        async def confirm() -> None:
            if await self.may_end_session(self.window):
                self.window.closed.set()

        if self.guests:
            self.tasks.start(confirm())
        return not self.guests

    def _open_soon(self, name: str) -> None:
        self.tasks.start(self.open_exchange(name))


def shell_of(widget: QWidget) -> Shell | None:
    """None in a drill's or a demo's window, whose exchange is not the shell's."""
    while not isinstance(widget, MainWindow) and (parent := widget.parentWidget()):
        widget = parent
    return widget.findChild(Shell)
