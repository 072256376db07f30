"""Reads a position report in XML into the rows that its CSV would have."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from hudex_engine.imports.tables import Row, TableError
from hudex_engine.reports.positions import HEADINGS, NAMESPACE, RECORD, ROOT, TAGS
from hudex_engine.wording import sentence, with_hint

# A table may leave these empty for a default. A program that does so has lost them.
_NEEDED = ("venue", "notation", "risk_reducing")


def is_xml(data: bytes) -> bool:
    """Whatever its byte-order mark and its encoding."""
    return data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


def xml_rows(data: bytes) -> list[Row]:
    """The headings, and then each position, numbered from 1. What it leaves out is None."""
    try:
        root = fromstring(data, forbid_dtd=True)
    except DefusedXmlException:
        raise TableError(sentence("it has a DOCTYPE; take that out")) from None
    except ParseError as error:
        line, column = error.position
        cause = sentence(
            "the XML is broken at line {line}, column {column}, or is in another encoding",
            line=line,
            column=column + 1,
        )
        raise TableError(cause) from None
    except (LookupError, ValueError):
        raise TableError(sentence("its encoding cannot be read; use UTF-8")) from None
    if _name(root) != ROOT:
        cause = sentence(
            "the root element must be {root}, in the namespace {namespace}",
            root=ROOT,
            namespace=NAMESPACE,
        )
        raise TableError(cause)
    records = (_record(number, each) for number, each in enumerate(root, 1))
    return [Row("", 0, tuple(HEADINGS.values())), *records]


def _record(number: int, element: Element) -> Row:
    row, texts = Row("", number, ()), {}
    if _name(element) != RECORD:
        raise TableError(_unknown(element, [RECORD]), row)
    for child in element:
        name = _name(child)
        if name not in TAGS.values() or len(child):
            raise TableError(_unknown(child[0] if name in TAGS.values() else child, []), row)
        if name in texts:
            raise TableError(sentence("it has the element {name} twice", name=name), row)
        texts[name] = " ".join((child.text or "").split())
    for key in _NEEDED:
        if not texts.get(TAGS[key]):
            raise TableError(sentence("the element {name} is missing", name=TAGS[key]), row)
    return row._replace(cells=tuple(_cells(texts)))


def _cells(texts: dict[str, str]) -> Iterator[Any]:
    for key, tag in TAGS.items():
        text = texts.get(tag)
        # In XML a point is always a decimal point.
        is_number = key == "quantity" and re.fullmatch(r"[+-]?[0-9]{1,15}\.[0-9]{1,15}", text or "")
        yield Decimal(text or "") if is_number else text


def _name(element: Element) -> str:
    return element.tag.replace(f"{{{NAMESPACE}}}", "")


def _unknown(element: Element, known: list[str]) -> str:
    name = _name(element)[:60]
    cause = sentence("the schema has no element {name} in that place", name=name)
    return with_hint(cause, name, {*(known or TAGS.values())} - {name})
