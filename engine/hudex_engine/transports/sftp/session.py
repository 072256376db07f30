"""Answers one SFTP session's requests from its folders."""

from __future__ import annotations

import errno
import os
import posixpath
import stat
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, NoReturn, cast

import asyncssh
from asyncssh import SFTPAttrs, SFTPName

from hudex_engine.errors import HudexError
from hudex_engine.model.reporting import MOST_UPLOAD_MEGABYTES
from hudex_engine.reports.upload import TOO_LARGE
from hudex_engine.transports.sftp.folders import Folders, Path
from hudex_engine.transports.sftp.uploads import Stored

_VERSION, _MOST_OPEN, _LONGEST_NAME = 3, 32, 120
_WRITING = asyncssh.FXF_WRITE | asyncssh.FXF_APPEND | asyncssh.FXF_CREAT | asyncssh.FXF_TRUNC


class _Handle:
    def __init__(
        self, content: bytes | bytearray, modified: datetime, upload_as: Path = ()
    ) -> None:
        self.content, self.modified = content, modified
        self.upload_as, self.is_too_large = upload_as, False

    def seek(self, offset: int, whence: int) -> int:
        """asyncssh looks for holes with this, and there are none."""
        if offset >= len(self.content):
            raise OSError(errno.ENXIO, os.strerror(errno.ENXIO))
        return offset if whence == getattr(os, "SEEK_DATA", None) else len(self.content)


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise asyncssh.SFTPPermissionDenied(os.strerror(errno.EACCES))


def _ignore(*_: Any, **__: Any) -> None:
    """Clients set times and modes after an upload, and take a refusal as a failed one."""


class SftpChannel(asyncssh.SSHServerProcess):  # type: ignore[type-arg]
    """It runs SFTP and nothing else, and knows whether its client is still sending."""

    def __init__(self, folders: Folders) -> None:
        super().__init__(_refuse, lambda chan: _Requests(chan, folders, self), _VERSION, False)
        self.has_ended = False

    def shell_requested(self) -> bool:
        return False

    def exec_requested(self, command: str) -> bool:
        return False

    def subsystem_requested(self, subsystem: str) -> bool:
        return subsystem == "sftp"

    def eof_received(self) -> bool:
        self.has_ended = True
        return super().eof_received()

    def connection_lost(self, exc: Exception | None) -> None:
        self.has_ended = True
        super().connection_lost(exc)


class _Requests(asyncssh.SFTPServer):
    # Whatever the library would do on disk begins by mapping a path, so all of that is refused.
    map_path = reverse_map_path = open56 = symlink = link = readlink = fstatvfs = _refuse
    setstat = lsetstat = fsetstat = fsync = _ignore

    def __init__(self, channel: Any, folders: Folders, carrier: SftpChannel) -> None:
        super().__init__(channel)
        self._folders, self._carrier, self._open = folders, carrier, 0

    def realpath(self, path: bytes) -> bytes:
        return ("/" + "/".join(_parts(path))).encode()

    async def stat(self, path: bytes) -> SFTPAttrs:
        with _explained():
            if self._folders.subfolders(_parts(path)) is not None:
                return self._attributes(None)
            return self._attributes(await self._folders.describe(_parts(path)))

    lstat = stat

    def fstat(self, file_obj: object) -> SFTPAttrs:
        return self._attributes(cast(_Handle, file_obj))

    async def scandir(self, path: bytes) -> AsyncIterator[SFTPName[bytes]]:
        with _explained():
            files = await self._folders.listing(_parts(path))
            folders = dict.fromkeys(self._folders.subfolders(_parts(path)) or ())
        for name, file in {**folders, **files}.items():
            yield SFTPName(name.encode(), attrs=self._attributes(file))

    async def open(self, path: bytes, pflags: int, attrs: SFTPAttrs) -> _Handle:
        parts = _parts(path)
        with _explained():
            if self._open >= _MOST_OPEN:
                raise OSError(errno.EMFILE, os.strerror(errno.EMFILE))
            if not pflags & _WRITING:
                handle = _Handle(*await self._folders.file(parts))
            elif self._may_write(parts) and not pflags & asyncssh.FXF_APPEND:
                begun = b"" if pflags & asyncssh.FXF_TRUNC else self._folders.begun(parts)
                handle = _Handle(bytearray(begun), self._folders.now, parts)
            else:
                raise PermissionError
        self._open += 1
        return handle

    def read(self, file_obj: object, offset: int, size: int) -> bytes:
        return bytes(cast(_Handle, file_obj).content[offset : offset + size])

    def write(self, file_obj: object, offset: int, data: bytes) -> int:
        handle, end = cast(_Handle, file_obj), offset + len(data)
        content = handle.content
        if not isinstance(content, bytearray):
            _refuse()
        if end > MOST_UPLOAD_MEGABYTES * 2**20:
            handle.is_too_large = True
            raise asyncssh.SFTPFailure(TOO_LARGE)
        content.extend(bytes(max(end - len(content), 0)))
        content[offset:end] = data
        return len(data)

    async def close(self, file_obj: object) -> None:
        handle = cast(_Handle, file_obj)
        self._open -= 1
        # The library also closes what a vanished client left open: half a file is no report.
        if handle.upload_as and not self._carrier.has_ended:
            with _explained():
                content = None if handle.is_too_large else bytes(handle.content)
                await self._folders.upload(handle.upload_as, content)

    async def rename(self, oldpath: bytes, newpath: bytes) -> None:
        with _explained():
            if not self._may_write(_parts(newpath)):
                raise PermissionError
            await self._folders.rename(_parts(oldpath), _parts(newpath))

    posix_rename = rename

    def remove(self, path: bytes) -> None:
        with _explained():
            self._folders.remove(_parts(path))

    def _may_write(self, path: Path) -> bool:
        is_taken = self._folders.takes(path)
        return is_taken and path[-1].isprintable() and len(path[-1]) <= _LONGEST_NAME

    def _attributes(self, file: Stored | _Handle | None) -> SFTPAttrs:
        """None stands for a folder."""
        kind, mode = asyncssh.FILEXFER_TYPE_REGULAR, stat.S_IFREG | 0o644
        if file is None:
            kind, mode = asyncssh.FILEXFER_TYPE_DIRECTORY, stat.S_IFDIR | 0o755
        size, at = (len(file.content), file.modified) if file else (0, self._folders.now)
        seconds = int(at.timestamp())
        return SFTPAttrs(type=kind, size=size, permissions=mode, atime=seconds, mtime=seconds)


def _parts(path: bytes) -> Path:
    whole = posixpath.normpath("/" + path.decode(errors="replace"))
    return tuple(filter(None, whole.split("/")))


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise asyncssh.SFTPNoSuchFile(os.strerror(errno.ENOENT)) from None
    except PermissionError:
        _refuse()
    except HudexError as error:
        raise asyncssh.SFTPFailure(str(error)) from None
