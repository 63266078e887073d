"""Rounds with credits, labs and the other rules, set up through the import pages."""

import csv
import io

from splitter.core import solving
from splitter.models import Split
from splitter.seats import trials
from tests import splits
from tests.importing.visit import upload
from tests.splits import words

TIMETABLE = """CRN,Course,Section,Component,Credits,Seats,Min,Reserved,XL Group,XL Cap,Meets,Room
101,BIO 1,01,LEC,4,3,,,,,Mon 09:00-10:00,Hall
102,BIO 1,L1,LAB,0,1,,,,,Tue 09:00-11:00,Lab 1
103,BIO 1,L2,LAB,0,1,,,,,Wed 09:00-11:00,Lab 2
201,ART 1,01,LEC,3,2,,Majors: 1,,,Thu 09:00-10:00,Studio
301,LAW 1,01,LEC,3,2,,,X,2,Fri 09:00-10:00,Court
302,PHI 1,01,LEC,3,2,,,X,2,Fri 09:00-10:00,Court
401,GYM 1,01,LEC,1.5,4,3,,,,Mon 14:00-15:00,Gym
501,MUS 1,01,LEC,3,4,,,,,Tue 09:00-10:00,Hall
"""
ROSTER = """Student ID,Name,Email,Credit limit,Groups
1,Ana,ana@example.edu,7,Majors
2,Ben,ben@example.edu,7,
3,Cho,cho@example.edu,7,
4,Dev,dev@example.edu,7,
"""


def department(timetable=TIMETABLE, roster=ROSTER):
    group = splits.make([], [], preset="courses", title="Spring", state=Split.State.PREPARING)
    upload(group, "timetable", timetable).confirm()
    upload(group, "people", roster).confirm()
    group.members = {member.name: member for member in group.split.members.all()}
    group.items = {item.name: item for item in group.split.items.all()}
    group.post(None, "open")
    for name in group.members:
        group.join(name)
    group.fresh()
    return group


def rate(group, name, finish=True, **wishes):
    """Sections are named by their subject, as BIO=30."""
    lectures = (item for item in group.split.items.rated() if item.name.split()[0] in wishes)
    fields = {}
    for item in lectures:
        fields |= {f"v{item.pk}": wishes[item.name.split()[0]], f"s{item.pk}": f"{item.version}:"}
    assert not group.post(name, "save", **fields).json().get("refused")
    if finish:
        group.post(name, "finish", rest="0", version=group.fresh().version)
        assert group.member(name).has_finished


def publish(group, **wishes):
    for name, wanted in wishes.items():
        rate(group, name, **wanted)
    group.solve(without=[name for name in group.members if not group.member(name).has_finished])
    trials.publish(group.split, group.split.runs.last().number)
    group.fresh()
    return group


def rows(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def held(group):
    """From the registrar's download."""
    found = {name: [] for name in group.members}
    for row in rows(group.get(None, "seats-file", group.fresh().published.number, "csv")):
        found.setdefault(row["Student"], []).append(row["Section"])
    return {name: sorted(sections) for name, sections in found.items()}


def preview(group):
    asked = words(group.post(None, "changes", preview=""))
    run = group.split.runs.last()
    assert run.repair, asked
    solving.solve_run(run.pk)
    return words(group.get(None, "changes"))


def revise(group):
    shown = preview(group)
    assert "The revision is published." in words(
        group.post(None, "changes", publish=group.split.runs.last().number)
    )
    group.fresh()
    return shown
