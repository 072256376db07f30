"""One commit as it is stored: a numbered group of events, and the clock after them."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import msgspec

from hudex_engine.core.event import Event
from hudex_engine.core.ledger import stored_events

EVENTS: msgspec.json.Decoder[list[Event]] = msgspec.json.Decoder(stored_events())


class Record(NamedTuple):
    number: int
    until: bytes
    packed: bytes

    def text(self) -> bytes:
        """zlib's checksum catches damage inside a row, which SQLite does not look for."""
        return zlib.decompress(self.packed)

    def events(self) -> list[Event]:
        return EVENTS.decode(self.text())


def pack(events: Sequence[Event]) -> bytes:
    """For a few events, setting up zlib's full tables would be nine tenths of the work."""
    text = msgspec.json.encode(events)
    bits = min(max(len(text).bit_length(), 10), zlib.MAX_WBITS)
    packer = zlib.compressobj(wbits=bits, memLevel=bits - 7)
    return packer.compress(text) + packer.flush()


def sortable(instant: datetime) -> str:
    return instant.isoformat(timespec="microseconds")
