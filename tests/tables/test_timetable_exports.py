"""Whole exports: seats, credits, cross-listing and links, and the columns that are left over."""

import random
from decimal import Decimal
from pathlib import Path

import pytest

from tests.tables.helpers import asked, attempt, noted, refusal, understood

EXPORTS = Path(__file__).parent / "timetables"


def export(name):
    return (EXPORTS / f"{name}.csv").read_bytes()


def sections(text, **options):
    reading = attempt("timetable", text, **options)
    assert reading.settled, (reading.questions, reading.faults)
    return reading.sections


def offered(text, **options):
    return [value for q in attempt("timetable", text, **options).questions for value, _ in q.choices]


def with_columns(headers, *rows):
    """Two sections of Biology 1 and one of Art 1, and then some."""
    base = ["BIO 1,01,20,M 9-10", "BIO 1,02,20,T 9-10", "ART 1,01,30,M 9-10"]
    lines = (f"{start},{row}" for start, row in zip(base, rows, strict=True))
    return "\n".join([f"Course,Section,Seats,Meets,{headers}", *lines])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("weeks", {"conflicts": []}),
        ("alternate-weeks", {"conflicts": []}),
        ("room-capacity", {"copies": [5, 45, 1], "pools": []}),
        ("french", {"conflicts": [[0, 1]]}),
        ("weekend", {"conflicts": [[0, 1]]}),
        ("crosslisted", {"pools": [{"items": [0, 1], "copies": 20}]}),
        ("prefix-dropped", {"items": ["BIO 101-A", "ART 101-B"], "conflicts": []}),
        ("async", {"copies": [20, 20, 20], "conflicts": []}),
        ("day-runs", {"conflicts": [[0, 1], [2, 3]]}),
    ],
)
def test_an_export(name, expected):
    found = understood("timetable", export(name))
    assert {key: found[key] for key in expected} == expected


def test_a_section_on_two_rows_has_two_rooms():
    [section] = understood("timetable", export("two-rooms"))["sections"]
    assert [meeting["location"] for meeting in section["meetings"]] == ["B 1", "Lab 9"]


def test_missing_seats_are_asked_for_and_credits_are_not_offered():
    [question] = attempt("timetable", export("no-seats")).questions
    assert (question.option, question.choices) == ("seats", ())
    found = understood("timetable", export("no-seats"), seats="25")
    assert (found["copies"], found["credits"]) == ([25, 25], [3, 4])
    assert [section["location"] for section in found["sections"]] == ["Hall 1", "Hall 2"]
    assert "whole number" in refusal("timetable", export("no-seats"), seats="-1")
    assert offered("Course,Enrolled,Heads,Meets\nArt,3,5,M 9-10") == ["capacity=@C", "capacity="]


def test_given_seats_fill_only_blanks_and_beat_the_size_of_a_room():
    assert understood("timetable", "Course,Seats\nArt,5\nLaw,", seats="9")["copies"] == [5, 9]
    text = "Course,Room size,Meets\nArt,80,M 9-10"
    assert understood("timetable", text, seats="9")["copies"] == [9]
    for seats in ("", "9"):
        assert "capacity=@D" in offered("Course,Room size,Meets,Agreed limit\nArt,80,TBA,20", seats=seats)
    reading = attempt("timetable", text)
    assert (reading.sections[0].capacity, len(reading.doubts)) == (80, 1)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Enrolled/Capacity", "12/30"),
        ("Max. Teilnehmer,Raumkapazität", "30,80"),
        ("Nombre de places,Capacité de la salle", "30,80"),
        ("Planned size,Wait cap,Seats available", "30,5,2"),
    ],
)
def test_the_limit_on_enrolment_is_told_from_other_counts(headers, cells):
    assert understood("timetable", f"Course,Meets,{headers}\nArt,M 9-10,{cells}")["copies"] == [30]


def test_credits_minimum_and_class_number():
    text = with_columns("CRN,Credit Hrs,Min Enrl", "101,3.000,5", "102,1.5 credits,", "103,2-4,0")
    found = understood("timetable", text)
    assert (found["credits"], found["least"]) == ([3, Decimal("1.5"), 2], [5, 0, 0])
    assert [section["id"] for section in found["sections"]] == ["101", "102", "103"]
    assert noted(found, "gives a range")
    assert not {"credits", "least"} & set(understood("timetable", export("french")))


def test_no_credits_count_as_one_in_a_problem_and_are_in_doubt():
    text = with_columns("Credits", "4", "0", "")
    assert understood("timetable", text)["credits"] == [4, 1, 1]
    assert [section.credits for section in sections(text)] == [4, 0, None]
    assert "BIO 1-02, ART 1-01" in attempt("timetable", text).doubts[0].text


@pytest.mark.parametrize(
    ("headers", "cell", "expected"),
    [
        ("Reserved", "Year 1: 5; Majors (3)", {"Year 1": 5, "Majors": 3}),
        ("Reserved", "5 seats for Year 1", {"Year 1": 5}),
        ("Reserved", "5 MSc (taught)", {"MSc (taught)": 5}),
        ("Reserved for,Reserve cap", "Year 1,5", {"Year 1": 5}),
        ("Seats reserved for Majors", "5", {"Majors": 5}),
    ],
)
def test_reserved_seats(headers, cell, expected):
    blank = "," * headers.count(",")
    assert [s.reserved for s in sections(with_columns(headers, cell, blank, blank))] == [expected, {}, {}]


def test_no_more_seats_can_be_reserved_than_there_are():
    assert "21 are reserved" in refusal("timetable", with_columns("Reserved", "Majors: 21", "", ""))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Credits", "varies"),
        ("Min", "a few"),
        ("Reserved", "5"),
        ("Reserved", "Year 1"),
        ("Reserved for", "Majors"),
        ("Linked", "CHEM 9-01"),
        ("Link ID", "A1"),
        ("Cross-listed", "Y"),
    ],
)
def test_what_cannot_be_read_is_a_question_and_a_fault_if_the_column_is_insisted_on(header, cell):
    text = with_columns(header, cell, "", "")
    reading = attempt("timetable", text)
    [question] = reading.questions
    assert f"“{cell}” in row 2" in question.text
    assert understood("timetable", text, columns=[("ignore", "@E")])["copies"] == [20, 20, 30]
    assert "Cell E2" in refusal("timetable", text, columns=[(reading.columns[4].role, "@E")])


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("XLST Group,XLST Max", ("7,25", ",", "7,25")),
        ("Cross-listed with,Combined capacity", ("art1-1,25", ",", ",")),
        ("Meets with,Combined capacity", (",", ",", "BIO 1,25")),
        ("CRN,Cross List,Cross list cap", ("5001,5003,25", "5002,,", "5003,5001,25")),
        ("Room,Combined,Combined cap", ("B 1,Y,25", "B 1,N,", "B 1,Y,25")),
        ("Room,GlobalMax", ("B 1,25", "B 1,20", "B 1,25")),
    ],
)
def test_cross_listed_sections_share_seats(headers, rows):
    found = understood("timetable", with_columns(headers, *rows))
    assert (found["copies"], found["pools"]) == ([20, 20, 30], [{"items": [0, 2], "copies": 25}])


def test_cross_listing_without_one_shared_limit_is_not_guessed():
    text = with_columns("XL Group", "G", "", "G")
    assert offered(text) == ["pool_seats=@C", "pool_seats="]
    shared = understood("timetable", text, columns=[("pool_seats", "@C")])
    assert (shared["copies"], shared["pools"]) == ([20, 20, 30], [{"items": [0, 2], "copies": 30}])
    assert understood("timetable", text, columns=[("pool_seats", "")])["pools"] == []
    assert "differ on how many" in refusal("timetable", with_columns("XL,XL Cap", "G,25", ",", "G,26"))
    assert (
        "one room at one time"
        in attempt("timetable", with_columns("Room", "B 1", "B 1", "B 1")).doubts[0].text
    )


def lectures_and_labs(headers, cells):
    parts = ["01,LEC", "02,LEC", "L1,LAB", "L2,LAB", "L3,LAB"]
    rows = (f"BIO 1,{part},9,TBA,{cell}" for part, cell in zip(parts, cells, strict=True))
    return "\n".join([f"Course,Section,Type,Seats,Meets,{headers}", *rows])


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Linked", ["", "", "01", "1", "BIO 1-02"]),
        ("Linked sections", ["L1 or L2", "L3", "", "", ""]),
        ("Associated Class", ["1", "2", "1", "1", "2"]),
        ("Link Identifier", ["L1", "L2", "B1", "B1", "B2"]),
        ("Link Identifier,isSectionLinked", ["A1,true", "B1,true", "A2,true", "A2,true", "B2,true"]),
        ("Link ID,Link Connector", ["AA,ZZ", "BB,YY", "ZZ,AA", "ZZ,AA", "YY,BB"]),
    ],
)
def test_labs_are_linked_to_their_lectures(headers, cells):
    found = sections(lectures_and_labs(headers, cells))
    assert [section.component for section in found] == ["lecture"] * 2 + ["lab"] * 3
    assert [section.linked for section in found] == [
        [["BIO 1-L1", "BIO 1-L2"]],
        [["BIO 1-L3"]],
        [["BIO 1-01"]],
        [["BIO 1-01"]],
        [["BIO 1-02"]],
    ]


def test_the_command_names_the_rules_that_its_problem_lacks():
    def unapplied(text):
        return [note.split()[0] for note in understood("timetable", text)["notes"] if "only the site" in note]

    assert unapplied(lectures_and_labs("Assoc", "12112")) == ["`linked`"]
    assert unapplied(with_columns("Reserved", "Majors: 5", "", "")) == ["`reserved`"]
    assert unapplied(with_columns("Credits", "3", "3", "4")) == []


def test_a_lab_may_go_with_any_lecture():
    for headers, cells in (("Assoc", ["1", "2", "9999", "9999", "9999"]), ("Linked", "YYYYY")):
        assert sections(lectures_and_labs(headers, cells))[2].linked == [["BIO 1-01", "BIO 1-02"]]


def test_a_lecture_needs_one_of_each_component_even_when_all_are_numbered_1():
    text = "Module,Group,Activity,Size,Assoc\nGEO1,1,Lecture,90,1\nGEO1,1,Tutorial,9,1\nGEO1,1,Lab,20,1"
    assert sections(text, columns=[("meetings", "")])[0].linked == [["GEO1-1 (tutorial)"], ["GEO1-1 (lab)"]]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Status", ["Full", "Abgesagt", ""]), ("Class Stat", "AXA"), ("Cancelled", "NYN"), ("Active", "YNY")],
)
def test_a_cancelled_section_is_left_out_of_the_problem_but_still_named(header, cells):
    text = with_columns(header, *cells)
    assert understood("timetable", text)["items"] == ["BIO 1-01", "ART 1-01"]
    assert [(s.name, s.capacity) for s in sections(text) if s.cancelled] == [("BIO 1-02", 0)]


def test_an_unknown_status_is_in_doubt():
    assert "“T”" in attempt("timetable", with_columns("Status", "A", "T", "A")).doubts[0].text


@pytest.mark.parametrize(
    ("header", "cells", "role"),
    [
        ("Remarks", ["", "CANCELLED", ""], "status"),
        ("Adjusted limit", ["15", "20", "30"], "capacity"),
        ("Runs", ["1 Sep 2026 - 20 Oct 2026", "", ""], "dates"),
        ("Remarks", ["odd weeks", "", ""], "weeks"),
        ("Held", ["1-6", "1-12", "7-12"], "weeks"),
        ("Extra", ["F 13:00-14:00", "", ""], "meetings"),
        ("Also", ["Fri", "", "Sat"], "days"),
        ("Offered", ["Fall 2026", "Fall 2026", "Spring 2027"], "term"),
    ],
)
def test_an_unused_column_that_could_change_the_meaning_is_a_question(header, cells, role):
    text = with_columns(header, *cells)
    assert f"{role}=@E" in offered(text)
    assert understood("timetable", text, columns=[("ignore", "@E")])["conflicts"] == [[0, 1], [0, 2]]


def test_a_column_that_tells_courses_apart_may_be_their_subject():
    text = "Rubric,Number,Section,Seats,Meets\nBIO,101,A,5,M 9-10\nART,101,B,5,T 9-10"
    assert offered(text) == ["subject=@A", "ignore=@A"]
    assert asked("timetable", text.replace("ART,101", "ART,102")) == []
    assert "subject=@B" in offered("Title,Field,Number,Seats,Meets\nCells,Biology,1,5,TBA\nInk,Art,1,5,TBA")


HARMLESS = {
    "Last updated": ["2026-08-01", "2026-08-02", "2026-08-01"],
    "Final exam": ["M 8:00-10:00", "T 8:00-10:00", ""],
    "StartInternal": ["09:00:00", "09:00:00", "09:00:00"],
    "Campus": ["M", "M", "W"],
    "Waitlist cap": ["5", "5", "0"],
    "Notes": ["Will be cancelled if few enrol", "Bring boots", ""],
    "Link": ["https://example.org/1", "https://example.org/2", ""],
    "Type": ["In person", "Hybrid", "In person"],
    "Fee": ["12.50", "0.00", "10.00"],
}


def test_harmless_columns_change_nothing_and_are_noted():
    plain = understood("timetable", with_columns("", "", "", ""))
    for seed in range(30):
        headers = random.Random(seed).sample(sorted(HARMLESS), 3)
        rows = (",".join(HARMLESS[header][n] for header in headers) for n in range(3))
        found = understood("timetable", with_columns(",".join(headers), *rows))
        assert found | {"notes": []} == plain
        assert all(noted(found, header) for header in headers)
