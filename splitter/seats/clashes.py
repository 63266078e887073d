"""Which sections no student may hold together: what the timetable implies, with its corrections."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from splitter.models import Item, Split
from splitter.models.seats import ClashCorrection
from splitter.tables import meetings
from splitter.text.lists import listing
from splitter.text.names import name_key

Pair = tuple[int, int]  # the ids of two sections, the smaller first


def pair(one: int, other: int) -> Pair:
    return (one, other) if one < other else (other, one)


def course_key(course: str) -> str:
    return "".join(course.casefold().split())


def cause(one: Item, other: Item) -> str:
    """Why the timetable keeps two sections apart, or nothing if it does not."""
    same_course = course_key(one.course) and course_key(one.course) == course_key(other.course)
    overlap = meetings.clash(one.meetings, other.meetings)
    listed = one.pool and name_key(one.pool) == name_key(other.pool)
    # Translators: these three say why two sections clash, and may be listed together.
    causes = ((_("same course"), same_course), (_("cross-listed"), listed), (_("times overlap"), overlap))
    return listing(words for words, applies in causes if applies)


def go_together(one: Item, other: Item) -> bool:
    """A lecture and its lab, or its lab and its tutorial. They are given as one, and do not clash."""
    unlike = name_key(one.component) != name_key(other.component)
    return (
        one.number in other.lectures
        or other.number in one.lectures
        or (unlike and not set(one.lectures).isdisjoint(other.lectures))
    )


@dataclass(frozen=True)
class Neighbour:
    """Another section that is, or by the timetable would be, kept apart from one section."""

    section: Item
    cause: str
    clashes: bool

    @property
    def is_corrected(self) -> bool:
        return self.clashes != bool(self.cause)


class Clashes:
    def __init__(self, split: Split, sections: Sequence[Item]) -> None:
        self._sections = {section.pk: section for section in sections}
        found = meetings.conflicts([s.course for s in sections], [s.meetings for s in sections])
        found += meetings.conflicts([name_key(s.pool) for s in sections], [[] for _ in sections])
        self._implied = {pair(sections[i].pk, sections[k].pk) for i, k in found}
        said = ClashCorrection.objects.filter(first__split=split).values_list("first", "second", "clashes")
        # A later change of times may have made a correction say only what the timetable says.
        self._corrected = {
            (first, second): clashes
            for first, second, clashes in said
            if {first, second} <= self._sections.keys() and clashes != ((first, second) in self._implied)
        }
        self.pairs: set[Pair] = self._implied ^ self._corrected.keys()

    def as_indices(self) -> list[list[int]]:
        index = {pk: position for position, pk in enumerate(self._sections)}
        return sorted(sorted((index[first], index[second])) for first, second in self.pairs)

    def corrections(self) -> list[tuple[Item, Neighbour]]:
        return [(self._sections[first], self._neighbour(first, second)) for first, second in self._corrected]

    def around(self, section: Item) -> list[Neighbour]:
        found = (self._neighbour(section.pk, other) for other in self._others[section.pk])
        found = (neighbour for neighbour in found if not go_together(section, neighbour.section))
        return sorted(found, key=lambda neighbour: neighbour.section.number)

    def _neighbour(self, one: int, other: int) -> Neighbour:
        section = self._sections[other]
        return Neighbour(section, cause(self._sections[one], section), pair(one, other) in self.pairs)

    @cached_property
    def _others(self) -> dict[int, list[int]]:
        others = defaultdict(list)
        for first, second in self._implied | self._corrected.keys():
            others[first].append(second)
            others[second].append(first)
        return others
