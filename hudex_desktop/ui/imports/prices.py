"""Reads a price file off the event loop, previews it, and applies it if the user agrees."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from pathlib import Path

from qtpy.QtWidgets import QMainWindow, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.background import in_background
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.imports.preview import PricePreview
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import ask

_ROOM = Decimal("1.5")


async def import_prices(
    window: QMainWindow, desk: Desk | None, path: Path
) -> hudex.PriceFile | None:
    """Returns the file if a new exchange is wanted from it, the only offer without a desk."""
    window.statusBar().showMessage(tr("Reading {name}…", name=path.name))
    try:
        found = await in_background(lambda: hudex.read_price_file(path))
        if desk is None and not found.settlement:
            raise hudex.BadFileError(
                tr("{name} holds spot prices, and is not a daily report.", name=path.name)
            )
    except hudex.BadFileError as error:
        Message(window, tr("Nothing was imported"), translate(error)).present()
        return None
    finally:
        window.statusBar().clearMessage()
    preview = PricePreview(window, path.name, found, desk.market if desk else None)
    if not await ask(preview):
        return None
    if preview.wants_new_exchange or desk is None:
        return found
    reply = await desk.operator.send(found.command)
    if reply.ok:
        desk.reported.emit(tr("{name} is imported.", name=path.name))
        await offer_wider_bands(window, desk, found.settlement)
    else:
        Message(window, tr("Nothing was imported"), explained(reply.problems)).present()
    return None


async def offer_wider_bands(parent: QWidget, desk: Desk, names: Iterable[str]) -> None:
    """Prices outside the sane band would bring a warning with every order."""
    market, changes, lines = desk.market, {}, []
    listed = [market.contracts[name] for name in names if name in market.contracts]
    for segment, band in market.status.segments.items():
        prices = [each.settlement for each in listed if each.segment == segment and each.settlement]
        if not prices or band.sane_low < min(prices) <= max(prices) < band.sane_high:
            continue
        low = max(
            min(band.sane_low, (min(prices) / _ROOM).to_integral(ROUND_FLOOR)), Decimal("0.01")
        )
        high = max(band.sane_high, (max(prices) * _ROOM / 10).to_integral(ROUND_CEILING) * 10)
        for end, old, new in (("low", band.sane_low, low), ("high", band.sane_high, high)):
            if new != old:
                changes[f"{segment}.sane_{end}"] = new
        lines.append(
            tr(
                "{segment}: the prices run from {lowest} to {highest}, and the sane band from"
                " {sane_low} to {sane_high}. Every order outside it gets a price warning. The"
                " wider band would be {low} to {high}.",
                segment=term(segment),
                lowest=min(prices),
                highest=max(prices),
                sane_low=band.sane_low,
                sane_high=band.sane_high,
                low=low,
                high=high,
            )
        )
    if lines and await ask(
        Message(parent, tr("Widen the sane band?"), "\n\n".join(lines), tr("Widen"), tr("Keep it"))
    ):
        for key, value in changes.items():
            await desk.operator.send(hudex.SetThreshold(key=key, value=value))
