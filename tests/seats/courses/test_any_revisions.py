"""Whatever a registrar and her students do after publishing, each revision keeps the round's rules."""

import random
from collections import Counter
from contextlib import suppress
from itertools import combinations

import pytest

from splitter.core import links, ratings, solving, withdrawal
from splitter.core.errors import Refused
from splitter.seats import amendments, revisions
from splitter.seats.labs import Labs
from splitter.tables.meetings import clash
from tests.seats import rounds
from tests.seats.departments import department, held, publish

pytestmark = pytest.mark.django_db

SUBJECTS = ("BIO", "ART", "LAW", "PHI", "GYM", "MUS")
ROSTER = (
    "Name,Credit limit,Tier,Groups,Required\nAna,7,1,Majors,\nBen,9,2,,MUS"
    " 1-01\nCho,7,2,Majors,\nDev,6,1,,\nEli,9,2,,"
)


def act(group, draw):
    """Returns the names of the sections and students that this may cost a seat."""
    split, sections = group.fresh(), list(group.split.items.all())
    section, student = draw.choice(sections), group.member(draw.choice(list(group.members)))
    what = draw.choice(
        ["seats", "seats", "time", "release", "move", "late", "drop", "wish", "leave", "reinvite"]
    )
    if what == "seats":
        amendments.amend_sections(split, {section.pk: {"quantity": draw.randint(0, 4)}})
    elif what == "time":
        meetings = [rounds.meets(draw.choice(["Tue", "Thu", "Fri"]), "09:00", "10:00")]
        amendments.amend_sections(split, {section.pk: {"meetings": meetings}})
    elif what == "release":
        amendments.amend_sections(split, {group.items["ART 1-01"].pk: {"reserved": {}}})
    elif what == "move":
        labs = Labs(sections)
        way = draw.choice([way for one in sections if not one.lectures for way in labs.ways(one)])
        amendments.move(
            split, student, [one.number for one in way], [section.number] * (not section.lectures)
        )
    elif what == "late":
        revisions.set_late_round(split, "ended" if split.late_round == "open" else "open")
    elif what == "drop":
        revisions.drop(student, section, dropped=True)
    elif what == "wish":
        ratings.rate(student, [ratings.Answer(section.pk, section.version, draw.choice([1, 30]))])
    elif what == "leave":
        withdrawal.withdraw(student)
    else:
        links.reinvite(student, student.invitation)
        group.join(student.name)
    return {
        "seats": {section.name},
        "time": {section.name},
        "move": {student.name},
        "drop": {student.name},
    }.get(what, set())


def check_rules(group, seats):
    sections = {section.name: section for section in group.split.items.all()}
    taken = Counter(name for names in seats.values() for name in names)
    assert all(count <= sections[name].quantity for name, count in taken.items())
    assert taken["LAW 1-01"] + taken["PHI 1-01"] <= 2
    for student, names in seats.items():
        assert sum(sections[name].credits for name in names) <= group.member(student).credit_limit
        assert sum(name.startswith("BIO 1-L") for name in names) == ("BIO 1-01" in names)
        assert not any(clash(sections[a].meetings, sections[b].meetings) for a, b in combinations(names, 2))
        assert group.get(student, "member").status_code == 200


@pytest.mark.parametrize("seed", range(4))
def test_revisions_keep_the_rules_and_cost_the_unconcerned_nothing(seed):
    draw, group = random.Random(seed), department(roster=ROSTER)
    publish(
        group,
        **{
            name: {s: draw.choice([1, 3, 10, 30]) for s in draw.sample(SUBJECTS, 4)} for name in group.members
        },
    )
    before, concerned, dropping, published = held(group), set(), set(), 0
    for step in range(18):
        with suppress(Refused):
            concerned |= act(group, draw)
        if step % 3 < 2:
            continue
        try:
            run = revisions.preview(group.fresh())
        except Refused:
            for amendment in amendments.Amended(group.split).waiting:
                amendments.take_back(group.split, amendment.pk)
            continue
        solving.solve_run(run.pk)
        revisions.publish(group.fresh(), run.number)
        after, published = held(group), published + 1
        check_rules(group, after)
        dropping |= concerned
        for entry in group.split.published.entries.all():
            worth = {item["name"]: float(value) for item, value in zip(run.items, entry.values, strict=True)}
            old, new = ([name for name in seats[entry.name] if "-L" not in name] for seats in (before, after))
            if entry.name not in dropping and concerned.isdisjoint(before[entry.name]):
                assert sum(map(worth.get, new)) >= sum(map(worth.get, old)), (entry.name, old, new)
        before, concerned = after, set()
        dropping = dropping if group.split.late_round else set()
    assert published
