"""A row's course and section, from however many columns they are spread over."""

from __future__ import annotations

import re

from splitter.tables.cells import fold, is_error, one_line
from splitter.tables.sections import Section
from splitter.tables.table import Row, Table
from splitter.text.language import gettext

from .evidence import component_named

# CS 101-01 is a section, but CS 15-112 and LAW3-TORT are courses.
_CODE_AND_SECTION = re.compile(
    r"(.*[^\W\d].*\d[A-Za-z]{0,2}) ?[-./] ?((?!(?<=\D\d\d-)[1-9]\d\d)(?!(?!LAB|LEC|TUT|SEM|DIS|REC"
    r"|ONL|WEB|HON)[A-Z]{3,4}$)\w{1,4})"
)


def named_section(table: Table, row: Row) -> Section:
    """A section with all that the row says in words. Its name is blank if the row gives none."""
    number, cells = row
    text = {column.role: one_line(cells[column.index]) for column in reversed(table.columns)}
    for column in table.all("course", "subject", "section"):
        if is_error(cells[column.index]):
            table.reading.bad_cell(
                number, column, cells[column.index], gettext("This is a spreadsheet's error.")
            )
    subject, course, part, title = (text.get(role, "") for role in ("subject", "course", "section", "title"))
    if titled := re.fullmatch(r"(\D{1,12}\d[\w./-]*)(?: [-–] |: )(.{5,})", course):
        course, title = titled[1], title or titled[2]
    if subject and not course and (numbered := table.one("course")):
        table.reading.bad_cell(number, numbered, "", gettext("This leaves the section without a course."))
    if subject and not fold(course).startswith(fold(subject)) and (course or not title):
        course = f"{subject} {course}".strip()
    code = part.split(" - ")[0]
    if course and fold(code).startswith(fold(course)) and re.match(r"\W", code[len(course) :]):
        part = code[len(course) :].strip(" -./")
    elif (not course or not table.one("section")) and (
        both := _CODE_AND_SECTION.fullmatch((course or code)[:60])
    ):
        course, part = both.groups()
        table.reading.note(gettext("Codes such as “CS 101-01” were read as a course and its section."))
    elif not table.all("course", "subject") and not title:
        course, part = part, ""
    course, component = course or title, text.get("component", "")
    part = part or text.get("id", "")
    return Section(
        f"{course}-{part}" if course and part else course,
        course,
        part or None,
        title=title or None,
        instructor=text.get("instructor") or None,
        location=text.get("location") or None,
        row=number,
        id=text.get("id") or None,
        component=component_named(component) or component or None,
    )
