"""`--fix-log`: every FIX message in a text file, with its fields' names."""

from __future__ import annotations

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from hudex_desktop.client import BadFileError
from hudex_engine.files import spare_exchange
from hudex_engine.transports.fix.log import LogEntry, MessageLog

_MOST_BYTES = 20 * 2**20


def fix_log(path: Path | None) -> MessageLog:
    """Raises BadFileError."""
    log = MessageLog()
    if path:
        try:
            spare_exchange(path)
            file = RotatingFileHandler(path, maxBytes=_MOST_BYTES, backupCount=1, encoding="utf-8")
        except OSError as error:
            raise BadFileError(f"Cannot write {path}: {error.strerror}.") from None

        def write(entry: LogEntry) -> None:
            file.handle(logging.makeLogRecord({"msg": entry.line}))

        log.listeners.append(write)
    return log
