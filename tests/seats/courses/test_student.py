"""What a student sees of the result, and what they must not."""

import random
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from dateutil.rrule import rrulestr
from django.urls import reverse
from icalendar import Calendar

from splitter.core import links, solving, withdrawal
from splitter.models import Entry, Item, Member, Run
from splitter.seats.courses.reasons import missed_by
from splitter.seats.courses.week import Week
from tests.seats import rounds
from tests.seats.rounds import ANA, BEN, CHO, meets
from tests.splits import words

pytestmark = pytest.mark.django_db


def events(group, name):
    return Calendar.from_ical(group.get(name, "calendar-file").content).walk("VEVENT")


def test_each_missed_section_has_its_true_reason():
    page = words(rounds.published().get(ANA, "member"))
    for told in (
        "You receive 2 sections",
        "Robots Not eligible It is closed to your group, “Freshers”.",
        "Music Clash It clashes with Logic A. You rated that at least as highly.",
        "Pottery Full Its one seat was taken.",
        "Logic B Same course You have Logic A, of the same course.",
        "Theatre Load reached You have your 2 sections, and rated none of yours lower than this.",
        "Would you rather have a classmate’s timetable? No.",
        "We compared yours with those of 2 classmates.",
        "One draft was made",
        "Download your receipt",
    ):
        assert told in page


@pytest.mark.parametrize(
    ("reason", "told"),
    [
        ("held_back", "Held back for fairness A seat is free, but"),
        ("free", "A seat is free The search ended"),
    ],
)
def test_a_free_seat_that_was_not_given_is_admitted(reason, told):
    group = rounds.published()
    entry = Entry.objects.get(name=ANA)
    entry.details["missed"][-1] |= {"reason": reason}
    entry.save()
    assert f"Theatre {told}" in words(group.get(ANA, "member"))


@pytest.mark.parametrize("seed", range(4))
def test_reasons_cover_every_wish_and_agree_with_the_allocation(seed):
    chance = random.Random(seed)
    things = rounds.sections()
    for section in things:
        section.quantity = chance.randint(0, 3)
    wishes = {name: chance.choices([0, 1, 3, 10], k=7) for name in (ANA, *"BCDEF")}
    group = rounds.published(wishes, things=things)
    held = rounds.held(group, 1)
    for entry in group.split.published.entries.all():
        mine, missed = held[entry.name], missed_by(entry.member, entry, things)
        wanted = {section.name for section, value in zip(things, wishes[entry.name], strict=True) if value}
        assert sorted([*mine, *(one.section.name for one in missed)]) == sorted(wanted)
        for one in missed:
            name = one.section.name
            full = sum(name in sections for sections in held.values()) == one.section.quantity
            assert {
                "full": full,
                "no_seats": one.section.quantity == 0,
                "load": len(mine) == 2,
                "clash": {name, *mine} >= {"Logic A", "Music"},
                "same_course": {name, *mine} >= {"Logic A", "Logic B"},
                "not_eligible": (entry.name, name) == (ANA, "Robots"),
            }[one.reason]
            assert full or "also full" not in one.text


def test_envy_is_admitted_and_someone_with_nothing_is_told_why():
    group = rounds.published({"Eve": [7], "Fay": [7]}, things=[Item(name="Pottery")])
    loser = next(name for name, sections in rounds.held(group, 1).items() if not sections)
    page = words(group.get(loser, "member"))
    assert "You receive no sections this time We are sorry." in page
    assert "Yes, because of one section." in page
    assert "A classmate’s come to 7. Without the best section, that is 0." in page


def test_a_lesser_tier_is_told_that_the_guarantee_stops_at_its_own():
    students = [Member(name="Eve", tier=1), "Fay", "Gus"]
    group = rounds.published({"Eve": [1], "Fay": [30], "Gus": [30]}, students, [Item(name="Pottery")])
    assert rounds.held(group, 1)["Eve"] == ["Pottery"]
    page = words(group.get("Fay", "member"))
    assert "none of those that we compared is better than yours." in page
    assert "gave 1 student more priority than you" in page


def test_no_page_of_a_student_names_a_classmate():
    other = Member(name=BEN, external_id="ID-4471", email="brandt@example.org", groups=["Rowers"])
    group = rounds.rated(people=[ANA, other, CHO])
    group.post(BEN, "replace-link")
    routes = (
        "member",
        "member-history",
        "member-link",
        "rate",
        "finish",
        "paper",
        "receipt",
        "calendar-file",
    )
    seen = [group.get(ANA, route).content.decode() for route in routes]
    group.solve().post(None, "publish-run", 1, sure="on")
    group.post(None, "reopen")
    group.post(CHO, "answer-reopening", agree="yes")
    seen += [group.get(ANA, route).content.decode() for route in routes]
    assert any("You receive" in page for page in seen)
    for secret in ("Brandt", "brandt", "Castro", "ID-4471", "Rowers"):
        assert not any(secret in page for page in seen), secret


def test_someone_left_out_or_withdrawn_before_the_run_is_told_so():
    group = rounds.rated(people=[*rounds.WISHES, "Dee"])
    withdrawal.withdraw(group.member(CHO))
    group.solve(without=["Dee"]).post(None, "publish-run", 1, sure="on")
    assert "There were no finished ratings of yours" in words(group.get("Dee", "member"))
    assert "You withdrew" in words(group.get(CHO, "member"))
    assert group.get("Dee", "calendar-file").status_code == 404


@pytest.mark.parametrize("how", ["withdrawn", "sealed"])
def test_the_timetable_outlasts_the_ratings_but_the_explanation_does_not(how):
    group = rounds.published()
    if how == "withdrawn":
        withdrawal.withdraw(group.member(ANA))
    else:
        links.reinvite(group.member(ANA), group.member(ANA).invitation)
        group.join(ANA)
    page = words(group.get(ANA, "member"))
    assert "Logic A Mon Wed 09:00–10:00, 11 Jan to 19 Mar" in page
    assert ("You erased your ratings" if how == "withdrawn" else "came from a new invitation") in page
    assert not any(word in page for word in ("Pottery", "Robots", "Your total", "receipt", "rated highest"))
    assert "The result is published" in words(group.get(None, "organiser"))


def test_the_calendar_keeps_the_hour_across_a_change_of_clocks_and_text_as_text():
    name, room = "Art; A,B\\C é" + "x" * 90, "Hall\r\nEND:VEVENT"
    lesson = meets("Tue Thu", "09:00", "10:15", "2027-03-06", "2027-03-16")
    things = [Item(name=name, location=room, quantity=2, meetings=[lesson])]
    group = rounds.published({"Eve": [1], "Fay": [1]}, things=things, time_zone="America/New_York")
    (event,) = events(group, "Eve")
    assert (event["summary"], event["location"]) == (name, "Hall END:VEVENT")
    zone = ZoneInfo("America/New_York")
    held = list(rrulestr(event["rrule"].to_ical().decode(), dtstart=event.start))
    assert held == [datetime(2027, 3, day, 9, tzinfo=zone) for day in (9, 11, 16)]
    assert event.end == datetime(2027, 3, 9, 10, 15, tzinfo=zone)
    assert b"BEGIN:VTIMEZONE" in group.get("Eve", "calendar-file").content


def test_the_calendar_holds_only_what_has_dates_and_says_so():
    group = rounds.published()
    (event,) = events(group, ANA)
    assert event.start == datetime(2027, 1, 11, 9)  # no zone was chosen, so none is claimed
    assert "It leaves out Statistics, for want of dates." in words(group.get(ANA, "member"))
    assert "Add to my calendar" not in words(group.get(BEN, "member"))
    assert "there is no calendar file" in words(group.get(BEN, "calendar-file"))


def test_meetings_at_one_hour_stand_side_by_side_and_a_weekend_day_appears_when_used():
    times = [("Mon", "09:00", "10:30"), ("Mon", "10:00", "11:00"), ("Mon Sat", "11:00", "24:00")]
    week = Week([Item(meetings=[meets(*time)]) for time in times])
    assert [day for day, _ in week.agenda] == ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"]
    first, second, third, _ = week.blocks
    assert first.x + first.width == second.x
    assert third.width == 2 * first.width
    assert third.y + third.height == week.hours[-1][1]


def test_the_example_publishes_itself_and_explains_a_students_week(client):
    response = client.post(reverse("examples"), {"example": "courses"})
    solving.solve_run(Run.objects.get().pk)
    page = words(client.get(response.url))
    for told in ("You receive", "Add to my calendar", "Not eligible", "those of 47 classmates"):
        assert told in page
    assert not any(student.name in page for student in Member.objects.all()[1:])
