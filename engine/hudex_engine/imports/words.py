"""The words that users' tables are searched for."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from hudex_engine.resources import read_toml


@lru_cache(maxsize=1)
def words() -> dict[str, Any]:
    return read_toml("file-words.toml")
