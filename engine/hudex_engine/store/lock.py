"""Keeps other programs out of an open exchange's file.

SQLite's own POSIX lock belongs to the process, which loses it by closing the file anywhere, as when
the user picks it for an import. This one belongs to its own descriptor, and SQLite in any other
program respects it. Windows' locks are of that kind already.
"""

from __future__ import annotations

import errno
import os
import struct
import sys
from pathlib import Path
from typing import BinaryIO

# The bytes that SQLite locks.
_FIRST_BYTE, _BYTES = 2**30, 512
# Python names it only from 3.9.
_F_OFD_SETLK = 37


def hold(path: Path) -> BinaryIO | None:
    """Locked until closed. None where SQLite's own lock must do. Raises BlockingIOError."""
    if sys.platform == "win32" or not os.access(path, os.W_OK):
        return None
    file = path.open("r+b", buffering=0)
    try:
        _lock(file)
    except OSError as error:
        file.close()
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise BlockingIOError from error
        return None
    return file


def _lock(file: BinaryIO) -> None:
    if sys.platform != "win32":
        import fcntl

        if sys.platform == "linux":
            request = struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, _FIRST_BYTE, _BYTES, 0)
            fcntl.fcntl(file, _F_OFD_SETLK, request)
        else:
            # On macOS and the BSDs, the two kinds of lock exclude each other.
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
