import pytest

from splitter.tables.meetings import clash, conflicts, describe
from tests.tables.helpers import asked, attempt, noted, refusal, understood


def meets(headers, cells, **options):
    reading = attempt("timetable", f"Course\tSeats\t{headers}\nArt\t5\t{cells}", **options)
    assert reading.settled, (reading.questions, reading.faults)
    [section] = reading.sections
    return describe(section.meetings)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("MWF 9-9:50am", "Mon Wed Fri 09:00–09:50"),
        ("TR 11-12:15pm", "Tue Thu 11:00–12:15"),
        ("TTH 1-2:15 p.m.", "Tue Thu 13:00–14:15"),
        ("TH 12:30-1:45", "Thu 12:30–13:45"),
        ("Tues & Thurs 2:30-3:45", "Tue Thu 14:30–15:45"),
        ("M-F 11am to noon", "Mon Tue Wed Thu Fri 11:00–12:00"),
        ("SaSu 10pm-12am", "Sat Sun 22:00–24:00"),
        ("Di, Do 14–16 Uhr", "Tue Thu 14:00–16:00"),
        ("0900-1015 MW", "Mon Wed 09:00–10:15"),
        ("MW 9:00-10:15; F 1:00 PM-2:00 PM", "Mon Wed 09:00–10:15; Fri 13:00–14:00"),
        ("MW 9:00-10:15, F 13:00-14:00 (Hall 2)", "Mon Wed 09:00–10:15; Fri 13:00–14:00"),
        (
            "2026-09-01 - 2026-10-20 | Mon | 9:30 a.m. - 11:00 a.m. | B12",
            "Mon 09:30–11:00, 2026-09-01 to 2026-10-20",
        ),
        ("Mon 09:30–11:00, 2026-09-01 to 2026-10-20", "Mon 09:30–11:00, 2026-09-01 to 2026-10-20"),
        ("BY ARRANGEMENT (Online)", "TBA"),
    ],
)
def test_a_meeting_in_one_cell(cell, expected):
    assert meets("Schedule", cell) == expected


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Days\tTime", '"MW\nF"\t"9:00-10:00\n13:00-14:00"'),
        ("Days\tTime", "MW/F\t9:00-10:00/13:00-14:00"),
        ("Days 1\tTime 1\tDays 2\tTime 2", "MW\t9-10am\tF\t1-2pm"),
        ("Days\tBegin\tEnd", "MW\t900\t1000\nArt\t5\tF\t1300\t1400"),
        ("Days\tStart\tDuration", "MW\t9:00\t60\n\t\tF\t1:00 PM\t60"),
        ("Mon\tTue\tWed\tFri\tTime", "Y\tN\tY\tN\t9:00-10:00\n\t\t\t\t\tX\t13:00-14:00"),
    ],
)
def test_two_patterns_in_any_layout(headers, cells):
    assert meets(headers, cells, repeats="merge") == "Mon Wed 09:00–10:00; Fri 13:00–14:00"


@pytest.mark.parametrize(
    ("headers", "cells", "cause"),
    [
        ("Schedule", "MW 9:00", "no start and end time"),
        ("Schedule", "Mondya 9-10", "where days such as MWF"),
        ("Schedule", "9:00-10:00", "names no day"),
        ("Schedule", "M 9:00-10:00 W", "left over"),
        ("Schedule", "M 14:00-13:00", "does not end after it starts"),
        ("Schedule", "M 10:10 AM - 11:25 PM", "more than 12 hours"),
        ("Days\tTime", "\t9-10", "without a day"),
        ("Days\tTime", "MWF\t9-10, 11-12", "which day goes with which"),
        ("Schedule\tDates", "M 9-10\t2026-12-01 - 2026-09-01", "before it starts"),
        ("Schedule\tDates", "M 9-10\tautumn", "a day, a month and a year"),
        ("Schedule\tEnd date", "M 9-10\t2026-02-30", "not a date in the calendar"),
    ],
)
def test_an_unreadable_meeting_is_never_taken_for_none(headers, cells, cause):
    assert cause in refusal("timetable", f"Course\tSeats\t{headers}\nArt\t5\t{cells}")


def test_one_date_settles_the_order_of_the_others():
    assert meets("Meets\tDates", "M 9-10\t01/09/2026 - 15/12/2026").endswith("2026-09-01 to 2026-12-15")
    assert meets("Meets\tStart\tEnd", "M 9-10\t9/1/26\t12/15/26").endswith("2026-09-01 to 2026-12-15")


@pytest.mark.parametrize(
    "text",
    [
        "Subject,Catalog,Section,Cap\nCS,101,01,5\nCS,101,02,5\nCS,102,01,5",
        "Course,Section,Cap\nCS 101,01,5\n,02,5\nCS 102,01,5\nTotal,,15",
        "Course,Cap\nCS 101-01,5\nCS 101-02,5\nCS 102-01,5",
        "Section,Cap,Status\nCS 101-01,5,Open\nCS 101-02,5,Open\nCS 101-03,5,Cancelled\nCS 102-01,5,Open",
        "Course,Section,Cap\nCS 101 - Logic,CS 101-01 - Logic,5\nCS 101 - Logic,CS 101-02 - Logic,5\nCS "
        "102,01,5",
    ],
)
def test_sections_of_one_course_exclude_each_other_however_they_are_named(text):
    found = understood("timetable", text)
    assert (found["items"], found["conflicts"]) == (["CS 101-01", "CS 101-02", "CS 102-01"], [[0, 1]])


@pytest.mark.parametrize("dates", ["09/21-01/15", "Sep 21 - Jan 15", "21 Sep to 15 Jan", "21.9. - 15.1."])
def test_dates_with_no_year_need_one(dates):
    assert asked("timetable", f"Course;Seats;Meets;Dates\nArt;5;M 9-10;{dates}") == ["year"]
    assert meets("Meets\tDates", f"M 9-10\t{dates}", year="2026").endswith("2026-09-21 to 2027-01-15")


def test_a_course_number_may_hold_a_dash():
    assert understood("timetable", "Course,Seats\nCS 15-112,5\nCS 15-122,5")["conflicts"] == []


def test_times_under_unknown_headers_are_not_lost():
    assert meets("Day\tKickoff\tFinale", "M\t9:00\t10:00") == "Mon 09:00–10:00"
    assert meets("Day\tTime", "\t00:00-00:00") == "TBA"


def test_seats_must_be_known_and_agree():
    assert "seats unknown" in refusal("timetable", "Course,Seats,Meets\nArt,,M 9-10")
    assert "5 and 6 seats" in refusal("timetable", "Course,Sec,Seats,Meets\nArt,A,5,M 9-10\nArt,A,6,F 9-10")
    assert understood("timetable", "Course;Seats\nArt;1.200")["copies"] == [1200]
    assert "without a course" in refusal("timetable", "Subject,Catalog,Seats\nCS,,5")
    assert asked("timetable", "Course,Heads,Meets\nArt,5,M 9-10") == ["seats", "column"]


def test_one_term_is_picked_out_of_several():
    text = "Term,Course,Seats,Meets\nFall 2026,Art,5,M 9-10\nSpring 2027,Art,7,M 9-10"
    assert asked("timetable", text) == asked("timetable", text, term="Summer") == ["term"]
    found = understood("timetable", text, term="spring")
    assert found["copies"] == [7]
    assert noted(found, "another term")


def test_date_ranges_that_share_no_such_weekday_do_not_clash():
    def mondays(first, last):
        return [{"days": ["Mon"], "start": "09:00", "end": "10:00", "first": first, "last": last}]

    early = mondays("2026-09-01", "2026-10-23")
    for other, expected in [(mondays("2026-10-20", None), False), (mondays("2026-10-19", None), True)]:
        assert clash(early, other) is expected
        assert conflicts(["", ""], [early, other]) == ([[0, 1]] if expected else [])
    assert clash(early, mondays(None, None))
