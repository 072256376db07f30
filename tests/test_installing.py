import shutil
import subprocess
import sys
import zipfile

from tests.support import CHECKOUT


def test_the_wheel_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=CHECKOUT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
        entry_points = next(name for name in wheel.namelist() if "entry_points" in name)
        assert "hudex = hudex_desktop.cli.main:main" in wheel.read(entry_points).decode()
    shutil.copy(CHECKOUT / "tests" / "cases" / "clearing.jsonl", tmp_path)

    def run(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    used = run("-c", "import hudex_engine.resources as found; print(found.RESOURCES)")
    assert used.strip() == str(tmp_path.resolve() / "hudex_resources")
    run("-m", "hudex_desktop", "run", "clearing.jsonl")
    assert "Self-test passed" in run("-m", "hudex_desktop", "selftest")
