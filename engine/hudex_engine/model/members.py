"""Members, their users, and the limits that a member sets for its own traders."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Optional, Tuple

from msgspec import Struct

from hudex_engine.model.identifiers import concat_code
from hudex_engine.model.vocabulary import SEGMENTS, FrontEnd, Purpose, Role, Segment

NAME_PATTERN = r"\w[\w.-]{0,23}"


class Person(Struct, frozen=True, forbid_unknown_fields=True):
    """What a missing short code is made from."""

    first_names: str
    surname: str
    nationality: str
    born: date


class Agreement(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """What a market maker must quote. A product's key stands for its front contract."""

    contracts: Tuple[str, ...]
    least_quantity: int
    widest_spread: Decimal
    starts: str = "09:00"
    ends: str = "16:00"


class Member(Struct, frozen=True, forbid_unknown_fields=True):
    """A member firm."""

    name: str
    # The segments to which it is admitted.
    segments: Tuple[Segment, ...] = SEGMENTS
    market_maker: bool = False
    # With no accounts registered, an order may name any.
    accounts: Tuple[str, ...] = ()
    algo_ids: Tuple[str, ...] = ()
    non_executing_broker: str = ""
    # Only a member of HUPX's day-ahead market may ask for physical delivery of power.
    hupx_member: bool = False
    agreement: Optional[Agreement] = None
    simulated: bool = False

    @property
    def default_account(self) -> str:
        return self.accounts[0] if self.accounts else self.name


class User(Struct, frozen=True, forbid_unknown_fields=True):
    """A trader with their MiFID II defaults, a back office, a data vendor, or an operator."""

    name: str
    member: str = ""
    role: Role = "trader"
    front_end: FrontEnd = "joule"
    purpose: Purpose = "speculative"
    short_code: str = ""
    person: Optional[Person] = None
    decision_maker: str = ""
    registered: bool = True

    @property
    def code(self) -> str:
        """The short code that the member gave, or else the one made from the person's data."""
        person = self.person
        if self.short_code or person is None:
            return self.short_code
        return concat_code(person.nationality, person.born, person.first_names, person.surname)


# Anyone may log in under this name, without a password.
PUBLIC = User("public", role="public")


class Roster(Struct, frozen=True, forbid_unknown_fields=True):
    members: Tuple[Member, ...]
    users: Tuple[User, ...]


class TraderLimits(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A member's own limits for one trader. None means no limit."""

    contracts: Optional[Tuple[str, ...]] = None
    max_quantity: Optional[int] = None
    max_value: Optional[Decimal] = None
    min_price: Optional[Decimal] = None
    max_price: Optional[Decimal] = None
    max_net_position: Optional[int] = None
    max_messages_per_second: Optional[int] = None
    max_repeated_orders: Optional[int] = None


class MemberLimit(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A member's own limit on the orders of a trader, a client or a product, or on all of them."""

    trader: Optional[str] = None
    # Empty for the member's own account.
    client: Optional[str] = None
    product: Optional[str] = None
    order_collar_percent: Optional[Decimal] = None
    order_volume: Optional[int] = None
    order_value: Optional[Decimal] = None
    period_minutes: int = 60
    period_move_percent: Optional[Decimal] = None
    period_volume: Optional[int] = None
    period_value: Optional[Decimal] = None
    exposure: Optional[int] = None

    @property
    def scope(self) -> tuple[str | None, str | None, str | None]:
        return self.trader, self.client, self.product

    def covers(self, trader: str, client: str, product: str) -> bool:
        return (
            self.trader in (None, trader)
            and self.client in (None, client)
            and self.product in (None, product)
        )


class MakerScheme(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """How a market maker's agreement is judged each day, and what keeping or failing it brings."""

    on_request: bool = False
    least_presence_percent: int = 80
    least_traded: int = 0
    discount_percent: int = 0
    penalty: Decimal = Decimal(0)
