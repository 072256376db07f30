"""Reads an SSH public key as OpenSSH, PuTTYgen or OpenSSL saves it."""

from __future__ import annotations

import base64
import hashlib
import re

from hudex_engine.errors import BadFileError
from hudex_engine.model.reporting import SftpKey
from hudex_engine.wording import sentence

_LONGEST_TEXT, _LONGEST_COMMENT, _LEAST_RSA_BITS = 10_000, 100, 2048
_CURVES = ("secp256r1", "secp384r1", "secp521r1")
_LINE = r"(?m)^\s*((?:ssh|ecdsa)-\S+\s+AAAA[A-Za-z0-9+/=]+)[ \t]*(.*)"
_RFC_4716 = r"(?s)BEGIN SSH2 PUBLIC KEY -+\n(.*?)-+ END SSH2"


def public_key_line(text: str) -> str:
    """The key as one line of OpenSSH's. Raises BadFileError, which never quotes the text."""
    # Slow to import, and most runs read no key.
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives import serialization
    from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa

    text = text[:_LONGEST_TEXT].replace("\r\n", "\n")
    if re.search("PRIVATE KEY|PuTTY-User-Key-File", text):
        raise BadFileError(
            sentence(
                "This is a private key, which must stay with you. Give its public key, whose"
                " file usually ends in .pub."
            )
        )
    lines = [*re.findall(_LINE, text), *map(_unwrapped, re.findall(_RFC_4716, text))]
    if len(lines) > 1:
        raise BadFileError(sentence("This holds several keys. Add them one at a time."))
    line, comment = lines[0] if lines else ("", "")
    try:
        key = (
            serialization.load_ssh_public_key(line.encode())
            if line
            else serialization.load_pem_public_key(text.encode())
        )
    except (ValueError, UnsupportedAlgorithm):
        key = None
    is_strong = isinstance(key, rsa.RSAPublicKey) and key.key_size >= _LEAST_RSA_BITS
    is_nist = isinstance(key, ec.EllipticCurvePublicKey) and key.curve.name in _CURVES
    if key is None or not (is_strong or is_nist or isinstance(key, ed25519.Ed25519PublicKey)):
        raise BadFileError(
            sentence(
                "This is not a whole public key of a kind that the server takes: Ed25519, ECDSA,"
                " or RSA of {bits} bits or more.",
                bits=_LEAST_RSA_BITS,
            )
        )
    written = key.public_bytes(serialization.Encoding.OpenSSH, serialization.PublicFormat.OpenSSH)
    note = "".join(filter(str.isprintable, comment))[:_LONGEST_COMMENT]
    return f"{written.decode()} {note}".strip()


def describe_key(line: str) -> SftpKey:
    """Of a line that `public_key_line` gave."""
    kind, data, comment = f"{line} ".split(" ", 2)
    digest = base64.b64encode(hashlib.sha256(base64.b64decode(data)).digest()).decode()
    return SftpKey(fingerprint=f"SHA256:{digest.rstrip('=')}", kind=kind, comment=comment.strip())


def _unwrapped(block: str) -> tuple[str, str]:
    lines = block.replace("\\\n", "").splitlines()
    comments = (each.partition(":")[2].strip(' "') for each in lines if each.startswith("Comment:"))
    data = "".join(each.strip() for each in lines if ":" not in each)
    try:
        blob = base64.b64decode(data)
    except ValueError:
        return "", ""
    # The key's own data begins with its kind, after four bytes of length.
    kind = blob[4 : 4 + int.from_bytes(blob[:4], "big")].decode(errors="replace")
    return f"{kind} {data}", next(comments, "")
