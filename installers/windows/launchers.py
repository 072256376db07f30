"""Compiles the two launchers, with a pinned compiler that is the same on Linux and Windows."""

from __future__ import annotations

import os
import zipfile
from pathlib import Path

from installers.windows.inputs import fetch, run
from installers.windows.product import PARTS
from installers.windows.resources import resource_file
from installers.windows.runtimes import NEW, OLD

_FLAGS = {"hudex.exe": [], "HUDEX Desktop.exe": ["-DWINDOWED", "-Wl,--subsystem,windows"]}


def compiler(cache: Path) -> Path:
    """Zig's folder, which also has MinGW-w64's headers and licence."""
    (wheel,) = fetch("compiler", cache)
    folder = cache / wheel.stem.split("-py3")[0]
    if not (folder / "unpacked").exists():
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(folder)
        for program in folder.glob("ziglang/zig*"):
            program.chmod(0o755)
        (folder / "unpacked").touch()
    return folder / "ziglang"


def compile_c(arguments: list[str], folder: Path, cache: Path) -> None:
    objects = str(cache / "objects")
    run(
        [compiler(cache) / "zig", "cc", "-target", "x86_64-windows-gnu", *arguments],
        "run the C compiler",
        cwd=folder,
        env={**os.environ, "ZIG_GLOBAL_CACHE_DIR": objects, "ZIG_LOCAL_CACHE_DIR": objects},
    )


def build_launchers(folder: Path, version: str, cache: Path) -> list[Path]:
    folder.mkdir()
    pythons = [f'-DNEW_PYTHON="{NEW.stem}.dll"', f'-DOLD_PYTHON="{OLD.stem}.dll"']
    sources = [*pythons, str(PARTS / "launcher" / "launcher.c"), "launcher.res"]
    for name, flags in _FLAGS.items():
        (folder / "launcher.res").write_bytes(resource_file(name, version))
        compile_c(["-municode", "-Os", "-s", *flags, *sources, "-o", name], folder, cache)
    return [folder / name for name in _FLAGS]
