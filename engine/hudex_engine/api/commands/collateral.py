"""The operator's commands on behalf of the clearing houses."""

from __future__ import annotations

from decimal import Decimal
from typing import Dict, Optional, Tuple

from hudex_engine.api.commands.base import Request


class Deposit(Request, frozen=True, kw_only=True):
    """Operator: pay EUR into a member's collateral, or with a minus take out what is free.

    The first deposit opens its account, and from then on it can get a margin call.
    """

    member: str
    amount: Decimal


class SetMargin(Request, frozen=True, kw_only=True):
    """Operator: fix contracts' margin parameters in EUR/MWh, and pairs' credits from 0 to 1.

    None goes back to the computed figure.
    """

    parameters: Dict[str, Optional[Decimal]] = {}
    credits: Tuple[Tuple[str, str, Optional[Decimal]], ...] = ()


class ArrangeClearing(Request, frozen=True, kw_only=True):
    """Operator: name the clearing member of a member's power trades. With none, it is one itself.

    A clearing member that is `excluded` is suspended from power, with all that it clears for.
    """

    member: str
    clearing_member: Optional[str] = None
    excluded: bool = False


class CloseOut(Request, frozen=True, kw_only=True):
    """Operator: close a failed or terminated member's positions through the technical account."""

    member: str
