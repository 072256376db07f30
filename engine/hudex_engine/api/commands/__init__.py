"""Everything that a user can ask of the exchange. These classes are public."""

# ruff: noqa: F403
from typing import TYPE_CHECKING, Union

from hudex_engine.api.commands.base import Request
from hudex_engine.api.commands.classwork import *
from hudex_engine.api.commands.clearing import *
from hudex_engine.api.commands.collateral import *
from hudex_engine.api.commands.conformance import *
from hudex_engine.api.commands.course import *
from hudex_engine.api.commands.hedging import *
from hudex_engine.api.commands.hosting import *
from hudex_engine.api.commands.limits import *
from hudex_engine.api.commands.market import *
from hudex_engine.api.commands.market_making import *
from hudex_engine.api.commands.membership import *
from hudex_engine.api.commands.orders import *
from hudex_engine.api.commands.procedures import *
from hudex_engine.api.commands.queries import *
from hudex_engine.api.commands.regulatory import *
from hudex_engine.api.commands.settlement import *
from hudex_engine.api.commands.trades import *

if TYPE_CHECKING:
    Command = Request
else:
    # The decoder and the schema need each command by name, and no list can then miss one.
    Command = Union[tuple(Request.__subclasses__())]
