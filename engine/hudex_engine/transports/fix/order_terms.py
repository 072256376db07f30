"""Turns the fields of a FIX order into those of our command. Each function raises RefusedError."""

from __future__ import annotations

from typing import Any

from hudex_engine.api.problems import RefusedError
from hudex_engine.model.identifiers import is_lei
from hudex_engine.model.orders import Terms
from hudex_engine.model.times import LAST_YEAR, ONE_DAY, at_local
from hudex_engine.model.vocabulary import Side
from hudex_engine.transports.fix import reports
from hudex_engine.transports.fix.dictionary import BY_NAME
from hudex_engine.transports.fix.messages import Fields, tag_name
from hudex_engine.transports.fix.visit import not_offered

_SIDES: dict[str, Side] = {"1": "buy", "2": "sell"}
_VALIDITIES = {"0": "day", "1": "gtc", "3": "day", "6": "gtd"}
_ROLES = {
    reports.CLIENT: "client_id",
    reports.DECISION_MAKER: "decision_maker",
    reports.EXECUTION_MAKER: "execution_maker",
}


def side_of(fields: Fields) -> Side | None:
    _require(fields, "Side", *_SIDES)
    return _SIDES.get(fields.get("Side", ""))


def is_withheld(fields: Fields) -> bool:
    _require(fields, "ExecInst", "S")
    return "ExecInst" in fields


def fixed_terms(fields: Fields) -> dict[str, Any]:
    """Those of SubmitOrder's fields that are given and that no later change can alter."""
    _require(fields, "OrdType", "2")
    _require(fields, "Currency", "EUR")
    _require(fields, "TimeInForce", *_VALIDITIES)
    terms: dict[str, Any] = {
        "side": side_of(fields),
        "account": fields.get("Account"),
        "visible": fields.get("MaxFloor"),
        "type": "iceberg" if "MaxFloor" in fields else None,
        "validity": _VALIDITIES.get(fields.get("TimeInForce", "")),
        "until": fields.get("ExpireTime"),
        **_mifid(fields),
    }
    if fields.get("TimeInForce") == "3":
        terms["type"] = "fill_and_kill"
    if (day := fields.get("ExpireDate")) and not terms["until"] and 1 < day.year <= LAST_YEAR:
        terms["until"] = at_local(day + ONE_DAY)
    for session in fields.get("NoTradingSessions", ()):
        _require(session, "TradingSessionID", reports.SESSION)
        _require(fields, "TimeInForce", "0")
        terms["validity"] = "session"
    return {name: value for name, value in terms.items() if value is not None}


def check_unchanged(fields: Fields, terms: Terms) -> None:
    for name, value in fixed_terms(fields).items():
        present = getattr(terms if hasattr(terms, name) else terms.mifid, name)
        # A report gives the order's real end, which the contract's expiry may have brought forward.
        if value != present and (name, value) not in (("until", terms.expires_at), _day_for(terms)):
            raise RefusedError("fix_fixed_term", field=name)


def uses_mifid(fields: Fields) -> bool:
    """Whether the sender must have our dictionary, and so can read these fields too."""
    return bool(fields.get("NoOrderAttributes")) or any(
        "PartyRoleQualifier" in each
        or each.get("PartyRole") == reports.DECISION_MAKER
        or each.get("PartyIDSource") in ("N", "P")
        for each in fields.get("NoPartyIDs", ())
    )


def _day_for(terms: Terms) -> tuple[str, str] | None:
    return ("validity", "day") if terms.validity == "session" else None


def _mifid(fields: Fields) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for each in fields.get("NoPartyIDs", ()):
        role, code = each.get("PartyRole"), each["PartyID"]
        if role not in _ROLES:
            continue
        is_algo = role != reports.CLIENT and each.get("PartyRoleQualifier") == reports.ALGORITHM
        if found.setdefault("algo_id" if is_algo else _ROLES[role], code) != code:
            raise RefusedError("fix_two_parties", role=role)
        if each.get("PartyIDSource") == "N" and not is_lei(code):
            raise RefusedError("fix_no_lei", value=code)
    if "algo_id" in found:
        # It replaces both makers.
        found = {name: code for name, code in found.items() if not name.endswith("maker")}
    for each in fields.get("NoOrderAttributes", ()):
        is_on = each.get("OrderAttributeValue", "Y") == "Y"
        if each["OrderAttributeType"] == reports.HEDGING:
            found["purpose"] = "hedging" if is_on else "speculative"
        else:
            found["liquidity_provision"] = is_on
    return found


def _require(fields: Fields, name: str, *offered: str) -> None:
    if name in fields and fields[name] not in offered:
        raise not_offered(f"{tag_name(BY_NAME[name].tag)} = {fields[name]}")
