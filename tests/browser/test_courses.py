"""A registrar's own files go through the pages to a published result, with a real worker and real mail."""

import csv
import io
import re

import pytest
from openpyxl import Workbook
from playwright.sync_api import expect

from tests.browser.steps import look, press, tap
from tests.seats import departments

pytestmark = pytest.mark.one_database

TIMETABLE = [
    ["Subject", "Catalog", "Section", "Enrl Capacity", "Days", "Mtg Time", "Start Date", "End Date"],
    ["ART", 101, "01", 1, "MonWed", "09:00 AM - 10:15 AM", "2027-01-11", "2027-03-19"],
    ["BIO", 110, "01", 4, "Mon", "10:00 AM - 11:00 AM", "2027-01-11", "2027-03-19"],
    ["CHEM", 120, "01", 4, "TueThu", "01:00 PM - 02:15 PM", "2027-01-11", "2027-03-19"],
    ["CHEM", 120, "02", 4, "Fri", "01:00 PM - 03:30 PM", "2027-01-11", "2027-03-19"],
]
ROSTER = """Name,Email,Load,Group
Ines Ito,ines@courses.example,2,Year 1
Jon Jara,jon@courses.example,2,Year 2
Kit Kaya,kit@courses.example,2,Year 2
Lou Lund,lou@courses.example,2,Year 1
"""
SURVEY = """Email,Q1_1,Q1_2,Q1_3,Q1_4
ines@courses.example,7,3,5,2
jon@courses.example,7,0,0,0
kit@courses.example,0,6,0,4
"""
KEY = """question|description
Q1_1|<strong>Course:&nbsp;</strong>ART 101-01
Q1_2|<strong>Course:&nbsp;</strong>BIO 110-01
Q1_3|<strong>Course:&nbsp;</strong>CHEM 120-01
Q1_4|<strong>Course:&nbsp;</strong>CHEM 120-02
"""


def see(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def bring(page, what, **files):
    press(page, "Overview")
    press(page, f"Import a {what}")
    for field, (name, content) in files.items():
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        page.locator(f"input[name={field}]").set_input_files(file)
    press(page, "Show the preview")
    page.get_by_role("button", name="Import", exact=True).click()


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path().read_text("utf-8-sig")


def workbook(rows):
    book, out = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


def test_a_registrars_files_become_each_students_explained_week(live_site, mailbox, new_page):
    registrar, ines, lou = new_page(360), new_page(), new_page(360, color_scheme="dark")
    registrar.goto(f"{live_site.url}/new/?kind=courses")
    registrar.get_by_label("What is this round called?").fill("Spring term")
    press(registrar, "Create")
    registrar.get_by_label("I have saved my link").check()
    press(registrar, "Continue")
    bring(registrar, "timetable", file=("timetable.xlsx", workbook(TIMETABLE)))
    press(registrar, "Check the clashes")
    see(registrar, "2 pairs of sections clash")
    bring(registrar, "roster", file=("roster.csv", ROSTER.encode()))
    see(registrar, "Lou Lund")
    look(registrar)
    bring(registrar, "survey", file=("survey.csv", SURVEY.encode()), key_file=("key.csv", KEY.encode()))
    press(registrar, "Overview")
    press(registrar, "Open for rating")
    press(registrar, "Mail the invitations")
    links = {
        row["Student"]: row["Link"] for row in csv.DictReader(io.StringIO(download(registrar, "as CSV")))
    }

    # Lou missed the survey, so rates on the site.
    lou.goto(re.search(r"http\S+/i/\S+", mailbox.wait_for("lou@courses.example"))[0])
    press(lou, "This is me")
    lou.get_by_text("I want fewer sections").click()
    lou.get_by_label("The most sections I want").select_option("1")
    press(lou, "Save my load")
    see(lou, "You will get at most 1 section.")
    for section, label in (("BIO 110-01", "Want it"), ("CHEM 120-02", "Must have")):
        lou.get_by_role("group", name=section).get_by_role("radio", name=label, exact=True).check()
    press(lou, "Review and finish")
    lou.get_by_label("No thanks").check()
    press(lou, "Yes, I have finished")
    see(lou, "Your ratings are in")

    registrar.reload()
    press(registrar, "Close and allocate")
    see(registrar, "Draft 1 is ready for you")
    press(registrar, "Demand")
    look(registrar)
    press(registrar, "Drafts")
    registrar.get_by_label("Section").first.select_option(label="ART 101-01 (1 seat)")
    registrar.get_by_label("Seats").first.fill("+1")
    press(registrar, "Make the draft")
    press(registrar, "Compare with draft 1")
    see(registrar, "1 is better off and 0 worse off")
    press(registrar, "Draft 2")
    look(registrar)
    lou.reload()
    see(lou, "Your result will appear here once the organiser publishes it.")
    registrar.get_by_label("This is the final allocation").check()
    press(registrar, "Publish draft 2")
    seats = [(row[0], row[3]) for row in csv.reader(io.StringIO(download(registrar, "seats as CSV")))]
    assert seats[1:] == [
        ("Ines Ito", "ART 101-01"),
        ("Ines Ito", "CHEM 120-01"),
        ("Jon Jara", "ART 101-01"),
        ("Kit Kaya", "BIO 110-01"),
        ("Kit Kaya", "CHEM 120-02"),
        ("Lou Lund", "CHEM 120-02"),
    ]

    ines.goto(links["Ines Ito"])
    press(ines, "This is me")
    expect(ines.get_by_role("img", name="Your week")).to_contain_text("ART 101-01")
    see(ines, "It clashes with ART 101-01.")
    see(ines, "The organiser made 2 drafts, and published draft 2.")
    assert "RRULE:FREQ=WEEKLY;COUNT=20;BYDAY=MO,WE" in download(ines, "Add to my calendar")
    look(ines)
    lou.reload()
    see(lou, "Load reached")
    expect(lou.get_by_role("definition").last).to_contain_text("CHEM 120-02")
    look(lou)


def test_a_round_with_credits_and_labs_goes_on_to_the_end_of_its_late_round(live_site, new_page):
    registrar, ana, ben = new_page(360), new_page(360), new_page(1280, color_scheme="dark")
    registrar.goto(f"{live_site.url}/new/?kind=courses")
    registrar.get_by_label("What is this round called?").fill("Autumn term")
    press(registrar, "Create")
    registrar.get_by_label("I have saved my link").check()
    press(registrar, "Continue")
    bring(registrar, "timetable", file=("timetable.csv", departments.TIMETABLE.encode()))
    look(registrar)
    press(registrar, "BIO 1-L1")
    look(registrar)
    bring(registrar, "roster", file=("roster.csv", departments.ROSTER.encode()))
    survey = b"Student ID,BIO 1-01,ART 1-01,LAW 1-01\n2,9,5,2\n3,0,7,4\n4,0,0,5"
    bring(registrar, "survey", file=("survey.csv", survey))
    press(registrar, "Overview")
    press(registrar, "Open for rating")
    links = {
        row["Student"]: row["Link"] for row in csv.DictReader(io.StringIO(download(registrar, "as CSV")))
    }

    ana.goto(links["Ana"])
    press(ana, "This is me")
    for section, label in (("BIO 1-01", "Must have"), ("LAW 1-01", "Want it"), ("MUS 1-01", "Nice to have")):
        tap(ana, section, label)
    see(ana, "add up to 10.")
    look(ana)
    press(ana, "Say which labs suit you")
    ana.get_by_label("BIO 1-L1").uncheck()
    look(ana)
    press(ana, "Save and review")
    look(ana)
    ana.get_by_label("No thanks").check()
    press(ana, "Yes, I have finished")

    registrar.reload()
    press(registrar, "Close and allocate")
    press(registrar, "Look it over and publish")
    registrar.get_by_label("This is the final allocation").check()
    press(registrar, "Publish draft 1")
    press(registrar, "Sections")
    press(registrar, "BIO 1-L2")
    look(registrar)
    registrar.get_by_label("Room").fill("Lab 9")
    press(registrar, "Note this change")
    press(registrar, "Open a late round")
    ben.goto(links["Ben"])
    press(ben, "This is me")
    press(ben, "Drop BIO 1-01")
    look(ben)
    press(registrar, "End the late round")
    press(registrar, "See the effect")
    see(registrar, "What revision 1 would do")
    look(registrar)
    press(registrar, "Publish revision 1")
    assert "Drop,Ben,2,ben@example.edu,BIO 1-01" in download(registrar, "Changes since, as CSV")
    press(registrar, "Students")
    press(registrar, "Ana")
    look(registrar)
    ana.reload()
    see(ana, "The time or the room has changed for BIO 1-L2.")
    look(ana)
