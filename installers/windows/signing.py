"""Signs a program in place. NSIS runs this as a command, for the uninstaller that it makes.

python -m installers.windows.signing PROGRAM
"""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from installers.windows.inputs import BuildError, run

PASSWORD_VARIABLE = "HUDEX_CERTIFICATE_PASSWORD"
_CERTIFICATE_VARIABLE, _TIMESTAMP_VARIABLE = "_HUDEX_CERTIFICATE", "_HUDEX_TIMESTAMP_URL"
_DESCRIPTION = "HUDEX Desktop"


class Signer(NamedTuple):
    certificate: Path
    timestamp_url: str | None = None

    def as_environment(self) -> dict[str, str]:
        """For the command, whose arguments would pass through NSIS and a shell."""
        return {
            _CERTIFICATE_VARIABLE: str(self.certificate.resolve()),
            _TIMESTAMP_VARIABLE: self.timestamp_url or "",
        }

    def check(self) -> None:
        if not self.certificate.is_file():
            raise BuildError(f"There is no certificate at {self.certificate}.")
        if not (shutil.which("osslsigncode") or shutil.which("signtool")):
            raise BuildError("Signing needs osslsigncode or signtool on the PATH.")

    def sign(self, program: Path) -> None:
        password = os.environ.get(PASSWORD_VARIABLE, "")
        what = f"sign {program.name} (the password is read from {PASSWORD_VARIABLE})"
        if shutil.which("osslsigncode"):
            with tempfile.TemporaryDirectory() as folder:
                # In a file, since other users can read a command line.
                secret, signed = Path(folder, "password"), Path(folder, "signed.exe")
                secret.write_text(password, "utf-8")
                command = ["osslsigncode", "sign", "-h", "sha256", "-n", _DESCRIPTION]
                command += ["-pkcs12", str(self.certificate)]
                command += ["-readpass", str(secret)] if password else ["-pass", ""]
                command += ["-ts", self.timestamp_url] if self.timestamp_url else []
                run([*command, "-in", program, "-out", signed], what)
                shutil.copyfile(signed, program)
        else:
            command = ["signtool", "sign", "/fd", "sha256", "/d", _DESCRIPTION]
            command += ["/f", str(self.certificate), *(["/p", password] if password else [])]
            command += ["/tr", self.timestamp_url, "/td", "sha256"] if self.timestamp_url else []
            run([*command, program], what)


if __name__ == "__main__":
    try:
        given = Path(os.environ[_CERTIFICATE_VARIABLE]), os.environ.get(_TIMESTAMP_VARIABLE)
        Signer(*given).sign(Path(sys.argv[1]))
    except BuildError as error:
        sys.exit(str(error))
