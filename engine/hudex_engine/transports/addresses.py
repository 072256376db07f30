"""The addresses by which other computers can reach this one."""

from __future__ import annotations

import socket
import struct
import sys
from contextlib import suppress
from ipaddress import IPv4Address

_SIOCGIFADDR = 0x8915


def own_addresses() -> list[str]:
    """IPv4, without loopback. It may wait for a name server, so keep it off the loop."""
    found = map(IPv4Address, dict.fromkeys(_of_every_adapter()))
    # An adapter that no network has given an address makes up a link-local one.
    ranked = sorted(found, key=lambda each: each.is_link_local)
    return [str(each) for each in ranked if not each.is_loopback]


def _of_every_adapter() -> list[str]:
    found: list[str] = []
    if sys.platform == "linux":
        # Here the computer's own name often stands for loopback alone.
        import fcntl

        with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as handle:
            for _, name in socket.if_nameindex():
                with suppress(OSError):
                    request = fcntl.ioctl(handle, _SIOCGIFADDR, struct.pack("40s", name.encode()))
                    found.append(socket.inet_ntoa(request[20:24]))
    else:
        with suppress(OSError, UnicodeError):
            found = socket.gethostbyname_ex(socket.gethostname())[2]
    return found
