"""Meetings in some weeks only, or in a room of their own, from the form to the calendar."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
import vobject

from splitter.models import Item
from splitter.seats import enrolment
from splitter.seats.courses.forms.sections import EXAMPLE
from splitter.seats.figures import Figures
from splitter.tables.meetings import describe
from tests.seats import rounds
from tests.seats.courses.test_setting_up import clashing, edit_section
from tests.seats.rounds import meets
from tests.splits import words

pytestmark = pytest.mark.django_db

LECTURE = meets("Tue Thu", "09:00", "10:00") | {"weeks": [1, 4], "week_one": "2027-03-08", "location": "B 1"}
LAB = meets("Sat", "06:30", "09:00", "2027-03-08", "2027-04-10") | {
    "weeks": "even",
    "week_one": "2027-03-08",
    "location": "Lab 9:00",
}


def published(*meetings, **fields):
    things = [Item(name="Biology", location="B 1", quantity=2, meetings=list(meetings))]
    return rounds.published({"Eve": [1], "Fay": [1]}, things=things, **fields)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "UTC"])
def test_another_parser_finds_each_meeting_in_its_weeks_and_room(zone):
    content = published(LECTURE, LAB, time_zone=zone).get("Eve", "calendar-file").content
    events = vobject.readOne(content.decode(), validate=True).vevent_list
    clock = None if zone == "UTC" else ZoneInfo(zone)  # Berlin's goes forward on 28 March
    assert {event.location.value: list(event.getrruleset()) for event in events} == {
        "B 1": [datetime(2027, *day, 9, tzinfo=clock) for day in ((3, 9), (3, 11), (3, 30), (4, 1))],
        "Lab 9:00": [datetime(2027, *day, 6, 30, tzinfo=clock) for day in ((3, 20), (4, 3))],
    }


def test_a_students_week_shows_each_meetings_weeks_and_room():
    response = published(LECTURE, LAB).get("Eve", "member")
    assert [(block.room, block.weeks) for block in response.context["week"].blocks] == [
        ("B 1", "weeks 1, 4"),
        ("B 1", "weeks 1, 4"),
        ("Lab 9:00", "every other week from 20 Mar"),
    ]
    assert "06:30–09:00, every other week from 20 Mar · Lab 9:00" in words(response)
    assert "have no dates" not in words(response)


def test_a_student_is_told_when_the_calendar_lacks_some_meetings():
    page = words(published(LECTURE, meets("Fri", "09:00", "10:00")).get("Eve", "member"))
    assert "Some meetings of Biology have no dates" in page


def test_editing_one_meeting_keeps_the_weeks_and_rooms_of_all():
    group = rounds.make(things=[Item(name="Biology", meetings=[LECTURE, LAB])])
    shown = group.get(None, "section", group.items["Biology"].pk).context["form"].initial["meetings"]
    edit_section(group, "Biology", meetings=shown.replace("09:00–10:00", "06:00–06:45"))
    assert Item.objects.get().meetings == [LECTURE | {"start": "06:00", "end": "06:45"}, LAB]


def test_typed_dates_mean_what_they_say():
    group = rounds.make(things=[Item(name="Art")])
    for text, expected in [
        (describe(EXAMPLE), [("2027-01-11", "2027-03-19")] * 2),
        ("Mon 10:00-11:00, from 2027-03-01", [("2027-03-01", None)]),
        ("Mon 10:00-11:00; Fri 9-12, 2027-03-05", [(None, None), ("2027-03-05", "2027-03-05")]),
    ]:
        edit_section(group, "Art", meetings=text)
        assert [(m["first"], m["last"]) for m in Item.objects.get().meetings] == expected


def test_typed_weeks_lift_a_clash():
    group = rounds.make()
    edit_section(group, "Theatre", meetings="Fri 14:00-15:00, odd weeks")
    assert ("Pottery", "Theatre") in clashing(group)
    edit_section(group, "Pottery", meetings="Fri 14:00-17:00, weeks 2, 4")
    assert ("Pottery", "Theatre") not in clashing(group)


def test_the_terms_dates_place_numbered_weeks():
    late = meets("Mon", "09:00", "10:00") | {"weeks": [29, 30]}
    group = rounds.make(things=[Item(name="Art", meetings=[late])])
    assert "A day in week 1" in words(group.get(None, "sections"))
    assert "would meet in no week" in words(group.post(None, "sections", **rounds.TERM))
    group.post(None, "sections", **rounds.TERM, week_one="2026-07-01")
    assert Item.objects.get().meetings == [late | rounds.TERM | {"week_one": "2026-06-29"}]


def test_the_registrar_finds_and_downloads_every_room():
    group = published(LECTURE, LAB)
    assert [section.name for section in group.get(None, "sections", q="lab 9").context["rows"]] == ["Biology"]
    assert enrolment.seats(Figures(group.split.published))["Seats"][1][6] == "B 1; Lab 9:00"
