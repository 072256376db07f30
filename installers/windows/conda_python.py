"""Arranges conda-forge's build of CPython as python.org arranges its embeddable one."""

from __future__ import annotations

import re
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

from installers.windows.inputs import fetch_from_conda_forge, run

_SHIPPED_BINARY = re.compile(
    r"""
    python(w?\.exe|\d+\.dll) | vcruntime140(_1)?\.dll
    | DLLs/(?!_test|_tkinter|_ctypes_test|xxlimited)\w+\.pyd
    | Library/bin/(lib[^/]+|ffi-\d+|sqlite3|zlib)\.dll
    """,
    re.VERBOSE,
)
_LEFT_OUT_OF_LIBRARY = re.compile(
    r"""
    (ensurepip|idlelib|site-packages|tkinter|turtle|turtledemo|venv)\b
    | .*\b(tests?|__pycache__)/ | .*\.exe$
    """,
    re.VERBOSE,
)


def is_available() -> bool:
    return shutil.which("micromamba") is not None


def packages(runtime_name: str, cache: Path) -> list[Path]:
    """Python's own package comes first."""
    return fetch_from_conda_forge(runtime_name, cache) + fetch_from_conda_forge("libraries", cache)


def arrange_in(folder: Path, stem: str, archives: Sequence[Path]) -> None:
    with tempfile.TemporaryDirectory(prefix="hudex-") as scratch:
        extracted = [_extract(each, Path(scratch, each.stem)) for each in archives]
        for package in extracted:
            for path in package.rglob("*"):
                if _SHIPPED_BINARY.fullmatch(path.relative_to(package).as_posix()):
                    shutil.copy(path, folder)
        _zip_library(extracted[0] / "Lib", folder / f"{stem}.zip")
        (folder / "LICENSE.txt").write_bytes(b"".join(map(_licences, extracted)))
    (folder / f"{stem}._pth").write_bytes(f"{stem}.zip\r\n.\r\n".encode())


def _extract(archive: Path, folder: Path) -> Path:
    run(["micromamba", "package", "extract", "--quiet", archive, folder], f"unpack {archive.name}")
    return folder


def _zip_library(library: Path, target: Path) -> None:
    """Modules go in as the package's own bytecode, since the build's Python is another version."""
    tag = target.stem.replace("python", "cpython-")
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(library.rglob("*")):
            name = path.relative_to(library).as_posix()
            if path.is_dir() or _LEFT_OUT_OF_LIBRARY.match(name):
                continue
            if path.suffix == ".py":
                archive.write(path.parent / "__pycache__" / f"{path.stem}.{tag}.pyc", f"{name}c")
            else:
                archive.write(path, name)


def _licences(package: Path) -> bytes:
    return b"".join(
        f"{package.name}: {path.name}\n\n".encode() + path.read_bytes() + b"\n\n"
        for path in sorted(package.glob("info/licenses/*"))
        if path.suffix.lower() not in (".rtf", ".docx")
    )
