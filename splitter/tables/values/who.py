"""The columns that say who is answering, under headers that we do not know."""

from __future__ import annotations

import re

from splitter.tables import shapes
from splitter.tables.cells import fold, words
from splitter.tables.headers import PEOPLE_DOWN
from splitter.tables.people import NOBODY, holds_emails
from splitter.tables.reading import Column, quote
from splitter.tables.roles import NUMBERING
from splitter.tables.table import Table
from splitter.text.language import gettext, pgettext

from .orientation import is_text, says_rows_are

COMMENT = re.compile(r".*\b(?:comments?|notes?|remarks?|feedback|anything else|bemerkungen?|kommentar)\b.*")
_HOW_MANY = re.compile(r".*\b(?:how many|number of) (?:\w+ )?(?:courses|classes|sections|modules)\b.*")
_WHO = re.compile(
    r"(?:name|nom|nombre) ?\d*|(?:who|wer|qui|quien) .*|.*\b(?:your|dein|ihr|votre|ton|tu"
    r"|su)\b.*\b(?:name|nom|nombre)\b.*"
)


def plausible(table: Table, column: Column, role: str) -> bool:
    """A “Player” or a “Program” that people put numbers on is an item, and “Anonymous” is no name."""
    if role == "email":
        return any("@" in cell for cell in table.cells(column))
    if role == "name" and all(fold(cell) in NOBODY for cell in table.cells(column)):
        return False
    if role in ("name", "first_name", "last_name", "groups"):
        return column is table.columns[0] or is_text(table, column)
    return True


def identifies(table: Table, column: Column, survey: bool) -> bool:
    """Give a role to a column that says who is answering, under a header that we do not know."""
    first = column is table.columns[0]
    found = PEOPLE_DOWN.find(column.label) or PEOPLE_DOWN.find(column.header)
    label = words(column.label)
    if column.samples and "@" in column.samples[0] and holds_emails(table, column):
        role = "email"
    elif found and (not column.samples or is_text(table, column) or found[0] == "id"):
        return True  # a second column of its kind, or an empty one
    elif (
        survey
        and _WHO.fullmatch(label)
        and is_text(table, column)
        and (table.is_free("name") or "name" in label)
    ):
        role = "name"
    elif survey and re.search(r"\bstudent\b.*\b(?:id|number)\b", label):
        role = "id"
    elif first and not survey and is_text(table, column):
        role = "name"
    elif first and NUMBERING.fullmatch(label) and any(other.header for other in table.columns):
        role = "response"
    else:
        return False
    if table.is_free(role) and column.label and not says_rows_are(column.label) and role != "response":
        table.guess_role(column, role)
    elif table.is_free(role):
        column.role = role
    return True


def without_name(table: Table, free: list[Column]) -> list[Column]:
    """Where nothing says who answered, a column of short words that differ from row to row may."""
    if table.all("name", "first_name", "last_name") or not table.is_free("name"):
        return free
    people = set(map(fold, table.options.known.people)) if table.options.known else set()
    for column in free:
        cells = shapes.sample(table, column)
        if not is_text(table, column) or COMMENT.fullmatch(words(column.label)):
            continue
        if sum(fold(cell) in people for cell in cells) > len(cells) / 2:
            table.guess_role(column, "name")
        elif _look_like_names(table, column, cells, free) and not table.all("id", "email"):
            table.ask_role(
                column,
                gettext("Column %(column)s may say who answered, as in %(cell)s.")
                % {"column": column.title, "cell": quote(cells[0])},
                ["name", "value", "ignore"],
            )
        else:
            continue
        return [other for other in free if other is not column]
    return free


def _look_like_names(table: Table, column: Column, cells: list[str], free: list[Column]) -> bool:
    others = [other for other in table.all("value", "choice") + free if other is not column]
    answers = {cell for other in others[:50] for cell in shapes.sample(table, other)}
    short = all(len(cell.split()) <= 4 and not re.search(r"[\d;?!]", cell) for cell in cells)
    has_answers = bool(table.all("value", "choice", "ranking")) or len(cells) > 1
    return short and has_answers and shapes.naming_power(table, column) > 0.6 and answers.isdisjoint(cells)


def without_load(table: Table, free: list[Column]) -> list[Column]:
    asked = [column for column in free if _HOW_MANY.fullmatch(words(column.label))]
    if len(asked) == 1 and table.is_free("limit"):
        asked[0].role = "limit"
    elif asked and table.is_free("limit"):
        options = [
            (
                f"limit=@{c.letter}",
                pgettext("answer", "column %(column)s, %(header)s")
                % {"column": c.letter, "header": quote(c.shown, 120)},
            )
            for c in asked
        ]
        text = gettext(
            "More than one question asks how many courses a student wants. Which gives their limit?"
        )
        table.reading.ask("column", text, [*options, ("limit=", pgettext("answer", "none of them"))])
    return [column for column in free if all(column is not other for other in asked)]
