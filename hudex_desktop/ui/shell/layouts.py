"""The ready layouts: which panels lie on each other, and how much room each pile gets."""

from __future__ import annotations

from typing import NamedTuple

from hudex_desktop.i18n import N_


class Pile(NamedTuple):
    # In percent of the window's height.
    share: int
    # Panels' keys and groups. The first panel that they name is in front.
    holds: tuple[str, ...]


class Layout(NamedTuple):
    """A panel that no pile holds is closed. When it is opened, it joins the second pile."""

    title: str
    # Of the piles beside the sheet, in percent of the window's.
    width: int
    # One under the sheet, and then those beside it, from the top down.
    piles: tuple[Pile, ...]


STANDARD = Layout(
    N_("&Standard"),
    32,
    (
        Pile(27, ("records",)),
        Pile(48, ("charts",)),
        Pile(21, ("gauges",)),
        Pile(31, ("activity",)),
    ),
)
LAYOUTS = (
    STANDARD,
    Layout(
        N_("&Trading"),
        32,
        (Pile(27, ("records",)), Pile(79, ("ladder", "prices", "activity")), Pile(21, ("gauges",))),
    ),
    Layout(
        N_("&Risk"),
        32,
        (
            Pile(38, ("positions", "records")),
            Pile(50, ("net", "charts")),
            Pile(50, ("profit", "gauges")),
        ),
    ),
    Layout(
        N_("&Presenting"),
        32,
        (
            Pile(22, ("news", "orders", "trades", "positions")),
            Pile(62, ("prices", "history")),
            Pile(38, ("curve", "depth")),
        ),
    ),
)
