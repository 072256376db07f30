"""Lays out a runtime: CPython, the pinned wheels less what is never loaded, and the product."""

from __future__ import annotations

import io
import re
import shutil
import tarfile
import zipfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from installers.windows import conda_python
from installers.windows.inputs import BuildError, fetch
from installers.windows.product import CHECKOUT, PACKAGES, PARTS

SITE_PACKAGES = Path("Lib", "site-packages")


class Runtime(NamedTuple):
    name: str
    python: str

    @property
    def stem(self) -> str:
        return "python" + self.python.replace(".", "")

    def wheels(self, cache: Path) -> list[Path]:
        return fetch(self.name, cache, self.python)

    def python_packages(self, cache: Path) -> list[Path]:
        if conda_python.is_available():
            return conda_python.packages(self.name, cache)
        return fetch(f"{self.name}-python", cache)


OLD, NEW = Runtime("windows7", "3.8"), Runtime("windows10", "3.13")
RUNTIMES = (NEW, OLD)

_QT_MODULES = "Core|Gui|Widgets|Svg|Test|Network|PrintSupport|OpenGL|OpenGLWidgets"
_KEPT_OF_QT = re.compile(
    rf"""
    [^/]+\.py | support/[^/]+\.py | [Ss]hiboken\d?\.pyd | (pyside|shiboken)\d\.abi3\.dll
    | Qt({_QT_MODULES})\.pyd | Qt\d({_QT_MODULES})\.dll
    | Qt5Qml\.dll  # PySide2's own library links to it.
    | (msvcp140(_\d)?|vcruntime140(_1)?)\.dll | files\.dir/.+\.py
    | plugins/platforms/q(windows|offscreen)\.dll | plugins/iconengines/qsvgicon\.dll
    | plugins/imageformats/q(svg|ico|jpeg)\.dll | plugins/printsupport/.+
    | translations/qtbase_hu\.qm
    """,
    re.VERBOSE,
)
_NEVER_LOADED = re.compile(
    r"""
    .*/(tests|__pycache__)/.* | [^/]+\.data/.* | pyqtgraph/examples/.*
    | numpy/(distutils|f2py|_pyinstaller|_?core/include)/.* | .*\.(pyi|pxd|pyx|lib|a|c|h)
    | [^/]+\.dist-info/RECORD | babel/locale-data/(?!(root|en|hu)\.dat).*\.dat
    """,
    re.VERBOSE,
)


def is_shipped(member: str) -> bool:
    package, _, rest = member.partition("/")
    if re.fullmatch(r"(PySide|shiboken)\d", package):
        return bool(_KEPT_OF_QT.fullmatch(rest))
    return not member.endswith("/") and not _NEVER_LOADED.fullmatch(member)


def given_pythons(zips: Sequence[Path]) -> dict[Runtime, Path]:
    """Which runtime each of python.org's embeddable zips is for."""
    found = {}
    for path in zips:
        try:
            with zipfile.ZipFile(path) as archive:
                runtime = next(
                    (each for each in RUNTIMES if f"{each.stem}.dll" in archive.namelist()), None
                )
                fits = runtime and _is_amd64(archive.read(f"{runtime.stem}.dll"))
        except (OSError, zipfile.BadZipFile) as error:
            raise BuildError(f"Cannot read {path}: {error}") from None
        if not (runtime and fits):
            raise BuildError(
                f"{path} is not the amd64 embeddable zip of Python {OLD.python} or {NEW.python}."
            )
        found[runtime] = path
    return found


def unpack_python(runtime: Runtime, folder: Path, cache: Path, given: Path | None = None) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if not given and conda_python.is_available():
        conda_python.arrange_in(folder, runtime.stem, runtime.python_packages(cache))
        return
    with zipfile.ZipFile(given or _pinned_python(runtime, cache)) as python:
        for member in python.infolist():
            if not member.is_dir():
                (folder / PurePosixPath(member.filename).name).write_bytes(python.read(member))


def lay_out(runtime: Runtime, folder: Path, cache: Path, python_zip: Path | None = None) -> None:
    unpack_python(runtime, folder, cache, python_zip)
    site = folder / SITE_PACKAGES
    # This file also makes Python ignore the environment, the registry and other installations.
    search_path = f"{runtime.stem}.zip\r\n.\r\nLib\\site-packages\r\n"
    (folder / f"{runtime.stem}._pth").write_bytes(search_path.encode())
    for path in runtime.wheels(cache):
        with zipfile.ZipFile(path) as wheel:
            wheel.extractall(site, [each for each in wheel.namelist() if is_shipped(each)])
    for source, name in PACKAGES.items():
        unwanted = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(CHECKOUT / source, site / name, ignore=unwanted)
    shutil.copy(PARTS / "launcher" / "hudex_launch.py", site)


def _pinned_python(runtime: Runtime, cache: Path) -> io.BytesIO:
    (path,) = runtime.python_packages(cache)
    with tarfile.open(path) as source:
        name = next(each for each in source.getnames() if each.endswith("/data.zip"))
        data = source.extractfile(name)
        assert data is not None
        return io.BytesIO(data.read())


def _is_amd64(binary: bytes) -> bool:
    header = int.from_bytes(binary[0x3C:0x40], "little")
    return binary[header : header + 6] == b"PE\0\0\x64\x86"
