"""Fills the build's cache, so that the build and the checks can then share it side by side."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from installers.windows.inputs import fetch
from installers.windows.launchers import build_launchers
from installers.windows.product import CACHE, VERSION
from installers.windows.runtimes import RUNTIMES

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        jobs = [pool.submit(build_launchers, Path(folder, "launchers"), VERSION, CACHE)]
        jobs += [pool.submit(each.wheels, CACHE) for each in RUNTIMES]
        jobs += [pool.submit(fetch, "test-runner", CACHE, "3.8")]
        # In turn, since they share packages.
        for each in RUNTIMES:
            each.python_packages(CACHE)
        for job in jobs:
            job.result()
