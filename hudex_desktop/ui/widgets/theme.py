"""Colours and fonts. Bids are blue and asks orange, which most colour-blind eyes tell apart."""

from __future__ import annotations

from dataclasses import dataclass, replace

from qtpy.QtGui import QColor, QPalette
from qtpy.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    stripe: str
    heading: str
    line: str
    text: str
    faint: str
    selection: str
    bid: str
    bid_fill: str
    ask: str
    ask_fill: str
    own: str
    own_fill: str
    flash: str
    halted: str
    halted_fill: str
    good: str
    amber: str
    red: str


THEMES = {
    "dark": Colours(
        window="#1b212a",
        base="#11151b",
        stripe="#151a21",
        heading="#242c38",
        line="#2e3745",
        text="#e6edf3",
        faint="#8e9aa9",
        selection="#2b4a73",
        bid="#6cb6ff",
        bid_fill="#12263d",
        ask="#ff9b73",
        ask_fill="#35201a",
        own="#ffe58a",
        own_fill="#54440f",
        flash="#2f7d4a",
        halted="#b4b4b4",
        halted_fill="#3a3a3a",
        good="#4cc26a",
        amber="#f0b232",
        red="#ff5f56",
    ),
    "light": Colours(
        window="#eceff3",
        base="#ffffff",
        stripe="#f6f8fa",
        heading="#dde3ea",
        line="#cdd4dd",
        text="#1b2230",
        faint="#5d6878",
        selection="#bcd7f7",
        bid="#0a55b5",
        bid_fill="#e4effd",
        ask="#b03d0b",
        ask_fill="#fdece3",
        own="#4d3b00",
        own_fill="#ffe99a",
        flash="#9fe3b2",
        halted="#a0a0a0",
        halted_fill="#f0f0f0",
        good="#1a7f37",
        amber="#b87400",
        red="#cf222e",
    ),
}

# Good and bad differ along blue and orange, and in lightness.
_WITHOUT_RED_AND_GREEN = {
    "dark": {"good": "#56b4e9", "amber": "#f5ec7a", "red": "#f06400", "flash": "#2a6396"},
    "light": {"good": "#0060a8", "amber": "#a88400", "red": "#7a2400", "flash": "#a8d4f5"},
}

_current = THEMES["dark"]

_STYLE = """
QToolBar {{ border: 0; border-bottom: 1px solid {line}; spacing: 5px; padding: 3px 6px; }}
QToolBar QToolButton {{ border: 1px solid {line}; border-radius: 3px; padding: 3px 9px;
    background: {heading}; color: {text}; }}
QToolBar QToolButton:hover, QToolBar QToolButton:checked {{ background: {selection}; }}
QToolBar QToolButton:disabled {{ color: {faint}; background: {window}; }}
QTabWidget::pane {{ border: 1px solid {line}; top: -1px; }}
QTabBar::tab {{ padding: 4px 9px; color: {faint}; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {bid}; }}
QTableView {{ border: 0; gridline-color: {line}; }}
QHeaderView::section {{ background: {heading}; color: {faint}; border: 0; padding: 3px 5px; }}
/* The height leaves room for the accents of capitals, such as Ü. */
QCheckBox {{ min-height: 1.3em; }}
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    border: 1px solid {faint}; border-radius: 2px; }}
QMenu, QDialog[tone="inlaid"] {{ background: {window}; border: 1px solid {faint}; }}
QMenu::item:selected {{ background: {selection}; }}
QStatusBar::item {{ border: 0; }}
QToolTip {{ color: {text}; background: {heading}; border: 1px solid {line}; padding: 3px; }}
QLabel[tone="faint"] {{ color: {faint}; }}
QLabel[tone="good"] {{ color: {good}; font-weight: bold; }}
QLabel[tone="amber"] {{ color: {amber}; font-weight: bold; }}
QLabel[tone="red"] {{ color: {red}; font-weight: bold; }}
QLabel[tone="private"] {{ font-weight: bold; color: {base}; background: {faint};
    border-radius: 3px; }}
QLabel[tone="shared"] {{ font-weight: bold; color: {base}; background: {good};
    border-radius: 3px; }}
QLabel[tone="strong"] {{ font-weight: bold; }}
QLabel[tone="title"] {{ font-size: 13pt; font-weight: bold; }}
QLabel[tone="buy"] {{ font-size: 13pt; font-weight: bold; color: {bid}; }}
QLabel[tone="sell"] {{ font-size: 13pt; font-weight: bold; color: {ask}; }}
QLabel[tone="toast"] {{ background: {heading}; border: 1px solid {bid}; border-left-width: 4px;
    padding: 8px; }}
QDockWidget::title {{ padding: 3px 6px; }}
QMainWindow::separator {{ width: 4px; height: 4px; }}
QLabel[tone="refusal"] {{ border: 1px solid {red}; border-left-width: 4px; padding: 6px;
    background: {base}; }}
QPushButton[tone="buy"], QPushButton[side="buy"]:checked {{ background: {bid}; color: {base};
    font-weight: bold; border: 1px solid {bid}; border-radius: 3px; padding: 4px 16px; }}
QPushButton[tone="sell"], QPushButton[side="sell"]:checked {{ background: {ask}; color: {base};
    font-weight: bold; border: 1px solid {ask}; border-radius: 3px; padding: 4px 16px; }}
QPushButton[side="buy"]:checked, QPushButton[side="sell"]:checked {{ padding: 4px 2px; }}
QPushButton[tone]:focus {{ border-color: {text}; }}
QPushButton[tone]:disabled {{ background: {heading}; color: {faint}; border-color: {line}; }}
QFrame#banner {{ background: {heading}; border-left: 4px solid {amber}; }}
QFrame#banner[tone="red"] {{ border-left-color: {red}; }}
"""


def colours() -> Colours:
    return _current


def side_colour(side: str) -> str:
    return _current.bid if side == "buy" else _current.ask


def apply_theme(name: str, colour_blind: bool = False) -> None:
    global _current
    name = name if name in THEMES else "dark"
    _current = theme = replace(
        THEMES[name], **(_WITHOUT_RED_AND_GREEN[name] if colour_blind else {})
    )
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.heading), QColor(theme.window))
    for part, colour in {
        role.Base: theme.base,
        role.AlternateBase: theme.stripe,
        role.Highlight: theme.selection,
        role.HighlightedText: theme.text,
        role.PlaceholderText: theme.faint,
        role.Link: theme.bid,
    }.items():
        palette.setColor(part, QColor(colour))
    for part in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(part, QColor(theme.text))
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(theme.faint))
    application.setPalette(palette)
    application.setStyleSheet(_STYLE.format_map(vars(theme)))
