"""Reads a file of questions, shipped or an instructor's, and says by line what is wrong in it."""

from __future__ import annotations

import difflib
import hashlib
import re
from collections.abc import Collection
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from hudex_desktop.training.exam.figures import Figures, default_rules
from hudex_desktop.training.exam.question import TOPICS, Entry, Text, number, unlike
from hudex_engine.imports.text import faults_in, read_text
from hudex_engine.resources import parse_toml
from hudex_engine.wording import cause_of, sentence

FORMAT = 1
MOST_MEGABYTES = 1
_MOST_WRONG = 12
_LONGEST = {"text": 2000, "why": 2000}
_LONGEST_OTHER = 300
_MOST_REPORTED = 10
_KEYS = ("id", "topic", "rule", "needs", "text", "right", "wrong", "unit", "why")
_HEADER = re.compile(r"\s*\[\[\s*question\s*\]\]")


class Template(NamedTuple):
    """An entry whose placeholders are not filled yet."""

    entry: Entry
    unit: Text
    needs: tuple[str, ...]


class _FaultError(Exception):
    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def read_questions(path: Path, prefix: str = "") -> list[Template]:
    """All of them, or a BadFileError with a line for each fault."""
    lines = read_text(path, MOST_MEGABYTES).split("\n")
    starts = [index for index, line in enumerate(lines) if _HEADER.match(line)]
    templates: dict[str, Template] = {}
    faults: list[tuple[int, str]] = []
    try:
        data = parse_toml("\n".join(lines))
        tables = _tables(data)
    except RecursionError:
        faults.append((1, sentence("its brackets are nested too deeply")))
    except ValueError as error:
        faults.append(_syntax_fault(lines, str(error)))
    except _FaultError as fault:
        faults.append((_line_of(fault.key, lines, 0, len(lines)), cause_of(fault)))
    else:
        figures = Figures(default_rules())
        bounds = [*starts, len(lines)] if len(starts) == len(tables) else []
        for index, table in enumerate(tables):
            try:
                made = _template({"topic": data.get("topic"), **table}, prefix, figures)
                if templates.setdefault(made.entry.id, made) is not made:
                    key = "id" if "id" in table else "text"
                    raise _FaultError(
                        key, sentence('an earlier question has the same "{key}"', key=key)
                    )
            except _FaultError as fault:
                start, end = bounds[index : index + 2] or (0, len(lines))
                faults.append((_line_of(fault.key, lines, start, end), cause_of(fault)))
                if len(faults) == _MOST_REPORTED:
                    break
    if faults:
        raise faults_in(path, faults)
    return list(templates.values())


def _syntax_fault(lines: list[str], cause: str) -> tuple[int, str]:
    found = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", cause)
    line = int(found[1]) if found and found[1] else len(lines)
    if re.search(r"[=\[,]\s*[„“”]|^\s*[„“”]", lines[line - 1]):
        return line, sentence('write straight quotes (") around a text')
    if cause.startswith(("Illegal character '\\n'", "Unterminated string")):
        return line, sentence("a closing quote is missing")
    if cause.startswith("Cannot overwrite"):
        return line, sentence("this key is given twice; start each question with [[question]]")
    return line, sentence(
        "this is not valid TOML ({cause})", cause=cause[: found.start()] if found else cause[:80]
    )


def _line_of(key: str, lines: list[str], start: int, end: int) -> int:
    """The line of the key, or else of its nearest parent, or else where the question starts."""
    for name in (key, key.partition(".")[0]):
        pattern = re.compile(rf"\s*\[*\"?{re.escape(name)}\"?\s*[.=\]]")
        for index in range(start, end):
            if pattern.match(lines[index]):
                return index + 1
    return start + 1


def _tables(data: dict[str, Any]) -> list[dict[str, Any]]:
    if str(data.get("format", FORMAT)) != str(FORMAT):
        raise _FaultError(
            "format", sentence("this release reads only format = {format}", format=FORMAT)
        )
    for key in data:
        if key in _KEYS and key != "topic":
            raise _FaultError(key, sentence("start each question with [[question]]"))
    _check_keys(data, ("format", "topic", "question"))
    if "topic" in data:
        _topic(data["topic"])
    tables = data.get("question")
    if not tables or not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
        raise _FaultError("question", sentence("start each question with [[question]]"))
    return tables


def _check_keys(table: dict[str, Any], known: Collection[str], parent: str = "") -> None:
    for key in table:
        if key not in known:
            raise _FaultError(parent + key, _unknown(parent + key[:80], key, known))


def _unknown(written: str, word: str, known: Collection[str]) -> str:
    if close := difflib.get_close_matches(word[:80].lower(), known, 1):
        return sentence('"{key}" is unknown; did you mean {text}?', key=written, text=close[0])
    return sentence('"{key}" is unknown; use one of {text}', key=written, text=", ".join(known))


def _topic(value: Any) -> str:
    written = _string("topic", value)
    topic = re.sub(r"[ -]", "_", written.lower())
    if topic not in TOPICS:
        raise _FaultError("topic", _unknown(written, topic, TOPICS))
    return topic


def _template(table: dict[str, Any], prefix: str, figures: Figures) -> Template:
    _check_keys(table, _KEYS)

    def bilingual(key: str, value: Any) -> Text:
        pair = []
        for name, each in _by_language(key, value):
            pair.append(_string(name, each))
            _check_figures(name, pair[-1], figures)
        return Text(*pair)

    topic, rule = _topic(table["topic"]), _string("rule", table.get("rule"))
    text, right, why = (bilingual(key, table.get(key)) for key in ("text", "right", "why"))
    unit = bilingual("unit", table["unit"]) if "unit" in table else Text("", "")
    english, hungarian = (
        _strings(name, each, figures) for name, each in _by_language("wrong", table.get("wrong"))
    )
    if len(english) != len(hungarian):
        raise _FaultError(
            "wrong.hu", sentence("the two languages must have equally many wrong answers")
        )
    wrong = tuple(map(Text, english, hungarian))
    if len(unlike(as_answer(right), map(as_answer, wrong))) < len(wrong):
        raise _FaultError("wrong", sentence("two of the answers are the same"))
    needs = table.get("needs", [])
    keys = [_string("needs", key) for key in (needs if isinstance(needs, list) else [needs])]
    for key in keys:
        _check_figures("needs", "{" + key + "}", figures)
    by_text = hashlib.sha256(text.en.encode()).hexdigest()[:12]
    name = f"{prefix or topic}/{_string('id', table.get('id', by_text))}"
    return Template(Entry(name, topic, rule, text, right, wrong, why), unit, tuple(keys))


def as_answer(answer: Text) -> Text:
    """A bare number is written as each language writes numbers."""
    if answer.en == answer.hu and re.fullmatch(r"-?(0|[1-9][0-9]{0,17})(\.[0-9]{1,9})?", answer.en):
        # It may be a year.
        return answer if re.fullmatch(r"20[1-9][0-9]", answer.en) else number(Decimal(answer.en))
    return answer


def _by_language(key: str, value: Any) -> list[tuple[str, Any]]:
    """English, then Hungarian. One language, or a value with none, serves for both."""
    if not isinstance(value, dict) or not value:
        return [(key, value)] * 2
    _check_keys(value, ("en", "hu"), f"{key}.")
    given = [code if code in value else next(iter(value)) for code in ("en", "hu")]
    return [(f"{key}.{code}", value[code]) for code in given]


def _string(key: str, value: Any) -> str:
    if isinstance(value, (int, Decimal)) and not isinstance(value, bool):
        value = str(value)
    if value is None or (isinstance(value, str) and not value.strip()):
        raise _FaultError(key, sentence('"{key}" is missing or empty', key=key))
    if not isinstance(value, str):
        raise _FaultError(key, sentence('"{key}" must be a text in quotes', key=key))
    longest = _LONGEST.get(key.partition(".")[0], _LONGEST_OTHER)
    if len(value) > longest:
        raise _FaultError(
            key, sentence('"{key}" is longer than {most} characters', key=key, most=longest)
        )
    return value.strip()


def _strings(key: str, value: Any, figures: Figures) -> list[str]:
    if not isinstance(value, list) or not 1 <= len(value) <= _MOST_WRONG:
        raise _FaultError(
            key,
            sentence(
                '"{key}" must be a list of 1 to {most} answers in [ ]', key=key, most=_MOST_WRONG
            ),
        )
    answers = [_string(key, each) for each in value]
    for each in answers:
        _check_figures(key, each, figures)
    return answers


def _check_figures(key: str, template: str, figures: Figures) -> None:
    try:
        figures.check(template)
    except ValueError as error:
        raise _FaultError(key, cause_of(error)) from error
