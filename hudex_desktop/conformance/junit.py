"""A run's results as JUnit XML, for a member's own CI."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, tostring

from hudex_desktop.conformance import wording
from hudex_desktop.conformance.findings import evidence_line, findings
from hudex_desktop.conformance.run import Result, Run
from hudex_desktop.conformance.verdict import cases_of, standing


def junit_xml(run: Run, language: str) -> bytes:
    """A mandatory case that was not run is a failure, so that no CI can take it for a pass."""
    cases = cases_of(run)
    suite = Element("testsuite", name="hudex.conformance", errors="0", tests=str(len(cases)))
    for case in cases:
        state, result = standing(run, case), run.results.get(case.key)
        seconds = (result.ended - result.began).total_seconds() if result and result.ended else 0
        entry = SubElement(
            suite, "testcase", classname="hudex.conformance", name=case.key, time=f"{seconds:.3f}"
        )
        if state == "not_required":
            SubElement(entry, "skipped", message=wording.word(state, language))
        elif state == "not_run":
            SubElement(entry, "failure", message=wording.word(state, language))
        elif result and not result.passed:
            failure = SubElement(
                entry, "failure", message=_plain(" ".join(findings(result, language)))
            )
            failure.text = failure_text(result, language)
    suite.set("failures", str(len(suite.findall("*/failure"))))
    suite.set("skipped", str(len(suite.findall("*/skipped"))))
    return bytes(tostring(suite, "utf-8", xml_declaration=True))


def failure_text(result: Result, language: str) -> str:
    lines = findings(result, language)
    for step in result.steps[-1:]:
        lines += [wording.sentence(step.task, language), *map(evidence_line, step.evidence)]
    return "\n".join(map(_plain, lines))


def _plain(text: str) -> str:
    """Neither XML nor a terminal can take a control character from the member's answer."""
    return "".join(each if each.isprintable() else "?" for each in text)
