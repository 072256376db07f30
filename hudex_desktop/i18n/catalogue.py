"""Reads resources/translations/<language>.po. docs/translating.md says how it is kept."""

from __future__ import annotations

import gettext
import io
from functools import lru_cache

from hudex_engine.resources import RESOURCES

LANGUAGES = {"en": "English", "hu": "Magyar"}


@lru_cache(maxsize=None)
def translations(language: str) -> gettext.NullTranslations:
    """Compiled as it is read, so that a translator's saved file takes effect at the next start."""
    if language == "en" or language not in LANGUAGES:
        return gettext.NullTranslations()
    # Slow to import, and English needs neither.
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with (RESOURCES / "translations" / f"{language}.po").open("rb") as source:
        write_mo(compiled, read_po(source))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


def look_up(id: str, language: str, context: str) -> str:
    return translations(language).pgettext(context, id)
