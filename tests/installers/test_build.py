"""What can be checked of the Windows build without NSIS, Wine or a download."""

import hashlib
import re
import tarfile
import zipfile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from hudex_engine.resources import parse_toml
from installers.build_windows import main
from installers.windows import inputs, packing, product, runtimes
from tests.support import CHECKOUT

PROJECT = parse_toml((CHECKOUT / "pyproject.toml").read_text("utf-8"))
# Pinned only because another package needs them.
INDIRECT = (
    "pytz cffi colorama cryptography et-xmlfile numpy packaging pycparser shiboken2 shiboken6 six"
)


@pytest.mark.parametrize("runtime", runtimes.RUNTIMES, ids=lambda runtime: runtime.name)
def test_the_pins_follow_pyproject(runtime):
    project = PROJECT["project"]
    listed = map(Requirement, project["dependencies"] + project["optional-dependencies"]["server"])
    windows = {"python_version": runtime.python, "sys_platform": "win32", "os_name": "nt"}
    wanted = {
        canonicalize_name(each.name): each.specifier
        for each in listed
        if not each.marker or each.marker.evaluate(windows)
    }
    pinned = dict(pin.split("==") for pin in inputs.pins(runtime.name))
    assert set(pinned) - (set(INDIRECT.split()) - set(wanted)) == set(wanted)
    assert [name for name in wanted if pinned[name] not in wanted[name]] == []


def test_every_input_has_a_hash():
    folder = product.PARTS / "pins"
    lists = [
        inputs.pins(path.relative_to(folder).with_suffix("")) for path in folder.rglob("*.txt")
    ]
    assert len(lists) == 9
    assert all("==" in pin and hashes for each in lists for pin, hashes in each.items())


def test_the_installer_takes_what_the_wheel_takes():
    wheel = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    renamed = {
        name: name.replace("engine/", wheel["sources"]["engine"], 1)
        if "/" in name
        else wheel["sources"].get(name, name)
        for name in wheel["only-include"]
    }
    assert renamed == product.PACKAGES


def test_no_qt_module_that_the_product_imports_is_pruned():
    source = "".join(path.read_text("utf-8") for path in CHECKOUT.glob("hudex_desktop/**/*.py"))
    modules = set(re.findall(r"qtpy\.Qt(\w+)", source))
    assert "Widgets" in modules
    needed = [f"PySide{qt}/Qt{each}.pyd" for qt in (2, 6) for each in modules]
    assert [each for each in needed if not runtimes.is_shipped(each)] == []
    assert not runtimes.is_shipped("PySide6/QtQuick.pyd")


def test_a_kept_download_counts_only_by_its_hash(tmp_path, monkeypatch):
    (tmp_path / "pins").mkdir()
    digest = hashlib.sha256(b"as published").hexdigest()
    (tmp_path / "pins" / "one.txt").write_text(f"thing==1 --hash=sha256:{digest}\n")
    monkeypatch.setattr(inputs, "PARTS", tmp_path)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    kept = tmp_path / "one" / "thing-1-py3-none-any.whl"
    kept.parent.mkdir()
    kept.write_bytes(b"as published")
    assert inputs.fetch("one", tmp_path) == [kept]
    kept.write_bytes(b"damaged")
    with pytest.raises(inputs.BuildError, match="download"):
        inputs.fetch("one", tmp_path)


def python_zip(path, library, machine=b"\x64\x86"):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(library, bytes(0x3C) + b"\x40\0\0\0PE\0\0" + machine)
    return path


def test_a_given_python_replaces_the_pinned_one(tmp_path):
    given = python_zip(tmp_path / "python.zip", "python38.dll")
    assert runtimes.given_pythons([given]) == {runtimes.OLD: given}
    runtimes.unpack_python(runtimes.OLD, tmp_path / "runtime", tmp_path / "cache", given)
    assert [each.name for each in (tmp_path / "runtime").iterdir()] == ["python38.dll"]


def test_a_build_needs_no_micromamba(tmp_path, monkeypatch):
    kept = tmp_path / "windows7-python" / "python.tar.gz"
    kept.parent.mkdir()
    with tarfile.open(kept, "w:gz") as archive:
        archive.add(python_zip(tmp_path / "python.zip", "python38.dll"), "python/data.zip")
    (tmp_path / "pins").mkdir()
    pin = f"python==1 --hash=sha256:{inputs.sha256(kept)}"
    (tmp_path / "pins" / "windows7-python.txt").write_text(pin)
    monkeypatch.setattr(inputs, "PARTS", tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    runtimes.unpack_python(runtimes.OLD, tmp_path / "runtime", tmp_path)
    assert [each.name for each in (tmp_path / "runtime").iterdir()] == ["python38.dll"]


@pytest.mark.parametrize(
    ("option", "make", "cause"),
    [
        ("--python-zip", lambda path: python_zip(path, "python312.dll"), "not the amd64"),
        ("--python-zip", lambda path: python_zip(path, "python38.dll", b"L\1"), "not the amd64"),
        ("--python-zip", lambda path: path.write_text("<html>"), "Cannot read"),
        ("--certificate", lambda path: None, "no certificate"),
    ],
)
def test_a_bad_input_is_named_before_any_work(tmp_path, capsys, option, make, cause):
    make(tmp_path / "given")
    assert main(["--output", str(tmp_path / "out"), option, str(tmp_path / "given")]) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_file_list_keeps_its_format(tmp_path):
    """Later installers read it, to remove this version."""
    (tmp_path / "a" / "ő").mkdir(parents=True)
    (tmp_path / "a" / "ő" / "b.py").touch()
    (tmp_path / "c.exe").touch()
    packing.write_file_list(tmp_path)
    heading, *lines = (tmp_path / "installed-files.txt").read_bytes().decode("utf-16").split("\r\n")
    assert heading.endswith("Format 1.")
    assert lines == ["a\\ő\\b.py", "c.exe", "a\\ő\\", "a\\", ""]


@pytest.mark.parametrize(("version", "numbers"), [("1.2", "1.2.0.0"), ("1.2.3rc1", "1.2.3.0")])
def test_windows_gets_four_version_numbers(version, numbers):
    assert ".".join(product.version_numbers(version)) == numbers
