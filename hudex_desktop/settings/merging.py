"""Joins one window's changes to preferences with those that other windows have stored."""

from __future__ import annotations

from typing import Any

# An alert or a profile is still the same one when these change.
_DETAILS = ("met_at", "keep_alive", "reconnect_interval")


def merged(before: Any, ours: Any, theirs: Any) -> Any:
    """What changed from `before` to `ours`, done to `theirs`. All three are plain JSON values."""
    if ours == before:
        return theirs
    if all(isinstance(each, dict) for each in (before, ours, theirs)):
        return _by_key(before, ours, theirs)
    if all(isinstance(each, list) for each in (before, ours, theirs)):
        return list(_by_key(*map(_by_identity, (before, ours, theirs))).values())
    return ours


def _by_key(before: dict[Any, Any], ours: dict[Any, Any], theirs: dict[Any, Any]) -> dict[Any, Any]:
    """In our order, and then what only they have."""
    joined = {
        key: merged(before.get(key), ours.get(key), theirs.get(key)) for key in {**ours, **theirs}
    }
    return {key: value for key, value in joined.items() if value is not None}


def _by_identity(items: list[Any]) -> dict[tuple[str, int], Any]:
    """An edited sheet counts as a new one, so if two windows edit it, both versions are kept."""
    found: dict[tuple[str, int], Any] = {}
    for item in items:
        essence = item
        if isinstance(item, dict):
            essence = {key: value for key, value in item.items() if key not in _DETAILS}
        twins = sum(text == repr(essence) for text, _ in found)
        found[repr(essence), twins] = item
    return found
