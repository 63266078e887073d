"""Credits, labs, cross-listing, reserved seats, minimums and required sections, before publishing."""

import io
import json

import openpyxl
import pytest

from solver.check.verdict import verify
from splitter.core import links, runs
from splitter.models import Member, Split
from tests import splits
from tests.goods.money.purses import page
from tests.importing.visit import upload
from tests.seats import rounds
from tests.seats.departments import ROSTER, TIMETABLE, department, held, publish, rate, rows
from tests.splits import words
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


def told(group, name):
    return words(group.get(name, "member"))


def test_an_import_keeps_every_rule_and_says_when_credits_limit_nobody():
    group = splits.make([], [], preset="courses", state=Split.State.PREPARING)
    preview = upload(group, "timetable", TIMETABLE)
    assert "Ready to import" not in preview.text
    for rule in (
        "lab of BIO 1-01",
        "1 reserved for Majors",
        "runs with at least 3",
        "shares 2 seats",
        "1.5 credits",
    ):
        assert rule in preview.text
    preview.confirm()
    assert "nobody’s credits are limited" in words(group.get(None, "organiser"))
    assert "Nothing to change" in upload(group, "timetable", TIMETABLE).text
    upload(group, "people", ROSTER).confirm()
    assert "nobody’s credits are limited" not in words(group.get(None, "organiser"))


def test_linked_sections_become_a_lecture_with_its_labs():
    table = "Course,Section,Credits,Seats,Linked\nBIO 1,01,4,4,L1; L2\nBIO 1,L1,0,2,\nBIO 1,L2,0,2,"
    assert [item.lectures for item in department(table).split.items.all()] == [[], [1], [1]]


def test_students_rate_lectures_see_their_credits_and_say_which_labs_suit():
    group = department()
    rate(group, "Ana", finish=False, BIO=30, ART=10, GYM=1)
    listing = told(group, "Ana")
    assert "BIO 1-L1" not in listing
    assert "at most 7 credits" in listing
    assert "add up to 8.5." in listing
    page(group, "Ana", "labs").press("Save and review", suits=[group.items["BIO 1-L2"].pk])
    assert "The labs that suit you BIO 1-01 BIO 1-L2 Change" in words(group.get("Ana", "finish"))
    publish(group, Ana={}, Ben={"BIO": 30})
    assert held(group)["Ana"] == ["ART 1-01", "BIO 1-01", "BIO 1-L2"]
    assert held(group)["Ben"] == ["BIO 1-01", "BIO 1-L1"]
    result = told(group, "Ana")
    assert "You receive 2 sections Your sections come to 7 credits, and you could take up to 7." in result
    assert "It does not fit into your 7 credits" in result
    run = group.split.published
    assert verify(runs.problem_of(run), json.dumps(run.result)).ok


def test_each_missed_section_has_its_true_reason():
    wish = {"BIO": 30}
    group = publish(department(), Ana=wish, Ben=wish, Cho=wish)
    [without] = [name for name in ("Ana", "Ben", "Cho") if not held(group)[name]]
    assert "The lecture has a free seat, but no lab" in told(group, without)

    group = publish(department(), Ben={"ART": 30, "GYM": 3}, Cho={"ART": 30, "GYM": 3})
    [without] = [name for name in ("Ben", "Cho") if not held(group)[name]]
    assert "Those that are free are reserved for another group." in told(group, without)
    assert "It runs only with a minimum of students" in told(group, without)
    assert "fewer students than their minimum: GYM 1-01." in words(group.get(None, "organiser"))

    group = publish(department(), Ana={"LAW": 30}, Ben={"PHI": 30}, Cho={"PHI": 30}, Dev={"LAW": 30})
    assert sum(map(len, held(group).values())) == 2
    without = [name for name, sections in held(group).items() if not sections]
    assert any("It shares its seats with other sections" in told(group, name) for name in without)


def test_a_reserved_seat_goes_to_its_group_and_a_minimum_is_reached():
    group = publish(department(), Ana={"ART": 3, "GYM": 1}, Ben={"ART": 30, "GYM": 1}, Cho={"GYM": 1})
    assert held(group) == {
        "Ana": ["ART 1-01", "GYM 1-01"],
        "Ben": ["ART 1-01", "GYM 1-01"],
        "Cho": ["GYM 1-01"],
        "Dev": [],
    }


def test_a_required_section_is_theirs_first_even_if_they_never_answer():
    group = department()
    form = page(group, None, "student", group.members["Dev"].pk)
    assert "comes with one lab" in refusal(form.press("Save", required="BIO 1-01"))
    assert not refusal(form.press("Save", required="BIO 1-01; BIO 1-L1"))
    upload(group, "people", "Student ID,Required\n3,501").confirm()
    publish(group, Ana={"BIO": 30}, Cho={"BIO": 30, "ART": 3, "LAW": 1})
    seats = held(group)
    assert seats["Dev"] == ["BIO 1-01", "BIO 1-L1"]
    assert seats["Ana"] == ["BIO 1-01", "BIO 1-L2"]
    assert seats["Cho"] == ["ART 1-01", "MUS 1-01"]
    assert "you have only what the organiser placed you in" in told(group, "Dev")
    assert "the organiser placed 2 students" in told(group, "Ana")
    assert "The organiser placed 2 students in required sections, outside the comparison." in group.history()


def test_rules_that_cannot_be_kept_stop_a_draft_and_name_the_cause():
    group = department()
    upload(group, "people", "Student ID,Required\n1,ART 1-01\n2,ART 1-01\n3,ART 1-01").confirm()
    group.split.items.filter(name="MUS 1-01").update(credits=None)
    overview = words(group.get(None, "organiser"))
    assert "More students are required to take “ART 1-01” than it has seats." in overview
    assert "Loads count credits, but none are given for MUS 1-01." in overview


def test_a_draft_is_out_of_date_once_a_rule_changes_and_only_then():
    group = department()
    rate(group, "Ana", BIO=30)
    rate(group, "Ben", BIO=30, ART=1)
    rounds.trial(group)
    section = page(group, None, "section", group.items["ART 1-01"].pk)
    assert not refusal(section.press("Save"))
    assert "out of date" not in words(group.get(None, "run", 1))
    assert "No student is in the group “Minors”" in refusal(section.press("Save", reserved="Minors: 1"))
    assert not refusal(section.press("Save", reserved="majors: 2"))
    assert "Changed since it was made: credits, labs, minimums" in words(group.get(None, "run", 1))


@pytest.mark.parametrize(
    ("section", "by_credits", "asked"),
    [
        ("ART 1-01", True, ["Ben"]),
        ("BIO 1-L2", True, ["Ana"]),
        ("MUS 1-01", True, []),
        ("ART 1-01", False, []),
    ],
)
def test_a_change_of_credits_asks_those_whose_load_it_could_fill(section, by_credits, asked):
    group = department(roster=ROSTER if by_credits else ROSTER.replace("Credit limit", "Load"))
    rate(group, "Ana", BIO=30)
    rate(group, "Ben", ART=30, LAW=10)
    assert not refusal(page(group, None, "section", group.items[section].pk).press("Save", credits="5"))
    assert [name for name in group.members if group.member(name).asked_again] == asked


def test_a_form_from_before_these_rules_leaves_them_as_they_are():
    group = department()
    lab = group.items["BIO 1-L1"]
    group.post(
        None, "section", lab.pk, name=lab.name, course=lab.course, quantity=9, version=group.split.version
    )
    assert group.split.items.filter(pk=lab.pk, quantity=9, lectures=[1], external_id="102").exists()


def test_a_plain_round_meets_none_of_it():
    group = rounds.published()
    assert group.split.published.seats is None
    for text in (
        told(group, rounds.ANA),
        words(group.get(None, "students")),
        words(group.get(None, "organiser")),
    ):
        assert "credit" not in text.lower()


def test_downloads_carry_the_campus_ids_and_those_left_out():
    group = publish(department(), Ana={"MUS": 3}, Ben={"MUS": 3})
    first = rows(group.get(None, "seats-file", 1, "csv"))[0]
    assert (first["ID"], first["Section ID"], first["Credits"]) == ("1", "501", "3.00")
    book = openpyxl.load_workbook(io.BytesIO(group.get(None, "seats-file", 1, "xlsx").content))
    assert [(row[0], row[4]) for row in book["No seat"].values][1:] == [
        ("Cho", "Had not finished"),
        ("Dev", "Had not finished"),
    ]
    assert "2 students match" in words(group.get(None, "students", show="left_out"))


def test_a_new_invitation_after_closing_keeps_the_place_and_shows_no_rating():
    group = rounds.rated().solve()
    ben = group.member(rounds.BEN)
    links.reinvite(ben, ben.invitation)
    assert "out of date" not in words(group.get(None, "run", 1))
    rounds.trial(group)
    group.post(None, "publish-run", 2, sure="on")
    group.join(rounds.BEN)
    assert "Pottery" in told(group, rounds.BEN)
    assert "does not show the earlier ratings" in told(group, rounds.BEN)
    assert not ben.ratings.exists()


def test_one_group_in_two_spellings_is_one_group():
    group = rounds.make([Member(name="Ana", groups=["freshers"]), "Ben"])
    assert "Robots" not in told(group, "Ana")
    upload(group, "people", "Name,Groups\nBen,FRESHERS").confirm()
    assert group.member("Ben").groups == ["Freshers"]


def test_a_student_who_is_on_the_roster_is_not_added_twice_unasked():
    group = department()
    asked = Page(page(group, None, "new-student").press("Save", name="ana", email="ana@example.edu"))
    assert "Ana is on the roster already" in asked.text
    asked.press("Save", another="on")
    assert group.split.members.count() == 5


def test_courses_with_lettered_codes_and_half_terms_do_not_clash():
    table = (
        "Course,Seats,Session,Meets\nLAW3-CRIM,5,First half,Mon 09:00-10:00\nLAW3-TORT,5,Second"
        " half,Mon 09:00-10:00"
    )
    group = department(table, "Name\nAna\nBen")
    page(group, None, "sections").press("Save the dates", first="2027-01-11", last="2027-03-19")
    assert [item.meetings[0]["first"] for item in group.split.items.all()] == ["2027-01-11", "2027-02-15"]
    both = {"LAW3-CRIM": 3, "LAW3-TORT": 3}
    assert held(publish(group, Ana=both, Ben=both))["Ana"] == ["LAW3-CRIM", "LAW3-TORT"]


def test_a_wrong_year_can_be_seen_and_mended():
    group = department()
    page(group, None, "sections").press("Save the dates", first="2026-01-11", last="2026-03-19")
    assert "from 11 January 2026 to 19 March 2026" in page(group, None, "sections").text
    page(group, None, "sections").press("Save the dates", first="2027-01-11", last="2027-03-19")
    assert {item.meetings[0]["first"] for item in group.split.items.all()} == {"2027-01-11"}


def test_search_finds_days_and_codes_without_their_space():
    group = department()
    assert "2 sections match" in words(group.get(None, "sections", q="Tue"))
    assert "1 section matches" in words(group.get(None, "sections", q="art1"))


def test_a_draft_can_change_more_than_two_sections():
    group = rounds.rated()
    assert "section_6" in Page(page(group, None, "runs").press("Change more sections")).forms[-1].fields
    assert not group.split.runs.exists()


def test_a_roster_notes_its_blanks_and_keeps_to_the_greatest_load():
    group = department()
    assert "“Groups” is blank for Ana" in upload(group, "people", "Student ID,Name,Groups\n1,Ana,").text
    assert "at most 50, not 60" in upload(group, "people", "Name,Load\nEli,60").text
