"""Script operations on the exchange's procedures."""

from __future__ import annotations

from typing import Any, get_args

import msgspec

from hudex_desktop import client as hudex
from hudex_desktop.client import Client
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.operations import operation
from hudex_desktop.scripting.session import Answer, RejectedError, ScriptSession, accepted
from hudex_engine.model import procedures as words
from hudex_engine.model.times import local


def _list_of(kind: kinds.Kind) -> kinds.Kind:
    return lambda value: tuple(map(kind, kinds.texts(value)))


def _one_of(choices: object) -> kinds.Kind:
    return kinds.one_of(*get_args(choices))


_NUMBER: dict[str, kinds.Kind] = {"number": kinds.whole}
_MEMBER: dict[str, kinds.Kind] = {"member": kinds.text}
_DETAILS: dict[str, kinds.Kind] = {
    **dict.fromkeys(("text", "trader", "code", "lei", "test_run", "algo_id"), kinds.text),
    **dict.fromkeys(("counterparty", "holder", "product", "contract", "account"), kinds.text),
    **dict.fromkeys(("fine_huf", "quantity", "rate"), kinds.whole),
    **dict.fromkeys(("exceptional", "board"), kinds.flag),
    "segments": _list_of(kinds.segment),
    "day": lambda value: kinds.instant(value).date(),
    "papers": _list_of(_one_of(words.Paper)),
    "ground": _one_of(words.Ground),
    "breach": _one_of(words.Breach),
    "penalty": _one_of(words.Penalty),
    "side": kinds.side,
    "price": kinds.price,
    "contracts": kinds.texts,
    "prices": kinds.prices,
}


@operation("open_procedure", {"kind": _one_of(words.ProcedureKind)}, **_MEMBER, **_DETAILS)
async def _open(
    session: ScriptSession,
    client: Client,
    kind: words.ProcedureKind,
    member: str = "",
    **details: Any,
) -> Answer:
    member, given = member and session.known_member(member), hudex.Particulars(**details)
    await accepted(client, hudex.OpenProcedure(kind=kind, member=member, details=given))
    if kind == "registration":
        session.newcomers.append(given.trader)
    # It can join one that is running, and it can cost its sender their login.
    seen = (await _described(session.operator)).procedures
    alike = [each for each in seen if each.kind == kind and member in ("", each.member)]
    return _summary(max(alike, key=lambda each: (each.steps[-1].at, each.number)))


@operation("answer_procedure", {**_NUMBER, "action": _one_of(words.Action)}, **_DETAILS)
async def _answer(
    session: ScriptSession, client: Client, number: int, action: words.Action, **details: Any
) -> Answer:
    given = hudex.Particulars(**details)
    await accepted(client, hudex.AnswerProcedure(number=number, action=action, details=given))
    return _summary(await _find(session.operator, number))


@operation("procedure", _NUMBER)
async def _procedure(session: ScriptSession, client: Client, number: int) -> Answer:
    found = await _find(client, number)
    return {**_summary(found), "actions": sorted(found.actions)}


@operation("standing", _MEMBER)
async def _standing(session: ScriptSession, client: Client, member: str) -> Answer:
    record = await _record(session, client, member)
    return {
        "segments": list(record.member.segments),
        "suspended": list(record.suspended),
        "grounds": list((await _described(client)).grounds.get(member, ())),
        "traders": [each.user.name for each in record.traders if each.user.registered],
        "sanctions": [each.kind for each in record.sanctions],
    }


@operation("set_segments", {**_MEMBER, "segments": _DETAILS["segments"]})
async def _set_segments(
    session: ScriptSession, client: Client, member: str, segments: tuple[hudex.Segment, ...]
) -> None:
    saved = (await _record(session, client, member)).member
    await accepted(
        client, hudex.SaveMember(member=msgspec.structs.replace(saved, segments=segments))
    )


async def _record(session: ScriptSession, client: Client, member: str) -> hudex.MemberRecord:
    for each in (await accepted(client, hudex.DescribeMembers())).members:
        if each.member.name == session.known_member(member):
            return each
    raise RejectedError("rejected", ["not_permitted"], "A trader sees only their own member.")


async def _described(client: Client) -> hudex.Procedures:
    found = (await accepted(client, hudex.DescribeProcedures())).procedures
    assert found is not None
    return found


async def _find(client: Client, number: int) -> hudex.Procedure:
    for each in (await _described(client)).procedures:
        if each.number == number:
            return each
    raise RejectedError("rejected", ["unknown_procedure"], f"You have no procedure {number}.")


def _summary(procedure: hudex.Procedure) -> Answer:
    return {
        "number": procedure.number,
        "kind": procedure.kind,
        "member": procedure.member,
        "stage": procedure.stage,
        "due": procedure.due and f"{local(procedure.due):%Y-%m-%dT%H:%M:%S}",
        "overdue": procedure.overdue,
        "missing": list(procedure.missing),
    }
