"""What in a round's own rules keeps it from being solved as the registrar means it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import prod

from django.utils.translation import gettext as _

from splitter.core.blockers import Blocker
from splitter.models import Item, Member, Split
from splitter.text.lists import listing
from splitter.text.names import name_key
from splitter.text.readers import number

from .labs import Labs

MOST_OFFERS = 6_000


def obstacles(split: Split) -> list[Blocker]:
    sections = list(split.items.all())
    labs = Labs(sections)
    found = [Blocker(text, "sections", _("See the sections")) for text in _of_sections(split, labs)]
    return found + [Blocker(text, "students", _("See the students")) for text in _of_placements(split, labs)]


def overfull(sections: Sequence[Item], taken: Counter[int]) -> Item | None:
    """A section that has too few seats, of its own or shared, for so many students. `taken` is by id."""
    shared: Counter[str] = Counter()
    for section in sections:
        shared[name_key(section.pool)] += taken[section.pk]
    for section in (section for section in sections if taken[section.pk]):
        limit = section.pool_seats if section.pool else None
        if taken[section.pk] > section.quantity or (
            limit is not None and shared[name_key(section.pool)] > limit
        ):
            return section
    return None


def _of_sections(split: Split, labs: Labs) -> Iterator[str]:
    lectures = [section for section in labs.sections if not section.lectures]
    if split.counts_credits and (unknown := listing(s for s in lectures if s.credits is None and s.quantity)):
        yield _("Loads count credits, but none are given for %(sections)s.") % {"sections": unknown}
    used = {lab.pk for lecture in lectures for kind in labs.of(lecture) for lab in kind}
    if stray := listing(s for s in labs.sections if s.lectures and s.quantity and s.pk not in used):
        yield _("These labs have no lecture: %(sections)s.") % {"sections": stray}
    offers = sum(
        prod(sum(len(s.reserved) + 1 for s in kind) for kind in ([lecture], *labs.of(lecture)))
        for lecture in lectures
    )
    if offers > MOST_OFFERS:
        text = _("Lectures, labs and reserved seats make %(count)s combinations, and the limit is %(most)s.")
        yield text % {"count": number(offers), "most": number(MOST_OFFERS)}
    else:
        yield from _of_labs(labs)


def of_amended(split: Split, sections: Sequence[Item], students: Iterable[Member]) -> Iterator[str]:
    """What only the registrar can settle before a revision. A cancelled lecture just ends its placements."""
    labs = Labs(sections)
    yield from _of_labs(labs)
    for student in students:
        chosen = [labs.by_number[number] for number in student.required if number in labs.by_number]
        chosen = [section for whole in labs.wholes(chosen) if whole[0].quantity for section in whole]
        if cancelled := next((lab for lab in chosen if not lab.quantity), None):
            text = _(
                "%(name)s must have “%(lab)s”, which would be cancelled. Put them in another lab, or"
                " take them out."
            )
            yield text % {"name": student.name, "lab": cancelled}
        yield from _of_student(split, labs, student, chosen)


def _of_labs(labs: Labs) -> Iterator[str]:
    running = [section for section in labs.sections if section.quantity and labs.of(section)]
    owed = {lab.pk: lab for lecture in running for kind in labs.of(lecture) for lab in kind if lab.quantity}
    possible = {section.pk for lecture in running for way in labs.ways(lecture) for section in way}
    if stuck := listing(section for section in (*running, *owed.values()) if section.pk not in possible):
        text = _("Nobody could take %(sections)s, as a lecture and its lab would meet at the same time.")
        yield text % {"sections": stuck}


def _of_student(split: Split, labs: Labs, student: Member, chosen: Sequence[Item]) -> Iterator[str]:
    weight = sum((s.credits or 0) if split.counts_credits else not s.lectures for s in chosen)
    if fault := labs.fault_in(chosen):
        yield _("The required sections of %(name)s do not fit. %(fault)s") % {
            "name": student.name,
            "fault": fault,
        }
    elif weight > student.allowed_load(split):
        yield _("The required sections of %(name)s go over their load. Raise it, or take one away.") % {
            "name": student.name
        }


def _of_placements(split: Split, labs: Labs) -> Iterator[str]:
    taken: Counter[int] = Counter()
    faults: list[str] = []
    for student in split.members.present().exclude(required=[]):
        chosen = [labs.by_number[number] for number in student.required if number in labs.by_number]
        taken.update(section.pk for section in chosen)
        faults += _of_student(split, labs, student, chosen)
    yield from faults[:3]
    if section := overfull(labs.sections, taken):
        yield _("More students are required to take “%(name)s” than it has seats.") % {"name": section}
