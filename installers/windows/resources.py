"""A launcher's icon, manifest and version information, as a .res file for the linker.

Zig has a resource compiler, but it first spends minutes on compiling that.
"""

from __future__ import annotations

import struct

from installers.windows.product import COPYRIGHT, ICON, NAME, PARTS, PUBLISHER, version_numbers

_ICON, _ICON_GROUP, _VERSION, _MANIFEST = 3, 14, 16, 24
_ENGLISH, _UNICODE = 0x409, 1200


def resource_file(program: str, version: str) -> bytes:
    manifest = (PARTS / "launcher" / "launcher.manifest").read_bytes()
    entries = [
        _entry(0, 0, b"", language=0),  # An empty entry marks the format.
        *_icons(ICON.read_bytes()),
        _entry(_VERSION, 1, _version_information(program, version)),
        _entry(_MANIFEST, 1, manifest),
    ]
    return b"".join(entries)


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _entry(kind: int, number: int, data: bytes, language: int = _ENGLISH) -> bytes:
    header = struct.pack("<2I4H6xH8x", len(data), 32, 0xFFFF, kind, 0xFFFF, number, language)
    return header + _padded(data)


def _icons(icon: bytes) -> list[bytes]:
    """One entry for each size, and the group that lists them."""
    entries, group = [], icon[:6]
    for index in range(int.from_bytes(icon[4:6], "little")):
        shape, size, offset = struct.unpack_from("<8s2I", icon, 6 + 16 * index)
        entries.append(_entry(_ICON, index + 1, icon[offset : offset + size]))
        group += struct.pack("<8sIH", shape, size, index + 1)
    return [*entries, _entry(_ICON_GROUP, 1, group)]


def _block(key: str, value: str | bytes, *children: bytes) -> bytes:
    data = f"{value}\0".encode("utf-16-le") if value and isinstance(value, str) else value or b""
    assert isinstance(data, bytes)
    is_text = isinstance(value, str)
    length = len(data) // 2 if is_text else len(data)
    body = _padded(struct.pack("<3H", 0, length, is_text) + f"{key}\0".encode("utf-16-le")) + data
    for child in children:
        body = _padded(body) + child
    return struct.pack("<H", len(body)) + body[2:]


def _version_information(program: str, version: str) -> bytes:
    major, minor, patch, build = map(int, version_numbers(version))
    numbers = struct.pack("<4H", minor, major, build, patch)
    signature, layout, windows_nt, application = 0xFEEF04BD, 0x10000, 0x40004, 1
    fixed = struct.pack(
        "<2I8s8s8x2I12x", signature, layout, numbers, numbers, windows_nt, application
    )
    facts = {
        "CompanyName": PUBLISHER,
        "FileDescription": NAME,
        "FileVersion": version,
        "LegalCopyright": COPYRIGHT,
        "OriginalFilename": program,
        "ProductName": NAME,
        "ProductVersion": version,
    }
    table = _block(f"{_ENGLISH:04X}{_UNICODE:04X}", "", *(_block(*each) for each in facts.items()))
    translation = _block("Translation", struct.pack("<2H", _ENGLISH, _UNICODE))
    return _block(
        "VS_VERSION_INFO",
        fixed,
        _block("StringFileInfo", "", table),
        _block("VarFileInfo", "", translation),
    )
