"""Finds the string literals in source code that a user could read."""

import ast
import re

from hudex_engine.resources import read_toml
from tests.support import CHECKOUT

_WORDS = re.compile(
    r"^\W*(\d\W+)*(&?[A-Z]&?[a-z]|[A-Z]{4,})|[A-Za-z]{2}[,:;.]? &?[a-z]{2}"
    r"|[}●] [a-z]{2,}|\}, [a-z]|[a-z]{2} \{|^OK$|^A [a-z]"
)
_NOT_WORDS = re.compile(
    r"^(Ctrl|Alt)\+|yyyy|\(\*\.|^HUDEX( Desktop| Client)?$|^HUDEX Desktop "
    r"|^Joule$|^Mon Tue|^Jan Feb|^Training$|<div|^\{0\} \{1\} MW$"
)

# SQL, a bare blank, one word, a repr, and a list of headings that files are searched for.
_NOT_SAID = r"\s*(SELECT|PRAGMA)|\{\w+\}$|\w+$|\w+\(\w+=|[a-z ]+(,[a-z][a-z ]*){3,}$"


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


def prose(node, skipped_calls, in_function=False):
    """Each literal that reads as words, and whether it is inside a function."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    text = template(node)
    if text is not None and _WORDS.search(text) and not _NOT_WORDS.search(text):
        yield node, in_function
        return
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Call) and callee(node) in skipped_calls:
        skipped = skipped_calls[callee(node)]
        children = [each for each in children if each not in node.args[skipped]]
    if isinstance(node, ast.Compare):
        children = [each for each in children if template(each) is None]
    inside = in_function or isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda))
    for child in children:
        yield from prose(child, skipped_calls, inside)


FIRST, ALL = slice(0, 1), slice(None)
# A table translates its columns' titles itself; the second argument only measures a width.
SCREEN_CALLS = {
    "tr": FIRST,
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


def screen_texts():
    """Every text that the screen passes to `tr`, and every literal that it forgets to."""
    keys, forgotten = {}, []
    for path in sorted((CHECKOUT / "hudex_desktop" / "ui").rglob("*.py")):
        if path.name in ("language.py", "loading.py", "theme.py", "selftest.py"):
            continue
        tree = ast.parse(path.read_text(encoding="utf-8"))
        forgotten += [f"{path.name}: {template(node)}" for node, _ in prose(tree, SCREEN_CALLS)]
        for call in ast.walk(tree):
            is_marked = isinstance(call, ast.Call) and callee(call) in ("tr", "N_", "Column")
            if is_marked and (text := template(call.args[0])):
                keys[text] = None
    return list(keys), forgotten


def exchange_texts():
    """What the exchange can say, with {0}, {1} and so on for what varies."""
    messages = read_toml("messages.toml")
    texts = [
        *messages["notices"].values(),
        *(each["text"] for each in messages["problems"].values()),
    ]
    for folder in ("engine", "hudex_desktop/client", "hudex_desktop/hosting"):
        for path in sorted((CHECKOUT / folder).rglob("*.py")):
            if path.name not in ("identifiers.py", "periods.py"):
                tree = ast.parse(path.read_text(encoding="utf-8"))
                texts += [template(node) for node, _ in prose(tree, ENGINE_CALLS)]
    return [each for each in dict.fromkeys(texts) if not re.match(_NOT_SAID, each)]
