"""Fetches the pinned inputs with pip or micromamba, and trusts a file only by its SHA-256."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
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

    def download(folder: Path) -> None:
        command = [sys.executable, "-m", "pip", "download", "-qq", "--no-deps"]
        command += ["--disable-pip-version-check", "--require-hashes", "--dest", str(folder)]
        if windows_python:
            command += ["--platform", "win_amd64", "--python-version", windows_python]
            command += ["--only-binary", ":all:"]
        run([*command, "--requirement", _pin_file(name)], f"download the inputs in {name}.txt")

    return _fetch(name, cache, download)


def fetch_from_conda_forge(list_name: str, cache: Path) -> list[Path]:
    name = f"conda-forge/{list_name}"

    def download(folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="hudex-") as root:
            command = ["micromamba", "create", "--yes", "--quiet", "--download-only", "--no-deps"]
            command += ["--override-channels", "--channel", "conda-forge", "--platform", "win-64"]
            command += ["--root-prefix", root, "--name", "windows", *pins(name)]
            # Otherwise a package that the user's own cache holds would not arrive here.
            environment = {**os.environ, "CONDA_PKGS_DIRS": str(Path(root, "pkgs"))}
            run(command, f"download the inputs in {name}.txt", env=environment)
            for path in Path(root).rglob("*.conda"):
                shutil.copy(path, folder)

    return _fetch(name, cache, download)


def _fetch(name: str, cache: Path, download: Callable[[Path], None]) -> list[Path]:
    folder, wanted = cache / name, pins(name)
    if len(found := _matching(folder, wanted)) < len(wanted):
        download(folder)
        found = _matching(folder, wanted)
    if missing := sorted(set(wanted) - set(found)):
        raise BuildError(f"No downloaded file has the pinned SHA-256 of {', '.join(missing)}.")
    return [found[pin] for pin in wanted]


def _pin_file(name: str) -> Path:
    return PARTS / "pins" / f"{name}.txt"


def _matching(folder: Path, wanted: dict[str, set[str]]) -> dict[str, Path]:
    files = {sha256(path): path for path in folder.glob("*") if path.is_file()}
    return {pin: files[each] for pin, hashes in wanted.items() for each in hashes if each in files}
