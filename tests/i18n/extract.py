"""`python -m tests.i18n.extract` brings the catalogues up to date with the source."""

import errno
import os

from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from hudex_engine.model.vocabulary import SEGMENTS
from hudex_engine.resources import RESOURCES, read_toml
from tests.support import CHECKOUT

FOLDER = RESOURCES / "translations"
# Each context, and the calls that take its message ids.
CALLS = {
    None: {"tr": (1,), "N_": (1,), "Column": (1,), "tr_count": (1, 2)},
    "exchange": {"sentence": (1,)},
    "exam": {"both": (1,)},
}
SYSTEM_ERRORS = errno.ENOENT, errno.EACCES, errno.ENOSPC, errno.EROFS, errno.EISDIR


def template():
    found = Catalog(project="HUDEX Desktop", charset="utf-8", fuzzy=False)

    def add(id, place, context, comments=()):
        found.add(id, locations=[(place, None)], auto_comments=comments, context=context)

    for context, calls in CALLS.items():
        for package in ("engine", "hudex_desktop"):
            for name, _, id, comments, _ in extract_from_dir(
                CHECKOUT / package, keywords=calls, comment_tags=["Translators:"]
            ):
                add(id, f"{package}/{name}", context, comments)
    messages = read_toml("messages.toml")
    for id in (*messages["notices"].values(), *(e["text"] for e in messages["problems"].values())):
        add(id, "resources/messages.toml", "exchange")
    for story in read_toml("scenarios/news.toml")["stories"]:
        for id in filter(None, (story.get("up"), story.get("down"))):
            add(id, "resources/scenarios/news.toml", "exchange")
    for segment in SEGMENTS:
        house = read_toml("rulebooks/2021.toml")[segment]["clearing_house"]
        add(house, "resources/rulebooks/2021.toml", "exchange")
    for code in SYSTEM_ERRORS:
        add(os.strerror(code), "engine/hudex_engine/wording.py", "exchange")
    for id in read_toml("conformance/words.toml").values():
        add(id, "resources/conformance/words.toml", "acceptance")
    for case in read_toml("conformance/cases.toml").values():
        add(case["title"], "resources/conformance/cases.toml", "acceptance")
    return found


def read(path):
    with path.open("rb") as source:
        return read_po(source)


def write(path, catalogue):
    for message in catalogue:
        # Babel takes "20% of" for a blank, and Poedit would then refuse the translation.
        message.flags.discard("python-format")
    with path.open("wb") as target:
        write_po(target, catalogue, width=100, ignore_obsolete=True, include_lineno=False)


if __name__ == "__main__":
    for each in FOLDER.glob("*.po"):
        known = read(each)
        known.update(template(), no_fuzzy_matching=True, update_creation_date=False)
        write(each, known)
        print(f"{each.name}: {sum(not message.string for message in known)} to translate")
