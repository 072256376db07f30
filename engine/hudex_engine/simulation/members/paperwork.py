"""The simulated operator and members play their parts in procedures. They never punish anyone."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta

from hudex_engine.api.commands import AnswerProcedure
from hudex_engine.gateway.terminal import Terminal
from hudex_engine.model.prices import cents
from hudex_engine.model.procedures import Action, Particulars, Procedure, Stage
from hudex_engine.simulation.members.outlook import Outlook

THINKING_TIME = timedelta(minutes=1)
# The operator's part at each stage. The others wait for a person.
_DECISIONS: dict[Stage, Action] = {
    "positions_left": "close_out",
    "expired": "extend",
    "appeal": "uphold",
    "technical": "suspend",
    "answered": "close",
}


def routine_decision(procedure: Procedure) -> AnswerProcedure | None:
    """What an operator who goes by the book does with a procedure, as the operator sees it."""
    action = _DECISIONS.get(procedure.stage)
    if procedure.stage == "review":
        action = "ask_papers" if procedure.missing else "approve"
    if action is None or action not in procedure.actions:
        return None
    # Reasons are free text, which is not translated, so they only cite the rule.
    cited = "III.4.4" if action == "suspend" else procedure.rule.split()[-1]
    details = Particulars(text=cited if "text" in procedure.actions[action] else "")
    return AnswerProcedure(number=procedure.number, action=action, details=details)


class Paperwork:
    def __init__(self, operator: Terminal, members: list[Terminal], outlook: Outlook) -> None:
        self._operator, self._outlook = operator, outlook
        self._members = {each.user.member: each for each in members}
        self._state = outlook.overview.state
        # How each procedure stood when it was last looked at, so that it is looked at once.
        self._seen: dict[int, Procedure] = {}

    @property
    def next_decision(self) -> datetime | None:
        return min((at for at, _, _ in self._waiting()), default=None)

    def act(self) -> None:
        still_open = self._state.procedures.open
        if self._seen:
            self._seen = {n: each for n, each in self._seen.items() if n in still_open}
        for at, procedure, terminal in list(self._waiting()):
            if at <= self._state.now and still_open.get(procedure.number) is procedure:
                self._seen[procedure.number] = procedure
                if terminal is self._operator:
                    self._decide(terminal.view(procedure))
                else:
                    self._answer(terminal, procedure)

    def _waiting(self) -> Iterator[tuple[datetime, Procedure, Terminal]]:
        docket = self._state.procedures
        for each in docket.open.values():
            if each.turn == "operator":
                terminal = None if docket.attended else self._operator
            else:
                name = each.details.counterparty if each.turn == "counterparty" else each.member
                terminal = None if each.turn == "clock" else self._members.get(name)
            if terminal and self._seen.get(each.number) is not each:
                at = each.steps[-1].at + THINKING_TIME
                # A halt is given until its last moment to end.
                is_halt = each.stage == "technical"
                yield each.due if is_halt and each.due else at, each, terminal

    def _decide(self, procedure: Procedure) -> None:
        decision = routine_decision(procedure)
        reply = decision and self._operator.send(decision)
        if reply and not reply.ok and "reject" in procedure.actions:
            _send(self._operator, procedure, "reject", Particulars(text=reply.message))

    def _answer(self, terminal: Terminal, procedure: Procedure) -> None:
        if procedure.kind == "otc":
            is_done = self._is_worth_it(terminal, procedure.details) and _send(
                terminal, procedure, "confirm"
            )
            if not is_done:
                _send(terminal, procedure, "reject")
        elif procedure.kind == "indications":
            opinions = (self._outlook.opinions.get(each) for each in procedure.details.contracts)
            prices = {
                each.contract.name: price
                for each in opinions
                if each and (price := self._outlook.price(each, "buy", 0))
            }
            _send(terminal, procedure, "comply", Particulars(prices=prices))
        elif procedure.kind == "information":
            held = self._state.members[procedure.member].portfolio
            lines = (f"{name}: {held.net(name):+} MW" for name in list(held.by_contract)[:15])
            _send(terminal, procedure, "comply", Particulars(text="; ".join(lines) or "0 MW"))
        else:
            _send(terminal, procedure, "pay" if procedure.stage == "fine" else "comply")

    def _is_worth_it(self, terminal: Terminal, offer: Particulars) -> bool:
        """It wants a maker's price, and a better one the more it would then hold."""
        opinion = self._outlook.opinions.get(offer.contract)
        if opinion is None or offer.side is None or offer.price is None:
            return False
        taken = -offer.quantity if offer.side == "buy" else offer.quantity
        held = abs(terminal.position(offer.contract) + taken)
        wanted = max(max(held, offer.quantity) / opinion.usual_quantity, 1)
        return opinion.edge(offer.side, cents(offer.price)) >= wanted


def _send(
    terminal: Terminal, procedure: Procedure, action: Action, details: Particulars | None = None
) -> bool:
    answer = AnswerProcedure(
        number=procedure.number, action=action, details=details or Particulars()
    )
    return terminal.send(answer).ok
