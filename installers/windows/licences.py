"""Gathers the licence of everything in a runtime, and writes the notice that the LGPL asks for."""

from __future__ import annotations

import re
import shutil
import zipfile
from email.parser import BytesHeaderParser
from pathlib import Path, PurePosixPath
from string import Template

from installers.windows.inputs import BuildError
from installers.windows.launchers import compiler
from installers.windows.product import LICENCE, PARTS
from installers.windows.runtimes import OLD, Runtime

_LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_QT_WHEEL = re.compile(r"pyside|shiboken", re.IGNORECASE)


def gather(runtime: Runtime, python: Path, folder: Path, cache: Path) -> None:
    (folder / "Qt").mkdir(parents=True)
    shutil.copy(LICENCE, folder / "HUDEX Desktop.txt")
    shutil.copy(python / "LICENSE.txt", folder / "Python.txt")
    shutil.copy(compiler(cache) / "lib" / "libc" / "mingw" / "COPYING", folder / "MinGW-w64.txt")
    # PySide6's wheel has only the commercial licence's text, so both take these from PySide2's.
    with zipfile.ZipFile(_binding(OLD, cache)) as wheel:
        for name in ("LGPLv3", "GPLv3"):
            member = next(each for each in wheel.namelist() if each.endswith(f"/LICENSE.{name}"))
            _write(folder / "Qt" / f"{name}.txt", wheel.read(member))
    wheels = [each for each in runtime.wheels(cache) if not _QT_WHEEL.match(each.name)]
    packages = [_copy_licences(each, folder) for each in wheels]
    binding_version = _binding(runtime, cache).name.split("-")[1]
    qt = binding_version.split(".")[:3]
    notice = Template((PARTS / "notice.txt").read_text("utf-8")).substitute(
        major=qt[0],
        series=".".join(qt[:2]),
        qt=".".join(qt),
        binding_version=binding_version,
        python=runtime.python,
        packages="\n".join(f"  {each}" for each in packages),
    )
    _write(folder / "README.txt", notice.encode("utf-8-sig"))
    for path in folder.glob("*.txt"):
        _write(path, path.read_bytes())


def _binding(runtime: Runtime, cache: Path) -> Path:
    return next(each for each in runtime.wheels(cache) if each.name.lower().startswith("pyside"))


def _copy_licences(path: Path, folder: Path) -> str:
    with zipfile.ZipFile(path) as wheel:
        members = [PurePosixPath(each.filename) for each in wheel.infolist() if not each.is_dir()]
        described = next(each for each in members if each.match("*.dist-info/METADATA"))
        facts = BytesHeaderParser().parsebytes(wheel.read(str(described)))
        licences = [
            each
            for each in members
            if _LICENCE_NAME.search(each.name) and each.suffix not in (".py", ".pyi")
        ]
        if not licences:
            raise BuildError(f"{path.name} holds no licence, so it cannot be shipped.")
        for each in licences:
            name = "-".join(part for part in each.parts[1:] if part != "licenses")
            name = name if name.endswith(".txt") else f"{name}.txt"
            target = folder / facts["Name"] / name
            if target.exists():
                target = target.with_name(f"{each.parts[0]}-{name}")
            _write(target, wheel.read(str(each)))
    return f"{facts['Name']} {facts['Version']}"


def _write(path: Path, text: bytes) -> None:
    """With the line ends that Windows 7's Notepad needs."""
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(re.sub(rb"\r?\n", b"\r\n", text))
