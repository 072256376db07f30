"""Runs on Windows. Waits for a window that shows a text, prints its texts, and presses buttons.

on_screen.py TEXT [ACTION...]

An action is a part of a button's label, =ITEM to choose from a list, or "close" for the window.
"""

import ctypes
import sys
import time
from ctypes import wintypes

user32 = ctypes.windll.user32
WM_GETTEXT, WM_CLOSE, WM_COMMAND, CB_SELECTSTRING = 0x0D, 0x10, 0x111, 0x14D
BM_GETCHECK, BM_SETCHECK, GWL_STYLE, BS_AUTOCHECKBOX = 0xF0, 0xF1, -16, 3


def visible(enumerate_windows, *parent):
    found = []
    note = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)(
        lambda window, _: found.append(window) or True
    )
    enumerate_windows(*parent, note, 0)
    return [each for each in found if user32.IsWindowVisible(each)]


def text_of(window):
    text = ctypes.create_unicode_buffer(2000)
    user32.SendMessageW(window, WM_GETTEXT, len(text), text)
    return text.value.replace("&", "")


def showing(wanted):
    deadline = time.monotonic() + 150
    while True:
        seen = []
        for window in visible(user32.EnumWindows):
            texts = {
                each: text_of(each) for each in (window, *visible(user32.EnumChildWindows, window))
            }
            if any(wanted in text for text in texts.values()):
                return window, texts
            seen += texts.values()
        if time.monotonic() > deadline:
            sys.exit(f"No window shows {wanted!r}, only {seen}.")
        time.sleep(0.1)


def press(button):
    """Without the mouse, whose clicks get lost when the focus moves."""
    while not user32.IsWindowEnabled(button):
        time.sleep(0.1)
    if user32.GetWindowLongW(button, GWL_STYLE) & 0xF == BS_AUTOCHECKBOX:
        user32.SendMessageW(
            button, BM_SETCHECK, not user32.SendMessageW(button, BM_GETCHECK, 0, 0), 0
        )
    else:
        user32.PostMessageW(
            user32.GetParent(button), WM_COMMAND, user32.GetDlgCtrlID(button), button
        )


sys.stdout.reconfigure(encoding="utf-8")
sys.stderr.reconfigure(encoding="utf-8")
window, texts = showing(sys.argv[1])
user32.RedrawWindow(window, None, None, 0x180)  # At once, with its children.
print(*texts.values(), sep="\n")
for label in sys.argv[2:]:
    if label == "close":
        user32.PostMessageW(window, WM_CLOSE, 0, 0)
    elif label.startswith("="):
        choices = user32.FindWindowExW(window, None, "ComboBox", None)
        user32.SendMessageW(choices, CB_SELECTSTRING, -1, label[1:])
    else:
        # The shortest, since a page's sentences mention its buttons.
        matches = [each for each, text in texts.items() if label in text]
        press(min(matches, key=lambda each: len(texts[each])))
