"""Where a run stands."""

from __future__ import annotations

from hudex_desktop.conformance.cases import CASES, Case
from hudex_desktop.conformance.run import Run


def mandatory(run: Run) -> list[Case]:
    return [each for each in CASES.values() if each.is_mandatory(run.questionnaire)]


def outstanding(run: Run) -> list[Case]:
    return [each for each in mandatory(run) if standing(run, each) != "passed"]


def has_passed(run: Run) -> bool:
    return not outstanding(run)


def standing(run: Run, case: Case) -> str:
    if result := run.results.get(case.key):
        return "passed" if result.passed else "failed"
    return "not_run" if case.is_mandatory(run.questionnaire) else "not_required"
