"""The note beside an exchange that is being served. Only a crash leaves it behind."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Optional

import msgspec

from hudex_engine.files import write_privately

_SUFFIX = ".running"


class Running(msgspec.Struct):
    """Lets whoever may read the exchange's folder manage it, or host it again as it was."""

    address: str
    port: int
    fingerprint: str
    key: str
    # The rest is how it was started. The first release's notes lack it.
    listens_on: str = ""
    certificate: str = ""
    certificate_key: str = ""
    fix_port: Optional[int] = None
    fix_plain: bool = False
    sftp_port: Optional[int] = None


def read_note(journal: Path) -> Running | None:
    try:
        return msgspec.json.decode(journal.with_suffix(_SUFFIX).read_bytes(), type=Running)
    except (OSError, ValueError, msgspec.DecodeError):
        return None


def write_note(journal: Path, note: Running) -> None:
    with suppress(OSError):
        write_privately(journal.with_suffix(_SUFFIX), msgspec.json.encode(note))


def remove_note(journal: Path) -> None:
    with suppress(OSError):
        journal.with_suffix(_SUFFIX).unlink()
