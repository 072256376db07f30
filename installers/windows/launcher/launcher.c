/* hudex.exe, and with WINDOWED defined "HUDEX Desktop.exe".
 *
 * It runs Python inside its own process, so that arguments, streams, Ctrl+C and the exit status
 * need no relaying, and so that the taskbar and the firewall name this program and not Python.
 */
#include <windows.h>

#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

#define LONGEST_PATH 32768
#define CANNOT_START 9

typedef int (*PythonMain)(int, wchar_t **);

static int cannot_start(void) {
    DWORD error = GetLastError();
    const wchar_t *sentence =
        PRIMARYLANGID(GetUserDefaultUILanguage()) == LANG_HUNGARIAN
            ? L"A HUDEX Desktop nem indul: a runtime mappa hiányzik vagy sérült"
              L" (Windows-hiba: %lu). Futtassa újra a telepítőt.\n"
            : L"HUDEX Desktop cannot start: its runtime folder is missing or damaged"
              L" (Windows error %lu). Run the installer again.\n";
    wchar_t message[200];
    wsprintfW(message, sentence, error);
#ifdef WINDOWED
    MessageBoxW(NULL, message, L"HUDEX Desktop", MB_ICONERROR);
#else
    HANDLE stream = GetStdHandle(STD_ERROR_HANDLE);
    DWORD written;
    if (!WriteConsoleW(stream, message, lstrlenW(message), &written, NULL)) {
        char bytes[600];
        int size = WideCharToMultiByte(CP_UTF8, 0, message, -1, bytes, sizeof bytes, NULL, NULL);
        WriteFile(stream, bytes, size - 1, &written, NULL);
    }
#endif
    return CANNOT_START;
}

static int run(int count, wchar_t **arguments) {
    static wchar_t path[LONGEST_PATH + 32];
    if (!GetModuleFileNameW(NULL, path, LONGEST_PATH)) return cannot_start();
    wcscpy(wcsrchr(path, L'\\'), L"\\runtime");
    /* Extension modules expect the C++ runtime beside the program. */
    SetDllDirectoryW(path);
    /* The build names each runtime's library, and only one of them is installed. */
    wchar_t *name = path + wcslen(path);
    wcscpy(name, L"\\" NEW_PYTHON);
    if (GetFileAttributesW(path) == INVALID_FILE_ATTRIBUTES) wcscpy(name, L"\\" OLD_PYTHON);
    HMODULE python = LoadLibraryExW(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    PythonMain python_main = python ? (PythonMain)GetProcAddress(python, "Py_Main") : NULL;
    if (!python_main) return cannot_start();

    wchar_t *start[] = {arguments[0], L"-m", L"hudex_launch"};
    const int started = ARRAYSIZE(start);
    wchar_t **all = calloc(started + count, sizeof *all);
    if (!all) return cannot_start();
    memcpy(all, start, sizeof start);
    memcpy(all + started, arguments + 1, (count - 1) * sizeof *all);
    return python_main(started + count - 1, all);
}

#ifdef WINDOWED
int WINAPI wWinMain(HINSTANCE self, HINSTANCE previous, PWSTR line, int show) {
    return run(__argc, __wargv);
}
#else
int wmain(int count, wchar_t **arguments) {
    return run(count, arguments);
}
#endif
