import os

# Off screen unless asked otherwise, so that the tests run anywhere and steal no focus.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
