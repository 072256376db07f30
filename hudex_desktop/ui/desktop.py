"""Opens and closes exchanges in the main window, and logs the trader in."""

from __future__ import annotations

import asyncio
import secrets
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from qtpy.QtCore import QObject
from qtpy.QtWidgets import QDialog

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.dialogs.exchanges import NewExchange, NewExchangeDialog
from hudex_desktop.ui.dialogs.messages import Message, SideWindow
from hudex_desktop.ui.importing import import_prices, offer_wider_bands
from hudex_desktop.ui.library import Library, name_problem
from hudex_desktop.ui.menus import Menus, traders_of
from hudex_desktop.ui.place import Place
from hudex_desktop.ui.tasks import Tasks, ask
from hudex_desktop.ui.widgets import button, set_tone
from hudex_desktop.ui.window import TITLE, MainWindow
from hudex_desktop.ui.workspace import Workspace

if TYPE_CHECKING:
    from hudex_desktop.hosting.session import Listening, Session


class Desktop(QObject):
    def __init__(self, window: MainWindow, library: Library) -> None:
        super().__init__(window)
        self.window, self.library = window, library
        self.tasks = Tasks()
        # None in someone else's session.
        self.exchange: hudex.LocalExchange | None = None
        self.session: Session | None = None
        self.workspace: Workspace | None = None
        self.name = ""
        self._switching = asyncio.Lock()
        # Draws what stands in the window while no exchange does.
        self._show_stand_in: Callable[[], None] = window.show_text
        self.menus = Menus(self)
        window.files_dropped.connect(self._import_dropped)
        window.may_close = self._may_close

    @property
    def guests(self) -> list[str]:
        """Who is logged in to the session that this desktop hosts."""
        return self.session.users if self.session else []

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
            if not self.library.path(name).exists():
                await self.start_exchange(NewExchange(name))
                return
            async with self._switching:
                if name == self.name:
                    await self._leave()
                await self.show_exchange(
                    name, await hudex.LocalExchange.open(self.library.path(name))
                )
        except (hudex.HudexError, OSError) as error:
            if self.workspace:
                Message(
                    self.window, tr("Cannot open the exchange"), translate(str(error))
                ).present()
                return
            self._show_stand_in = partial(self._show_failure, name, str(error))
            self._show_stand_in()

    async def start_exchange(self, new: NewExchange) -> None:
        self.require_no_guests()
        seed = secrets.randbelow(2**31) if new.simulated else None
        async with self._switching:
            exchange = await hudex.LocalExchange.create(
                self.library.path(new.name),
                rules=new.rules,
                at=new.day,
                seed=seed,
                speed=1,
                prices=new.prices,
            )
            await self.show_exchange(new.name, exchange)

    async def show_exchange(self, name: str, exchange: hudex.LocalExchange) -> None:
        try:
            desk = await self._log_in(exchange)
        except BaseException:
            await exchange.close()
            raise
        if self.workspace and not self.exchange:
            self.library.preferences.joined = False
        await self._leave()
        self.name = self.library.preferences.exchange = name
        self.exchange = exchange
        self._show_desk(desk)
        self._greet(desk)

    async def show_joined(self, address: str, client: hudex.Client) -> None:
        async with self._switching:
            await self._leave()
            self.name, self.library.preferences.joined = address, True
            self._show_desk(desk := Desk(client, client, self.library))
            self._greet(desk)

    async def host(self, where: Listening) -> None:
        """Raises HudexError."""
        from hudex_desktop.hosting.session import Session

        async with self._switching:
            if self.exchange and not self.session:
                self.session = await Session.start(self.exchange, self.library.folder, where)
                self._follow(Frame())

    async def stop_hosting(self) -> None:
        session, self.session = self.session, None
        if session:
            await session.close()
            self._follow(Frame())

    async def rebuild(self, trader: str = "") -> None:
        """Draw it all again, as after a change of language, or for another trader."""
        async with self._switching:
            if self.workspace is None:
                self.menus.build()
                self._show_stand_in()
                return
            old, client = self.workspace.desk, self.workspace.desk.trader
            if self.exchange and trader and trader != old.market.identity.user:
                try:
                    client = await self._connect(self.exchange, trader)
                except hudex.LoginError as error:
                    Message(self.window, tr("Refused"), translate(str(error))).present()
                    return
            place = Place(self.workspace)
            beside = [w.successor() for w in self.window.findChildren(SideWindow) if w.isVisible()]
            await self._clear()
            if client is not old.trader:
                await old.trader.close()
            workspace = self._show_desk(Desk(client, old.operator, self.library), place)
            for reopen in beside:
                workspace.desk.tasks.start(reopen(workspace, workspace.desk))

    async def shut_down(self) -> None:
        async with self._switching:
            await self.tasks.cancel()
            await self._leave()

    async def import_file(self, path: Path, *, as_new_exchange: bool = False) -> None:
        desk = self.workspace.desk if self.workspace and not as_new_exchange else None
        desk = desk if desk and desk.operates else None
        report = await import_prices(self.window, desk, path)
        if report is None:
            return
        dialog = NewExchangeDialog(
            self.window, self.library, self.tasks, self.start_exchange, report
        )
        if await ask(dialog) and self.workspace:
            await offer_wider_bands(self.window, self.workspace.desk, report.settlement)

    async def _connect(self, exchange: hudex.LocalExchange, trader: str) -> hudex.Client:
        cancel = self.library.preferences.cancel_on_disconnect
        return await exchange.connect(trader, cancel_on_disconnect=cancel)

    async def _log_in(self, exchange: hudex.LocalExchange) -> Desk:
        # The trader first: after a crash, any command logs out whoever has not come back.
        try:
            trader = await self._connect(exchange, self.library.preferences.trader)
        except hudex.LoginError:
            async with await exchange.connect("operator") as operator:
                others = await traders_of(operator)
                if not others:
                    raise
            trader = await self._connect(exchange, others[0])
        return Desk(trader, await exchange.connect("operator"), self.library)

    def _show_failure(self, name: str, cause: str) -> None:
        self.window.show_text(
            name_problem(name) or translate(cause),
            button(tr("&Try again"), partial(self._open_soon, name)),
            button(tr("&Open exchange…"), self.menus.ask_open),
            button(tr("&New exchange…"), self.menus.ask_new),
        )

    def _show_desk(self, desk: Desk, place: Place | None = None) -> Workspace:
        window, name = self.window, self.name
        identity, rules = desk.market.identity, desk.market.status.rules
        self.workspace, self._show_stand_in = Workspace(desk), window.show_text
        if place:
            place.restore(self.workspace)
        if self.exchange:
            self.library.preferences.trader = identity.user
        self.library.save()
        window.setCentralWidget(self.workspace)
        self.menus.build()
        self.workspace.sheet_tabs.currentWidget().setFocus()
        reopen = partial(self._open_soon, name) if self.exchange else self.menus.ask_join
        self.workspace.banners.reopen_asked.connect(reopen)
        desk.reported.connect(window.statusBar().showMessage)
        desk.changed.connect(self._follow)
        window.who.setText(" / ".join(filter(None, (identity.member, identity.user))))
        window.where.setText(tr("Exchange: {name}, rules {rules}", name=name, rules=rules))
        window.setWindowTitle(f"{name} – {TITLE}")
        self._follow(Frame())
        return self.workspace

    def _greet(self, desk: Desk) -> None:
        if desk.has_member:
            self.window.statusBar().showMessage(
                tr("Click an ask to buy, a bid to sell, or an empty cell for an order. Help: F1")
            )

    async def _clear(self) -> None:
        workspace, self.workspace = self.workspace, None
        if workspace:
            if workspace.desk.has_member:
                self.library.preferences.layout = workspace.panels.layout_state()
            self.library.save()
            await workspace.desk.close()
            # Tickets belong to the screen on which they were opened.
            for dialog in self.window.findChildren(QDialog):
                if not isinstance(dialog, NewExchangeDialog):
                    dialog.reject()
            self.menus.build()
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

    def _follow(self, frame: Frame) -> None:
        if self.workspace is None:
            return
        window, trader = self.window, self.workspace.desk.trader
        is_shared = self.session is not None or self.exchange is None
        if not trader.connected:
            text = tr("STOPPED") if trader.next_try is None else tr("RECONNECTING")
        elif self.session:
            text = tr("Hosting on port {port}", port=self.session.port)
        else:
            text = tr("Connected to the host") if is_shared else tr("Only on this computer")
        window.link.setText(text)
        set_tone(window.link, ("good" if is_shared else "strong") if trader.connected else "red")
        window.company.setText(tr("SHARED MARKET") if is_shared else tr("PRIVATE MARKET"))
        set_tone(window.company, "shared" if is_shared else "private")

    def _may_close(self) -> bool:
        async def confirm() -> None:
            from hudex_desktop.ui.remote.hosting import may_end_session

            if await may_end_session(self.window, self):
                self.window.closed.set()

        if self.guests:
            self.tasks.start(confirm())
        return not self.guests

    def _open_soon(self, name: str) -> None:
        self.tasks.start(self.open_exchange(name))

    def _import_dropped(self, paths: list[Path]) -> None:
        async def one_by_one() -> None:
            for path in paths:
                await self.import_file(path)

        self.tasks.start(one_by_one())
