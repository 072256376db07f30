"""Loads Qt and pyqtgraph without the parts that the desktop never uses. See docs/speed-screen.md.

It runs the libraries' own modules and only answers some of their imports, so it depends on their
layout: pyproject.toml caps both. A library that is loaded already stays as it is, and so does Qt 5.
"""

from __future__ import annotations

import builtins
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from types import ModuleType, SimpleNamespace
from typing import Any

_QT_PARTS = ("QtCore", "QtGui", "QtWidgets")


def load_qt() -> None:
    import qtpy

    if not qtpy.PYSIDE6:
        return
    # To find `from __feature__ import`, PySide6 reads each module's source, and Python keeps it.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    for part in _QT_PARTS:
        if f"qtpy.{part}" not in sys.modules:
            _load_wrapper(part)


def load_pyqtgraph() -> Any:
    """Offers each class that has a module of its own name, and the `mk...` functions."""
    import qtpy

    if qtpy.PYSIDE6 and "pyqtgraph" not in sys.modules:
        _load_graphs()
    graphs = import_module("pyqtgraph")
    graphs.setConfigOptions(antialias=True, exitCleanup=False)
    return graphs


def _load_wrapper(part: str) -> None:
    """PySide6 builds a class on its first use, but QtPy's `import *` uses them all."""
    binding, wrapper = import_module(f"PySide6.{part}"), _register(f"qtpy.{part}")

    def answer(module: str, names: Sequence[str], is_relative: bool) -> Any:
        if module.startswith("PySide6.QtOpenGL"):
            raise ImportError(module)
        if module != binding.__name__ or tuple(names) != ("*",):
            return None
        patched = [name for name in _code(wrapper).co_names if name.startswith("Q")]
        return SimpleNamespace(
            **{name: getattr(binding, name) for name in patched if hasattr(binding, name)}
        )

    _run(wrapper, answer)
    _fall_back(wrapper, binding)


def _load_graphs() -> None:
    """pyqtgraph's `__init__` imports its every widget, and its bridge copies all of Qt."""
    package, homes = _register("pyqtgraph"), {}

    def note_home(module: str, names: Sequence[str], is_relative: bool) -> Any:
        if not is_relative or module == "Qt":
            return None
        homes[module.rpartition(".")[2]] = module
        return SimpleNamespace(**dict.fromkeys(set(names) - {"*"}))

    def fetch(name: str) -> Any:
        if name[0].isupper() and name in homes:
            return getattr(import_module(f"pyqtgraph.{homes[name]}"), name)
        if name.startswith("mk"):
            return getattr(import_module("pyqtgraph.functions"), name)
        raise AttributeError(f"pyqtgraph.{name} is not loaded: import it from its own module.")

    bridge = _register("pyqtgraph.Qt")
    for part in _QT_PARTS:
        _fall_back(import_module(f"pyqtgraph.Qt.{part}"), import_module(f"PySide6.{part}"))
    _run(bridge, _refuse_extras, dir=lambda _: [])
    _run(package, note_home)
    for name in [name for name in homes if vars(package).get(name, ...) is None]:
        delattr(package, name)
    vars(package)["__getattr__"] = fetch


def _refuse_extras(module: str, names: Sequence[str], is_relative: bool) -> None:
    """pyqtgraph's bridge takes these two as optional."""
    if {"QtSvg", "QtTest"} & set(names):
        raise ImportError(f"{module}: {', '.join(names)}")


def _fall_back(module: ModuleType, binding: ModuleType) -> None:
    def fetch(name: str) -> Any:
        found = vars(module)[name] = getattr(binding, name)
        return found

    vars(module)["__getattr__"] = fetch


def _register(name: str) -> ModuleType:
    """The first half of an import: the module exists, but its code has not run."""
    spec = find_spec(name)
    if spec is None:
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)
    module = sys.modules[name] = module_from_spec(spec)
    parent, _, child = name.rpartition(".")
    if parent:
        setattr(sys.modules[parent], child, module)
    return module


def _code(module: Any) -> Any:
    return module.__spec__.loader.get_code(module.__name__)


def _run(
    module: ModuleType, answer: Callable[[str, Sequence[str], bool], Any], **own_builtins: Any
) -> None:
    """The second half. `answer` stands in for a module that it imports, unless it gives None."""

    # The built-in's own signature, since a library may call it directly.
    def importing(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        found = answer(name, fromlist or (), level > 0)
        return found or builtins.__import__(name, globals, locals, fromlist, level)

    table = {**vars(builtins), "__import__": importing, **own_builtins}
    vars(module)["__builtins__"] = table
    exec(_code(module), vars(module))
    table.update(vars(builtins))
