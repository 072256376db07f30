"""Fills placeholders such as {orders.max_price} from the rulebook in use."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache
from typing import Any

import msgspec

from hudex_desktop.i18n import look_up
from hudex_desktop.training.exam.question import Text, number
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.rulebook import ProductRules, Rulebook
from hudex_engine.resources import EDITIONS
from hudex_engine.wording import sentence, with_hint

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([^{}]*)\}")


class NotApplicableError(Exception):
    """The rulebook has no such figure, or does not list the product."""


@lru_cache(maxsize=1)
def default_rules() -> Rulebook:
    return load_rulebook(EDITIONS[0])


class Figures:
    def __init__(self, rules: Rulebook) -> None:
        self._values: dict[str, Any] = {
            f"products.{product}.{field}": None
            for product in PRODUCTS
            for field in ProductRules.__struct_fields__
        }
        for name, section in msgspec.structs.asdict(rules).items():
            if isinstance(section, msgspec.Struct):
                self._add(name, section)
        for product, terms in rules.products.items():
            if terms.listed:
                self._add(f"products.{product}", terms)

    def _add(self, prefix: str, section: msgspec.Struct) -> None:
        for field, value in msgspec.structs.asdict(section).items():
            if not isinstance(value, tuple):
                self._values[f"{prefix}.{field}"] = value

    def value(self, key: str) -> Any:
        """None where it does not apply. Raises ValueError if no rulebook has the key."""
        if key not in self._values:
            cause = sentence('"{key}" is no figure of a rulebook', key=key[:80])
            raise ValueError(with_hint(cause, key, self._values))
        return self._values[key]

    def check(self, template: str) -> None:
        for found in _PLACEHOLDER.finditer(template):
            if found[1] is not None:
                self.value(found[1].strip())

    def fill(self, template: str, language: str) -> str:
        def figure(found: re.Match[str]) -> str:
            if found[1] is None:
                return found[0][0]
            value = self.value(found[1].strip())
            if value is None:
                raise NotApplicableError(found[1])
            if isinstance(value, (int, Decimal)):
                return number(value).say(language)
            return look_up(str(value), language, "exchange")

        return _PLACEHOLDER.sub(figure, template)

    def fill_both(self, template: Text) -> Text:
        return Text(self.fill(template.en, "en"), self.fill(template.hu, "hu"))
