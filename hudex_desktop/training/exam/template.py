"""Checks one question as its file gives it, and fills it with a rulebook's figures."""

from __future__ import annotations

import difflib
import hashlib
import re
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any, NamedTuple, get_args

from msgspec.structs import replace

from hudex_desktop.training.exam.figures import Figures, NotApplicableError
from hudex_desktop.training.exam.question import (
    TOPICS,
    Entry,
    Form,
    Kind,
    Text,
    Typed,
    both,
    number,
    unlike,
    with_unit,
)
from hudex_desktop.training.exam.study import chapters
from hudex_engine.imports.cells import heading
from hudex_engine.wording import cause_of, sentence

KEYS = (
    *("id", "topic", "rule", "needs", "text", "right", "wrong", "unit", "why"),
    *("tolerance", "place", "kind", "chapter", "groups"),
)
_MOST_ANSWERS = 12
_LONGEST = {"text": 2000, "why": 2000}
_LONGEST_OTHER = 300
_BARE_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,9})?")
_TRUE, _FALSE, _NOTHING = both("True"), both("False"), Text("", "")


class FaultError(Exception):
    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


class Written(NamedTuple):
    """One question of a file, or the cause for which it cannot be read."""

    table: dict[str, Any] | str
    # Where in the file a key of it stands.
    place: Callable[[str], str]
    # Plain texts are shown as they are, and need no topic, rule or explanation.
    plain: bool = True

    @classmethod
    def at(cls, line: int, table: dict[str, Any] | str) -> Written:
        return cls(table, lambda _: sentence("line {number}", number=line))


class Template(NamedTuple):
    """An entry whose placeholders are not filled yet."""

    entry: Entry
    unit: Text
    needs: tuple[str, ...]
    tolerance: Decimal
    plain: bool

    def filled(self, figures: Figures) -> Entry:
        """Raises NotApplicableError."""
        entry, typed = self.entry, None

        def fill(text: Text) -> Text:
            return text if self.plain else figures.fill_both(text)

        def answer(text: Text) -> Text:
            is_text = self.plain and entry.form != "number"
            return with_unit(fill(text if is_text else _as_answer(text)), fill(self.unit))

        right = answer(entry.right)
        wrong = unlike(right, map(answer, entry.wrong))
        if entry.form == "number":
            typed = Typed(_value(entry.right.en, figures), fill(self.unit), self.tolerance)
        if (entry.wrong and not wrong) or not all(map(figures.value, self.needs)):
            raise NotApplicableError(entry.id)
        return replace(
            entry,
            text=fill(entry.text),
            right=right,
            also_right=tuple(map(answer, entry.also_right)),
            wrong=wrong,
            why=fill(entry.why),
            typed=typed,
        )


def template_of(written: Written, prefix: str, figures: Figures) -> Template:
    """Raises FaultError."""
    table, plain = written.table, written.plain
    if isinstance(table, str):
        raise FaultError("", table)
    check_keys(table, KEYS)

    def wanted(key: str) -> bool:
        return key in table or not plain

    def checked(key: str, value: Any) -> str:
        text = _string(key, value)
        if not plain:
            _check_figures(key, text, figures)
        return text

    def bilingual(key: str) -> Text:
        return Text(*(checked(*each) for each in _by_language(key, table.get(key))))

    def answers(key: str) -> list[Text]:
        english, hungarian = (
            [checked(name, each) for each in _list(name, values)]
            for name, values in _by_language(key, table.get(key))
        )
        if len(english) != len(hungarian):
            cause = sentence("the two languages must have equally many answers")
            raise FaultError(f"{key}.hu", cause)
        return list(map(Text, english, hungarian))

    topic = topic_of(table.get("topic")) if wanted("topic") else ""
    rule = _string("rule", table.get("rule")) if wanted("rule") else ""
    text, given, place = bilingual("text"), table.get("right"), table.get("place", 0)
    form: Form = "one"
    if isinstance(given, bool) and "wrong" not in table:
        rights, wrong, place = ([_TRUE], [_FALSE], 1) if given else ([_FALSE], [_TRUE], 2)
    elif isinstance(_by_language("right", given)[0][1], list):
        form, rights = "several", answers("right")
        wrong = answers("wrong") if table.get("wrong") else []
    elif "wrong" not in table and _is_number(bilingual("right"), figures):
        form, rights, wrong = "number", [bilingual("right")], []
    else:
        rights, wrong = [bilingual("right")], answers("wrong")
    first, *others = [each if plain else _as_answer(each) for each in (*rights, *wrong)]
    if len(unlike(first, others)) < len(others):
        raise FaultError("wrong", sentence("two of the answers are the same"))
    if type(place) is not int or not 0 <= place <= (len(wrong) + 1) * (form == "one"):
        raise FaultError("place", sentence('"place" must be the number of the one right answer'))
    needs = _strings("needs", table)
    for key in needs:
        _check_figures("needs", "{" + key + "}", figures)
    # Files from other programs often ask the same thing of different answers.
    named_by = text.en + rights[0].en * plain
    name = _string("id", table.get("id", hashlib.sha256(named_by.encode()).hexdigest()[:12]))
    entry = Entry(
        f"{prefix or topic}/{name}",
        topic,
        rule,
        text,
        rights[0],
        tuple(wrong),
        bilingual("why") if wanted("why") else _NOTHING,
        form,
        tuple(rights[1:]),
        place=place,
        kind=_one_of("kind", table.get("kind", "rule"), get_args(Kind)),
        chapter=_one_of("chapter", table["chapter"], chapters()) if "chapter" in table else "",
        groups=_strings("groups", table),
    )
    unit = bilingual("unit") if "unit" in table else _NOTHING
    return Template(entry, unit, needs, _tolerance(table, entry), plain)


def check_keys(table: dict[str, Any], known: Collection[str], parent: str = "") -> None:
    for key in table:
        if key not in known:
            raise FaultError(parent + key, _unknown(parent + key[:80], key, known))


def _unknown(written: str, word: str, known: Collection[str]) -> str:
    if close := difflib.get_close_matches(word[:80].lower(), known, 1):
        return sentence('"{key}" is unknown; did you mean {text}?', key=written, text=close[0])
    return sentence('"{key}" is unknown; use one of {text}', key=written, text=", ".join(known))


def _one_of(key: str, value: Any, known: Collection[str]) -> Any:
    written = _string(key, value)
    if written not in known:
        raise FaultError(key, _unknown(written, written, known))
    return written


def topic_named(name: str) -> str | None:
    """By its key, or by its title in either language."""
    titles = ((key, each) for key, title in TOPICS.items() for each in (key, title.en, title.hu))
    return next((key for key, title in titles if heading(title) == heading(name)), None)


def topic_of(value: Any) -> str:
    written = _string("topic", value)
    return str(_one_of("topic", topic_named(written) or written, TOPICS))


def _is_number(right: Text, figures: Figures) -> bool:
    try:
        _value(right.en, figures)
    except NotApplicableError:
        return True
    except ValueError:
        return False
    return True


def _value(right: str, figures: Figures) -> Decimal:
    if _BARE_NUMBER.fullmatch(right):
        return Decimal(right)
    value = figures.value(right[1:-1].strip()) if re.fullmatch(r"\{[^{}]+\}", right) else ""
    if value is None:
        raise NotApplicableError(right)
    if type(value) not in (int, Decimal):
        raise ValueError(right)
    return Decimal(value)


def _tolerance(table: dict[str, Any], entry: Entry) -> Decimal:
    written = _string("tolerance", table.get("tolerance", 0))
    if not _BARE_NUMBER.fullmatch(written) or written.startswith("-"):
        raise FaultError("tolerance", sentence('"tolerance" must be a number from 0'))
    tolerance = Decimal(written)
    if entry.form == "number" and _BARE_NUMBER.fullmatch(entry.right.en):
        # The screen refuses 1.125, which may mean 1,125.
        value = Decimal(entry.right.en)
        if abs(value) >= 1 and abs(value - round(value, 2)) > tolerance:
            cause = sentence("a typed answer has two decimals at most; round it or add a tolerance")
            raise FaultError("right", cause)
    return tolerance


def _as_answer(answer: Text) -> Text:
    """A bare number is written as each language writes numbers."""
    if answer.en == answer.hu and _BARE_NUMBER.fullmatch(answer.en):
        # It may be a year.
        return answer if re.fullmatch(r"20[1-9][0-9]", answer.en) else number(Decimal(answer.en))
    return answer


def _by_language(key: str, value: Any) -> list[tuple[str, Any]]:
    """English, then Hungarian. One language, or a value with none, serves for both."""
    if not isinstance(value, dict) or not value:
        return [(key, value)] * 2
    check_keys(value, ("en", "hu"), f"{key}.")
    given = [code if code in value else next(iter(value)) for code in ("en", "hu")]
    return [(f"{key}.{code}", value[code]) for code in given]


def _string(key: str, value: Any) -> str:
    if isinstance(value, (int, Decimal)) and not isinstance(value, bool):
        value = str(value)
    if value is None or (isinstance(value, str) and not value.strip()):
        raise FaultError(key, sentence('"{key}" is missing or empty', key=key))
    if not isinstance(value, str):
        raise FaultError(key, sentence('"{key}" must be a text in quotes', key=key))
    longest = _LONGEST.get(key.partition(".")[0], _LONGEST_OTHER)
    if len(value) > longest:
        raise FaultError(
            key, sentence('"{key}" is longer than {most} characters', key=key, most=longest)
        )
    return value.strip()


def _list(key: str, value: Any) -> list[Any]:
    if not isinstance(value, list) or not 1 <= len(value) <= _MOST_ANSWERS:
        cause = sentence(
            '"{key}" must be a list of 1 to {most} answers in [ ]', key=key, most=_MOST_ANSWERS
        )
        raise FaultError(key, cause)
    return value


def _strings(key: str, table: dict[str, Any]) -> tuple[str, ...]:
    value = table.get(key, [])
    return tuple(_string(key, each) for each in (value if isinstance(value, list) else [value]))


def _check_figures(key: str, template: str, figures: Figures) -> None:
    try:
        figures.check(template)
    except ValueError as error:
        raise FaultError(key, cause_of(error)) from error
