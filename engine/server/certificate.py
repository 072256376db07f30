"""The server's TLS certificate: the site's own, or one that it makes for itself."""

from __future__ import annotations

import hashlib
import re
import secrets
import ssl
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import NamedTuple

from engine.errors import BadFileError
from engine.imports.text import read_text
from engine.server.protocol import fingerprint_of
from engine.store.files import write_privately

_PEM = re.compile(r"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", re.DOTALL)


class Certificate(NamedTuple):
    context: ssl.SSLContext
    fingerprint: str


def load_certificate(chain: Path, key: Path | None = None) -> Certificate:
    """PEM files; without `key`, the first holds both. Raises BadFileError."""
    found = _PEM.search(read_text(chain, 1))
    if found is None:
        raise BadFileError(f"{chain} holds no certificate in PEM format.")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    try:
        # With no password given, OpenSSL would stop and ask for one on the terminal.
        context.load_cert_chain(chain, key, password="")
        return Certificate(context, fingerprint_of(ssl.PEM_cert_to_DER_cert(found[0])))
    except (OSError, ValueError) as error:
        raise BadFileError(
            f"Cannot use {chain} with the key in {key or chain} ({error}). The key must belong to"
            " the certificate, be in PEM format, and have no password."
        ) from None


def own_certificate(folder: Path) -> Certificate:
    path = folder / "server.pem"
    try:
        if not path.exists():
            write_privately(path, _self_signed())
    except OSError as error:
        raise BadFileError(f"Cannot write {path}: {error.strerror}.") from None
    try:
        return load_certificate(path)
    except BadFileError:
        raise BadFileError(
            f"{path} is damaged. Delete it to get a new certificate, with a new fingerprint."
        ) from None


def _self_signed() -> bytes:
    # Pure Python, so that Windows 7 can host too. They sign once; OpenSSL does every handshake.
    from asn1crypto import keys, pem, x509
    from ecdsa import NIST256p, SigningKey
    from ecdsa.util import sigencode_der

    key = SigningKey.generate(NIST256p, hashfunc=hashlib.sha256)
    name = x509.Name.build({"common_name": "HUDEX Desktop simulator"})
    algorithm, now = (
        {"algorithm": "sha256_ecdsa"},
        datetime.now(timezone.utc).replace(microsecond=0),
    )
    facts = x509.TbsCertificate(
        {
            "version": "v3",
            "serial_number": secrets.randbits(120) + 1,
            "signature": algorithm,
            "issuer": name,
            "subject": name,
            "validity": {
                "not_before": x509.Time(name="utc_time", value=now - timedelta(days=1)),
                "not_after": x509.Time(name="general_time", value=now + timedelta(days=36_500)),
            },
            "subject_public_key_info": keys.PublicKeyInfo.load(key.verifying_key.to_der()),
            "extensions": [
                {
                    "extn_id": "subject_alt_name",
                    "extn_value": [
                        x509.GeneralName(name="dns_name", value="localhost"),
                        x509.GeneralName(name="ip_address", value="127.0.0.1"),
                    ],
                }
            ],
        }
    )
    signed = x509.Certificate(
        {
            "tbs_certificate": facts,
            "signature_algorithm": algorithm,
            "signature_value": key.sign_deterministic(facts.dump(), sigencode=sigencode_der),
        }
    )
    return bytes(pem.armor("CERTIFICATE", signed.dump()) + key.to_pem(format="pkcs8"))
