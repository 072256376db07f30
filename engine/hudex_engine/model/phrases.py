"""A text that its author gives in both languages, so that no catalogue is needed. Public."""

from __future__ import annotations

from msgspec import Struct

from hudex_engine.wording import Wording, heard


class Phrase(Struct, frozen=True, forbid_unknown_fields=True):
    """A text in English and in Hungarian."""

    en: str
    hu: str

    def in_language(self, language: str) -> str:
        return self.hu if language == "hu" else self.en


def spoken(phrase: Phrase) -> str:
    """As a sentence of the exchange's, which each client shows in its own language."""
    wording = Wording(id="{text}", texts={"text": phrase.en}, translations={"hu": phrase.hu})
    return heard(phrase.en, wording)
