"""Sets the language of our own texts and of Qt's stock dialogs together."""

from __future__ import annotations

from qtpy.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from hudex_desktop.i18n import language, use_language

_installed: list[QTranslator] = []


def apply_language(code: str) -> None:
    """With no code, the computer's own language if we have it."""
    use_language(code or QLocale.system().name()[:2])
    QLocale.setDefault(QLocale("hu_HU" if language() == "hu" else "en_GB"))
    while _installed:
        QCoreApplication.removeTranslator(_installed.pop())
    translator = QTranslator()
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if language() == "hu" and translator.load("qtbase_hu", folder):
        QCoreApplication.installTranslator(translator)
        _installed.append(translator)
