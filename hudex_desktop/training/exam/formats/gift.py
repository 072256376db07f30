"""Moodle's GIFT format: one choice, several, true or false, a number, and a missing word."""

from __future__ import annotations

import html
import re
from decimal import Decimal
from itertools import groupby
from typing import Any

from hudex_desktop.training.exam.formats.choices import chosen
from hudex_desktop.training.exam.template import FaultError, Written, topic_named
from hudex_engine.wording import cause_of, sentence

# While a question is taken apart, an escaped sign stands aside as a private-use character.
_SIGNS = "~=#{}:\\n"
_HIDDEN = {sign: chr(0xE000 + place) for place, sign in enumerate(_SIGNS)}
_SHOWN = str.maketrans({hidden: sign.replace("n", "\n") for sign, hidden in _HIDDEN.items()})
_QUESTION = re.compile(r"(?:::.*?::)?([^{}]*)\{([^{}]*)\}([^{}]*)", re.DOTALL)
_MARKUP = re.compile(r"\s*\[(html|moodle|plain|markdown)\]")
_WEIGHT = re.compile(r"\s*%(-?\d{1,3}(?:\.\d{1,9})?)%")
_NUMBER = r"\s*(-?\d{1,15}(?:[.,]\d{1,9})?)\s*"
_EXAMPLES = "{#74.5}, {#74.5:0.1}, {#70..80}"
_TRUTHS = {"T": True, "TRUE": True, "F": False, "FALSE": False}


def is_gift(text: str) -> bool:
    return bool(re.search(r"(?im)\{\s*([=~#}]|(T|F|TRUE|FALSE)\s*[#}])|^\s*(::|\$CATEGORY)", text))


def read_gift(text: str) -> list[Written]:
    hidden = re.sub(r"\\([~=#{}:\\n])", lambda sign: _HIDDEN[sign[1]], text.replace("\ufeff", ""))
    lines = enumerate((each.strip() for each in hidden.split("\n")), 1)
    found, topic = [], None
    for _, paragraph in groupby(lines, key=lambda each: bool(each[1])):
        block = []
        for number, line in paragraph:
            if line.startswith("$CATEGORY:"):
                path = line.partition(":")[2].split("/")
                topic = next(filter(None, map(topic_named, reversed(path))), None)
            elif line and not line.startswith("//"):
                block.append((number, line))
        if block:
            try:
                table = _table(" ".join(line for _, line in block))
            except FaultError as fault:
                found.append(Written.at(block[0][0], cause_of(fault)))
            else:
                found.append(Written.at(block[0][0], {**table, "topic": topic} if topic else table))
    return found


def _table(source: str) -> dict[str, Any]:
    parts = _QUESTION.fullmatch(source)
    if not parts:
        cause = sentence("a question has its answers in one pair of braces, then an empty line")
        raise FaultError("", cause)
    before, braced, after = parts.groups()
    markup = _MARKUP.match(before)
    is_html = bool(markup and markup[1] == "html")

    def words(written: str) -> str:
        return _words(written, is_html)

    answers, _, general = braced.partition("####")
    # Each is its sign, its text and its feedback.
    listed = [
        (sign, *rest.partition("#")[::2]) for sign, rest in re.findall(r"([=~])([^=~]*)", answers)
    ]
    truth, *feedback = (each.strip() for each in answers.split("#"))
    if truth.upper() in _TRUTHS:
        table: dict[str, Any] = {"right": _TRUTHS[truth.upper()]}
        # The first feedback is for a wrong answer, and the second for a right one.
        explained = feedback[1:2] or feedback[:1]
    elif not truth and feedback:
        table, explained = _number(answers.strip()[1:])
    else:
        if answers.strip()[:1] not in ("=", "~") or all(sign == "=" for sign, _, _ in listed):
            raise FaultError("", sentence("essays, short answers and matching are not supported"))
        weights = [_weight(sign, answer) for sign, answer, _ in listed]
        rights, several = _rights(weights)
        choices = [words(_WEIGHT.sub("", answer, count=1)) for _, answer, _ in listed]
        table, explained = chosen(choices, rights, several=several), [listed[r][2] for r in rights]
    table["text"] = words(f"{before}_____{after}" if words(after) else before)
    why = " ".join(filter(None, map(words, [general, *explained])))
    return {**table, "why": why} if why else table


def _weight(sign: str, answer: str) -> Decimal:
    given = _WEIGHT.match(answer)
    return Decimal(given[1]) if given else Decimal(100 * (sign == "="))


def _rights(weights: list[Decimal]) -> tuple[list[int], bool]:
    """Beside an answer worth full marks, one worth part of them is not right."""
    full = [place for place, weight in enumerate(weights) if weight >= 100]
    rights = full or [place for place, weight in enumerate(weights) if weight > 0]
    if len(full) > 1 or not rights:
        cause = sentence("mark one answer with =, or several with shares such as ~%50%")
        raise FaultError("", cause)
    return rights, not full


def _number(answers: str) -> tuple[dict[str, Any], list[str]]:
    every = [each for each in answers.partition("~")[0].split("=") if each.strip()]
    full = [_WEIGHT.sub("", each, count=1) for each in every if _weight("=", each) >= 100]
    answer, _, feedback = (full[0] if len(full) == 1 else "").partition("#")
    found = re.fullmatch(rf"{_NUMBER}(?:(:|\.\.){_NUMBER})?", answer)
    # 1,000 may be a thousand or one.
    if not found or re.search(r",\d{3}\b", answer):
        raise FaultError("", sentence("write one number, as {examples}", examples=_EXAMPLES))
    value, other = (Decimal(each.replace(",", ".")) for each in (found[1], found[3] or "0"))
    if found[2] == "..":
        value, other = (value + other) / 2, abs(other - value) / 2
    return {"right": f"{value:f}", "tolerance": f"{other:f}"}, [feedback]


def _words(written: str, is_html: bool) -> str:
    if markup := _MARKUP.match(written):
        written, is_html = written[markup.end() :], markup[1] == "html"
    text = written.translate(_SHOWN)
    if is_html:
        if re.search(r"(?i)<(img|video|audio)\b", text):
            raise FaultError("", sentence("pictures and recordings are not supported"))
        broken = re.sub(r"(?i)<br\s*/?>|</(p|li|div|tr)>", "\n", text)
        text = html.unescape(re.sub(r"</?[a-zA-Z][^<>]*>", "", broken))
    return "\n".join(filter(None, (" ".join(each.split()) for each in text.split("\n"))))
