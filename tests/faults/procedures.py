"""The exchange's procedures: what is sent, who may hear of whom, and what must hold at rest."""

from typing import get_args

import msgspec
from msgspec.structs import replace

from hudex_engine.api import commands as c
from hudex_engine.api.views import Notice
from hudex_engine.core.procedures.case import OPENINGS, moves
from hudex_engine.core.procedures.grounds import grounds_of
from hudex_engine.core.procedures.records import lapses_at
from hudex_engine.model.identifiers import made_up_lei
from hudex_engine.model.procedures import Paper, Particulars
from hudex_engine.transports.websocket import protocol
from tests.faults.dealer import NEWCOMER, USERS, deals

# Only the newcomer's member may lose its trader, since the run waits for all the others.
_NEWCOMERS_OWN = ("admission", "registration", "deregistration", "slow_down")


def _details(d, member, takes):
    contract, penalty = d.contract(), d.pick(["warning", "fine", "fine", "restriction"])
    is_new = member == "DELTA"
    values = {
        "text": "As agreed",
        "segments": (d.segment(),),
        "trader": NEWCOMER * is_new,
        "code": f"{member}9",
        "papers": tuple(each for each in get_args(Paper) if d.chance(0.9)),
        "lei": made_up_lei(member),
        "algo_id": f"{member}ALGO2",
        "ground": d.pick(["clearing", "fgsz"]),
        "breach": d.pick(["otr", "reporting"]),
        "penalty": d.pick(["warning", "deregistration"]) if is_new else penalty,
        "fine_huf": d.state.rules.sanctions.least_fine_huf,
        "counterparty": d.member(),
        "holder": d.any_of((e.holder for e in d.over_limits() if e.member == member), ""),
        "contract": contract.name,
        "side": d.pick(["buy", "sell"]),
        "price": d.price(contract),
        "quantity": d.pick([1, 5]),
        "rate": 50,
        "contracts": (contract.name,),
    }
    return {name: values[name] for name in takes if name in values}


@deals(c.OpenProcedure, 8)
def open_procedure(d):
    kind, by = d.pick([*OPENINGS, *[("otc", "member")] * 3])
    trader = d.trader("DELTA" if kind in _NEWCOMERS_OWN else None)
    member = d.member(trader)
    details = _details(d, member, OPENINGS[kind, by].takes)
    if kind == "trading_suspension":
        del details["segments"]
    named = "" if by == "member" or kind in ("trading_suspension", "indications") else member
    command = c.OpenProcedure(kind=kind, member=named, details=Particulars(**details))
    return trader if by == "member" else "operator", command


@deals(c.AnswerProcedure, 8)
def answer_procedure(d):
    possible = [
        (each, by, action, move)
        for each in d.state.procedures.every()
        for by in ("member", "counterparty", "operator")
        for action, move in moves(each, by).items()
    ]
    # A suspension would stop the trading for the rest of the run.
    urgent = [each for each in possible if each[2] in ("lift", "confirm")]
    if not possible:
        return d.trader(), c.AnswerProcedure(number=1, action="approve")
    procedure, by, action, move = d.pick(urgent if urgent and d.chance(0.6) else possible)
    details = _details(d, procedure.member, move.takes)
    if "prices" in move.takes:
        details["prices"] = {e: d.price(d.contract()) for e in procedure.details.contracts}
    if "ground" in move.takes:
        details["ground"] = d.any_of(grounds_of(d.state.members[procedure.member]))
    member = procedure.details.counterparty if by == "counterparty" else procedure.member
    command = c.AnswerProcedure(
        number=procedure.number, action=action, details=Particulars(**details)
    )
    return "operator" if by == "operator" else d.trader(member), command


@deals(c.AttendInbox)
def attend(d):
    return c.AttendInbox(attended=d.chance(0.5))


@deals(c.DescribeProcedures, 2)
def describe(d):
    return d.pick(USERS), c.DescribeProcedures()


def without_shared_names(user, message, text):
    """Admissions and departures are announced, and an OTC trade's parties know each other."""
    own = user and user.user.member

    def is_shared(each):
        if type(each) is not Notice:
            return False
        is_offer = each.kind == "procedure" and "OTC trade to confirm" in each.text
        is_party = is_offer and f" {own} " in each.text
        return is_party or each.kind in ("member_admitted", "member_left")

    if isinstance(message, protocol.Updates):
        updates, rest = message.updates, None
    elif isinstance(message, protocol.Answer):
        step, rest = message.reply.replay, replace(message.reply, replay=None)
        updates = step.updates if step else ()
    else:
        return text
    if seen := rest and rest.procedures:
        for each in seen.procedures:
            assert own in (each.member, each.details.counterparty), f"secret: {own} saw {each}"
        others = [each for each in seen.procedures if each.kind != "otc"]
        rest = replace(rest, procedures=replace(seen, admitted=(), procedures=others))
    elif not any(map(is_shared, updates)):
        return text
    return msgspec.json.encode([rest, [e for e in updates if not is_shared(e)]]).decode()


def check_docket(state):
    docket = state.procedures
    assert not docket.open.keys() & docket.ended.keys(), "a procedure is open and has ended"
    for each in docket.every():
        assert bool(each.turn) == (each.number in docket.open), f"misfiled: {each}"
        assert each.steps[-1].stage == each.stage, f"its history does not lead to {each}"
        at = lapses_at(each)
        assert at is None or at > state.now, f"a deadline passed unnoticed: {each}"
    for name, member in state.members.items():
        running = list(docket.running("suspension", name))
        assert len(running) == bool(grounds_of(member)), f"{name}'s suspension has {running}"
    for each in docket.running("trading_suspension", ""):
        assert any(not halt.ends_at for halt in state.halts), f"nothing is halted for {each}"
