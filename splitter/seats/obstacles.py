"""What in a round's own rules keeps it from being solved as the registrar means it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod

from django.utils.translation import gettext as _

from splitter.core.blockers import Blocker
from splitter.models import Item, Split
from splitter.text.lists import listing
from splitter.text.names import name_key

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
        yield text % {"count": f"{offers:,}", "most": f"{MOST_OFFERS:,}"}
    elif stuck := listing(s for s in lectures if labs.of(s) and s.quantity and not any(labs.ways(s))):
        yield _("Every lab of %(sections)s meets at the same time as the lecture.") % {"sections": stuck}


def _of_placements(split: Split, labs: Labs) -> Iterator[str]:
    taken: Counter[int] = Counter()
    faults = []
    for name, numbers in split.members.present().exclude(required=[]).values_list("name", "required"):
        chosen = [labs.by_number[number] for number in numbers if number in labs.by_number]
        taken.update(section.pk for section in chosen)
        if fault := labs.fault_in(chosen):
            faults.append(
                _("The required sections of %(name)s do not fit. %(fault)s") % {"name": name, "fault": fault}
            )
    yield from faults[:3]
    if section := overfull(labs.sections, taken):
        yield _("More students are required to take “%(name)s” than it has seats.") % {"name": section}
