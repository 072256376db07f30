"""Several windows on one data folder."""

import subprocess
import sys
from datetime import datetime
from decimal import Decimal

from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.settings.preferences import Alert, OwnSheet, Profile
from hudex_desktop.training.drills.progress import Progress
from tests.support import AUG, CHECKOUT

WINDOW = """
import sys
from datetime import date
from pathlib import Path
from hudex_desktop.training.drills.progress import Progress
from hudex_desktop.settings.data_folder import DataFolder

folder, name = Path(sys.argv[1]), sys.argv[2]
library = DataFolder(folder)
print(flush=True)
input()
for number in range(15):
    library.preferences.fingerprints[f"{name}{number}"] = name
    library.save()
    Progress(folder).record(f"{name}{number}", date(2021, 7, 19))
"""


def sheet(name, *contracts):
    return OwnSheet(name, list(contracts), ["last"])


def two_windows(folder):
    first = DataFolder(folder)
    first.preferences.sheets += [sheet("old"), sheet("shared")]
    first.preferences.alerts.append(Alert(AUG, "last", True, Decimal(70)))
    first.preferences.fingerprints["old:1"] = "00"
    first.save()
    return first, DataFolder(folder)


def test_each_window_keeps_what_the_other_added_and_removed(tmp_path):
    first, second = two_windows(tmp_path)
    ours, theirs = first.preferences, second.preferences
    ours.sheets[:1], ours.theme, ours.fingerprints = [], "light", {"a:1": "AA"}
    ours.profiles.append(Profile("anna", "a"))
    theirs.sheets.append(sheet("new"))
    theirs.quantity, theirs.fingerprints["b:1"] = 5, "BB"
    theirs.profiles.append(Profile("bela", "b"))
    for window in (first, second, first, second):
        window.save()
    stored = DataFolder(tmp_path).preferences
    assert [each.name for each in stored.sheets] == ["shared", "new"]
    assert stored.fingerprints == {"a:1": "AA", "b:1": "BB"}
    assert [each.account for each in stored.profiles] == ["bela", "anna"]
    assert (stored.theme, stored.quantity) == ("light", 5)


def test_a_sheet_edited_twice_is_kept_twice_and_an_alert_met_twice_once(tmp_path):
    for minute, window in enumerate(two_windows(tmp_path)):
        window.preferences.sheets[1].contracts.append(str(minute))
        window.preferences.alerts[0].met_at = datetime(2021, 7, 19, 9, minute)
        window.save()
    stored = DataFolder(tmp_path).preferences
    assert stored.sheets == [sheet("old"), sheet("shared", "1"), sheet("shared", "0")]
    assert [each.met_at.minute for each in stored.alerts] == [1]


def test_a_new_order_is_a_change_too(tmp_path):
    first, _ = two_windows(tmp_path)
    first.preferences.sheets.reverse()
    first.save()
    assert DataFolder(tmp_path).preferences == first.preferences


def test_a_file_that_is_damaged_meanwhile_is_put_aside_and_written_anew(tmp_path):
    first, _ = two_windows(tmp_path)
    (tmp_path / "preferences.json").write_text("{")
    first.save()
    assert DataFolder(tmp_path).preferences == first.preferences
    assert (tmp_path / "preferences.damaged").read_text() == "{"


def test_windows_that_save_at_the_same_moment_lose_nothing(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": CHECKOUT}
    windows = [
        subprocess.Popen([sys.executable, "-c", WINDOW, str(tmp_path), name], **pipes)
        for name in "ab"
    ]
    for window in windows:
        window.stdout.readline()
    for window in windows:
        window.stdin.write(b"\n")
        window.stdin.flush()
    for window in windows:
        window.communicate()
    assert len(DataFolder(tmp_path).preferences.fingerprints) == 30
    assert len(Progress(tmp_path).passed()) == 30
