"""The check_*.py files here need NSIS and Wine, so they run only when named, as by .ci/run."""

import pytest

from installers.windows import packing, runtimes
from installers.windows.launchers import build_launchers
from installers.windows.product import CACHE

OLDER_VERSION = "0.0.1"
OLDER_FILES = ("runtime/Lib/site-packages/retired/module.py", "licences/Retired.txt")


@pytest.fixture(scope="session")
def launchers(tmp_path_factory):
    return build_launchers(tmp_path_factory.mktemp("built") / "launchers", OLDER_VERSION, CACHE)


@pytest.fixture(scope="session")
def pack_small(tmp_path_factory, launchers):
    """Makes the real setup program around a few files, as an older version."""

    def pack(**options):
        folder = tmp_path_factory.mktemp("small")
        for runtime in runtimes.RUNTIMES:
            for name in (*OLDER_FILES, f"runtime/{runtime.name}.txt"):
                path = folder / runtime.name / name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text("# Of an older version.\n")
            for each in launchers:
                (folder / runtime.name / each.name).write_bytes(each.read_bytes())
        packing.pack(folder, folder / "setup.exe", OLDER_VERSION, quick=True, **options)
        return folder / "setup.exe"

    return pack


@pytest.fixture(scope="session")
def small(pack_small):
    return pack_small()
