"""Order entry, and questions about orders. The reports of what is accepted come from its events."""

from __future__ import annotations

from collections.abc import Callable

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError, UnconfirmedError, in_words
from hudex_engine.core.lookups import valid_text
from hudex_engine.model.prices import euros
from hudex_engine.transports.fix import order_terms, reports
from hudex_engine.transports.fix.messages import Fields
from hudex_engine.transports.fix.post_office import Asked
from hudex_engine.transports.fix.tickets import Ticket
from hudex_engine.transports.fix.visit import Visit, not_offered
from hudex_engine.wording import sentence

# An OrdRejReason for a problem's reason, or else for its code. Any other is 99.
_ORDER_REASONS = {
    "unknown_contract": "1",
    "market_closed": "2",
    "halted": "2",
    "member_limit": "3",
    "unknown_order": "5",
    "fix_duplicate": "6",
    "fix_not_offered": "11",
    "bad_quantity": "13",
    "unknown_account": "15",
}
_ONE_CONTRACT, _ALL = "1", "7"


class _Refusal:
    """Why a request failed, in the gateway or behind it."""

    def __init__(self, visit: Visit, error: RefusedError | UnconfirmedError) -> None:
        is_ours = isinstance(error, RefusedError)
        problems = [error.problem] if isinstance(error, RefusedError) else error.warnings
        self.code, self.reason = problems[0].code, problems[0].reason
        self.text = f"{', '.join(dict.fromkeys(e.code for e in problems))}: {in_words(problems)}"
        visit.note(in_words(problems), is_ours)


class OrderEntry:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._user, self._account = visit, visit.user, visit.account
        self._office, self._tickets = visit.office, visit.office.tickets

    def new(self, fields: Fields) -> None:
        def compose() -> commands.Command:
            terms = order_terms.fixed_terms(fields)
            if missing := [each for each in ("OrderQty", "Price") if each not in fields]:
                raise RefusedError("fix_missing", field=missing[0])
            return commands.SubmitOrder(
                contract=self._visit.contract(fields),
                price=fields["Price"],
                quantity=fields["OrderQty"],
                withheld=order_terms.is_withheld(fields),
                confirm=fields.get("ConfirmWarnings", False),
                ref=fields["ClOrdID"],
                **terms,
            )

        if refusal := self._send(fields, 0, compose):
            rejected = self._rejection(fields, refusal.text)
            reason = _ORDER_REASONS.get(refusal.reason) or _ORDER_REASONS.get(refusal.code, "99")
            rejected.update(ExecType="8", OrdRejReason=reason)
            self._office.report(self._account, rejected)
            self._office.copy(self._user.member, self._user.name, rejected)

    def cancel(self, fields: Fields) -> None:
        self._change(fields, "1", lambda ticket: commands.CancelOrder(order_id=ticket.order.id))

    def replace(self, fields: Fields) -> None:
        self._change(fields, "2", lambda ticket: _replacement(fields, ticket))

    def cancel_many(self, fields: Fields) -> None:
        visit, kind = self._visit, fields["MassCancelRequestType"]
        echo = {key: fields.get(key) for key in ("ClOrdID", "MassCancelRequestType", "Side")}
        live = list(self._tickets.live(self._user.member))
        try:
            contract, side = self._scope(fields, kind), order_terms.side_of(fields)
            some = commands.CancelOrders(contract=contract, side=side)
            self._carry_out(some if contract or side else commands.CancelAllOrders())
        except (RefusedError, UnconfirmedError) as error:
            refusal = _Refusal(visit, error)
            reason = "1" if refusal.code == "unknown_contract" else "0"
            echo.update(MassCancelResponse="0", MassCancelRejectReason=reason, Text=refusal.text)
        else:
            count = sum(each.order.state == "cancelled" for each in live)
            echo.update(MassCancelResponse=kind, TotalAffectedOrders=count, Symbol=contract)
        number, now = self._office.new_id(), visit.ledger.state.now
        self._account.send("r", **echo, OrderID=number, TransactTime=now)

    def status(self, fields: Fields) -> None:
        ticket = self._find(fields.get("OrderID"), fields["ClOrdID"])
        self._tell_status(ticket, fields, {"OrdStatusReqID": fields.get("OrdStatusReqID")})

    def status_of_many(self, fields: Fields) -> None:
        echo: Fields = {"MassStatusReqID": fields["MassStatusReqID"]}
        found: list[Ticket] = []
        try:
            wanted = {
                "contract": self._scope(fields, fields["MassStatusReqType"]),
                "side": order_terms.side_of(fields),
                "account": fields.get("Account"),
            }
        except RefusedError as error:
            echo["Text"] = _Refusal(self._visit, error).text
        else:
            found = [
                each
                for each in self._tickets.live(self._user.member)
                if all(wanted[key] in (None, getattr(each.order.terms, key)) for key in wanted)
            ]
        for place, each in enumerate(found or [None], 1):
            counts = {"TotNumReports": len(found), "LastRptRequested": place >= len(found)}
            self._tell_status(each, fields, {**echo, **counts})

    def _change(
        self, fields: Fields, answering: str, compose: Callable[[Ticket], commands.Command]
    ) -> None:
        ticket = self._find(fields.get("OrderID"), fields["OrigClOrdID"])

        def checked() -> commands.Command:
            if ticket is None or not ticket.is_live:
                raise RefusedError("unknown_order")
            terms = ticket.order.terms
            if self._visit.contract_if_named(fields) not in (None, terms.contract):
                raise RefusedError("fix_fixed_term", field="contract")
            if order_terms.side_of(fields) not in (None, terms.side):
                raise RefusedError("fix_fixed_term", field="side")
            return compose(ticket)

        if refusal := self._send(fields, ticket.order.id if ticket else 0, checked):
            reasons = {"unknown_order": "0" if ticket else "1", "fix_duplicate": "6"}
            self._account.send(
                "9",
                OrderID=ticket.order.id if ticket else reports.NO_ORDER,
                ClOrdID=fields["ClOrdID"],
                OrigClOrdID=fields["OrigClOrdID"],
                OrdStatus=reports.status_of(ticket) if ticket else "8",
                TransactTime=self._visit.ledger.state.now,
                CxlRejResponseTo=answering,
                CxlRejReason=reasons.get(refusal.reason, "99"),
                Text=refusal.text,
            )

    def _send(
        self, fields: Fields, order_id: int, compose: Callable[[], commands.Command]
    ) -> _Refusal | None:
        name, account = fields["ClOrdID"], self._account
        account.knows_mifid |= order_terms.uses_mifid(fields)
        if name in account.names and fields.get("PossResend"):
            self._tell_status(self._find(None, name), fields, {"ClOrdID": name})
            return None
        try:
            if valid_text("ref", name) in account.names:
                raise RefusedError("fix_duplicate", name=name)
            command = compose()
            former = fields.get("OrigClOrdID", "")
            self._office.asked = Asked(self._user.name, order_id, name, former)
            self._carry_out(command)
        except (RefusedError, UnconfirmedError) as error:
            return _Refusal(self._visit, error)
        finally:
            self._office.asked = None
        return None

    def _carry_out(self, command: commands.Command) -> None:
        if not (reply := self._visit.carry_out(command)).ok:
            raise UnconfirmedError(list(reply.problems))

    def _find(self, order_id: str | None, name: str) -> Ticket | None:
        """Only an OrderID names a colleague's order, since two systems may use one ClOrdID."""
        member = self._user.member
        if order_id and order_id.isascii() and order_id.isdigit() and len(order_id) < 18:
            return self._tickets.find(member, int(order_id))
        if name in self._account.names:
            return self._tickets.find(member, self._account.names[name])
        live = self._tickets.live(member)
        own = [
            each for each in live if (each.name, each.order.terms.user) == (name, self._user.name)
        ]
        return own[0] if len(own) == 1 else None

    def _scope(self, fields: Fields, kind: str) -> str | None:
        if kind not in (_ONE_CONTRACT, _ALL):
            raise not_offered(sentence("a request for anything but one contract or all"))
        return self._visit.contract(fields) if kind == _ONE_CONTRACT else None

    def _tell_status(self, ticket: Ticket | None, fields: Fields, echo: Fields) -> None:
        if ticket:
            told = {**reports.order_fields(ticket), "ExecID": self._office.new_id()}
        else:
            told = self._rejection(fields, str(RefusedError("unknown_order")))
            told["OrdRejReason"] = "5"
        mifid = ticket.order.terms.mifid if ticket else None
        self._office.report(self._account, {**told, **echo, "ExecType": "I"}, mifid)

    def _rejection(self, fields: Fields, text: str) -> Fields:
        given = ("ClOrdID", "Account", "SecurityID", "SecurityIDSource", "OrderQty", "Price")
        return {
            **{each: fields.get(each) for each in given},
            **dict.fromkeys(("LeavesQty", "CumQty", "AvgPx"), 0),
            "OrderID": reports.NO_ORDER,
            "ExecID": self._office.new_id(),
            "OrdStatus": "8",
            "Symbol": fields.get("Symbol", reports.NO_SYMBOL),
            "Side": fields.get("Side", "7"),
            "Text": text,
        }


def _replacement(fields: Fields, ticket: Ticket) -> commands.Command:
    order, confirm = ticket.order, fields.get("ConfirmWarnings", False)
    order_terms.check_unchanged(fields, order.terms)
    total, price = fields.get("OrderQty", ticket.total), fields.get("Price", euros(order.price))
    if total <= ticket.filled:
        raise RefusedError("fix_total", filled=ticket.filled)
    change = commands.ModifyOrder(
        order_id=order.id,
        price=None if price == euros(order.price) else price,
        quantity=None if total == ticket.total else total - ticket.filled,
        confirm=confirm,
    )
    withholds = order_terms.is_withheld(fields)
    if withholds == (order.state == "withheld"):
        return change
    if (change.price, change.quantity) != (None, None):
        raise RefusedError("fix_two_changes")
    if withholds:
        return commands.WithholdOrder(order_id=order.id)
    return commands.FirmOrder(order_id=order.id, confirm=confirm)
