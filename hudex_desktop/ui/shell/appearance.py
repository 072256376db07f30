"""The View menu's theme, colours and language."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from hudex_desktop.i18n import LANGUAGES, language, tr
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.widgets.basics import switch
from hudex_desktop.ui.widgets.locale import apply_language
from hudex_desktop.ui.widgets.theme import apply_theme


def add_appearance(entries: Entries, data_folder: DataFolder, rebuild: Callable[[], None]) -> None:
    chosen, owner = data_folder.preferences, entries.owner

    def use_theme(theme: str, colour_blind: bool) -> None:
        chosen.theme, chosen.colour_blind = theme, colour_blind
        data_folder.save()
        apply_theme(theme, colour_blind)

    def use_light(light: bool) -> None:
        use_theme("light" if light else "dark", chosen.colour_blind)

    def use_safe_colours(safe: bool) -> None:
        use_theme(chosen.theme, safe)

    def use_language(code: str, _: bool) -> None:
        chosen.language = code
        data_folder.save()
        apply_language(code)
        rebuild()

    entries.add(
        "view",
        3,
        switch(owner, tr("&Light theme"), chosen.theme == "light", use_light),
        switch(owner, tr("&Colours for colour blindness"), chosen.colour_blind, use_safe_colours),
        *(
            switch(owner, name, code == language(), partial(use_language, code))
            for code, name in LANGUAGES.items()
        ),
    )
