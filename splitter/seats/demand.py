"""What students have asked for, against what there is. For the registrar alone."""

from __future__ import annotations

import random
from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from django.utils.translation import gettext as _

from splitter.core import standing
from splitter.core.standing import Standing
from splitter.models import Item, Member, Rating, Split
from splitter.text.numbers import plain

from .clashes import Clashes, Pair, pair
from .labs import Labs, said_of_labs


def is_open(section: Item, student: Member) -> bool:
    return not section.closed_to or standing.is_open(section.closed_to, student.groups)


def groups_of(split: Split) -> list[str]:
    """Every group that a student is in or that a section names, each in one spelling."""
    lists = [
        *split.members.order_by().values_list("groups", flat=True).distinct(),
        *split.items.order_by().values_list("closed_to", flat=True).distinct(),
        *split.items.order_by().values_list("reserved", flat=True).distinct(),
    ]
    spelt = sorted({group for groups in lists for group in groups}, reverse=True)
    return sorted({standing.group_key(group): group for group in spelt}.values(), key=str.casefold)


class Spellings:
    """A group keeps the spelling in which the round first met it."""

    def __init__(self, split: Split) -> None:
        self.known = groups_of(split)
        self._there = set(map(standing.group_key, self.known))
        self._spelt = {standing.group_key(group): group for group in self.known}

    def knows(self, group: str) -> bool:
        return standing.group_key(group) in self._there

    def of(self, group: str) -> str:
        return self._spelt.setdefault(standing.group_key(group), group)


@dataclass(frozen=True)
class SectionDemand:
    section: Item
    wanted: int
    first: int  # students who rated nothing open to them higher
    would_take: int  # an estimate: see `_free_choice`

    @property
    def pressure(self) -> tuple[float, float]:
        seats = self.section.quantity or 0.5
        return self.would_take / seats, self.wanted / seats


class Demand:
    """Counts those who have finished, and only sections open to them: exactly what a run would take."""

    def __init__(self, split: Split) -> None:
        self.split = split
        self.sections = list(split.items.divided())
        self.standing = Standing(split)
        self.students, self.counted = self.standing.present, self.standing.counted

    @cached_property
    def _asked(self) -> dict[int, dict[int, Decimal]]:
        asked: dict[int, dict[int, Decimal]] = defaultdict(dict)
        rows = Rating.objects.filter(member__split=self.split, value__gt=0)
        for student, section, value in rows.values_list("member", "item", "value").iterator(5_000):
            asked[student][section] = value
        return asked

    @cached_property
    def wishes(self) -> dict[int, dict[int, Decimal]]:
        """Each finished student's positive ratings of sections open to them, by their ids."""
        sections = {section.pk: section for section in self.sections if not section.lectures}
        return {
            student.pk: {
                pk: value
                for pk, value in self._asked[student.pk].items()
                if pk in sections and is_open(sections[pk], student)
            }
            for student in self.counted
        }

    @cached_property
    def labs(self) -> Labs:
        return Labs(self.sections)

    @cached_property
    def _said_of_labs(self) -> dict[int, dict[int, Decimal]]:
        return said_of_labs(self.split)

    def suiting(self, student: Member) -> set[int]:
        wanted = self.wishes.get(student.pk, {})
        return self.labs.suiting(student, wanted, self._said_of_labs[student.pk]) if self.labs else set()

    def row_of(self, student: Member) -> dict[int, str]:
        """Their values as a run would freeze them, in which a lab that suits is 1."""
        rated = {pk: plain(value) for pk, value in self.wishes.get(student.pk, {}).items()}
        return rated | dict.fromkeys(self.suiting(student), "1")

    @cached_property
    def _weights(self) -> dict[int, Decimal]:
        """What each lecture counts against a load, at the least."""
        if not self.split.counts_credits:
            return dict.fromkeys((section.pk for section in self.sections), Decimal(1))
        return {section.pk: self.labs.credits_of(section) for section in self.sections}

    @property
    def seats(self) -> int:
        return sum(section.quantity for section in self.sections if not section.lectures)

    @property
    def seats_asked(self) -> int:
        """No student can use more seats than their load, or than the sections they want."""
        lightest = (accumulate(sorted(self._weights[pk] for pk in self.wishes[s.pk])) for s in self.counted)
        return sum(
            total <= student.load(self.split)
            for student, totals in zip(self.counted, lightest, strict=True)
            for total in totals
        )

    @cached_property
    def by_section(self) -> list[SectionDemand]:
        """The most pressed first."""
        wanted: Counter[int] = Counter()
        first: Counter[int] = Counter()
        taken: Counter[int] = Counter()
        clashes, ties = Clashes(self.split, self.sections).pairs, random.Random(0)
        for student in self.counted:
            if (wishes := self.wishes[student.pk]) and (load := student.load(self.split)):
                taken.update(_free_choice(wishes, load, self._weights, clashes, ties))
                top = max(wishes.values())
                wanted.update([*wishes, *self.suiting(student)])
                first.update(pk for pk, value in wishes.items() if value == top)
        rows = [SectionDemand(s, wanted[s.pk], first[s.pk], taken[s.pk]) for s in self.sections]
        return sorted(rows, key=lambda row: row.pressure, reverse=True)

    @cached_property
    def stuck(self) -> list[tuple[Member, str]]:
        """Students whom no run can give a seat, each with the cause."""
        seated = {section.pk: section for section in self.sections if section.quantity}
        causes = ((student, self._obstacle(student, seated)) for student in self.students)
        return [(student, cause) for student, cause in causes if cause and self.sections]

    def _obstacle(self, student: Member, seated: dict[int, Item]) -> str:
        if student.required:
            return ""
        if not student.load(self.split):
            return _("Their load is 0.")
        if not any(is_open(section, student) for section in seated.values()):
            return _("No section with seats is open to them.")
        if student.pk not in self.wishes or not seated.keys().isdisjoint(self.wishes[student.pk]):
            return ""
        if self.wishes[student.pk]:
            return _("The open sections they want have no seats.")
        if self._asked[student.pk]:
            return _("Every section they want is closed to them.")
        return _("They want none.")


def _free_choice(
    wishes: dict[int, Decimal],
    load: int | Decimal,
    weights: dict[int, Decimal],
    clashes: set[Pair],
    ties: random.Random,
) -> list[int]:
    """What a student would pick, best first, if no section could fill.

    Counting wishes overstates demand: someone who likes twelve sections of a course takes one.
    """
    picked: list[int] = []
    for pk in sorted(sorted(wishes), key=lambda pk: (-wishes[pk], ties.random())):
        fits = sum(weights[other] for other in (*picked, pk)) <= load
        if fits and all(pair(pk, other) not in clashes for other in picked):
            picked.append(pk)
    return picked
