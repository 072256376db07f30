"""Salted scrypt hashes and SFTP keys, in a file of their own: a journal is passed on without it."""

from __future__ import annotations

import asyncio
import hashlib
import hmac
import math
import secrets
import time
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Dict, Literal, Tuple

import msgspec
from msgspec.structs import replace

from hudex_engine.api.problems import RefusedError
from hudex_engine.background import in_background
from hudex_engine.errors import JournalError, LoginError, TooSoonError
from hudex_engine.files import write_privately
from hudex_engine.wording import sentence

SUFFIX = ".passwords"
_SHORTEST, _LONGEST = 8, 200
_COST = 2**15
# Without the letters and digits that are misread, or that swap places on a Hungarian keyboard.
_PLAIN = "abcdefghjkmnpqrstuvwx23456789"
# A classroom may share one address, and a classmate must not easily lock a user out.
_FREE_TRIES = {"pair": 3, "address": 30, "user": 30}
_LONGEST_WAIT_SECONDS, _MEMORY_SECONDS, _MOST_REMEMBERED = 60, 900, 10_000


class _Hash(msgspec.Struct, frozen=True):
    cost: int
    salt: bytes
    digest: bytes


class _File(msgspec.Struct, omit_defaults=True):
    format: Literal[1]
    users: Dict[str, _Hash]
    # Each user's public keys, as lines of OpenSSH's.
    keys: Dict[str, Tuple[str, ...]] = {}


def new_password() -> str:
    return "-".join("".join(secrets.choice(_PLAIN) for _ in range(4)) for _ in range(3))


def check_strength(password: str) -> None:
    if not _SHORTEST <= len(password) <= _LONGEST:
        cause = sentence(
            "a password must have {least} to {most} characters", least=_SHORTEST, most=_LONGEST
        )
        raise RefusedError("bad_request", blames="password", cause=cause)


class Passwords:
    def __init__(self, journal: Path | None) -> None:
        self.path = journal.with_suffix(SUFFIX) if journal else None
        self._file: _File | None = None
        self._failures: dict[tuple[str, ...], tuple[int, float]] = {}
        self._one_at_a_time = asyncio.Lock()
        # The users whose passwords are being checked, or wait for their turn.
        self.queue: list[str] = []

    def __contains__(self, user: str) -> bool:
        return user in self._loaded().users

    async def set(self, user: str, password: str) -> None:
        """Raises RefusedError or JournalError."""
        check_strength(password)
        async with self._one_at_a_time:
            made = await in_background(lambda: _hashed(password, secrets.token_bytes(16), _COST))
            await self._store(replace(self._loaded(), users={**self._loaded().users, user: made}))

    def keys_of(self, user: str) -> tuple[str, ...]:
        """Raises JournalError."""
        return self._loaded().keys.get(user, ())

    async def change_keys(
        self, user: str, change: Callable[[tuple[str, ...]], tuple[str, ...]]
    ) -> None:
        """Raises JournalError, or what `change` does."""
        async with self._one_at_a_time:
            keys = {**self._loaded().keys, user: change(self.keys_of(user))}
            await self._store(replace(self._loaded(), keys=keys))

    async def _store(self, file: _File) -> None:
        await in_background(lambda: self._save(file))
        self._file = file

    async def check(self, user: str, password: str, address: str) -> None:
        """Raises LoginError. An unknown user takes as long, and gets the same answer."""
        keys = [("pair", address, user), ("address", address), ("user", user)]
        self._refuse_early_tries(keys)
        self.queue.append(user)
        try:
            await self._compare(user, password, keys)
        finally:
            self.queue.remove(user)

    async def _compare(self, user: str, password: str, keys: list[tuple[str, ...]]) -> None:
        async with self._one_at_a_time:
            self._refuse_early_tries(keys)
            known = self._loaded().users.get(user) or _Hash(_COST, b"nobody", b"")
            given = await in_background(lambda: _hashed(password, known.salt, known.cost))
            if hmac.compare_digest(given.digest, known.digest):
                self._failures.pop(keys[0], None)
                return
            for key in keys:
                self._count_failure(key)
        raise LoginError(sentence("The account name or the password is wrong."))

    def _refuse_early_tries(self, keys: list[tuple[str, ...]]) -> None:
        for key in keys:
            count, latest = self._failures.get(key, (0, 0.0))
            beyond = min(count - _FREE_TRIES[key[0]], 10)
            wait = latest + min(2 ** (beyond + 1), _LONGEST_WAIT_SECONDS) - time.monotonic()
            if beyond >= 0 and wait > 0:
                raise TooSoonError(
                    sentence(
                        "Too many wrong passwords. Try again in {seconds} s.",
                        seconds=math.ceil(wait),
                    )
                )

    def _count_failure(self, key: tuple[str, ...]) -> None:
        now = time.monotonic()
        count, latest = self._failures.pop(key, (0, now))
        self._failures[key] = (count + 1 if now - latest < _MEMORY_SECONDS else 1, now)
        if len(self._failures) > _MOST_REMEMBERED:
            del self._failures[next(iter(self._failures))]

    def _loaded(self) -> _File:
        if self._file is None:
            try:
                exists = self.path is not None and self.path.exists()
                data = self.path.read_bytes() if self.path and exists else None
                self._file = _File(1, {}) if data is None else msgspec.json.decode(data, type=_File)
            except (OSError, ValueError, msgspec.DecodeError) as error:
                raise JournalError(
                    sentence(
                        "Cannot read {file} ({cause}). Restore it, or delete it and set the"
                        " passwords anew.",
                        file=self.path,
                        cause=error,
                    )
                ) from None
        return self._file

    def _save(self, file: _File) -> None:
        try:
            if self.path:
                write_privately(self.path, msgspec.json.encode(file))
        except OSError as error:
            raise JournalError(
                sentence("Cannot write {file}: {cause}.", file=self.path, cause=error)
            ) from None


def _hashed(password: str, salt: bytes, cost: int) -> _Hash:
    # An accented letter can arrive as one character or two, depending on the keyboard.
    secret = unicodedata.normalize("NFKC", password).encode("utf-8", "replace")
    if hasattr(hashlib, "scrypt"):
        digest = hashlib.scrypt(secret, salt=salt, n=cost, r=8, p=1, maxmem=2**28, dklen=32)
    else:
        # A Python built with LibreSSL, as Apple's is, lacks it.
        from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

        digest = Scrypt(salt=salt, length=32, n=cost, r=8, p=1).derive(secret)
    return _Hash(cost, salt, digest)
