"""The record to hand in, as HTML that both browsers and Qt's PDF writer can lay out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial
from html import escape

from hudex_desktop import __version__
from hudex_desktop.conformance import wording
from hudex_desktop.conformance.cases import Case
from hudex_desktop.conformance.findings import findings, marked_steps, verdict_text
from hudex_desktop.conformance.run import TRAITS, Remark, Result, Run
from hudex_desktop.conformance.verdict import builds, cases_of, outstanding, standing
from hudex_engine.model.times import local

_STYLE = """
body { font-family: sans-serif; color: #000; background: #fff; max-width: 60em }
table { border-collapse: collapse } th { text-align: left; background-color: #e8e8e8 }
h3 { margin-bottom: 0 } p { margin-top: 4px; margin-bottom: 4px }
.passed { color: #0a6b2d } .failed, .not_run { color: #b3261e } .mixed { color: #8a5300 }
.not_required, .faint { color: #666 }
.log { font-family: monospace; font-size: 7pt; color: #444; margin: 0 0 4px 16px }
"""
_NEW_PAGE = ' style="page-break-before: always"'
_BLANK = "<td><br><br></td>"


def record_title(run: Run, language: str) -> str:
    return f"{wording.word('record', language)} – {run.questionnaire.member} – {run.id}"


def record_html(run: Run, language: str) -> str:
    word = partial(_word, language)
    tried = [(n, each) for n, each in enumerate(cases_of(run), 1) if run.attempts(each.key)]
    return "\n".join(
        [
            f'<!DOCTYPE html><html lang="{language}"><head><meta charset="utf-8">',
            f"<title>{escape(record_title(run, language))}</title>",
            f"<style>{_STYLE}</style></head><body><h1>{word('record')}</h1>",
            f"<p><b>{word('no_certificate')}</b></p><p>{word('basis')}</p>",
            _table(
                [f'<th width="30%">{word(key)}</th>', _cell(text)]
                for key, text in _facts(run, language)
            ),
            _verdict(run, language),
            f"<h2{_NEW_PAGE}>{word('declaration')}</h2>",
            *_declarations(run, language),
            f"<h2{_NEW_PAGE}>{word('results')}</h2>",
            _table(_summary(run, language)),
            f"<h2{_NEW_PAGE}>{word('evidence')}</h2><p>{word('legend')}</p>" if tried else "",
            *(part for number, each in tried for part in _case_html(run, number, each, language)),
            "</body></html>",
        ]
    )


def _facts(run: Run, language: str) -> Iterator[tuple[str, str]]:
    member, value = run.questionnaire, partial(wording.value, language=language)
    attempts = sorted(
        (a for e in cases_of(run) for a in run.attempts(e.key)), key=lambda a: a.began
    )
    ends = [each.ended for each in attempts if each.ended]
    yield from (("run_id", run.id), ("member", member.member), ("lei", member.lei))
    yield "system", member.system
    yield "version", "; ".join(dict.fromkeys(each.build for each in attempts)) or member.version
    yield (
        "tester",
        "; ".join(dict.fromkeys(e.tester for e in attempts if e.tester)) or member.tester,
    )
    how = "by_fix" if member.fix else "by_hand" if run.by_hand else "by_program"
    yield "tested", wording.word(how, language)
    yield "segments", ", ".join(map(value, member.segments))
    yield "front_end", value(member.front_end)
    for key in TRAITS:
        yield key, value(str(getattr(member, key)).lower())
    yield "rulebook", f"{run.rules_name} (SHA-256 {run.rules_checksum}…)"
    yield "simulator", f"HUDEX Desktop {__version__}"
    yield "period", f"{_moment(run.began)} – {_moment(max(ends, default=None))}"


def _verdict(run: Run, language: str) -> str:
    tone = "failed" if outstanding(run) else "mixed" if len(builds(run)) > 1 else "passed"
    return f'<h2 class="{tone}">{escape(verdict_text(run, language))}</h2>'


def _declarations(run: Run, language: str) -> Iterator[str]:
    """They are the member's own, so it ticks and fills them in by hand."""
    word, member = partial(_word, language), run.questionnaire
    yield f"<p>{escape(member.member)}; {escape(member.system)}; {word('run_id')}: {run.id}</p>"
    algorithms = "declared_algorithms" if member.algorithmic else "declared_no_algorithms"
    yield _table(
        ['<td width="5%">[&nbsp;&nbsp;]</td>', f"<td>{word(key)}</td>"]
        for key in ("declared", "declared_stress", algorithms, "declared_access", "declared_change")
    )
    named = ("tools", "algorithms") if member.algorithmic else ("tools",)
    yield "<p></p>" + _table([f'<th width="30%">{word(key)}</th>', _BLANK] for key in named)
    signers = (f'<th width="35%">{word(key)}</th>' for key in ("tester", "compliance_officer"))
    yield "<p></p>" + _table(
        [
            ['<th width="30%"></th>', *signers],
            *(
                [f"<th>{word(e)}</th>", _BLANK, _BLANK]
                for e in ("signer", "place_and_date", "signature")
            ),
        ]
    )


def _summary(run: Run, language: str) -> Iterator[list[str]]:
    titles = ("number", "case", "rule", "attempts", "version", "result")
    yield [f"<th>{_word(language, key)}</th>" for key in titles]
    for number, case in enumerate(cases_of(run), 1):
        state, result = standing(run, case), run.results.get(case.key)
        count = max((each.attempt for each in run.attempts(case.key)), default="")
        texts = (number, wording.title(case.key, language), wording.rule(case.key, language), count)
        is_extra = result and not case.is_mandatory(run.questionnaire)
        extra = f" ({_word(language, 'not_required')})" if is_extra else ""
        cells = map(_cell, (*texts, result.version if result else ""))
        yield [*cells, f'<td class="{state}">{_word(language, state)}{extra}</td>']


def _case_html(run: Run, number: int, case: Case, language: str) -> Iterator[str]:
    attempts = run.attempts(case.key)
    yield f"<h3>{number}. {escape(wording.title(case.key, language))}</h3>"
    yield f'<p class="faint">{escape(wording.rule(case.key, language))}</p>'
    if lost := attempts[0].attempt - 1:
        text = wording.sentence(Remark("not_kept", {"count": str(lost)}), language)
        yield f'<p class="failed">{escape(text)}</p>'
    for each in attempts:
        yield from _attempt_html(each, language)


def _attempt_html(result: Result, language: str) -> Iterator[str]:
    word = partial(_word, language)
    period = f"{_moment(result.began)} – {_moment(result.ended)[11:]}"
    facts = filter(
        None, (period, f"{word('version')}: {escape(result.build)}", escape(result.tester))
    )
    state = "passed" if result.passed else "failed"
    outcome = f'<span class="{state}">{word(state)}</span>'
    yield f"<p><b>{word('attempt')} {result.attempt}: {outcome}</b>; {'; '.join(facts)}</p>"
    for text, evidence in marked_steps(result, language):
        yield f"<p>{escape(text)}</p>"
        if evidence:
            yield f'<p class="log">{"<br>".join(map(escape, evidence))}</p>'
    yield from (f'<p class="failed"><b>{escape(e)}</b></p>' for e in findings(result, language))


def _table(rows: Iterable[list[str]]) -> str:
    cells = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return f'<table width="100%" border="1" cellspacing="0" cellpadding="3">{cells}</table>'


def _cell(text: object) -> str:
    return f"<td>{escape(str(text))}</td>"


def _word(language: str, key: str) -> str:
    return escape(wording.word(key, language))


def _moment(instant: datetime | None) -> str:
    return f"{local(instant):%Y-%m-%d %H:%M:%S}" if instant else ""
