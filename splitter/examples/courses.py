"""A small department. Its best-liked courses are short of seats, so there is something to explain."""

from __future__ import annotations

import random
from datetime import timedelta
from itertools import product

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from splitter.core import lifecycle, splits
from splitter.models import Item, Member, Rating, Split
from splitter.tables.meetings import Meeting

STUDENTS = 48
FIRST_NAMES = ("Maya", "Tomas", "Ife", "Noor", "Jun", "Elsa", "Ravi", "Lucia")
SURNAMES = ("Okafor", "Lindqvist", "Haddad", "Moreau", "Tanaka", "Silva")
JUNIORS, SENIORS = gettext_noop("Second year"), gettext_noop("Final year")
ALGORITHMS = gettext_noop("Algorithms")
# Translators: the rooms of a made-up university.
HALL_1, HALL_2, LAB = gettext_noop("Hall 1"), gettext_noop("Hall 2"), gettext_noop("Lab 3")
ROOM_110, ROOM_204 = gettext_noop("Room 110"), gettext_noop("Room 204")
STUDIO, WORKSHOP = gettext_noop("Studio"), gettext_noop("Workshop")
SECTIONS = {  # seats, days, start, end, room, how well it is liked
    # Translators: this and the next are university courses in computer science.
    gettext_noop("Algorithms A"): (14, "Mon Wed", "09:00", "10:30", HALL_1, 6),
    gettext_noop("Algorithms B"): (14, "Tue Thu", "14:00", "15:30", HALL_1, 6),
    gettext_noop("Machine Learning"): (12, "Tue Thu", "11:00", "12:30", HALL_2, 9),
    gettext_noop("Databases"): (18, "Mon Wed", "11:00", "12:30", ROOM_204, 5),
    gettext_noop("Graphics"): (10, "Tue Thu", "11:00", "12:30", LAB, 5),
    gettext_noop("Security"): (14, "Mon Wed", "14:00", "15:30", ROOM_110, 6),
    gettext_noop("Compilers"): (16, "Tue Thu", "09:00", "10:30", ROOM_204, 3),
    gettext_noop("Game Design"): (8, "Fri", "10:00", "13:00", STUDIO, 8),
    gettext_noop("Networks"): (20, "Mon Wed", "14:00", "15:30", LAB, 3),
    gettext_noop("Ethics"): (24, "Fri", "14:00", "16:00", HALL_2, 4),
    gettext_noop("Robotics"): (6, "Wed", "16:00", "18:00", WORKSHOP, 7),
}
COURSES = {"Algorithms A": ALGORITHMS, "Algorithms B": ALGORITHMS}  # any other is a course of its own
SENIORS_ONLY = {"Robotics"}
# The student shown, whose wishes meet most kinds of obstacle.
SHOWN = {
    "Machine Learning": 30,
    "Algorithms A": 10,
    "Algorithms B": 3,
    "Databases": 10,
    "Graphics": 3,
    "Security": 3,
    "Game Design": 10,
    "Ethics": 1,
    "Robotics": 10,
}


def build() -> Member:
    now, chance = timezone.now(), random.Random(7)
    split = Split(
        title=_("Computer Science, next term"),
        preset="courses",
        default_limit=3,
        seed=1,  # every visitor sees the same result
        is_example=True,
        link_saved=True,
    )
    names = [f"{first} {last}" for last, first in product(SURNAMES, FIRST_NAMES)][:STUDENTS]
    students = [
        Member(
            name=name,
            external_id=f"S{1001 + index}",
            groups=[_(SENIORS if index % 3 == 2 else JUNIORS)],
            limit=4 if index % 4 == 0 else None,
            claimed_at=now,
            finished_at=now,
        )
        for index, name in enumerate(names)
    ]
    sections = _sections()
    splits.create_split(split, students, sections)
    wishes = [SHOWN, *(_wishes(chance) for _student in students[1:])]
    Rating.objects.bulk_create(
        Rating(member=student, item=section, value=wanted.get(name, 0))
        for student, wanted in zip(students, wishes, strict=True)
        for name, section in zip(SECTIONS, sections, strict=True)
    )
    lifecycle.open_split(split)
    lifecycle.close(split)
    split.runs.update(is_trial=False)  # nobody is there to publish it
    return students[0]


def _sections() -> list[Item]:
    today = timezone.now().date()
    monday = today + timedelta(days=14 - today.weekday())
    first, last = str(monday), str(monday + timedelta(weeks=11, days=4))
    return [
        Item(
            name=_(name),
            course=_(COURSES.get(name, name)),
            quantity=seats,
            location=_(room),
            meetings=[Meeting(days=days.split(), start=start, end=end, first=first, last=last)],
            closed_to=[_(JUNIORS)] if name in SENIORS_ONLY else [],
        )
        for name, (seats, days, start, end, room, _liked) in SECTIONS.items()
    ]


def _wishes(chance: random.Random) -> dict[str, int]:
    ranked = sorted(SECTIONS, key=lambda name: -SECTIONS[name][-1] - chance.gauss(0, 2.5))
    return dict(zip(ranked, (30, 10, 10, 3, 3, 1, 1), strict=False))
