"""Installs the peers in an environment of their own, which only the benchmarks load."""

import subprocess
import sys
import sysconfig
from functools import lru_cache
from importlib import import_module, invalidate_caches

from tests.benchmarks.report import NotMeasuredError
from tests.support import CHECKOUT

VERSIONS = {"pyorderbook": "0.4.9", "liquibook": "2.0.1", "limit-order-book": "2.0.0"}
_HOME = CHECKOUT / f".venv-peers-{sys.implementation.cache_tag}"


def peer(name):
    """The peer's module. Raises NotMeasuredError."""
    if cause := _install(name):
        raise NotMeasuredError(f"{name} {VERSIONS[name]} will not install: {cause}")
    try:
        return import_module(name.replace("-", "_"))
    except (ImportError, OSError) as error:
        raise NotMeasuredError(f"{name} will not load: {error}") from None


@lru_cache(maxsize=None)
def _install(name):
    """Returns the cause of a failure."""
    paths = sysconfig.get_paths(vars={"base": _HOME, "platbase": _HOME})
    if paths["platlib"] not in sys.path:
        sys.path.append(paths["platlib"])
    python = _HOME / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    steps = [] if python.exists() else [[sys.executable, "-m", "venv", _HOME]]
    steps.append([python, "-m", "pip", "install", "--no-deps", f"{name}=={VERSIONS[name]}"])
    for step in steps:
        done = subprocess.run([*map(str, step)], capture_output=True, text=True)
        if done.returncode:
            lines = (done.stdout + done.stderr).strip().splitlines() or ["no cause given"]
            return next((each for each in lines if each.lower().startswith("error")), lines[-1])
    invalidate_caches()
    return None
