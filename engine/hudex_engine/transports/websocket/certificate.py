"""The server's TLS certificate: the site's own, or one that it makes for itself."""

from __future__ import annotations

import re
import socket
import ssl
import warnings
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from ipaddress import ip_address
from pathlib import Path
from typing import NamedTuple

from hudex_engine.errors import BadFileError
from hudex_engine.files import write_privately
from hudex_engine.imports.text import read_text
from hudex_engine.transports.addresses import own_addresses
from hudex_engine.transports.websocket.protocol import fingerprint_of
from hudex_engine.wording import sentence

_PEM = re.compile(r"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", re.DOTALL)


class Certificate(NamedTuple):
    context: ssl.SSLContext
    fingerprint: str
    # As PEM, without the key.
    public: str


def load_certificate(chain: Path, key: Path | None = None) -> Certificate:
    """PEM files; without `key`, the first holds both. Raises BadFileError."""
    found = _PEM.search(read_text(chain, 1))
    if found is None:
        raise BadFileError(sentence("{file} holds no certificate in PEM format.", file=chain))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    try:
        # With no password given, OpenSSL would stop and ask for one on the terminal.
        context.load_cert_chain(chain, key, password="")
        return Certificate(context, fingerprint_of(ssl.PEM_cert_to_DER_cert(found[0])), found[0])
    except (OSError, ValueError) as error:
        raise BadFileError(
            sentence(
                "Cannot use {file} with the key in {key} ({cause}). The key must belong to"
                " the certificate, be in PEM format, and have no password.",
                file=chain,
                key=key or chain,
                cause=error,
            )
        ) from None


def own_certificate(folder: Path, address: str) -> Certificate:
    """A stored one is kept even if the computer's names have changed, since clients pin it."""
    path = folder / "server.pem"
    try:
        if not path.exists():
            write_privately(path, _self_signed(_own_names(address)))
    except OSError as error:
        raise BadFileError(
            sentence("Cannot write {file}: {cause}.", file=path, cause=error)
        ) from None
    try:
        return load_certificate(path)
    except BadFileError:
        raise BadFileError(
            sentence(
                "{file} is damaged. Delete it to get a new certificate, with a new fingerprint.",
                file=path,
            )
        ) from None


def _own_names(address: str) -> list[str]:
    name = socket.gethostname()
    on_the_link = name.partition(".")[0] + ".local"
    return [name, on_the_link, address, *own_addresses(), "localhost", "127.0.0.1", "::1"]


def _self_signed(names: Iterable[str]) -> bytes:
    with warnings.catch_warnings():
        # On Python 3.8 it warns of that version's age, which a user cannot help.
        warnings.simplefilter("ignore")
        from cryptography import x509
        from cryptography.hazmat.primitives import hashes, serialization
        from cryptography.hazmat.primitives.asymmetric import ec

    listed: list[x509.GeneralName] = []
    for each in names:
        try:
            if not (address := ip_address(each)).is_unspecified:
                listed.append(x509.IPAddress(address))
        except ValueError:
            # A name that no name server could hold is left out.
            with suppress(ValueError):
                if each:
                    listed.append(x509.DNSName(each.lower().encode("idna").decode()))
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(timezone.utc)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "HUDEX Desktop simulator")])
    signed = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=36_500))
        .add_extension(x509.SubjectAlternativeName(dict.fromkeys(listed)), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    return signed.public_bytes(pem) + key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
