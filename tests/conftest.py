import os

# Off screen unless asked otherwise, so that the tests run anywhere and steal no focus.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Qt 5 and Qt 6 assume different resolutions off screen.
os.environ.setdefault("QT_FONT_DPI", "96")
# Many tests start the program, and each start would otherwise compile all of it.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
