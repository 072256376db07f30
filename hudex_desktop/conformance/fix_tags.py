"""Tells a person whose system speaks FIX which tags an instruction is about."""

from __future__ import annotations

from datetime import datetime
from functools import lru_cache

from hudex_desktop.conformance.run import Remark
from hudex_engine.resources import read_toml
from hudex_engine.transports.fix.wire import timestamp


@lru_cache(maxsize=1)
def _tags() -> dict[str, str]:
    return read_toml("conformance/fix-tags.toml")


def with_fix_tags(task: Remark, cl_ord_id: str) -> Remark:
    """The person knows an order by the ClOrdID that their own system gave it."""
    tags = [_tags().get(task.key)]
    for name, text in task.facts.items():
        value = {"true": "Y", "false": "N"}.get(text, text)
        if name == "until":
            value = timestamp(datetime.fromisoformat(text))
        tags.append((_tags().get(f"{name}={text}") or _tags().get(name, "")).format(value=value))
    added = {"cl_ord_id": cl_ord_id, "fix": ", ".join(filter(None, tags))}
    return Remark(task.key, {**task.facts, **{k: text for k, text in added.items() if text}})
