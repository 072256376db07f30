"""What a run and its attempts have shown, in words."""

from __future__ import annotations

from collections.abc import Iterator

from hudex_desktop.conformance import wording
from hudex_desktop.conformance.run import Evidence, Remark, Result, Run
from hudex_desktop.conformance.verdict import builds, mandatory, outstanding, setbacks, standing
from hudex_engine.model.times import local

_ARROWS = {"member": "→", "exchange": "←", "fault": "!"}


def verdict_text(run: Run, language: str) -> str:
    due, left, passed_by = len(mandatory(run)), len(outstanding(run)), builds(run)
    has_failure = any(standing(run, each) == "failed" for each in mandatory(run))
    key = "run_failed" if has_failure else "run_unfinished" if left else "run_passed"
    said = [Remark(key, {"done": str(due - left), "mandatory": str(due)})]
    if len(passed_by) > 1:
        shares = "; ".join(f"{count} × {build}" for build, count in sorted(passed_by.items()))
        said.append(Remark("run_mixed", {"shares": shares}))
    if count := setbacks(run):
        said.append(Remark("run_setbacks", {"count": str(count)}))
    return " ".join(wording.sentence(each, language) for each in said)


def marked_steps(result: Result, language: str) -> Iterator[tuple[str, list[str]]]:
    """Each instruction with its mark, and the messages that followed it."""
    for step in result.steps:
        is_done = result.passed or step is not result.steps[-1]
        mark = "✓" if is_done else "✗" if result.seen else "…"
        said = [mark, wording.sentence(step.task, language)]
        if step.met:
            said.append(f"{wording.word('met', language)}:")
            said += (wording.sentence(each, language) for each in step.met)
        yield " ".join(said), [evidence_line(each) for each in step.evidence]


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
