"""The file that tells a desktop where a session is. It holds no account and no password."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from hudex_desktop.i18n import translate
from hudex_engine.errors import BadFileError
from hudex_engine.files import replace_file
from hudex_engine.imports.text import read_text
from hudex_engine.resources import parse_toml
from hudex_engine.wording import sentence

SUFFIX = ".hudexjoin"
_FORMAT = 1
_MOST_ADDRESSES = 8
_HOST = re.compile(r"[\w.:%-]{1,253}")


class Invitation(NamedTuple):
    server: str
    port: int
    # Empty for a certificate that computers trust without it.
    fingerprint: str
    # Tried in turn by a computer that does not find the server by its name.
    addresses: tuple[str, ...] = ()

    @property
    def is_for_this_computer_only(self) -> bool:
        return self.server.lower() in ("localhost", "::1") or self.server.startswith("127.")


def in_lines(fingerprint: str, gap: str = "\n") -> str:
    """In two halves, since no dialog or slip is wide enough for the whole."""
    middle = len(fingerprint) // 2
    return fingerprint[:middle] + gap + fingerprint[middle + 1 :]


def is_join_file(path: Path) -> bool:
    """Notepad and some mail programs add .txt to the name."""
    return path.name.lower().endswith((SUFFIX, SUFFIX + ".txt"))


def write_join_file(path: Path, invitation: Invitation) -> None:
    """Raises OSError."""
    facts = {"format": _FORMAT, **invitation._asdict()}
    facts["addresses"] = invitation.addresses[:_MOST_ADDRESSES]
    lines = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in facts.items())
    how = sentence(
        "HUDEX Desktop: drop this file on the window, or open it under File > Join a session."
    )
    replace_file(path, "\r\n".join([f"# {translate(how)}", *lines, ""]).encode())


def read_join_file(path: Path) -> Invitation:
    """Raises BadFileError. Keys that it does not know are left for later releases."""
    text = read_text(path, 1)
    try:
        return _invitation(parse_toml(text))
    except (ValueError, RecursionError) as error:
        raise BadFileError(
            sentence(
                "{name} cannot be used as a join file: {cause}. Ask the host for a new one.",
                name=path.name,
                cause=error,
            )
        ) from None


def _invitation(facts: dict[str, Any]) -> Invitation:
    if facts.get("format", _FORMAT) != _FORMAT:
        raise ValueError(sentence("it is in a format that this version does not read"))
    server, port, addresses = facts.get("server"), facts.get("port"), facts.get("addresses", [])
    if not _is_host(server):
        raise ValueError(sentence('"server" must be the name or address of a computer'))
    if type(port) is not int or not 0 < port < 2**16:
        raise ValueError(sentence('"port" must be a whole number from 1 to 65535'))
    digits = re.sub(r"[\s:]", "", str(facts.get("fingerprint")))
    if not re.fullmatch("([0-9A-Fa-f]{64})?", digits):
        raise ValueError(sentence('"fingerprint" must have 32 pairs of hexadecimal digits'))
    is_list = isinstance(addresses, list) and len(addresses) <= _MOST_ADDRESSES
    if not (is_list and all(map(_is_host, addresses))):
        raise ValueError(
            sentence('"addresses" must list at most {most} addresses', most=_MOST_ADDRESSES)
        )
    fingerprint = bytes.fromhex(digits).hex(":").upper()
    return Invitation(str(server).strip(), port, fingerprint, tuple(map(str.strip, addresses)))


def _is_host(value: object) -> bool:
    return isinstance(value, str) and bool(_HOST.fullmatch(value.strip()))
