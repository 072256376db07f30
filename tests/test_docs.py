"""The manual's links, pictures and quotations of the screen."""

import re

import pytest

from hudex_desktop.ui.widgets.markdown import anchor_of
from hudex_engine.resources import RESOURCES
from tests.i18n.extract import FOLDER, read
from tests.support import CHECKOUT

DOCS, README = CHECKOUT / "docs", CHECKOUT / "README.md"
PAGES = sorted(DOCS.rglob("*.md"))
GUIDES = sorted(DOCS.glob("guides/*.md"))


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))


def links(page):
    """Each as its file and its anchor."""
    found = (each.partition("#") for each in re.findall(r"\]\(([^)\s]+)\)", prose(page)))
    return [((page.parent / name).resolve() if name else page, anchor) for name, _, anchor in found]


def anchors(page):
    return {anchor_of(each) for each in re.findall(r"(?m)^#+ (.*)", prose(page))}


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)
def test_every_link_leads_to_something_that_the_installed_program_can_show(page):
    assert [
        f"{target}#{anchor}"
        for target, anchor in links(page)
        if not (target.is_file() and DOCS in target.parents and target.suffix in (".md", ".png"))
        or (anchor and anchor not in anchors(target))
    ] == []


def test_the_readme_lists_every_page_and_the_contents_all_but_the_maintainers():
    contents = DOCS / "guides" / "contents.en.md"
    pages = {page for page in PAGES if not page.name.startswith("contents.")}
    assert pages - dict(links(README)).keys() == set()
    maintainers = re.search(r"(?m)^\| Maintaining it .*", prose(README))[0]
    left_out = {
        page.name for page in pages - dict(links(contents)).keys() if ".hu." not in page.name
    }
    assert {name for name in left_out if f"/{name})" not in maintainers} == set()


def test_every_picture_is_shown():
    shown = {target for page in (README, *PAGES) for target, _ in links(page)}
    assert set(DOCS.rglob("*.png")) - shown == set()


@pytest.mark.parametrize("english", sorted(DOCS.glob("guides/*.en.md")), ids=lambda page: page.name)
def test_a_guide_has_the_same_links_in_both_languages(english):
    def named(page):
        return [(target.name.split(".")[0], anchor) for target, anchor in links(page)]

    hungarian = english.with_name(english.name.replace(".en.", ".hu."))
    assert named(hungarian) == named(english)
    assert [each for each, _ in links(hungarian) if each.name.endswith(".en.png")] == []


def test_what_a_guide_has_in_bold_is_on_the_screen():
    messages = [each for each in read(FOLDER / "hu.po") if isinstance(each.id, str)]
    data = "".join(each.read_text(encoding="utf-8") for each in RESOURCES.rglob("*.toml"))
    screen = {
        language: {text.replace("&", "").rstrip("…") for text in texts}
        | set(re.findall(rf'\b{language} = "(.*?)"', data))
        for language, texts in (
            ("en", [each.id for each in messages]),
            ("hu", [each.string for each in messages]),
        )
    }
    assert [
        f"{guide.name}: {words}"
        for guide in GUIDES
        for bold in re.findall(r"\*\*(.+?)\*\*", " ".join(prose(guide).split()))
        for words in bold.split(" > ")
        if words not in screen[guide.suffixes[0][1:]]
    ] == []
