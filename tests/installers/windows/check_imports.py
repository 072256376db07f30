"""What the binaries ask of Windows. Wine lets anything load as Windows 7, so this is the evidence.

MinGW-w64's headers, read as for Windows 7, say which functions it has.
"""

import re

import pefile
import pytest

from installers.windows import runtimes
from installers.windows.launchers import compile_c
from installers.windows.product import CACHE

HEADERS = """winsock2 ws2tcpip mswsock windows winternl shlobj shlwapi shellapi iphlpapi wincrypt
    bcrypt userenv dwmapi uxtheme wtsapi32 lm psapi windns msi fci d3d11 dxgi tlhelp32 aclapi
    sddl"""
LIBRARIES_OF_7 = """advapi32 bcrypt cabinet comctl32 comdlg32 crypt32 d3d11 d3d9 dnsapi dwmapi
    dwrite dxgi gdi32 imm32 iphlpapi kernel32 mpr msi netapi32 ntdll ole32 oleaut32 rpcrt4 secur32
    setupapi shell32 shlwapi user32 userenv uxtheme version winhttp winmm winspool ws2_32
    wtsapi32"""
LIBRARIES_OF_10 = re.compile(r"api-ms-win-.*|authz|d3d12|propsys|uiautomationcore")
# Functions of Windows 8 and later that the headers declare for every version.
LATER = """CopyFile2 CreateFile2 CreateFileMappingFromApp GetCurrentThreadStackLimits
    GetOverlappedResultEx GetProcessInformation GetProcessMitigationPolicy GetThreadDescription
    GetSystemTimePreciseAsFileTime GetThreadInformation MapViewOfFileFromApp PrefetchVirtualMemory
    SetCoalescableTimer SetDisplayAutoRotationPreferences SetProcessInformation SetThreadDescription
    SetProcessMitigationPolicy UnmapViewOfFileEx WaitOnAddress WakeByAddressAll
    WakeByAddressSingle"""
UNDECLARED_BUT_OLD = {"NtWriteFile", "SystemFunction036"}
# KB2999226 brings these.
C_RUNTIME = "api-ms-win-crt-"


@pytest.fixture(scope="module")
def functions_of_7(tmp_path_factory):
    folder = tmp_path_factory.mktemp("headers")
    (folder / "all.c").write_text("".join(f"#include <{each}.h>\n" for each in HEADERS.split()))
    as_7 = ["-U_WIN32_WINNT", "-D_WIN32_WINNT=0x0601"]
    compile_c(["-E", "-P", "-w", *as_7, "all.c", "-o", "all.txt"], folder, CACHE)
    declared = set(re.findall(r"(\w+)\s*\(", (folder / "all.txt").read_text()))
    return declared - set(LATER.split()) | UNDECLARED_BUT_OLD


@pytest.fixture(scope="module")
def binaries(tmp_path_factory, launchers):
    found = {}
    for runtime in runtimes.RUNTIMES:
        folder = tmp_path_factory.mktemp(runtime.name)
        runtimes.lay_out(runtime, folder, CACHE)
        paths = [path for path in folder.rglob("*") if path.suffix in (".dll", ".pyd", ".exe")]
        found[runtime] = [*paths, *launchers]
    return found


def asked_of_windows(paths):
    """Each library that is not shipped, with the functions taken from it by name."""
    shipped, asked = {path.name.lower() for path in paths}, {}
    for path in paths:
        with pefile.PE(str(path), fast_load=True) as binary:
            binary.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]])
            for entry in getattr(binary, "DIRECTORY_ENTRY_IMPORT", []):
                library = entry.dll.decode().lower()
                if library not in shipped and not library.startswith(C_RUNTIME):
                    names = {each.name.decode() for each in entry.imports if each.name}
                    asked.setdefault(library.rpartition(".")[0], set()).update(names)
    return asked


def lacking_in_7(paths, functions_of_7):
    asked = asked_of_windows(paths)
    return set(asked) - set(LIBRARIES_OF_7.split()) | set().union(*asked.values()) - functions_of_7


def test_the_old_runtime_needs_nothing_that_windows_7_lacks(binaries, functions_of_7, small):
    assert len(binaries[runtimes.OLD]) > 80
    assert lacking_in_7([*binaries[runtimes.OLD], small], functions_of_7) == set()


def test_the_same_scan_flags_the_new_runtime(binaries, functions_of_7):
    flagged = lacking_in_7(binaries[runtimes.NEW], functions_of_7)
    assert flagged >= {"api-ms-win-core-path-l1-1-0", "GetDpiForWindow", "CopyFile2"}


def test_the_new_runtime_brings_whatever_is_no_part_of_windows(binaries):
    """Wine has a C++ runtime of its own, and would hide a missing one."""
    others = set(asked_of_windows(binaries[runtimes.NEW])) - set(LIBRARIES_OF_7.split())
    assert [each for each in others if not LIBRARIES_OF_10.fullmatch(each)] == []
