"""The messages on the wire, and the limits on them. docs/protocol.md is their manual."""

from __future__ import annotations

import hashlib
import logging
import re
from typing import Any, Literal, Optional, Tuple, Union

import msgspec
from msgspec import Meta, Struct
from typing_extensions import Annotated

from hudex_engine.api.commands import AmendPositionReport, Command, UploadPositionReport
from hudex_engine.api.replies import Reply
from hudex_engine.api.views import Update
from hudex_engine.wording import Wording, sentence

VERSION = 1
DEFAULT_PORT = 11997
KEEP_ALIVE_SECONDS = 120
HEARTBEAT_SECONDS = 2
MOST_BYTES, MOST_OPERATOR_BYTES = 16 * 2**10, 2 * 2**20
MOST_NESTING = 12
ADDITIONS = "additions"

# The library would write every message, passwords too, into a log that is set to DEBUG.
QUIET_LOG = logging.getLogger("hudex.websockets")
QUIET_LOG.setLevel(logging.CRITICAL)

Name = Annotated[str, Meta(max_length=200)]
# JavaScript's numbers are exact up to here.
Number = Annotated[int, Meta(ge=1, le=2**53)]


class _Sent(Struct, frozen=True, tag=True, tag_field="type", forbid_unknown_fields=True):
    pass


class Login(_Sent, frozen=True, kw_only=True, omit_defaults=True):
    """The first message. The same `series` after a lost connection resumes at once.

    A client that `understands` "additions" skips the fields, values and updates that it does not
    know. Any other is sent only what the first release had.
    """

    version: int
    user: Name
    password: Name = ""
    series: Name = ""
    cancel_on_disconnect: bool = False
    keep_alive: Annotated[int, Meta(ge=1, le=3600)] = KEEP_ALIVE_SECONDS
    understands: Annotated[Tuple[Name, ...], Meta(max_length=20)] = ()

    def __repr__(self) -> str:
        return f"Login(user={self.user!r})"


class Send(_Sent, frozen=True, kw_only=True):
    """A command. Within a series, one `id` takes effect at most once."""

    id: Number
    request: Command


class Resync(_Sent, frozen=True):
    """Asks for the whole snapshot again, after a gap in the numbers."""


class Logout(_Sent, frozen=True):
    """The server closes the connection once the logout is stored."""


class _Received(Struct, frozen=True, tag=True, tag_field="type"):
    pass


class Updates(_Received, frozen=True, kw_only=True):
    """Numbered from 1 on each connection. With no updates, it is a heartbeat.

    With `more`, the next message goes on with the same snapshot or the same changes.
    """

    number: int
    updates: Tuple[Update, ...]
    more: bool = False


class Answer(_Received, frozen=True, kw_only=True):
    """The reply to a Send. Its effects are stored, and came in the Updates before it."""

    id: int
    reply: Reply


Ending = Literal["bad_message", "version", "login", "busy", "ended", "stopped"]


class Goodbye(_Received, frozen=True, kw_only=True):
    """Why the server closes the connection. After "busy" or "stopped", try again."""

    code: Ending
    message: str
    wording: Optional[Wording] = None


ToServer = Union[Login, Send, Resync, Logout]
ToClient = Union[Updates, Answer, Goodbye]

_TO_SERVER: msgspec.json.Decoder[ToServer] = msgspec.json.Decoder(ToServer)
_UPLOADS = (AmendPositionReport, UploadPositionReport)
_STRINGS = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[^][{}"]+', re.DOTALL)


class BadMessageError(ValueError):
    """With an `id`, only that request is wrong, and the connection can go on."""

    def __init__(self, cause: str, id: int = 0) -> None:
        super().__init__(cause)
        self.id = id


class _Envelope(Struct):
    type: str = ""
    id: int = 0
    version: int = VERSION


class VersionError(BadMessageError):
    pass


def read(message: str | bytes, most_bytes: int, *, may_upload: bool = False) -> ToServer:
    """Raises BadMessageError. A position report may be as long as the socket allows."""
    if not isinstance(message, str):
        raise BadMessageError(sentence("messages must be text frames"))
    is_long = len(message) * 4 > most_bytes and len(message.encode()) > most_bytes
    if is_long and not (may_upload and any(each.__name__ in message for each in _UPLOADS)):
        raise _too_long(most_bytes)
    if message.count("{") + message.count("[") > MOST_NESTING and _too_deep(message):
        raise BadMessageError(
            sentence("a message may be nested at most {most} deep", most=MOST_NESTING)
        )
    try:
        found = _TO_SERVER.decode(message)
    except (msgspec.DecodeError, ArithmeticError) as error:
        envelope = _envelope(message)
        _check_version(envelope.version)
        number = envelope.id if envelope.type == "Send" and 0 < envelope.id <= 2**53 else 0
        raise BadMessageError(str(error)[:200], number) from None
    if is_long and not (isinstance(found, Send) and isinstance(found.request, _UPLOADS)):
        raise _too_long(most_bytes)
    if isinstance(found, Login):
        _check_version(found.version)
    return found


def _too_long(most_bytes: int) -> BadMessageError:
    return BadMessageError(sentence("a message may have at most {most} bytes", most=most_bytes))


def _envelope(message: str) -> _Envelope:
    try:
        return msgspec.json.decode(message, type=_Envelope)
    except msgspec.DecodeError:
        return _Envelope()


def _check_version(version: int) -> None:
    if version != VERSION:
        raise VersionError(
            sentence("this server speaks version {version} of the protocol", version=VERSION)
        )


def _too_deep(message: str) -> bool:
    depth = 0
    for bracket in _STRINGS.sub("", message):
        depth += 1 if bracket in "[{" else -1
        if depth > MOST_NESTING:
            return True
    return False


def json_schema() -> dict[str, Any]:
    ends, parts = msgspec.json.schema_components((ToServer, ToClient))
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"HUDEX Desktop protocol, version {VERSION}",
        "anyOf": [{"$ref": "#/$defs/ToServer"}, {"$ref": "#/$defs/ToClient"}],
        "$defs": {"ToServer": ends[0], "ToClient": ends[1], **parts},
    }


def fingerprint_of(certificate: bytes) -> str:
    """SHA-256 of the DER form, written as browsers and OpenSSL show it."""
    return hashlib.sha256(certificate).digest().hex(":").upper()
