"""Finds where contracts of one profile exactly cover another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from hudex_engine.model.contracts import Contract
from hudex_engine.model.times import ONE_DAY


class Cover(NamedTuple):
    whole: Contract
    parts: tuple[Contract, ...]


def families(contracts: Sequence[Contract]) -> list[list[Cover]]:
    """Every cover, grouped so that no two groups share a contract. Shorter wholes come first."""
    groups: list[tuple[set[Contract], list[Cover]]] = []
    for whole in sorted(contracts, key=lambda each: each.last_day - each.first_day):
        inside = [each for each in contracts if _may_be_part(each, whole)]
        covers = [Cover(whole, parts) for parts in _chains(inside, whole.first_day, whole.last_day)]
        if not covers:
            continue
        members = {whole}.union(*(cover.parts for cover in covers))
        joined = [group for group in groups if group[0] & members]
        groups = [group for group in groups if not group[0] & members]
        earlier = [cover for group in joined for cover in group[1]]
        covers.sort(key=lambda cover: len(cover.parts))
        groups.append((members.union(*(group[0] for group in joined)), earlier + covers))
    return [covers for _, covers in groups]


def _may_be_part(part: Contract, whole: Contract) -> bool:
    """The rule ties days to a weekend, and months and longer to each other, but not weeks."""
    if whole.period == "weekend":
        return part.period == "day" and whole.contains(part)
    is_long = part.period == "month" or part.cascades
    return is_long and whole.contains(part) and not part.contains(whole)


def _chains(parts: Sequence[Contract], first: date, last: date) -> Iterator[tuple[Contract, ...]]:
    if first > last:
        yield ()
    for part in parts:
        if part.first_day == first:
            yield from ((part, *rest) for rest in _chains(parts, part.last_day + ONE_DAY, last))
