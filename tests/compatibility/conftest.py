import os
import subprocess
import sys

import pytest

from tests.support import CHECKOUT

RELEASED = "d477a9c"


class Released:
    """The released commit, installed in a folder that comes first on its programs' path."""

    def __init__(self, folder):
        self.folder = folder
        self.options = {"cwd": folder, "env": {**os.environ, "PYTHONPATH": str(folder)}}

    def python(self, *arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=400, **self.options)

    def hudex(self, *arguments):
        return self.python("-m", "hudex_desktop", *arguments)


def install_released(folder):
    source, site = folder / "source.tar.gz", folder / "site"
    archive = ["git", "archive", "--prefix=source/", "--output", source, RELEASED]
    subprocess.run(archive, cwd=CHECKOUT, check=True)
    # Its other requirements are ours too.
    wanted = source, "ecdsa", "six", "asn1crypto"
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", site]
    subprocess.run([*install, *wanted], check=True)
    found = Released(site)
    where = found.python("-c", "import hudex_desktop.client as c; print(c.__file__)")
    assert where.stdout.startswith(str(site)), where.stderr
    return found


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    return install_released(tmp_path_factory.mktemp("released"))
