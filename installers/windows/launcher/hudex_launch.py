"""What both installed launchers run: it prepares the process for Windows, then is `hudex`."""

from __future__ import annotations

import ctypes
import importlib
import io
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

assert sys.platform == "win32"

_BINDING = "PySide2" if sys.version_info < (3, 9) else "PySide6"
_WIDGETS = "qtpy.QtWidgets"


def _prepare_streams(unseen: io.StringIO) -> None:
    """A windowed program has none, and a pipe's code page may lack the Hungarian letters."""
    sys.stdin = sys.stdin or Path(os.devnull).open(encoding="utf-8")  # noqa: SIM115
    sys.stdout = sys.stdout or Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    sys.stderr = sys.stderr or unseen
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _prepare_environment() -> None:
    # Settings left by another Qt program would make ours load that program's libraries.
    for name in ("QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"):
        os.environ.pop(name, None)
    os.environ.update(QT_API=_BINDING.lower(), PYQTGRAPH_QT_LIB=_BINDING)
    os.environ.setdefault("PATH", "")
    sys.executable = str(Path(sys.prefix, "python.exe"))


class _QtPreparer:
    """Prepares Qt when the widgets are first imported, so that other commands never load it."""

    def find_spec(
        self, name: str, path: Any, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != _WIDGETS:
            return None
        # PySide2 mangles its own path outside the system's code page, and then finds no plugin.
        plugins = Path(__file__).with_name(_BINDING) / "plugins"
        importlib.import_module("qtpy.QtCore").QCoreApplication.addLibraryPath(str(plugins))
        if _BINDING == "PySide6" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
            # Qt 6 crashes on Wine 8's missing theme settings.
            importlib.import_module("qtpy.QtGui").QGuiApplication.setDesktopSettingsAware(False)
        return PathFinder.find_spec(name, path)


class _Unseen(io.StringIO):
    """The end of what a windowed program would have printed as errors."""

    KEPT = 2000

    def write(self, text: str) -> int:
        kept = (self.getvalue() + text)[-self.KEPT :]
        self.seek(0)
        self.truncate()
        super().write(kept)
        return len(text)


def _run() -> int:
    try:
        from hudex_desktop.cli.main import main

        return main()
    except SystemExit as stop:
        if stop.code is None or isinstance(stop.code, int):
            return stop.code or 0
        print(stop.code, file=sys.stderr)
    except Exception:
        sys.__excepthook__(*sys.exc_info())  # type: ignore[arg-type]
    return 1


def prepare() -> None:
    _prepare_environment()
    sys.meta_path.insert(0, _QtPreparer())


def _main() -> int:
    unseen = _Unseen()
    _prepare_streams(unseen)
    prepare()
    status = _run()
    if status and unseen.getvalue():
        error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, unseen.getvalue(), "HUDEX Desktop", error_icon)
    return status


if __name__ == "__main__":
    sys.exit(_main())
