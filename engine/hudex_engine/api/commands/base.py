"""The base of all commands."""

from msgspec import Struct


class Request(Struct, frozen=True, tag=True, tag_field="command", forbid_unknown_fields=True):
    pass
