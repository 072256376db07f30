"""Set up a private Python environment in the checkout, then open the desktop or run the tests.

python3 installers/start.py [ARGUMENTS OF hudex]
python3 installers/start.py test [ARGUMENTS OF pytest]
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
ENVIRONMENT = CHECKOUT / f".venv-{sys.version_info.major}.{sys.version_info.minor}"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
QT_LIBRARIES = CHECKOUT / "resources" / "qt-libraries.txt"


def _missing_system_packages() -> list[str]:
    missing = []
    for line in QT_LIBRARIES.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            library, package = line.split()
            try:
                ctypes.CDLL(library)
            except OSError:
                missing.append(package)
    return missing


def _provide_qt_libraries() -> None:
    missing = _missing_system_packages() if sys.platform == "linux" else []
    if not missing:
        return
    install = "apt-get update && {sudo}apt-get install -y " + " ".join(missing)
    if os.geteuid() == 0 and subprocess.call(install.format(sudo=""), shell=True) == 0:
        return
    sys.exit(
        "Qt needs system libraries that are missing. On Debian or Ubuntu, run this and try again:\n"
        f"  sudo {install.format(sudo='sudo ')}"
    )


def _install(extra: str) -> None:
    """Install once for each state of pyproject.toml, so that later starts need no network."""
    wanted = hashlib.sha256((CHECKOUT / "pyproject.toml").read_bytes() + bytes(CHECKOUT))
    stamp = ENVIRONMENT / f"installed{extra}.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted.hexdigest():
        return
    print(f"Setting up {ENVIRONMENT.name}. This takes a minute or two, once.", file=sys.stderr)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"Could not create {ENVIRONMENT}: {error}\n"
            "On Debian or Ubuntu: sudo apt-get install -y python3-venv"
        )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    for requirement in (["pip>=21.3"], ["--editable", f".{extra}"]):
        if subprocess.call([*pip, *requirement], cwd=CHECKOUT, stdout=sys.stderr) != 0:
            sys.exit("The installation failed for the reason above. It needs a network connection.")
    stamp.write_text(wanted.hexdigest())


def _main(arguments: list[str]) -> int:
    if arguments[:1] != ["run"]:
        _provide_qt_libraries()
    if arguments[:1] == ["test"]:
        _install("[test]")
        pytest = [str(PYTHON), "-m", "pytest", "--numprocesses", "auto"]
        return subprocess.call([*pytest, *arguments[1:]], cwd=CHECKOUT)
    _install("[server]")
    return subprocess.call([str(PYTHON), "-m", "hudex_desktop", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(_main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
