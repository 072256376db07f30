"""Writes a file whole or not at all."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from threading import get_ident


def replace_file(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Raises an OSError that names `path`, and then an older file stays as it was."""
    draft = path.parent / f".{os.getpid()}-{get_ident()}.part"
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError, ValueError):
            draft.unlink()


def write_privately(path: Path, data: bytes) -> None:
    """Readable by its owner alone. Raises OSError."""
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, data, 0o600)
