"""The cases, in the order in which they run. resources/conformance/cases.toml has their titles."""

from __future__ import annotations

from hudex_desktop.conformance.cases import (
    access,
    back_office,
    fields,
    fix_session,
    orders,
    quoting,
    recovery,
    safeguards,
    stress,
)
from hudex_desktop.conformance.cases.case import Case

__all__ = ("CASES", "Case")

CASES = {
    each.key: each
    for module in (
        access,
        orders,
        fields,
        safeguards,
        recovery,
        stress,
        quoting,
        fix_session,
        back_office,
    )
    for each in vars(module).values()
    if isinstance(each, Case)
}
