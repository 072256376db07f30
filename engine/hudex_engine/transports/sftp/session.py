"""Answers one SFTP session's requests from its folders."""

from __future__ import annotations

import errno
import os
import posixpath
import stat
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, cast

import asyncssh
from asyncssh import SFTPAttrs, SFTPName

from hudex_engine.errors import HudexError
from hudex_engine.model.reporting import MOST_UPLOAD_MEGABYTES
from hudex_engine.reports.upload import TOO_LARGE
from hudex_engine.transports.sftp.folders import Folders, Path

_MOST_OPEN, _LONGEST_NAME = 32, 120
_WRITING = asyncssh.FXF_WRITE | asyncssh.FXF_APPEND | asyncssh.FXF_CREAT | asyncssh.FXF_TRUNC


class _Handle:
    def __init__(self, content: bytes | bytearray, upload_as: str = "") -> None:
        self.content, self.upload_as, self.is_too_large = content, upload_as, False

    def seek(self, offset: int, whence: int) -> int:
        """asyncssh looks for holes with this, and there are none."""
        if offset >= len(self.content):
            raise OSError(errno.ENXIO, os.strerror(errno.ENXIO))
        return offset if whence == getattr(os, "SEEK_DATA", None) else len(self.content)


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise asyncssh.SFTPPermissionDenied(os.strerror(errno.EACCES))


def _ignore(*_: Any, **__: Any) -> None:
    """Clients set times and modes after an upload, and take a refusal as a failed one."""


class SftpSession(asyncssh.SFTPServer):
    # Whatever the library would do on disk begins by mapping a path, so all of that is refused.
    map_path = reverse_map_path = open56 = symlink = link = readlink = fstatvfs = _refuse
    setstat = lsetstat = fsetstat = fsync = _ignore

    def __init__(self, channel: asyncssh.SSHServerChannel[bytes], folders: Folders) -> None:
        super().__init__(channel)
        self._folders, self._open = folders, 0

    def realpath(self, path: bytes) -> bytes:
        return ("/" + "/".join(_parts(path))).encode()

    async def stat(self, path: bytes) -> SFTPAttrs:
        with _explained():
            if self._folders.subfolders(_parts(path)) is not None:
                return self._attributes(None)
            return self._attributes(len(await self._folders.content(_parts(path))))

    lstat = stat

    def fstat(self, file_obj: object) -> SFTPAttrs:
        return self._attributes(len(cast(_Handle, file_obj).content))

    async def scandir(self, path: bytes) -> AsyncIterator[SFTPName]:
        with _explained():
            sizes = await self._folders.listing(_parts(path))
            folders = dict.fromkeys(self._folders.subfolders(_parts(path)) or ())
        for name, size in {**folders, **sizes}.items():
            yield SFTPName(name.encode(), attrs=self._attributes(size))

    async def open(self, path: bytes, pflags: int, attrs: SFTPAttrs) -> _Handle:
        parts = _parts(path)
        with _explained():
            if self._open >= _MOST_OPEN:
                raise OSError(errno.EMFILE, os.strerror(errno.EMFILE))
            if not pflags & _WRITING:
                handle = _Handle(await self._folders.content(parts))
            elif self._may_write(parts) and not pflags & asyncssh.FXF_APPEND:
                handle = _Handle(bytearray(), parts[-1])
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
        channel: Any = self.channel
        if handle.upload_as and not channel.is_closing() and channel._recv_state == "open":
            with _explained():
                content = None if handle.is_too_large else bytes(handle.content)
                await self._folders.upload(handle.upload_as, content)

    def rename(self, oldpath: bytes, newpath: bytes) -> None:
        with _explained():
            if not self._may_write(_parts(newpath)):
                raise PermissionError
            self._folders.rename(_parts(oldpath), _parts(newpath))

    posix_rename = rename

    def remove(self, path: bytes) -> None:
        with _explained():
            self._folders.remove(_parts(path))

    def _may_write(self, path: Path) -> bool:
        is_taken = self._folders.takes(path)
        return is_taken and path[-1].isprintable() and len(path[-1]) <= _LONGEST_NAME

    def _attributes(self, size: int | None) -> SFTPAttrs:
        """None stands for a folder."""
        kind, mode = asyncssh.FILEXFER_TYPE_REGULAR, stat.S_IFREG | 0o644
        if size is None:
            kind, mode = asyncssh.FILEXFER_TYPE_DIRECTORY, stat.S_IFDIR | 0o755
        now = self._folders.now
        return SFTPAttrs(type=kind, size=size or 0, permissions=mode, atime=now, mtime=now)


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
