"""FIX as a member would write it from the standard, sharing no code with the gateway."""

import re
from datetime import datetime, timezone

SOH = "\x01"


def stamp(seconds):
    return datetime.fromtimestamp(seconds, timezone.utc).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def completed(text):
    """With the tags 9 and 10 filled in where they are absent."""
    start, _, rest = text.partition(SOH)
    has_sum = f"{SOH}10=" in text
    if start.startswith("8=") and not rest.startswith("9="):
        content = rest[: rest.rindex("10=")] if has_sum else rest
        text = f"{start}{SOH}9={len(content.encode())}{SOH}{rest}"
    return (text if has_sum else f"{text}10={sum(text.encode()) % 256:03}{SOH}").encode()


class Heard(dict):
    """Each tag's first value. `every` gives those of a group."""

    def __init__(self, frame):
        text = frame.decode()
        start = re.match(rb"8=FIX\.4\.4\x019=(\d+)\x01(?=35=)", frame)
        assert int(start[1]) == len(frame) - start.end() - 7, text
        assert frame.endswith(b"10=%03d\x01" % (sum(frame[:-7]) % 256)), text
        self.pairs = [(int(t), v) for t, _, v in (e.partition("=") for e in text.split(SOH)[:-1])]
        super().__init__(reversed(self.pairs))

    def every(self, tag):
        return [value for each, value in self.pairs if each == tag]

    def of(self, *tags):
        return tuple(map(self.get, tags))
