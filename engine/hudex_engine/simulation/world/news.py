"""A day's news, and what each item does to the curve."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta
from math import exp
from typing import NamedTuple

from hudex_engine.core.world.events import HeadlinePublished
from hudex_engine.model import periods
from hudex_engine.model.times import at_local, to_utc
from hudex_engine.model.vocabulary import SEGMENTS, Profile, Segment
from hudex_engine.simulation.scenario import Story, load_scenario
from hudex_engine.simulation.world.chance import dice
from hudex_engine.simulation.world.curve import Span
from hudex_engine.wording import term, wording_of

_FIRST_NEWS, _NEWS_SECONDS = time(7, 30), 10 * 3600
_SIZE_SPREAD, _LARGEST_SIZE = 0.5, 3.5


class News(NamedTuple):
    at: datetime
    story: Story
    # Times the story's usual move. Below zero, prices fall.
    size: float
    deliveries: Span | None

    def move(self, profile: Profile, today: date, span: Span) -> float:
        """The relative change of a price that is delivered over this span."""
        story, (first, last) = self.story, span
        move = self.size * (story.gas if profile == "gas" else story.power)
        if self.deliveries:
            shared = (min(last, self.deliveries[1]) - max(first, self.deliveries[0])).days + 1
            return move * max(shared, 0) / ((last - first).days + 1)
        return move * exp(-(first - today).days / story.reach_days) if story.reach_days else move

    @property
    def told(self) -> HeadlinePublished:
        story, rising = self.story, self.size > 0
        segments = tuple(each for each, move in zip(SEGMENTS, (story.power, story.gas)) if move)
        text = term(story.up if rising else story.down)
        return headline(self.at, text, segments, rising, self.deliveries)


def headline(
    at: datetime,
    text: str,
    segments: tuple[Segment, ...],
    rising: bool | None = None,
    deliveries: Span | None = None,
) -> HeadlinePublished:
    first, last = deliveries or (None, None)
    return HeadlinePublished(at, str(text), segments, wording_of(text), rising, first, last)


def news_of(seed: int, market: str, day: date, busyness: float) -> list[News]:
    """Drawn news is as likely to lift prices as to lower them, and by as much."""
    random, found = dice(seed, "news", day), []
    for story in load_scenario().stories:
        deliveries = None
        if story.period:
            first = periods.first_start_after(story.period, day)
            deliveries = first, periods.last_day(story.period, first)
        if story.at:
            if story.market == market and story.at.date() == day:
                found.append(News(to_utc(story.at), story, 1 if story.up else -1, deliveries))
        elif (
            day.month in (story.months or [day.month])
            and random.random() < story.per_day * busyness
        ):
            at = at_local(day, _FIRST_NEWS) + timedelta(seconds=random.randrange(_NEWS_SECONDS))
            size = min(random.lognormvariate(0, _SIZE_SPREAD), _LARGEST_SIZE)
            found.append(News(at, story, random.choice((-size, size)), deliveries))
    return sorted(found, key=lambda each: each.at)
