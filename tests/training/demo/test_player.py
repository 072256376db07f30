"""The player on a clock that only its waits move."""

import asyncio
import re
import selectors

import pytest

from hudex_desktop.training.demo.player import Player
from hudex_desktop.training.demo.scenes import load_script

SCRIPT = load_script()
SCENES = {each.key: each for each in SCRIPT.scenes}


class Sleepless(selectors.SelectSelector):
    now = 0.0

    def select(self, timeout=None):
        assert timeout is not None, "it would wait for ever"
        self.now += timeout
        return []


def run(work):
    selector = Sleepless()
    loop = asyncio.SelectorEventLoop(selector)
    loop.time = lambda: selector.now
    try:
        return loop.run_until_complete(work()), selector.now
    finally:
        loop.close()


class Stage:
    """Also each chapter's Show. It is as slow as a busy computer."""

    def __init__(self, opening=2):
        self.facts, self.opening, self.done, self.shown = {}, opening, [], []

    async def open_chapter(self, chapter):
        self.chapter, self.done = chapter, []
        await asyncio.sleep(self.opening)
        return self

    async def open_scene(self, scene):
        self.done.append(scene.key)
        await asyncio.sleep(0.2)

    async def let_pass(self, seconds):
        self.done.append(seconds)
        await asyncio.sleep(0.03)

    def announce(self, scene, *, hidden):
        pass

    def show_scene(self, scene, facts):
        self.shown.append((scene.key, asyncio.get_event_loop().time(), list(self.done)))

    def show_time(self, scene, seconds):
        pass


def play(keys, *presses, stage=None, speed=1):
    """Each press is the seconds after the one before it, and what is done to the player."""
    stage = stage or Stage()

    async def work():
        player = Player(stage, SCRIPT, SCRIPT.select(keys), speed)
        playing = asyncio.ensure_future(player.play())
        for seconds, press in presses:
            await asyncio.sleep(seconds)
            press(player)
        return await playing

    finished, seconds = run(work)
    return stage.shown, finished, seconds


@pytest.mark.parametrize(("name", "seconds"), [("two", 120), ("five", 300)])
def test_a_selection_takes_as_long_as_its_name_says_and_shows_every_subject(name, seconds):
    keys = SCRIPT.selections[name]
    shown, finished, taken = play(keys)
    assert ([each[0] for each in shown], finished) == (keys, True)
    assert taken == pytest.approx(seconds, abs=1)
    assert {"trade", "gas", "spread", "cascaded", "call"} <= set(keys)


def test_a_slow_computer_does_not_cut_a_caption_short():
    shown, _, taken = play(["spread"], stage=Stage(opening=60))
    assert taken - shown[0][1] == pytest.approx(10)


def test_what_has_happened_before_a_scene_does_not_depend_on_the_selection():
    whole = {key: done for key, _, done in play(SCENES)[0]}
    for key in SCENES:
        assert play([key])[0][0][2] == whole[key]


@pytest.mark.parametrize("wait", [Player.set_paused, Player.hold])
def test_a_pause_adds_its_own_length(wait):
    _, _, taken = play(["spread"], (5, lambda p: wait(p, True)), (100, lambda p: wait(p, False)))
    assert taken == pytest.approx(115)


def test_of_hasty_presses_only_the_last_is_shown():
    presses = (0.1, Player.step), (0.1, Player.step), (0.1, lambda p: p.go_to(p.previous))
    shown, _, _ = play(["welcome", "trade", "gas"], *presses)
    assert [each[0] for each in shown] == ["trade", "gas"]


def test_a_scene_that_is_picked_again_starts_again():
    shown, _, _ = play(["sheet"], (8, lambda p: p.go_to(p.wanted)))
    assert [each[2] for each in shown] == [shown[0][2]] * 2


def test_taking_over_while_a_scene_is_set_waits_for_that_scene():
    shown, finished, _ = play(["margin", "end"], (0.1, Player.stop))
    assert ([each[0] for each in shown], finished) == (["margin"], False)


def test_keys_and_titles_are_unique_and_the_selections_name_real_scenes():
    for language in ("en", "hu"):
        assert len({e.title.in_language(language) for e in SCENES.values()}) == len(SCRIPT.scenes)
    for keys in SCRIPT.selections.values():
        assert [each.key for each in SCRIPT.select(keys)] == keys


@pytest.mark.parametrize("scene", SCRIPT.scenes, ids=SCENES)
def test_both_captions_quote_the_same_figures_and_can_be_read_in_time(scene):
    english, hungarian = scene.caption.en, scene.caption.hu
    assert set(re.findall(r"\{\w+\}", english)) == set(re.findall(r"\{\w+\}", hungarian))
    assert max(len(english.split()), len(hungarian.split())) <= 2.5 * scene.seconds
