"""The one place that turns a user's file into text."""

from __future__ import annotations

import codecs
from collections.abc import Iterable
from pathlib import Path

from hudex_engine.errors import BadFileError
from hudex_engine.wording import joined, sentence

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def wide_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes announce, if they announce one."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return None


def decode(data: bytes) -> str:
    """Text with \\n line ends. What is not Unicode is read as Hungarian Windows writes it."""
    announced = wide_encoding(data)
    for encoding in [announced] if announced else ["utf-8", "cp1250"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8":
                _refuse_damaged_utf8(data, error.start)
            continue
        if "\0" not in text:
            # Ctrl+Z ends files that were joined with the Windows `copy` command.
            return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise ValueError(sentence("it is not plain text in UTF-8, UTF-16 or Windows-1250"))


def _refuse_damaged_utf8(data: bytes, place: int) -> None:
    """Read as Windows-1250, its accents would be garbled without a word."""
    wide = [each for each in data.decode("utf-8", "replace") if not each.isascii()]
    if wide.count("\ufffd") * 2 < len(wide):
        line = data.count(b"\n", 0, place) + 1
        raise ValueError(
            sentence("line {line} has a byte that is not UTF-8, unlike the rest", line=line)
        )


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    most_bytes = most_megabytes * 2**20
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        raise BadFileError(
            sentence("Cannot read {path}: {cause}.", path=path, cause=error)
        ) from error
    if len(data) > most_bytes:
        raise BadFileError(
            sentence(
                "Cannot read {path}: it is over the limit of {most_megabytes} MB.",
                path=path,
                most_megabytes=most_megabytes,
            )
        )
    return data


def read_text(path: Path, most_megabytes: int) -> str:
    try:
        return decode(read_bytes(path, most_megabytes))
    except ValueError as error:
        raise BadFileError(
            sentence("Cannot read {path}: {cause}.", path=path, cause=error)
        ) from error


def faults_in(path: Path, faults: Iterable[tuple[int, object]]) -> BadFileError:
    """One error, with a line for each line of the file that is at fault."""
    placed = (
        sentence("{file}, line {line}: {cause}", file=path.name, line=line, cause=cause)
        for line, cause in faults
    )
    return BadFileError(joined(placed, "\n"))
