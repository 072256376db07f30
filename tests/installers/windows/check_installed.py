"""The installer in dist/, from its first installation to its removal. The checks run in order."""

import asyncio
import json
import re
import shutil
import ssl
import struct
import zipfile
from contextlib import contextmanager

import asyncssh
import pefile
import pytest

from hudex_desktop.client import LocalExchange, RemoteExchange
from installers.windows import conda_python, runtimes
from installers.windows.inputs import fetch, pins
from installers.windows.product import CACHE, CHECKOUT, ICON, VERSION
from tests.fix.plain import Member
from tests.installers.windows.conftest import OLDER_FILES, OLDER_VERSION
from tests.installers.windows.wine import INSIDE, PATIENCE, PICTURES, files_in, new_windows, until
from tests.support import AUG, order

INSTALLER = CHECKOUT / "dist" / f"HUDEX-Desktop-{VERSION}-setup.exe"
CASES = CHECKOUT / "tests" / "cases"
THROUGH_THE_WINDOW = (
    "test_sessions.py::test_an_instructor_hosts_and_gives_out_logins",
    "test_sessions.py::test_two_windows_trade_with_each_other_through_a_server",
    "test_fix.py::test_over_fix_a_person_reads_the_checklist_and_types_the_answer",
    "test_drills.py::test_a_drill_in_hungarian",
    "test_exam.py::test_a_mock_exam_is_resumed_marked_reviewed_and_saved_as_pdf",
)
pytestmark = pytest.mark.timeout(2 * PATIENCE)


@pytest.fixture(scope="module", params=["win7", "win10"])
def windows(request, tmp_path_factory):
    with new_windows(tmp_path_factory.mktemp("wine"), request.param) as made:
        made.version = request.param
        if made.version == "win7":
            # No single code page holds this name, which is what trips PySide2.
            made.runtime, made.folder = runtimes.OLD, made.drive / "Győző programjai" / "HUDEX 测试"
            assert made.install(INSTALLER, folder=made.folder) == 0
        else:
            made.runtime, made.folder = runtimes.NEW, made.usual_folder
            assert made.install(INSTALLER) == 0
        made.hudex, made.fresh = made.folder / "hudex.exe", files_in(made.folder)
        yield made


def run_tests(windows, *arguments):
    """Of this checkout's suite, on the installed product and with none of the checkout's source."""
    folder = windows.drive / "suite"
    if not folder.exists():
        shutil.copytree(CHECKOUT / "tests", folder / "tests", ignore=lambda *_: ["__pycache__"])
        shutil.copy(CHECKOUT / "pyproject.toml", folder)
        for path in fetch("test-runner", CACHE, "3.8"):
            with zipfile.ZipFile(path) as wheel:
                wheel.extractall(folder / "runner")
    python = windows.folder / "runtime" / "python.exe"
    return windows.output(python, INSIDE / "run_tests.py", *arguments, cwd=folder)


@contextmanager
def serving(windows):
    options = "--port", 0, "--fix-port", 0, "--no-simulation", "--at", "2021-07-19T09:00"
    with windows.start(windows.hudex, "serve", *options) as server:
        greeting = ""
        while "Ready" not in greeting:
            line = server.stdout.readline()
            assert line, server.stderr.read()
            greeting += line
        yield dict(re.findall(r"^  ([\w ]+): +(.+)$", greeting, re.MULTILINE))


def test_it_is_registered_with_a_shortcut(windows):
    entry = windows.registration()
    assert (entry["DisplayName"], entry["DisplayVersion"]) == ("HUDEX Desktop", VERSION)
    assert entry["InstallLocation"] == windows.name(windows.folder)
    assert windows.path(entry["UninstallString"].strip('"')).is_file()
    assert windows.path(entry["DisplayIcon"]).is_file()
    assert not windows.registration("HKLM")
    (shortcut,) = windows.shortcuts()
    assert b"HUDEX Desktop.exe" in shortcut.read_bytes()
    pythons = [each.stem for each in windows.folder.glob("runtime/python3?*.dll")]
    assert pythons == [windows.runtime.stem]


def test_the_programs_have_our_icon_and_version(windows):
    assert INSTALLER.stat().st_size < 90e6
    console, windowed = 3, 2
    programs = {windows.hudex: console, windows.folder / "HUDEX Desktop.exe": windowed}
    for path, kind in {**programs, INSTALLER: windowed}.items():
        with pefile.PE(str(path)) as program:
            assert program.FILE_HEADER.Machine == pefile.MACHINE_TYPE["IMAGE_FILE_MACHINE_AMD64"]
            assert program.OPTIONAL_HEADER.Subsystem == kind
            facts = program.FileInfo[0][0].StringTable[0].entries
            assert facts[b"ProductName"] == b"HUDEX Desktop"
            assert facts[b"ProductVersion"] == VERSION.encode()
            assert ICON.read_bytes()[-1000:] in program.get_memory_mapped_image()


def test_every_package_has_its_licence(windows):
    folder = windows.folder / "licences"
    licensed = {re.sub("[._]", "-", each.parent.name.lower()) for each in folder.glob("*/*.txt")}
    pinned = {each.split("==")[0] for each in pins(windows.runtime.name)}
    assert {each for each in pinned if not each.startswith(("pyside", "shiboken"))} <= licensed
    assert "LESSER GENERAL PUBLIC LICENSE" in (folder / "Qt" / "LGPLv3.txt").read_text("utf-8")
    of_python = (folder / "Python.txt").read_text("utf-8")
    owners = "Python Software Foundation", "Apache License", "libffi", "bzip2", "Microsoft"
    assert [each for each in owners if each not in of_python] == []
    assert "You may replace" in (folder / "README.txt").read_text("utf-8")


def test_every_compiled_module_of_python_loads(windows):
    """Also those that only a user's own program would import."""
    runtime = windows.folder / "runtime"
    modules = [each.stem for each in runtime.glob("*.pyd")]
    assert {"_ssl", "_sqlite3", "_decimal", "_lzma", "pyexpat"} <= set(modules)
    program = f"import sys, {', '.join(modules)}; print(sys.version)"
    version = windows.output(runtime / "python.exe", "-c", program)
    assert version.startswith(f"{windows.runtime.python}.")
    assert ("conda-forge" in version) == conda_python.is_available()


def test_arguments_streams_and_status_pass_through(windows):
    script = windows.drive / "Árvíztűrő próba.jsonl"
    script.write_text('{"op": "start", "at": "2021-07-19T09:00:00", "expect": {"status": "ő"}}')
    failed = windows.run(windows.hudex, "run", script)
    assert (failed.returncode, json.loads(failed.stdout)["status"]) == (1, "ok")
    assert "expected" in failed.stderr
    typed = '{"op": "start", "at": "2021-07-19T09:00:00"}\n'
    assert json.loads(windows.output(windows.hudex, "run", "-", typed=typed))["status"] == "ok"
    unknown = windows.run(windows.hudex, 'tűz "víz"')
    assert unknown.returncode == 2
    assert 'tűz "víz"' in unknown.stderr


def test_the_selftest(windows):
    language = "hu" if windows.version == "win7" else "en"
    PICTURES.mkdir(exist_ok=True)
    picture = PICTURES / f"selftest-{windows.version}-{language}.png"
    picture.unlink(missing_ok=True)
    said = windows.output(
        windows.hudex, "selftest", "--language", language, "--screenshot", picture
    )
    assert ("PySide2" if windows.version == "win7" else "PySide6") in said
    assert "Self-test passed" in said
    assert struct.unpack(">I", picture.read_bytes()[16:20])[0] > 1300


@pytest.mark.parametrize("case", sorted(CASES.glob("*.jsonl")), ids=lambda path: path.stem)
def test_the_case(windows, case):
    assert windows.output(windows.hudex, "run", case)


def test_a_case_through_a_server(windows):
    case = CASES / "trading-iceberg.jsonl"
    assert windows.output(windows.hudex, "run", "--transport", "remote", case)


def test_the_journal_on_this_sqlite(windows):
    assert " passed" in run_tests(windows, "tests/engine/store/test_journal.py")


def test_hosting_joining_and_training_through_the_window(windows):
    said = run_tests(windows, *(f"tests/ui/{each}" for each in THROUGH_THE_WINDOW))
    assert f"{len(THROUGH_THE_WINDOW)} passed" in said


def test_the_demo_and_the_exam(windows):
    windows.output(windows.hudex, "demo", "--speed", 100, "--exit")
    assert "HUDEX" in windows.output(windows.hudex, "exam", "--export", "-")


def test_an_acceptance_test_and_its_record(windows):
    record = windows.drive / "Jegyzőkönyv.pdf"
    options = "--example", "good", "--case", "logon", "--record", record
    windows.output(windows.hudex, "conformance", *options)
    assert record.read_bytes().startswith(b"%PDF")


def test_the_windowed_launcher_opens_and_is_noticed(windows):
    with windows.start(windows.folder / "HUDEX Desktop.exe") as desktop:
        windows.on_screen("Training", picture=f"first-start-{windows.version}")
        assert windows.install(INSTALLER) == 13
        assert "is running" in windows.complaint()
        assert windows.uninstall(windows.folder) == 13
        windows.on_screen("Training", "close")
        assert desktop.wait(PATIENCE) == 0
    assert (windows.data / "exchanges" / "Training.hudex").exists()
    assert files_in(windows.folder) == windows.fresh


def test_opening_a_join_file_starts_the_desktop_and_asks_for_the_login(windows):
    # Windows shows a user's own file types in HKCR. Wine does not.
    for name in (".hudexjoin", "HudexDesktop.JoinFile"):
        windows.output("reg", "copy", rf"HKCU\Software\Classes\{name}", rf"HKCR\{name}", "/s", "/f")
    file = windows.drive / "Őszi csoport.hudexjoin"
    file.write_text('server = "127.0.0.1"\nport = 1\nfingerprint = ""\n')
    with windows.start("start", "/wait", file) as opened:
        windows.on_screen("Join a session", "close", picture=f"join-{windows.version}")
        windows.on_screen("Training", "close")
        assert opened.wait(PATIENCE) == 0


def test_a_client_outside_trades_on_its_server_and_gets_reports(windows):
    async def trade(facts, passwords):
        server = RemoteExchange("127.0.0.1", int(facts["Port"]), fingerprint=facts["Fingerprint"])
        alfa, beta = [await server.connect(*each) for each in passwords.items()]
        async with alfa, beta:
            await alfa.send(order("buy", 3, "70"))
            await beta.send(order("sell", 3, "70"))
            return beta.market.contracts[AUG].last

    async def over_fix(facts, password):
        context = ssl.create_default_context(cafile=windows.data / "server.crt")
        context.verify_flags = ssl.VERIFY_DEFAULT
        member = Member("alfa1", password)
        await member.log_on(int(facts["FIX port"]), context=context)
        (report,) = await member.order("a", 1, 1, "69")
        (again,) = await member.ask("2", "7=2|16=2")
        await member.log_out()
        return report[150], again[17] == report[17]

    async def listing(facts, password):
        alone = {"config": None, "known_hosts": None, "client_keys": None, "agent_path": None}
        place = "127.0.0.1", int(facts["SFTP port"])
        async with asyncssh.connect(*place, username="alfa1", password=password, **alone) as ssh:
            return set(await (await ssh.start_sftp_client()).listdir()) - {".", ".."}

    with serving(windows) as facts:
        passwords = {
            user: windows.output(windows.hudex, "users", "password", user).strip()
            for user in ("alfa1", "beta1")
        }
        assert asyncio.run(trade(facts, passwords)) == 70
        assert asyncio.run(over_fix(facts, passwords["alfa1"])) == ("0", True)
        assert "NewOrderSingle" in windows.output(windows.hudex, "schema", "--fix")
        folder = windows.drive / "Jelentések"
        windows.output(windows.hudex, "report", "--kind", "trades", "--folder", folder)
        assert any(path.is_file() for path in folder.rglob("*"))
        assert asyncio.run(listing(facts, passwords["alfa1"]))
        assert windows.install(INSTALLER) == 13


def stored(windows):
    return {path: path.read_bytes() for path in windows.data.rglob("*") if path.is_file()}


def test_an_upgrade_leaves_nothing_stale_and_keeps_the_data(windows, small):
    before = stored(windows)
    assert {"preferences.json", "Training.hudex", "Server.hudex"} <= {each.name for each in before}
    until(lambda: windows.install(small) == 0, "the server to end")
    assert windows.registration()["DisplayVersion"] == OLDER_VERSION
    retired = windows.folder / OLDER_FILES[0]
    (retired.parent / "__pycache__").mkdir()
    (retired.parent / "__pycache__" / "module.cpython-38.pyc").touch()
    (windows.folder / "Jegyzetek.txt").write_text("mine")

    assert windows.install(INSTALLER) == 0
    assert files_in(windows.folder) == windows.fresh | {"Jegyzetek.txt"}
    assert windows.registration()["DisplayVersion"] == VERSION
    assert stored(windows) == before
    assert "alfa1" in windows.output(windows.hudex, "users", "list")

    async def last_price():
        async with await LocalExchange.open(windows.data / "exchanges/Server.hudex") as exchange:
            return (await exchange.connect("alfa1")).market.contracts[AUG].last

    assert asyncio.run(last_price()) == 70


def test_uninstalling_removes_only_what_was_installed(windows):
    before = stored(windows)
    assert windows.uninstall(windows.folder) == 0
    assert files_in(windows.folder) == {"Jegyzetek.txt"}
    assert not windows.registration()
    assert windows.run("reg", "query", r"HKCU\Software\Classes\.hudexjoin").returncode
    assert not windows.shortcuts()
    assert stored(windows) == before
