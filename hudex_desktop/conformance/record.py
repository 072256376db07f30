"""The record to hand in, as HTML that both browsers and Qt's PDF writer can lay out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial
from html import escape

from hudex_desktop import __version__
from hudex_desktop.conformance import wording
from hudex_desktop.conformance.cases import CASES, Case
from hudex_desktop.conformance.run import Evidence, Remark, Result, Run
from hudex_desktop.conformance.verdict import mandatory, outstanding, standing
from hudex_engine.model.times import local

_STYLE = """
body { font-family: sans-serif; color: #000; background: #fff; max-width: 60em }
table { border-collapse: collapse } th { text-align: left; background-color: #e8e8e8 }
h3 { margin-bottom: 0 } p { margin-top: 4px; margin-bottom: 4px }
.passed { color: #0a6b2d } .failed, .not_run { color: #b3261e }
.not_required, .faint { color: #666 }
.log { font-family: monospace; font-size: 7pt; color: #444; margin: 0 0 4px 16px }
"""
_ARROWS = {"member": "→", "exchange": "←", "fault": "!"}
_NEW_PAGE = ' style="page-break-before: always"'


def record_title(run: Run, language: str) -> str:
    return f"{wording.word('record', language)} – {run.questionnaire.member}"


def record_html(run: Run, language: str) -> str:
    word = partial(_word, language)
    tried = [each for each in CASES.values() if each.key in run.results]
    return "\n".join(
        [
            f'<!DOCTYPE html><html lang="{language}"><head><meta charset="utf-8">',
            f"<title>{escape(record_title(run, language))}</title>",
            f"<style>{_STYLE}</style></head><body><h1>{word('record')}</h1>",
            f"<p><b>{word('no_certificate')}</b></p><p>{word('basis')}</p>",
            _table([f"<th>{word(key)}</th>", _cell(text)] for key, text in _facts(run, language)),
            _verdict(run, language),
            f"<h2>{word('declaration')}</h2><p>{word('declared')}</p>",
            _table(
                [f'<th width="30%">{word(key)}</th>', "<td><br><br></td>"]
                for key in ("signer", "place_and_date", "signature")
            ),
            f"<h2{_NEW_PAGE}>{word('results')}</h2>",
            _table(_summary(run, language)),
            f"<h2{_NEW_PAGE}>{word('evidence')}</h2><p>{word('legend')}</p>" if tried else "",
            *(_case_html(each, run.results[each.key], language) for each in tried),
            "</body></html>",
        ]
    )


def _case_html(case: Case, result: Result, language: str) -> str:
    word, number = partial(_word, language), list(CASES).index(case.key) + 1
    period = f"{_moment(result.began)} – {_moment(result.ended)[11:]}"
    parts = [
        f"<h3>{number}. {escape(wording.title(case.key, language))}</h3>",
        f'<p class="faint">{escape(wording.rule(case.key, language))}; {period};',
        f"{word('attempt')}: {result.attempt}</p>",
    ]
    for text, evidence in marked_steps(result, language):
        parts.append(f"<p>{escape(text)}</p>")
        if evidence:
            parts.append(f'<p class="log">{"<br>".join(map(escape, evidence))}</p>')
    parts += (f'<p class="failed"><b>{escape(each)}</b></p>' for each in findings(result, language))
    return "\n".join(parts)


def marked_steps(result: Result, language: str) -> Iterator[tuple[str, list[str]]]:
    """Each instruction with its mark, and the messages that followed it."""
    for step in result.steps:
        is_done = result.passed or step is not result.steps[-1]
        mark = "✓" if is_done else "✗" if result.seen else "…"
        text = wording.sentence(step.task, language)
        yield f"{mark} {text}", [evidence_line(each) for each in step.evidence]


def findings(result: Result, language: str) -> list[str]:
    """What was expected and what was seen, if the case failed."""
    return [
        f"{wording.word(key, language)}: {wording.sentence(text, language)}"
        for key, text in (("expected", result.expected), ("seen", result.seen))
        if text
    ]


def evidence_line(evidence: Evidence) -> str:
    text = "".join(each if each.isprintable() else "?" for each in evidence.text)
    return f"{local(evidence.at):%H:%M:%S.%f}"[:-3] + f" {_ARROWS[evidence.source]} {text}"


def verdict_text(run: Run, language: str) -> str:
    due, left = len(mandatory(run)), len(outstanding(run))
    counts = {"done": str(due - left), "mandatory": str(due)}
    has_failure = any(standing(run, each) == "failed" for each in mandatory(run))
    key = "run_failed" if has_failure else "run_unfinished" if left else "run_passed"
    return wording.sentence(Remark(key, counts), language)


def _facts(run: Run, language: str) -> Iterator[tuple[str, str]]:
    member, value = run.questionnaire, partial(wording.value, language=language)
    ends = [each.ended for each in run.results.values() if each.ended]
    yield from (("member", member.member), ("system", member.system), ("version", member.version))
    yield "tested", wording.word("by_hand" if run.by_hand else "by_program", language)
    yield "segments", ", ".join(map(value, member.segments))
    yield "front_end", value(member.front_end)
    for key in ("algorithmic", "clients", "market_making"):
        yield key, value(str(getattr(member, key)).lower())
    yield "rulebook", f"{run.rules_name} (SHA-256 {run.rules_checksum}…)"
    yield "simulator", f"HUDEX Desktop {__version__}"
    yield "period", f"{_moment(run.began)} – {_moment(max(ends, default=None))}"


def _verdict(run: Run, language: str) -> str:
    tone = "failed" if outstanding(run) else "passed"
    return f'<h2 class="{tone}">{escape(verdict_text(run, language))}</h2>'


def _summary(run: Run, language: str) -> Iterator[list[str]]:
    yield [f"<th>{_word(language, key)}</th>" for key in ("number", "case", "rule", "result")]
    for number, case in enumerate(CASES.values(), 1):
        state = standing(run, case)
        texts = (str(number), wording.title(case.key, language), wording.rule(case.key, language))
        is_extra = case.key in run.results and not case.is_mandatory(run.questionnaire)
        extra = f" ({_word(language, 'not_required')})" if is_extra else ""
        yield [*map(_cell, texts), f'<td class="{state}">{_word(language, state)}{extra}</td>']


def _table(rows: Iterable[list[str]]) -> str:
    cells = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return f'<table width="100%" border="1" cellspacing="0" cellpadding="3">{cells}</table>'


def _cell(text: str) -> str:
    return f"<td>{escape(text)}</td>"


def _word(language: str, key: str) -> str:
    return escape(wording.word(key, language))


def _moment(instant: datetime | None) -> str:
    return f"{local(instant):%Y-%m-%d %H:%M:%S}" if instant else ""
