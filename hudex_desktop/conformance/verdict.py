"""Where a run stands."""

from __future__ import annotations

from collections import Counter

from hudex_desktop.conformance.cases import CASES, Case
from hudex_desktop.conformance.run import Run


def cases_of(run: Run) -> list[Case]:
    """Those that can be played over its protocol."""
    return [each for each in CASES.values() if each.fits(run.questionnaire)]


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


def builds(run: Run) -> Counter[str]:
    """How many of the mandatory cases each version of the system has passed."""
    return Counter(run.results[e.key].build for e in mandatory(run) if standing(run, e) == "passed")


def setbacks(run: Run) -> int:
    """The attempts before each case's latest that failed, were stopped, or were not kept."""
    return sum(
        max((each.attempt for each in attempts), default=0)
        - sum(each.passed or each is run.results.get(key) for each in attempts)
        for key, attempts in ((key, run.attempts(key)) for key in CASES)
    )
