"""Build the Windows installer of HUDEX Desktop, on Linux or Windows. See docs/windows.md."""

from __future__ import annotations

import argparse
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

if not __package__:
    sys.path[0] = str(Path(__file__).resolve().parent.parent)

from installers.windows import conda_python, licences, packing, runtimes
from installers.windows.inputs import BuildError, sha256
from installers.windows.launchers import build_launchers
from installers.windows.product import CACHE, VERSION
from installers.windows.signing import PASSWORD_VARIABLE, Signer


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--output", type=Path, metavar="DIR", required=True, help="where the installer goes")
    add("--cache", type=Path, metavar="DIR", default=CACHE, help="where downloads are kept")
    add("--quick", action="store_true", help="compress faster, into a larger installer")
    add(
        "--python-zip",
        type=Path,
        metavar="FILE",
        action="append",
        default=[],
        help="python.org's embeddable zip of 3.8 or 3.13, in place of the pinned one; repeatable",
    )
    add(
        "--certificate",
        type=Path,
        metavar="FILE",
        help=f"sign with this PKCS #12 file, whose password is in {PASSWORD_VARIABLE}",
    )
    add("--timestamp-url", metavar="URL", help="an RFC 3161 server that dates the signatures")
    add(
        "--setup-bits",
        type=int,
        choices=(32, 64),
        help="of the setup program itself; 64 where NSIS can. What it installs is always 64-bit",
    )
    return parser


def _setup_bits(asked: int | None) -> int:
    if packing.has_64_bit_setup():
        return asked or 64
    if asked == 64:
        raise BuildError("This NSIS cannot make a 64-bit setup program. Debian's and MSYS2's can.")
    print("This NSIS makes only 32-bit setup programs. What it installs is 64-bit all the same.")
    return 32


def _build(options: argparse.Namespace) -> Path:
    signer = Signer(options.certificate, options.timestamp_url) if options.certificate else None
    if signer:
        signer.check()
    pythons, cache = runtimes.given_pythons(options.python_zip), options.cache.resolve()
    if len(pythons) < len(runtimes.RUNTIMES) and not conda_python.is_available():
        print(
            "micromamba was not found, so Python comes from a copy that an individual publishes."
            " For a release, install micromamba or give --python-zip."
        )
    bits = _setup_bits(options.setup_bits)
    options.output.mkdir(parents=True, exist_ok=True)
    installer: Path = options.output / f"HUDEX-Desktop-{VERSION}-setup.exe"
    with tempfile.TemporaryDirectory(prefix="hudex-") as name:
        payload = Path(name)
        print("Compiling the launchers.", flush=True)
        launchers = build_launchers(payload / "launchers", VERSION, cache)
        if signer:
            for each in launchers:
                signer.sign(each)
        for runtime in runtimes.RUNTIMES:
            print(f"Laying out Python {runtime.python}.", flush=True)
            folder = payload / runtime.name
            runtimes.lay_out(runtime, folder / "runtime", cache, pythons.get(runtime))
            licences.gather(runtime, folder / "runtime", folder / "licences", cache)
            for each in launchers:
                shutil.copy(each, folder)
        print("Compressing. This takes a few minutes.", flush=True)
        packing.pack(payload, installer, VERSION, bits=bits, quick=options.quick, signer=signer)
    return installer


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.timestamp_url and not options.certificate:
        parser.error("--timestamp-url needs --certificate")
    try:
        installer = _build(options)
    except (BuildError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"{installer}\n{installer.stat().st_size / 1e6:.1f} MB, SHA-256 {sha256(installer)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
