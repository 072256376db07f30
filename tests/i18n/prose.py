"""Finds the string literals in source code that a user could read."""

import ast
import re

from tests.support import CHECKOUT

_WORDS = re.compile(
    r"^\W*(\d\W+)*(&?[A-Z]&?[a-z]|[A-Z]{4,})|[A-Za-z]{2}[,:;.]? &?[a-z]{2}"
    r"|[}●] [a-z]{2,}|\}, [a-z]|[a-z]{2} \{|^OK$|^A [a-z]"
)
_NOT_WORDS = re.compile(
    r"^(Ctrl|Alt)\+|yyyy|\(\*\.|^HUDEX( Desktop| Client)?$|^HUDEX Desktop "
    r"|^Joule$|^Training$|<div|^\{0\} \{1\} MW$"
)

# SQL, a bare blank, one word, a repr, and a list of headings that files are searched for.
_NOT_SAID = r"\s*(SELECT|PRAGMA|CREATE)|\{\w+\}$|\w+$|\w+\(\w+=|[a-z ]+(,[a-z][a-z ]*){3,}$"


def template(node):
    if isinstance(node, ast.Constant):
        return node.value if isinstance(node.value, str) else None
    if not isinstance(node, ast.JoinedStr):
        return None
    numbers = iter(range(99))
    return "".join(
        part.value if isinstance(part, ast.Constant) else f"{{{next(numbers)}}}"
        for part in node.values
    )


def callee(node):
    return getattr(node.func, "id", None) or getattr(node.func, "attr", "")


def prose(node, skipped_calls):
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    text = template(node)
    if text is not None and _WORDS.search(text) and not _NOT_WORDS.search(text):
        yield node
        return
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Call) and callee(node) in skipped_calls:
        skipped = skipped_calls[callee(node)]
        children = [each for each in children if each not in node.args[skipped]]
    if isinstance(node, ast.Compare):
        children = [each for each in children if template(each) is None]
    for child in children:
        yield from prose(child, skipped_calls)


FIRST, ALL = slice(0, 1), slice(None)
# A table translates its columns' titles itself; the second argument only measures a width.
SCREEN_CALLS = {
    "tr": FIRST,
    "tr_count": slice(0, 2),
    "N_": FIRST,
    "Column": slice(0, 2),
    "fullmatch": FIRST,
    "search": FIRST,
    "warning": ALL,
    "Formatter": ALL,
}
ENGINE_CALLS = {
    **dict.fromkeys(
        [
            "sentence",
            "execute",
            "executescript",
            "fullmatch",
            "search",
            "sub",
            "compile",
            "startswith",
            "error",
            "exception",
            "info",
            "TypeVar",
        ],
        FIRST,
    ),
    **dict.fromkeys(["BrokenInvariantError", "TypeError"], ALL),
}


def unmarked(folders, calls, ignored):
    """The literals that read as words, but that no catalogue would get."""
    return [
        f"{path.name}: {template(node)}"
        for folder in folders
        for path in sorted((CHECKOUT / folder).rglob("*.py"))
        if path.name not in ignored
        for node in prose(ast.parse(path.read_text(encoding="utf-8")), calls)
        if calls is SCREEN_CALLS or not re.match(_NOT_SAID, template(node))
    ]
