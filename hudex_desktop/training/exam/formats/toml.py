"""The program's own format, which alone has both languages and the rulebook's figures."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from hudex_desktop.training.exam.template import KEYS, FaultError, Written, check_keys, topic_of
from hudex_engine.resources import parse_toml
from hudex_engine.wording import cause_of, sentence

FORMAT = 1
_HEADER = re.compile(r"\s*\[\[\s*question\s*\]\]")


def is_toml(text: str) -> bool:
    return any(map(_HEADER.match, text.split("\n")))


def read_toml(text: str) -> list[Written]:
    lines = text.split("\n")
    try:
        data = parse_toml(text)
        tables = _tables(data)
    except RecursionError:
        return [Written.at(1, sentence("its brackets are nested too deeply"))]
    except ValueError as error:
        return [Written.at(*_syntax_fault(lines, str(error)))]
    except FaultError as fault:
        return [Written.at(_line_of(lines, 0, len(lines), fault.key), cause_of(fault))]
    starts = [index for index, line in enumerate(lines) if _HEADER.match(line)]
    spans = list(zip(starts, [*starts[1:], len(lines)]))
    if len(spans) != len(tables):
        spans = [(0, len(lines))] * len(tables)
    return [
        Written({"topic": data.get("topic"), **table}, partial(_place, lines, *span), plain=False)
        for table, span in zip(tables, spans)
    ]


def _place(lines: list[str], start: int, end: int, key: str) -> str:
    return sentence("line {number}", number=_line_of(lines, start, end, key))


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


def _line_of(lines: list[str], start: int, end: int, key: str) -> int:
    """The line of the key, or else of its nearest parent, or else where the question starts."""
    for name in (key, key.partition(".")[0]):
        pattern = re.compile(rf"\s*\[*\"?{re.escape(name)}\"?\s*[.=\]]")
        for index in range(start, end):
            if pattern.match(lines[index]):
                return index + 1
    return start + 1


def _tables(data: dict[str, Any]) -> list[dict[str, Any]]:
    if str(data.get("format", FORMAT)) != str(FORMAT):
        raise FaultError(
            "format", sentence("this release reads only format = {format}", format=FORMAT)
        )
    for key in data:
        if key in KEYS and key != "topic":
            raise FaultError(key, sentence("start each question with [[question]]"))
    check_keys(data, ("format", "topic", "question"))
    if "topic" in data:
        topic_of(data["topic"])
    tables = data.get("question")
    if not tables or not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
        raise FaultError("question", sentence("start each question with [[question]]"))
    return tables
