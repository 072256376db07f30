"""The files that `hudex conformance` writes."""

from __future__ import annotations

import argparse
import inspect
import os
from pathlib import Path

from hudex_desktop.cli.display import display_problem
from hudex_desktop.client import BadFileError, HudexError
from hudex_desktop.conformance import example
from hudex_desktop.conformance.junit import junit_xml
from hudex_desktop.conformance.record import record_html, record_title
from hudex_desktop.conformance.run import Run
from hudex_engine.files import spare_exchange


def save_example(path: Path) -> None:
    if path.exists():
        raise BadFileError(f"{path} exists already, and may hold your work. Choose another name.")
    _write(path, inspect.getsource(example).encode())
    print(f"The example is in {path}.")


def check_results(options: argparse.Namespace) -> None:
    """Before the run, so that none is wasted."""
    for path in options.record:
        if path.suffix.lower() not in (".pdf", ".html", ".htm"):
            raise HudexError(f"The record's name must end in .pdf or .html, unlike {path.name}.")
        if path.suffix.lower() == ".pdf" and (problem := display_problem(need_screen=False)):
            raise HudexError(problem)
    for path in filter(None, [options.junit, *options.record]):
        if not path.parent.is_dir():
            raise BadFileError(f"Cannot write {path}: there is no such folder.")
        if path.is_dir():
            raise BadFileError(f"Cannot write {path}: it is a folder.")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise BadFileError(f"Cannot write {path}: it or its folder is read-only.")


def write_results(done: Run, options: argparse.Namespace, language: str) -> None:
    if options.junit:
        _write(options.junit, junit_xml(done, language))
    for path in options.record:
        html = record_html(done, language)
        if path.suffix.lower() == ".pdf":
            _write(path, _pdf(html, record_title(done, language)))
        else:
            _write(path, html.encode())


def _pdf(html: str, title: str) -> bytes:
    from hudex_desktop.ui.shell.application import prepare_application
    from hudex_desktop.ui.widgets.pdf import render_pdf

    prepare_application()
    return render_pdf(html, title)


def _write(path: Path, data: bytes) -> None:
    try:
        spare_exchange(path)
        path.write_bytes(data)
    except OSError as error:
        raise BadFileError(f"Cannot write {path}: {error.strerror}.") from None
