"""Plays a session definition in the form of QuickFIX's acceptance tests."""

import re

from tests.fix.plain import SOH, Heard, completed, stamp

# Lengths, times and wording may differ.
_FREE = (9, 10, 52, 58, 60, 122)


async def play(text, acceptor):
    """`acceptor` has `now`, `adapt`, and `connect`, which gives a line."""
    lines = {}
    for row in text.splitlines():
        found = re.match(r"([iIeE])(?:(\d),)?(.*)", row.strip("\r"))
        if not found:
            continue
        action, which, rest = found.groups()
        if action + rest == "iCONNECT":
            lines[which] = await acceptor.connect()
        elif action == "i":
            await lines[which].close()
        elif action == "e":
            assert await lines[which].read() is None, row
        elif action == "I":
            timed = re.sub(
                r"<TIME([+-]\d+)?>", lambda e: stamp(acceptor.now() + int(e[1] or 0)), rest
            )
            await lines[which].write(completed(acceptor.adapt(timed)))
        else:
            frame = await lines[which].read()
            assert frame, f"closed before {row}"
            pairs = (each.split("=", 1) for each in acceptor.adapt(rest, False).split(SOH) if each)
            wanted = {int(tag): value for tag, value in pairs if int(tag) not in _FREE}
            heard = {tag: value for tag, value in Heard(frame).items() if tag not in _FREE}
            assert heard == wanted, row
    for each in lines.values():
        await each.close()
