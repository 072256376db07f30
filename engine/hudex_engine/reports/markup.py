"""Writes nested tags as XML."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Tuple
from xml.sax.saxutils import escape

# A tag with its text, or with a list of nodes. One with None or an empty list is left out.
Node = Tuple[str, Any]

_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'


def as_xml(root: str, namespace: str, nodes: list[Node]) -> bytes:
    start = b'<%b xmlns="%b">\n' % (root.encode(), namespace.encode())
    return _DECLARATION + start + "".join([*_written(nodes, 1), f"</{root}>\n"]).encode()


def _written(nodes: list[Node], depth: int) -> Iterator[str]:
    """A day can have a million elements, which ElementTree would take many seconds over."""
    indent = " " * depth
    for tag, content in nodes:
        if isinstance(content, list):
            if content:
                yield f"{indent}<{tag}>\n{''.join(_written(content, depth + 1))}{indent}</{tag}>\n"
        elif content is not None:
            yield f"{indent}<{tag}>{escape(str(content))}</{tag}>\n"
