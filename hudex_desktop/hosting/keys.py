"""Reads a public key on the user's own computer, so that a private one never leaves it."""

from __future__ import annotations

from pathlib import Path

from hudex_engine.imports.public_keys import public_key_line
from hudex_engine.imports.text import decode, read_bytes

__all__ = ("public_key_line", "read_key_file")


def read_key_file(path: Path) -> str:
    """Raises BadFileError."""
    try:
        text = decode(read_bytes(path, 1))
    except ValueError:
        text = ""
    return public_key_line(text.lstrip("\ufeff"))
