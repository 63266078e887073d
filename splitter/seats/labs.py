"""Lectures with their labs. A student rates the lecture, and says which labs suit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations, product

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import ratings
from splitter.core.standing import is_open
from splitter.models import Item, Member, Rating, Split
from splitter.tables.meetings import clash
from splitter.text.lists import listing
from splitter.text.names import name_key


class Labs:
    def __init__(self, sections: Sequence[Item]) -> None:
        self.sections = sections
        self.by_number = {section.number: section for section in sections}
        found: dict[int, dict[str, list[Item]]] = defaultdict(dict)
        for lab in sections:
            for number in lab.lectures:
                if number in self.by_number and not self.by_number[number].lectures:
                    found[number].setdefault(name_key(lab.component), []).append(lab)
        self._lists = {self.by_number[number].pk: list(kinds.values()) for number, kinds in found.items()}

    def __bool__(self) -> bool:
        return bool(self._lists)

    def of(self, lecture: Item) -> list[list[Item]]:
        """The lecture comes with one section of each list."""
        return self._lists.get(lecture.pk, [])

    def credits_of(self, lecture: Item) -> Decimal:
        """With its lightest labs."""
        labs = (min(lab.credits or Decimal(0) for lab in kind) for kind in self.of(lecture))
        return sum(labs, lecture.credits or Decimal(0))

    def ways(self, lecture: Item) -> Iterator[tuple[Item, ...]]:
        """The lecture with each choice of labs in which no two meet at once."""
        for way in product([lecture], *self.of(lecture)):
            if not any(clash(one.meetings, other.meetings) for one, other in combinations(way, 2)):
                yield way

    def suiting(self, student: Member, lectures: Collection[int], said: Mapping[int, Decimal]) -> set[int]:
        """Ids of the labs that suit. Until a student picks some, all do that they have not turned down."""
        found: set[int] = set()
        for labs in (labs for pk in lectures for labs in self._lists.get(pk, ())):
            labs = [lab for lab in labs if is_open(lab.closed_to, student.groups)]
            found.update(
                [lab.pk for lab in labs if said.get(lab.pk)] or (lab.pk for lab in labs if lab.pk not in said)
            )
        return found

    def wholes(self, chosen: Collection[Item]) -> list[list[Item]]:
        """Each lecture among these, with those of its labs that are."""
        lectures = (section for section in chosen if not section.lectures)
        return [[one, *(lab for labs in self.of(one) for lab in labs if lab in chosen)] for one in lectures]

    def fault_in(self, chosen: Collection[Item]) -> str:
        """Why nobody can be placed in just these sections, or nothing."""
        wholes = self.wholes(chosen)
        if stray := [lab for lab in chosen if all(lab not in whole for whole in wholes)]:
            return _("“%(lab)s” needs its lecture as well.") % {"lab": stray[0]}
        for lecture, *_labs in wholes:
            for labs in self.of(lecture):
                if sum(lab in chosen for lab in labs) != 1:
                    text = _("“%(lecture)s” comes with one lab, and only one, from: %(labs)s.")
                    return text % {"lecture": lecture, "labs": listing(labs)}
        for one, other in combinations(chosen, 2):
            if clash(one.meetings, other.meetings):
                return _("“%(one)s” and “%(other)s” meet at the same time.") % {"one": one, "other": other}
        for (one, *_first), (other, *_second) in combinations(wholes, 2):
            if one.course and name_key(one.course) == name_key(other.course):
                return _("“%(one)s” and “%(other)s” are of the same course.") % {"one": one, "other": other}
        return ""


def said_of_labs(split: Split, student: Member | None = None) -> dict[int, dict[int, Decimal]]:
    """By student's id and lab's id: 0 for one that does not suit, and more for one that does."""
    said: dict[int, dict[int, Decimal]] = defaultdict(dict)
    rows = Rating.objects.filter(item__in=split.items.exclude(lectures=[]))
    for member, lab, value in (rows.filter(member=student) if student else rows).values_list(
        "member", "item", "value"
    ):
        said[member][lab] = value
    return said


@dataclass(frozen=True)
class LabChoice:
    lecture: Item
    kinds: list[list[tuple[Item, bool]]]  # each lab open to the student, and whether it suits

    @property
    def suiting(self) -> list[Item]:
        return [lab for kind in self.kinds for lab, suits in kind if suits]

    @property
    def is_possible(self) -> bool:
        return all(any(suits for _lab, suits in kind) for kind in self.kinds)


def lectures_wanted(split: Split, student: Member, also: Collection[int] = ()) -> list[LabChoice]:
    """Those with labs, among the ones that the student wants or has asked about."""
    labs = Labs(list(split.items.all()))
    wanted = {*also, *student.ratings.filter(value__gt=0).values_list("item", flat=True)} if labs else set()
    suiting = labs.suiting(student, wanted, said_of_labs(split, student)[student.pk]) if labs else set()
    return [
        LabChoice(
            lecture,
            [
                [
                    (lab, lab.pk in suiting)
                    for lab in kind
                    if lab.quantity and is_open(lab.closed_to, student.groups)
                ]
                for kind in labs.of(lecture)
            ],
        )
        for lecture in labs.sections
        if lecture.pk in wanted and labs.of(lecture)
    ]


@transaction.atomic
def choose(student: Member, shown: Collection[int], suiting: Collection[int]) -> None:
    split = ratings.lock_for_rating(student)
    labs = split.items.exclude(lectures=[]).filter(pk__in=shown)
    ratings.rate(student, [ratings.Answer(lab.pk, lab.version, Decimal(lab.pk in suiting)) for lab in labs])
