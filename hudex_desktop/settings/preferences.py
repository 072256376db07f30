"""What the user has chosen, as it is stored."""

from __future__ import annotations

from datetime import datetime
from decimal import Decimal
from typing import Dict, List, Literal, Optional, Tuple

import msgspec

FIRST_EXCHANGE = "Training"


class OwnSheet(msgspec.Struct):
    name: str
    # Contracts' names, and the keys of products whose contracts roll on by themselves.
    contracts: List[str]
    columns: List[str]


class Alert(msgspec.Struct):
    contract: str
    watch: Literal["last", "bid", "ask"]
    above: bool
    price: Decimal
    met_at: Optional[datetime] = None


class Profile(msgspec.Struct):
    """A way into someone's session. Times are in seconds."""

    account: str = ""
    server: str = ""
    port: int = 11997
    keep_alive: int = 120
    reconnect_interval: int = 30

    @property
    def address(self) -> str:
        return f"{self.server.lower()}:{self.port}"

    @property
    def title(self) -> str:
        return f"{self.account}@{self.address}"


class Preferences(msgspec.Struct):
    """The format of preferences.json. Add fields with defaults; rename none."""

    exchange: str = FIRST_EXCHANGE
    trader: str = "alfa1"
    # Empty: the computer's own.
    language: str = ""
    theme: str = "dark"
    colour_blind: bool = False
    notifications: bool = True
    sound: bool = False
    quantity: int = 1
    account: str = ""
    validity: Literal["day", "gtc", "gtd", "session"] = "day"
    cancel_on_disconnect: bool = False
    sheets: List[OwnSheet] = []
    alerts: List[Alert] = []
    layout: bytes = b""
    # The last one used comes first.
    profiles: List[Profile] = []
    # The certificate of each server that was trusted, by its address.
    fingerprints: Dict[str, str] = {}
    # Whether the desktop was last in someone's session, which is then that of the first profile.
    joined: bool = False
    one_click_limit: int = 5
    # The user's own spreads, each as two contracts' names.
    spreads: List[Tuple[str, str]] = []
    # Of the plant behind a spread of power against gas, in percent.
    efficiency: Decimal = Decimal(50)
    # The keys of the scenes in the presenter's own selection.
    demo_scenes: List[str] = []

    @property
    def last_account(self) -> str:
        """The one that last joined a session from here."""
        return self.profiles[0].account if self.profiles else ""
