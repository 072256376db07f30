"""The setup program's own behaviour, on a small payload."""

import json
import shutil
import subprocess

import pytest

from installers.windows.inputs import BuildError
from installers.windows.signing import PASSWORD_VARIABLE, Signer
from tests.installers.windows.wine import REGISTRATION, files_in, new_windows, until

VERSION_KEY = r"HKLM\Software\Microsoft\Windows NT\CurrentVersion"


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    with new_windows(tmp_path_factory.mktemp("wine"), "win10") as windows:
        yield windows


@pytest.fixture
def windows(machine):
    machine.become("win7")
    yield machine
    machine.run("reg", "delete", f"HKCU\\{REGISTRATION}", "/f")
    for folder in (machine.usual_folder, machine.data):
        shutil.rmtree(folder, ignore_errors=True)
    for each in machine.shortcuts():
        each.unlink()


def become(windows, version, build=None):
    windows.become(version)
    for name in ("CurrentBuild", "CurrentBuildNumber") if build else ():
        windows.set_value(VERSION_KEY, name, build)


@pytest.mark.parametrize(
    ("version", "build", "runtime"),
    [
        ("win7", None, "windows7"),
        ("win81", None, "windows7"),
        ("win10", 14393, "windows7"),
        ("win10", 17763, "windows10"),
        ("win10", 22000, "windows10"),
    ],
)
def test_each_windows_gets_its_runtime(windows, small, version, build, runtime):
    become(windows, version, build)
    assert windows.install(small) == 0
    assert [each.stem for each in windows.usual_folder.glob("runtime/*.txt")] == [runtime]


@pytest.mark.parametrize(
    ("version", "build", "options", "status", "reason"),
    [
        ("vista", None, [], 10, "This Windows is older"),
        ("winxp64", None, ["/LANG=hu"], 10, "Ez a Windows régebbi"),
        ("win7", 7600, [], 12, "Service Pack 1 (KB976932)"),
        ("win7", None, ["/D=elsewhere"], 14, "needs a full path"),
        ("win7", None, ["/D=C:\\" + "x" * 200], 14, "too long"),
    ],
)
def test_it_says_why_it_stops(windows, small, version, build, options, status, reason):
    become(windows, version, build)
    assert windows.install(small, *options) == status
    assert reason in windows.complaint()
    assert not windows.usual_folder.exists()
    assert not windows.registration()


@pytest.mark.parametrize(
    ("sought", "named", "unnamed"),
    [("LOADER_FUNCTION", "KB3063858", "KB2999226"), ("C_RUNTIME", "KB2999226", "KB3063858")],
)
def test_it_names_the_missing_update(windows, pack_small, sought, named, unnamed):
    # Wine has what both updates bring, so this setup program looks for something else.
    installer = pack_small(defines={sought: "Absent"})
    assert windows.install(installer) == 12
    complaint = windows.complaint()
    assert named in complaint
    assert unnamed not in complaint
    with windows.start(installer, "/LANG=hu") as setup:
        assert named in windows.on_screen("hiányoznak", "OK", picture=f"setup-hu-{named}")
        assert setup.wait(60) == 12
    assert not windows.usual_folder.exists()


WIZARD = {
    "en": ("This installs", "Next", "Space required", "Install", "has been installed", "Finish"),
    "hu": ("Ez a program", "Tovább", "Helyigény", "Telepítés", "Befejezés", "Befejezés"),
}
TICK_BOXES = {"en": ("Run HUDEX", "Also delete"), "hu": ("futtatása", "végleges törlése")}
REMOVAL = {"en": ("Uninstall", "Completed", "Close"), "hu": ("Eltávolítás", "Kész", "Bezárás")}


@pytest.mark.parametrize("language", ["en", "hu"])
def test_the_pages_install_and_uninstall(windows, small, language):
    welcome, onward, folder, install, done, finish = WIZARD[language]
    run_now, delete_data = TICK_BOXES[language]
    with windows.start(small) as setup:
        name = {"en": "English", "hu": "Magyar"}[language]
        windows.on_screen("Language / Nyelv", f"={name}", "OK", picture="setup-language")
        windows.on_screen(welcome, onward, picture=f"setup-{language}-1")
        page = windows.on_screen(folder, install, picture=f"setup-{language}-2")
        assert windows.name(windows.usual_folder) in page
        windows.on_screen(done, run_now, finish, picture=f"setup-{language}-3")
        assert setup.wait(60) == 0
    assert json.loads((windows.data / "preferences.json").read_text()) == {"language": language}
    uninstall, completed, close = REMOVAL[language]
    with windows.start(windows.usual_folder / "Uninstall.exe"):
        windows.on_screen(delete_data, delete_data, uninstall, picture=f"uninstall-{language}-1")
        until(lambda: not windows.data.exists(), "the data to go")
        windows.on_screen(completed, close, picture=f"uninstall-{language}-2")
    assert not windows.usual_folder.exists()


def test_a_chosen_language_leaves_existing_settings_alone(windows, small):
    windows.data.mkdir()
    (windows.data / "preferences.json").write_text('{"theme": "light"}')
    assert windows.install(small, "/LANG=hu") == 0
    assert (windows.data / "preferences.json").read_text() == '{"theme": "light"}'


def test_an_upgrade_stays_in_its_folder_unless_given_another(windows, small):
    first = windows.drive / "Első hely"
    assert windows.install(small, folder=first) == 0
    assert windows.install(small) == 0
    assert windows.registration()["InstallLocation"] == windows.name(first)
    assert windows.install(small, folder=windows.usual_folder) == 0
    assert not first.exists()
    assert (windows.usual_folder / "hudex.exe").exists()


def test_a_shared_folder_keeps_what_others_put_there(windows, small):
    (windows.usual_folder / "runtime").mkdir(parents=True)
    (windows.usual_folder / "runtime" / "theirs.dll").touch()
    assert windows.install(small) == 0
    assert windows.uninstall(windows.usual_folder) == 0
    assert files_in(windows.usual_folder) == {"runtime", "runtime/theirs.dll"}


def test_a_file_that_cannot_be_written_fails_the_installation(windows, small):
    (windows.usual_folder / "hudex.exe").mkdir(parents=True)
    assert windows.install(small) == 14
    assert "Cannot write to" in windows.complaint()
    assert not windows.registration()


def test_data_goes_when_asked(windows, small):
    assert windows.install(small, "/LANG=en") == 0
    assert windows.data.exists()
    assert windows.uninstall(windows.usual_folder, "/REMOVEDATA") == 0
    assert not windows.data.exists()
    assert not windows.usual_folder.exists()


def test_for_all_users(windows, small):
    folder = windows.drive / "Program Files" / "HUDEX Desktop"
    assert windows.install(small, "/ALLUSERS") == 0
    assert windows.registration("HKLM")["InstallLocation"] == windows.name(folder)
    assert not windows.registration()
    assert ["ProgramData" in each.parts for each in windows.shortcuts()] == [True]
    assert windows.uninstall(folder) == 0
    assert not folder.exists()
    assert not windows.registration("HKLM")
    assert not windows.shortcuts()


def test_a_launcher_without_its_runtime_says_so(windows, launchers):
    done = windows.run(launchers[0])
    assert done.returncode == 9
    assert "Run the installer again" in done.stderr


def test_a_certificate_signs_the_installer_and_the_uninstaller(
    windows, pack_small, small, tmp_path, monkeypatch
):
    def tool(line, *more):
        return subprocess.run([*line.split(), *more], cwd=tmp_path, capture_output=True).returncode

    def is_signed(program):
        return tool("osslsigncode verify -CAfile test.pem -in", program) == 0

    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=Test -keyout key -out test.pem"
    assert tool(request, "-addext", "extendedKeyUsage=codeSigning") == 0
    assert (
        tool("openssl pkcs12 -export -inkey key -in test.pem -out test.pfx -passout pass:a$b") == 0
    )
    signer = Signer(tmp_path / "test.pfx")
    monkeypatch.setenv(PASSWORD_VARIABLE, "wrong")
    with pytest.raises(BuildError):
        pack_small(signer=signer)
    monkeypatch.setenv(PASSWORD_VARIABLE, "a$b")
    installer = pack_small(signer=signer)
    assert windows.install(installer) == 0
    assert is_signed(installer)
    assert is_signed(windows.usual_folder / "Uninstall.exe")
    assert not is_signed(small)
