"""FIX as bytes: cutting a stream into frames, a frame into fields, and back."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime, timezone
from typing import List, Tuple

from hudex_engine.wording import sentence

VERSION = "FIX.4.4"
MOST_BYTES = 16 * 2**10
SOH = b"\x01"

Pairs = List[Tuple[int, str]]

_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[^\x01]{0,12}\x019=([0-9]{1,18})\x01")
_LONGEST_HEAD = 40
_TAIL = re.compile(rb"\x0110=[^\x01]{0,8}\x01")
_TAG = re.compile(rb"(-?[0-9]{1,9})=")
# The fields that can hold any byte, by the tag that gives their length.
_DATA_AFTER = {90: 91, 93: 89, 95: 96, 212: 213, 354: 355}
_TIMESTAMP = re.compile(r"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):(\d\d)(?:\.(\d{1,12}))?", re.ASCII)


class GarbledError(ValueError):
    """The standard has such a message ignored, so that the gap brings it again."""


class TooLongError(ValueError):
    def __init__(self) -> None:
        super().__init__(sentence("a message may have at most {most} bytes", most=MOST_BYTES))


class Framer:
    """Whatever lies between frames comes out as a piece of its own, which `parse` refuses."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[bytes]:
        """Raises TooLongError."""
        self._buffer += data
        while size := self._next_size():
            piece = bytes(self._buffer[:size])
            del self._buffer[:size]
            yield piece

    def _next_size(self) -> int:
        buffer = self._buffer
        if head := _HEAD.match(buffer):
            length = int(head[1])
            tail = _TAIL.search(buffer, head.end() + min(length, MOST_BYTES) - 1)
            if max(length, tail.end() if tail else len(buffer)) > MOST_BYTES:
                raise TooLongError
            return tail.end() if tail else 0
        may_begin = _START.startswith(buffer[: len(_START)])
        if may_begin and len(buffer) < _LONGEST_HEAD and buffer.count(SOH) < 2:
            return 0
        if (start := buffer.find(_START, 1)) > 0:
            return start
        # The stream may have broken off inside the next frame's first bytes.
        kept = next(n for n in range(len(_START) - 1, -1, -1) if buffer.endswith(_START[:n]))
        return len(buffer) - kept


def parse(frame: bytes) -> Pairs:
    """Raises GarbledError."""
    head = _HEAD.match(frame)
    if not head or not frame.startswith(b"35=", head.end()):
        raise GarbledError(sentence("a message must begin with the tags 8, 9 and 35"))
    end = frame.rfind(b"\x0110=") + 1
    if int(head[1]) != end - head.end():
        raise GarbledError(sentence("its BodyLength (9) is wrong"))
    if frame[end:] != (right := _checksum(frame[:end])):
        raise GarbledError(sentence("its CheckSum (10) should be {sum}", sum=right[3:6].decode()))
    return list(fields_of(frame))


def fields_of(frame: bytes) -> Iterator[tuple[int, str]]:
    """Raises GarbledError on coming to what is no field."""
    at, data_tag, length = 0, 0, 0
    while at < len(frame):
        found = _TAG.match(frame, at)
        tag, start = (int(found[1]), found.end()) if found else (0, at)
        end = frame.find(SOH, start + length if tag == data_tag else start)
        if not found or end < 0:
            raise GarbledError(sentence("each field must be a number, = and a value"))
        value, at = frame[start:end], end + 1
        is_length = tag in _DATA_AFTER and value.isdigit() and len(value) < 9
        data_tag, length = (_DATA_AFTER[tag], int(value)) if is_length else (0, 0)
        yield tag, value.decode("utf-8", "replace")


def frame(content: bytes) -> bytes:
    """`content` runs from the message's type to its last field."""
    start = b"8=%b\x019=%d\x01%b" % (VERSION.encode(), len(content), content)
    return start + _checksum(start)


def _checksum(start: bytes) -> bytes:
    return b"10=%03d\x01" % (sum(start) % 256)


def timestamp(instant: datetime) -> str:
    at = instant.astimezone(timezone.utc)
    day = at.year * 10_000 + at.month * 100 + at.day
    return f"{day}-{at.hour:02}:{at.minute:02}:{at.second:02}.{at.microsecond // 1000:03}"


def read_timestamp(text: str) -> datetime:
    """Raises ValueError."""
    found = _TIMESTAMP.fullmatch(text)
    if not found:
        raise ValueError(text)
    year, month, day, hour, minute, second = map(int, found.groups()[:6])
    micro = int((found[7] or "").ljust(6, "0")[:6])
    # 60 is a leap second.
    return datetime(year, month, day, hour, minute, second - (second == 60), micro, timezone.utc)
