"""Days, weeks and rooms as campuses write them, and what they mean for clashes."""

import random
from datetime import date, timedelta
from itertools import combinations

import pytest

from splitter.tables.meetings import DAYS, clash, conflicts, describe, held_on, same
from splitter.tables.timetable import Unreadable, read_typed
from tests.seats.rounds import meets
from tests.tables.helpers import asked, attempt, refusal, understood


def table(headers, *rows):
    return f"Course\tSeats\t{headers}\n" + "\n".join(f"C{n}\t5\t{row}" for n, row in enumerate(rows))


def times(headers, *rows, **options):
    reading = attempt("timetable", table(headers, *rows), **options)
    assert reading.settled, (reading.questions, reading.faults)
    return [describe(section.meetings) for section in reading.sections]


def days(*cells, **options):
    return [line[:-12] for line in times("Days\tTime", *(f"{cell}\t9-10" for cell in cells), **options)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["Sun-Thu"], ["Mon Tue Wed Thu Sun"]),
        (["Mon-Thu, Sat"], ["Mon Tue Wed Thu Sat"]),
        (["M - W - F", "-T-R---", "Thu-Tue"], ["Mon Wed Fri", "Tue Thu", "Tue Thu"]),
        (
            ["M T W T F", "T T", "S S", "SMTW"],
            ["Mon Tue Wed Thu Fri", "Tue Thu", "Sat Sun", "Mon Tue Wed Sun"],
        ),
        (["SU", "TR", "FSU"], ["Sat Sun", "Tue Thu", "Fri Sat Sun"]),
        (["SU", "TTH"], ["Sun", "Tue Thu"]),
        (["Su", "TR"], ["Sun", "Tue Thu"]),
        (["L X", "M J", "V"], ["Mon Wed", "Tue Thu", "Fri"]),
        (["Lu, Me", "Ma", "Di"], ["Mon Wed", "Tue", "Sun"]),
        (["Mo, Mi", "Di", "Mo bis Mi"], ["Mon Wed", "Tue", "Mon Tue Wed"]),
        (["de lunes a miércoles", "du jeudi au samedi"], ["Mon Tue Wed", "Thu Fri Sat"]),
    ],
)
def test_days_are_read_in_the_style_of_their_file(cells, expected):
    assert days(*cells) == expected


def test_su_is_asked_about_where_the_file_shows_no_style():
    assert asked("timetable", table("Days\tTime", "SU\t9-10", "MWF\t9-10")) == ["su"]
    assert days("SU", su="sunday") + days("SU", su="weekend") == ["Sun", "Sat Sun"]
    assert "either" in refusal("timetable", table("Days\tTime", "SU\t9-10"), su="both")


def test_a_stray_letter_does_not_make_an_english_file_spanish():
    assert "“V”" in refusal("timetable", table("Days\tTime", "M\t9-10", "WF\t9-10", "V\t9-10"))


@pytest.mark.parametrize(
    ("headers", "row", "expected"),
    [
        ("Día\tHora de inicio\tHora de fin", "Miércoles\t9:00\t11:00", "Wed 09:00–11:00"),
        ("Horario", "Martes de 9 a 11", "Tue 09:00–11:00"),
        ("Jour\tHoraire", "mardi\tde 8h à 10h30", "Tue 08:00–10:30"),
        ("Tag\tZeit", "Mo.\t10:00 bis 12:00 c.t.", "Mon 10:00–12:00"),
        ("Dag\tAanvang\tEinde", "maandag\t09.00\t10.45", "Mon 09:00–10:45"),
        ("L\tM\tX\tJ\tV\tHora", "\tX\t\tX\t\t9-10", "Tue Thu 09:00–10:00"),
        ("M\tT\tW\tT\tF\tS\tS\tTime", "\t\t\tY\t\t\tY\t9-10", "Thu Sun 09:00–10:00"),
        ("Day\tStart\tMin", "M\t9:00\t50", "Mon 09:00–09:50"),
        ("Day\tStart\tEnd", "M\t06:30\t14:00", "Mon 06:30–14:00"),
        ("Date\tStart\tEnd", "2026-10-06\t9:00\t10:00", "Tue 09:00–10:00, 2026-10-06 to 2026-10-06"),
        (
            "Meets\tDate de début\tDate de fin",
            "M 9-10\t1er févr. 2027\t3 de agosto de 2027",
            "Mon 09:00–10:00, 2027-02-01 to 2027-08-03",
        ),
        (
            "Tag\tZeit\tRhythmus\tDauer",
            "Di\t14-16\t14tägl.\t13.10.2026 bis 02.02.2027",
            "Tue 14:00–16:00, odd weeks, week 1 starts 2026-10-12, 2026-10-13 to 2027-02-02",
        ),
        ("Meets\tDates", "M 9-10\tab 20.10.2026", "Mon 09:00–10:00, from 2026-10-20"),
        ("Days\tStart\tEnd", "M\t9:00:00.000000AM\t9:50:00.000000AM", "Mon 09:00–09:50"),
        ("Days\tTime", "M\t0630-0745", "Mon 06:30–07:45"),
        ("Meets", "9:00-10:00 | MW | North | Room: 2", "Mon Wed 09:00–10:00"),
        (
            "Meets\tTermStart\tSectionStart\tEnd date",
            "M 9-10\t2026-09-01\t2026-10-26\t2026-12-14",
            "Mon 09:00–10:00, 2026-10-26 to 2026-12-14",
        ),
        ("Days\tStart\tEnd", "\t1:00 AM\t1:00 AM", "TBA"),
        ("Days\tTime", "\t12:00 AM - 12:00 AM", "TBA"),
        ("Days\tStart\tEnd", "S\t00:00\t00:01", "TBA"),
        ("Days\tTime\tRoom", "\t1:00-2:00\tOnline", "TBA"),
    ],
)
def test_meetings_in_other_languages_and_layouts(headers, row, expected):
    assert times(headers, row) == [expected]


@pytest.mark.parametrize(
    ("headers", "row", "expected"),
    [
        ("Meets\tWeeks", "M 9-10\t1-3, 5", "weeks 1–3, 5"),
        ("Meets\tTeaching week pattern", "M 9-10\tWk 2 - 4; Wk 9", "weeks 2–4, 9"),
        ("Meets\tWeeks", "M 9-10\t0110100000", "weeks 2–3, 5"),
        ("Meets\tWeeks\tFrequency", "M 9-10\t2-7\tFortnightly", "weeks 2, 4, 6"),
        ("Meets\tSemaines", "M 9-10\timpaires", "odd weeks"),
        ("Meets\tRhythmus", "M 9-10\tgerade Woche", "even weeks"),
        ("Meets\tSemaines", "M 9-10\tS37-S39, S44", "weeks 37–39, 44"),
        ("Meets\tWeek", "M 9-10\tB", "even weeks"),
        ("Day\tTime", "Mon (week A)\t9-10", "odd weeks"),
        ("Meets", "M 9-10 wks 1-3,10-12", "weeks 1–3, 10–12"),
        ("Meets", "Weeks 10-12: M 9-10", "weeks 10–12"),
        ("Meets", "M 9-10 in odd weeks", "odd weeks"),
    ],
)
def test_weeks(headers, row, expected):
    assert times(headers, row) == [f"Mon 09:00–10:00, {expected}"]


def test_each_time_on_a_line_has_its_own_weeks_or_is_refused():
    both = "Mon 09:00–10:00, odd weeks; Fri 09:00–10:00, even weeks"
    assert times("Meets", "M 9-10 (odd weeks), F 9-10 (even weeks)") == [both]
    assert "which of its times" in refusal("timetable", table("Meets", "M 9-10, F 9-10 (even weeks)"))
    assert "not a list of weeks" in refusal("timetable", table("Meets\tWeeks", "M 9-10\t12-3"))


def test_a_lone_number_may_be_a_week_or_a_length():
    text = table("Meets\tWeeks", "M 9-10\t8", "M 9-10\t16")
    assert asked("timetable", text) == ["column"]
    assert understood("timetable", text, columns=[("weeks", "Weeks")])["conflicts"] == []
    assert understood("timetable", text, columns=[("ignore", "Weeks")])["conflicts"] == [[0, 1]]


def test_weeks_meet_dates_once_week_one_is_known():
    text = table("Meets\tWeeks\tDates", "M 9-10\t1-2\t", "M 9-10\t\t2026-10-05 to 2026-12-01")
    assert asked("timetable", text) == ["week_one"]
    assert understood("timetable", text, week_one="2026-09-23")["conflicts"] == []
    assert understood("timetable", text, week_one="2026-09-28")["conflicts"] == [[0, 1]]
    for slip in ("autumn", "0001-01-01", "9999-12-31"):
        assert "needs a date" in refusal("timetable", text, week_one=slip)


def test_dates_that_span_just_their_weeks_tell_week_one():
    [agreeing] = times("Meets\tWeeks\tDates", "M 9-10\t3, 5\t2026-10-05 to 2026-10-19")
    [whole_term] = times("Meets\tWeeks\tDates", "M 9-10\t3, 5\t2026-09-21 to 2026-12-14")
    assert "week 1 starts 2026-09-21" in agreeing
    assert "week 1" not in whole_term


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("Days\tTime\tRoom", '"M\nF"\t9-10\t"Hall 1-120\nLab 9"'),
        ("Days 1\tTime 1\tRoom 1\tDays 2\tTime 2\tRoom 2", "M\t9-10\tHall 1-120\tF\t9-10\tLab 9"),
        ("Meets", '"M | 9:00 AM - 10:00 AM | Hall 1-120\nF | 9:00 AM - 10:00 AM | Lab 9"'),
        ("Meets\tRoom", "M 9-10\tHall 1-120\n\t\tF 9-10\tLab 9"),
    ],
)
def test_each_meeting_keeps_its_room(headers, row):
    assert times(headers, row) == ["Mon 09:00–10:00, in Hall 1-120; Fri 09:00–10:00, in Lab 9"]


def test_with_one_room_meetings_are_stored_as_they_always_were():
    text = table("Meets\tRoom", "M 9-10; F 9-10\tB 1")
    [section] = attempt("timetable", text).sections
    assert section.meetings == [meets("Mon", "09:00", "10:00"), meets("Fri", "09:00", "10:00")]
    assert [m["location"] for m in understood("timetable", text)["sections"][0]["meetings"]] == ["B 1", "B 1"]


def test_same_ignores_order_and_grouping_but_no_fact():
    monday, friday = meets("Mon", "09:00", "10:00"), meets("Fri", "09:00", "10:00")
    assert same([friday, monday], [meets("Mon Fri", "09:00", "10:00")])
    for change in ({"weeks": [1]}, {"first": "2026-09-01"}, {"end": "10:05"}, {"location": "B 1"}):
        assert not same([monday], [monday | change])
        assert same([monday], [monday | change], rooms=False) == ("location" in change)


def random_meeting(rng):
    """With the dates on which it is held, worked out a day at a time."""
    first = date(2026, 9, 21) + timedelta(rng.randrange(30))
    span = [first + timedelta(n) for n in range(rng.randint(1, 50))]
    named = [day for day in DAYS if rng.random() < 0.3] or ["Sun"]
    meeting = meets(" ".join(named), "06:30", "07:30", str(first), str(span[-1]))
    held = [day for day in span if f"{day:%a}" in named]
    if weeks := rng.choice([None, "odd", "even", sorted(rng.sample(range(1, 12), rng.randint(1, 5)))]):
        origin = date(2026, 9, rng.choice([7, 13, 14]))
        meeting |= {"weeks": weeks, "week_one": str(origin)}
        wanted = {"odd": range(1, 99, 2), "even": range(2, 99, 2)}.get(str(weeks), weeks)
        held = [day for day in held if (day - origin).days // 7 + 1 in wanted]
    return meeting, held


def test_meetings_clash_just_when_they_share_a_date():
    for seed in range(100):
        rng = random.Random(seed)
        meetings, dates = zip(*(random_meeting(rng) for _ in range(6)), strict=True)
        assert tuple(map(held_on, meetings)) == dates
        expected = [[a, b] for a, b in combinations(range(6), 2) if set(dates[a]) & set(dates[b])]
        assert conflicts([""] * 6, [[meeting] for meeting in meetings]) == expected, seed
        assert [
            [a, b] for a, b in combinations(range(6), 2) if clash([meetings[a]], [meetings[b]])
        ] == expected


def test_weeks_that_cannot_be_compared_clash():
    weekly = meets("Mon", "09:00", "10:00")
    assert clash([weekly | {"weeks": "odd"}], [weekly])
    assert clash([weekly | {"weeks": [1]}], [weekly | {"weeks": [2], "week_one": "2026-09-21"}])
    assert not clash([weekly | {"weeks": [2, 4]}], [weekly | {"weeks": "odd"}])


def test_a_description_reads_back():
    rng = random.Random(1)
    for _ in range(300):
        meeting, _ = random_meeting(rng)
        meeting |= rng.choice([{}, {"first": None}, {"last": None}, {"first": None, "last": None}])
        if room := rng.choice(["", "B 1", "Hall 1-120", "M", "Lab (north), 2", "Weeks Hall", "TBA"]):
            meeting["location"] = room
        assert read_typed(describe([meeting])) == [meeting]


def test_what_is_typed_is_never_trimmed():
    for text in ("Mon 9-10 fortnightly", "Mon 9-10 (not in May)", "Mon 9-10 in Hall, Fri 1-2"):
        with pytest.raises(Unreadable):
            read_typed(text)
