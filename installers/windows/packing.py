"""Turns the two laid-out folders into one setup program, with NSIS."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from installers.windows import product
from installers.windows.inputs import BuildError, run
from installers.windows.runtimes import RUNTIMES
from installers.windows.signing import Signer

FILE_LIST = "installed-files.txt"
_LIST_HEADING = "; What the uninstaller and the next installer remove. Format 1."
# What `__pycache__\` and `.cpython-313.pyc` add to a module's path, with a draft's suffix.
_BYTECODE_ALLOWANCE = 40


def find_nsis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "/nonexistent"), "NSIS")
    found = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not found:
        raise BuildError(
            "NSIS 3.08 or later is needed, and makensis was not found."
            " On Debian or Ubuntu: sudo apt-get install -y nsis"
        )
    return found


def has_64_bit_setup() -> bool:
    """Debian's and MSYS2's NSIS can make one. The official download for Windows cannot."""
    probe = [find_nsis(), "-V0", "-XTarget amd64-unicode", "-"]
    with tempfile.TemporaryDirectory() as folder:
        script = f'OutFile "{Path(folder, "probe.exe")}"\nSection\nSectionEnd\n'.encode()
        return subprocess.run(probe, input=script, capture_output=True).returncode == 0


def write_file_list(folder: Path) -> list[str]:
    """Files, then folders from the deepest up, each of those with a closing backslash."""
    paths = sorted(folder.rglob("*"), key=lambda path: (path.is_dir(), -len(path.parts), path))
    lines = [
        "\\".join(path.relative_to(folder).parts) + "\\" * path.is_dir()
        for path in paths
        if path != folder / FILE_LIST
    ]
    text = "".join(f"{line}\r\n" for line in (_LIST_HEADING, *lines))
    (folder / FILE_LIST).write_bytes(f"\ufeff{text}".encode("utf-16-le"))
    return lines


def pack(
    payload: Path,
    installer: Path,
    version: str,
    *,
    bits: int = 64,
    quick: bool = False,
    signer: Signer | None = None,
    defines: Mapping[str, str] | None = None,
) -> None:
    """`payload` has a folder for each runtime, as it is to be installed."""
    lines = [line for each in RUNTIMES for line in write_file_list(payload / each.name)]
    longest = max(len(line) + _BYTECODE_ALLOWANCE * line.endswith(".py") for line in lines)
    draft = payload / "draft.exe"
    settings = {
        "TARGET": "amd64-unicode" if bits == 64 else "x86-unicode",
        "COMPRESSOR": "zlib" if quick else "/SOLID lzma",
        "PAYLOAD": payload,
        "OUTPUT": draft,
        "ICON": product.ICON,
        "SIDE_PICTURE": product.SIDE_PICTURE,
        "VERSION": version,
        "VERSION_NUMBERS": ".".join(product.version_numbers(version)),
        "PUBLISHER": product.PUBLISHER,
        "COPYRIGHT": product.COPYRIGHT,
        "FILE_LIST": FILE_LIST,
        "LONGEST_FOLDER": 258 - longest,
        **(defines or {}),
    }
    environment = {**os.environ, "PYTHONPATH": str(product.CHECKOUT)}
    if signer:
        settings["SIGN"] = f'"{sys.executable}" -m installers.windows.signing'
        environment.update(signer.as_environment())
    command = [find_nsis(), "-V2", "-WX", "-INPUTCHARSET", "UTF8"]
    command += [f"-D{name}={value}" for name, value in settings.items()]
    run([*command, product.PARTS / "setup" / "setup.nsi"], "run NSIS", env=environment)
    if signer:
        signer.sign(draft)
    shutil.move(str(draft), installer)
