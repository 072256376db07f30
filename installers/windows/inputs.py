"""Fetches the pinned inputs with pip, and trusts a file only by its SHA-256."""

from __future__ import annotations

import hashlib
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from installers.windows.product import PARTS


class BuildError(Exception):
    """Its text is for the person who runs the build."""


def run(command: Sequence[object], what: str, **options: object) -> None:
    try:
        status = subprocess.call([str(each) for each in command], **options)  # type: ignore[arg-type]
    except OSError as error:
        raise BuildError(f"Could not {what}: {error}") from None
    if status:
        raise BuildError(f"Could not {what}, for the reason above.")


def sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def pins(name: str) -> dict[str, set[str]]:
    """Each `name==version` with the hashes that its file may have."""
    lines = _pin_file(name).read_text("utf-8").splitlines()
    return {
        line.split()[0]: set(re.findall(r"--hash=sha256:(\w{64})", line))
        for line in lines
        if line and not line.startswith("#")
    }


def fetch(name: str, cache: Path, windows_python: str | None = None) -> list[Path]:
    """The files of a list of pins. With a Python version, they are wheels for that on Windows."""
    folder, wanted = cache / name, pins(name)
    if len(found := _matching(folder, wanted)) < len(wanted):
        command = [sys.executable, "-m", "pip", "download", "-qq", "--no-deps"]
        command += ["--disable-pip-version-check", "--require-hashes", "--dest", str(folder)]
        if windows_python:
            command += ["--platform", "win_amd64", "--python-version", windows_python]
            command += ["--only-binary", ":all:"]
        run([*command, "--requirement", _pin_file(name)], f"download the inputs in {name}.txt")
        found = _matching(folder, wanted)
    if missing := sorted(set(wanted) - set(found)):
        raise BuildError(f"No downloaded file has the pinned SHA-256 of {', '.join(missing)}.")
    return [found[pin] for pin in wanted]


def _pin_file(name: str) -> Path:
    return PARTS / "pins" / f"{name}.txt"


def _matching(folder: Path, wanted: dict[str, set[str]]) -> dict[str, Path]:
    files = {sha256(path): path for path in folder.glob("*") if path.is_file()}
    return {pin: files[each] for pin, hashes in wanted.items() for each in hashes if each in files}
