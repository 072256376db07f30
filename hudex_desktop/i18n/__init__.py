"""The screen's language. A message id is the English text, with a blank for each fact."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache

from babel.numbers import get_decimal_symbol, get_group_symbol

from hudex_desktop.i18n.catalogue import LANGUAGES, look_up, translations
from hudex_engine.wording import Wording, cause_of, wording_of

__all__ = [
    "LANGUAGES",
    "N_",
    "Wording",
    "cause_of",
    "language",
    "local_number",
    "look_up",
    "tr",
    "tr_count",
    "translate",
    "translate_rule",
    "use_language",
]

_language = "en"


def language() -> str:
    return _language


def use_language(code: str) -> None:
    global _language
    _language = code if code in LANGUAGES else "en"


def N_(text: str) -> str:
    """Marks a constant that `tr` will translate when it is shown."""
    return text


def tr(text: str, /, **facts: object) -> str:
    # To gettext, the empty text is the catalogue's header.
    template = text and translations(_language).gettext(text)
    return _filled(template, facts) if facts else template


def tr_count(one: str, many: str, /, count: int, **facts: object) -> str:
    template = translations(_language).ngettext(one, many, count)
    return _filled(template, {"count": Decimal(count), **facts})


def translate(said: str | BaseException, wording: Wording | None = None) -> str:
    """What the exchange said, or an error. Text without a wording is shown as it is."""
    text = cause_of(said) if isinstance(said, BaseException) else said
    wording = wording or wording_of(text)
    if wording is None or _language == "en":
        return str(text)
    try:
        return _in_words(wording)
    except LookupError:
        # A stored notice, or another release's message, may lack a fact.
        return str(text)


def translate_rule(rule: str) -> str:
    """A reference such as "Market Rules III.8.1": the document's name is translated."""
    return re.sub("|".join(_DOCUMENTS), lambda found: tr(found[0]), rule)


def local_number(english: str, language: str | None = None) -> str:
    return english.translate(_symbols(language or _language))


_DOCUMENTS = N_("Market Rules"), N_("Technical Requirements"), N_("Settlement Price Regulation")


@lru_cache(maxsize=None)
def _symbols(language: str) -> dict[int, str]:
    return str.maketrans({",": get_group_symbol(language), ".": get_decimal_symbol(language)})


def _filled(template: str, facts: dict[str, object]) -> str:
    return template.format_map({name: _shown(value) for name, value in facts.items()})


def _shown(fact: object) -> object:
    if isinstance(fact, Decimal):
        return local_number(f"{fact:f}")
    return translate(fact) if isinstance(fact, (str, BaseException)) else fact


def _in_words(wording: Wording) -> str:
    if _language in wording.translations:
        return wording.translations[_language]
    facts = {
        **wording.texts,
        **{name: local_number(each) for name, each in wording.numbers.items()},
        **{name: _in_words(each) for name, each in wording.parts.items()},
    }
    template = look_up(wording.id, _language, "exchange")
    # Not str.format, which would obey whatever another computer has put between braces.
    return re.sub(r"\{(\w+)\}", lambda blank: facts[blank[1]], template)
