"""A Windows of one's own: a Wine prefix with its own screen."""

import json
import os
import shutil
import struct
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from installers.windows import runtimes
from installers.windows.product import CACHE

PATIENCE = 600
FONT = "Liberation Sans"
PICTURES = CACHE / "pictures"
REGISTRATION = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\HUDEX Desktop"
KEEP_DESKTOP = "import ctypes; print(ctypes.windll.user32.GetDesktopWindow()); input()"
INSIDE = Path(__file__).with_name("inside")


def until(condition, what):
    deadline = time.monotonic() + PATIENCE / 4
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}."
        time.sleep(0.2)
    return found


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")}


@contextmanager
def new_windows(folder, version):
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-noreset"]
    with subprocess.Popen(screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as xvfb:
        windows = Windows(folder, f":{int(xvfb.stdout.readline())}")
        try:
            windows.boot(version)
            # Otherwise each program starts Wine's desktop anew, and that holds on to its pipes.
            with windows.start(windows.python, "-c", KEEP_DESKTOP) as keeper:
                keeper.stdout.readline()
                yield windows
        finally:
            subprocess.run(["wineserver", "--kill"], env=windows.environment)
            subprocess.run(["wineserver", "--wait"], env=windows.environment)
            xvfb.terminate()
            shutil.rmtree(folder)


class Windows:
    def __init__(self, prefix, display):
        self.drive = prefix / "drive_c"
        self.python = self.drive / "python" / "python.exe"
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(prefix),
            "DISPLAY": display,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            # Otherwise Wine offers downloads, and a crash waits in the debugger.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=",
        }

    def boot(self, version):
        # Wine's services outlive the program that starts them, and must not hold its pipes.
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        for command in (["wineserver", "--persistent"], ["wine", "wineboot", "--init"]):
            subprocess.run(command, env=self.environment, check=True, timeout=PATIENCE, **quiet)
        self.become(version)
        # In place of Windows' own fonts, Qt would take the first of the alphabet.
        self.set_value(r"HKCU\Software\Wine\Fonts\Replacements", "MS Shell Dlg 2", FONT)
        described = struct.pack("<5i8x64s", -12, 0, 0, 0, 400, FONT.encode("utf-16-le")).hex()
        desktop = r"HKCU\Control Panel\Desktop"
        self.set_value(rf"{desktop}\WindowMetrics", "MessageFont", described, "/t", "REG_BINARY")
        # ClearType, as on Windows. Without it, Wine draws a capital I outside its cell.
        self.set_value(desktop, "FontSmoothingType", 2, "/t", "REG_DWORD")
        runtimes.unpack_python(runtimes.OLD, self.python.parent, CACHE)
        self.local = self.path(self.output("cmd", "/c", "echo %LOCALAPPDATA%").strip())
        self.temporary = self.path(self.output("cmd", "/c", "echo %TEMP%").strip())
        self.data = self.local / "HUDEX Desktop"
        self.usual_folder = self.local / "Programs" / "HUDEX Desktop"

    def become(self, version):
        self.output("winecfg", "-v", version)

    def name(self, path):
        if self.drive in path.parents:
            return str(PureWindowsPath("C:/", path.relative_to(self.drive)))
        return str(PureWindowsPath("Z:", path))

    def path(self, name):
        return self.drive.joinpath(*PureWindowsPath(name).parts[1:])

    @contextmanager
    def start(self, *command, cwd=None):
        words = [self.name(each) if isinstance(each, Path) else str(each) for each in command]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen(
            ["wine", *words],
            env=self.environment,
            cwd=cwd or self.drive,
            encoding="utf-8",
            errors="replace",
            **pipes,
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def run(self, *command, typed="", cwd=None):
        with self.start(*command, cwd=cwd) as process:
            out, err = process.communicate(typed, timeout=PATIENCE)
        return subprocess.CompletedProcess(command, process.returncode, out, err)

    def output(self, *command, **options):
        done = self.run(*command, **options)
        assert done.returncode == 0, f"{done.stdout}\n{done.stderr}"
        return done.stdout

    def install(self, installer, *options, folder=None):
        # NSIS takes the rest of the line as the path, and Wine would quote a word with spaces.
        target = f"/D={self.name(folder)}".split(" ") if folder else []
        return self.run(installer, "/S", *options, *target).returncode

    def uninstall(self, folder, *options):
        """From a copy, as it does by itself, but so that the exit status comes back."""
        copy = shutil.copy(folder / "Uninstall.exe", self.drive / "Uninstall.exe")
        return self.run(copy, "/S", *options, *f"_?={self.name(folder)}".split(" ")).returncode

    def complaint(self):
        log = self.temporary / "HUDEX Desktop setup.log"
        text = log.read_text("utf-16")
        log.unlink()
        return text

    def set_value(self, key, name, value, *options):
        self.output("reg", "add", key, "/v", name, "/d", value, "/f", *options)

    def registration(self, root="HKCU"):
        """The entry in the installed programs."""
        file = self.drive / "entry.reg"
        if self.run("reg", "export", f"{root}\\{REGISTRATION}", file, "/y").returncode:
            return {}
        lines = [line for line in file.read_text("utf-16").splitlines() if line.startswith('"')]
        pairs = (line.split("=", 1) for line in lines)
        return {
            json.loads(name): int(value[6:], 16) if value[0] == "d" else json.loads(value)
            for name, value in pairs
        }

    def shortcuts(self):
        return list(self.drive.glob("*/**/Start Menu/Programs/HUDEX*.lnk"))

    def on_screen(self, text, *buttons, picture=None):
        """Waits for a window that shows the text, presses its buttons, and returns its texts."""
        command = self.python, INSIDE / "on_screen.py", text
        if picture:
            self.output(*command)
            self.take_picture(picture)
        return self.output(*command, *buttons)

    def take_picture(self, name):
        PICTURES.mkdir(exist_ok=True)
        command = ["import", "-window", "root", "-trim", PICTURES / f"{name}.png"]
        subprocess.run(command, env=self.environment, check=True)
