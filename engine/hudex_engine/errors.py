"""Failures that stop an operation. A refused command is a Reply, not one of these."""


class HudexError(Exception):
    """The base of this package's errors. Its text is written for the user."""


class BadFileError(HudexError):
    """A rulebook or another input file is unreadable or wrong."""


class JournalError(HudexError):
    """An exchange's file cannot be opened or written."""


class LoginError(HudexError):
    """The user is unknown, has given a wrong password, or is already logged in."""


class TooSoonError(LoginError):
    """After many wrong passwords, this one was not looked at. A later try may succeed."""


class AlreadyLoggedInError(LoginError):
    """The user has another login, which is alive."""


class NotConnectedError(HudexError):
    """The connection is closed, or the exchange has stopped."""


class BrokenInvariantError(HudexError):
    """The engine caught itself in a wrong state. The exchange stops before storing it."""


class CertificateError(LoginError):
    """The server's certificate is not the expected one. No password has been sent to it."""

    def __init__(self, message: str, fingerprint: str) -> None:
        super().__init__(message)
        self.fingerprint = fingerprint
