"""Moodle's Aiken format: a question, its lettered answers, and a line such as "ANSWER: B"."""

from __future__ import annotations

import re
from string import ascii_uppercase

from hudex_desktop.training.exam.formats.choices import labelled
from hudex_desktop.training.exam.template import FaultError, Written
from hudex_engine.wording import cause_of, sentence

_ANSWER = re.compile(r"(?im)^[^\S\n]*(?:answer|válasz|helyes válasz|megoldás)[^\S\n]*:(.*)$")
_CHOICE = re.compile(r"([A-Za-z])(?:\)\s*|\.\s+)(.+)")


def is_aiken(text: str) -> bool:
    return bool(_ANSWER.search(text))


def read_aiken(text: str) -> list[Written]:
    found: list[Written] = []
    block: list[tuple[int, str]] = []
    for number, written in enumerate(text.replace("\ufeff", "").split("\n"), 1):
        line = " ".join(written.split())
        if answer := _ANSWER.match(line):
            found.append(_question(block, number, answer[1].strip()))
            block = []
        elif line:
            block.append((number, line))
    return [*found, _unanswered(block)] if block else found


def _question(block: list[tuple[int, str]], end: int, answer: str) -> Written:
    text: list[str] = []
    choices: list[str] = []
    for number, line in block:
        choice = _CHOICE.fullmatch(line)
        if choice and choice[1].upper() == ascii_uppercase[len(choices) :][:1]:
            choices.append(choice[2])
        elif not choices:
            text.append(line)
        elif choice:
            return Written.at(number, sentence("the answers' letters must run A, B, C and so on"))
        else:
            cause = sentence(
                'an answer with its letter, or a line such as "ANSWER: B", is due here'
            )
            return Written.at(number, cause)
    if not choices:
        return _unanswered(block or [(end, "")])
    try:
        table = {"text": "\n".join(text), **labelled(dict(zip(ascii_uppercase, choices)), answer)}
    except FaultError as fault:
        return Written.at(end, cause_of(fault))
    return Written.at(block[0][0], table)


def _unanswered(block: list[tuple[int, str]]) -> Written:
    cause = sentence('a question needs answers such as "A) text", then a line such as "ANSWER: B"')
    return Written.at(block[0][0], cause)
