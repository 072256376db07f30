"""Which papers an application needs (Market Rules II.1.2, II.2.3, II.5.1.1)."""

from __future__ import annotations

from collections.abc import Iterable

from hudex_engine.core.classwork.records import has_passed_exam
from hudex_engine.core.state import State
from hudex_engine.model.procedures import Paper, Procedure
from hudex_engine.wording import joined, sentence

_WORDS: dict[Paper, str] = {
    "licence": sentence("the licence or the KYC questionnaire"),
    "kyc": sentence("the KYC questionnaire"),
    "agreement": sentence("the signed membership agreement"),
    "clearing": sentence("proof of the clearing contract"),
    "conformance": sentence("the passed conformance test"),
    "algorithms": sentence("the declaration on algorithmic trading"),
    "lei": sentence("the LEI"),
    "fgsz": sentence("the agreement with FGSZ"),
    "hupx": sentence("proof of HUPX membership"),
    "authorisation": sentence("the trader's authorisation"),
    "clean_record": sentence("the trader's declaration of a clean record"),
    "exam": sentence("the trader's passed exam"),
    "stress_test": sentence("the declaration on the stress test"),
    "recovery_test": sentence("the declaration on the recovery test"),
    "algo_test": sentence("the declaration on the algorithms' tests"),
}
_OF_A_TRADER: tuple[Paper, ...] = ("authorisation", "clean_record", "exam")


def missing(state: State, procedure: Procedure) -> tuple[Paper, ...]:
    details, had = procedure.details, set(procedure.details.papers) - {"lei"}
    shown: dict[Paper, object] = {
        "licence": "kyc" in had,
        "lei": details.lei,
        "conformance": details.test_run,
        # HUDEX looks this up itself (II.2.3.4).
        "exam": has_passed_exam(state, details.trader),
    }
    return tuple(each for each in _needed(state, procedure) if not (each in had or shown.get(each)))


def in_words(papers: Iterable[Paper]) -> str:
    return joined((_WORDS[each] for each in papers), ", ")


def _needed(state: State, procedure: Procedure) -> list[Paper]:
    member, details = state.members[procedure.member].member, procedure.details
    if procedure.kind == "registration":
        return list(_OF_A_TRADER)
    needed: list[Paper] = []
    if procedure.kind == "tests":
        needed += ("stress_test", "recovery_test")
        if details.algo_id or member.algo_ids:
            needed.append("algo_test")
    elif procedure.kind == "admission":
        needed += ("agreement", "clearing")
        # A member that adds a segment need not hand in again what still holds (II.1.2.4).
        if not member.segments:
            needed += ("licence", "lei", "conformance", "algorithms", *_OF_A_TRADER)
        if "gas" in details.segments:
            needed.append("fgsz")
    return needed
