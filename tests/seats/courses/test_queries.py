"""No page asks the database more often for a larger cohort."""

import random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from splitter.models import Member, Rating
from splitter.seats import trials
from tests.seats import rounds

pytestmark = pytest.mark.django_db


def counts(size):
    """Queries by page and stage, for students of every kind: silent, wanting nothing, grouped and tiered."""
    chance, now = random.Random(1), timezone.now()
    students = [
        Member(name=f"S{n}", groups=[f"G{n % 9}"], tier=n % 2, finished_at=None if n % 5 == 4 else now)
        for n in range(size)
    ]
    group = rounds.make(students, join=False)
    Rating.objects.bulk_create(
        Rating(member=student, item=section, value=chance.randint(1, 9))
        for n, student in enumerate(students)
        for section in group.items.values()
        if n % 5 != 3
    )
    group.join("S1")
    group.join("S0")
    student, section = students[0].pk, group.items["Logic A"].pk
    hers = [("organiser",), ("students",), ("student", student), ("person", student), ("sections",)]
    hers += [("section", section), ("clashes",), ("demand",), ("runs",), ("close",), ("organiser-history",)]
    hers += [("invitations-file", "csv"), ("organiser-status",)]
    theirs = [("member",), ("rate",), ("finish",), ("member-history",), ("member-status",)]
    found = {}

    def measure(stage):
        for who, pages in ((None, hers), ("S0", theirs)):
            for page in pages:
                with CaptureQueriesContext(connection) as queries:
                    assert group.get(who, *page, show="stuck", a=1, b=2).status_code == 200, page
                found[stage, page[0]] = len(queries)

    measure("collecting")
    group.solve(without=[student.name for student in students if not student.finished_at])
    rounds.trial(group, section_0=section, seats_0="+1")
    hers += [("run", 2), ("compare-runs",), ("class-list", 2, section)]
    hers += [("seats-file", 2, "xlsx"), ("class-lists-file", 2, "csv")]
    measure("closed")
    trials.publish(group.split, 2)
    theirs += [("receipt",)]
    measure("published")
    return found


def test_queries_do_not_grow_with_the_number_of_students():
    assert counts(5) == counts(40)
