"""A small department. Its best-liked courses are short of seats, so there is something to explain."""

from __future__ import annotations

import random
from datetime import timedelta
from itertools import product

from django.utils import timezone

from splitter.core import lifecycle, splits
from splitter.models import Item, Member, Rating, Split
from splitter.tables.meetings import Meeting

STUDENTS = 48
FIRST_NAMES = ("Maya", "Tomas", "Ife", "Noor", "Jun", "Elsa", "Ravi", "Lucia")
SURNAMES = ("Okafor", "Lindqvist", "Haddad", "Moreau", "Tanaka", "Silva")
JUNIORS, SENIORS = "Second year", "Final year"
SECTIONS = {  # course, seats, days, start, end, room, how well it is liked
    "Algorithms A": ("Algorithms", 14, "Mon Wed", "09:00", "10:30", "Hall 1", 6),
    "Algorithms B": ("Algorithms", 14, "Tue Thu", "14:00", "15:30", "Hall 1", 6),
    "Machine Learning": ("Machine Learning", 12, "Tue Thu", "11:00", "12:30", "Hall 2", 9),
    "Databases": ("Databases", 18, "Mon Wed", "11:00", "12:30", "Room 204", 5),
    "Graphics": ("Graphics", 10, "Tue Thu", "11:00", "12:30", "Lab 3", 5),
    "Security": ("Security", 14, "Mon Wed", "14:00", "15:30", "Room 110", 6),
    "Compilers": ("Compilers", 16, "Tue Thu", "09:00", "10:30", "Room 204", 3),
    "Game Design": ("Game Design", 8, "Fri", "10:00", "13:00", "Studio", 8),
    "Networks": ("Networks", 20, "Mon Wed", "14:00", "15:30", "Lab 3", 3),
    "Ethics": ("Ethics", 24, "Fri", "14:00", "16:00", "Hall 2", 4),
    "Robotics": ("Robotics", 6, "Wed", "16:00", "18:00", "Workshop", 7),
}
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
        title="Computer Science, next term",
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
            groups=[SENIORS if index % 3 == 2 else JUNIORS],
            limit=4 if index % 4 == 0 else None,
            claimed_at=now,
            finished_at=now,
        )
        for index, name in enumerate(names)
    ]
    sections = _sections()
    splits.create_split(split, students, sections)
    wishes = [SHOWN, *(_wishes(chance) for _ in students[1:])]
    Rating.objects.bulk_create(
        Rating(member=student, item=section, value=wanted.get(section.name, 0))
        for student, wanted in zip(students, wishes, strict=True)
        for section in sections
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
            name=name,
            course=course,
            quantity=seats,
            location=room,
            meetings=[Meeting(days=days.split(), start=start, end=end, first=first, last=last)],
            closed_to=[JUNIORS] if name in SENIORS_ONLY else [],
        )
        for name, (course, seats, days, start, end, room, _) in SECTIONS.items()
    ]


def _wishes(chance: random.Random) -> dict[str, int]:
    ranked = sorted(SECTIONS, key=lambda name: -SECTIONS[name][-1] - chance.gauss(0, 2.5))
    return dict(zip(ranked, (30, 10, 10, 3, 3, 1, 1), strict=False))
