from hudex_desktop.ui.imports.feature import import_file
from hudex_desktop.ui.imports.preview import PricePreview
from hudex_desktop.ui.operator.console.logins import ClassListPreview
from hudex_desktop.ui.shell.exchanges import NewExchangeDialog


def test_a_price_of_zero_is_explained_before_import_and_for_a_new_exchange(seat, tmp_path):
    path = tmp_path / "report.csv"
    path.write_text("2021-07-19\nContract,Contract size,Price\nBL Aug-21,744,0\nBL Sep-21,720,95")
    seat.shell.tasks.start(import_file(seat.shell, path))
    preview = seat.shown(PricePreview)
    assert "still traded: BL Aug-21." in seat.words(preview)
    assert not preview.import_button.isEnabled()
    seat.press(preview.new_button)
    dialog = seat.shown(NewExchangeDialog)
    seat.press(dialog.start_button)
    seat.until(lambda: "BL Aug-21 is still traded" in dialog.refusal.text())
    dialog.reject()


def test_a_class_list_is_previewed_with_those_who_are_left_out(seat, tmp_path):
    path = tmp_path / "class.csv"
    path.write_text("Name,Password\nPoints Possible\nMinta Anna\nProba Bela,short\n")
    console = seat.open_console()
    console.tabs.setCurrentWidget(console.logins)
    seat.press(console.logins.buttons["import"])
    seat.pick_file(path)
    preview = seat.shown(ClassListPreview)
    assert [each["Account name"] for each in preview.table.texts()] == ["minta.anna"]
    assert preview.left_out.texts() == [
        {"Left out": "Points Possible", "Reason": "row 2: it names no person"},
        {
            "Left out": "Proba Bela",
            "Reason": "The request is wrong: a password must have 8 to 200 characters.",
        },
    ]
    preview.reject()
    assert "MINTA.ANNA" not in seat.screen.desk.operator.market.identity.members
