"""Which of a timetable's sections are labs, and of which lectures."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext

from splitter.tables import Reading, Section
from splitter.tables.reading import quote, some

_COMPANIONS = ("lab", "tutorial", "discussion", "recitation")


class Lab(NamedTuple):
    lectures: list[int]  # positions in the timetable
    component: str


def find_labs(sections: Sequence[Section], reading: Reading) -> dict[int, Lab]:
    """By position. A link does not say which of its ends is the lecture, so the weightier is taken for it."""
    position = {section.name: at for at, section in enumerate(sections)}

    def partners(section: Section) -> list[Section]:
        return [sections[position[name]] for names in section.linked for name in names]

    def leads(section: Section) -> bool:
        return all(_weight(section) > _weight(other) for other in partners(section))

    labs = {}
    for at, section in enumerate(sections):
        if section.linked and (lectures := [] if leads(section) else list(filter(leads, partners(section)))):
            kind = next(n for n, names in enumerate(lectures[0].linked, 1) if section.name in names)
            component = section.component or ("lab" if kind == 1 else f"lab {kind}")
            labs[at] = Lab([position[lecture.name] for lecture in lectures], component)
    if guessed := [quote(sections[at].name) for at in labs if not sections[at].component]:
        reading.doubt(
            gettext("Of the linked sections, these were taken for the labs: %(names)s.")
            % {"names": some(guessed)}
        )
    if odd := [
        quote(s.name) for at, s in enumerate(sections) if s.linked and at not in labs and not leads(s)
    ]:
        reading.doubt(
            gettext("We cannot tell which lecture these go with, so each stands alone: %(names)s.")
            % {"names": some(odd)}
        )
    unlinked = _by_component(sections)
    if unlinked:
        names = some([quote(sections[at].name) for at in unlinked])
        reading.doubt(
            gettext("These name no lecture, so they go with any lecture of their course: %(names)s.")
            % {"names": names}
        )
    return labs | unlinked


def _weight(section: Section) -> tuple[bool, bool, Decimal, int, int]:
    kind = section.component
    return (
        kind == "lecture",
        kind not in _COMPANIONS,
        section.credits or Decimal(0),
        section.capacity or 0,
        -(section.row or 0),
    )


def _by_component(sections: Sequence[Section]) -> dict[int, Lab]:
    lectures = defaultdict(list)
    for at, section in enumerate(sections):
        if section.component == "lecture":
            lectures[section.course].append(at)
    return {
        at: Lab(lectures[section.course], section.component)
        for at, section in enumerate(sections)
        if section.component
        and section.component in _COMPANIONS
        and not section.linked
        and lectures[section.course]
    }
